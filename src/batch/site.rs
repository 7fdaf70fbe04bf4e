//! All the pages and files of the inputs in memory, for binding a book.

use std::collections::HashSet;

use anyhow::Result;
use html2x::Document;
use html2x::archive::{Entries, Entry, Kind, Member, PageReader, legible};

use super::catalog::{Catalog, Keep, Kept, Survey};
use super::links::Links;
use super::report::{Digest, digest};

pub(crate) struct Site {
    /// One for each address, in the order of their paths.
    pub(crate) files: Vec<SiteFile>,
    /// What failed or was skipped with a warning, and so is not among the files.
    pub(crate) troubles: Vec<Member>,
    /// It knows a file by its place in `files`.
    pub(crate) links: Links,
}

pub(crate) struct SiteFile {
    /// With the warnings and any error of reading it.
    pub(crate) member: Member,
    /// Such as `doc/a.html`, or `host/path` in a crawl.
    pub(crate) path: String,
    /// `None` for a file that is no page, and for a page that could not be read.
    pub(crate) page: Option<Document>,
    /// Those of a file that is no page, unless it is very large.
    pub(crate) bytes: Vec<u8>,
    pub(crate) source_digest: Option<Digest>,
}

impl Site {
    /// `survey` is to keep [`Keep::Everything`].
    pub(crate) fn load(entries: Entries, survey: &Survey) -> Result<Self> {
        debug_assert!(survey.keep == Keep::Everything);
        let Catalog { mut files, others, .. } = Catalog::new(entries, None, survey, || {})?;
        files.sort_by(|one, other| (&one.path, one.flaws()).cmp(&(&other.path, other.flaws())));
        // A link to any capture of a page leads to the one that is kept.
        for later in (1..files.len()).rev() {
            if files[later].path == files[later - 1].path {
                let targets = std::mem::take(&mut files[later].targets);
                files[later - 1].targets.extend(targets);
            }
        }
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.path.clone()));
        let links = Links::new(&files, &others, survey.top.clone());
        let mut reader = survey.reader.clone();
        let read = |file: super::catalog::Listed| -> Result<SiteFile> {
            let (path, mut member) = (legible(&file.path).into_owned(), file.member);
            member.error = member.error.or(file.refusal);
            let Some(kept) = file.kept.as_ref().filter(|_| file.language.is_some()) else {
                let bytes = file.kept.as_ref().and_then(Kept::read);
                let source_digest = bytes.as_deref().map(digest);
                return Ok(SiteFile { member, path, page: None, bytes: bytes.unwrap_or_default(), source_digest });
            };
            reader.set_targets(file.targets);
            let (page, source_digest) = read_page(&mut reader, &mut member, kept)?;
            Ok(SiteFile { member, path, page, bytes: Vec::new(), source_digest })
        };
        let files = files.into_iter().map(read).collect::<Result<_>>()?;
        let is_trouble =
            |member: &Member| member.kind == Kind::Failed || member.error.is_some() || !member.warnings.is_empty();
        Ok(Self { files, troubles: others.into_iter().filter(is_trouble).collect(), links })
    }
}

fn read_page(reader: &mut PageReader, member: &mut Member, kept: &Kept) -> Result<(Option<Document>, Option<Digest>)> {
    let mut whole = member.clone();
    whole.is_complete = true;
    let mut entry = Entry::restored(member.clone(), &whole, kept.open()?);
    let page = reader.read(&mut entry).cloned();
    let source_digest = Some(digest(entry.loaded()));
    *member = entry.member;
    Ok((page, source_digest))
}
