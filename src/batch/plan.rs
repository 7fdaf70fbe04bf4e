//! The first pass for a folder of output: the name of every file, which links need before any page is written.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use url::Url;

use super::entry::{Content, Entry, Place};
use super::files::{self, TEMPORARY_PREFIX};
use super::links::{Index, Target};
use super::load::Loader;
use super::mirror::Mirror;
use super::names::{self, Register};
use super::source::Source;

pub(crate) struct Plan {
    /// By the number of the entry.
    files: Vec<Option<Planned>>,
    pub(super) index: Index,
}

struct Planned {
    site_path: Vec<u8>,
    target: Target,
}

/// A file that wants a name. The order of these decides who gets one first, so it must not depend on the container.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    is_page: bool,
    /// Its name was not safe as it stood.
    is_mended: bool,
    /// So that `a.html` comes before `a.htm`.
    is_unusual: bool,
    site_path: Vec<u8>,
    date: String,
    url: Option<String>,
    number: usize,
    name: String,
}

impl Plan {
    /// No output gets the name of a `protected` path. `on_entry` is called as the pass goes on.
    pub(crate) fn new(
        mut source: Source<'_>,
        loader: Loader<'_>,
        mirror: &Mirror,
        extension: &str,
        protected: &[PathBuf],
        mut on_entry: impl FnMut(),
    ) -> Self {
        let (mut claims, mut files, mut index) = (Vec::new(), Vec::new(), Index::default());
        let (mut originals, mut revisits) = (HashMap::new(), Vec::new());
        while let Some(entry) = loader.survey(&mut source) {
            files.push(None);
            claims.extend(Claim::of(&entry, extension));
            if let Place::InCrawl(capture) = entry.member.place {
                match (entry.content, capture.stands_for) {
                    (Content::Skipped(_), Some(other)) => index.add_alias(&capture.url, &other),
                    _ if capture.digest.is_empty() => {}
                    (Content::Skipped(_), None) => revisits.push((capture.url, capture.digest)),
                    _ => _ = originals.entry(capture.digest).or_insert(capture.url),
                }
            }
            on_entry();
        }
        for (url, digest) in revisits {
            originals.get(&digest).into_iter().for_each(|original| index.add_alias(&url, original));
        }
        claims.sort_unstable();
        settle(&mut claims, reserved(mirror, protected));
        for Claim { is_page, site_path, url, number, name, .. } in claims {
            let target = Target { name: name.into(), is_page };
            match url.map(|url| Url::parse(&url)) {
                Some(url) => url.into_iter().for_each(|url| index.add_capture(&url, &target)),
                None => index.add_file(&site_path, &target),
            }
            files[number] = Some(Planned { site_path, target });
        }
        Self { files, index }
    }

    /// The site path of an entry, and the name of its output.
    pub(super) fn of(&self, entry: &Entry) -> Result<(&[u8], &str)> {
        match self.files.get(entry.number) {
            Some(Some(file)) if file.site_path == names::site_path(&entry.member) => {
                Ok((&file.site_path, &file.target.name))
            }
            _ => bail!("{}: the input changed while it was being read; run again", entry.member.label()),
        }
    }
}

impl Claim {
    fn of(entry: &Entry, extension: &str) -> Option<Self> {
        let page = match entry.content {
            Content::Page(_, language) => Some((language, extension)),
            Content::Other(_) => None,
            _ => return None,
        };
        let site_path = names::site_path(&entry.member);
        let is_mended = match &entry.member.place {
            Place::InArchive(path) => {
                path.starts_with(b"/") || path.split(|&byte| byte == b'/').any(|part| part == b"..")
            }
            _ => false,
        };
        Some(Self {
            is_page: page.is_some(),
            is_mended: is_mended || str::from_utf8(&site_path).is_err(),
            is_unusual: !site_path.ends_with(b".html"),
            date: entry.member.date().unwrap_or_default().to_owned(),
            url: entry.member.url().map(str::to_owned),
            number: entry.number,
            name: names::wanted(&site_path, page),
            site_path,
        })
    }
}

fn reserved(mirror: &Mirror, protected: &[PathBuf]) -> Register {
    let (mut register, root) = (Register::new(mirror.ignores_case()), files::resolved(mirror.root()));
    register.claim(TEMPORARY_PREFIX);
    for inside in protected.iter().filter_map(|path| path.strip_prefix(&root).ok()).filter_map(Path::to_str) {
        register.claim(&inside.replace(std::path::MAIN_SEPARATOR, "/"));
    }
    register
}

/// Folders come first, then every name that is free, and numbers last, so that a number never takes a file's own name.
fn settle(claims: &mut [Claim], mut register: Register) {
    for claim in &mut *claims {
        claim.name = register.claim_folders(&claim.name);
    }
    let losers: Vec<_> = claims.iter_mut().filter(|claim| !register.claim(&claim.name)).collect();
    for claim in losers {
        claim.name = register.claim_numbered(&claim.name);
    }
}
