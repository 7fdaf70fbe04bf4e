//! Code among flowing text: between backticks where it can be, and otherwise in one `<code>`.

use super::emphasis::Style;
use super::escape::{self, Place};
use super::inline::Inline;
use super::shown::any_phrase;
use crate::{Phrase, PhraseKind, Phrases};

impl Inline<'_> {
    /// Backticks hold no markup, and would cut `<CODE>cp <VAR>old</VAR> .</CODE>` in three. It is `<code>cp *old* .</code>`.
    #[inline(never)]
    pub(super) fn code(&mut self, code: Phrase<'_>) {
        if self.in_code || self.has_style(Style::Code) {
            self.phrases(code.children());
        } else if is_mixed(code.children()) {
            self.styled(Style::Code, None, code.children());
        } else {
            self.in_code = true;
            self.phrases(code.children());
            self.in_code = false;
        }
    }

    pub(super) fn push_code(&mut self, text: &str) {
        let code = text.trim_ascii();
        if text.starts_with(' ') {
            self.lines.out.push(' ');
        }
        if code.is_empty() {
            return;
        }
        if self.is_after_bracket("") && code.contains("]:") {
            // Backticks would not keep this from being read as the definition of a link.
            let place = Place::enclosed('>', self.in_cell());
            self.lines.out.push_str("<code>");
            escape::push_text(self.lines.out, code, place);
            self.lines.out.push_str("</code>");
        } else if self.in_cell() {
            push_between_backticks(self.lines.out, &code.replace('|', "\\|"));
        } else {
            push_between_backticks(self.lines.out, code);
        }
        if text.ends_with(' ') {
            self.lines.out.push(' ');
        }
    }
}

/// Whether only a part of the phrases has some markup. Markup on the whole can go round the backticks.
fn is_mixed(phrases: Phrases<'_>) -> bool {
    let mut rest = phrases.clone();
    let Some(first) = rest.next() else { return false };
    if rest.next().is_none() {
        return is_mixed(first.children());
    }
    any_phrase(phrases, |kind| {
        use PhraseKind::{Emphasis, Link, Strike, Strong, Subscript, Superscript, Underline};
        matches!(kind, Emphasis | Strong | Strike | Underline | Subscript | Superscript | Link(_))
    })
}

fn push_between_backticks(out: &mut String, code: &str) {
    if escape::is_plain(code) {
        out.push('`');
        out.push_str(code);
        return out.push('`');
    }
    let fence = "`".repeat(escape::longest_backticks(code) + 1);
    let padding = if code.starts_with('`') || code.ends_with('`') { " " } else { "" };
    out.extend([&fence, padding, code, padding, &fence]);
}
