//! Links, anchors and images.

use std::borrow::Cow;

use super::super::layout::{labels, shape, xml};
use super::emphasis::Style;
use super::escape::{self, Place};
use super::inline::Inline;
use crate::{Phrase, PhraseKind, Phrases};

impl Inline<'_> {
    #[inline(never)]
    pub(super) fn anchor(&mut self, name: &str) {
        self.begin_anchor();
        let has_bar = self.in_cell() && name.contains('|');
        let out = &mut *self.lines.out;
        let start = out.len();
        out.push_str("<a");
        xml::push_attribute(out, "name", name);
        out.push_str("></a>");
        if has_bar {
            let tag = out.split_off(start);
            out.push_str(&tag.replace('|', "&#124;"));
        }
    }

    #[inline(never)]
    pub(super) fn link(&mut self, address: &str, link: Phrase<'_>) {
        if self.is_over_budget() {
            return;
        }
        let (mut name, mut title) = ("", "");
        for (attribute, value) in link.attributes() {
            match attribute {
                "name" => name = value,
                "title" => title = value,
                _ => {}
            }
        }
        if !name.is_empty() {
            self.anchor(name);
        }
        let text = shape::lone_text(link.children());
        if title.is_empty() && text.map_or_else(|| is_own_text(address, link.children()), |text| spells(text, address))
        {
            return self.autolink(link);
        }
        self.begin_syntax();
        let out = &mut *self.lines.out;
        if out.ends_with('!') && !self.marks.is_at(out.len()) {
            out.insert(out.len() - 1, '\\');
        }
        out.push('[');
        if let Some(text) = text.filter(|text| !self.in_code && escape::is_plain(text)) {
            out.push_str(text);
        } else {
            self.in_link = true;
            self.enclose(link);
            self.in_link = false;
        }
        self.target(address, title);
    }

    /// Writes `<text>`, with any emphasis round it. Backticks would undo the link, so it does without them.
    fn autolink(&mut self, outer: Phrase<'_>) {
        let Some(only) = outer.children().next() else { return };
        let kind = only.kind();
        if let PhraseKind::Text(text) = kind {
            self.begin_syntax();
            self.lines.out.extend(["<", text, ">"]);
        } else if matches!(kind, PhraseKind::Emphasis | PhraseKind::Strong) {
            let style = if kind == PhraseKind::Strong { Style::Strong } else { Style::Emphasis };
            self.with_style(style, None, |inline| inline.autolink(only));
        } else {
            self.autolink(only);
        }
    }

    #[inline(never)]
    pub(super) fn image(&mut self, image: Phrase<'_>) {
        if self.is_over_budget() {
            return;
        }
        let (mut address, mut alt, mut title) = ("", "", "");
        for (attribute, value) in image.attributes() {
            match attribute {
                "src" => address = value,
                "alt" => alt = value,
                "title" => title = value,
                _ => {}
            }
        }
        self.begin_syntax();
        self.lines.out.push_str("![");
        if !alt.is_empty() {
            let place = Place::enclosed('[', self.in_cell());
            escape::push_text(self.lines.out, &labels::one_line(alt), place);
        }
        self.target(address, title);
    }

    #[inline(always)]
    fn target(&mut self, address: &str, title: &str) {
        let in_cell = self.in_cell();
        escape::push_target(self.lines.out, address, title, in_cell);
    }
}

/// Whether a link's phrases only repeat its address, so that `<…>` can say both.
#[inline]
fn is_own_text(address: &str, mut phrases: Phrases<'_>) -> bool {
    use PhraseKind::{Code, Emphasis, Span, Strong, Text, Underline};
    let (Some(only), None) = (phrases.next(), phrases.next()) else { return false };
    let kind = only.kind();
    if let Text(text) = kind {
        return spells(text, address);
    }
    matches!(kind, Code | Emphasis | Strong | Underline | Span) && is_own_text(address, only.children())
}

/// Whether `<text>` is a link to `address`.
#[inline(always)]
fn spells(text: &str, address: &str) -> bool {
    if address.len() == text.len() + MAILTO.len() {
        address.ends_with(text) && is_mailto(address) && is_email(text)
    } else {
        address.len().abs_diff(text.len()) <= 1 && is_url(text) && canonical(address) == canonical(text)
    }
}

const MAILTO: &str = "mailto:";

fn is_mailto(address: &str) -> bool {
    address.get(..MAILTO.len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case(MAILTO))
}

/// One spelling for addresses that mean the same: `mailto:` in lower case, and no slash after a bare host.
pub(super) fn canonical(address: &str) -> Cow<'_, str> {
    if is_mailto(address) {
        return Cow::Owned([MAILTO, &address[MAILTO.len()..]].concat());
    }
    let is_host = |site: &&str| {
        let host = site.strip_prefix("http://").or(site.strip_prefix("https://"));
        host.is_some_and(|host| !host.contains(['/', '?', '#']))
    };
    Cow::Borrowed(address.strip_suffix('/').filter(is_host).unwrap_or(address))
}

/// CommonMark allows more, but readers differ on backslashes and references there.
fn is_url(text: &str) -> bool {
    let Some((scheme, rest)) = text.split_once(':') else { return false };
    let is_safe = |(at, byte): (usize, u8)| match byte {
        b'&' => !escape::starts_reference(&rest[at + 1..]),
        _ => byte.is_ascii_graphic() && !b"<>[]|\\`".contains(&byte),
    };
    (2..=32).contains(&scheme.len())
        && scheme.bytes().all(|byte| byte.is_ascii_alphabetic())
        && rest.bytes().enumerate().all(is_safe)
}

fn is_email(text: &str) -> bool {
    let Some((user, domain)) = text.split_once('@') else { return false };
    let is_word = |word: &str, signs: &[u8]| {
        word.starts_with(|first: char| first.is_ascii_alphanumeric())
            && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || signs.contains(&byte))
    };
    is_word(user, b"._+-=")
        && domain.split('.').all(|label| is_word(label, b"-") && label.len() < 64 && !label.ends_with('-'))
}
