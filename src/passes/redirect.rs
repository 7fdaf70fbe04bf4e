//! `<META HTTP-EQUIV=Refresh CONTENT="0; URL=new.html">` took the visitor on. Unless the page links there itself, it gets a
//! link at its end.

use crate::error::Error;
use crate::tree::{Builder, Document, Mark, Part, PhraseKind, Tag, address};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    // One that only reloads the page has no address.
    let refreshes = document.head().filter(|entry| entry.has_mark(Mark::Redirect));
    let target = refreshes
        .filter_map(|entry| entry.attribute("content"))
        .filter_map(|content| Some(address::sanitized(&content[address::redirection(content)?])))
        .find(|target| !target.is_empty())
        .unwrap_or_default();
    document.head.iter_mut().for_each(|entry| *entry = entry.with_mark(Mark::None));

    let leads_there = |part: Part<'_>| part.phrase().is_some_and(|phrase| phrase.kind() == PhraseKind::Link(&target));
    if target.is_empty() || document.descendants().any(leads_there) {
        return Ok(());
    }
    document.rewrite(|page, out: &mut Builder| {
        page.blocks().for_each(|block| out.copy(block));
        out.add(Tag::from(PhraseKind::Link(&target)).element("meta"), |out| out.text(&target));
    })
}
