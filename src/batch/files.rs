//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};
use html2x::Output;
use html2x::archive::TEMPORARY_PREFIX;

use super::names::short_hash;

/// A file that the user named. It is written under another name, and takes its own when it is finished.
pub(crate) struct WholeFile {
    file: File,
    path: PathBuf,
    temporary: Option<PathBuf>,
}

impl WholeFile {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.exists()) {
            bail!("{}: there is no folder {}", cannot_write(path), folder.display());
        }
        Self::open(path).with_context(|| cannot_write(path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = path.symlink_metadata().ok();
        // Renaming would replace a device, a pipe or a link such as /dev/stdout, instead of writing to it.
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Self { file: File::create(path)?, path: path.to_owned(), temporary: None });
        }
        // The name is the same in every run, so that one run clears what a killed one left.
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let temporary = path.with_file_name(format!("{TEMPORARY_PREFIX}-{}", short_hash(name)));
        _ = fs::remove_file(&temporary);
        let file = File::create_new(&temporary)?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to keep.
            _ = file.set_permissions(existing.permissions());
        }
        Ok(Self { file, path: path.to_owned(), temporary: Some(temporary) })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).with_context(|| cannot_write(&self.path))
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if let Some(temporary) = &self.temporary {
            fs::rename(temporary, &self.path).with_context(|| cannot_write(&self.path))?;
        }
        self.temporary = None;
        Ok(())
    }
}

impl Drop for WholeFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            _ = fs::remove_file(temporary);
        }
    }
}

/// The files of one output.
pub(crate) struct Volumes {
    pub(crate) paths: Vec<PathBuf>,
    /// Every one already had the right bytes.
    pub(crate) is_current: bool,
    /// Names a file beside them that could be taken for one of them.
    pub(crate) warning: Option<String>,
}

/// Writes an output to `path`, or its volumes to `NAME-1.EXT` and so on. With `update`, a file that has the right
/// bytes is left alone.
pub(crate) fn write_volumes(path: &Path, output: &Output, update: bool) -> Result<Volumes> {
    let numbered = |number: usize| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    let is_device = path.metadata().is_ok_and(|found| !found.is_file());
    let files: Vec<_> = if output.volumes().len() == 1 || is_device {
        vec![(path.to_owned(), output.as_bytes())]
    } else {
        (1..).map(numbered).zip(output.volumes()).collect()
    };
    let mut is_current = true;
    for (path, bytes) in files.iter().filter(|(path, bytes)| !(update && holds(path, bytes.len() as u64, *bytes))) {
        let mut file = WholeFile::create(path)?;
        file.write(bytes).and_then(|()| file.finish())?;
        is_current = false;
    }
    // Whoever embosses `manual*.brf` would also get what is left of an edition in more volumes, or in one.
    let strays = match files.len() {
        1 if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("brf")) => vec![numbered(1)],
        1 => Vec::new(),
        count => vec![numbered(count + 1), path.to_owned()],
    };
    let warning = strays.iter().find(|stray| stray.exists()).map(|stray| {
        format!(
            "{} is no volume of this result: remove it and any after it, if an earlier run left them",
            stray.display()
        )
    });
    Ok(Volumes { paths: files.into_iter().map(|(path, _)| path).collect(), is_current, warning })
}

/// Gives `take` all the bytes, up to any fault in reading them.
pub(super) fn pass(bytes: &mut dyn BufRead, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    while let Ok(some @ [_, ..]) = bytes.fill_buf() {
        let count = some.len();
        take(some)?;
        bytes.consume(count);
    }
    Ok(())
}

pub(super) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Whether there is a regular file at `path` with just these bytes.
pub(super) fn holds(path: &Path, length: u64, mut wanted: impl Read) -> bool {
    let mut compare = || -> io::Result<bool> {
        let (mut file, mut expected) = (BufReader::new(File::open(path)?), Vec::new());
        while let found @ [_, ..] = file.fill_buf()? {
            expected.resize(found.len(), 0);
            wanted.read_exact(&mut expected)?;
            if found != expected {
                return Ok(false);
            }
            file.consume(expected.len());
        }
        Ok(true)
    };
    path.symlink_metadata().is_ok_and(|found| found.is_file() && found.len() == length) && compare().unwrap_or(false)
}

/// The absolute path with no links in it, also of a file that is not there yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            Component::ParentDir => _ = whole.pop(),
            _ => whole.push(part),
        }
        whole = whole.canonicalize().unwrap_or(whole);
    }
    whole
}
