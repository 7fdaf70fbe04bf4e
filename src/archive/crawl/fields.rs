//! Lines of `Name: value`, as WARC, HTTP and MIME have them, and as old servers got them wrong.

use std::io::BufRead;

use crate::archive::member::legible;
use crate::archive::stream::Stream;

/// Most heads fit in the first of these, and a longer one than the second is cut.
const LENGTHS: [usize; 2] = [2 << 10, 256 << 10];
/// How many lines that are no fields may stand between two that are.
const MOST_JUNK: usize = 3;

pub(in crate::archive) struct Fields<const N: usize> {
    /// The values of the wanted names. Of two with one name the later counts, but codings add up.
    pub(in crate::archive) values: [String; N],
    /// With the empty line, if there is one.
    length: usize,
    pub(super) has_empty_line: bool,
    /// More bytes could change the outcome.
    is_open: bool,
    /// Lines that were taken for part of the head, but may be words of the body.
    pub(super) doubtful: Vec<String>,
}

/// Reads a head. If its empty line is missing, it ends before the first line that is no field.
pub(super) fn read<const N: usize>(stream: &mut Stream, wanted: &[&str; N], is_http: bool) -> Fields<N> {
    let bytes = stream.peek(LENGTHS[0]);
    let mut fields = parse(bytes, wanted, is_http);
    if fields.is_open && bytes.len() == LENGTHS[0] {
        fields = parse(stream.peek(LENGTHS[1]), wanted, is_http);
    }
    stream.consume(fields.length);
    fields
}

/// A line, and what follows its end. The end is a line feed with any carriage returns before it, one of those alone, or
/// the two the wrong way round.
pub(super) fn split_line(bytes: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = bytes.split_at(memchr::memchr2(b'\r', b'\n', bytes).unwrap_or(bytes.len()));
    match rest {
        [b'\n', b'\r', next, ..] if next.is_ascii_alphabetic() => (line, &rest[2..]),
        [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => (line, rest),
        [] => (line, rest),
    }
}

fn split_field(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let length = line.iter().position(|&byte| !(byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.')))?;
    let value = line[length..].trim_ascii_start().strip_prefix(b":")?;
    (length > 0).then(|| (&line[..length], value.trim_ascii()))
}

pub(super) fn is_field(line: &[u8]) -> bool {
    split_field(line).is_some()
}

pub(in crate::archive) fn parse<const N: usize>(bytes: &[u8], wanted: &[&str; N], is_http: bool) -> Fields<N> {
    let values = [const { String::new() }; N];
    let mut fields = Fields { values, length: 0, has_empty_line: false, is_open: true, doubtful: Vec::new() };
    let (mut rest, mut current, mut last) = (bytes, None, &bytes[..0]);
    while !rest.is_empty() && !fields.has_empty_line {
        let (line, after) = split_line(rest);
        let text = line.trim_ascii();
        if text.is_empty() {
            fields.has_empty_line = true;
        } else if let Some((name, value)) = split_field(line) {
            current = wanted.iter().position(|own| name.eq_ignore_ascii_case(own.as_bytes()));
            if let Some(index) = current {
                let kept = &mut fields.values[index];
                if wanted[index].ends_with("encoding") && !kept.is_empty() {
                    kept.push(',')
                } else {
                    kept.clear()
                }
                kept.push_str(&legible(value));
            }
        } else if line[0].is_ascii_whitespace() && !(is_http && is_markup(text)) {
            if let Some(kept) = current.map(|index| &mut fields.values[index]) {
                kept.push_str(if kept.is_empty() { "" } else { " " });
                kept.push_str(&legible(text));
            }
        } else if is_stray(rest, is_http, &fields.values) {
            current = None;
            fields.doubtful.push(legible(text).into_owned());
        } else {
            // With no empty line, the `Note: …` or the indented line that a page starts with looks like a field.
            if !last.is_empty() && !is_plain_field(last, wanted) {
                fields.doubtful.push(legible(last.trim_ascii()).into_owned());
            }
            break;
        }
        (rest, last) = (after, line);
    }
    fields.length = bytes.len() - rest.len();
    // The rest of a line end may be still to come, or of the lines that tell junk from a body.
    fields.is_open = if fields.has_empty_line { rest.len() < 2 } else { rest.len() < LENGTHS[0] / 2 };
    fields
}

/// Whether a line is a field that servers send, with no markup run on after it.
fn is_plain_field(line: &[u8], wanted: &[&str]) -> bool {
    let Some((name, value)) = split_field(line) else { return false };
    let is_known = wanted.iter().chain(&["date", "server"]).any(|known| name.eq_ignore_ascii_case(known.as_bytes()));
    (is_known || name.contains(&b'-')) && !value.contains(&b'<')
}

/// A tag, but not the `<http://…>` of a folded `Link`.
fn is_markup(text: &[u8]) -> bool {
    let first_word = text.split(|&byte| byte == b' ' || byte == b'>').next().unwrap_or_default();
    text.starts_with(b"<") && !first_word.iter().any(|byte| matches!(byte, b'/' | b'.'))
}

/// Whether a line that is no field is a slip inside the head, such as a script's warning, and not the start of what
/// follows the head.
fn is_stray(mut rest: &[u8], is_http: bool, values: &[String]) -> bool {
    for _ in 0..MOST_JUNK {
        let (line, after) = split_line(rest);
        let is_text = line.iter().all(|&byte| byte >= b' ' || byte == b'\t');
        if !is_text || line.trim_ascii_start().starts_with(b"<") || line.starts_with(b"WARC/") || after.is_empty() {
            return false;
        }
        let (next, _) = split_line(after);
        if is_field(next) {
            return true;
        } else if next.is_empty() {
            // As the last line it may be either. In text it does no harm, and in anything else it spoils the body.
            return !is_http || !super::http::promises_plain_text(values);
        }
        rest = after;
    }
    false
}
