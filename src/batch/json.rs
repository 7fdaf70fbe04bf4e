//! Writes the rows of `--jsonl`. Every byte of output passes through here, so strings are scanned a vector at a time.

use wide::u8x32;

use super::entry::Member;

const LANES: usize = 32;

pub(super) fn write_page(out: &mut Vec<u8>, member: &Member, title: Option<&str>, content: &str) {
    out.reserve(content.len() + content.len() / 8);
    let source = member.source();
    let fields = [
        ("{\"source\":", Some(&*source)),
        (",\"url\":", member.url()),
        (",\"date\":", member.date()),
        (",\"title\":", title),
        (",\"content\":", Some(content)),
    ];
    for (key, value) in fields {
        out.extend_from_slice(key.as_bytes());
        match value {
            Some(text) => write_string(out, text),
            None => out.extend_from_slice(b"null"),
        }
    }
    out.extend_from_slice(b"}\n");
}

fn write_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    let mut rest = text.as_bytes();
    while let Some(chunk) = rest.first_chunk::<LANES>() {
        let bytes = u8x32::from_array(*chunk);
        let is_control = bytes.min(u8x32::splat(0x1f)).simd_eq(bytes);
        let special =
            (is_control | bytes.simd_eq(u8x32::splat(b'"')) | bytes.simd_eq(u8x32::splat(b'\\'))).to_bitmask();
        // Copying a fixed length and taking back the excess is faster than copying a length that varies.
        out.extend_from_slice(chunk);
        if special == 0 {
            rest = &rest[LANES..];
        } else {
            let plain = special.trailing_zeros() as usize;
            out.truncate(out.len() - LANES + plain);
            write_byte(out, rest[plain]);
            rest = &rest[plain + 1..];
        }
    }
    rest.iter().for_each(|&byte| write_byte(out, byte));
    out.push(b'"');
}

#[inline(always)]
fn write_byte(out: &mut Vec<u8>, byte: u8) {
    match byte {
        b'\n' => out.extend_from_slice(b"\\n"),
        b'"' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
        b' '.. => out.push(byte),
        b'\r' => out.extend_from_slice(b"\\r"),
        _ => out.extend_from_slice(&[
            b'\\',
            b'u',
            b'0',
            b'0',
            b'0' + (byte >> 4),
            b"0123456789abcdef"[byte as usize & 15],
        ]),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_character_reads_back_at_every_place_in_a_vector() {
        for character in ('\0'..='\u{a0}').chain(['€', '𝄞']) {
            for before in 0..70 {
                let text = format!("{}{character}{character}{}", "a".repeat(before), "z".repeat(70 - before));
                let mut out = Vec::new();
                super::write_string(&mut out, &text);
                assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
            }
        }
    }
}
