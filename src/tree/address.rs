//! The rules for addresses in the tree.

use url::Url;

use crate::characters::printable;
use crate::scan::{self, starts_ignoring_case};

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
        // Whatever reads the output may trim more than a browser does, such as a no-break space.
        Some(0..=b' ' | 0x80..) => {
            let trimmed = address.trim_start_matches(is_invisible);
            trimmed.len() < address.len() && runs_script(trimmed)
        }
        _ => false,
    }
}

fn is_invisible(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Where the address is in the `CONTENT` of a `META` element such as `0; URL=next.html`.
pub(crate) fn redirection(content: &str) -> Option<std::ops::Range<usize>> {
    // Browsers also took a comma or a space after the seconds.
    let seconds = content.len() - content.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').len();
    let after_seconds = content[seconds..].strip_prefix([',', ' ']).filter(|_| seconds > 0);
    let named = after_seconds.filter(|rest| starts_ignoring_case(rest.trim_start().as_bytes(), b"url"));
    let rest = named.or_else(|| Some(content.split_once(';')?.1))?;
    let named = rest.split_once('=').filter(|(name, _)| name.trim().eq_ignore_ascii_case("url"));
    let quoted = named.map_or(rest, |(_, address)| address).trim_start_matches([' ', '\'', '"']);
    let start = content.len() - quoted.len();
    Some(start..start + quoted.trim_end_matches([' ', '\'', '"']).len())
}

pub(crate) fn redirects_to_script(content: &str) -> bool {
    if !content.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && !scan::any(content.as_bytes(), |chunk| chunk.is(b';'))
    {
        return false;
    }
    // A browser skips the tabs and line ends in an address.
    redirection(content).is_some_and(|address| runs_script(&content[address].replace(['\t', '\n'], "")))
}

/// The address without control characters, or nothing if it runs a script.
pub(crate) fn sanitized(address: &str) -> String {
    let kept = |&character: &char| character >= ' ' && printable(character) == Some(character);
    let address: String = address.trim().chars().filter(kept).collect();
    if runs_script(&address) { String::new() } else { address }
}

/// Browsers read `..\up.html` as `../up.html`. A query, a fragment, and an address such as `mailto:` keep their backslashes.
pub(crate) fn with_slashes(address: &str) -> String {
    let (path, rest) = address.split_at(address.find(['?', '#']).unwrap_or(address.len()));
    let scheme = path.split_once(':').map(|(scheme, _)| scheme).filter(|scheme| !scheme.contains(['/', '\\']));
    // One letter is a drive.
    let has_path = |scheme: &str| {
        scheme.len() == 1 || ["http", "https", "ftp", "file"].iter().any(|known| known.eq_ignore_ascii_case(scheme))
    };
    if scheme.is_none_or(has_path) { path.replace('\\', "/") + rest } else { address.to_owned() }
}

pub(crate) fn can_be_base(url: &Url) -> bool {
    !url.cannot_be_a_base() && !runs_script(url.as_str())
}

/// The absolute form of a relative address. Absolute addresses and bare fragments stay as they were written.
pub(super) fn resolve(base: &Url, address: &str) -> Option<String> {
    let scheme = address.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    let after_scheme = address[scheme..].strip_prefix(':').filter(|_| scheme > 0);
    // RFC 1630 allowed `http:page.html` for a relative address.
    let is_relative = after_scheme.is_none_or(|rest| !rest.starts_with("//") && address[..scheme] == *base.scheme());
    (is_relative && !address.starts_with('#')).then(|| base.join(address).ok().map(String::from))?
}
