//! The first pass over the inputs: every file that will be written, and what links need to know of it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs::File;
use std::io::{self, BufRead, Cursor, Read};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use html2x::archive::{Entries, Entry, Kind, Member, PageReader};
use html2x::{Error, Language};
use percent_encoding::percent_decode_str;
use url::Url;

use super::links::{Context, Link, Links};
use super::mirror::Mirror;
use super::originals::Originals;

/// A larger file that is no page is not kept for a book.
pub(super) const LARGEST_PICTURE: u64 = 32 << 20;

/// How to make a catalog.
#[derive(Clone)]
pub(crate) struct Survey {
    /// It is not to resolve links against the site's address, which is `top`.
    pub(crate) reader: PageReader,
    pub(crate) top: Option<Url>,
    pub(crate) keep: Keep,
    /// Where kept bytes go. With none they stay in memory.
    pub(crate) mirror: Option<Arc<Mirror>>,
    pub(crate) jobs: Option<NonZeroUsize>,
}

/// Whose bytes are kept at hand, besides those that revisits and links stand for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    Nothing,
    /// Of files that are no pages.
    Pictures,
    Everything,
}

pub(crate) struct Catalog {
    /// Of two that want one name, the one that is to have it comes first.
    pub(super) files: Vec<Listed>,
    /// The redirects, the revisits and links that stand for no file, and all that failed or has a warning.
    pub(super) others: Vec<Member>,
    pub(super) links: Links,
}

pub(super) struct Listed {
    pub(super) member: Member,
    pub(super) path: Vec<u8>,
    /// `None` for a file that is no page.
    pub(super) language: Option<Language>,
    /// Why a file with the name of a page is none.
    pub(super) refusal: Option<String>,
    /// The fragments by which other pages link to it.
    pub(super) targets: BTreeSet<String>,
    pub(super) kept: Option<Kept>,
    /// For a revisit or a link, the entry that it stands for.
    pub(super) original: Option<Member>,
    is_empty: bool,
    /// Its links that have fragments, until they have been resolved.
    outgoing: Option<(Context, BTreeSet<String>)>,
}

#[derive(Clone)]
pub(super) enum Kept {
    InMemory(Arc<[u8]>),
    Staged(PathBuf),
}

impl Kept {
    pub(super) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::InMemory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Self::Staged(path) => Box::new(File::open(path)?),
        })
    }

    pub(super) fn read(&self) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open().and_then(|kept| kept.take(LARGEST_PICTURE + 1).read_to_end(&mut bytes)).ok()?;
        Some(bytes).filter(|bytes| bytes.len() as u64 <= LARGEST_PICTURE)
    }
}

impl Listed {
    /// Of the captures of one address, those with the least of these get the name and the links.
    pub(super) fn flaws(&self) -> (bool, bool, bool) {
        (!self.member.is_complete, self.refusal.is_some(), self.is_empty)
    }

    /// Who gets a name first. It must not depend on the container, or on the order in it of different names.
    fn precedence(&self) -> impl Ord + use<> {
        let is_unsafe =
            |name: &[u8]| name.starts_with(b"/") || name.split(|&byte| byte == b'/').any(|part| part == b"..");
        let is_mended = self.member.name().is_some_and(is_unsafe) || str::from_utf8(&self.path).is_err();
        // So that `a.html` comes before `a.htm`.
        let is_unusual = !self.path.ends_with(b".html");
        let capture = (self.member.date().map(str::to_owned), self.member.url().map(str::to_owned));
        // An archive is brought up to date by adding a member of the same name.
        let later = Reverse(self.member.name().map(|_| self.member.number));
        (
            self.language.is_some(),
            is_mended,
            self.flaws(),
            is_unusual,
            self.path.clone(),
            capture,
            later,
            self.member.number,
        )
    }
}

/// What a batch of entries turned out to be.
#[derive(Default)]
struct Found {
    files: Vec<Listed>,
    others: Vec<Member>,
    /// The bytes of some of the others, by the numbers of their entries.
    kept: HashMap<usize, Kept>,
    failure: Option<anyhow::Error>,
}

impl Catalog {
    /// `again` is the same entries once more, unless everything is kept. `on_step` is called as the pass goes on.
    pub(crate) fn new(
        entries: Entries,
        again: Option<Entries>,
        survey: &Survey,
        mut on_step: impl FnMut(),
    ) -> Result<Self> {
        let mut surveyor = survey.clone();
        let mut batches = entries.batches(survey.jobs, move |entry, found: &mut Found| {
            if let Err(error) = surveyor.add(entry, found) {
                found.failure.get_or_insert(error);
            }
        });
        let mut all = Found::default();
        while let Some(found) = batches.next().filter(|_| all.failure.is_none()) {
            all.files.extend(found.files);
            all.others.extend(found.others);
            all.kept.extend(found.kept);
            all.failure = found.failure;
            on_step();
        }
        batches.finish();
        all.failure.take().map_or(Ok(()), Err)?;
        survey.clone().restore(&mut all, again, on_step)?;
        all.files.sort_by_cached_key(Listed::precedence);
        let links = Links::new(&all.files, &all.others, survey.top.clone());
        let mut catalog = Self { files: all.files, others: all.others, links };
        catalog.find_targets();
        Ok(catalog)
    }

    fn find_targets(&mut self) {
        for from in 0..self.files.len() {
            let Some((context, addresses)) = self.files[from].outgoing.take() else { continue };
            for address in addresses {
                if let Link::Here { file, fragment: Some(fragment) } = self.links.resolve_in(from, &context, &address) {
                    self.files[file].targets.insert(percent_decode_str(&fragment).decode_utf8_lossy().into_owned());
                    self.files[file].targets.insert(fragment);
                }
            }
        }
        let redirects = self.others.iter().filter_map(|member| match &member.kind {
            Kind::Redirect { to, .. } if to.contains('#') => self.links.capture(to, member),
            _ => None,
        });
        for (file, fragment) in redirects {
            self.files[file].targets.insert(fragment);
        }
    }

    /// The bytes of the file that an address in the page `from` leads to, if they were kept.
    pub(super) fn read(&self, from: usize, context: &Context, address: &str) -> Option<Vec<u8>> {
        let Link::Here { file, .. } = self.links.resolve_in(from, context, address) else { return None };
        self.files[file].kept.as_ref()?.read()
    }
}

impl Survey {
    fn add(&mut self, mut entry: Entry, found: &mut Found) -> Result<()> {
        let (mut language, mut refusal, mut kept, mut outgoing) = (entry.load_page(), None, None, None);
        if language.is_some() {
            refusal = binary(entry.loaded());
            language = language.filter(|_| refusal.is_none());
        }
        let is_capture = entry.member.url().is_some();
        let is_empty = entry.member.kind == Kind::File && is_capture && entry.fill_buf().is_ok_and(<[u8]>::is_empty);
        let is_wanted = match entry.member.kind {
            Kind::File => self.keep == Keep::Everything || (self.keep == Keep::Pictures && language.is_none()),
            Kind::Skipped(_) => self.keep == Keep::Everything && entry.member.digest().is_some(),
            _ => false,
        };
        if language.is_some() {
            kept = is_wanted.then(|| self.keep(&mut entry.loaded())).transpose()?;
            // Its warnings and errors are told when it is converted.
            let member = entry.member.clone();
            outgoing = self.links_with_fragments(&mut entry);
            entry.member = member;
        } else if is_wanted {
            kept = Some(self.keep(&mut entry.by_ref().take(LARGEST_PICTURE + 1))?);
        }
        // Whether a capture is whole may show only at its end.
        if entry.member.kind == Kind::File && language.is_none() && is_capture {
            _ = io::copy(&mut entry, &mut io::sink());
        }
        let member = entry.member;
        if member.kind == Kind::File {
            let (path, targets) = (member.path(), BTreeSet::new());
            found.files.push(Listed {
                member,
                path,
                language,
                refusal,
                targets,
                kept,
                original: None,
                is_empty,
                outgoing,
            });
        } else {
            found.kept.extend(kept.map(|kept| (member.number, kept)));
            found.others.push(member);
        }
        Ok(())
    }

    fn links_with_fragments(&mut self, entry: &mut Entry) -> Option<(Context, BTreeSet<String>)> {
        // Most pages are spared a reading: their only `#` start colours, references and links within the page.
        let bytes = entry.loaded();
        let follows_address = |at: usize| at > 0 && !b"\"'=&:( \t\r\n>".contains(&bytes[at - 1]);
        memchr::memchr_iter(b'#', bytes).find(|&at| follows_address(at))?;
        let page = self.reader.read(entry)?;
        let mut addresses = BTreeSet::new();
        page.rewrite_links(|address| {
            if address.find('#').is_some_and(|at| at > 0) {
                addresses.insert(address.to_owned());
            }
            None
        });
        Some((Context::of(page), addresses))
    }

    /// A fault in reading ends the bytes, and is noted by their entry.
    fn keep(&self, bytes: &mut dyn BufRead) -> Result<Kept> {
        let Some(mirror) = &self.mirror else {
            let mut held = Vec::new();
            _ = bytes.read_to_end(&mut held);
            return Ok(Kept::InMemory(held.into()));
        };
        mirror.stage(bytes, |_| {}).map(Kept::Staged)
    }

    /// Lists each revisit and link as a file of its own, where the entry that it stands for is in the input.
    fn restore(mut self, all: &mut Found, again: Option<Entries>, mut on_step: impl FnMut()) -> Result<()> {
        let stands_in = |member: &&Member| matches!(member.kind, Kind::Revisit(_) | Kind::Link { .. });
        if !all.others.iter().any(|member| stands_in(&member)) {
            return Ok(());
        }
        let others = all.others.iter().filter(|member| member.kind != Kind::Failed);
        let mut members: Vec<_> = all.files.iter().map(|file| &file.member).chain(others).collect();
        members.sort_by_key(|member| member.number);
        let originals = Originals::new(&members);
        let pair = |member: &Member| Some((member.clone(), originals.of(member)?.clone()));
        let pairs: Vec<_> = all.others.iter().filter(stands_in).filter_map(pair).collect();

        let mut wanted: HashSet<_> = pairs.iter().map(|(_, original)| original.number).collect();
        if self.keep == Keep::Everything {
            all.kept.extend(all.files.iter().filter_map(|file| Some((file.member.number, file.kept.clone()?))));
        }
        let mut again = again.into_iter().flatten();
        while let Some(mut entry) = (!wanted.is_empty()).then(|| again.next()).flatten() {
            if entry.member.kind != Kind::Failed && wanted.remove(&entry.member.number) {
                all.kept.insert(entry.member.number, self.keep(&mut entry)?);
            }
            on_step();
        }
        let mut restored = HashSet::new();
        self.keep = Keep::Nothing;
        for (member, original) in pairs {
            let Some(kept) = all.kept.get(&original.number).cloned() else { continue };
            let mut found = Found::default();
            self.add(Entry::restored(member, &original, kept.open()?), &mut found)?;
            if let Some(file) = found.files.pop() {
                restored.insert(file.member.number);
                all.files.push(Listed { kept: Some(kept), original: Some(original), ..file });
            }
        }
        all.others.retain(|member| !(stands_in(&member) && restored.contains(&member.number)));
        Ok(())
    }
}

/// The library's refusal of a binary file, which has to be known before names are given.
fn binary(page: &[u8]) -> Option<String> {
    let start = &page[..page.len().min(1024)];
    if start.trim_ascii_start().starts_with(b"<") {
        return None;
    }
    let refusal = super::contained(|| html2x::parse(start).err()).ok()?;
    refusal.filter(|error| matches!(error, Error::Binary { .. })).map(|error| error.to_string())
}
