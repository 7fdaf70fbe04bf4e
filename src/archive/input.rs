//! One input as the user named it.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::lock;
use super::member::legible;
use super::stream::Shared;

type Once = Arc<Mutex<Option<Box<dyn Read + Send>>>>;

/// A path or a stream, for [`Entries::new`](super::Entries::new). Of the clones of a stream only one gets the bytes,
/// unless it was [stored](Self::store) first.
///
/// ```
/// use html2x::archive::{Entries, Input};
///
/// let inputs = [Input::path("samples/tides.html"), Input::reader("note.html", &b"<p>Ebb"[..])];
/// let sources: Vec<_> = Entries::new(inputs).map(|entry| entry.member.source().into_owned()).collect();
/// assert_eq!(sources, ["samples/tides.html", "note.html"]);
/// ```
#[derive(Clone)]
pub struct Input {
    path: PathBuf,
    metadata: Option<Metadata>,
    /// `None` where the path is to be opened.
    reader: Option<Once>,
    /// What a pipe gave, for reading it more than once.
    stored: Option<Shared<File>>,
}

impl Input {
    /// A file or a folder. If it cannot be read, its one entry says why.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { metadata: path.metadata().ok(), path, reader: None, stored: None }
    }

    /// A stream. The name stands for it in messages, and its extension counts as a file's would.
    pub fn reader(name: impl Into<PathBuf>, reader: impl Read + Send + 'static) -> Self {
        let reader: Once = Arc::new(Mutex::new(Some(Box::new(reader))));
        Self { path: name.into(), metadata: None, reader: Some(reader), stored: None }
    }

    /// Its path, unless it is a stream.
    pub fn as_path(&self) -> Option<&Path> {
        self.reader.is_none().then_some(&self.path)
    }

    /// Its path, if it is a folder.
    pub fn as_folder(&self) -> Option<&Path> {
        self.as_path().filter(|_| self.metadata.as_ref().is_some_and(Metadata::is_dir))
    }

    /// Copies what can be read only once to a temporary file, so that each clone can be read.
    pub fn store(&mut self) -> io::Result<()> {
        let is_pipe = self.metadata.as_ref().is_some_and(|found| !found.is_file() && !found.is_dir());
        if self.stored.is_none() && (self.reader.is_some() || is_pipe) {
            let file = spool(&mut self.open()?)?;
            self.metadata = Some(file.metadata()?);
            self.stored = Some(Shared::new(file));
        }
        Ok(())
    }

    /// The bytes that reading it will pass, if that can be known. For a folder this takes a walk.
    pub fn total_size(&self) -> Option<u64> {
        let Some(folder) = self.as_folder() else { return self.size() };
        let sizes = walkdir::WalkDir::new(folder).into_iter().filter_map(|entry| entry.ok()?.path().metadata().ok());
        Some(sizes.filter(Metadata::is_file).map(|file| file.len()).sum())
    }

    pub(super) fn size(&self) -> Option<u64> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file()).map(Metadata::len)
    }

    /// The input from its start, if it is a regular file.
    pub(super) fn file(&self) -> io::Result<Option<Shared<File>>> {
        match &self.stored {
            Some(stored) => Ok(Some(stored.at(0))),
            None => self.size().map(|_| File::open(&self.path).map(Shared::new)).transpose(),
        }
    }

    pub(super) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        match (&self.stored, &self.reader) {
            (Some(stored), _) => Ok(Box::new(stored.at(0))),
            (None, Some(reader)) => lock(reader).take().ok_or_else(|| io::Error::other("it has been read already")),
            (None, None) => Ok(Box::new(File::open(&self.path)?)),
        }
    }

    pub(super) fn label(&self) -> String {
        legible(self.path.as_os_str().as_encoded_bytes()).into_owned()
    }

    /// The last part of its path.
    pub(super) fn name(&self) -> Vec<u8> {
        if self.reader.is_some() && self.path.as_os_str() == "-" {
            return b"stdin".to_vec();
        }
        // `.` and `..` have no name until they are resolved.
        let resolved = || Some(self.path.canonicalize().ok()?.file_name()?.to_owned());
        self.path.file_name().map(ToOwned::to_owned).or_else(resolved).unwrap_or_default().into_encoded_bytes()
    }
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Input").field(&self.path).finish()
    }
}

/// Copies a stream to a file that has no name, and so cannot be left behind.
pub(super) fn spool(stream: &mut dyn Read) -> io::Result<File> {
    let mut file = tempfile::tempfile().map_err(cannot_store)?;
    io::copy(stream, &mut file).and_then(|_| file.rewind()).map_err(cannot_store)?;
    Ok(file)
}

/// Adds the remedy to an error that a temporary file may be the cause of.
pub(super) fn cannot_store(error: io::Error) -> io::Error {
    if error.raw_os_error().is_none() && error.get_ref().is_some() && error.kind() != io::ErrorKind::NotFound {
        return error;
    }
    let folder = std::env::temp_dir();
    io::Error::new(error.kind(), format!("cannot store it in {} (set TMPDIR to move that): {error}", folder.display()))
}
