//! Where a value ends, when its closing quote may be missing.

use super::{Item, Lexer};
use crate::repair::RepairKind;
use crate::scan::{self, Chunk, Hits};
use crate::sgml::dtd::AttributeId;
use crate::sgml::syntax::{name_end, space_end};

/// No value of these holds a `>`.
const PLAIN: [&str; 9] = ["align", "bgcolor", "border", "color", "face", "height", "size", "target", "width"];

#[inline(always)]
pub(super) fn ends_value(chunk: Chunk) -> Hits {
    chunk.blank() | chunk.is(b'>') | chunk.is(b'<')
}

impl<'a> Lexer<'a> {
    /// The value that begins at `start`, and the offset after it.
    #[inline]
    pub(super) fn value(&mut self, start: usize, name: &str, id: Option<AttributeId>) -> (&'a str, usize) {
        let Some(quote @ (b'"' | b'\'')) = self.byte(start) else {
            let end = scan::find(self.bytes(), start, ends_value);
            return (&self.text[start..end], end);
        };
        let stop = scan::find(self.bytes(), start + 1, |chunk| chunk.is(quote) | chunk.is(b'>'));
        if self.byte(stop) == Some(quote) {
            return match self.next_attribute_within(start, stop) {
                Some(next) => self.unclosed_value(start, next, id),
                None => (&self.text[start + 1..stop], stop + 1),
            };
        }
        match self.quote_after_bracket(start, stop, name, id) {
            Some(close) => (&self.text[start + 1..close], close + 1),
            None => self.unclosed_value(start, stop, id),
        }
    }

    #[cold]
    fn unclosed_value(&mut self, start: usize, end: usize, id: Option<AttributeId>) -> (&'a str, usize) {
        self.ambiguous = true;
        self.quote(RepairKind::UnclosedQuote, start..end);
        let value = &self.text[start + 1..end];
        let is_address = id.is_some_and(AttributeId::is_address);
        let value =
            if is_address { value.trim_ascii().split([' ', '\t', '\n', '<']).next().unwrap_or("") } else { value };
        (value.trim_end_matches(['"', '\'']), end)
    }

    /// In `src="a.gif alt="Dog"`, the second quote opens the value of `alt`. Gives the space before that name.
    #[inline]
    fn next_attribute_within(&self, start: usize, close: usize) -> Option<usize> {
        let before = self.text[start..close].strip_suffix('=')?;
        if matches!(self.byte(close + 1), None | Some(0..=b' ' | b'>')) || self.text[close + 1..].starts_with("/>") {
            return None;
        }
        let (value, name) = before.rsplit_once([' ', '\n', '\t'])?;
        self.grammar.attribute_named(name).map(|_| start + value.len())
    }

    /// The closing quote of a value that holds a `>`, unless the next quote more likely belongs to something else.
    #[cold]
    fn quote_after_bracket(
        &mut self,
        start: usize,
        bracket: usize,
        name: &str,
        id: Option<AttributeId>,
    ) -> Option<usize> {
        let close = bracket + memchr::memchr(self.bytes()[start], &self.bytes()[bracket..])?;
        let (inside, beyond) = (&self.text[start + 1..bracket], &self.text[bracket..close]);
        let passes_tags = beyond.contains('<');
        // `<a href="a.html>One</a> <a href="`
        if passes_tags && beyond.trim_end().ends_with('=') {
            return None;
        }
        let words = self.words_after_value(close + 1);
        let is_code = inside.contains("script:") || inside.starts_with("data:");
        let is_code = is_code || name.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("on"));
        // `title="<b>High</b> water"`, but not `href="a.html</a>`
        let holds_tags = inside.rfind('<').is_some_and(|open| !inside[open..].starts_with("</"));
        if is_code || holds_tags {
            let ends_cleanly = matches!(self.byte(close + 1), Some(0..=b' ' | b'>' | b'/'));
            return (words == Some(0) || (ends_cleanly && (is_code || !passes_tags))).then_some(close);
        }
        let names_a_place = id.is_some_and(|id| id.is_address() || id == AttributeId::NAME);
        let is_plain = PLAIN.iter().any(|plain| plain.eq_ignore_ascii_case(name));
        // `5" disks`
        let may_be_inches = beyond.ends_with(|last: char| last.is_ascii_digit());
        let runs_on = match words? {
            _ if is_plain => passes_tags || beyond.contains([' ', '\n']),
            0 => passes_tags && names_a_place,
            1 => passes_tags || may_be_inches,
            _ => true,
        };
        if passes_tags && !runs_on {
            self.quote(RepairKind::WordsInTag, start..close + 1);
        }
        (!runs_on).then_some(close)
    }

    /// How many plain words stand between a closing quote and the next attribute or the end of its tag. `None` if neither
    /// comes.
    fn words_after_value(&self, after: usize) -> Option<usize> {
        let bytes = self.bytes();
        let (mut at, mut words) = (after, 0);
        for _ in 0..8 {
            let start = space_end(bytes, at);
            if matches!(bytes[start..], [b'>', ..] | [b'/', b'>', ..]) {
                return Some(words);
            }
            at = scan::find(bytes, start, |chunk| ends_value(chunk) | chunk.is(b'=') | chunk.is(b'"'));
            match self.byte(space_end(bytes, at))? {
                b'=' if at > start => return Some(words),
                // Only an attribute may touch the quote.
                _ if at == start || start == after => return None,
                _ => {}
            }
            let name = &self.text[start..name_end(bytes, start)];
            let is_flag = self.grammar.attribute_named(name).is_some() || Item::unknown(name, false) == Item::Flag;
            words += usize::from(!is_flag);
        }
        None
    }
}
