//! Finds the page that an address means, and says the other addresses from the top of the site.

use std::cmp::Ordering;

use foldhash::HashMap;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

/// What servers sent for a folder, in lower case and without the extension, in the order that they are tried.
const INDEX_PAGES: &[&str] = &["index", "welcome", "default", "home", "overview", "toc", "contents"];
const EXTENSIONS: &[&str] = &[".html", ".htm", ".shtml", ".xhtml", ".md", ".json", ""];
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'#').add(b'?').add(b':');

/// Where an address leads.
pub(super) enum Target<'a> {
    /// To the page with this number, and to the fragment, which may be empty.
    Page(usize, &'a str),
    /// To something else on the site. This is its address from the top.
    File(String),
    /// Off the site.
    Elsewhere,
}

/// The pages of a site by their paths.
pub(super) struct Paths<'a> {
    paths: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// In lower case: sites that were written on DOS or a Macintosh link in any case.
    folded: HashMap<String, usize>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(paths: Vec<&'a str>) -> Self {
        // Of two pages with one path, the first is the one that is found.
        let numbered = || paths.iter().copied().enumerate().rev();
        let exact = numbered().map(|(number, path)| (path, number)).collect();
        let folded = numbered().map(|(number, path)| (path.to_lowercase(), number)).collect();
        Self { paths, exact, folded }
    }

    pub(super) fn path(&self, page: usize) -> &'a str {
        self.paths[page]
    }

    /// The page at a path, or the index page of the folder there.
    fn find(&self, path: &str) -> Option<usize> {
        let folded = || self.folded.get(&path.to_lowercase());
        self.exact.get(path).or_else(folded).copied().or_else(|| self.index_of(path))
    }

    fn index_of(&self, folder: &str) -> Option<usize> {
        let folder = folder.trim_end_matches('/').to_lowercase();
        let slash = if folder.is_empty() { "" } else { "/" };
        let mut names = INDEX_PAGES.iter().flat_map(|name| EXTENSIONS.iter().map(move |end| (name, end)));
        names.find_map(|(name, end)| self.folded.get(&[&folder, slash, name, end].concat()).copied())
    }

    /// The index page that is nearest to the top, if no page is nearer. An archive often wraps a site in a folder.
    pub(super) fn index_page(&self) -> Option<usize> {
        let depth = |path: &str| path.matches('/').count();
        let least = self.paths.iter().map(|path| depth(path)).min()?;
        let mut nearest = self.paths.iter().filter(|path| depth(path) == least);
        nearest.find_map(|path| self.index_of(folder_of(path)))
    }

    /// Where an address on the page `from` leads.
    pub(super) fn follow<'b>(&self, from: usize, address: &'b str) -> Target<'b> {
        let (path, fragment) = address.split_once('#').unwrap_or((address, ""));
        if address.starts_with('#') {
            return Target::Page(from, fragment);
        }
        let Some(whole) = self.address_from_top(from, path) else { return Target::Elsewhere };
        let find = |path: &str| {
            self.find(&percent_decode_str(path.trim_start_matches('/').trim_start_matches("./")).decode_utf8_lossy())
        };
        match find(&whole).or_else(|| find(whole.split_once('?')?.0)) {
            Some(page) => Target::Page(page, fragment),
            None => Target::File(whole + &address[path.len()..]),
        }
    }

    /// A relative address on the page `from`, as it would be written on a page at the top of the site.
    pub(super) fn address_from_top(&self, from: usize, address: &str) -> Option<String> {
        if address.is_empty() || is_absolute(address) {
            return None;
        }
        let (path, rest) = address.split_at(address.find(['?', '#']).unwrap_or(address.len()));
        let whole = match path {
            "" => escaped(self.paths[from]),
            _ if path.starts_with('/') => path.to_owned(),
            _ => join(&escaped(folder_of(self.paths[from])), path),
        };
        // `../a:b.html` must not become an address of the scheme `a`.
        Some([if is_absolute(&whole) { "./" } else { "" }, &whole, rest].concat())
    }

    /// The page that a user names: by its path, or by as much of the path's end as tells it from the others.
    pub(super) fn named(&self, name: &str) -> Option<usize> {
        let name = name.trim_start_matches("./");
        let ending = format!("/{}", name.to_lowercase());
        let mut ends = (0..self.paths.len()).filter(|&page| self.paths[page].to_lowercase().ends_with(&ending));
        self.find(name).or_else(|| ends.next().filter(|_| ends.next().is_none()))
    }

    /// The few paths that are most like a name that is none of them.
    pub(super) fn near(&self, name: &str) -> Vec<String> {
        let file = |path: &str| path.rsplit('/').next().unwrap_or(path).to_lowercase().chars().take(100).collect();
        let wanted: String = file(name);
        let likeness = |path: &str| similar::TextDiff::from_chars(wanted.as_str(), file(path).as_str()).ratio();
        let mut scored: Vec<_> = self.paths.iter().map(|&path| (likeness(path), path)).collect();
        scored.sort_by(|one, other| other.0.total_cmp(&one.0));
        scored.into_iter().take(3).map(|(_, path)| path.to_owned()).collect()
    }
}

fn is_absolute(address: &str) -> bool {
    let scheme = address.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    address.starts_with("//") || (scheme > 0 && address[scheme..].starts_with(':'))
}

fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').unwrap_or(0)]
}

fn escaped(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}

/// `a/b` and `../c.gif` give `a/c.gif`. A `..` that leaves the site stays.
fn join(folder: &str, relative: &str) -> String {
    let mut parts: Vec<_> = folder.split('/').filter(|part| !part.is_empty()).collect();
    for part in relative.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let slash = if relative.ends_with('/') { "/" } else { "" };
    if parts.is_empty() { "./".to_owned() } else { parts.join("/") + slash }
}

/// Compares paths as a person sorts them: `node2` before `node10`, and a folder's own pages before its folders'.
pub(super) fn natural_order(one: &str, other: &str) -> Ordering {
    let by_folder = runs(folder_of(one)).cmp(runs(folder_of(other)));
    by_folder.then_with(|| runs(one).cmp(runs(other))).then_with(|| one.cmp(other))
}

/// The runs of digits and of other bytes, each with a key that puts a longer number later.
fn runs(path: &str) -> impl Iterator<Item = (usize, &[u8])> {
    let runs = path.as_bytes().chunk_by(|one, next| one.is_ascii_digit() && next.is_ascii_digit());
    runs.map(|run| match run[0] {
        b'.' | b'/' => (0, run),
        b'0'..=b'9' => {
            let number = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            (1 + number.len(), number)
        }
        _ => (usize::MAX, run),
    })
}
