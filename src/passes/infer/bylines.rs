//! `<H1>Tides</H1><H3>Ann Weir</H3><H3>May 1996</H3>` has one heading. The other two say who wrote it and when.

use std::ops::Range;

use super::credits::{Credit, names_unit};
use super::false_headings::{demote, is_numbered_or_named};
use super::lines::{Line, Page};
use crate::tree::arena::Kind;

/// A title has no more bytes of text above it.
pub(super) const MOST_ABOVE_TITLE: usize = 160;
/// A title is among the page's first lines, and so is its byline.
pub(super) const TOP_LINES: usize = 24;
/// More headings than this in a row are a table of contents.
const LONGEST_BYLINE: usize = 6;
/// How many of the later headings are compared with one under the title.
const PEERS: usize = 8;
/// In bytes.
const ASIDE: usize = 80;

/// `headings` has the lines of each of the page's headings, in order.
pub(super) fn infer(page: &mut Page<'_>, headings: &[Range<usize>]) {
    let Some(first) = headings.first().filter(|first| is_at_top(page, first.start)) else { return };
    let mut title_level = level(page, first);
    let mut headings = headings;
    if let Some(second) = headings.get(1).filter(|second| second.start < TOP_LINES) {
        let text = text_of(page, second);
        let outranks = first.end == second.start && level(page, second) < title_level;
        if outranks && Credit::of(&text) == Some(Credit::Person) {
            // The author's name is in larger type than the title.
            title_level = level(page, second);
        } else if outranks || text == text_of(page, first) {
            // `<H2>Harbour Office</H2><H1>Tides</H1>` has its title second, and a paper may repeat its own.
            title_level = title_level.min(level(page, second));
            headings = &headings[1..];
        }
    }
    let title = &headings[0];
    let is_close =
        |pair: &&[Range<usize>]| page.lines[pair[0].end..pair[1].start].iter().all(|line| is_passed_over(page, line));
    let count = headings.windows(2).take(LONGEST_BYLINE + 1).take_while(is_close).count();
    if count > LONGEST_BYLINE {
        return;
    }
    let (under_title, sections) = headings[1..].split_at(count);
    // Where the name of a university comes first, the page's own title is still to come.
    let first = text_of(page, title);
    let mut has_title = names_unit(&first) || !matches!(Credit::of(&first), Some(Credit::Institution | Credit::Detail));
    for heading in under_title {
        let own_level = level(page, heading);
        // A department and its university, in the same type, are one title.
        let is_lesser = own_level > title_level || (own_level == title_level && !names_place(page, heading));
        let is_byline = (is_lesser && is_credit(page, heading, sections))
            || (own_level > title_level && is_subtitle(page, heading, title_level, sections));
        if has_title && is_byline {
            demote(&mut page.lines[heading.clone()]);
        }
        has_title = true;
    }
}

/// `<H2>Ann Weir</H2>` on a page's last line is a signature.
pub(super) fn infer_signature(page: &mut Page<'_>, headings: &[Range<usize>]) {
    let [_, .., last] = headings else { return };
    let is_at_end = page.lines[last.end..].iter().all(|line| line.is_rule() || is_wrapper(line));
    let follows_heading = page.lines[last.start - 1].kind.is_heading();
    if is_at_end && !follows_heading && Credit::of(&text_of(page, last)).is_some() {
        demote(&mut page.lines[last.clone()]);
    }
}

pub(super) fn is_at_top(page: &Page<'_>, at: usize) -> bool {
    at < TOP_LINES && page.lines[..at].iter().map(|line| line.content.length).sum::<usize>() <= MOST_ABOVE_TITLE
}

/// Whether it gives a name, a place or a date. In a diary every section has a date, and in a list of staff a name.
fn is_credit(page: &Page<'_>, heading: &Range<usize>, sections: &[Range<usize>]) -> bool {
    let Some(credit) = Credit::of(&text_of(page, heading)) else { return false };
    let is_in_series = peers(page, heading, sections).any(|peer| Credit::of(&text_of(page, peer)) == Some(credit));
    !is_in_series || line_after(page, heading).is_some_and(|next| next.kind.is_heading())
}

fn names_place(page: &Page<'_>, heading: &Range<usize>) -> bool {
    Credit::of(&text_of(page, heading)) == Some(Credit::Institution)
}

/// Whether it belongs to the title by where it stands, whatever it says.
fn is_subtitle(page: &Page<'_>, heading: &Range<usize>, title_level: u8, sections: &[Range<usize>]) -> bool {
    let (text, own_level) = (text_of(page, heading), level(page, heading));
    let mut peers = peers(page, heading, sections);
    // One word, such as `Contents`, names a section even if that is empty.
    if !text.contains([' ', '_']) || text.ends_with(':') || is_numbered_or_named(page, &page.lines[heading.start]) {
        return false;
    }
    match line_after(page, heading) {
        // Some authors put a rule under every heading.
        Some(next) if next.is_rule() => !peers.any(|peer| line_after(page, peer).is_some_and(Line::is_rule)),
        Some(next) if next.kind.is_heading() => next.real_level() <= Some(own_level),
        // A lone `H3` under an `H1` was chosen for its size.
        Some(_) | None => own_level > title_level + 1 && peers.next().is_none() && Credit::may_be_names(&text),
    }
}

/// The first few sections whose headings have the level of this one.
fn peers<'a>(
    page: &Page<'_>,
    heading: &Range<usize>,
    sections: &'a [Range<usize>],
) -> impl Iterator<Item = &'a Range<usize>> {
    let own_level = level(page, heading);
    sections.iter().filter(move |other| level(page, other) == own_level).take(PEERS)
}

fn line_after<'a>(page: &'a Page<'_>, heading: &Range<usize>) -> Option<&'a Line> {
    page.lines[heading.end..].iter().take(TOP_LINES).find(|line| !is_wrapper(line))
}

fn is_wrapper(line: &Line) -> bool {
    matches!(line.kind, Kind::Division | Kind::Quote)
}

/// A picture, a line in brackets, or a heading that is text already, may stand between a title and its byline.
fn is_passed_over(page: &Page<'_>, line: &Line) -> bool {
    let is_picture = line.kind == Kind::Paragraph && !line.content.has_words() && !line.is_rule();
    let is_aside =
        line.is_free() && line.content.length <= ASIDE && page.first_text(line).trim_start().starts_with('(');
    is_wrapper(line) || is_picture || is_aside || line.was_heading
}

fn level(page: &Page<'_>, heading: &Range<usize>) -> u8 {
    page.lines[heading.start].real_level().unwrap_or_default()
}

/// Its lines, with commas between them.
fn text_of(page: &Page<'_>, heading: &Range<usize>) -> String {
    let lines: Vec<_> = page.lines[heading.clone()].iter().map(|line| page.text(line)).collect();
    lines.join(", ")
}
