//! Where the reader departs from HTML5 on purpose, it says so by a repair. Those are applied to a copy of the page, each as
//! its description says, so that the witness stays in step. Each ends some markup early or turns it into text, so the
//! witness has more to find and not less.

use crate::tree::Document;
use crate::verify::testimony::SEAM;

/// Stand-ins for a `<` and an `&` that are only text. No UTF-8 has these bytes.
pub(super) const LESS_THAN: u8 = 0xfe;
pub(super) const AMPERSAND: u8 = 0xff;

pub(super) struct Corrected {
    pub(super) bytes: Vec<u8>,
    /// The offsets of the bytes that were put in.
    inserted: Vec<usize>,
}

impl Corrected {
    pub(super) fn new(text: &str, page: &Document) -> Self {
        let mut bytes = text.as_bytes().to_vec();
        let mut insertions = Vec::new();
        for repair in page.repairs() {
            let at = repair.offset as usize;
            match (repair.name(), bytes.get_mut(at..).unwrap_or_default()) {
                ("not-a-tag", [first @ b'<', ..]) => *first = LESS_THAN,
                ("unknown-entity", [first @ b'&', ..]) => *first = AMPERSAND,
                // To HTML5, a declaration that is no comment ends at its first `>`.
                ("unclosed-comment", [b'<', b'!', dash @ b'-', ..]) => *dash = b' ',
                ("unclosed-quote", [b'"' | b'\'', ..]) => {
                    let end = bytes.len().min(at + page.quotation(repair).map_or(1, str::len));
                    insertions.push((end_of_value(&mut bytes[..end], at), bytes[at]));
                }
                // The edge of a marked section, which HTML5 would take for text or for the start of a comment.
                ("bad-declaration", rest) => {
                    let edge = page.quotation(repair).filter(|edge| edge.ends_with('[') || *edge == "]]>");
                    rest.iter_mut().take(edge.map_or(0, str::len)).for_each(|byte| *byte = SEAM as u8);
                }
                ("unclosed-tag", tag @ [b'<', ..]) => insertions.push((at + length_of_tag(tag), b'>')),
                _ => {}
            }
        }
        insertions.sort_unstable();
        let mut corrected = Self { bytes: Vec::with_capacity(bytes.len() + insertions.len()), inserted: Vec::new() };
        let mut copied = 0;
        for (at, byte) in insertions {
            corrected.bytes.extend_from_slice(&bytes[copied..at]);
            corrected.inserted.push(corrected.bytes.len());
            corrected.bytes.push(byte);
            copied = at;
        }
        corrected.bytes.extend_from_slice(&bytes[copied..]);
        corrected
    }

    /// The offset in the page of an offset in the copy.
    pub(super) fn in_page(&self, at: usize) -> usize {
        at - self.inserted.partition_point(|&inserted| inserted < at)
    }
}

/// Where the quote at `quote` should have been closed: at the end of `bytes`, or at the first space in an address.
fn end_of_value(bytes: &mut [u8], quote: usize) -> usize {
    let start = quote + 1;
    let name = bytes[..quote].trim_ascii_end().strip_suffix(b"=").unwrap_or_default().trim_ascii_end();
    let is_named = |ending: &[u8]| name[name.len().saturating_sub(ending.len())..].eq_ignore_ascii_case(ending);
    let mut value = &bytes[start..];
    let indent = value.len() - value.trim_ascii_start().len();
    if is_named(b"href") || is_named(b"src") {
        value =
            &value[..value[indent..].iter().position(u8::is_ascii_whitespace).map_or(value.len(), |end| indent + end)];
    }
    let end = start + value.iter().rposition(|byte| !b"\"'".contains(byte)).map_or(0, |last| last + 1);
    bytes[end..].fill(b' ');
    end
}

/// The length of a tag that lacks its `>`: up to the next `<` that is in no quoted value.
fn length_of_tag(tag: &[u8]) -> usize {
    let mut at = 1;
    while let Some(length) = memchr::memchr2(b'<', b'=', &tag[at..]) {
        at += length;
        if tag[at] == b'<' {
            return at;
        }
        at = tag.len() - tag[at + 1..].trim_ascii_start().len();
        if let [quote @ (b'"' | b'\''), value @ ..] = &tag[at..] {
            at += memchr::memchr(*quote, value).map_or(1, |length| length + 2);
        }
    }
    tag.len()
}
