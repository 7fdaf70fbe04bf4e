//! The headers of WARC and ARC records, and how to find one among other bytes.

use std::io::{self, BufRead};
use std::sync::Arc;

use memchr::memmem;

use super::fields;
use crate::archive::guess::is_named;
use crate::archive::member::{Capture, Origin, legible};
use crate::archive::stream::Stream;

/// The longest header of an ARC record that is looked for.
pub(super) const LONGEST_LINE: usize = 16 << 10;

const FIELDS: [&str; 14] = [
    "warc-type",
    "content-length",
    "warc-target-uri",
    "warc-date",
    "content-type",
    "warc-record-id",
    "warc-payload-digest",
    "warc-refers-to",
    "warc-refers-to-target-uri",
    "warc-refers-to-date",
    "warc-truncated",
    "warc-segment-number",
    "warc-segment-origin-id",
    "warc-segment-total-length",
];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::archive) enum Format {
    Warc,
    Arc,
}

pub(in crate::archive) struct Record {
    pub(super) origin: Arc<Origin>,
    pub(super) header: Header,
    pub(super) block: Stream,
    /// Damage to the block or around it.
    pub(super) error: Option<String>,
}

/// What is not given is empty.
#[derive(Clone, Default)]
pub(super) struct Header {
    pub(super) role: Role,
    pub(super) length: u64,
    pub(super) capture: Capture,
    /// The record, address and date that a revisit refers to.
    pub(super) refers_to: [String; 3],
    /// Why the crawler stopped.
    pub(super) truncated: String,
    pub(super) segment: Option<Segment>,
}

#[derive(Clone)]
pub(super) struct Segment {
    /// The ID of the first segment.
    pub(super) first: String,
    pub(super) number: u64,
    pub(super) is_last: bool,
}

#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Role {
    #[default]
    Response,
    /// A payload with no protocol header.
    Resource,
    Revisit,
    Continuation,
    Request,
    /// The crawler's notes. These are no part of the site.
    Bookkeeping,
}

impl Format {
    pub(in crate::archive) fn of(start: &[u8]) -> Option<Self> {
        let start = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start();
        let line = start.split(|&byte| byte == b'\n').next()?;
        // A piece cut from an ARC file has no `filedesc` record, but a response follows its first line.
        let is_arc = line.starts_with(b"filedesc://")
            || (start[line.len()..].starts_with(b"\nHTTP/") && arc_header(line).is_some());
        if is_warc_version(line) { Some(Self::Warc) } else { is_arc.then_some(Self::Arc) }
    }

    pub(in crate::archive) fn named(name: &[u8]) -> Option<Self> {
        if is_named(name, &[".warc", ".warc.gz.open", ".warc.open"]) {
            Some(Self::Warc)
        } else {
            is_named(name, &[".arc"]).then_some(Self::Arc)
        }
    }

    /// The format of a record somewhere in these bytes. A page may show a header as an example, so this asks for one
    /// that follows the end of a record, and whose length leads to another end.
    pub(in crate::archive) fn find(bytes: &[u8]) -> Option<Self> {
        let is_warc = |at: usize| {
            let rest = &bytes[at + 4..];
            let head = &rest[..rest.len().min(LONGEST_LINE)];
            let Some(end) = memmem::find(head, b"\r\n\r\n").filter(|_| Self::Warc.starts_record(head)) else {
                return false;
            };
            let [length] = fields::parse(fields::split_line(head).1, &["content-length"], false).values;
            let after = length.parse::<usize>().ok().and_then(|length| rest.get((end + 4).checked_add(length)?..));
            after.is_some_and(|after| after.starts_with(b"\r\n\r\n"))
        };
        let is_arc = |at: usize| {
            let before = &bytes[at.saturating_sub(LONGEST_LINE)..at];
            let start = memchr::memrchr(b'\n', before).map_or(0, |feed| feed + 1);
            let after =
                arc_header(&before[start..]).and_then(|header| bytes.get(at + 1..)?.get(header.length as usize));
            after == Some(&b'\n')
        };
        if memmem::find_iter(bytes, b"\r\n\r\nWARC/").take(64).any(is_warc) {
            Some(Self::Warc)
        } else {
            memmem::find_iter(bytes, b"\nHTTP/").take(64).any(is_arc).then_some(Self::Arc)
        }
    }

    /// Whether a record starts here. Two lines are enough to tell.
    pub(super) fn starts_record(self, bytes: &[u8]) -> bool {
        match self {
            Self::Warc => {
                let (version, rest) = fields::split_line(&bytes[..bytes.len().min(64)]);
                is_warc_version(version) && (fields::is_field(rest) || rest.len() < 32)
            }
            Self::Arc => memchr::memchr(b'\n', &bytes[..bytes.len().min(LONGEST_LINE)])
                .is_some_and(|end| arc_header(&bytes[..end]).is_some()),
        }
    }

    /// Where the first record starts, if that is before `end`. In a WARC file it need not be at the start of a line:
    /// a crawler that was killed and restarted goes on in the middle of a record.
    pub(super) fn first_record(self, bytes: &[u8], end: usize) -> Option<usize> {
        let is_record = |&at: &usize| self.starts_record(&bytes[at..]);
        match self {
            Self::Warc => memmem::find_iter(bytes, b"WARC/").take_while(|&at| at < end).find(is_record),
            Self::Arc => {
                memchr::memchr_iter(b'\n', bytes).map(|feed| feed + 1).take_while(|&at| at < end).find(is_record)
            }
        }
    }

    /// Reads the header at which [`Self::starts_record`] holds.
    pub(super) fn read_header(self, stream: &mut Stream) -> io::Result<Header> {
        let line = stream.peek_line(LONGEST_LINE);
        let (length, arc) = match self {
            Self::Warc => (line.len() - fields::split_line(line).1.len(), None),
            Self::Arc => (line.len(), arc_header(line)),
        };
        stream.consume(length);
        arc.map_or_else(|| warc_header(stream), Ok)
    }
}

fn is_warc_version(line: &[u8]) -> bool {
    let version = line.strip_prefix(b"WARC/").map(<[u8]>::trim_ascii_end);
    matches!(version, Some([b'0' | b'1', b'.', minor @ ..]) if !minor.is_empty() && minor.iter().all(u8::is_ascii_digit))
}

fn warc_header(stream: &mut Stream) -> io::Result<Header> {
    let fields = fields::read(stream, &FIELDS, false);
    if !fields.has_empty_line {
        return Err(io::Error::other("a record's header is damaged or cut short"));
    }
    let [
        kind,
        length,
        url,
        date,
        media_type,
        id,
        digest,
        refers_to,
        refers_to_url,
        refers_to_date,
        truncated,
        segment,
        first,
        total,
    ] = fields.values;
    let length = length.parse().map_err(|_| io::Error::other("a record has no valid Content-Length"))?;
    let roles = [
        ("response", Role::Response),
        ("request", Role::Request),
        ("resource", Role::Resource),
        ("conversion", Role::Resource),
        ("revisit", Role::Revisit),
        ("continuation", Role::Continuation),
    ];
    let role =
        roles.iter().find(|(name, _)| name.eq_ignore_ascii_case(&kind)).map_or(Role::Bookkeeping, |found| found.1);
    if role == Role::Bookkeeping && !url.is_empty() && kind.is_empty() {
        return Err(io::Error::other("a record has no WARC-Type"));
    }
    let segment = segment.parse().ok().filter(|&number| number > 0).map(|number| Segment {
        first: if number == 1 { id.clone() } else { first },
        number,
        is_last: !total.is_empty(),
    });
    let media_type = if media_type.starts_with("application/http") { String::new() } else { media_type };
    let capture = Capture { url: bare(url), date, media_type, record_id: id, digest };
    Ok(Header {
        role,
        length,
        capture,
        refers_to: [refers_to, bare(refers_to_url), refers_to_date],
        truncated,
        segment,
    })
}

/// The grammar of WARC 1.0 put addresses in angle brackets, and some crawlers followed it.
fn bare(url: String) -> String {
    match url.strip_prefix('<').and_then(|url| url.strip_suffix('>')) {
        Some(inner) => inner.to_owned(),
        None => url,
    }
}

/// The line is `URL IP-address date type … length`. Real addresses hold spaces, so the date is found first.
fn arc_header(line: &[u8]) -> Option<Header> {
    let line = line.trim_ascii_end();
    if !line.last()?.is_ascii_digit() || !line.first()?.is_ascii_alphabetic() {
        return None;
    }
    let line = legible(line);
    let words: Vec<_> = line.split(' ').collect();
    let is_date = |word: &str| (12..=17).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit());
    let at = (2..words.len().checked_sub(2)?).find(|&at| is_date(words[at])).filter(|_| words[0].contains(':'))?;
    let digits = format!("{}00", words[at]);
    let [year, month, day, hour, minute, second] = [0..4, 4..6, 6..8, 8..10, 10..12, 12..14].map(|part| &digits[part]);
    let capture = Capture {
        url: words[..at - 1].join(" "),
        date: format!("{year}-{month}-{day}T{hour}:{minute}:{second}Z"),
        media_type: words[at + 1].to_owned(),
        ..Capture::default()
    };
    Some(Header { length: words.last()?.parse().ok()?, capture, ..Header::default() })
}
