//! Tells files that are not text from pages.

use crate::error::Error;

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"GIF87a", "a GIF picture"),
    (b"GIF89a", "a GIF picture"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"%PDF-", "a PDF document"),
    (b"%!PS", "a PostScript document"),
    (b"\xd0\xcf\x11\xe0", "an Office document"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x1f\x8b", "gzip data"),
    (b"\x1f\x9d", "data packed by compress"),
    (b"\xfd7zXZ\0", "xz data"),
    (b"\x28\xb5\x2f\xfd", "Zstandard data"),
    (b"\x7fELF", "a program"),
];

/// Refuses what has a known signature, or starts with so many control characters that it cannot be text.
/// `plain` says that there is no control character at all.
pub(super) fn refuse(bytes: &[u8], plain: bool) -> Result<(), Error> {
    let start = &bytes[..bytes.len().min(1024)];
    if start.first() == Some(&b'<') {
        return Ok(());
    }
    // A page may well begin with the words "GIF89a is", but then it goes on as text.
    let controls =
        start.iter().filter(|&&byte| byte < 8 || (0x0e..0x1a).contains(&byte) || (0x1c..0x20).contains(&byte));
    let controls = if plain { 0 } else { controls.count() };
    let signed = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature));
    match signed {
        Some(&(signature, kind)) if controls > 0 || !signature.starts_with(b"GIF") => Err(Error::Binary { kind }),
        _ if controls >= 4 && controls * 20 > start.len() && !has_markup(start) => {
            Err(Error::Binary { kind: "a binary file" })
        }
        _ => Ok(()),
    }
}

/// Pages from a Macintosh often have 128 bytes of MacBinary header before their markup.
fn has_markup(start: &[u8]) -> bool {
    let tags: [&[u8]; 5] = [b"<html", b"<title>", b"<body", b"<h1>", b"<p>"];
    tags.iter().any(|tag| crate::scan::find_ignoring_case(start, 0, tag).is_some())
}
