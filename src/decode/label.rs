//! Encodings that are named, in a header or in the page.

use super::Encoding;
use crate::scan::{self, Chunk, starts_ignoring_case};

/// In a page of ASCII, a label is looked for this far past the start or the last `META`.
const NEAR: usize = 1024;
/// In any other page, this far.
const FAR: usize = 16 * 1024;
/// No registered name is longer.
const LONGEST: usize = 45;

#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub(super) written: &'a str,
    /// `None` for a name that we do not know.
    pub(super) encoding: Option<Encoding>,
}

/// The label in a media type such as `text/html; charset=koi8-r`.
pub(super) fn in_media_type(media_type: &[u8]) -> Option<Label<'_>> {
    value_of(media_type, b"charset")
}

fn value_of<'a>(text: &'a [u8], name: &[u8]) -> Option<Label<'a>> {
    word_of(text, name).map(|written| Label { written, encoding: Encoding::for_label(written) })
}

/// The first word after `name=`.
fn word_of<'a>(text: &'a [u8], name: &[u8]) -> Option<&'a str> {
    memchr::memchr_iter(b'=', text).find_map(|at| {
        let before = text[..at].trim_ascii_end();
        if !starts_ignoring_case(&before[before.len().checked_sub(name.len())?..], name) {
            return None;
        }
        let value = &text[at + 1..];
        let value = &value[value.iter().position(|byte| !b" \t\n\r\"'".contains(byte))?..];
        let is_label = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
        let written = std::str::from_utf8(&value[..value.iter().take(LONGEST).take_while(is_label).count()]).ok()?;
        // `charset=charset=utf-8` is a slip that templates make.
        let is_name = !written.is_empty() && value.get(written.len()) != Some(&b'=');
        is_name.then_some(written)
    })
}

/// `<META NAME=description CONTENT="What charset=koi8-r means">` is no label.
fn describes_page(tag: &[u8]) -> bool {
    let is_prose = |name: &str| ["description", "keywords"].iter().any(|prose| prose.eq_ignore_ascii_case(name));
    word_of(tag, b"name").is_some_and(is_prose)
}

/// Whether a tag at `at` stands in a comment or a script. Authors kept a page's old label in a comment.
fn is_passed_over(bytes: &[u8], at: usize) -> bool {
    let (before, after) = (&bytes[..at], &bytes[at..bytes.len().min(at + FAR)]);
    let has = |text: &[u8], mark: &[u8]| scan::find_ignoring_case(text, 0, mark).is_some();
    let is_within = |opening: &[u8], closing: &[u8]| {
        let open = memchr::memrchr_iter(b'<', before).find(|&open| starts_ignoring_case(&before[open..], opening));
        if open.is_none_or(|open| has(&before[open..], closing)) {
            return false;
        }
        // An end that follows another opening is that one's.
        scan::find_ignoring_case(after, 0, closing).is_some_and(|end| !has(&after[..end], opening))
    };
    is_within(b"<!--", b"-->") || is_within(b"<script", b"</script")
}

/// The label in a `META` element or an XML declaration: the first that we know, or else the first.
pub(super) fn in_page(bytes: &[u8], ascii: bool) -> Option<Label<'_>> {
    let mut limit = if ascii { NEAR } else { FAR };
    let mut unknown = None;
    let mut at = 0;
    while at < limit.min(bytes.len()) {
        let second = Chunk::load(bytes, at + 1).folded();
        let openings = Chunk::load(bytes, at).is(b'<').bits() & (second.is(b'm') | second.is(b'?')).bits();
        if openings == 0 {
            at += scan::WIDTH;
            continue;
        }
        at += openings.trailing_zeros() as usize + 1;
        let tag = &bytes[at..scan::find(bytes, at, |chunk| chunk.is(b'<') | chunk.is(b'>'))];
        let label = if starts_ignoring_case(tag, b"meta") {
            limit = limit.max(at + tag.len() + NEAR).min(FAR);
            value_of(tag, b"charset").filter(|_| !describes_page(tag) && !is_passed_over(bytes, at))
        } else {
            starts_ignoring_case(tag, b"?xml").then(|| value_of(tag, b"encoding")).flatten()
        };
        match label {
            // A label that could be read as ASCII is not in UTF-16, whatever it says.
            Some(Label { written, encoding: Some(encoding) }) if encoding.is_utf16() => {
                return Some(Label { written, encoding: Some(Encoding::UTF_8) });
            }
            Some(Label { encoding: Some(_), .. }) => return label,
            _ => unknown = unknown.or(label),
        }
    }
    unknown
}
