//! The files below a folder, in the order of their names.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::crawl::{self, Crawl};
use super::stream::{Counted, Stream};
use super::{Load, Position};
use crate::batch::entry::{Entry, Member, Origin, Place};
use crate::batch::files::TEMPORARY_PREFIX;
use crate::batch::kind::ends_with;

pub(super) struct Folder {
    root: PathBuf,
    walk: walkdir::IntoIter,
    origin: Arc<Origin>,
    left_out: Vec<PathBuf>,
    position: Position,
    /// A crawl that was found in the folder and is being read.
    crawl: Option<Crawl>,
}

impl Folder {
    pub(super) fn new(path: &Path, origin: &Arc<Origin>, left_out: &[PathBuf], position: Position) -> io::Result<Self> {
        let root = path.canonicalize()?;
        let walk = walkdir::WalkDir::new(&root).min_depth(1).sort_by_file_name().into_iter();
        Ok(Self { root, walk, origin: origin.clone(), left_out: left_out.to_vec(), position, crawl: None })
    }

    pub(super) fn next(&mut self, load: &mut Load<'_>) -> Option<Entry> {
        loop {
            match self.crawl.as_mut().and_then(|crawl| crawl.next(load)) {
                Some(entry) => return Some(entry),
                None => self.crawl = None,
            }
            let found = match self.walk.next()? {
                Ok(found) => found,
                Err(error) => {
                    let cause = error.io_error().map_or_else(|| error.to_string(), io::Error::to_string);
                    return Some(Entry::failed(self.member(error.path().unwrap_or(&self.root)), cause));
                }
            };
            let is_ours = found.file_name().as_encoded_bytes().starts_with(TEMPORARY_PREFIX.as_bytes())
                || self.left_out.iter().any(|path| path == found.path());
            match (found.file_type().is_dir(), is_ours) {
                (true, true) => self.walk.skip_current_dir(),
                (false, false) => match self.read(found.path(), load) {
                    Ok(None) => {}
                    Ok(entry) => return entry,
                    Err(error) => return Some(Entry::failed(self.member(found.path()), error)),
                },
                _ => {}
            }
        }
    }

    /// Gives nothing for a crawl, whose records come next.
    fn read(&mut self, path: &Path, load: &mut Load<'_>) -> io::Result<Option<Entry>> {
        let (member, metadata) = (self.member(path), path.metadata()?);
        if metadata.is_dir() {
            // It might lead in a circle, or to the whole disk.
            return Ok(Some(Entry::skipped_aloud(member, "a link to a folder is not followed")));
        } else if !metadata.is_file() {
            return Ok(Some(Entry::skipped_aloud(member, "not a regular file")));
        }
        let name = path.as_os_str().as_encoded_bytes();
        if [".warc", ".warc.gz", ".arc", ".arc.gz"].iter().any(|end| ends_with(name, end)) {
            let (mut stream, _) = Stream::new(Counted::new(File::open(path)?, self.position.clone())).unzipped()?;
            if let Some(format) = crawl::Format::of(stream.peek(512)?) {
                let origin = Origin { label: member.source().into_owned(), name: Vec::new(), is_alone: false };
                self.crawl = Some(Crawl::new(stream, format, &Arc::new(origin)));
                return Ok(None);
            }
        }
        self.position.fetch_add(metadata.len(), Ordering::Relaxed);
        Ok(Some(load(member, &mut BufReader::with_capacity(32 << 10, File::open(path)?), Some(metadata.len()))))
    }

    fn member(&self, path: &Path) -> Member {
        let parts = path.strip_prefix(&self.root).unwrap_or(path).iter().map(|part| part.as_encoded_bytes());
        Member::new(&self.origin, Place::InFolder(parts.collect::<Vec<_>>().join(&b'/')))
    }
}
