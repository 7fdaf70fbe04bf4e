//! Content in which tags are not recognized: scripts, `XMP`, and marked sections of data.

use super::ahead::has_name;
use super::{Lexer, Tag, Token};
use crate::repair::RepairKind;
use crate::sgml::dtd::ElementId;

/// A stretch in which tags are not recognized.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    pub(super) end: usize,
    pub(super) references: bool,
    /// The stretch is a marked section, and its `]]>` follows.
    pub(super) in_section: bool,
    /// The end tag of this element follows, however it was typed.
    pub(super) element: Option<ElementId>,
}

impl<'a> Lexer<'a> {
    pub(super) fn in_literal(&mut self, literal: Literal) -> Option<Token<'a>> {
        if self.at >= literal.end {
            self.literal = None;
            if let Some(element) = literal.element.filter(|_| self.at == literal.end) {
                return Some(self.end_of_literal(element));
            }
            self.at += if literal.in_section { "]]>".len() } else { 0 };
            return literal.in_section.then_some(Token::Markup);
        }
        if !literal.references {
            return Some(self.text_to(literal.end));
        }
        match memchr::memchr(b'&', &self.bytes()[self.at..literal.end]) {
            Some(0) => self.reference(),
            found => Some(self.text_to(found.map_or(literal.end, |length| self.at + length))),
        }
    }

    /// Ends a literal element. An end tag that cannot be read, such as `</script foo`, is the last of its content: if the
    /// element stayed open, it would hide the rest of the page.
    fn end_of_literal(&mut self, element: ElementId) -> Token<'a> {
        let name = self.grammar.element_name(element);
        if !self.text[self.at..].starts_with("</") || !has_name(self.bytes(), self.at + 2, name) {
            self.repair(self.at, RepairKind::UnclosedElement);
            return Token::End(Tag { name, element: Some(element), enables_null_end: false, closes_itself: false });
        }
        let repairs = self.repairs.len();
        let end = self.at + "</".len() + name.len();
        // Browsers showed `</XMP[>`, since they did not take it for the end.
        let was_shown =
            matches!(name, "xmp" | "listing" | "textarea") && !matches!(self.byte(end), Some(0..=b' ' | b'>' | b'/'));
        if !was_shown && let token @ Token::End(_) = self.markup() {
            return token;
        }
        self.repairs.truncate(repairs);
        self.at = self.start;
        self.literal = Some(Literal { end, references: false, in_section: false, element: Some(element) });
        self.text_to(end)
    }

    /// Reads on without recognizing tags, to where SGML ends `CDATA` content: the first end tag of any name.
    pub(crate) fn literal_to_any_end_tag(&mut self, references: bool) {
        let bytes = self.bytes();
        let is_end = |at: usize| match bytes[at..] {
            [b'<', b'/', next, ..] => next.is_ascii_alphabetic() || next == b'>',
            [b'/', ..] => self.null_end_enabled,
            _ => false,
        };
        let mut candidates = memchr::memchr2_iter(b'<', b'/', &bytes[self.at..]).map(|at| self.at + at);
        let end = candidates.find(|&at| is_end(at)).unwrap_or(bytes.len());
        self.literal = Some(Literal { end, references, in_section: false, element: None });
    }

    /// Reads on without recognizing tags, to the end tag of `element`. Does nothing if there is none.
    pub(crate) fn literal_to_end_tag(&mut self, element: ElementId, references: bool) -> bool {
        let Some(end) = self.literal_end(element) else { return false };
        let content = &self.text[self.at..end];
        // A page with a script is no HTML 2.0, so there is no need to search it.
        if !self.ambiguous && !matches!(self.grammar.element_name(element), "script" | "style") {
            self.ambiguous = content.contains("</>") || (references && content.contains('<'));
        }
        self.literal = Some(Literal { end, references, in_section: false, element: Some(element) });
        true
    }

    /// Reads the rest without recognizing anything.
    pub(crate) fn literal_to_the_end(&mut self) {
        self.ambiguous |= self.text[self.at..].contains("</");
        self.literal = Some(Literal { end: self.text.len(), references: false, in_section: false, element: None });
    }
}
