//! The output folder. Files are made in a hidden folder inside it, and renamed into place.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use html2x::archive::TEMPORARY_PREFIX;

use super::files;

pub(crate) struct Mirror {
    root: PathBuf,
    staging: PathBuf,
    staged: AtomicU64,
    /// The folders below the root that are known to be there, and to be no links.
    folders: Mutex<HashSet<String>>,
    _lock: Option<File>,
}

impl Mirror {
    pub(crate) fn create(root: &Path) -> Result<Self> {
        fs::create_dir_all(root).with_context(|| format!("cannot make the folder {}", root.display()))?;
        // Runs into one folder take turns, or one would clear the other's files. Not every system can lock a folder.
        let lock = File::open(root).ok().filter(|folder| folder.lock().is_ok());
        let staging = root.join(TEMPORARY_PREFIX);
        _ = fs::remove_dir_all(&staging);
        fs::create_dir(&staging).with_context(|| files::cannot_write(root))?;
        Ok(Self { root: root.to_owned(), staging, staged: AtomicU64::new(0), folders: Mutex::default(), _lock: lock })
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Whether `a` and `A` would be one file here.
    pub(super) fn ignores_case(&self) -> bool {
        self.root.join(TEMPORARY_PREFIX.to_uppercase()).exists()
    }

    /// Writes bytes to a new hidden file, and shows them to `on_bytes`. A fault in reading ends them, and is for their
    /// entry to note.
    pub(super) fn stage(&self, bytes: &mut dyn BufRead, mut on_bytes: impl FnMut(&[u8])) -> Result<PathBuf> {
        let path = self.staging.join(self.staged.fetch_add(1, Ordering::Relaxed).to_string());
        let mut file = File::create_new(&path).map_err(|error| self.fatal(error))?;
        files::pass(bytes, |bytes| {
            on_bytes(bytes);
            file.write_all(bytes).map_err(|error| self.fatal(error))
        })?;
        Ok(path)
    }

    /// Gives a staged file its name. The inner error concerns that name alone, and the run can go on.
    pub(super) fn place(&self, staged: &Path, name: &str) -> Result<Result<(), String>> {
        match self.make_folders(name).and_then(|()| fs::rename(staged, self.root.join(name))) {
            Err(error) if is_full(&error) => Err(self.fatal(error)),
            outcome => Ok(outcome.map_err(|error| format!("{}: {error}", files::cannot_write(&self.root.join(name))))),
        }
    }

    fn make_folders(&self, name: &str) -> io::Result<()> {
        let mut known = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        for folder in name.match_indices('/').map(|(at, _)| &name[..at]) {
            if known.contains(folder) {
                continue;
            }
            let path = self.root.join(folder);
            match path.symlink_metadata() {
                Ok(found) if found.is_dir() => {}
                // A link could lead out of the folder.
                Ok(_) => return Err(io::Error::other(format!("{} is a link or a file; move it away", path.display()))),
                Err(_) => fs::create_dir(&path)?,
            }
            known.insert(folder.to_owned());
        }
        Ok(())
    }

    /// An error after which no other file could be written either.
    fn fatal(&self, error: io::Error) -> anyhow::Error {
        let advice = if is_full(&error) { "; make room, then go on with --update" } else { "" };
        anyhow::anyhow!("{}: {error}{advice}", files::cannot_write(&self.root))
    }
}

fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
}

impl Drop for Mirror {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.staging);
    }
}
