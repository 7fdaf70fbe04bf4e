//! The names that outputs would like, made safe and legal, and the rule for when two want the same.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use url::Url;

use super::entry::{Member, Place, legible};
use super::kind;

/// File systems allow 255 bytes in a name; this leaves room for an extension and a number.
const LONGEST_NAME: usize = 220;
/// The folders of a path are cut to about this many bytes.
const LONGEST_FOLDERS: usize = 600;

pub(super) fn short_hash(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Follows a path from `folder`. Tells whether it stayed inside: a `..` at the top is passed over.
pub(super) fn descend<'a>(folder: &mut Vec<&'a [u8]>, path: &'a [u8]) -> bool {
    let mut is_inside = true;
    for part in path.split(|&byte| byte == b'/') {
        match part {
            b"" | b"." => {}
            b".." => is_inside &= folder.pop().is_some(),
            _ => folder.push(part),
        }
    }
    is_inside
}

/// Where a member belongs in the tree of all inputs: a path with no empty part, `.` or `..`.
pub(super) fn site_path(member: &Member) -> Vec<u8> {
    let origin = &member.origin;
    let (top, path): (&[u8], Cow<'_, [u8]>) = match &member.place {
        Place::Whole => (b"", origin.name.as_slice().into()),
        Place::InCrawl(capture) => (b"", crawl_path(&capture.url).into()),
        Place::InFolder(path) | Place::InArchive(path) if origin.is_alone => (b"", path.into()),
        Place::InFolder(path) => (&origin.name, path.into()),
        Place::InArchive(path) => {
            let name = kind::without_gz(&origin.name);
            let is_marked = [".zip", ".tar", ".tgz"].iter().any(|end| kind::ends_with(name, end));
            (if is_marked { &name[..name.len() - 4] } else { name }, path.into())
        }
    };
    let (mut parts, mut below) = (Vec::new(), Vec::new());
    descend(&mut parts, top);
    descend(&mut below, &path);
    parts.extend(if below.is_empty() { vec![b"unnamed".as_slice()] } else { below });
    parts.join(&b'/')
}

/// `host/path`, with `index` for a folder and the query after `@`.
fn crawl_path(address: &str) -> Vec<u8> {
    let Ok(url) = Url::parse(address) else { return format!("unknown/{}", address.replace('/', "%2F")).into_bytes() };
    let port = url.port().map(|port| format!("_{port}")).unwrap_or_default();
    let mut path = format!("{}{port}/", url.host_str().unwrap_or(url.scheme())).into_bytes();
    path.extend(percent_decode_str(url.path()));
    if path.ends_with(b"/") {
        path.extend(b"index");
    }
    if let Some(query) = url.query() {
        // The extension goes last again, since it is how a browser knows the type of a file.
        let name = url.path().rsplit('/').next().unwrap_or_default();
        let extension =
            name.rfind('.').map(|dot| &name[dot..]).filter(|extension| path.ends_with(extension.as_bytes()));
        path.truncate(path.len() - extension.map_or(0, str::len));
        path.extend(format!("@{}{}", query.replace('/', "%2F"), extension.unwrap_or_default()).bytes());
    }
    path
}

/// A site path as one that a file system takes. For a page, `extension` replaces the page's own.
pub(super) fn wanted(path: &[u8], page: Option<(html2x::Language, &str)>) -> String {
    let (folders, name) = path.split_at(memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1));
    let mut whole = String::new();
    for folder in folders.split(|&byte| byte == b'/').filter(|folder| !folder.is_empty()) {
        if whole.len() > LONGEST_FOLDERS {
            _ = write!(whole, "~{}/", short_hash(folders));
            break;
        }
        _ = write!(whole, "{}/", legal(folder));
    }
    match page {
        Some((language, extension)) => format!("{whole}{}.{extension}", legal(kind::stem(name, language))),
        None => whole + &legal(name),
    }
}

fn legal(name: &[u8]) -> String {
    let mut text = String::new();
    for character in legible(name).chars() {
        if character.is_control() || (cfg!(windows) && "<>:\"\\|?*".contains(character)) {
            character.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| _ = write!(text, "%{byte:02X}"));
        } else {
            text.push(character);
        }
    }
    if text.len() <= LONGEST_NAME {
        return text;
    }
    let (stem, extension) = split_extension(&text);
    format!("{}~{}{extension}", &stem[..stem.floor_char_boundary(LONGEST_NAME - 30)], short_hash(name))
}

/// The extension has its dot. What is too long to be one is none.
fn split_extension(path: &str) -> (&str, &str) {
    let is_extension =
        |&dot: &usize| path.len() - dot <= 12 && !path[dot..].contains('/') && dot > 0 && !path[..dot].ends_with('/');
    path.split_at(path.rfind('.').filter(is_extension).unwrap_or(path.len()))
}

/// The names that have been given out.
pub(super) struct Register {
    ignores_case: bool,
    taken: HashSet<String>,
    /// What each wanted folder is called.
    folders: HashMap<String, String>,
    /// The last number that was tried for each name, so that many captures of one page take no quadratic time.
    numbers: HashMap<String, u64>,
}

impl Register {
    pub(super) fn new(ignores_case: bool) -> Self {
        Self { ignores_case, taken: HashSet::new(), folders: HashMap::new(), numbers: HashMap::new() }
    }

    fn key(&self, path: &str) -> String {
        if self.ignores_case { path.to_lowercase() } else { path.to_owned() }
    }

    /// Tells whether the name was free.
    pub(super) fn claim(&mut self, path: &str) -> bool {
        self.taken.insert(self.key(path))
    }

    /// Takes the first free one of `name~2.ext`, `name~3.ext` and so on.
    pub(super) fn claim_numbered(&mut self, path: &str) -> String {
        let (stem, extension) = split_extension(path);
        loop {
            let number = self.numbers.entry(path.to_owned()).and_modify(|number| *number += 1).or_insert(2);
            let candidate = format!("{stem}~{number}{extension}");
            if self.claim(&candidate) {
                return candidate;
            }
        }
    }

    /// Takes the folders of a path, and gives the path in them. A folder is renamed only if its name was reserved.
    pub(super) fn claim_folders(&mut self, path: &str) -> String {
        let (mut given, mut start) = (String::new(), 0);
        for (end, _) in path.match_indices('/') {
            let key = self.key(&path[..end]);
            given = self.folders.get(&key).cloned().unwrap_or_else(|| {
                let wanted = format!("{given}{}", &path[start..end]);
                let name = if self.claim(&wanted) { wanted } else { self.claim_numbered(&wanted) };
                self.folders.entry(key).or_insert(name + "/").clone()
            });
            start = end + 1;
        }
        given + &path[start..]
    }
}
