//! Encodings told from the bytes themselves.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::scan::{self, Chunk};

/// Detection reads at most this many bytes, taken from around the non-ASCII ones.
const SAMPLE: usize = 8 * 1024;
/// Fewer non-ASCII letters than this are thin evidence, and so are the same two again and again.
const THIN: usize = 8;

/// UTF-16 with no byte order mark: markup is ASCII, so every other byte of it is zero.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(64)].as_chunks::<2>();
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mostly = |zero: usize| {
        let ascii = |unit: &[u8; 2]| unit[zero] == 0 && is_text(unit[1 - zero]);
        units.len() >= 3 && ascii(&units[0]) && units.iter().filter(|unit| ascii(unit)).count() * 5 >= units.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|(_, encoding)| encoding)
}

pub(super) fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    memchr::memchr_iter(0x1b, bytes).any(|at| matches!(bytes[at + 1..], [b'$', b'B' | b'@', ..]))
}

/// Valid UTF-8, or so nearly that a cut or a stray byte must be the cause.
pub(super) fn is_utf8(bytes: &[u8]) -> bool {
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return true;
    }
    let (mut good, mut bad) = (0, 0);
    for chunk in non_ascii_runs(bytes).flat_map(|run| bytes[run].utf8_chunks()) {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= 3 * bad
}

/// Whether the bytes cannot be in `encoding`. A few faults in a long text are damage, not contradiction.
pub(super) fn contradicts(bytes: &[u8], encoding: &'static Encoding) -> bool {
    if encoding == UTF_8 {
        return !is_utf8(bytes);
    }
    if encoding == ISO_2022_JP || !encoding.is_ascii_compatible() {
        return true;
    }
    if encoding == WINDOWS_1252 {
        return false;
    }
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let (mut all, mut bad) = (0, 0);
    for character in text.chars().filter(|character| !character.is_ascii()) {
        all += 1;
        bad += usize::from(character == char::REPLACEMENT_CHARACTER || character.is_control());
    }
    bad * 10 > all
}

/// The encoding of bytes that are neither ASCII nor UTF-8, given the page's own label.
pub(super) fn settle(bytes: &[u8], label: Option<&'static Encoding>) -> &'static Encoding {
    match label.filter(|&label| !contradicts(bytes, label)) {
        // Editors stamped Latin-1 on every page, whatever was typed into it.
        Some(label) if label == WINDOWS_1252 && !has_foreign_words(bytes) => label,
        Some(label) if label != WINDOWS_1252 => label,
        _ => guess(bytes),
    }
}

/// Western text has accented letters in ones and twos; other scripts have them in runs.
fn has_foreign_words(bytes: &[u8]) -> bool {
    let (mut all, mut in_runs) = (0, 0);
    for run in non_ascii_runs(bytes).map(|run| &bytes[run]) {
        all += run.len();
        let varied = run.iter().any(|&byte| byte != run[0]);
        in_runs += if run.len() >= 3 && varied { run.len() } else { 0 };
    }
    in_runs >= 4 && in_runs * 3 > all
}

fn non_ascii_runs(bytes: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = scan::find(bytes, end, Chunk::non_ascii);
        end = scan::find(bytes, start, |chunk| !chunk.non_ascii());
        (start < end).then_some(start..end)
    })
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Copyright signs and no-break spaces say nothing of a language.
    let letters = || non_ascii_runs(bytes).flat_map(|run| &bytes[run]).filter(|byte| !b"\xa0\xa9\xae".contains(byte));
    let variety = letters().take(SAMPLE).fold(0_u128, |seen, byte| seen | 1 << (byte & 0x7f)).count_ones();
    if (letters().nth(THIN - 1).is_none() || variety < 3) && !has_foreign_words(bytes) {
        return WINDOWS_1252;
    }
    // The detector is slow, and learns only from non-ASCII bytes and their neighbours.
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let (mut fed_to, mut fed) = (0, 0);
    for run in non_ascii_runs(bytes) {
        let start = run.start.saturating_sub(4).max(fed_to);
        if start > fed_to {
            detector.feed(b" ", false);
        }
        let next_run = scan::find(bytes, run.end, Chunk::non_ascii);
        fed_to = next_run.min(run.end + 4).min(start + SAMPLE);
        detector.feed(&bytes[start..fed_to], false);
        fed += fed_to - start;
        if fed >= SAMPLE {
            break;
        }
    }
    detector.guess(None, Utf8Detection::Deny)
}
