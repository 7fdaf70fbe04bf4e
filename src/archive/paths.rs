//! The place of each entry in one tree of all inputs.

use percent_encoding::percent_decode_str;
use url::Url;

use super::guess::{self, ends_with};

/// Follows a path from `folder`. Tells whether it stayed inside: a `..` at the top is passed over.
fn descend<'a>(folder: &mut Vec<&'a [u8]>, path: &'a [u8]) -> bool {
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

/// `name` in the folder `top`, whatever `..` it holds.
pub(super) fn below(top: &[u8], name: &[u8]) -> Vec<u8> {
    let (mut parts, mut inner) = (Vec::new(), Vec::new());
    descend(&mut parts, top);
    descend(&mut inner, name);
    parts.extend(if inner.is_empty() { vec![b"unnamed".as_slice()] } else { inner });
    parts.join(&b'/')
}

/// Where `target` leads from the folder of the file `name`, unless that is out of the tree.
pub(super) fn beside(name: &[u8], target: &[u8]) -> Option<Vec<u8>> {
    let mut parts = Vec::new();
    descend(&mut parts, name);
    parts.pop();
    descend(&mut parts, target).then(|| parts.join(&b'/'))
}

/// `site` for `site.tar.gz`.
pub(super) fn archive_stem(name: &[u8]) -> &[u8] {
    let name = guess::unpacked_name(name);
    let ending = guess::TARS.iter().chain(&[".zip", ".wacz", ".exe"]).find(|ending| ends_with(name, ending));
    &name[..name.len() - ending.map_or(0, |ending| ending.len())]
}

/// `host/path`, with `index` for a folder and the query after `@`.
pub(super) fn of_capture(address: &str) -> Vec<u8> {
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

/// `page` for `page.mht`.
pub(super) fn without_extension(name: &[u8]) -> &[u8] {
    &name[..memchr::memrchr(b'.', name).filter(|&dot| dot > 0).unwrap_or(name.len())]
}
