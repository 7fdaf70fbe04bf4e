//! Backslashes, only where a character would otherwise be read as syntax.

use crate::scan::{self, Chunk, Hits};

/// Where a run of text stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The character before it; `None` at the start of a line.
    pub(super) before: Option<char>,
    /// Nothing follows it in its block.
    pub(super) is_last: bool,
    /// Its block has emphasis, here or before.
    pub(super) has_marks: bool,
    pub(super) in_link: bool,
    pub(super) in_cell: bool,
    pub(super) in_strike: bool,
    /// It is inside some emphasis.
    pub(super) in_span: bool,
    /// The paragraph starts with `[`, so a `]:` would make it a definition.
    pub(super) after_bracket: bool,
}

impl Place {
    /// Inside brackets or tags that end with `before`, where nothing is known of the text round them.
    pub(super) fn enclosed(before: char, in_cell: bool) -> Self {
        Self { before: Some(before), in_link: true, in_cell, in_strike: true, ..Self::default() }
    }
}

/// Stands for a neighbour that is syntax.
pub(super) const SYNTAX: char = '*';

#[inline(always)]
fn special(chunk: Chunk) -> Hits {
    chunk.within(b'[', b'`') | chunk.is(b'*') | chunk.is(b'<') | chunk.is(b'&') | chunk.is(b'~') | chunk.is(b'|')
}

#[inline(always)]
pub(super) fn is_plain(text: &str) -> bool {
    scan::find(text.as_bytes(), 0, special) == text.len()
}

pub(super) fn push_text(out: &mut String, text: &str, place: Place) {
    let (mut from, mut at) = (0, scan::find(text.as_bytes(), 0, special));
    let spares_brackets = at < text.len() && (!place.in_link || brackets_pair_up(text));
    while at < text.len() {
        out.push_str(&text[from..at]);
        from = push_special(out, text, at, place, spares_brackets);
        at = scan::find(text.as_bytes(), from, special);
    }
    out.push_str(&text[from..]);
}

/// Whether a link's text can keep its brackets, as in `[[12]](notes.html)`.
fn brackets_pair_up(text: &str) -> bool {
    let bytes = text.as_bytes();
    let depth = memchr::memchr2_iter(b'[', b']', bytes).try_fold(0_usize, |depth, at| match bytes[at..] {
        [b'[', b'^' | b'!', ..] | [b']', b'(' | b'[' | b':', ..] => None,
        [b'[', ..] => Some(depth + 1),
        _ => depth.checked_sub(1),
    });
    depth == Some(0)
}

/// Writes the special character at `at`, with those like it that follow directly, and gives the offset after them.
#[inline(never)]
fn push_special(out: &mut String, text: &str, at: usize, place: Place, spares_brackets: bool) -> usize {
    let mark = text.as_bytes()[at];
    let count = if matches!(mark, b'*' | b'_' | b'~' | b'`') {
        text[at..].bytes().take_while(|&byte| byte == mark).count()
    } else {
        1
    };
    let rest = &text[at + count..];
    // A delimiter moves in past any white space at the edge of its span, and may then touch this.
    let is_first = place.before == Some(SYNTAX) && text[..at].trim_end().is_empty();
    let before = if is_first { place.before } else { text[..at].chars().next_back().or(place.before) };
    let after = match rest.chars().next() {
        _ if !place.is_last && rest.trim_start().is_empty() && (rest != " " || place.in_span) => SYNTAX,
        next => next.unwrap_or(' '),
    };
    let is_alone = before == Some(' ') && after == ' ';
    let is_in_word = || before.is_some_and(char::is_alphanumeric) && after.is_alphanumeric();
    // The only one of its kind, as in `2*pi`, has nothing to pair with. At the start of a line it may begin a block.
    let is_unpaired = || {
        let is_among_text = place.is_last && !place.has_marks && before.is_some_and(|before| before != '`');
        is_among_text && !rest.contains(char::from(mark)) && !text[..at].contains(char::from(mark))
    };
    let is_needed = match mark {
        b'*' => !is_alone && !is_unpaired(),
        b'_' => !is_alone && !is_in_word() && !is_unpaired(),
        b'`' => !is_unpaired(),
        // One that can only open, as in `/~kim`, is harmless while none is left that can close.
        b'~' => {
            let only_opens = before.is_none_or(|c| c == ' ' || c == '/' || c == '(') && after.is_alphanumeric();
            !is_alone && (count > 1 || place.in_strike || !only_opens)
        }
        b'\\' => after.is_ascii_punctuation() || rest.is_empty(),
        b'[' => !spares_brackets || (before.is_none() && starts_extension(rest)),
        // GitHub takes `[^` for a footnote.
        b'^' => place.in_link && before == Some('['),
        b']' => !spares_brackets || after == '(' || (after == ':' && place.after_bracket),
        b'<' => after.is_ascii_alphabetic() || "/!?".contains(after) || may_be_email(rest, place.is_last),
        b'&' => starts_reference(rest),
        b'|' => place.in_cell,
        _ => false,
    };
    for _ in 0..count {
        out.push_str(if is_needed { "\\" } else { "" });
        out.push(char::from(mark));
    }
    at + count
}

/// Whether GitHub would read a line that starts with `[` and `text` as a task, a footnote or an alert.
fn starts_extension(text: &str) -> bool {
    matches!(text.as_bytes(), [b' ' | b'x' | b'X', b']', ..] | [b'^' | b'!', ..])
}

fn may_be_email(text: &str, is_last: bool) -> bool {
    text.bytes().find(|byte| b" <>@".contains(byte)).map_or(!is_last, |byte| byte == b'@')
}

/// Whether `text` would make a reference of a `&` before it.
pub(super) fn starts_reference(text: &str) -> bool {
    let name = text.strip_prefix('#').unwrap_or(text).as_bytes();
    let length = name.iter().take(40).take_while(|byte| byte.is_ascii_alphanumeric()).count();
    length > 0 && name.get(length) == Some(&b';')
}

/// Whether a line that starts with this byte can have a [`block_marker`].
#[inline(always)]
pub(super) fn may_start_block(first: u8) -> bool {
    matches!(first, b'>' | b'#' | b'+' | b'=' | b'-' | b'|' | b':' | b'0'..=b'9')
}

/// The offset in a line's first text of a character that would start a block.
#[inline]
pub(super) fn block_marker(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let ends_at = |at: usize| matches!(bytes.get(at), None | Some(b' '));
    let run = |wanted: fn(&u8) -> bool| bytes.iter().take_while(|byte| wanted(byte)).count();
    let (at, starts_block) = match bytes.first()? {
        b'>' => (0, true),
        b'#' => (0, ends_at(run(|&byte| byte == b'#'))),
        b'+' => (0, ends_at(1)),
        b'=' => (0, run(|&byte| byte == b'=' || byte == b' ') == bytes.len()),
        // An item, a rule, a heading's underline, or the second line of a table.
        first @ (b'-' | b'|' | b':') => {
            let is_ruled = run(|byte| b"-|: ".contains(byte)) == bytes.len() && bytes.contains(&b'-');
            (0, is_ruled || (*first == b'-' && ends_at(1)))
        }
        b'0'..=b'9' => {
            let digits = run(u8::is_ascii_digit);
            (digits, digits < 10 && matches!(bytes.get(digits), Some(b'.' | b')')) && ends_at(digits + 1))
        }
        _ => return None,
    };
    starts_block.then_some(at)
}

/// Appends `](address "title")`.
#[inline(always)]
pub(super) fn push_target(out: &mut String, address: &str, title: &str, in_cell: bool) {
    out.push_str("](");
    if !address.is_empty() && scan::find(address.as_bytes(), 0, special_in_target) == address.len() {
        out.push_str(address);
    } else {
        push_awkward_address(out, address, !title.is_empty(), in_cell);
    }
    if !title.is_empty() {
        out.push(' ');
        push_enclosed(out, *b"\"\"", title, in_cell);
    }
    out.push(')');
}

/// Every byte that may need care in an address.
#[inline(always)]
fn special_in_target(chunk: Chunk) -> Hits {
    chunk.blank() | chunk.within(b'&', b')') | chunk.is(b'<') | chunk.is(b'\\') | chunk.is(b'|')
}

#[inline(never)]
fn push_awkward_address(out: &mut String, address: &str, has_title: bool, in_cell: bool) {
    if scan::any(address.as_bytes(), |chunk| chunk.is(b' '))
        || address.starts_with('<')
        || (address.is_empty() && has_title)
    {
        push_enclosed(out, *b"<>", address, in_cell);
    } else {
        push_escaping(out, address, if is_balanced(address) { *b"\\\\" } else { *b"()" }, in_cell);
    }
}

fn is_balanced(address: &str) -> bool {
    let bytes = address.as_bytes();
    let depth = memchr::memchr2_iter(b'(', b')', bytes).try_fold(0_u8, |depth, at| match bytes[at] {
        b'(' => (depth < 3).then_some(depth + 1),
        _ => depth.checked_sub(1),
    });
    depth == Some(0)
}

fn push_enclosed(out: &mut String, ends: [u8; 2], text: &str, in_cell: bool) {
    out.push(char::from(ends[0]));
    push_escaping(out, text, ends, in_cell);
    out.push(char::from(ends[1]));
}

/// Escapes what is special anywhere in an address or title, and the two bytes of `also`.
#[inline(never)]
fn push_escaping(out: &mut String, text: &str, also: [u8; 2], in_cell: bool) {
    let special = |chunk: Chunk| {
        chunk.within(b'\t', b'\n')
            | chunk.is(b'&')
            | chunk.is(b'\\')
            | chunk.is(b'|')
            | chunk.is(also[0])
            | chunk.is(also[1])
    };
    scan::push_replacing(out, text, special, |out, at| match text.as_bytes()[at] {
        // Some readers decode references here before backslashes.
        b'&' if starts_reference(&text[at + 1..]) => out.push_str("&amp;"),
        b'&' => out.push('&'),
        b'|' if !in_cell => out.push('|'),
        b'\n' | b'\t' => out.push(' '),
        byte => out.extend(['\\', char::from(byte)]),
    });
}

/// The length of the longest run of backticks.
pub(super) fn longest_backticks(text: &str) -> usize {
    let (mut longest, mut run, mut next) = (0, 0, 0);
    for at in memchr::memchr_iter(b'`', text.as_bytes()) {
        run = if at == next { run + 1 } else { 1 };
        (longest, next) = (longest.max(run), at + 1);
    }
    longest
}
