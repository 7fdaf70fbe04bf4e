//! Reads as much of each member as the run needs, and never more than the limit into memory.

use std::io::{self, BufRead, BufReader, Write};

use flate2::bufread::MultiGzDecoder;
use html2x::{Error, Language, Reader};
use sha2::{Digest, Sha256};

use super::entry::{Content, Entry, Member, Place};
use super::kind::{self, Guess};
use super::mirror::Mirror;
use super::source::Source;

/// What is read of a file to tell its kind.
const START: usize = 1024;
/// A larger file that is no page is copied as it is read.
const LARGEST_HELD: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Loader<'a> {
    /// `None` leaves it to the extension of a named file.
    pub(crate) language: Option<Language>,
    pub(crate) max_size: u64,
    /// Whether files that are no pages are to be hashed.
    pub(crate) hashes: bool,
    /// Where they are to be copied.
    pub(crate) mirror: Option<&'a Mirror>,
}

impl Loader<'_> {
    pub(crate) fn of_pages(max_size: Option<u64>) -> Self {
        let max_size = max_size.unwrap_or(Reader::DEFAULT_MAX_SIZE);
        Self { language: Some(Language::Html), max_size, hashes: false, mirror: None }
    }

    /// Appends the next member to `buffer`. It fails only if a copy cannot be written.
    pub(crate) fn next(&self, source: &mut Source<'_>, buffer: &mut Vec<u8>) -> anyhow::Result<Option<Entry>> {
        let mut fatal = None;
        let entry = source.next(&mut |member, body, size| {
            self.begin(member, body, size, buffer, &mut |entry, body, size, buffer| {
                fatal = self.finish(entry, body, size, buffer).err();
            })
        });
        fatal.map_or(Ok(entry), Err)
    }

    /// Reads only what tells the kind of the next member.
    pub(super) fn survey(&self, source: &mut Source<'_>) -> Option<Entry> {
        source.next(&mut |member, body, size| self.begin(member, body, size, &mut Vec::new(), &mut |_, _, _, _| {}))
    }

    fn begin(
        &self,
        member: Member,
        body: &mut dyn BufRead,
        size: Option<u64>,
        buffer: &mut Vec<u8>,
        rest: &mut Rest<'_>,
    ) -> Entry {
        let (guess, language) = self.guess(&member);
        if guess == Guess::Other && !self.wants_others() {
            return Entry::skipped(member, "not a page");
        }
        let mut inflated;
        let (body, size) = match body.fill_buf() {
            Ok([0x1f] | [0x1f, 0x8b, ..]) if guess == Guess::Page => {
                inflated = BufReader::new(MultiGzDecoder::new(body));
                (&mut inflated as &mut dyn BufRead, None)
            }
            Ok(_) => (body, size),
            Err(error) => return Entry::failed(member, unreadable(&error)),
        };
        let at = buffer.len();
        let outcome = append(body, buffer, START);
        let (range, start) = (at..buffer.len(), &buffer[at..]);
        let is_page = guess == Guess::Page || (guess == Guess::AskContent && kind::looks_like_html(start));
        let refusal = if is_page && self.mirror.is_some() { binary(start) } else { None };
        let content = if is_page && refusal.is_none() { Content::Page(range, language) } else { Content::Other(range) };
        let mut entry = Entry { error: refusal, ..Entry::new(member, content) };
        match outcome {
            Ok(()) if start.len() < START && start.len() as u64 <= self.max_size => {}
            Ok(()) => rest(&mut entry, body, size, buffer),
            Err(error) => fault(&mut entry, &error),
        }
        entry
    }

    fn finish(
        &self,
        entry: &mut Entry,
        body: &mut dyn BufRead,
        size: Option<u64>,
        buffer: &mut Vec<u8>,
    ) -> anyhow::Result<()> {
        let (range, limit) = match &mut entry.content {
            Content::Page(range, _) if size.is_none_or(|size| size <= self.max_size) => (range, self.max_size as usize),
            Content::Page(..) => {
                self.refuse(entry, size);
                return Ok(());
            }
            Content::Other(range) if self.wants_others() => (range, LARGEST_HELD),
            _ => return Ok(()),
        };
        buffer.reserve(size.map_or(0, |size| size.min(limit as u64) as usize));
        let outcome = append(body, buffer, (limit + 1).saturating_sub(range.len()));
        range.end = buffer.len();
        let (start, is_whole) = (range.start, range.len() <= limit);
        match (outcome, &entry.content) {
            (Ok(()), _) if is_whole => return Ok(()),
            (Err(error), _) if is_whole => {
                fault(entry, &error);
                return Ok(());
            }
            (_, Content::Page(..)) => self.refuse(entry, None),
            _ => self.stream(entry, &mut io::Read::chain(&buffer[start..], body))?,
        }
        buffer.truncate(start);
        Ok(())
    }

    fn stream(&self, entry: &mut Entry, body: &mut dyn BufRead) -> anyhow::Result<()> {
        let mut copy = self.mirror.map(Mirror::temporary_file).transpose()?;
        let mut hash = self.hashes.then(Sha256::new);
        let outcome = loop {
            let bytes = match body.fill_buf() {
                Ok([]) => break Ok(()),
                Ok(bytes) => bytes,
                Err(error) => break Err(error),
            };
            hash.iter_mut().for_each(|hash| hash.update(bytes));
            if let Some(((_, file), mirror)) = copy.as_mut().zip(self.mirror) {
                file.write_all(bytes).map_err(|error| mirror.fatal(error))?;
            }
            let count = bytes.len();
            body.consume(count);
        };
        entry.content = Content::Large(copy.map(|(path, _)| path), hash.map(|hash| hash.finalize().into()));
        outcome.unwrap_or_else(|error| fault(entry, &error));
        Ok(())
    }

    fn wants_others(&self) -> bool {
        self.hashes || self.mirror.is_some()
    }

    fn guess(&self, member: &Member) -> (Guess, Language) {
        let language = self.language.unwrap_or_default();
        match &member.place {
            Place::InCrawl(capture) => (kind::by_type(&capture.content_type, &capture.url, language), language),
            Place::InFolder(path) | Place::InArchive(path) => (kind::by_name(path, language), language),
            // In `html2x site/* -o out`, the pictures and notes are named too.
            Place::Whole if self.mirror.is_some() && !member.origin.is_alone && member.origin.label != "-" => {
                (kind::by_name(&member.origin.name, language), language)
            }
            Place::Whole => (Guess::Page, self.language.or(kind::language_of(&member.origin.name)).unwrap_or_default()),
        }
    }

    fn refuse(&self, entry: &mut Entry, size: Option<u64>) {
        let size = size.map_or("the page".to_owned(), in_units);
        entry.content = Content::Unreadable;
        entry.error =
            Some(format!("{size} is over the limit of {} (raise it with --max-size)", in_units(self.max_size)));
    }
}

/// Reads on after the start of a member.
type Rest<'a> = dyn FnMut(&mut Entry, &mut dyn BufRead, Option<u64>, &mut Vec<u8>) + 'a;

fn append(body: &mut dyn BufRead, buffer: &mut Vec<u8>, mut most: usize) -> io::Result<()> {
    while most > 0 {
        let bytes = body.fill_buf()?;
        let count = bytes.len().min(most);
        if count == 0 {
            break;
        }
        buffer.extend_from_slice(&bytes[..count]);
        body.consume(count);
        most -= count;
    }
    Ok(())
}

/// The part of a capture that arrived is all that there is of it, so it is kept. A file can be had again.
fn fault(entry: &mut Entry, error: &io::Error) {
    let is_empty = matches!(&entry.content, Content::Page(range, _) | Content::Other(range) if range.is_empty());
    if entry.member.capture().is_none() || is_empty {
        (entry.content, entry.error) = (Content::Unreadable, Some(unreadable(error)));
    } else if error.kind() == io::ErrorKind::UnexpectedEof {
        entry.warning = Some("its compressed body is cut short".to_owned());
    } else {
        entry.error = Some(unreadable(error));
    }
}

fn unreadable(error: &io::Error) -> String {
    format!("cannot be read: {error}")
}

/// The library's refusal of a binary file, which has to be known before names are given.
fn binary(start: &[u8]) -> Option<String> {
    if start.starts_with(b"<") {
        return None;
    }
    html2x::parse(start).err().filter(|error| matches!(error, Error::Binary { .. })).map(|error| error.to_string())
}

/// Rounded up, so that a size over a limit never reads the same as the limit.
fn in_units(bytes: u64) -> String {
    match [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|&(shift, _)| bytes >> shift >= 10 || (bytes >> shift > 0 && bytes.trailing_zeros() >= shift))
    {
        Some((shift, unit)) => format!("{} {unit}", bytes.div_ceil(1 << shift)),
        None => format!("{bytes} bytes"),
    }
}
