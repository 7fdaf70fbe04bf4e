//! All the pages and files of the inputs in memory, for binding a book.

use std::collections::HashSet;

use anyhow::Result;
use html2x::Document;
use html2x::archive::{Entries, Entry, Kind, Member, PageReader, legible};
use url::Url;

use super::catalog::{Catalog, Keep, Kept, Listed, Survey};
use super::links::Links;
use super::report::{Digest, digest};
use super::spelling;

pub(crate) struct Site {
    /// One for each address, in the order of their paths.
    pub(crate) files: Vec<SiteFile>,
    /// What failed or was skipped, and so is not among the files.
    pub(crate) others: Vec<Member>,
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
        let Catalog { files, mut others, .. } = Catalog::new(entries, None, survey, || {})?;
        let (mut files, set_aside) = one_for_each_address(files);
        part_paths(&mut files);
        let links = Links::new(&files, &others, survey.top.clone());
        let mut reader = survey.reader.clone();
        let read = |file: Listed| -> Result<SiteFile> {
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
        for member in others.iter_mut().filter(|member| matches!(member.kind, Kind::Revisit(_))) {
            member.warnings.push("skipped: a revisit of no page or file in the input".to_owned());
        }
        others.extend(set_aside);
        others.sort_by_key(|member| member.number);
        Ok(Self { files, others, links })
    }
}

/// Keeps the best version of each file, and gives the others as skipped.
fn one_for_each_address(mut files: Vec<Listed>) -> (Vec<Listed>, Vec<Member>) {
    let address = |file: &Listed| Some(spelling::key(&Url::parse(file.member.url()?).ok()?));
    files.sort_by_cached_key(|file| (file.path.clone(), address(file), file.flaws()));
    let (mut chosen, mut set_aside) = (Vec::<Listed>::new(), Vec::new());
    for mut file in files {
        let Some(best) = chosen.last_mut().filter(|best| best.path == file.path && address(best) == address(&file))
        else {
            chosen.push(file);
            continue;
        };
        // A link to any version of a page leads to the one that is kept.
        best.targets.append(&mut file.targets);
        let reason = match best.member.date() {
            Some(date) => format!("the book has the capture of {date} in its place"),
            None => "the book has another file of this name in its place".to_owned(),
        };
        let bytes = |file: &Listed| file.kept.as_ref().and_then(Kept::read);
        if file.language.is_some() && bytes(&file) != bytes(best) {
            file.member.warnings.push(format!("skipped: {reason}, which differs"));
        }
        file.member.kind = Kind::Skipped(reason.into());
        set_aside.push(file.member);
    }
    (chosen, set_aside)
}

/// `/news/` and `/news/index` are two pages with one path, so the second becomes `news/index~2`.
fn part_paths(files: &mut [Listed]) {
    let mut taken: HashSet<_> = files.iter().map(|file| file.path.clone()).collect();
    for same in files.chunk_by_mut(|one, other| one.path == other.path) {
        let path = same[0].path.clone();
        let numbered = (2_u64..).map(|number| [&path, format!("~{number}").as_bytes()].concat());
        for (file, spare) in same[1..].iter_mut().zip(numbered.filter(|spare| taken.insert(spare.clone()))) {
            file.path = spare;
        }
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
