//! The names that outputs would like, made safe and legal, and the rule for when two want the same.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use html2x::archive::{legible, stem};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use sha2::{Digest, Sha256};

/// What is escaped where a path becomes an address.
pub(super) const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~')
    .remove(b'@')
    .remove(b'=')
    .remove(b',')
    .remove(b'+');
/// File systems allow 255 bytes in a name; this leaves room for an extension and a number.
const LONGEST_NAME: usize = 220;
/// The folders of a path are cut to about this many bytes.
const LONGEST_FOLDERS: usize = 600;

pub(super) fn short_hash(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// How to reach the output `to` from the output `from`.
pub(super) fn relative_address(from: &str, to: &str) -> String {
    let shared = from.bytes().zip(to.bytes()).take_while(|(ours, theirs)| ours == theirs).count();
    let shared = memchr::memrchr(b'/', &from.as_bytes()[..shared]).map_or(0, |slash| slash + 1);
    let mut address = "../".repeat(from[shared..].matches('/').count());
    address.extend(utf8_percent_encode(&to[shared..], ESCAPED));
    address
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
        Some((language, extension)) => format!("{whole}{}.{extension}", legal(&stem(name, language))),
        // A CD-ROM's version number would hide the extension.
        None => {
            whole
                + &legal(name.strip_suffix(b";1").filter(|name| !name.iter().all(|&byte| byte == b'.')).unwrap_or(name))
        }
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
