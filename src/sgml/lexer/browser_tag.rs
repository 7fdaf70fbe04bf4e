//! The inside of a tag as its author meant it, however it was typed.

use super::value::ends_value;
use super::{Attribute, Lexer, Tag};
use crate::repair::RepairKind;
use crate::scan;
use crate::sgml::syntax::{prefixed_name_end, space_end};

impl<'a> Lexer<'a> {
    /// Reads the rest of a tag whose name ends at `after`. `None` means that it is text.
    pub(super) fn browser_tag(&mut self, tag: Tag<'a>, after: usize) -> Option<Tag<'a>> {
        if let Some((bracket, closes_itself)) = self.skim_attributes(after, &self.grammar.short_names().1) {
            self.at = bracket + 1;
            return Some(Tag { closes_itself, ..tag });
        }
        self.attributes.clear();
        let read = self.name_suffix(tag, after).and_then(|(tag, after)| self.attributes_from(tag, after));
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
            // The prefixed tags of office programs and widgets: `<o:p>`, `<fb:like-box>`.
            [b':' | b'_', next, ..] if next.is_ascii_alphanumeric() => {
                let end = prefixed_name_end(self.bytes(), after);
                let name = &self.text[after - tag.name.len()..end];
                let ends_name =
                    matches!(self.bytes()[end..], [0..=b' ' | b'>', ..] | [b'=', b'"', ..] | [b'/', b'>', ..]);
                // `<mml:math>` is MathML's own element.
                let local = &self.text[after + 1..end];
                let is_foreign = self.bytes()[after] == b':' && matches!(local, "math" | "svg");
                let element = is_foreign.then(|| self.grammar.element_named(local)).flatten();
                (ends_name && !name.contains('.')).then_some((Tag { name, element, ..tag }, end))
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
        ["href", "src", "name"].into_iter().find_map(split).unwrap_or((tag, after))
    }

    /// Whether a `>` comes so soon after `at` that a mistyped end tag such as `</3>` is likelier than text.
    pub(super) fn is_short_tag(&self, at: usize) -> bool {
        self.bytes()[at..].iter().take(12).find(|byte| matches!(byte, b'<' | b'>')) == Some(&b'>')
    }

    /// Collects the attributes, and gives the end of the tag.
    #[inline]
    fn attributes_from(&mut self, tag: Tag<'a>, after: usize) -> Option<(Tag<'a>, usize)> {
        let mut at = after;
        // The end of the last `name=value`, and how many attributes there were by then.
        let mut certain = (after, 0);
        loop {
            at = space_end(self.bytes(), at);
            match self.byte(at) {
                Some(b'>') => return Some((tag, at + 1)),
                Some(b'<') | None => return Some((tag, self.end_unclosed_tag(tag, certain)?)),
                Some(b'/') if self.byte(at + 1) == Some(b'>') => {
                    return Some((Tag { closes_itself: true, ..tag }, at + 2));
                }
                Some(b'/') => {
                    self.ambiguous = true;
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
                let (value, end) = self.value(space_end(self.bytes(), equals + 1), name, id);
                (Some(value), end)
            }
            _ => (None, at + name.len()),
        };
        self.attributes.push(Attribute { name, id, value, at });
        end
    }
}
