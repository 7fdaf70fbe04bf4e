//! Literal text: fenced, or as HTML where a fence would lose a link, a picture or some of its meaning.

use super::super::layout::labels;
use super::super::layout::lines::push_repeated;
use super::escape::longest_backticks;
use super::shown::any_phrase;
use super::{Last, Writer};
use crate::{Block, PhraseKind, Phrases};

impl Writer<'_> {
    #[inline(never)]
    pub(super) fn literal(&mut self, block: Block<'_>, tight: bool) {
        self.separate(tight);
        self.lines().start_line();
        let start = self.lines().out.len();
        if needs_html(block) {
            self.lines().out.push_str("<pre>");
            self.inline.html_phrases(block.phrases(), true);
            self.lines().out.push_str("</pre>");
        } else {
            push_fenced(self.lines().out, block);
        }
        self.indent_lines_from(start);
        self.last = Last::Closed;
    }

    /// Ends the text that was written from `start` on, and gives each of its lines after the first the margin.
    fn indent_lines_from(&mut self, start: usize) {
        let lines = self.lines();
        lines.out.push('\n');
        if lines.margin_width() == 0 {
            return;
        }
        let first_end = start + lines.out[start..].find('\n').unwrap_or_default();
        let rest = lines.out.split_off(first_end + 1);
        for line in rest.split_terminator('\n') {
            if self.inline.is_over_budget() {
                return;
            }
            self.lines().line(line);
        }
    }
}

/// In a fence, `10<SUP>3</SUP>` would be 103, and what was struck out would stand. Bold and italics can be spared.
pub(super) fn needs_html(block: Block<'_>) -> bool {
    use PhraseKind::{Anchor, Image, Link, Strike, Subscript, Superscript};
    any_phrase(block.phrases(), |kind| matches!(kind, Link(_) | Anchor(_) | Image | Subscript | Superscript | Strike))
}

fn push_fenced(out: &mut String, block: Block<'_>) {
    const SHORTEST: &str = "```";
    let start = out.len();
    out.extend([SHORTEST, language(block).unwrap_or_default(), "\n"]);
    let text_start = out.len();
    push_plain(block.phrases(), out);
    let fence = (longest_backticks(&out[text_start..]) + 1).max(SHORTEST.len());
    if fence > SHORTEST.len() {
        out.insert_str(start, &"`".repeat(fence - SHORTEST.len()));
    }
    out.push('\n');
    push_repeated(out, '`', fence);
}

/// The language that a `class="language-…"` names.
pub(super) fn language(block: Block<'_>) -> Option<&str> {
    let class = block.phrases().next()?.attribute("class").or(block.attribute("class"))?;
    let is_plain = |name: &&str| !name.contains(['`', '\\', '&']);
    class.split_whitespace().find_map(|class| class.strip_prefix("language-")).filter(is_plain)
}

fn push_plain(phrases: Phrases<'_>, out: &mut String) {
    for phrase in phrases {
        let kind = phrase.kind();
        if let PhraseKind::Text(text) = kind {
            out.push_str(text);
        } else if matches!(kind, PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea) {
            out.push_str(&labels::control(phrase));
        } else {
            push_plain(phrase.children(), out);
        }
    }
}
