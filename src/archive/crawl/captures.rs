//! Says what each record of a crawl is and whether it is whole, and joins those that are pieces of one capture.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use super::codings;
use super::format::{Header, Record, Role};
use super::http::Head;
use super::pieces::Pieces;
use super::records::SLACK;
use crate::archive::entry::Entry;
use crate::archive::guess::{self, Guess};
use crate::archive::member::{Kind, Member, Original, Place};
use crate::archive::stream::Stream;

/// How many files, and how many records, may wait for their other pieces. Past that the oldest is given as it is.
const MOST_WAITING: usize = 64;
/// The addresses of a crawler's own notes.
const OWN_SCHEMES: &[&str] = &["dns:", "whois:", "metadata:", "filedesc:", "urn:pageinfo:"];
/// A file with such a name is packed in its own right, though servers called that its coding.
const DOWNLOADS: &[&str] = &[".gz", ".tgz", ".z", ".taz", ".bz2", ".xz", ".zst", ".br", ".svgz"];

type Ready = VecDeque<Entry>;

#[derive(Default)]
pub(in crate::archive) struct Captures {
    /// The address of the last request, if that was a `HEAD`.
    asked_for_head: Option<String>,
    records: Vec<SplitRecord>,
    files: Vec<SplitFile>,
}

struct SplitRecord {
    /// The first segment, or until that comes another. Its block is among the pieces.
    first: Record,
    id: String,
    /// How many segments there are, once the last has come.
    count: Option<u64>,
    pieces: Pieces,
}

struct SplitFile {
    member: Member,
    head: Head,
    total: u64,
    pieces: Pieces,
    /// All that there is has been given already, as a download that broke off.
    is_given: bool,
}

impl Captures {
    pub(in crate::archive) fn take(&mut self, mut record: Record, ready: &mut Ready) {
        let header = &mut record.header;
        let is_own = OWN_SCHEMES.iter().any(|own| header.capture.url.starts_with(own));
        if header.role == Role::Request {
            self.asked_for_head = (record.block.peek(5) == b"HEAD ").then(|| mem::take(&mut header.capture.url));
        }
        if header.segment.is_some() && !is_own {
            self.take_segment(record, ready);
        } else if is_own || matches!(header.role, Role::Request | Role::Bookkeeping) {
            ready.extend(
                record.error.map(|error| Entry::damage(&record.origin, format!("the crawler's notes: {error}"))),
            );
        } else {
            self.take_whole(record, None, ready);
        }
    }

    /// Gives one capture whose other pieces never came. Tells whether there was one.
    pub(in crate::archive) fn give_up_one(&mut self, ready: &mut Ready) -> bool {
        if !self.records.is_empty() {
            self.join_record(0, ready);
        } else if !self.files.is_empty() {
            self.join_file(0, ready);
        } else {
            return false;
        }
        true
    }

    fn take_segment(&mut self, mut record: Record, ready: &mut Ready) {
        let Some(segment) = record.header.segment.take() else { return };
        let mut block = mem::take(&mut record.block);
        let (origin, error) = (record.origin.clone(), record.error.clone());
        let index = match self.records.iter().position(|split| split.id == segment.first) {
            Some(index) => {
                if segment.number == 1 {
                    record.error = record.error.or(self.records[index].first.error.take());
                    self.records[index].first = record;
                } else if !record.header.truncated.is_empty() {
                    self.records[index].first.header.truncated = record.header.truncated;
                }
                index
            }
            None => {
                self.records.push(SplitRecord { first: record, id: segment.first, count: None, pieces: Pieces::new() });
                self.records.len() - 1
            }
        };
        let split = &mut self.records[index];
        split.first.error = split.first.error.take().or(error);
        split.count = split.count.or(segment.is_last.then_some(segment.number));
        match split.pieces.store(&mut block) {
            Ok(place) => split.pieces.add(segment.number - 1..segment.number, place),
            Err(error) => ready.push_back(Entry::damage(&origin, error)),
        }
        if split.count.is_some_and(|count| split.pieces.covered() >= count) {
            self.join_record(index, ready);
        } else if self.records.len() > MOST_WAITING {
            self.join_record(0, ready);
        }
    }

    fn join_record(&mut self, index: usize, ready: &mut Ready) {
        let SplitRecord { mut first, count, pieces, .. } = self.records.remove(index);
        let is_whole = count.is_some_and(|count| pieces.covered() >= count);
        (first.block, first.header.length) = pieces.join();
        if !matches!(first.header.role, Role::Request | Role::Bookkeeping) {
            self.take_whole(first, (!is_whole).then_some("some segments of its record are not in the input"), ready);
        }
    }

    fn take_whole(&mut self, record: Record, lack: Option<&str>, ready: &mut Ready) {
        let Record { origin, header, mut block, error } = record;
        let Header { role, length, mut capture, refers_to, truncated, .. } = header;
        let has_head = matches!(role, Role::Response | Role::Revisit);
        let mut head = if has_head { Head::read(&mut block) } else { Head::default() };
        let size = length.saturating_sub(block.consumed());
        if head.status.is_some() {
            capture.media_type = mem::take(&mut head.media_type);
        }
        let is_head = self.asked_for_head.take_if(|url| *url == capture.url).is_some() && size == 0;
        let mut member = Member::new(&origin, Place::InCrawl(capture));
        (member.is_complete, member.error) = (error.is_none(), error);
        member.kind = kind(role, &head, member.url().unwrap_or_default(), refers_to);
        if member.kind != Kind::File {
            // An error page is no part of the site, but a revisit may say that the same bytes were.
            return ready.push_back(entry(member, &head, block, size));
        } else if is_head {
            member.kind = Kind::Skipped("the answer to a HEAD request".into());
            return ready.push_back(Entry::empty(member));
        }
        member.warnings.extend(head.doubt());
        if let Some(lack) = lack {
            member.mark_partial(lack.to_owned());
        }
        if !truncated.is_empty() {
            member.mark_partial(format!("the crawler truncated it ({truncated})"));
        }
        if head.status == Some(206) {
            self.take_range(member, head, block, size, ready);
        } else if size == 0
            && (head.length().is_some_and(|length| length > SLACK) || head.is_chunked() || !member.is_complete)
        {
            member.is_complete = false;
            member.skip_aloud("it has no body: it answers a HEAD request, or the download broke off at once");
            ready.push_back(Entry::empty(member));
        } else if let Some(total) = head.length().filter(|&total| total > size + SLACK)
            && !is_decoded_whole(&head, &mut block, size, total)
        {
            if member.is_complete {
                member.mark_partial(format!("only {size} of its {total} bytes are there, so the download broke off"));
            }
            self.take_start(member, head, block, total, ready);
        } else {
            ready.push_back(entry(member, &head, block, size));
        }
    }

    /// Gives a download that broke off, and keeps it too, since the crawler may ask for the rest.
    fn take_start(&mut self, member: Member, head: Head, mut body: Stream, total: u64, ready: &mut Ready) {
        let mut pieces = Pieces::new();
        let place = match pieces.store(&mut body) {
            Ok(place) => place,
            Err(error) => return ready.push_back(Entry::failed(member, error)),
        };
        let size = place.end - place.start;
        ready.push_back(entry(member.clone(), &head, pieces.read(vec![place.clone()]), size));
        pieces.add(0..size, place);
        self.files.push(SplitFile { member, head, total, pieces, is_given: true });
        if self.files.len() > MOST_WAITING {
            self.join_file(0, ready);
        }
    }

    fn take_range(&mut self, mut member: Member, mut head: Head, body: Stream, size: u64, ready: &mut Ready) {
        let Some((Range { start, end }, Some(total))) = head.range() else {
            member.mark_partial("it is only a range of the file (HTTP status 206)".to_owned());
            return ready.push_back(entry(member, &head, body, size));
        };
        if start == 0 && end >= total && !head.is_chunked() && size + SLACK >= total {
            return ready.push_back(entry(member, &head, body, size));
        }
        let mut body = codings::decoded(body, &mem::take(&mut head.transfer_codings));
        let is_same =
            |file: &SplitFile| file.total == total && file.member.url() == member.url() && file.head.agrees_with(&head);
        let index = self.files.iter().rposition(is_same).unwrap_or_else(|| {
            self.files.push(SplitFile { member: member.clone(), head, total, pieces: Pieces::new(), is_given: false });
            self.files.len() - 1
        });
        let file = &mut self.files[index];
        match file.pieces.store(&mut body) {
            Ok(place) => {
                let length = (place.end - place.start).min(end - start);
                file.pieces.add(start..start + length, place.start..place.start + length);
            }
            Err(error) => member.error = Some(error.to_string()),
        }
        if mem::take(&mut file.is_given) {
            (file.member.is_complete, file.member.error) = (true, None);
            file.member.warnings.clear();
        }
        file.member.error = file.member.error.take().or(member.error);
        if file.pieces.covered() >= total {
            self.join_file(index, ready);
        } else if self.files.len() > MOST_WAITING {
            self.join_file(0, ready);
        }
    }

    fn join_file(&mut self, index: usize, ready: &mut Ready) {
        let SplitFile { mut member, head, total, pieces, is_given } = self.files.remove(index);
        if is_given {
            return;
        }
        let is_whole = pieces.covered() >= total;
        let (body, size) = pieces.join();
        if !is_whole {
            member.mark_partial(format!("only {size} of its {total} bytes are there, as a range (HTTP status 206)"));
        }
        ready.push_back(entry(member, &head, body, size));
    }
}

/// Whether the crawler decoded a body and kept the `stated` length of its packed form. Packing makes text longer only by
/// a header, so a body that is far shorter than that broke off.
fn is_decoded_whole(head: &Head, body: &mut Stream, size: u64, stated: u64) -> bool {
    const MOST_GROWTH: u64 = 128;
    codings::names_packing(&head.content_codings) && stated - size <= MOST_GROWTH && codings::is_text(body.peek(512))
}

fn kind(role: Role, head: &Head, url: &str, refers_to: [String; 3]) -> Kind {
    let status = head.status.unwrap_or(200);
    if role == Role::Revisit && (status / 100 == 2 || status == 304) {
        let [record_id, url, date] = refers_to.map(|value| Some(value).filter(|value| !value.is_empty()));
        let has_own_status = head.status.is_some_and(|status| status != 304);
        return Kind::Revisit(Box::new(Original { record_id, url, date, has_own_status }));
    } else if status / 100 == 2 && !matches!(status, 204 | 205) {
        return Kind::File;
    }
    let is_redirect = status / 100 == 3 && !head.location.is_empty();
    match is_redirect.then(|| url::Url::parse(url).ok()?.join(&head.location).ok()).flatten() {
        Some(to) => Kind::Redirect { to: to.into(), status: head.status },
        None => Kind::Skipped(format!("HTTP status {status}").into()),
    }
}

fn entry(member: Member, head: &Head, body: Stream, size: u64) -> Entry {
    if head.content_codings.is_empty() && head.transfer_codings.is_empty() {
        return Entry::new(member, body, Some(size), size);
    }
    let content_codings = if is_download(&member) { "" } else { &head.content_codings };
    let body = codings::decoded(body, &format!("{content_codings},{}", head.transfer_codings));
    Entry::new(member, body, None, size)
}

fn is_download(member: &Member) -> bool {
    let path = member.url().unwrap_or_default().split(['?', '#']).next().unwrap_or_default();
    let is_packed_type =
        member.media_type().is_some_and(|media| media.contains("gzip") || media.contains("x-compress"));
    let is_packed = is_packed_type || DOWNLOADS.iter().any(|ending| guess::ends_with(path.as_bytes(), ending));
    is_packed && guess::of(member).0 != Guess::Page
}
