//! Encodings told from the bytes themselves.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_16BE, UTF_16LE, WINDOWS_1252};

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

/// The encoding that an escape of ISO 2022 announces.
pub(super) fn iso_2022(bytes: &[u8]) -> Option<super::Encoding> {
    memchr::memchr_iter(0x1b, bytes).find_map(|at| match bytes[at + 1..] {
        [b'$', b'B' | b'@', ..] => Some(super::Encoding::Web(ISO_2022_JP)),
        _ => bytes[at..].starts_with(super::seven_bit::KOREAN).then_some(super::Encoding::Iso2022Kr),
    })
}

/// Whether the bytes cannot be in `encoding`. A few faults are damage, and say nothing against it.
pub(super) fn is_garbled(bytes: &[u8], encoding: super::Encoding) -> bool {
    let (text, _) = encoding.decode(bytes);
    let (mut all, mut bad) = (0, 0);
    for character in text.chars().filter(|character| !character.is_ascii()) {
        all += 1;
        // Windows has its quotes and dashes among the control characters of ISO 8859, and they are read as it meant them.
        let is_punctuation = u8::try_from(character).is_ok_and(is_sign);
        bad += usize::from(character == char::REPLACEMENT_CHARACTER || (character.is_control() && !is_punctuation));
    }
    // A chart of all 256 bytes has its faults too, but no other encoding explains it better.
    let is_chart = matches!(encoding, super::Encoding::Web(web) if web.is_single_byte()) && all >= 128;
    bad * 10 > all && (bad > 1 || all == 1) && !(is_chart && guess(bytes) == WINDOWS_1252)
}

/// Whether windows-1252 has a sign here, such as `½`, `©` or a curly quote.
fn is_sign(byte: u8) -> bool {
    matches!(byte, 0x85 | 0x91..=0x97 | 0x99 | 0xa0..=0xbf | 0xd7 | 0xf7)
}

/// Western text has accented letters in ones and twos; other scripts have them in runs. Gives the bytes of such runs, if
/// they are a good part of all. A row of signs (`¼½¾`) or a piece of the alphabet (`àáâã`) is no word.
fn foreign_words(bytes: &[u8]) -> Vec<u8> {
    let (mut all, mut words) = (0, Vec::new());
    for run in non_ascii_runs(bytes).map(|run| &bytes[run]) {
        all += run.len();
        if run.len() >= 3 && !run.is_sorted() && !run.iter().all(|&byte| is_sign(byte)) {
            words.extend(run);
        }
        if all > SAMPLE {
            break;
        }
    }
    if words.len() * 3 > all { words } else { Vec::new() }
}

fn variety(letters: impl Iterator<Item = u8>) -> u32 {
    letters.fold(0_u128, |seen, byte| seen | 1 << (byte & 0x7f)).count_ones()
}

/// Whether there are so many words of another script that a label of Latin-1 must be wrong. A list of a language's own
/// letters in both cases, such as `æøå ÆØÅ`, has too few different ones.
pub(super) fn has_other_script(bytes: &[u8]) -> bool {
    let words = foreign_words(bytes);
    words.len() >= 12 && variety(words.iter().map(|byte| byte | 0x20)) >= 9 && !is_latin(guess(bytes))
}

fn is_latin(encoding: &'static Encoding) -> bool {
    let name = encoding.name();
    matches!(name.strip_prefix("windows-"), Some("1250" | "1252" | "1254" | "1257" | "1258"))
        || matches!(name.strip_prefix("ISO-8859-"), Some("2" | "4" | "13"))
}

pub(super) fn non_ascii_runs(bytes: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = scan::find(bytes, end, Chunk::non_ascii);
        end = scan::find(bytes, start, |chunk| !chunk.non_ascii());
        (start < end).then_some(start..end)
    })
}

/// The encoding of bytes that have no label, and are neither ASCII nor UTF-8.
pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    // Copyright signs and no-break spaces say nothing of a language.
    let letters = || non_ascii_runs(bytes).flat_map(|run| &bytes[run]).filter(|byte| !b"\xa0\xa9\xae".contains(byte));
    let is_thin = letters().nth(THIN - 1).is_none()
        || variety(letters().take(SAMPLE).copied()) < 3
        || letters().all(|&byte| is_sign(byte));
    if is_thin && foreign_words(bytes).len() < 4 {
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
