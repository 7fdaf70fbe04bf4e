//! The captures in a WARC file (ISO 28500) or in its forerunner, the Internet Archive's ARC.

use std::io::{self, BufRead};
use std::sync::Arc;

use super::stream::Stream;
use super::{Load, gunzip, headers, http};
use crate::batch::entry::legible;
use crate::batch::entry::{Capture, Entry, Member, Origin, Place};

const FIELDS: [&str; 9] = [
    "warc-type",
    "content-length",
    "warc-target-uri",
    "warc-date",
    "content-type",
    "warc-payload-digest",
    "warc-refers-to-target-uri",
    "warc-truncated",
    "warc-segment-number",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Warc,
    Arc,
}

impl Format {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        let start = start.trim_ascii_start();
        let line = start.split(|&byte| byte == b'\n').next()?;
        // A piece cut from an ARC file has no `filedesc` record, but a response follows its first line.
        let is_arc = line.starts_with(b"filedesc://")
            || (start[line.len()..].starts_with(b"\nHTTP/") && arc_record(line).is_some());
        if is_warc_version(line) { Some(Self::Warc) } else { is_arc.then_some(Self::Arc) }
    }
}

struct Record {
    kind: Kind,
    length: u64,
    capture: Capture,
    warning: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Response,
    /// A payload with no protocol header.
    Resource,
    Revisit,
    Continuation,
    /// A request, or the crawler's notes. These are no part of the site.
    Bookkeeping,
}

pub(super) struct Crawl {
    stream: Stream,
    format: Format,
    origin: Arc<Origin>,
    fields: [String; 9],
    head: http::Head,
    /// Damage has been told of, and the start of the next record is being looked for.
    is_lost: bool,
    /// Damage that was met just after a sound record.
    pending: Option<io::Error>,
    /// The address of the last record, to say where damage is.
    last: String,
    has_ended: bool,
}

impl Crawl {
    pub(super) fn new(stream: Stream, format: Format, origin: &Arc<Origin>) -> Self {
        let (fields, head, last) = Default::default();
        Self {
            stream,
            format,
            origin: origin.clone(),
            fields,
            head,
            is_lost: false,
            pending: None,
            last,
            has_ended: false,
        }
    }

    pub(super) fn next(&mut self, load: &mut Load<'_>) -> Option<Entry> {
        while !self.has_ended {
            let outcome = match self.pending.take().map_or_else(|| self.record(), Err) {
                Ok(Some(record)) => self.block(record, load),
                Ok(None) => return None,
                Err(error) => Err(error),
            };
            match outcome {
                Ok(None) => {}
                Ok(entry) => return entry,
                Err(error) => {
                    // A disk that fails would fail again; only bad data can be passed over.
                    self.has_ended = error.raw_os_error().is_some();
                    if !std::mem::replace(&mut self.is_lost, true) || self.has_ended {
                        let place =
                            if self.last.is_empty() { "at its start".into() } else { format!("after {}", self.last) };
                        return Some(Entry::failed(
                            Member::new(&self.origin, Place::Whole),
                            format!("{place}: {error}"),
                        ));
                    }
                }
            }
        }
        None
    }

    /// Reads the header of the next record.
    fn record(&mut self) -> io::Result<Option<Record>> {
        while let line @ [_, ..] = self.stream.peek_line()? {
            let is_blank = line.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace());
            // The stated length of an ARC's first record may leave out its last line, which names the fields.
            let is_legend = self.format == Format::Arc && line.starts_with(b"URL ");
            let is_warc = self.format == Format::Warc && is_warc_version(line);
            let arc = if self.format == Format::Arc { arc_record(line) } else { None };
            let length = line.len();
            self.stream.consume(length);
            if is_warc || arc.is_some() {
                self.is_lost = false;
                return arc.map_or_else(|| self.warc_record(), Ok).map(Some);
            } else if !is_blank && !is_legend {
                return Err(io::Error::other("what should be the start of a record is not"));
            }
        }
        Ok(None)
    }

    fn warc_record(&mut self) -> io::Result<Record> {
        let mut header = self.stream.part(u64::MAX);
        headers::read(&mut header, &FIELDS, &mut self.fields)
            .map_err(|_| io::Error::other("a record's header is damaged or cut short"))?;
        let [kind, length, url, date, content_type, digest, original, truncated, segment] = &self.fields;
        let length = length.parse().map_err(|_| io::Error::other("a record has no valid Content-Length"))?;
        let kinds = [
            ("response", Kind::Response),
            ("resource", Kind::Resource),
            ("conversion", Kind::Resource),
            ("revisit", Kind::Revisit),
            ("continuation", Kind::Continuation),
        ];
        let kind =
            kinds.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind)).map_or(Kind::Bookkeeping, |found| found.1);
        // The grammar of WARC 1.0 put addresses in angle brackets, and some crawlers followed it.
        let bare = |url: &str| url.strip_prefix('<').and_then(|url| url.strip_suffix('>')).unwrap_or(url).to_owned();
        let capture = Capture {
            url: bare(url),
            date: date.clone(),
            content_type: if content_type.starts_with("application/http") {
                String::new()
            } else {
                content_type.clone()
            },
            stands_for: (!original.is_empty()).then(|| bare(original)),
            digest: digest.clone(),
        };
        // A revisit has no payload, and says so in the same way as a truncated record.
        let warning = match (truncated.is_empty() || kind == Kind::Revisit, segment.as_str()) {
            (false, _) => Some(format!("the crawler truncated it ({truncated})")),
            (true, "1") => Some("only the first segment of this record is read".to_owned()),
            _ => None,
        };
        Ok(Record { kind, length, capture, warning })
    }

    /// Reads the block of a record. Bookkeeping gives no entry.
    fn block(&mut self, record: Record, load: &mut Load<'_>) -> io::Result<Option<Entry>> {
        let Record { kind, length, mut capture, warning } = record;
        let mut part = self.stream.part(length);
        if kind == Kind::Bookkeeping
            || ["dns:", "metadata:", "filedesc:"].iter().any(|own| capture.url.starts_with(own))
        {
            return part.finish().map(|()| None).map_err(io::Error::other);
        }
        self.last.clone_from(&capture.url);
        self.head.clear();
        let head = if matches!(kind, Kind::Response | Kind::Revisit) { self.head.read(&mut part) } else { Ok(()) };
        if let Some(status) = self.head.status {
            self.head.content_type().clone_into(&mut capture.content_type);
            let location = self.head.location().filter(|_| status / 100 == 3);
            let target = location.and_then(|location| url::Url::parse(&capture.url).ok()?.join(location).ok());
            capture.stands_for = target.map(String::from).or(capture.stands_for);
        }
        let status = self.head.status.filter(|status| status / 100 != 2);
        if status.is_some() {
            capture.digest.clear();
        }
        let member = Member::new(&self.origin, Place::InCrawl(capture));
        let mut entry = match (head, status, kind) {
            (Err(error), ..) => Entry::failed(member, error),
            (_, Some(status), _) => Entry::skipped(member, format!("HTTP status {status}")),
            (_, _, Kind::Revisit) => Entry::skipped(member, "a revisit of an earlier capture"),
            (_, _, Kind::Continuation) => Entry::skipped(member, "a later segment of a record"),
            _ => self.head.load_body(member, &mut part, load),
        };
        entry.warning = warning.or(entry.warning);
        if let Err(fault) = part.finish().and_then(|()| self.pass_record_end()) {
            (entry.warning, entry.error, self.is_lost) = (None, Some(fault), true);
        }
        Ok(Some(entry))
    }

    /// Reads on to the next record, which is when gzip compares the checksum of this one.
    fn pass_record_end(&mut self) -> Result<(), String> {
        loop {
            match self.stream.fill_buf() {
                Ok([b'\r' | b'\n', ..]) => self.stream.consume(1),
                Ok(_) => return Ok(()),
                Err(error) if error.kind() == gunzip::LOST_MEMBER || error.raw_os_error().is_some() => {
                    self.pending = Some(error);
                    return Ok(());
                }
                Err(error) => return Err(error.to_string()),
            }
        }
    }
}

fn is_warc_version(line: &[u8]) -> bool {
    let version = line.strip_prefix(b"WARC/").map(<[u8]>::trim_ascii_end);
    matches!(version, Some([b'0' | b'1', b'.', minor @ ..]) if !minor.is_empty() && minor.iter().all(u8::is_ascii_digit))
}

/// The line is `URL IP-address date type … length`. Real addresses hold spaces, so the date is found first.
fn arc_record(line: &[u8]) -> Option<Record> {
    let line = legible(line.trim_ascii_end());
    let words: Vec<_> = line.split(' ').collect();
    let is_date = |word: &str| (12..=17).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit());
    let at = (2..words.len().checked_sub(2)?).find(|&at| is_date(words[at])).filter(|_| words[0].contains(':'))?;
    let digits = format!("{}00", words[at]);
    let [year, month, day, hour, minute, second] = [0..4, 4..6, 6..8, 8..10, 10..12, 12..14].map(|part| &digits[part]);
    let capture = Capture {
        url: words[..at - 1].join(" "),
        date: format!("{year}-{month}-{day}T{hour}:{minute}:{second}Z"),
        content_type: words[at + 1].to_owned(),
        ..Capture::default()
    };
    Some(Record { kind: Kind::Response, length: words.last()?.parse().ok()?, capture, warning: None })
}
