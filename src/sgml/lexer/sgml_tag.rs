//! The inside of a tag by ISO 8879, with the short forms that `SHORTTAG YES` allows.

use super::{Attribute, Lexer, Tag};
use crate::repair::RepairKind;
use crate::scan;
use crate::sgml::fault::{Fault, Flaw};
use crate::sgml::syntax::{Dialect, name_end, space_end};

impl<'a> Lexer<'a> {
    /// Reads the rest of a tag whose name ends at `after`. A faulty tag gets one fault and the browser's reading,
    /// so that one slip does not derail all that follows.
    pub(super) fn sgml_tag(&mut self, tag: Tag<'a>, after: usize, is_end: bool) -> Option<Tag<'a>> {
        let outcome = if is_end { self.end_tag(after).map(|end| (end, false)) } else { self.start_tag(after) };
        let fault = match outcome {
            Ok((end, enables_null_end)) => {
                self.at = end;
                return Some(Tag { enables_null_end, ..tag });
            }
            Err(fault) => fault,
        };
        self.attributes.clear();
        let (start, known) = (self.at, self.repairs.len());
        let tag = self.browser_tag(tag, after);
        let quote = self.repairs[known..].iter().find(|repair| repair.kind == RepairKind::UnclosedQuote);
        match (tag, quote.map(|repair| repair.offset as usize)) {
            (None, _) => self.fault(start..after, Flaw::NotATag),
            (_, Some(at)) => self.fault(at..at + 1, Flaw::Unclosed("attribute value", "\"")),
            _ => self.fault(fault.span, fault.flaw),
        }
        // What is left of a faulty tag's attributes has had its message.
        self.attributes.retain(|attribute| attribute.id.is_some());
        tag
    }

    fn end_tag(&self, after: usize) -> Result<usize, Fault> {
        let at = space_end(self.bytes(), after);
        match self.byte(at) {
            Some(b'>') => Ok(at + 1),
            Some(b'<') => Ok(at),
            _ => Err(self.unexpected(at, "an end tag")),
        }
    }

    /// The end of the tag, and whether that is a `/`.
    fn start_tag(&mut self, mut at: usize) -> Result<(usize, bool), Fault> {
        loop {
            at = space_end(self.bytes(), at);
            match self.bytes()[at..] {
                [b'>', ..] => return Ok((at + 1, false)),
                [b'<', ..] => return Ok((at, false)),
                [b'/', b'>', ..] if self.dialect == Dialect::SgmlWithSlashes => return Ok((at + 2, false)),
                [b'/', ..] => return Ok((at + 1, true)),
                _ => at = self.specification(at)?,
            }
        }
    }

    fn specification(&mut self, at: usize) -> Result<usize, Fault> {
        let (name, key) = self.name(at);
        if name.is_empty() {
            return Err(self.unexpected(at, "a start tag"));
        }
        let equals = space_end(self.bytes(), at + name.len());
        let (value, end) = if self.byte(equals) == Some(b'=') {
            let (value, end) = self.strict_value(space_end(self.bytes(), equals + 1))?;
            (Some(value), end)
        } else {
            (None, equals)
        };
        self.attributes.push(Attribute { name, id: self.grammar.find_attribute(key, name), value, at });
        Ok(end)
    }

    fn strict_value(&self, start: usize) -> Result<(&'a str, usize), Fault> {
        let bytes = self.bytes();
        if let Some(quote @ (b'"' | b'\'')) = self.byte(start) {
            let unclosed = Fault { span: start..start + 1, flaw: Flaw::Unclosed("attribute value", "\"") };
            let close = start + 1 + memchr::memchr(quote, &bytes[start + 1..]).ok_or(unclosed)?;
            return Ok((&self.text[start + 1..close], close + 1));
        }
        let mut end = name_end(bytes, start);
        while self.dialect == Dialect::SgmlWithSlashes && self.byte(end) == Some(b'/') {
            end = name_end(bytes, end + 1);
        }
        if end > start && matches!(self.byte(end), Some(0..=b' ' | b'>' | b'<' | b'/')) {
            return Ok((&self.text[start..end], end));
        }
        let end = scan::find(bytes, start, |chunk| chunk.blank() | chunk.is(b'>') | chunk.is(b'<'));
        Err(Fault { span: start..end, flaw: Flaw::UnquotedValue(self.text[start..end].to_owned()) })
    }

    fn unexpected(&self, at: usize, place: &'static str) -> Fault {
        match self.text[at..].chars().next() {
            Some(found) => Fault { span: at..at + found.len_utf8(), flaw: Flaw::CharacterInTag(found, place) },
            None => Fault { span: self.start..at, flaw: Flaw::Unclosed("tag", ">") },
        }
    }
}
