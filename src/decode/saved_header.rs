//! The HTTP header that some crawlers saved at the top of each file.

use encoding_rs::Encoding;

use crate::scan::starts_ignoring_case;

/// The length of the header, with the empty line that ends it.
///
/// Without a status line it takes `Content-Type: text/html` to tell a header from a mail message or a page that
/// starts with `Note: …`.
pub(super) fn find(bytes: &[u8]) -> Option<usize> {
    let has_status = bytes.starts_with(b"HTTP/") && bytes.get(5).is_some_and(u8::is_ascii_digit);
    if !bytes.first()?.is_ascii_alphabetic() {
        return None;
    }
    let mut certain = has_status;
    let mut at = 0;
    while at < bytes.len() {
        let rest = &bytes[at..];
        let line = &rest[..memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len())];
        let next = at + line.len() + if rest[line.len()..].starts_with(b"\r\n") { 2 } else { 1 };
        if line.is_empty() {
            return certain.then_some(next);
        }
        if !(is_field(line) || line[0].is_ascii_whitespace() || (at == 0 && has_status)) {
            return (certain && line[0] == b'<').then_some(at);
        }
        certain |= content_type(line).is_some_and(|value| starts_ignoring_case(value, b"text/html"));
        at = next;
    }
    None
}

pub(super) fn charset(header: &[u8]) -> Option<&'static Encoding> {
    header.split(|&byte| byte == b'\n' || byte == b'\r').find_map(content_type).and_then(super::charset_of)
}

fn content_type(line: &[u8]) -> Option<&[u8]> {
    const NAME: &[u8] = b"content-type:";
    starts_ignoring_case(line, NAME).then(|| line[NAME.len()..].trim_ascii_start())
}

fn is_field(line: &[u8]) -> bool {
    let name = line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_')).count();
    name > 0 && line.get(name) == Some(&b':')
}
