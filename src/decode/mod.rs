//! Bytes to text: the encoding, line ends, and what was saved around the page.

mod binary;
mod detect;
mod label;
mod saved_header;

use std::borrow::Cow;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) use crate::characters::printable;
use crate::error::Error;
use crate::scan::{self, Chunk, Hits};

pub(crate) use label::{charset_of, encoding_for};

/// What is known of a page's encoding before its bytes are looked at.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    /// The user's choice, which nothing overrules.
    pub(crate) forced: Option<&'static Encoding>,
    /// The charset of the HTTP header that the page came with.
    pub(crate) transport: Option<&'static Encoding>,
}

pub(crate) struct Decoded<'a> {
    /// The page, with `\n` for every line end. A saved header is replaced by as many empty lines.
    pub(crate) text: Cow<'a, str>,
    pub(crate) encoding: &'static Encoding,
    /// Some bytes were not valid in the encoding.
    pub(crate) malformed: bool,
    /// The text is printable ASCII, tabs and line ends, and so needs no closer look.
    pub(crate) plain: bool,
}

const DOS_END_OF_FILE: char = '\u{1a}';

/// ASCII's control characters, less tab and line feed.
#[inline(always)]
fn control(chunk: Chunk) -> Hits {
    chunk.within(0, 8) | chunk.within(0x0b, 0x1f) | chunk.is(0x7f)
}

pub(crate) fn decode(bytes: &[u8], hints: Hints) -> Result<Decoded<'_>, Error> {
    let plain = !scan::any(bytes, |chunk| !(chunk.within(b' ', b'~') | chunk.within(b'\t', b'\n')));
    let marked = Encoding::for_bom(bytes);
    let wide = hints.forced.or(marked.map(|(encoding, _)| encoding)).or_else(|| detect::unmarked_utf16(bytes));
    if wide != Some(UTF_16LE) && wide != Some(UTF_16BE) {
        binary::refuse(bytes, plain)?;
    }
    let body = &bytes[marked.map_or(0, |(_, length)| length)..];
    let header = saved_header::find(body);
    let transport = hints.transport.or(header.and_then(|header| saved_header::charset(&body[..header])));
    let encoding = wide.unwrap_or_else(|| choose(&body[header.unwrap_or(0)..], transport, plain));
    let ascii = (plain && encoding.is_ascii_compatible()).then(|| simdutf8::basic::from_utf8(body).ok()).flatten();
    let (mut text, malformed) =
        ascii.map_or_else(|| encoding.decode_without_bom_handling(body), |text| (text.into(), false));
    if malformed && encoding == UTF_8 {
        text = Cow::Owned(mixed(body));
    }
    if !plain {
        text = tidy_ends(text);
    }
    if let Some(header) = saved_header::find(text.as_bytes()) {
        let lines = text[..header].matches('\n').count();
        text.to_mut().replace_range(..header, &"\n".repeat(lines));
    }
    Ok(Decoded { text, encoding, malformed, plain })
}

/// The encoding of a page that has no byte order mark.
fn choose(bytes: &[u8], transport: Option<&'static Encoding>, plain: bool) -> &'static Encoding {
    if plain || bytes.is_ascii() {
        // ASCII reads alike in all that remain. The label still matters: it is the encoding of the page's forms.
        let escaped = !plain && detect::is_iso_2022_jp(bytes);
        let labelled = || transport.or_else(|| label::in_page(bytes, true)).filter(|label| label.is_ascii_compatible());
        return if escaped { ISO_2022_JP } else { labelled().unwrap_or(WINDOWS_1252) };
    }
    if let Some(encoding) = transport.filter(|&encoding| !detect::contradicts(bytes, encoding)) {
        return encoding;
    }
    if detect::is_utf8(bytes) {
        return UTF_8;
    }
    detect::settle(bytes, label::in_page(bytes, false))
}

/// A stray byte in UTF-8 was most often pasted in from a Windows editor, and is read as that wrote it.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}

/// Makes every line end a line feed, and drops the marks that DOS padded a file with.
fn tidy_ends(mut text: Cow<'_, str>) -> Cow<'_, str> {
    let padding = text.trim_end_matches([DOS_END_OF_FILE, '\0', '\r', '\n']).len();
    if let Some(mark) = text[padding..].find([DOS_END_OF_FILE, '\0']) {
        text.to_mut().truncate(padding + mark);
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut tidy = String::with_capacity(text.len());
    let mut from = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        tidy.push_str(&text[from..at]);
        from = at + 1;
        // CR CR LF is what a second conversion to DOS makes of one line end.
        if !text[from..].starts_with('\n') && !text[from..].starts_with("\r\n") {
            tidy.push('\n');
        }
    }
    tidy.push_str(&text[from..]);
    Cow::Owned(tidy)
}

/// Applies [`printable`] to all of `text`, and tells where the first change is.
pub(crate) fn remove_controls(text: &mut Cow<'_, str>) -> Option<usize> {
    let suspect = |chunk: Chunk| control(chunk) | chunk.is(0xc2) | chunk.is(0xef);
    let mut at = 0;
    loop {
        at = scan::find(text.as_bytes(), at, suspect);
        let character = text[at..].chars().next()?;
        if printable(character) != Some(character) {
            let mut kept = String::with_capacity(text.len());
            scan::push_replacing(&mut kept, text, suspect, |kept, at| {
                kept.extend(text[at..].chars().next().and_then(printable))
            });
            *text = Cow::Owned(kept);
            return Some(at);
        }
        at += character.len_utf8();
    }
}
