//! Bytes to text: the encoding, line ends, and what was saved around the page.

mod binary;
mod choice;
mod code_page;
mod detect;
mod encoding;
mod label;
mod saved_header;
mod seven_bit;
mod survey;
mod utf8;

use std::borrow::Cow;

pub(crate) use crate::characters::printable;
use crate::error::Error;
use crate::scan::{self, Chunk, Hits};
use choice::Labels;
pub(crate) use encoding::Encoding;
pub(crate) use survey::Survey;

/// What is known of a page's encoding before its bytes are looked at.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// The user's choice, which nothing overrules.
    pub(crate) forced: Option<Encoding>,
    /// The `Content-Type` that the page came with.
    pub(crate) content_type: &'a str,
}

pub(crate) struct Decoded<'a> {
    /// The page, with `\n` for every line end. A saved header is still part of it.
    pub(crate) text: Cow<'a, str>,
    pub(crate) encoding: Encoding,
    pub(crate) warnings: Vec<String>,
    /// Some bytes were not valid in the encoding.
    pub(crate) malformed: bool,
    /// That of the text.
    pub(crate) survey: Survey,
}

const DOS_END_OF_FILE: char = '\u{1a}';

/// ASCII's control characters, less tab and line feed.
#[inline(always)]
fn control(chunk: Chunk) -> Hits {
    chunk.within(0, 8) | chunk.within(0x0b, 0x1f) | chunk.is(0x7f)
}

pub(crate) fn decode<'a>(bytes: &'a [u8], hints: Hints<'_>) -> Result<Decoded<'a>, Error> {
    let mark = encoding_rs::Encoding::for_bom(bytes);
    let body = &bytes[mark.map_or(0, |(_, length)| length)..];
    let mut survey = Survey::of(body);
    let ascii = survey.is_ascii();
    let marked = mark.map(|(encoding, _)| encoding).or_else(|| detect::unmarked_utf16(bytes)).map(Encoding::Web);
    let certain = hints.forced.or(marked);
    if !certain.is_some_and(Encoding::is_utf16) {
        binary::refuse(bytes, survey.is_plain())?;
    }
    let utf8 = simdutf8::basic::from_utf8(body).ok();
    let mut warnings = Vec::new();
    let encoding = hints.forced.unwrap_or_else(|| {
        let saved = || saved_header::find(body)?.label;
        let labels = Labels::new(label::in_media_type(hints.content_type.as_bytes()).or_else(saved), body, ascii);
        let chosen = match marked {
            Some(marked) => marked,
            None if ascii => labels.choose_for_ascii(body, survey),
            None => labels.choose(body, utf8),
        };
        labels.warn(chosen, ascii && chosen.is_ascii_compatible(), &mut warnings);
        chosen
    });

    let (mut text, malformed) = match utf8 {
        Some(text) if encoding == Encoding::UTF_8 || (ascii && encoding.is_ascii_compatible()) => (text.into(), false),
        None if encoding == Encoding::UTF_8 => (utf8::mend(body, &mut warnings).into(), true),
        _ => encoding.decode(body),
    };
    if !ascii && choice::is_visual_hebrew(&text, encoding) {
        warnings.push("its Hebrew seems to be in visual order, so each line may read backwards".to_owned());
    }
    if !std::ptr::eq(text.as_bytes(), body) {
        survey = Survey::of(text.as_bytes());
    }
    if !survey.is_plain() {
        text = tidy_ends(text, survey);
    }
    Ok(Decoded { text, encoding, warnings, malformed, survey })
}

/// The length of the HTTP header that was saved at the top of a page, or zero.
pub(crate) fn header_length(text: &str) -> usize {
    saved_header::find(text.as_bytes()).filter(|head| head.is_response).map_or(0, |head| head.length)
}

/// Makes every line end a line feed, and drops the marks that DOS padded a file with.
fn tidy_ends(mut text: Cow<'_, str>, survey: Survey) -> Cow<'_, str> {
    let padding = text.trim_end_matches([DOS_END_OF_FILE, '\0', '\r', '\n']).len();
    if let Some(mark) = text[padding..].find([DOS_END_OF_FILE, '\0']) {
        text.to_mut().truncate(padding + mark);
    }
    if !survey.has_return {
        return text;
    }
    let mut tidy = String::with_capacity(text.len());
    let mend = |tidy: &mut String, at: usize| {
        // CR CR LF is what a second conversion to DOS makes of one line end.
        if !matches!(text.as_bytes()[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            tidy.push('\n');
        }
    };
    scan::push_replacing(&mut tidy, &text, |chunk| chunk.is(b'\r'), mend);
    Cow::Owned(tidy)
}

/// Applies [`printable`] to all of `text`, and tells where the first change is.
pub(crate) fn remove_controls(text: &mut Cow<'_, str>) -> Option<usize> {
    // Outside ASCII, only U+0080 to U+009F, U+FEFF, U+FFFE and U+FFFF change.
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
