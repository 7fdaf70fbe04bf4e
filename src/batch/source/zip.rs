//! The members of a zip archive.

use std::fs::File;
use std::io::{self, BufReader};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use zip::ZipArchive;

use super::{Load, Position};
use crate::batch::entry::{Entry, Member, Origin, Place};

pub(super) fn is_zip(start: &[u8]) -> bool {
    [b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"].iter().any(|&magic| start.starts_with(magic))
}

pub(super) struct Zip {
    archive: ZipArchive<BufReader<File>>,
    next: usize,
    origin: Arc<Origin>,
    position: Position,
}

impl Zip {
    pub(super) fn new(file: File, origin: &Arc<Origin>, position: Position) -> io::Result<Self> {
        let unreadable = |error| io::Error::other(format!("the zip's list of members cannot be read: {error}"));
        let archive = ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
        Ok(Self { archive, next: 0, origin: origin.clone(), position })
    }

    pub(super) fn next(&mut self, load: &mut Load<'_>) -> Option<Entry> {
        loop {
            let index = self.next;
            self.next += 1;
            let listed = self.archive.by_index_data(index).ok()?;
            self.position.fetch_add(listed.compressed_size(), Ordering::Relaxed);
            // Archivers for DOS wrote their own separator.
            let path = listed.name_raw().iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
            let (member, size) = (Member::new(&self.origin, Place::InArchive(path)), listed.size());
            if listed.is_symlink() {
                return Some(Entry::skipped_aloud(member, "a link in an archive is not followed"));
            } else if !listed.is_dir() {
                return Some(match self.archive.by_index(index) {
                    Ok(file) => load(member, &mut BufReader::with_capacity(32 << 10, file), Some(size)),
                    Err(error) => Entry::failed(member, error),
                });
            }
        }
    }
}
