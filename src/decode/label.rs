//! Encodings that are named: by the user, in a header, or in the page.

use encoding_rs::{Encoding, UTF_8, X_USER_DEFINED};

use crate::scan::{Chunk, WIDTH, starts_ignoring_case};

/// How far into a page a label is looked for when the page is ASCII, and when it is not.
const NEAR: usize = 1024;
const FAR: usize = 16 * 1024;

/// The encoding of a label, with the spellings of the period that browsers have since forgotten.
pub(crate) fn encoding_for(label: &[u8]) -> Option<&'static Encoding> {
    let known = |label: &[u8]| Encoding::for_label_no_replacement(label).filter(|&found| found != X_USER_DEFINED);
    known(label).or_else(|| {
        let label = String::from_utf8_lossy(label).to_ascii_lowercase().replace('_', "-");
        let modern = match label.trim().trim_start_matches("x-") {
            "latin-1" => "latin1",
            "latin-2" => "latin2",
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" | "euckr" => "euc-kr",
            "cp950" => "big5",
            "eucjp" => "euc-jp",
            "jis" => "iso-2022-jp",
            "win-1251" | "cp-1251" => "windows-1251",
            "iso-10646-ucs-2" | "ucs2" => "utf-16",
            "mac-roman" | "macroman" => "macintosh",
            other => other,
        };
        known(modern.as_bytes())
    })
}

/// The encoding that a media type such as `text/html; charset=koi8-r` names.
pub(crate) fn charset_of(media_type: &[u8]) -> Option<&'static Encoding> {
    value_of(media_type, b"charset")
}

fn value_of(text: &[u8], name: &[u8]) -> Option<&'static Encoding> {
    memchr::memchr_iter(b'=', text).find_map(|at| {
        let before = text[..at].trim_ascii_end();
        starts_ignoring_case(&before[before.len().checked_sub(name.len())?..], name).then_some(())?;
        let value = &text[at + 1..];
        let is_label = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
        let start = value.iter().position(|byte| !b" \t\n\r\"'".contains(byte))?;
        encoding_for(&value[start..start + value[start..].iter().take_while(|byte| is_label(byte)).count()])
    })
}

/// The encoding that a `META` element or an XML declaration names.
pub(super) fn in_page(bytes: &[u8], ascii: bool) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(if ascii { NEAR } else { FAR })];
    let openings = |at: usize| {
        let second = Chunk::load(start, at + 1).folded();
        Chunk::load(start, at).is(b'<').bits() & (second.is(b'm') | second.is(b'?')).bits()
    };
    let chunks = (0..start.len()).step_by(WIDTH).filter(|&at| openings(at) != 0);
    let found =
        chunks.flat_map(|at| at..start.len().min(at + WIDTH)).filter(|&at| start[at] == b'<').find_map(|at| {
            let rest = &start[at..];
            let name: &[u8] = match rest.get(1)? {
                b'm' | b'M' if starts_ignoring_case(rest, b"<meta") => b"charset",
                b'?' if starts_ignoring_case(rest, b"<?xml") => b"encoding",
                _ => return None,
            };
            value_of(&rest[..memchr::memchr2(b'>', b'<', &rest[1..]).map_or(rest.len(), |end| end + 1)], name)
        })?;
    // A label that could be read as ASCII is not in UTF-16, whatever it says.
    Some(if found.output_encoding() == UTF_8 { UTF_8 } else { found })
}
