//! The members of a zip archive.

use std::fs::File;
use std::io::{self, BufReader};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use zip::ZipReadOptions;
use zip::read::{Config, ZipFileEntry};
use zip::result::ZipResult;
use zip::unstable::read::ZipIterable;

use super::{Load, Position};
use crate::batch::entry::{Entry, Member, Origin, Place};

pub(super) fn is_zip(start: &[u8]) -> bool {
    [b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"].iter().any(|&magic| start.starts_with(magic))
}

pub(super) struct Zip {
    file: BufReader<File>,
    members: std::vec::IntoIter<ZipResult<ZipFileEntry<'static>>>,
    origin: Arc<Origin>,
    position: Position,
}

impl Zip {
    pub(super) fn new(file: File, origin: &Arc<Origin>, position: Position) -> io::Result<Self> {
        let mut file = BufReader::new(file);
        // `ZipArchive` would keep only one of two members with the same name.
        let members = ZipIterable::try_new(&mut file, Config::default())
            .and_then(|mut list| Ok(list.files()?.collect::<Vec<_>>()))
            .map_err(|error| io::Error::other(format!("the zip's list of members cannot be read: {error}")))?;
        Ok(Self { file, members: members.into_iter(), origin: origin.clone(), position })
    }

    pub(super) fn next(&mut self, load: &mut Load<'_>) -> Option<Entry> {
        loop {
            let listed = match self.members.next()? {
                Ok(listed) => listed,
                Err(error) => {
                    let error = format!("the rest of the zip's list of members cannot be read: {error}");
                    return Some(Entry::failed(Member::new(&self.origin, Place::Whole), error));
                }
            };
            self.position.fetch_add(listed.compressed_size(), Ordering::Relaxed);
            // Archivers for DOS wrote their own separator.
            let path = listed.name_raw().iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
            let (member, size) = (Member::new(&self.origin, Place::InArchive(path)), listed.size());
            if listed.is_symlink() {
                return Some(Entry::skipped_aloud(member, "a link in an archive is not followed"));
            } else if !listed.is_dir() {
                return Some(match listed.with_reader(&mut self.file, ZipReadOptions::default()) {
                    Ok(file) => load(member, &mut BufReader::with_capacity(32 << 10, file), Some(size)),
                    Err(error) => Entry::failed(member, error),
                });
            }
        }
    }
}
