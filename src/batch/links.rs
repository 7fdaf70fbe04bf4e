//! Finds the file that a link meant, and says how to reach that file's output.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use html2x::{Converter, Document};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use url::{Position, Url};

use super::names::descend;

/// What servers sent for a folder, in lower case and in the order that they are tried.
const INDEX_PAGES: &[&str] = &[
    "index.html",
    "index.htm",
    "index.shtml",
    "index.xhtml",
    "index",
    "welcome.html",
    "welcome.htm",
    "default.htm",
    "default.html",
    "home.html",
    "overview.html",
    "index.md",
    "index.json",
];
const MOST_REDIRECTS: usize = 8;
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~')
    .remove(b'@')
    .remove(b'=')
    .remove(b',')
    .remove(b'+');

#[derive(Clone)]
pub(super) struct Target {
    /// The path of the output, below the output folder.
    pub(super) name: Arc<str>,
    pub(super) is_page: bool,
}

/// Where everything went. Of several under one key, the first stays.
#[derive(Default)]
pub(super) struct Index {
    files: HashMap<Vec<u8>, Target>,
    /// The same in lower case: sites that were written on DOS or a Macintosh link in any case.
    folded: HashMap<Vec<u8>, Target>,
    captures: HashMap<Vec<u8>, Target>,
    /// Redirects and revisits.
    aliases: HashMap<Vec<u8>, Vec<u8>>,
}

/// An address without what makes no difference: the scheme, the fragment, and which characters are escaped.
fn key(url: &Url) -> Vec<u8> {
    percent_decode_str(&url[Position::BeforeHost..Position::AfterQuery]).collect()
}

impl Index {
    pub(super) fn add_file(&mut self, site_path: &[u8], target: &Target) {
        self.files.entry(site_path.to_vec()).or_insert_with(|| target.clone());
        self.folded.entry(site_path.to_ascii_lowercase()).or_insert_with(|| target.clone());
    }

    pub(super) fn add_capture(&mut self, url: &Url, target: &Target) {
        self.captures.entry(key(url)).or_insert_with(|| target.clone());
    }

    pub(super) fn add_alias(&mut self, from: &str, to: &str) {
        if let (Ok(from), Ok(to)) = (Url::parse(from), Url::parse(to))
            && key(&from) != key(&to)
        {
            self.aliases.entry(key(&from)).or_insert_with(|| key(&to));
        }
    }

    fn capture(&self, url: &Url) -> Option<&Target> {
        let follow = |start: &[u8]| {
            let keys = std::iter::successors(Some(start), |key| self.aliases.get(*key).map(Vec::as_slice));
            keys.take(MOST_REDIRECTS).find_map(|key| self.captures.get(key))
        };
        let key = key(url);
        follow(&key).or_else(|| {
            let (folder, name) = key.split_at(memchr::memrchr(b'/', &key).filter(|_| url.query().is_none())? + 1);
            match name {
                b"" => INDEX_PAGES.iter().find_map(|page| follow(&[folder, page.as_bytes()].concat())),
                b"index.html" | b"index.htm" => follow(folder),
                _ => follow(&[&key, &b"/"[..]].concat()),
            }
        })
    }

    /// The file that `path` leads to from `folder`. The path is as a link has it, with any query.
    fn file(&self, folder: &[&[u8]], path: &str) -> Option<&Target> {
        let bare = path.split('?').next().unwrap_or_default();
        let decoded = |text| Cow::from(percent_decode_str(text));
        let in_latin_1 = || bare.chars().map(|character| u8::try_from(character).ok()).collect::<Option<Vec<_>>>();
        let find = |spelling: &[u8]| {
            let mut parts = folder.to_vec();
            let whole = descend(&mut parts, spelling).then(|| parts.join(&b'/'))?;
            self.files.get(&whole).or_else(|| {
                let folded = whole.to_ascii_lowercase();
                let slash = &b"/"[..usize::from(!folded.is_empty())];
                let index_page = |page: &&str| self.folded.get(&[&folded, slash, page.as_bytes()].concat());
                self.folded.get(&folded).or_else(|| INDEX_PAGES.iter().find_map(index_page))
            })
        };
        (find(&decoded(path)))
            .or_else(|| find(&decoded(bare)).filter(|_| bare != path))
            .or_else(|| bare.contains('%').then(|| find(bare.as_bytes()))?)
            .or_else(|| find(&in_latin_1().filter(|_| !bare.is_ascii())?))
    }
}

/// Rewrites the links of one page.
pub(super) struct Linker<'a> {
    pub(super) index: &'a Index,
    pub(super) converter: &'a dyn Converter,
    /// The page's place in the input, and the name of its output.
    pub(super) site_path: &'a [u8],
    pub(super) name: &'a str,
    /// The page's address, if it is from a crawl.
    pub(super) url: Option<Url>,
    /// The address of the top of the site, if the user gave one.
    pub(super) base: Option<&'a Url>,
}

enum Found<'a> {
    Here(&'a Target),
    /// On the same site, but not in the input. Either may come with an absolute address to use instead.
    Missing(Option<Url>),
    Elsewhere(Option<Url>),
}

impl Linker<'_> {
    /// Gives the addresses that are broken.
    pub(super) fn rewrite(&self, page: &mut Document) -> BTreeSet<String> {
        let mut broken = BTreeSet::new();
        let mut folder = Vec::new();
        descend(&mut folder, self.site_path);
        folder.pop();
        page.rewrite_links(|address| {
            let (path, fragment) = address.split_once('#').map_or((address, None), |(path, rest)| (path, Some(rest)));
            if path.is_empty() {
                return None;
            }
            match self
                .url
                .as_ref()
                .map_or_else(|| self.in_site(&folder, path, address), |url| self.in_crawl(url, address))
            {
                Found::Here(target) => Some(self.address_of(target, fragment)),
                Found::Missing(absolute) => {
                    broken.insert(path.to_owned());
                    absolute.map(String::from)
                }
                Found::Elsewhere(absolute) => absolute.map(String::from),
            }
        });
        broken
    }

    fn in_crawl(&self, page: &Url, address: &str) -> Found<'_> {
        let Ok(url) = page.join(address) else { return Found::Elsewhere(None) };
        match self.index.capture(&url) {
            Some(target) => Found::Here(target),
            None if url.has_host() && url.host() == page.host() => Found::Missing(if_relative(address, url)),
            None => Found::Elsewhere(if_relative(address, url)),
        }
    }

    fn in_site(&self, folder: &[&[u8]], path: &str, address: &str) -> Found<'_> {
        if let Some(base) = self.base {
            return self.below_base(base, address);
        }
        // RFC 1630 allowed `http:page.html` for a relative address.
        let path = path.strip_prefix("http:").unwrap_or(path);
        let absolute = if path.starts_with("//") { Url::parse(&format!("http:{path}")) } else { Url::parse(path) };
        let from_any_top = |path| (0..=folder.len()).find_map(|depth| self.index.file(&folder[..depth], path));
        let found = match absolute {
            // Mirroring tools make a folder for each host.
            Ok(url) => {
                let found = url.host_str().map(|host| format!("{host}{}", &url[Position::BeforePath..]));
                let found = found
                    .and_then(|path| (0..=folder.len()).find_map(|depth| self.index.file(&folder[..depth], &path)));
                return found.or_else(|| self.index.capture(&url)).map_or(Found::Elsewhere(None), Found::Here);
            }
            // The server's root may be any of the folders around the page.
            Err(_) if path.starts_with('/') => from_any_top(path),
            Err(_) if path.starts_with('?') => return Found::Elsewhere(None),
            Err(_) => self.index.file(folder, path),
        };
        found.map_or(Found::Missing(None), Found::Here)
    }

    fn below_base(&self, base: &Url, address: &str) -> Found<'_> {
        let Some(url) = address_below(base, self.site_path).and_then(|page| page.join(address).ok()) else {
            return Found::Elsewhere(None);
        };
        match url[Position::BeforeHost..Position::AfterQuery]
            .strip_prefix(&base[Position::BeforeHost..Position::AfterPath])
        {
            Some(path) => self
                .index
                .file(&[], path)
                .map_or_else(|| Found::Missing(if_relative(address, url.clone())), Found::Here),
            None => Found::Elsewhere(if_relative(address, url)),
        }
    }

    fn address_of(&self, target: &Target, fragment: Option<&str>) -> String {
        let shared = self.name.bytes().zip(target.name.bytes()).take_while(|(ours, theirs)| ours == theirs).count();
        let shared = memchr::memrchr(b'/', &self.name.as_bytes()[..shared]).map_or(0, |slash| slash + 1);
        let mut address = "../".repeat(self.name[shared..].matches('/').count());
        address.extend(utf8_percent_encode(&target.name[shared..], ESCAPED));
        if let Some(fragment) = fragment {
            address.push('#');
            address += &if target.is_page { self.converter.fragment(fragment) } else { fragment.into() };
        }
        address
    }
}

/// The address of a file in a site whose top is at `base`.
pub(super) fn address_below(base: &Url, site_path: &[u8]) -> Option<Url> {
    base.join(&percent_encoding::percent_encode(site_path, ESCAPED).to_string()).ok()
}

/// An address that was absolute already stays as its author wrote it.
fn if_relative(address: &str, resolved: Url) -> Option<Url> {
    let is_absolute = address.split_once(':').is_some_and(|(scheme, rest)| {
        scheme.eq_ignore_ascii_case(resolved.scheme()) && (rest.starts_with("//") || !resolved.has_host())
    });
    (!is_absolute).then_some(resolved)
}
