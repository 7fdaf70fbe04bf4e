//! The rules for addresses in the tree.

use url::Url;

use crate::decode;
use crate::scan::starts_ignoring_case;

/// A longer base would multiply the size of a page that has many links.
const LONGEST_BASE: usize = 2048;

/// Whether following the address would run a script. Pictures in `data:` addresses run none.
#[inline]
pub(crate) fn runs_script(address: &str) -> bool {
    let starts = |prefix: &str| starts_ignoring_case(address.as_bytes(), prefix.as_bytes());
    match address.as_bytes().first().map(u8::to_ascii_lowercase) {
        Some(b'j') => starts("javascript:"),
        Some(b'v') => starts("vbscript:"),
        Some(b'l') => starts("livescript:"),
        Some(b'm') => starts("mocha:"),
        Some(b'd') => starts("data:") && (!starts("data:image/") || starts("data:image/svg")),
        _ => false,
    }
}

/// Where the address is in the `CONTENT` of a `META` element such as `0; URL=next.html`.
pub(super) fn redirection(content: &str) -> Option<std::ops::Range<usize>> {
    let (_, rest) = content.split_once(';')?;
    let named = rest.split_once('=').filter(|(name, _)| name.trim().eq_ignore_ascii_case("url"));
    let quoted = named.map_or(rest, |(_, address)| address).trim_start_matches([' ', '\'', '"']);
    let start = content.len() - quoted.len();
    Some(start..start + quoted.trim_end_matches([' ', '\'', '"']).len())
}

pub(crate) fn redirects_to_script(content: &str) -> bool {
    redirection(content).is_some_and(|address| runs_script(&content[address]))
}

/// The address without control characters, or nothing if it runs a script.
pub(super) fn sanitized(address: &str) -> String {
    let kept = |&character: &char| character >= ' ' && decode::printable(character) == Some(character);
    let address: String = address.trim().chars().filter(kept).collect();
    if runs_script(address.trim_start()) { String::new() } else { address }
}

pub(crate) fn can_be_base(url: &Url) -> bool {
    !url.cannot_be_a_base() && url.as_str().len() <= LONGEST_BASE && !runs_script(url.as_str())
}

/// The absolute form of a relative address. Absolute addresses and bare fragments stay as they were written.
pub(super) fn resolve(base: &Url, address: &str) -> Option<String> {
    let scheme = address.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    let after_scheme = address[scheme..].strip_prefix(':').filter(|_| scheme > 0);
    // RFC 1630 allowed `http:page.html` for a relative address.
    let is_relative = after_scheme.is_none_or(|rest| !rest.starts_with("//") && address[..scheme] == *base.scheme());
    (is_relative && !address.starts_with('#')).then(|| base.join(address).ok().map(String::from))?
}
