//! Where the reader departs from HTML5 on purpose, it says so by a repair. Those are applied to a copy of the page, each as
//! its description says, so that the witness stays in step. Each ends some markup early or turns it into text, so the
//! witness has more to find and not less.

use crate::evidence::testimony::SEAM;
use crate::tree::Document;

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
            let follows_open_end_tag = bytes.get(..at).is_some_and(ends_with_open_end_tag);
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
                ("unclosed-tag", tag @ [b'<', ..]) => {
                    let length = length_of_tag(tag);
                    blank_own_end_tag(tag, length);
                    insertions.push((at + length, b'>'));
                }
                // Literal text ends at an end tag that has no `>`, such as `</XMP[`.
                ("unclosed-element", _) if follows_open_end_tag => insertions.push((at, b'>')),
                _ => {}
            }
        }
        insertions.sort_unstable();
        insertions.dedup();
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

/// Where the quote at `quote` should have been closed: at the end of `bytes`, or at the first space or `<` in an address.
fn end_of_value(bytes: &mut [u8], quote: usize) -> usize {
    let start = quote + 1;
    let name = bytes[..quote].trim_ascii_end().strip_suffix(b"=").unwrap_or_default().trim_ascii_end();
    let is_named = |ending: &[u8]| name[name.len().saturating_sub(ending.len())..].eq_ignore_ascii_case(ending);
    let mut value = &bytes[start..];
    let indent = value.len() - value.trim_ascii_start().len();
    if is_named(b"href") || is_named(b"src") {
        value = &value[..value[indent..]
            .iter()
            .position(|&byte| byte <= b' ' || byte == b'<')
            .map_or(value.len(), |end| indent + end)];
    }
    let end = start + value.iter().rposition(|byte| !b"\"'".contains(byte)).map_or(0, |last| last + 1);
    bytes[end..].fill(b' ');
    end
}

/// The length of a tag that lacks its `>`: up to the end of its last value, or else of its name.
fn length_of_tag(tag: &[u8]) -> usize {
    let word_end = |from: usize| {
        let length = tag[from..].iter().position(|&byte| byte <= b' ' || byte == b'<');
        length.map_or(tag.len(), |length| from + length)
    };
    let mut end = tag.iter().skip(1).position(|byte| b" \t\n<=".contains(byte)).map_or(tag.len(), |length| length + 1);
    while let Some(equals) = memchr::memchr2(b'<', b'=', &tag[end..]).map(|at| end + at).filter(|&at| tag[at] == b'=') {
        let value = tag[equals + 1..].trim_ascii_start();
        let start = tag.len() - value.len();
        end = match value {
            [quote @ (b'"' | b'\''), rest @ ..] => memchr::memchr(*quote, rest).map_or(tag.len(), |at| start + at + 2),
            _ => word_end(start),
        };
    }
    end
}

/// In `<A HREF="…"</A>text`, the end tag only closed the start tag, to a browser as to us.
fn blank_own_end_tag(tag: &mut [u8], length: usize) {
    let (start, rest) = tag.split_at_mut(length);
    let name = start[1..].split(|&byte| byte <= b' ').next().unwrap_or_default();
    let own = rest.get_mut(..name.len() + "</>".len()).filter(|_| start.contains(&b'='));
    if let Some(own) = own.filter(|own| own.eq_ignore_ascii_case(&[b"</", name, b">"].concat())) {
        own.fill(SEAM as u8);
    }
}

fn ends_with_open_end_tag(bytes: &[u8]) -> bool {
    let is_end = |tag: &str| bytes[bytes.len().saturating_sub(tag.len())..].eq_ignore_ascii_case(tag.as_bytes());
    ["</xmp", "</listing", "</textarea"].into_iter().any(is_end)
}
