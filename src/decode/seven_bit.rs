//! The encodings that got Korean, Chinese and Unicode through seven-bit mail.

use encoding_rs::{EUC_KR, GBK};

const SHIFT_OUT: u8 = 0x0e;
const SHIFT_IN: u8 = 0x0f;
/// The escape with which text in ISO-2022-KR announces itself.
pub(super) const KOREAN: &[u8] = b"\x1b$)C";

/// RFC 1557: between shift-out and shift-in stands EUC-KR without its high bits.
pub(super) fn iso_2022_kr(mut bytes: &[u8]) -> String {
    let mut raised = Vec::with_capacity(bytes.len());
    let mut shifted = false;
    while let [byte, rest @ ..] = bytes {
        if let Some(rest) = bytes.strip_prefix(KOREAN) {
            bytes = rest;
            continue;
        }
        match *byte {
            SHIFT_OUT => shifted = true,
            SHIFT_IN => shifted = false,
            b'!'..=b'~' if shifted => raised.push(byte | 0x80),
            _ => raised.push(*byte),
        }
        shifted &= !matches!(byte, b'\n' | b'\r');
        bytes = rest;
    }
    EUC_KR.decode_without_bom_handling(&raised).0.into_owned()
}

/// RFC 1843: between `~{` and `~}` stands GB 2312 without its high bits. A `~` that escapes nothing stays, as in
/// `/~kim/`.
pub(super) fn hz(mut bytes: &[u8]) -> String {
    let mut raised = Vec::with_capacity(bytes.len());
    while let [byte, ..] = bytes {
        bytes = match bytes {
            [b'~', b'{', rest @ ..] => {
                let (pairs, rest) = rest.split_at(hz_pairs(rest));
                raised.extend(pairs.iter().map(|byte| byte | 0x80));
                rest.strip_prefix(b"~}").unwrap_or(rest)
            }
            [b'~', b'\r', b'\n', rest @ ..] | [b'~', b'\n' | b'\r', rest @ ..] => rest,
            [b'~', b'~', rest @ ..] => {
                raised.push(b'~');
                rest
            }
            _ => {
                raised.push(*byte);
                &bytes[1..]
            }
        };
    }
    GBK.decode_without_bom_handling(&raised).0.into_owned()
}

/// The length of the characters of GB 2312 that `bytes` starts with.
fn hz_pairs(bytes: &[u8]) -> usize {
    let (pairs, _) = bytes.as_chunks();
    2 * pairs.iter().take_while(|pair| matches!(pair, [b'!'..=b'w', b'!'..=b'~'])).count()
}

/// Whether text with no label is HZ: it has several characters, and every `~{` is rightly closed. Lisp's format strings
/// have the same brackets, but as in `~{~a~}`, a `~` where HZ can have none.
pub(super) fn is_hz(bytes: &[u8]) -> bool {
    let (mut length, mut end) = (0, 0);
    for at in memchr::memchr_iter(b'~', bytes) {
        if let Some(rest) = bytes[at..].strip_prefix(b"~{").filter(|_| at >= end) {
            let pairs = hz_pairs(rest);
            if !rest[pairs..].starts_with(b"~}") {
                return false;
            }
            length += pairs;
            end = at + pairs + 4;
        }
    }
    length >= 8
}

/// RFC 2152. A `+` that begins nothing valid stays, as in `C++` and `1+1`.
pub(super) fn utf7(bytes: &[u8]) -> String {
    let decoder = charset::Charset::for_label(b"utf-7").expect("the crate exists to add UTF-7");
    let is_base64 = |character: char| character.is_ascii_alphanumeric() || matches!(character, '+' | '/');
    let source = String::from_utf8_lossy(bytes);
    let mut rest = &*source;
    let mut text = String::with_capacity(rest.len());
    while let Some(plus) = rest.find('+') {
        text.push_str(&rest[..plus]);
        rest = &rest[plus..];
        let end = rest.find(|character| !is_base64(character)).unwrap_or(rest.len());
        let shifted;
        (shifted, rest) = rest.split_at(end + usize::from(rest[end..].starts_with('-')));
        let (decoded, malformed) = decoder.decode_without_bom_handling(shifted.as_bytes());
        text.push_str(if malformed || decoded.is_empty() { shifted } else { decoded.trim_start_matches('\u{feff}') });
    }
    text + rest
}
