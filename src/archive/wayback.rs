//! Pages that were saved from the Wayback Machine, which adds a toolbar and leads every link back to itself.

use std::ops::Range;
use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

static TOOLBAR_START: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new("<!-- BEGIN WAYBACK TOOLBAR INSERT -->"));
static SCRIPTS_END: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new("<!-- End Wayback Rewrite JS Include -->"));
static CLOSING_NOTE: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new("JAVASCRIPT APPENDED BY WAYBACK MACHINE"));
const TOOLBAR_END: &[u8] = b"<!-- END WAYBACK TOOLBAR INSERT -->";
/// How near the start of a page the scripts end, and how near its end the note is.
const NEAR: usize = 4096;
/// The toolbar follows the `BODY` tag, so only a very long head puts it further from the start than this.
const TOOLBAR_WITHIN: usize = 32 << 10;

/// The page without what was added, and with its lines where they were. `None` if it is not from the Wayback Machine.
pub(super) fn as_archived(page: &[u8]) -> Option<Vec<u8>> {
    let scripts_end = SCRIPTS_END.find(&page[..page.len().min(NEAR)]);
    let is_marked = scripts_end.is_some() || CLOSING_NOTE.find(&page[page.len().saturating_sub(NEAR)..]).is_some();
    let toolbar_start = TOOLBAR_START.find(if is_marked { page } else { &page[..page.len().min(TOOLBAR_WITHIN)] });
    let toolbar = toolbar_start
        .and_then(|start| Some(start..start + memmem::find(&page[start..], TOOLBAR_END)? + TOOLBAR_END.len()));
    if !is_marked && toolbar.is_none() {
        return None;
    }
    let mut kept = page.to_vec();
    for added in toolbar.into_iter().chain(scripts_end.and_then(|end| scripts(page, end))) {
        kept[added].iter_mut().filter(|byte| !matches!(byte, b'\r' | b'\n')).for_each(|byte| *byte = b' ');
    }
    Some(kept)
}

/// The scripts and style sheets that come first in the head.
fn scripts(page: &[u8], end: usize) -> Option<Range<usize>> {
    let start = memmem::find(&page[..end], b"<script")?;
    let added = page[start..end].to_ascii_lowercase();
    let holds_own = ["<title", "<meta", "<body"].iter().any(|tag| memmem::find(&added, tag.as_bytes()).is_some());
    (!holds_own).then_some(start..end)
}

/// `http://example.org/a.gif` for `https://web.archive.org/web/19970101000000im_/http://example.org/a.gif`.
pub(super) fn own_address(address: &str) -> Option<String> {
    // Until 2011 a BASE named the page's own host with this after it.
    if address.contains(".wstub.archive.org") {
        return Some(address.replacen(".wstub.archive.org", "", 1));
    }
    let (server, rest) = address.split_once("/web/")?;
    let (time, own) = rest.split_once('/')?;
    let is_time = time.bytes().take_while(u8::is_ascii_digit).count() >= 4 && time.len() <= 17;
    if !is_time || !(server.is_empty() || server.ends_with("archive.org")) {
        return None;
    }
    Some(match own.split_once(':') {
        // Resolving an address can leave one slash of the two.
        Some((scheme @ ("http" | "https" | "ftp"), rest)) => format!("{scheme}://{}", rest.trim_start_matches('/')),
        Some((scheme, _)) if scheme.bytes().all(|byte| byte.is_ascii_alphabetic()) => own.to_owned(),
        _ => format!("http://{}", own.trim_start_matches('/')),
    })
}
