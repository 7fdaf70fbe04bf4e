//! The head of an HTTP response, as a crawler stored it.

use std::io::BufRead;
use std::ops::Range;

use super::fields::{self, Fields};
use crate::archive::stream::Stream;

const FIELDS: [&str; 8] = [
    "content-type",
    "transfer-encoding",
    "content-encoding",
    "content-length",
    "content-range",
    "location",
    "etag",
    "last-modified",
];
/// How far into a block a status line may start, and how long it may be.
const NEAR: usize = 1024;

/// What is not given is empty.
#[derive(Clone, Default)]
pub(super) struct Head {
    /// `None` where the block has no HTTP head, as in HTTP/0.9 or FTP.
    pub(super) status: Option<u16>,
    pub(super) media_type: String,
    pub(super) transfer_codings: String,
    pub(super) content_codings: String,
    length: String,
    range: String,
    pub(super) location: String,
    /// What tells one version of a file from another.
    validators: [String; 2],
    /// Lines of it that may be words of the body.
    doubtful: Vec<String>,
}

impl Head {
    pub(super) fn read(block: &mut Stream) -> Self {
        let mut head = Self::default();
        // An interim response, such as `100 Continue`, has the real one after it.
        while head.status.is_none_or(|status| status < 200)
            && let Some((status, is_reversed)) = read_status(block)
        {
            let Fields { values, doubtful, .. } = fields::read(block, &FIELDS, true);
            let [media_type, mut transfer_codings, mut content_codings, length, range, location, tag, modified] =
                values;
            transfer_codings.make_ascii_lowercase();
            content_codings.make_ascii_lowercase();
            let (status, validators) = (Some(status), [tag, modified]);
            head = Self {
                status,
                media_type,
                transfer_codings,
                content_codings,
                length,
                range,
                location,
                validators,
                doubtful,
            };
            // Where lines end in LF CR, the empty line's carriage return is still to come.
            if is_reversed && block.peek(1) == b"\r" {
                block.consume(1);
            }
        }
        head
    }

    /// Quotes what a broken head may have swallowed.
    pub(super) fn doubt(&self) -> Option<String> {
        if self.doubtful.is_empty() {
            return None;
        }
        let lines = self.doubtful.join(" ");
        let quotation = &lines[..lines.floor_char_boundary(NEAR)];
        Some(format!("its HTTP head is malformed, and this was left out as part of it: \"{quotation}\""))
    }

    /// The stated length of the body. Chunks overrule it (RFC 9112, section 6.3).
    pub(super) fn length(&self) -> Option<u64> {
        self.length.split(',').next()?.trim().parse().ok().filter(|_| !self.is_chunked())
    }

    pub(super) fn is_chunked(&self) -> bool {
        self.transfer_codings.contains("chunked")
    }

    /// The bytes that `Content-Range: bytes 0-499/1234` names, and the length of the whole if that is given.
    pub(super) fn range(&self) -> Option<(Range<u64>, Option<u64>)> {
        let numbers = self.range.trim_start_matches(|character: char| !character.is_ascii_digit());
        let (span, total) = numbers.split_once('/').unwrap_or((numbers, ""));
        let (first, last) = span.split_once('-')?;
        let range = first.trim().parse().ok()?..last.trim().parse::<u64>().ok()?.checked_add(1)?;
        Some((range, total.trim().parse().ok())).filter(|(range, _)| !range.is_empty())
    }

    /// Whether nothing shows that two responses are of different versions of a file.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let mut pairs = self.validators.iter().zip(&other.validators);
        pairs.all(|(ours, theirs)| ours == theirs || ours.is_empty() || theirs.is_empty())
    }
}

/// The status, and whether its line ends in LF CR.
fn read_status(block: &mut Stream) -> Option<(u16, bool)> {
    let bytes = block.peek(NEAR);
    let (line, rest) = fields::split_line(bytes.trim_ascii_start());
    let is_status =
        line.get(..4)?.eq_ignore_ascii_case(b"HTTP") && matches!(line[4..], [b'/', ..] | [b' ', b'1'..=b'5', ..]);
    if !is_status {
        return None;
    }
    let code = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).nth(1);
    let status = code.and_then(|code| str::from_utf8(code.get(..3)?).ok()?.parse().ok()).unwrap_or(200);
    let length = bytes.len() - rest.len();
    let is_reversed = bytes[..length].ends_with(b"\n\r");
    block.consume(length);
    Some((status, is_reversed))
}

/// Whether the values of [`FIELDS`] so far are those of text with no coding.
pub(super) fn promises_plain_text(values: &[String]) -> bool {
    let [media_type, transfer_codings, content_codings, ..] = values else { return true };
    let is_text = media_type.is_empty() || media_type.to_ascii_lowercase().starts_with("text/");
    is_text && transfer_codings.is_empty() && content_codings.is_empty()
}
