//! The kinds of input, and how one is told from another.

mod folder;
mod mhtml;
mod sparse;
mod tar;
mod zip;
mod zip_names;

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::crawl::{Crawl, Format, Record};
use super::entry::Entry;
use super::guess::{self, TARS, is_named};
use super::input::{Input, spool};
use super::member::{Kind, Member, Origin, Place};
use super::packing::{self, Packing};
use super::stream::{Shared, Stream};

/// How far into a file with a damaged start something sound is looked for.
const WINDOW: usize = 1 << 20;
const ZIPS: &[&str] = &[".zip", ".wacz"];
const SAVED_PAGES: &[&str] = &[".mht", ".mhtml"];

pub(super) trait Container: Send {
    fn next(&mut self) -> Option<Found>;

    /// Whether it is anything but one page.
    fn holds_many(&self) -> bool {
        true
    }

    /// See [`Stream::is_lent`].
    fn is_lending(&self) -> bool {
        false
    }
}

pub(super) enum Found {
    Entry(Entry),
    /// It may take several records, even of several files, to make an entry.
    Record(Record),
    /// A crawl inside a folder, zip or tar, whose entries come next.
    Crawl(Arc<Origin>, Box<dyn Container>),
}

struct Single(Option<Entry>);

impl Container for Single {
    fn next(&mut self) -> Option<Found> {
        self.0.take().map(Found::Entry)
    }

    fn holds_many(&self) -> bool {
        false
    }
}

pub(super) fn single(entry: Entry) -> Box<dyn Container> {
    Box::new(Single(Some(entry)))
}

/// An input is known by its start. Where that is damaged, its name counts, and then what comes further on.
pub(super) fn open(input: &Input, origin: &Arc<Origin>) -> io::Result<Box<dyn Container>> {
    if let Some(path) = input.as_folder() {
        return Ok(Box::new(folder::Folder::new(path, origin)?));
    }
    let (name, position) = (&origin.name, &origin.settings.position);
    let before = position.load(Ordering::Relaxed);
    let counted = Stream::new(Counted { inner: input.open()?, position: position.clone() });
    let (mut stream, is_packed) = packing::unpacked(counted, Some(&origin.settings.ahead));
    let file = || if is_packed { Ok(None) } else { input.file() };
    let open_zip = |stream: &mut Stream| -> io::Result<Box<dyn Container>> {
        // A zip is read from its end, so one that comes as a stream has to be stored first.
        let file = file()?.map_or_else(|| stored(stream), Ok)?;
        position.store(before, Ordering::Relaxed);
        zip::open(file, origin)
    };

    let start = stream.peek(mhtml::LONGEST_HEAD);
    let is_program = start.starts_with(b"MZ") || start.starts_with(b"\x7fELF");
    let is_binary = start[..start.len().min(512)].contains(&0);
    if tar::is_header(start) {
        return Ok(Box::new(tar::Tar::new(stream, origin)));
    } else if let Some(format) = Format::of(start) {
        return Ok(Box::new(Crawl::new(stream, format, origin, None)));
    } else if zip::is_zip(start) || is_named(name, ZIPS) {
        return open_zip(&mut stream);
    } else if mhtml::is_mhtml(start) || is_named(name, SAVED_PAGES) {
        return mhtml::open(stream, origin);
    } else if is_named(name, TARS)
        || (is_binary && Format::named(name).is_none() && tar::holds_header(stream.peek(WINDOW)))
    {
        return Ok(Box::new(tar::Tar::new(stream, origin)));
    }
    if guess::language_of(name).is_none() || Format::named(name).is_some() {
        // A zip that unpacks itself is a program with the zip at its end.
        if is_binary && file()?.map_or(is_program, zip::has_list) {
            return open_zip(&mut stream);
        }
        stream = match damaged_crawl(stream, origin) {
            Ok(crawl) => return Ok(crawl),
            Err(stream) => *stream,
        };
    }
    let size = input.size().filter(|_| !is_packed);
    Ok(single(Entry::new(Member::new(origin, Place::Whole), stream, size, u64::MAX)))
}

fn stored(stream: &mut Stream) -> io::Result<Shared<File>> {
    spool(stream).map(Shared::new)
}

/// The crawl in a stream that does not start as one, or else the stream.
fn damaged_crawl(mut stream: Stream, origin: &Arc<Origin>) -> Result<Box<dyn Container>, Box<Stream>> {
    let crawl = |stream, format, damage| Ok(Box::new(Crawl::new(stream, format, origin, damage)) as _);
    if let Some(format) = Format::find(stream.peek(WINDOW)) {
        return crawl(stream, format, None);
    }
    let named = Format::named(&origin.name);
    if let Some(fault) = stream.take_fault() {
        stream.consume(stream.buffered().len());
        return match format_after_damage(&mut stream).or(named) {
            Some(format) => crawl(stream, format, Some(fault)),
            None => Err(Box::new(Stream::later(|| Err(fault)))),
        };
    }
    match packed_crawl(stream.peek(WINDOW)) {
        Some((packing, format)) => crawl(packing.undo(stream, Some(&origin.settings.ahead)), format, None),
        None if let Some(format) = named => crawl(stream, format, None),
        None => Err(Box::new(stream)),
    }
}

/// Reads past a few faults, up to a stretch that holds a record.
fn format_after_damage(stream: &mut Stream) -> Option<Format> {
    for _ in 0..16 {
        let bytes = stream.peek(WINDOW);
        if let Some(format) = Format::of(bytes).or_else(|| Format::find(bytes)) {
            return Some(format);
        }
        stream.take_fault()?;
        stream.consume(stream.buffered().len());
    }
    None
}

/// Whether the packed records of a crawl start somewhere in these bytes.
fn packed_crawl(bytes: &[u8]) -> Option<(Packing, Format)> {
    let (packing, at) = Packing::find(bytes)?;
    Some((packing, format_after_damage(&mut packing.undo(Stream::held(bytes[at..].to_vec()), None))?))
}

/// Whether a file inside a folder, zip or tar has the name of a crawl. Other archives there are downloads.
fn is_named_crawl(name: &[u8]) -> bool {
    Format::named(name).is_some() || is_named(name, &[".wacz"]) || is_named(name, SAVED_PAGES)
}

/// Opens a member that is a crawl, and passes on any other. `file` gives it as a file, if it is one.
fn entry_or_crawl(mut entry: Entry, file: impl FnOnce() -> Option<File>) -> Found {
    let member = &entry.member;
    let Some(name) = member.name().filter(|name| member.kind == Kind::File && is_named_crawl(name)) else {
        return Found::Entry(entry);
    };
    let name = guess::file_name(name).to_vec();
    let is_in_package = is_named(&member.origin.name, &[".wacz"]);
    let settings = member.origin.settings.clone();
    let origin = Arc::new(Origin { label: member.source().into_owned(), name, settings });
    let start = entry.peek(WINDOW);
    let crawl = if is_named(&origin.name, &[".wacz"]) {
        // A package never holds another, and one that held itself would have no end.
        if is_in_package || !zip::is_zip(start) {
            return Found::Entry(entry);
        }
        let file = file().map_or_else(|| stored(&mut entry.into_stream()), |file| Ok(Shared::new(file)));
        file.and_then(|file| zip::open(file, &origin))
    } else if is_named(&origin.name, SAVED_PAGES) {
        if !mhtml::is_mhtml(start) {
            return Found::Entry(entry);
        }
        mhtml::open(entry.into_stream(), &origin)
    } else {
        let (mut sample, is_packed) = packing::unpacked(Stream::held(start.to_vec()), None);
        let Some(format) = format_after_damage(&mut sample).or_else(|| Some(packed_crawl(start)?.1)) else {
            // `.arc` is also the extension of an archiver for DOS.
            if is_named(&origin.name, &[".warc"]) {
                entry.member.warnings.push("it is named as a crawl, but no record was found in it".to_owned());
            }
            return Found::Entry(entry);
        };
        let is_plain = !is_packed && Format::of(start).is_some();
        let (stream, _) = packing::unpacked(entry.into_stream(), Some(&origin.settings.ahead));
        let crawl = |stream| Box::new(Crawl::new(stream, format, &origin, None)) as _;
        Ok(if is_packed || is_plain {
            crawl(stream)
        } else {
            damaged_crawl(stream, &origin).unwrap_or_else(|stream| crawl(*stream))
        })
    };
    match crawl {
        Ok(crawl) => Found::Crawl(origin, crawl),
        Err(error) => Found::Entry(Entry::damage(&origin, error)),
    }
}

/// Adds what is read to a position.
struct Counted<R> {
    inner: R,
    position: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(out)?;
        self.position.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
