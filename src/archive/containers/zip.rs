//! The members of a zip archive, such as a WACZ package.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use zip::read::{Config, ZipFileEntry};
use zip::result::ZipResult;
use zip::unstable::read::ZipIterable;
use zip::{CompressionMethod, ZipReadOptions};

use super::zip_names::Spelling;
use super::{Container, Found, entry_or_crawl, is_named_crawl};
use crate::archive::entry::Entry;
use crate::archive::input::spool;
use crate::archive::member::{Kind, Member, Origin};
use crate::archive::stream::{LARGEST_HELD, Shared, Stream};

const MEMBER_MAGIC: &[u8] = b"PK\x03\x04";
const LONGEST_LINK: u64 = 4096;

type Listed = ZipResult<ZipFileEntry<'static>>;

/// The last two start an archive that was made for several disks, and fitted on one.
pub(super) fn is_zip(start: &[u8]) -> bool {
    [MEMBER_MAGIC, b"PK\x05\x06", b"PK\x07\x08", b"PK00PK"].iter().any(|magic| start.starts_with(magic))
}

pub(super) fn has_list(file: Shared<File>) -> bool {
    ZipIterable::try_new(BufReader::new(file), Config::default()).is_ok()
}

pub(super) fn open(file: Shared<File>, origin: &Arc<Origin>) -> io::Result<Box<dyn Container>> {
    // `ZipArchive` would keep only one of two members with the same name.
    let list = ZipIterable::try_new(BufReader::new(file.at(0)), Config::default());
    let members: Vec<Listed> = match list.and_then(|mut list| Ok(list.files()?.collect())) {
        Ok(members) => members,
        Err(error) => {
            let error = format!("the zip's list of members cannot be read: {error}");
            let mut salvage = Salvage { stream: Stream::new(file.at(0)), origin: origin.clone(), error: None };
            if !salvage.find_member() {
                return Err(io::Error::other(error));
            }
            return Ok(Box::new(Salvage { error: Some(error), ..salvage }));
        }
    };
    let names = || members.iter().flatten().map(|listed| listed.name_raw());
    let is_package =
        names().any(|name| name == b"datapackage.json") && names().any(|name| name.starts_with(b"archive/"));
    let spelling = Spelling::of(names());
    let length = file.at(0).seek(SeekFrom::End(0))?;
    Ok(Box::new(Zip { file, length, members: members.into_iter(), origin: origin.clone(), spelling, is_package }))
}

struct Zip {
    file: Shared<File>,
    length: u64,
    members: std::vec::IntoIter<Listed>,
    origin: Arc<Origin>,
    spelling: Spelling,
    /// It is a WACZ, which has indexes and lists beside its crawls.
    is_package: bool,
}

impl Container for Zip {
    fn next(&mut self) -> Option<Found> {
        let listed = match self.members.find(|listed| !listed.as_ref().is_ok_and(|listed| listed.is_dir()))? {
            Ok(listed) => listed,
            Err(error) => {
                let error = format!("the rest of the zip's list of members cannot be read: {error}");
                return Some(Found::Entry(Entry::damage(&self.origin, error)));
            }
        };
        let (size, packed) = (listed.size(), listed.compressed_size().min(self.length));
        self.origin.settings.position.fetch_add(packed, Ordering::Relaxed);
        let mut member = Member::new(&self.origin, self.spelling.place(listed.name_raw()));
        let is_crawl = is_named_crawl(listed.name_raw());
        let (is_link, file) = (listed.is_symlink(), self.file.at(0));
        let mut body = Stream::later(move || unpack(listed, file, is_crawl));
        if self.is_package && !is_crawl {
            member.kind = Kind::Skipped("part of a WACZ package's own description".into());
        } else if is_link && size <= LONGEST_LINK {
            member.link_to(body.peek(LONGEST_LINK as usize), false);
        }
        Some(entry_or_crawl(Entry::new(member, body, Some(size), packed), || None))
    }
}

fn unpack(listed: ZipFileEntry<'static>, file: Shared<File>, is_crawl: bool) -> io::Result<Stream> {
    let (size, is_stored) = (listed.size(), listed.compression() == CompressionMethod::Stored);
    let mut reader = BufReader::new(file.at(0));
    let member = listed.with_reader(&mut reader, ZipReadOptions::default())?;
    match member.data_start() {
        // A crawl may be huge, and damage in it costs only a record, so its checksum is not worth a copy.
        Some(start) if is_crawl && is_stored => Ok(Stream::new(file.at(start).take(size))),
        _ => taken_in(member, size),
    }
}

/// A member has its checksum compared when its end is read, so one byte more than its size is asked for.
fn taken_in(member: impl Read, size: u64) -> io::Result<Stream> {
    let mut member = member.take(size.saturating_add(1));
    let stream = if size > LARGEST_HELD as u64 {
        Stream::new(spool(&mut member)?)
    } else {
        let mut bytes = Vec::with_capacity(size as usize + 1);
        member.read_to_end(&mut bytes)?;
        Stream::held(bytes)
    };
    if member.limit() == 0 { Err(io::Error::other("it is larger than the zip says")) } else { Ok(stream) }
}

/// A zip that has lost its end, as a download that broke off has. Each member also has a header of its own.
struct Salvage {
    stream: Stream,
    origin: Arc<Origin>,
    /// Why the list could not be read, until that has been told.
    error: Option<String>,
}

impl Salvage {
    fn find_member(&mut self) -> bool {
        while self.stream.peek(MEMBER_MAGIC.len()).len() == MEMBER_MAGIC.len() {
            let bytes = self.stream.buffered();
            let found = memchr::memmem::find(bytes, MEMBER_MAGIC);
            self.stream.consume(found.unwrap_or(bytes.len() + 1 - MEMBER_MAGIC.len()));
            if found.is_some() {
                return true;
            }
        }
        false
    }
}

impl Container for Salvage {
    fn next(&mut self) -> Option<Found> {
        if let Some(error) = self.error.take() {
            return Some(Found::Entry(Entry::damage(&self.origin, error)));
        }
        while self.find_member() {
            let Ok(Some(file)) = zip::read::read_zipfile_from_stream(&mut self.stream) else { continue };
            let (size, packed) = (file.size(), file.compressed_size());
            self.origin.settings.position.fetch_add(packed, Ordering::Relaxed);
            let member = Member::new(&self.origin, Spelling::of([file.name_raw()].into_iter()).place(file.name_raw()));
            if file.is_dir() {
                continue;
            } else if size > self.origin.settings.largest_inflated(packed) {
                return Some(Found::Entry(Entry::new(member, Stream::default(), Some(size), packed)));
            }
            return Some(match taken_in(file, size) {
                Ok(body) => entry_or_crawl(Entry::new(member, body, Some(size), packed), || None),
                Err(error) => Found::Entry(Entry::failed(member, format!("cannot be read: {error}"))),
            });
        }
        None
    }
}
