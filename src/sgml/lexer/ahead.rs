//! Searches ahead for what closes something. Each is remembered or ends at the next of its kind, so that a page of things
//! that are never closed is not scanned once for each.

use foldhash::HashMap;

use super::Lexer;
use crate::repair::RepairKind;
use crate::scan::{self, Chunk, WIDTH};
use crate::sgml::dtd::ElementId;
use crate::sgml::syntax::{prefixed_name_end, space_end};

/// What is known of the text that the lexer is in, be it the page or an entity.
#[derive(Default)]
pub(super) struct Searches {
    pub(super) bracket: Ahead,
    pub(super) comment_end: Ahead,
    pub(super) instruction_end: Ahead,
    pub(super) section_end: Ahead,
    /// Elements whose end tag does not occur in the rest of the text.
    unclosed: Vec<ElementId>,
    /// How many bytes were searched for the end tags of unknown elements, one at a time.
    searched: usize,
    /// Once that is more than the text, the last end tag of each name, which is in lower case.
    last_end_tags: Option<HashMap<String, usize>>,
    /// Some template was never closed.
    saw_open_template: bool,
    /// Some comment was not well formed by SGML's rules.
    pub(super) saw_bad_comment: bool,
    /// Some ignored section was never closed.
    pub(super) saw_open_section: bool,
}

#[derive(Default)]
pub(super) struct Ahead(Option<Option<usize>>);

impl Ahead {
    pub(super) fn find(&mut self, from: usize, search: impl FnOnce() -> Option<usize>) -> Option<usize> {
        match self.0 {
            Some(known) if known.is_none_or(|at| at >= from) => known,
            _ => *self.0.insert(search().map(|length| from + length)),
        }
    }
}

pub(super) fn has_name(bytes: &[u8], at: usize, name: &str) -> bool {
    scan::starts_ignoring_case(&bytes[at..], name.as_bytes()) && prefixed_name_end(bytes, at) == at + name.len()
}

/// The offset of the next `</`.
#[inline]
fn next_end_tag(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr(b'<', bytes.get(at..)?)?;
        // Where there is one `<`, more tend to follow, and a call for each would be slow.
        let found = Chunk::load(bytes, at).is(b'<').bits() & Chunk::load(bytes, at + 1).is(b'/').bits();
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += WIDTH;
    }
}

fn end_tags(bytes: &[u8], from: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(next_end_tag(bytes, from), |at| next_end_tag(bytes, at + 2))
}

fn end_tag(bytes: &[u8], from: usize, name: &str) -> Option<usize> {
    end_tags(bytes, from).find(|&at| has_name(bytes, at + 2, name))
}

/// The offsets of the start and end tags with this name.
fn tags(bytes: &[u8], from: usize, name: &str) -> impl Iterator<Item = usize> {
    let openings = memchr::memchr_iter(b'<', &bytes[from..]).map(move |at| from + at);
    openings.filter(move |&at| has_name(bytes, at + 1 + usize::from(bytes.get(at + 1) == Some(&b'/')), name))
}

impl Lexer<'_> {
    /// Whether the next tag with this element's name is an end tag.
    pub(crate) fn is_closed_next(&self, name: &str) -> bool {
        tags(self.bytes(), self.at, name).next().is_some_and(|at| self.bytes()[at + 1] == b'/')
    }

    /// Whether an end tag with this name, which may be any, is still to come.
    pub(crate) fn has_end_tag_ahead(&mut self, name: &str) -> bool {
        let (text, bytes, from) = (self.text, self.bytes(), self.at);
        if self.searches.searched <= bytes.len() {
            let found = end_tag(bytes, from, name);
            self.searches.searched += found.unwrap_or(bytes.len()) - from;
            return found.is_some();
        }
        let named = |at: usize| (text[at + 2..prefixed_name_end(bytes, at + 2)].to_ascii_lowercase(), at);
        let last = self.searches.last_end_tags.get_or_insert_with(|| end_tags(bytes, from).map(named).collect());
        last.get(&name.to_ascii_lowercase()).is_some_and(|&at| at >= from)
    }

    /// The offset of the end tag of the literal element that has just started.
    pub(super) fn literal_end(&mut self, element: ElementId) -> Option<usize> {
        if self.searches.unclosed.contains(&element) {
            return None;
        }
        let name = self.grammar.element_name(element);
        let Some(first) = end_tag(self.bytes(), self.at, name) else {
            self.searches.unclosed.push(element);
            return None;
        };
        Some(match name {
            "script" => self.script_end(first),
            "template" => self.template_end().unwrap_or(first),
            _ => first,
        })
    }

    /// A template may hold others.
    fn template_end(&mut self) -> Option<usize> {
        if self.searches.saw_open_template {
            return None;
        }
        let (bytes, mut depth) = (self.bytes(), 1);
        let end = tags(bytes, self.at, "template").find(|&at| {
            depth += if bytes[at + 1] == b'/' { -1 } else { 1 };
            depth == 0
        });
        self.searches.saw_open_template = end.is_none();
        end
    }

    /// `document.write("<script src=ad.js></script>")` does not end the script that it stands in.
    fn script_end(&mut self, first: usize) -> usize {
        let bytes = self.bytes();
        let (mut from, mut end) = (self.at, first);
        while is_written_by_script(bytes, from, end) {
            let mut later = tags(bytes, end + 2, "script");
            // A start tag outside any string begins another script, so the end tag before it was a true one.
            match later.find(|&at| bytes[at + 1] == b'/' || !follows_quote(bytes, at)) {
                Some(next) if bytes[next + 1] == b'/' => (from, end) = (end, next),
                _ => break,
            }
        }
        if end > first {
            self.quote(RepairKind::ScriptInScript, first..end);
        }
        end
    }
}

/// Whether the end tag at `end` is part of a string in the code that begins at `from`.
fn is_written_by_script(bytes: &[u8], from: usize, end: usize) -> bool {
    let after_name = &bytes[end + "</script".len()..];
    // `'</SCRIPT\> \n'` was one way to hide it from browsers.
    if after_name.starts_with(b"\\") || is_in_argument(&bytes[from..end], after_name) {
        return true;
    }
    let Some(mut rest) = after_name.strip_prefix(b">") else { return false };
    // The string may go on with a line end and more end tags: `</script></div>\n");`
    for _ in 0..4 {
        rest = match rest {
            [b'\\', b'n' | b'r', rest @ ..] | [b' ', rest @ ..] => rest,
            [b'<', b'/', ..] => rest.iter().take(16).position(|&byte| byte == b'>').map_or(rest, |at| &rest[at + 1..]),
            _ => break,
        };
    }
    if let [b'"' | b'\'' | b'`', after @ ..] = rest {
        return matches!(after.trim_ascii_start(), [b')' | b';' | b'+' | b',' | b'}' | b']', ..])
            || after.starts_with(b"\n");
    }
    // Browsers pair the tags within `<!--` and `-->`, whatever stands around them.
    let code = bytes[from..end].trim_ascii();
    let is_hidden = code.starts_with(b"<!--") && memchr::memmem::find(code, b"-->").is_none();
    is_hidden && tags(code, 0, "script").next().is_some()
}

/// Whether `before` ends within a string that is a function's argument, and `after` closes that on the same line:
/// `write('<script>f()` and `><img src=a.gif>')`.
fn is_in_argument(before: &[u8], after: &[u8]) -> bool {
    const LONGEST: usize = 400;
    let is_bare = |line: &[u8], at: usize, quote: u8| line[at] == quote && !line[..at].ends_with(b"\\");
    let before =
        before[before.len().saturating_sub(LONGEST)..].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let mut dots = memchr::memrchr_iter(b'.', before);
    let Some(call) = dots.find(|&at| before[at..].starts_with(b".write")) else { return false };
    let call = &before[call + ".write".len()..];
    let [b'(', quote @ (b'"' | b'\''), string @ ..] = call.strip_prefix(b"ln").unwrap_or(call) else {
        return false;
    };
    let after = after[..after.len().min(LONGEST)].split(|&byte| byte == b'\n').next().unwrap_or_default();
    let close = (0..after.len()).find(|&at| is_bare(after, at, *quote));
    let is_open = !(0..string.len()).any(|at| is_bare(string, at, *quote));
    is_open && close.is_some_and(|at| matches!(after[at + 1..].trim_ascii_start(), [b')' | b'+', ..]))
}

/// Whether the tag at `at` stands in a string: `write("<script`, `+ '<p><script`.
fn follows_quote(bytes: &[u8], at: usize) -> bool {
    let before = &bytes[at.saturating_sub(120)..at];
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let opens_string = |at: usize| matches!(line.get(space_end(line, at + 1)), Some(b'"' | b'\'' | b'`'));
    line.ends_with(b"\"") || line.ends_with(b"'") || memchr::memchr2_iter(b'(', b'+', line).any(opens_string)
}
