//! `<H5>Last modified 3 May</H5>` asked for small print, and `<H4>` round a paragraph or an address for bold type.

use super::bylines;
use super::lines::{Line, Page, Role};
use super::link_lists::FEWEST_ITEMS;
use super::wording::{is_alert, is_contact, is_labelled_time, is_small_print};
use crate::names::AttributeId;
use crate::tree::Part;
use crate::tree::arena::Kind;

/// In bytes. A sentence this long is prose under `H3` or below, and one twice as long under any heading.
const SENTENCE: usize = 90;
/// No heading below `H2` is broken into this many lines.
const MANY_LINES: usize = 4;
/// So many linked headings in a row are a menu even with text after them. Of fewer, the last may well head that text.
const LONG_MENU: usize = 4;

pub(super) fn infer(page: &mut Page<'_>) {
    let mut headings = Vec::new();
    for at in 0..page.lines.len() {
        let first = &page.lines[at];
        if !first.kind.is_heading() || first.breaks > 0 {
            continue;
        }
        let end = at + 1 + page.lines[at + 1..].iter().take_while(|line| line.breaks > 0).count();
        let is_stray = !headings.is_empty() && (is_notice_or_caption(page, at, end) || fills_item(page, at, end));
        if is_stray || is_text(page, &page.lines[at..end], page.lines.get(end)) {
            demote(&mut page.lines[at..end]);
        } else if let Some(end) = run_end(page, at) {
            demote(&mut page.lines[at..end]);
        } else if page.lines[at..end].iter().any(|line| line.role != Role::Rule) {
            headings.push(at..end);
        }
    }
    bylines::infer_signature(page, &headings);
    bylines::infer(page, &headings);
}

pub(super) fn demote(lines: &mut [Line]) {
    for line in lines {
        line.kind = Kind::Paragraph;
        line.was_heading = line.breaks == 0;
    }
}

/// `<H2><A HREF=…>Staff</A></H2><H2><A HREF=…>Papers</A></H2>…<HR>` is a menu, and any such run right
/// under a title is its byline. Gives the line after the run that begins at `at`.
fn run_end(page: &Page<'_>, at: usize) -> Option<usize> {
    let first = &page.lines[at];
    let is_title = |line: &Line| line.kind == Kind::HEADINGS[0] && line.kind != first.kind;
    let is_byline = page.lines[..at].last().is_some_and(is_title);
    let is_entry =
        |line: &Line| line.kind == first.kind && line.breaks == 0 && (is_byline || line.content.is_one_link());
    // The run is measured once, from its start.
    if !is_entry(first) || page.lines[..at].last().is_some_and(is_entry) {
        return None;
    }
    let end = at + page.lines[at..].iter().take_while(|line| is_entry(line)).count();
    let next = page.lines.get(end);
    let has_no_section = next.is_none_or(|next| next.is_rule() || next.kind == Kind::Address);
    // Links that lead to lesser links, or are numbered, are an outline, whose levels must stay.
    let is_in_outline = |line: &Line| line.kind.is_list() || (line.kind.is_heading() && line.content.is_one_link());
    let is_numbered = page.first_text(first).trim_start().starts_with(|first: char| first.is_ascii_digit());
    let is_menu = page.lines[at..end].iter().all(|line| line.content.is_one_link())
        && !is_numbered
        && end - at >= LONG_MENU
        && next.is_some_and(|next| !is_in_outline(next) && next.breaks == 0 && next.real_level() <= first.real_level());
    (end - at >= FEWEST_ITEMS && (has_no_section || is_menu)).then_some(end)
}

/// `<LI><H3>Oats</H3><LI>Rye` has nothing for the heading to head. A numbered one may be part of an outline.
fn fills_item(page: &Page<'_>, at: usize, end: usize) -> bool {
    let item = &page.lines[at - 1];
    let leads_list = page.lines.get(end).is_some_and(|next| next.kind.is_list());
    item.kind == Kind::Item && item.next == end && !leads_list && !is_numbered_or_named(page, &page.lines[at])
}

/// A heading below the title that a rule closes off at once is a notice if it is a sentence, and a caption if it is
/// under a picture and another heading follows the rule.
fn is_notice_or_caption(page: &Page<'_>, at: usize, end: usize) -> bool {
    let line = &page.lines[at];
    if end > at + 1 || !page.lines.get(end).is_some_and(Line::is_rule) || is_numbered_or_named(page, line) {
        return false;
    }
    let above = &page.lines[at - 1];
    let is_under_picture = above.is_free() && above.content.pictures > 0 && !above.content.has_words();
    let is_caption = is_under_picture && page.lines.get(end + 1).is_some_and(|next| next.kind.is_heading());
    is_caption || (2 * line.content.length >= SENTENCE && ends_sentence(page, line))
}

/// `next` is the line after the heading's own.
fn is_text(page: &Page<'_>, lines: &[Line], next: Option<&Line>) -> bool {
    let is_minor = !Kind::HEADINGS[..2].contains(&lines[0].kind);
    let worded = || lines.iter().filter(|line| line.content.has_words());
    let (Some(first), Some(last)) = (worded().next(), worded().next_back()) else {
        return lines.iter().all(|line| is_mute_picture(page, line));
    };
    let length: usize = worded().map(|line| line.content.length).sum();
    let least = if is_minor { SENTENCE } else { 2 * SENTENCE };
    // A list of questions has long headings, but those are numbered or are targets.
    if length >= least && ends_sentence(page, last) && !is_numbered_or_named(page, first) {
        return true;
    }
    if !is_minor {
        return false;
    }
    let heads_nothing = next.is_none_or(|next| next.is_rule() || next.kind.is_heading() || next.kind == Kind::Address);
    let has_details = || worded().any(|line| texts(page, line).any(|text| is_contact(text) || is_labelled_time(text)));
    let is_bar = first.content.links > 1 && !first.content.has_unlinked_words;
    worded().count() >= MANY_LINES
        || (is_bar && usize::from(first.content.links) >= LONG_MENU)
        || is_small_print(page.first_text(first))
        || (next.is_none_or(Line::is_rule)
            && 2 * length >= SENTENCE
            && ends_sentence(page, last)
            && !is_numbered_or_named(page, first))
        || (heads_nothing && (is_bar || has_details() || is_alert(page.first_text(first))))
}

/// Whether it has only pictures, and no `ALT` that could name a section.
fn is_mute_picture(page: &Page<'_>, line: &Line) -> bool {
    let has_alt = |part: Part<'_>| part.attribute_by_id(AttributeId::ALT).is_some_and(|alt| !alt.trim().is_empty());
    let is_picture = line.content.pictures > 0 && line.content.first_text.is_none() && !line.is_rule();
    is_picture && !page.document.parts(line.nodes.clone()).any(has_alt)
}

fn texts<'a>(page: &Page<'a>, line: &Line) -> impl Iterator<Item = &'a str> {
    page.document.parts(line.nodes.clone()).map(|part| part.own_text().trim()).filter(|text| !text.is_empty())
}

fn ends_sentence(page: &Page<'_>, line: &Line) -> bool {
    texts(page, line).last().is_some_and(|text| text.ends_with(['.', '!', '。']))
}

pub(super) fn is_numbered_or_named(page: &Page<'_>, line: &Line) -> bool {
    page.first_text(line).starts_with(|first: char| first.is_ascii_digit())
        || page.document.parts(line.nodes.clone()).any(|part| part.stored_kind() == Kind::Anchor)
}
