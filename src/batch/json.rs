//! Writes the rows of `--jsonl`. Every byte of output passes through here, so strings are scanned a vector at a time.

use html2x::archive::Member;
use wide::u8x32;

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
    while let Some(window) = rest.first_chunk::<{ 2 * LANES }>() {
        let chunk = &window.as_chunks::<LANES>().0[0];
        let bytes = u8x32::from_array(*chunk);
        let is_control = bytes.min(u8x32::splat(0x1f)).simd_eq(bytes);
        let mut special =
            (is_control | bytes.simd_eq(u8x32::splat(b'"')) | bytes.simd_eq(u8x32::splat(b'\\'))).to_bitmask();
        // Copying a fixed length and taking back the excess is faster than copying a length that varies.
        out.extend_from_slice(chunk);
        while special != 0 {
            let at = special.trailing_zeros() as usize % LANES;
            out.truncate(out.len() - LANES + at);
            write_special(out, chunk[at]);
            let end = out.len() + LANES - 1 - at;
            out.extend_from_slice(&window[at + 1..][..LANES]);
            out.truncate(end);
            special &= special - 1;
        }
        rest = &rest[LANES..];
    }
    for piece in rest.split_inclusive(|&byte| is_special(byte)) {
        match piece.split_last() {
            Some((&last, plain)) if is_special(last) => {
                out.extend_from_slice(plain);
                write_special(out, last);
            }
            _ => out.extend_from_slice(piece),
        }
    }
    out.push(b'"');
}

fn is_special(byte: u8) -> bool {
    byte < b' ' || byte == b'"' || byte == b'\\'
}

#[inline(always)]
fn write_special(out: &mut Vec<u8>, byte: u8) {
    if byte < b' ' && byte != b'\n' {
        out.extend_from_slice(format!("\\u{byte:04x}").as_bytes());
    } else {
        out.extend_from_slice(&[b'\\', if byte == b'\n' { b'n' } else { byte }]);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_character_reads_back_at_every_place_in_a_vector() {
        for character in ('\0'..='\u{a0}').chain(['€', '𝄞']) {
            for before in 0..140 {
                let text = format!("{}{character}{character}{}", "a".repeat(before), "z".repeat(140 - before));
                let mut out = Vec::new();
                super::write_string(&mut out, &text);
                assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
            }
        }
    }
}
