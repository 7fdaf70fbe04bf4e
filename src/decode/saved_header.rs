//! The HTTP header that some crawlers saved at the top of each file.

use super::label::{self, Label};
use crate::scan::starts_ignoring_case;

/// How the fields of a server's response begin. A mail's `From` and `Subject` are not among them.
const RESPONSE_FIELDS: &str = "accept- age: allow: cache- connection: content- date: etag: expires: keep-alive: last-mod \
                               link: location: mime-version: p3p: pics- pragma: proxy- server: set-cookie status: \
                               transfer- vary: via: x-";

/// Lines of `Name: value` at the top of a file.
pub(super) struct Head<'a> {
    /// With the empty line that ends it.
    pub(super) length: usize,
    /// A server wrote it. The head of a mail is what its reader saw, and stays.
    pub(super) is_response: bool,
    pub(super) label: Option<Label<'a>>,
}

/// Without a status line, it takes `Content-Type: text/html` and only a server's fields to make a response.
pub(super) fn find(bytes: &[u8]) -> Option<Head<'_>> {
    if !bytes.first()?.is_ascii_alphabetic() {
        return None;
    }
    let (mut status, mut content_type) = (None, None);
    let (mut fields, mut only_response_fields) = (0, true);
    let mut at = 0;
    let length = loop {
        let rest = bytes.get(at..).filter(|rest| !rest.is_empty())?;
        let line = &rest[..memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len())];
        let ending = [&b"\r\r\n"[..], b"\r\n"].into_iter().find(|ending| rest[line.len()..].starts_with(ending));
        let next = at + line.len() + ending.map_or(1, <[u8]>::len);
        match line.first() {
            None => break next,
            Some(b'<') => break at,
            Some(b' ' | b'\t') if line.trim_ascii_start().starts_with(b"<") => break at,
            Some(b' ' | b'\t') if fields > 0 => {}
            _ if is_field(line) => {
                fields += 1;
                only_response_fields &=
                    RESPONSE_FIELDS.split(' ').any(|start| starts_ignoring_case(line, start.as_bytes()));
                if starts_ignoring_case(line, b"content-type:") {
                    content_type = Some(line[b"content-type:".len()..].trim_ascii_start());
                }
            }
            _ if at == 0 => status = Some(reason_phrase(line)?),
            _ => return None,
        }
        at = next;
    };
    let is_response = match status {
        // "HTTP/1.0 404 is a number that we all know" is prose.
        Some(reason) => fields > 0 || reason.split(|&byte| byte == b' ').count() <= 3,
        None => only_response_fields && content_type.is_some_and(|value| starts_ignoring_case(value, b"text/html")),
    };
    Some(Head { length, is_response, label: content_type.and_then(label::in_media_type) })
}

/// The `OK` of `HTTP/1.0 200 OK`.
fn reason_phrase(line: &[u8]) -> Option<&[u8]> {
    let rest = line.strip_prefix(b"HTTP/")?;
    let version = rest.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count();
    let (code, reason) = rest[version..].trim_ascii_start().split_at_checked(3)?;
    let is_status = version > 0 && code.iter().all(u8::is_ascii_digit) && matches!(reason, [] | [b' ', ..]);
    is_status.then(|| reason.trim_ascii())
}

fn is_field(line: &[u8]) -> bool {
    let name = line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_')).count();
    name > 0 && line.get(name) == Some(&b':')
}
