//! The inside of a tag as its author meant it, however it was typed.

use super::{Attribute, Lexer, Tag};
use crate::repair::RepairKind;
use crate::scan::{self, Chunk, Hits};
use crate::sgml::dtd::AttributeId;
use crate::sgml::syntax::space_end;

#[inline(always)]
fn ends_value(chunk: Chunk) -> Hits {
    chunk.blank() | chunk.is(b'>') | chunk.is(b'<')
}

impl<'a> Lexer<'a> {
    /// Reads the rest of a tag whose name ends at `after`. `None` means that it is text.
    pub(super) fn browser_tag(&mut self, tag: Tag<'a>, after: usize) -> Option<Tag<'a>> {
        let read = self.name_suffix(tag, after).and_then(|(tag, after)| Some((tag, self.attributes_from(tag, after)?)));
        let Some((tag, end)) = read else {
            self.repair(self.at, RepairKind::NotATag);
            return None;
        };
        self.at = end;
        Some(tag)
    }

    /// Tells tags from `<kim@example.org>`, `<http://…>` and `i<n;` by what follows the name.
    #[inline]
    fn name_suffix(&self, tag: Tag<'a>, after: usize) -> Option<(Tag<'a>, usize)> {
        match self.byte(after)? {
            0..=b' ' | b'<' => Some((tag, after)),
            _ => self.odd_name_suffix(tag, after),
        }
    }

    #[cold]
    fn odd_name_suffix(&self, tag: Tag<'a>, after: usize) -> Option<(Tag<'a>, usize)> {
        let is_end = self.byte(self.start + 1) == Some(b'/');
        match self.bytes()[after..] {
            [b'/', b'>', ..] => Some((tag, after)),
            [b'/' | b'=' | b'"' | b'\'', ..] if tag.element.is_some() => Some((tag, after)),
            [b'=', b'"', ..] => Some(self.split_run_on_name(tag, after)),
            // The namespaced tags of office programs: `<o:p>`.
            [b':' | b'_', ref rest @ ..] => {
                let length = rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
                let is_name = length > 0 && matches!(rest[length..], [0..=b' ' | b'>', ..] | [b'=', b'"', ..]);
                is_name.then_some((Tag { element: None, ..tag }, after + 1 + length))
            }
            _ => (is_end && self.is_short_tag(after)).then_some((tag, after)),
        }
    }

    /// `<AHREF="…">` and `<IMGSRC="…">` have lost a line end on some journey.
    fn split_run_on_name(&self, tag: Tag<'a>, after: usize) -> (Tag<'a>, usize) {
        let split = |attribute: &str| {
            let (name, rest) = tag.name.split_at_checked(tag.name.len().checked_sub(attribute.len())?)?;
            let element = self.grammar.element_named(name).filter(|_| rest.eq_ignore_ascii_case(attribute))?;
            Some((Tag { name, element: Some(element), ..tag }, after - attribute.len()))
        };
        split("href").or_else(|| split("src")).unwrap_or((tag, after))
    }

    /// Whether a `>` comes so soon after `at` that a mistyped end tag such as `</3>` is likelier than text.
    pub(super) fn is_short_tag(&self, at: usize) -> bool {
        self.bytes()[at..].iter().take(12).find(|byte| matches!(byte, b'<' | b'>')) == Some(&b'>')
    }

    /// Collects the attributes, and gives the end of the tag.
    #[inline]
    fn attributes_from(&mut self, tag: Tag<'a>, after: usize) -> Option<usize> {
        let mut at = after;
        // The end of the last `name=value`, and how many attributes there were by then.
        let mut certain = (after, 0);
        loop {
            at = space_end(self.bytes(), at);
            match self.byte(at) {
                Some(b'>') => return Some(at + 1),
                Some(b'<') | None => return self.end_unclosed_tag(tag, certain),
                Some(b'/') => {
                    self.ambiguous |= self.byte(at + 1) != Some(b'>');
                    at += 1;
                }
                Some(_) => {
                    at = self.attribute(at);
                    if self.attributes.last().is_some_and(|attribute| attribute.value.is_some()) {
                        certain = (at, self.attributes.len());
                    }
                }
            }
        }
    }

    /// Words after the last `name=value` of a tag that lacks its `>` are the page's text, as in `if a<b then`.
    #[cold]
    fn end_unclosed_tag(&mut self, tag: Tag<'a>, (end, count): (usize, usize)) -> Option<usize> {
        self.ambiguous = true;
        if count == 0 && (tag.element.is_none() || !self.attributes.is_empty()) {
            return None;
        }
        self.attributes.truncate(count);
        self.repair(self.start, RepairKind::UnclosedTag);
        // In `<A HREF="…"</A>text`, browsers took the end tag's `>` for the start tag's.
        let own_end = format!("</{}>", tag.name);
        let is_swallowed = count > 0 && scan::starts_ignoring_case(&self.bytes()[end..], own_end.as_bytes());
        Some(end + if is_swallowed { own_end.len() } else { 0 })
    }

    #[inline]
    fn attribute(&mut self, at: usize) -> usize {
        let (mut name, key) = self.name(at);
        let mut id = self.grammar.find_attribute(key, name);
        if name.is_empty() || !matches!(self.byte(at + name.len()), Some(b'=' | 0..=b' ' | b'>' | b'<' | b'/') | None) {
            name = &self.text[at..scan::find(self.bytes(), at + 1, |chunk| ends_value(chunk) | chunk.is(b'='))];
            id = None;
        }
        let equals = space_end(self.bytes(), at + name.len());
        let (value, end) = match self.byte(equals) {
            Some(b'=') => {
                let (value, end) = self.value(space_end(self.bytes(), equals + 1), id);
                (Some(value), end)
            }
            _ => (None, at + name.len()),
        };
        self.attributes.push(Attribute { name, id, value, at });
        end
    }

    /// The value that begins at `start`, and the offset after it.
    #[inline]
    fn value(&mut self, start: usize, id: Option<AttributeId>) -> (&'a str, usize) {
        let Some(quote @ (b'"' | b'\'')) = self.byte(start) else {
            let end = scan::find(self.bytes(), start, ends_value);
            return (&self.text[start..end], end);
        };
        let stop = scan::find(self.bytes(), start + 1, |chunk| chunk.is(quote) | chunk.is(b'>'));
        if self.byte(stop) == Some(quote) {
            return (&self.text[start + 1..stop], stop + 1);
        }
        match self.quote_after_bracket(quote, start, stop, id) {
            Some(close) => (&self.text[start + 1..close], close + 1),
            None => {
                self.ambiguous = true;
                self.repair(start, RepairKind::UnclosedQuote);
                let value = &self.text[start + 1..stop];
                let is_address = id.is_some_and(AttributeId::is_address);
                let value = if is_address { value.split_ascii_whitespace().next().unwrap_or("") } else { value };
                (value.trim_end_matches(['"', '\'']), stop)
            }
        }
    }

    /// The closing quote of a value that holds a `>`, unless the next quote more likely belongs to something else.
    #[cold]
    fn quote_after_bracket(&self, quote: u8, start: usize, bracket: usize, id: Option<AttributeId>) -> Option<usize> {
        let close = bracket + memchr::memchr(quote, &self.bytes()[bracket..])?;
        let beyond = &self.text[bracket..close];
        let is_script = self.text[start..bracket].contains("script:");
        let names_a_place = id.is_some_and(|id| id.is_address() || id == AttributeId::NAME) && !is_script;
        let opens_another = beyond.contains('<') && (names_a_place || beyond.trim_end().ends_with('='));
        let ends_cleanly = matches!(self.byte(close + 1), Some(0..=b' ' | b'>' | b'/'));
        (ends_cleanly && !opens_another).then_some(close)
    }
}
