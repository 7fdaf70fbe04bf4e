//! A page that a browser saved in one file with its pictures (RFC 2557). Each part is a capture.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;

use mailparse::{MailHeaderMap, ParsedMail};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use url::Url;

use super::{Container, Found};
use crate::archive::crawl::fields;
use crate::archive::entry::Entry;
use crate::archive::member::{Capture, Kind, Member, Origin, Place};
use crate::archive::stream::Stream;

/// How much is read to tell whether a file is one.
pub(super) const LONGEST_HEAD: usize = 8 << 10;
/// The file is taken into memory whole. It may be this many times as large as a page.
const MOST_PAGES: u64 = 4;

pub(super) fn is_mhtml(start: &[u8]) -> bool {
    let start = &start[..start.len().min(LONGEST_HEAD)];
    let start = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start);
    let [kind, version, place] =
        fields::parse(start, &["content-type", "mime-version", "content-location"], false).values;
    let kind = kind.to_ascii_lowercase();
    kind.starts_with("multipart/related") || (kind.starts_with("text/html") && !version.is_empty() && !place.is_empty())
}

struct Parts {
    entries: VecDeque<Entry>,
    pages: usize,
}

impl Container for Parts {
    fn next(&mut self) -> Option<Found> {
        self.entries.pop_front().map(Found::Entry)
    }

    fn holds_many(&self) -> bool {
        self.pages != 1
    }
}

pub(super) fn open(mut stream: Stream, origin: &Arc<Origin>) -> io::Result<Box<dyn Container>> {
    let limit = (origin.settings.max_size * MOST_PAGES) as usize;
    if stream.peek(limit + 1).len() > limit {
        return Err(io::Error::other("it is over the limit for an MHTML file (raise it with --max-size)"));
    } else if let Some(fault) = stream.take_fault() {
        return Err(fault);
    }
    let bytes = stream.buffered();
    let not_mhtml = |cause: &dyn std::fmt::Display| io::Error::other(format!("it cannot be read as MHTML: {cause}"));
    let message =
        mailparse::parse_mail(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)).map_err(|e| not_mhtml(&e))?;
    if message.headers.get_first_header("content-type").is_none() {
        return Err(not_mhtml(&"it has no Content-Type"));
    }
    let date = message.headers.get_first_value("date").and_then(|date| mailparse::dateparse(&date).ok());
    let date = date.map(iso_date).unwrap_or_default();
    // A part with no address of its own goes into a folder that is named for the file.
    let own =
        format!("mhtml:/{}/", percent_encode(crate::archive::paths::without_extension(&origin.name), NON_ALPHANUMERIC));
    let mut base = header(&message, "content-base").and_then(|base| Url::parse(&base).ok());
    let mut parts = Parts { entries: VecDeque::new(), pages: 0 };
    for (number, part) in message.parts().filter(|part| part.subparts.is_empty()).enumerate() {
        let id = header(part, "content-id").map(|id| format!("cid:{}", id.trim_matches(['<', '>'])));
        let fallback =
            if number == 0 { "index.html".to_owned() } else { id.clone().unwrap_or(format!("part-{number}")) };
        let place = header(part, "content-location").unwrap_or(fallback);
        let url = base.clone().or_else(|| Url::parse(&own).ok()).and_then(|base| base.join(&place).ok());
        base = base.or_else(|| url.clone().filter(|url| !url.cannot_be_a_base()));
        let url = url.map_or(place, String::from);
        let media_type = header(part, "content-type").unwrap_or_default();
        let capture = Capture { url: url.clone(), date: date.clone(), media_type, ..Capture::default() };
        let member = Member::new(origin, Place::InCrawl(capture));
        let mut entry = match part.get_body_raw() {
            Ok(body) => {
                let size = body.len() as u64;
                Entry::new(member, Stream::held(body), Some(size), size)
            }
            Err(error) => Entry::failed(member, format!("cannot be read: {error}")),
        };
        parts.pages += usize::from(entry.language().is_some());
        parts.entries.push_back(entry);
        if let Some(id) = id.filter(|id| *id != url) {
            let mut alias =
                Member::new(origin, Place::InCrawl(Capture { url: id, date: date.clone(), ..Capture::default() }));
            alias.kind = Kind::Redirect { to: url, status: None };
            parts.entries.push_back(Entry::empty(alias));
        }
    }
    if let Some(boundary) = message.ctype.params.get("boundary")
        && memchr::memmem::rfind(bytes, format!("--{boundary}--").as_bytes()).is_none()
    {
        parts.entries.push_back(Entry::damage(origin, "it is cut short: its last part has no end"));
    }
    Ok(Box::new(parts))
}

fn header(part: &ParsedMail<'_>, name: &str) -> Option<String> {
    part.headers.get_first_value(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
}

/// Seconds since 1970 as ISO 8601.
fn iso_date(seconds: i64) -> String {
    let (mut days, time) = (seconds.clamp(0, 1 << 37) / 86_400, seconds.rem_euclid(86_400));
    let leap_day = |year: i64| i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let (mut year, mut month) = (1970, 1);
    while days >= 365 + leap_day(year) {
        days -= 365 + leap_day(year);
        year += 1;
    }
    for length in [31, 28 + leap_day(year), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if days < length {
            break;
        }
        days -= length;
        month += 1;
    }
    format!("{year}-{month:02}-{:02}T{:02}:{:02}:{:02}Z", days + 1, time / 3600, time / 60 % 60, time % 60)
}
