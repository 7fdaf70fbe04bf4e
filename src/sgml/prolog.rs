//! The document type declaration, and the comments before it.

use std::ops::Range;

use super::dtd::{self, Variant};
use crate::repair::{Repair, RepairKind};
use crate::scan::{single_spaced, starts_ignoring_case};
use crate::sgml::syntax::{comment_declaration_end, name_end, space_end};

#[derive(Clone, Debug, Default)]
pub(crate) struct Prolog<'a> {
    pub(crate) doctype: Option<Doctype<'a>>,
    /// The processing instructions before the doctype.
    pub(crate) instructions: Vec<&'a str>,
    /// Where the document begins, which is after a saved HTTP header.
    pub(crate) start: usize,
    /// Where the document's content begins.
    pub(crate) end: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Doctype<'a> {
    pub(crate) span: Range<usize>,
    /// The name of the document element.
    pub(crate) name: &'a str,
    pub(crate) public: Option<&'a str>,
    /// The offset just after the `[` of the internal subset.
    pub(crate) subset: Option<usize>,
    /// It could not be read as SGML writes it, and was skipped as a browser would.
    pub(crate) malformed: bool,
}

impl<'a> Prolog<'a> {
    /// Reads what follows any saved HTTP header.
    pub(crate) fn read(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let mut instructions = Vec::new();
        let start = crate::decode::header_length(text);
        let mut at = start;
        loop {
            at = space_end(bytes, at);
            let rest = &bytes[at..];
            let next = match rest {
                [b'<', b'!', b'-' | b'>', ..] => comment_declaration_end(bytes, at + 2).ok(),
                [b'<', b'?', ..] => memchr::memchr(b'>', rest).map(|length| {
                    instructions.push(&text[at + 2..at + length]);
                    at + length + 1
                }),
                _ if starts_ignoring_case(rest, b"<!DOCTYPE") => {
                    let doctype = Doctype::read(text, at);
                    return Self { start, end: doctype.span.end, doctype: Some(doctype), instructions };
                }
                _ => None,
            };
            // With no doctype there is no prolog: all of the text is content.
            let Some(next) = next else { return Self { start, end: start, ..Self::default() } };
            at = next;
        }
    }

    /// The variant of HTML 2.0 that the doctype names.
    pub(crate) fn variant(&self) -> Option<Variant> {
        let public = self.doctype.as_ref()?.public?;
        Variant::named(&single_spaced(public))
    }

    /// Quotes a saved header, and a doctype that cannot be read or whose subset cannot.
    pub(crate) fn repairs(&self, subset_is_sound: bool) -> impl Iterator<Item = Repair> {
        let header = (self.start > 0).then(|| Repair::swallowing(RepairKind::SavedHeader, 0..self.start));
        let doctype = self.doctype.as_ref().filter(|doctype| doctype.malformed || !subset_is_sound);
        header
            .into_iter()
            .chain(doctype.map(|doctype| Repair::swallowing(RepairKind::BadDeclaration, doctype.span.clone())))
    }

    pub(crate) fn subset(&self) -> Option<usize> {
        self.doctype.as_ref()?.subset
    }
}

impl<'a> Doctype<'a> {
    fn read(text: &'a str, start: usize) -> Self {
        let mut doctype = Self::default();
        let end = doctype.parameters(text, start + "<!DOCTYPE".len()).unwrap_or_else(|| {
            doctype = Self { malformed: true, ..Self::default() };
            let after = start + "<!DOCTYPE".len();
            match text[after..].find(['>', '<']).map(|length| after + length) {
                Some(at) => at + usize::from(text.as_bytes()[at] == b'>'),
                None => after,
            }
        });
        Self { span: start..end, ..doctype }
    }

    /// Reads the parameters that begin at `at`, and gives the end of the declaration.
    fn parameters(&mut self, text: &'a str, at: usize) -> Option<usize> {
        let mut cursor = Cursor { text, at };
        self.name = cursor.name();
        let keyword = cursor.name();
        if keyword.eq_ignore_ascii_case("PUBLIC") {
            self.public = Some(cursor.literal().filter(|public| !public.contains('>'))?);
        } else if !keyword.eq_ignore_ascii_case("SYSTEM") && !keyword.is_empty() {
            return None;
        }
        // A `>` in an identifier means that its closing quote is missing.
        if !keyword.is_empty() && cursor.literal().is_some_and(|system| system.contains('>')) {
            return None;
        }
        if cursor.eat('[') {
            self.subset = Some(cursor.at);
            cursor.at += dtd::subset_length(&text[cursor.at..])? + 1;
        }
        (cursor.eat('>') && !self.name.is_empty()).then_some(cursor.at)
    }
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// Skips white space and comments, and gives what is left.
    fn rest(&mut self) -> &'a str {
        loop {
            self.at = space_end(self.text.as_bytes(), self.at);
            let rest = &self.text[self.at..];
            match rest
                .strip_prefix("--")
                .and_then(|comment| comment.find("--").filter(|&end| !comment[..end].contains('<')))
            {
                Some(length) => self.at += length + 4,
                None => return rest,
            }
        }
    }

    fn name(&mut self) -> &'a str {
        let rest = self.rest();
        let name = &rest[..name_end(rest.as_bytes(), 0)];
        self.at += name.len();
        name
    }

    fn literal(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let quote = rest.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        let (literal, _) = rest[1..].split_once(quote)?;
        self.at += literal.len() + 2;
        Some(literal)
    }

    fn eat(&mut self, delimiter: char) -> bool {
        let found = self.rest().starts_with(delimiter);
        self.at += usize::from(found);
        found
    }
}
