//! The pieces of SGML's concrete syntax that both a document and a DTD are made of.

use crate::scan::{self, Chunk, Hits};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Dialect {
    /// ISO 8879 to the letter.
    Sgml,
    /// The same, except that `/>` ends a tag and a `/` in an unquoted value is part of it.
    SgmlWithSlashes,
    Browser,
}

#[inline(always)]
pub(super) fn name_character(chunk: Chunk) -> Hits {
    chunk.folded().within(b'a', b'z') | chunk.within(b'0', b'9') | chunk.within(b'-', b'.')
}

#[inline]
pub(crate) fn name_end(bytes: &[u8], start: usize) -> usize {
    scan::find(bytes, start, |chunk| !name_character(chunk))
}

/// The end of a name of HTML 4 or XML, which adds `_` and `:`, as in `st1:country-region`.
pub(super) fn prefixed_name_end(bytes: &[u8], start: usize) -> usize {
    scan::find(bytes, start, |chunk| !(name_character(chunk) | chunk.is(b':') | chunk.is(b'_')))
}

#[inline]
pub(crate) fn space_end(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| byte <= b' ') {
        at += 1;
    }
    at
}

/// The end of the comment declaration whose comments begin at `at`, or else the place where it goes wrong.
pub(crate) fn comment_declaration_end(bytes: &[u8], mut at: usize) -> Result<usize, usize> {
    while bytes[at..].starts_with(b"--") {
        let rest = &bytes[at + 2..];
        let length = memchr::memchr_iter(b'-', rest).find(|&dash| rest.get(dash + 1) == Some(&b'-')).ok_or(at)?;
        at = space_end(bytes, at + length + 4);
    }
    if bytes.get(at) == Some(&b'>') { Ok(at + 1) } else { Err(at) }
}

/// The length of an ignored section's content with its `]]>`. Sections inside it are skipped too.
pub(crate) fn ignored_section_length(text: &str) -> Option<usize> {
    let mut depth = 1_usize;
    memchr::memchr2_iter(b'<', b']', text.as_bytes()).find_map(|at| {
        depth += usize::from(text[at..].starts_with("<!["));
        depth -= usize::from(text[at..].starts_with("]]>"));
        (depth == 0).then_some(at + 3)
    })
}

/// What a character reference refers to.
pub(super) enum Character {
    Number(u32),
    /// `&#RE;`, `&#RS;`, `&#SPACE;` or `&#TAB;`, as the text that it stands for.
    Function(&'static str),
    Unknown,
}

/// Reads what follows the `&#` that `text` starts with, and gives its end, short of any `;`.
pub(super) fn character(text: &str, hexadecimal: bool) -> Option<(Character, usize)> {
    let number = |start: usize, radix: u32| {
        let digits = text[start..].chars().map_while(|digit| digit.to_digit(radix));
        let (value, end) = digits
            .fold((0_u32, start), |(value, end), digit| (value.saturating_mul(radix).saturating_add(digit), end + 1));
        (end > start).then_some((Character::Number(value), end))
    };
    match *text.as_bytes().get(2)? {
        b'0'..=b'9' => number(2, 10),
        b'x' | b'X' if hexadecimal => number(3, 16),
        letter if letter.is_ascii_alphabetic() => {
            let end = name_end(text.as_bytes(), 2);
            let functions = [("RE", "\r"), ("RS", ""), ("SPACE", " "), ("TAB", "\t")];
            let function = functions.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&text[2..end]));
            Some((function.map_or(Character::Unknown, |(_, text)| Character::Function(text)), end))
        }
        _ => None,
    }
}

/// The character reference that a literal in a DTD starts with, and its length.
pub(super) fn character_in_literal(text: &str) -> Option<(char, usize)> {
    let (referred_to, end) = text.starts_with("&#").then(|| character(text, true))??;
    let character = match referred_to {
        Character::Number(number) => char::from_u32(number)?,
        Character::Function(text) => text.chars().next().unwrap_or('\0'),
        Character::Unknown => return None,
    };
    Some((character, end + usize::from(text[end..].starts_with(';'))))
}
