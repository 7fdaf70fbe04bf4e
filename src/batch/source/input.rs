//! One input as the user named it.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use crate::batch::entry::Origin;
use crate::batch::entry::legible;

pub(crate) struct Input {
    /// `None` is standard input.
    path: Option<PathBuf>,
    metadata: Option<Metadata>,
    /// What a pipe gave, for reading it more than once.
    spooled: Option<File>,
}

impl Input {
    /// No path at all means standard input, as `-` does.
    pub(crate) fn list(paths: &[PathBuf]) -> Vec<Self> {
        let new = |path: Option<&PathBuf>| Self {
            path: path.cloned(),
            metadata: path.and_then(|path| path.metadata().ok()),
            spooled: None,
        };
        if paths.is_empty() {
            return vec![new(None)];
        }
        paths.iter().map(|path| new(Some(path).filter(|path| path.as_os_str() != "-"))).collect()
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        self.path().filter(|_| self.metadata.as_ref().is_some_and(Metadata::is_dir))
    }

    /// Stores what can be read only once.
    pub(crate) fn make_repeatable(&mut self) -> io::Result<()> {
        if self.path.is_none() || self.metadata.as_ref().is_some_and(|is| !is.is_file() && !is.is_dir()) {
            let file = spool(&mut self.open()?)?;
            self.metadata = Some(file.metadata()?);
            self.spooled = Some(file);
        }
        Ok(())
    }

    /// The bytes that reading it will pass, if that can be known. For a folder this takes a walk.
    pub(crate) fn total_size(&self) -> Option<u64> {
        let Some(folder) = self.folder() else { return self.size() };
        let sizes = walkdir::WalkDir::new(folder).into_iter().filter_map(|entry| entry.ok()?.path().metadata().ok());
        Some(sizes.filter(Metadata::is_file).map(|file| file.len()).sum())
    }

    pub(super) fn size(&self) -> Option<u64> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file()).map(Metadata::len)
    }

    /// The input from its start, if it is a regular file.
    pub(super) fn file(&self) -> io::Result<Option<File>> {
        match (&self.spooled, &self.path) {
            (Some(spooled), _) => {
                let mut file = spooled.try_clone()?;
                file.rewind().map(|()| Some(file))
            }
            (None, Some(path)) if self.size().is_some() => File::open(path).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match (self.file()?, &self.path) {
            (Some(file), _) => Box::new(file),
            (None, Some(path)) => Box::new(File::open(path)?),
            (None, None) => Box::new(io::stdin()),
        })
    }

    pub(super) fn origin(&self, is_alone: bool) -> Origin {
        let Some(path) = &self.path else {
            return Origin { label: "-".to_owned(), name: b"stdin".to_vec(), is_alone };
        };
        // `.` and `..` have no name until they are resolved.
        let name =
            path.file_name().map(ToOwned::to_owned).or_else(|| Some(path.canonicalize().ok()?.file_name()?.into()));
        let label = legible(path.as_os_str().as_encoded_bytes()).into_owned();
        Origin { label, name: name.unwrap_or_default().into_encoded_bytes(), is_alone }
    }
}

/// Copies a stream to a file that has no name, and so cannot be left behind.
pub(super) fn spool(stream: &mut dyn Read) -> io::Result<File> {
    let explain = |error: io::Error| {
        let folder = std::env::temp_dir();
        io::Error::new(
            error.kind(),
            format!("cannot store it in {} (set TMPDIR to move that): {error}", folder.display()),
        )
    };
    let mut file = tempfile::tempfile().map_err(explain)?;
    io::copy(stream, &mut file).and_then(|_| file.rewind()).map_err(explain)?;
    Ok(file)
}
