//! Escapes text for SGML that is all ASCII.

use std::fmt::Write;

use super::lines::push_number;
use crate::scan::{self, Chunk};

#[inline]
pub(crate) fn push_text(out: &mut String, text: &str) {
    push_escaped(out, text, b'&', push_character);
}

/// Appends an attribute's value, without its quotes.
#[inline(always)]
pub(crate) fn push_value(out: &mut String, value: &str) {
    push_escaped(out, value, b'"', push_character);
}

/// As [`push_value`], but a character that has no reference is percent-encoded, so that the address still works.
#[inline(always)]
pub(crate) fn push_address(out: &mut String, address: &str) {
    push_escaped(out, address, b'"', |out, character| {
        if has_reference(character) { push_character(out, character) } else { push_percent_encoded(out, character) }
    });
}

/// Unless an SGML declaration says otherwise, OpenSP knows no character past U+FFFF.
pub(crate) fn has_reference(character: char) -> bool {
    character <= '\u{ffff}'
}

/// Appends `[U+1F30A]`.
pub(crate) fn push_code_point(out: &mut String, character: char) {
    let _ = write!(out, "[U+{:X}]", u32::from(character));
}

pub(crate) fn push_percent_encoded(out: &mut String, character: char) {
    out.extend(character.encode_utf8(&mut [0; 4]).bytes().map(percent_encoding::percent_encode_byte));
}

#[inline(always)]
fn push_escaped(out: &mut String, text: &str, quote: u8, escape: impl Fn(&mut String, char)) {
    let special = |chunk: Chunk| chunk.is(b'&') | chunk.is(b'<') | chunk.is(b'>') | chunk.is(quote) | chunk.non_ascii();
    scan::push_replacing(out, text, special, |out, at| escape(out, text[at..].chars().next().unwrap_or_default()));
}

fn push_character(out: &mut String, character: char) {
    match character {
        '&' => out.push_str("&amp;"),
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        '"' => out.push_str("&quot;"),
        _ if has_reference(character) => {
            out.push_str("&#");
            push_number(out, character as usize);
            out.push(';');
        }
        _ => push_code_point(out, character),
    }
}
