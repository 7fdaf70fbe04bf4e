//! The files below a folder, in the order of their names.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Container, Found, entry_or_crawl};
use crate::archive::TEMPORARY_PREFIX;
use crate::archive::entry::Entry;
use crate::archive::member::{Member, Origin, Place};
use crate::archive::stream::Stream;

pub(super) struct Folder {
    root: PathBuf,
    walk: walkdir::IntoIter,
    origin: Arc<Origin>,
}

impl Folder {
    pub(super) fn new(path: &Path, origin: &Arc<Origin>) -> io::Result<Self> {
        let root = path.canonicalize()?;
        let walk = walkdir::WalkDir::new(&root).min_depth(1).sort_by_file_name().into_iter();
        Ok(Self { root, walk, origin: origin.clone() })
    }

    fn entry(&self, path: &Path) -> Entry {
        let mut member = self.member(path);
        match path.metadata() {
            Err(error) => member.fail(error),
            // It might lead in a circle, or to the whole disk.
            Ok(found) if found.is_dir() => member.skip_aloud("a link to a folder is not followed"),
            Ok(found) if !found.is_file() => member.skip_aloud("not a regular file"),
            Ok(found) => {
                let (path, size) = (path.to_owned(), found.len());
                self.origin.settings.position.fetch_add(size, Ordering::Relaxed);
                let body = Stream::later(move || Ok(Stream::new(File::open(path)?).expecting(size)));
                return Entry::new(member, body, Some(size), size);
            }
        }
        Entry::empty(member)
    }

    fn member(&self, path: &Path) -> Member {
        let parts = path.strip_prefix(&self.root).unwrap_or(path).iter().map(|part| part.as_encoded_bytes());
        Member::new(&self.origin, Place::InFolder(parts.collect::<Vec<_>>().join(&b'/')))
    }
}

impl Container for Folder {
    fn next(&mut self) -> Option<Found> {
        loop {
            let found = match self.walk.next()? {
                Ok(found) => found,
                Err(error) => {
                    let cause = error.io_error().map_or_else(|| error.to_string(), io::Error::to_string);
                    return Some(Found::Entry(Entry::failed(self.member(error.path().unwrap_or(&self.root)), cause)));
                }
            };
            let is_left_out = found.file_name().as_encoded_bytes().starts_with(TEMPORARY_PREFIX.as_bytes())
                || self.origin.settings.left_out.iter().any(|path| path == found.path());
            match (found.file_type().is_dir(), is_left_out) {
                (true, true) => self.walk.skip_current_dir(),
                (false, false) => {
                    return Some(entry_or_crawl(self.entry(found.path()), || File::open(found.path()).ok()));
                }
                _ => {}
            }
        }
    }
}
