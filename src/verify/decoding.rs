//! Holds the decoded text against the page's bytes, which are decoded again with none of the reader's code.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::diff::difference;
use super::source::{Finding, common_prefix};
use crate::evidence::testimony::readable;
use crate::tree::Document;

/// Their ASCII bytes do not stand for themselves, and we have no second decoder for them.
const SEVEN_BIT: [&str; 3] = ["ISO-2022-KR", "HZ-GB-2312", "UTF-7"];

/// The text must be what the bytes say in the encoding that the page was read in.
pub(super) fn check_text(page: &Document, bytes: &[u8], text: &str) -> Result<(), Finding> {
    if SEVEN_BIT.contains(&page.encoding()) {
        return Ok(());
    }
    let encoding = Encoding::for_label_no_replacement(page.encoding().as_bytes());
    let bytes = &bytes[Encoding::for_bom(bytes).map_or(0, |(_, length)| length)..];
    let expected = match encoding {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0,
        None => Cow::Owned(in_code_page(bytes, text)),
    };
    let Err((in_expected, in_text)) = same_text(&expected, text) else { return Ok(()) };
    let before = &text[text.floor_char_boundary(in_text.saturating_sub(100))..in_text];
    let onward = |rest: &str| readable(&format!("{before}{}", &rest[..rest.floor_char_boundary(500)]));
    let shown = difference(&onward(&expected[in_expected..]), &onward(&text[in_text..]));
    Err(Finding { fault: "was decoded otherwise than the bytes", at: Some(in_text), shown })
}

/// The page must be read in the encoding that its `label` names, or else as UTF-8 if it is that, unless a warning says
/// otherwise.
#[cfg(feature = "witness")]
pub(super) fn check_choice(
    page: &Document,
    recording: &crate::evidence::Recording,
    label: Option<&str>,
) -> Result<(), Finding> {
    use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

    let bytes = recording.bytes.as_slice();
    let used = Encoding::for_label_no_replacement(page.encoding().as_bytes());
    let says_itself = Encoding::for_bom(bytes).is_some() || [Some(UTF_16LE), Some(UTF_16BE)].contains(&used);
    let has_header = page.repairs().iter().any(|repair| repair.name() == "saved-header");
    if bytes.is_ascii() || has_header || says_itself || recording.encoding_was_given || !page.warnings().is_empty() {
        return Ok(());
    }
    let labelled = label.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    let is_utf8 = std::str::from_utf8(bytes).is_ok();
    let expected = match labelled {
        _ if is_utf8 && used == Some(UTF_8) => return Ok(()),
        Some(labelled) => labelled.output_encoding(),
        None if is_utf8 && label.is_none() => UTF_8,
        None => return Ok(()),
    };
    if used == Some(expected) {
        return Ok(());
    }
    let shown = format!("  [-{}-] {{+{}+}}", expected.name(), page.encoding());
    Err(Finding { fault: "was decoded, with no warning, in another encoding than that", at: None, shown })
}

/// In a code page of DOS or the Macintosh, ASCII is itself and each other byte is one character, always the same.
fn in_code_page(bytes: &[u8], text: &str) -> String {
    let mut table = [None; 128];
    let mut characters = text.chars().filter(|character| !character.is_ascii());
    let decoded = bytes.iter().map(|&byte| match byte.checked_sub(0x80) {
        Some(high) => *table[usize::from(high)].get_or_insert(characters.next().unwrap_or('?')),
        None => char::from(byte),
    });
    decoded.collect()
}

fn is_blank(character: char) -> bool {
    character <= ' ' || matches!(character, '\u{7f}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// The two may differ in control characters, in the kind and amount of white space, and where bytes were not valid. The
/// error is where they part.
fn same_text(expected: &str, found: &str) -> Result<(), (usize, usize)> {
    let (mut in_expected, mut in_found) = (0, 0);
    loop {
        let same = common_prefix(&expected.as_bytes()[in_expected..], &found.as_bytes()[in_found..]);
        in_expected = expected.floor_char_boundary(in_expected + same);
        in_found = found.floor_char_boundary(in_found + same);
        let (expected_rest, found_rest) = (&expected[in_expected..], &found[in_found..]);

        let is_damaged =
            expected_rest.trim_start_matches(is_blank).starts_with(|c| matches!(c, '\u{80}'..='\u{9f}' | '\u{fffd}'));
        let is_skipped = |character: char| is_blank(character) || (is_damaged && !character.is_ascii());
        let skipped = |rest: &str| rest.find(|character| !is_skipped(character)).unwrap_or(rest.len());
        let (expected_skip, found_skip) = (skipped(expected_rest), skipped(found_rest));
        if expected_skip == expected_rest.len() && found_skip == found_rest.len() {
            return Ok(());
        }
        let is_space = |character| matches!(character, '\t'..='\r' | ' ');
        let after_space = in_found == 0 || found[..in_found].ends_with(is_space);
        let spaced_alike =
            expected_rest[..expected_skip].contains(is_space) == found_rest[..found_skip].contains(is_space);
        if expected_skip + found_skip == 0 || !(after_space || spaced_alike) {
            return Err((in_expected, in_found));
        }
        in_expected += expected_skip;
        in_found += found_skip;
    }
}
