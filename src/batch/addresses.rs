//! Finds a file by its path, and a capture by its address.

use std::collections::{HashMap, HashSet};

use encoding_rs::Encoding;
use html2x::archive::{Kind, Member, legible, stem};
use percent_encoding::percent_decode_str;
use url::Url;

use super::catalog::Listed;
use super::spelling::{self, folded};

/// What servers sent for a folder, in lower case and in the order that they are tried.
#[rustfmt::skip]
const INDEX_PAGES: &[&str] = &[
    "index.html", "index.htm", "index.shtml", "index.xhtml", "index", "welcome.html", "welcome.htm", "default.htm",
    "default.html", "home.html", "overview.html", "index.md", "index.json", "index.php", "default.asp",
];
/// How many redirects, or links in an archive, are followed one after another.
pub(super) const MOST_STEPS: usize = 8;

/// Files are known by their place in the list that this was made from.
#[derive(Default)]
pub(super) struct Addresses {
    files: HashMap<Vec<u8>, usize>,
    folded: HashMap<Vec<u8>, usize>,
    /// The links in an archive that lead to folders.
    folders: HashMap<Vec<u8>, Vec<u8>>,
    /// Only the soundest captures of each address.
    captures: HashMap<Vec<u8>, Timeline<usize>>,
    redirects: HashMap<Vec<u8>, Timeline<Url>>,
    hosts: HashSet<String>,
}

/// In the order of time.
pub(super) type Timeline<T> = Vec<(i64, T)>;

/// With no time, the earliest.
pub(super) fn nearest<T>(timeline: &Timeline<T>, time: Option<i64>) -> Option<&T> {
    let Some(time) = time else { return timeline.first().map(|(_, item)| item) };
    let later = timeline.partition_point(|&(own, _)| own < time);
    let around = &timeline[later.saturating_sub(1)..timeline.len().min(later + 1)];
    around.iter().min_by_key(|(own, _)| own.abs_diff(time)).map(|(_, item)| item)
}

pub(super) fn time_of(member: &Member) -> Option<i64> {
    spelling::seconds(member.date()?)
}

impl Addresses {
    /// Of several files with one name, the first in the list counts. `others` are the redirects, and the revisits and
    /// links that no file was found for.
    pub(super) fn new(files: &[Listed], others: &[Member]) -> Self {
        let mut addresses = Self::default();
        let mut soundest = HashMap::new();
        for (index, file) in files.iter().enumerate() {
            let own = file.member.url().and_then(|url| Url::parse(url).ok());
            let replayed = spelling::replayed(&file.member.url().map_or_else(|| legible(&file.path), Into::into));
            for url in own.into_iter().chain(replayed) {
                let key = addresses.key_of_known(&url);
                let best = soundest.entry(key.clone()).or_insert(file.flaws());
                let timeline = addresses.captures.entry(key).or_default();
                if file.flaws() < *best {
                    (*best, *timeline) = (file.flaws(), Vec::new());
                }
                timeline.extend((file.flaws() == *best).then(|| (time_of(&file.member).unwrap_or_default(), index)));
            }
            if file.member.url().is_none() {
                addresses.add_file(file.path.clone(), index);
            }
        }
        addresses.add_second_names(files);
        others.iter().for_each(|member| addresses.add_other(member));
        addresses.captures.values_mut().for_each(|timeline| timeline.sort_by_key(|&(time, _)| time));
        addresses.redirects.values_mut().for_each(|timeline| timeline.sort_by_key(|&(time, _)| time));
        addresses
    }

    fn key_of_known(&mut self, url: &Url) -> Vec<u8> {
        self.hosts.insert(url.host_str().unwrap_or_default().to_owned());
        spelling::key(url)
    }

    fn add_file(&mut self, path: Vec<u8>, index: usize) {
        self.folded.entry(folded(&path)).or_insert(index);
        self.files.entry(path).or_insert(index);
    }

    /// A zip's own spelling of a name, and the `a.html` for which a server chose `a.html.en` or `a.html.gz`.
    fn add_second_names(&mut self, files: &[Listed]) {
        let mut chosen = Vec::new();
        for (index, file) in files.iter().enumerate().filter(|(_, file)| file.member.url().is_none()) {
            if let Some(path) = file.member.stored_path() {
                self.add_file(path, index);
            }
            let Some(language) = file.language else { continue };
            let (path, stem) = (folded(&file.path), folded(&stem(&file.path, language)));
            // The two part where the extension was taken out.
            let shared = path.iter().zip(&stem).take_while(|(ours, theirs)| ours == theirs).count();
            let end = path.iter().skip(shared + 1).position(|&byte| byte == b'.').map(|dot| shared + 1 + dot);
            chosen.extend(end.map(|end| (!path[end..].starts_with(b".en"), path[..end].to_vec(), index)));
        }
        chosen.sort();
        for (_, path, index) in chosen {
            self.folded.entry(path).or_insert(index);
        }
    }

    fn add_other(&mut self, member: &Member) {
        let to = match &member.kind {
            Kind::Link { to, .. } => {
                self.folders.insert(member.path(), to.clone());
                None
            }
            Kind::Redirect { to, .. } => Some(to),
            Kind::Revisit(original) => original.url.as_ref(),
            _ => None,
        };
        if let Some((Ok(from), Ok(to))) = member.url().zip(to).map(|(from, to)| (Url::parse(from), Url::parse(to))) {
            let key = self.key_of_known(&from);
            if key != spelling::key(&to) {
                self.redirects.entry(key).or_default().push((time_of(member).unwrap_or_default(), to));
            }
        }
    }

    /// The capture of an address that is nearest to `time`, and the fragment that a redirect on the way gave.
    pub(super) fn capture(
        &self,
        url: &Url,
        time: Option<i64>,
        encoding: &'static Encoding,
    ) -> Option<(usize, Option<&str>)> {
        let mut fragment = None;
        let mut keys = self.keys(url, encoding);
        for _ in 0..MOST_STEPS {
            let mut known = keys.iter().map(|key| (self.captures.get(key), self.redirects.get(key)));
            match known.find(|found| !matches!(found, (None, None)))? {
                (Some(captures), _) => return Some((*nearest(captures, time)?, fragment)),
                (None, redirects) => {
                    let to = nearest(redirects?, time)?;
                    fragment = to.fragment().or(fragment);
                    keys = self.keys(to, encoding);
                }
            }
        }
        None
    }

    /// What a capture of this address may be known by, the likeliest first.
    fn keys(&self, url: &Url, encoding: &'static Encoding) -> Vec<Vec<u8>> {
        let (host, key) = (url.host_str().unwrap_or_default(), spelling::key(url));
        let mut keys = Vec::new();
        for known in [host, &spelling::other_host(host)].into_iter().filter(|host| self.hosts.contains(*host)) {
            let key = [known.as_bytes(), key.get(host.len()..).unwrap_or_default()].concat();
            if self.captures.contains_key(&key) && keys.is_empty() {
                return vec![key];
            }
            keys.extend(spelling::in_encodings(key.clone(), encoding));
            let (folder, name) = key.split_at(memchr::memrchr(b'/', &key).map_or(0, |slash| slash + 1));
            let with_spaces_as =
                |old: u8, new: u8| key.iter().map(|&byte| if byte == old { new } else { byte }).collect();
            match name {
                _ if url.query().is_some() => keys.extend([with_spaces_as(b' ', b'+'), with_spaces_as(b'+', b' ')]),
                b"" => keys.extend(INDEX_PAGES.iter().map(|page| [folder, page.as_bytes()].concat())),
                b"index.html" | b"index.htm" => keys.push(folder.to_vec()),
                _ => keys.push([&key, &b"/"[..]].concat()),
            }
        }
        keys
    }

    /// The file that a link's path and query lead to from `folder`, which is empty or ends with `/`.
    pub(super) fn file(&self, folder: &[u8], link: &str, encoding: &'static Encoding) -> Option<usize> {
        let (path, query) = link.split_once('?').map_or((link, None), |(path, query)| (path, Some(query)));
        let mut spellings = spelling::in_encodings(percent_decode_str(path).collect(), encoding);
        spellings.extend(path.contains('%').then(|| path.into()));
        let with_slashes = |path: &Vec<u8>| path.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
        let others: Vec<Vec<u8>> = spellings.iter().filter(|path| path.contains(&b'\\')).map(with_slashes).collect();
        let paths: Vec<_> = spellings.iter().chain(&others).filter_map(|path| self.walk(folder, path)).collect();
        let with_query =
            query.and_then(|query| paths.iter().find_map(|path| self.saved_with_query(path, query, encoding)));
        with_query.or_else(|| paths.iter().find_map(|path| self.file_or_folder(path)))
    }

    /// Where a path leads from `folder`, through any links to folders, unless that is out of the tree.
    pub(super) fn walk(&self, folder: &[u8], path: &[u8]) -> Option<Vec<u8>> {
        let mut whole = folder.strip_suffix(b"/").unwrap_or(folder).to_vec();
        for part in path.split(|&byte| byte == b'/') {
            match part {
                b"" | b"." => continue,
                b".." if whole.is_empty() => return None,
                b".." => whole.truncate(memchr::memrchr(b'/', &whole).unwrap_or(0)),
                _ if whole.is_empty() => whole.extend(part),
                _ => whole.extend(b"/".iter().chain(part)),
            }
            for _ in 0..if self.folders.is_empty() || whole.len() > 4096 { 0 } else { MOST_STEPS } {
                let Some(to) = self.folders.get(&whole).filter(|_| !self.files.contains_key(&whole)) else { break };
                whole.clone_from(to);
            }
        }
        Some(whole)
    }

    fn file_or_folder(&self, path: &[u8]) -> Option<usize> {
        let found = self.files.get(path).or_else(|| {
            let path = folded(path);
            let slash = &b"/"[..usize::from(!path.is_empty())];
            let index_page = |page: &&str| self.folded.get(&[&path, slash, page.as_bytes()].concat());
            // wget adds `.html` to the name of a page that lacks it.
            let renamed = || self.folded.get(&[&path, &b".html"[..]].concat());
            self.folded.get(&path).or_else(|| INDEX_PAGES.iter().find_map(index_page)).or_else(renamed)
        });
        found.copied()
    }

    /// Mirroring tools keep a query in the file's name, and call a folder's page `index.html`.
    fn saved_with_query(&self, path: &[u8], query: &str, encoding: &'static Encoding) -> Option<usize> {
        let exact = [b"?", b"@"].iter().find_map(|&mark| self.files.get(&[path, mark, query.as_bytes()].concat()));
        let slash = &b"/"[..usize::from(!path.is_empty())];
        let names = [path.to_vec(), [path, slash, b"index.html"].concat(), [path, slash].concat()];
        let queries = spelling::in_encodings(query.into(), encoding);
        let mut wholes =
            names.iter().flat_map(|name| queries.iter().map(move |query| [name, &b"?"[..], query].concat()));
        exact.copied().or_else(|| wholes.find_map(|whole| self.file_or_folder(&whole)))
    }
}
