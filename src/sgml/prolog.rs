//! The document type declaration, and the comments before it.

use std::ops::Range;

use super::dtd::{self, Variant};
use crate::scan::{single_spaced, starts_ignoring_case};
use crate::sgml::syntax::{comment_declaration_end, name_end, space_end};

#[derive(Clone, Debug, Default)]
pub(crate) struct Prolog<'a> {
    pub(crate) doctype: Option<Doctype<'a>>,
    /// The processing instructions before the doctype.
    pub(crate) instructions: Vec<&'a str>,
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
    pub(crate) fn read(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let mut instructions = Vec::new();
        let mut at = 0;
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
                    return Self { end: doctype.span.end, doctype: Some(doctype), instructions };
                }
                _ => None,
            };
            // With no doctype there is no prolog: all of the text is content.
            let Some(next) = next else { return Self::default() };
            at = next;
        }
    }

    /// The variant of HTML 2.0 that the doctype names.
    pub(crate) fn variant(&self) -> Option<Variant> {
        let public = self.doctype.as_ref()?.public?;
        Variant::named(&single_spaced(public))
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
        if !keyword.is_empty() {
            cursor.literal();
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
            match rest.strip_prefix("--").and_then(|comment| comment.find("--")) {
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
