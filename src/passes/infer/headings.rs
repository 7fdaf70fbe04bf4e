//! A short line in large or bold type, over text that is neither, is a heading.
//!
//! Names, warnings, captions and menus were set in the same way, and a wrong heading is worse than a missed one. So a
//! line needs several signs in its favour: its size, the room round it, what follows, and other lines like it.

use super::levels::{self, Style};
use super::lines::{Line, Page, Place, Role, USUAL_SIZE};
use super::wording::{Wording, ends_with_joiner};
use crate::tree::arena::Kind;

/// In bytes.
const LONGEST: usize = 140;
/// A line with this many bytes is prose.
const PROSE: usize = 80;
/// The weight of signs that makes a heading. One less will do for a line in the style of others that have it.
const ENOUGH: i32 = 3;
/// How many lines away from a heading its section or its neighbour is looked for.
const REACH: usize = 12;

/// Lines that may be one heading.
struct Candidate {
    first: usize,
    last: usize,
    style: Style,
    weight: i32,
}

pub(super) fn infer(page: &mut Page<'_>) {
    let mut candidates = Vec::new();
    let (mut at, mut text_above) = (0, 0);
    while at < page.lines.len() {
        let mut last = at;
        if let Some(style) = style_of(page, at) {
            last = last_line(page, at, style);
            let weight = weigh(page, at, last, style, text_above < PROSE);
            candidates.extend(weight.map(|weight| Candidate { first: at, last, style, weight }));
        }
        text_above += page.lines[at].content.length;
        at = last + 1;
    }
    let mut sure = foldhash::HashMap::<Style, usize>::default();
    candidates.iter().filter(|line| line.weight >= ENOUGH).for_each(|line| *sure.entry(line.style).or_default() += 1);
    candidates.retain(|line| line.weight + i32::from(sure.get(&line.style).is_some_and(|&count| count >= 2)) >= ENOUGH);

    for &Candidate { first, last, .. } in &candidates {
        (first + 1..=last).for_each(|rest| page.lines[rest].role = Role::RestOfHeading);
        if is_underlined(page, last) {
            page.lines[last + 1].role = Role::SpareRule;
        }
    }
    let headings: Vec<_> = candidates.iter().map(|line| (line.first, line.style)).collect();
    levels::assign(page, &headings);
}

/// The style of a short line all of which stands out from the body.
#[inline]
fn style_of(page: &Page<'_>, at: usize) -> Option<Style> {
    let line = &page.lines[at];
    let content = &line.content;
    if line.was_heading {
        return None;
    }
    if !line.is_free() || !content.has_words() || content.length > LONGEST || content.has_control || line.depth > 0 {
        return None;
    }
    let is_large = content.greatest_size > page.body_size.max(USUAL_SIZE);
    // `<FONT SIZE=+2>T</FONT>IDES`
    let has_initials = || page.first_text(line).trim().chars().count() == 1;
    let is_bold = content.is_bold() && content.greatest_size >= page.body_size.min(USUAL_SIZE);
    if is_large && (is_bold || page.is_large(line) || has_initials()) {
        Some(Style { size: content.greatest_size, is_bold, is_large })
    } else {
        (is_bold || is_underlined(page, at)).then_some(Style { size: content.greatest_size, is_bold, is_large: false })
    }
}

/// Whether a typed line of about its own length is under it.
fn is_underlined(page: &Page<'_>, at: usize) -> bool {
    let under = page.lines.get(at + 1).filter(|line| line.role == Role::Rule && line.breaks == 1);
    let length = page.lines[at].content.length;
    under.is_some_and(|line| line.content.pictures == 0 && line.content.length.abs_diff(length) <= 2)
}

/// A title in large type may be broken over two or three lines.
fn last_line(page: &Page<'_>, first: usize, style: Style) -> usize {
    let goes_on = |at: &usize| {
        let line = page.lines.get(*at).filter(|line| line.breaks == 1 && line.content.links == 0);
        line.is_some() && style_of(page, *at).is_some_and(|own| own.size == style.size && own.is_large)
    };
    let more = (first + 1..first + 4).take_while(goes_on).count();
    if style.is_large && page.lines[first].content.links == 0 && more < 3 { first + more } else { first }
}

/// The weight of the signs that these lines are a heading, unless something rules it out.
fn weigh(page: &Page<'_>, first: usize, last: usize, style: Style, is_at_top: bool) -> Option<i32> {
    let line = &page.lines[first];
    let is_far_larger = style.size > page.body_size.max(USUAL_SIZE) + 1;
    let is_title = is_at_top && style.is_large;
    if line.content.links > 1 || !(line.place == Place::Body || (line.place == Place::Label && is_far_larger)) {
        return None;
    }
    // A running head or a term's date stands over the real title.
    if is_at_top && !style.is_large && has_title_below(page, last) {
        return None;
    }
    let around = weigh_above(page, first, style)? + weigh_below(page, last, style, is_at_top)?;
    let text: Vec<_> = page.lines[first..=last].iter().map(|line| page.text(line)).collect();
    let whole = text.join(" ");
    // `The Harbour Project at the<BR>…` is the start of a sentence.
    if page.lines.get(last + 1).is_some_and(|next| next.breaks == 1 && next.content.has_words())
        && ends_with_joiner(&whole)
    {
        return None;
    }
    let wording = Wording::of(&whole);
    if wording == Wording::Never || (wording == Wording::Doubtful && !style.is_large) {
        return None;
    }
    let mut weight = i32::from(style.is_large) + i32::from(is_far_larger) + i32::from(is_title);
    weight += 2 * i32::from(is_underlined(page, last));
    weight -= 2 * i32::from(wording == Wording::Doubtful);
    // `Contacts:` names what follows, which a person's name or a slogan does not.
    weight += i32::from(text.concat().ends_with(':') && line.breaks != 1 && has_lines_below(page, last));
    weight -= i32::from(line.content.links > 0) * if style.is_large { 1 } else { 2 };
    Some(weight + around)
}

/// Whether more follows than the one short line of a label's value.
fn has_lines_below(page: &Page<'_>, at: usize) -> bool {
    let is_plain = |line: &&Line| line.is_free() && line.content.has_light_words;
    let below = || page.lines[at + 1..].iter().take(3).filter(is_plain);
    below().count() == 3 || below().any(|line| line.content.length >= 2 * PROSE)
}

fn has_title_below(page: &Page<'_>, at: usize) -> bool {
    let is_text = |line: &&Line| {
        line.kind.is_list() || (line.kind == Kind::Paragraph && line.content.length >= PROSE && line.content.links < 3)
    };
    page.lines[at..].iter().take(REACH).take_while(|line| !is_text(line)).any(|line| line.kind.is_heading())
}

fn weigh_above(page: &Page<'_>, at: usize, style: Style) -> Option<i32> {
    let line = &page.lines[at];
    let is_shown = |&above: &usize| page.lines[above].next <= at && !is_wrapper(&page.lines[above]);
    let Some(above) = (at.saturating_sub(REACH)..at).rev().find(is_shown) else { return Some(1) };
    let other = &page.lines[above];
    let is_close = line.breaks == 1;
    let has_bullet = |line: &Line| page.first_picture(line).is_some_and(|picture| picture.is_bullet());
    if other.is_rule() {
        Some(1)
    } else if has_bullet(line) && !style.is_large && (has_bullet(other) || !leads_list(page, at)) {
        None
    } else if other.is_heading() {
        // The line under `<H3>Instructor</H3>` is a name.
        Some(0)
    } else if !other.content.has_words() && other.content.pictures > 0 {
        // The line under a picture is its caption.
        Some(i32::from(style.is_large || line.breaks == 0))
    } else if style_of(page, above) == Some(style) && other.place != Place::Item {
        // The last line of a menu or an address has the page's text after it.
        (!is_close && other.content.links == 0).then_some(0)
    } else {
        Some(i32::from(!is_close || other.content.length >= PROSE))
    }
}

fn leads_list(page: &Page<'_>, at: usize) -> bool {
    page.lines.get(at + 1).is_some_and(|line| line.kind.is_list())
}

fn weigh_below(page: &Page<'_>, at: usize, style: Style, is_at_top: bool) -> Option<i32> {
    let later = || (at + 1..page.lines.len()).take(REACH).filter(|&below| !is_wrapper(&page.lines[below]));
    let below = later().find(|&below| !page.lines[below].is_rule() && !is_picture(&page.lines[below]))?;
    let other = &page.lines[below];
    let is_ruled_off = later().take_while(|&between| between < below).any(|between| page.lines[between].is_rule());
    let is_title = is_at_top && (style.is_large || at < 3);
    if other.place == Place::Address || other.kind == Kind::Address {
        return is_title.then_some(0);
    }
    if is_ruled_off && !is_title && !style.is_large && !is_underlined(page, at) {
        return None;
    }
    if other.is_heading() {
        return (is_title || style.size > USUAL_SIZE + 1).then_some(0);
    }
    if other.kind.is_list() || matches!(other.kind, Kind::Table | Kind::Literal) || other.is_item() {
        return Some(2);
    }
    match style_of(page, below).filter(|_| other.content.length <= PROSE) {
        Some(own) if own >= style => (is_title && other.content.links == 0).then_some(0),
        Some(_) => Some(i32::from(style.is_large)),
        None if other.content.least_size >= style.size && (other.content.is_bold() || style.is_large) => None,
        None => Some(weigh_text(page, below)),
    }
}

/// How much the text from this line on looks like a section's. A few short lines close under a name are its address.
fn weigh_text(page: &Page<'_>, at: usize) -> i32 {
    let line = &page.lines[at];
    let starts_run = || {
        let is_entry = |line: &Line| line.content.first_picture.is_some() || line.content.is_one_link();
        page.lines[at..].iter().take(2).filter(|line| line.content.has_words() && is_entry(line)).count() == 2
    };
    let is_sentence = || line.content.length >= 20 && page.text(line).ends_with(['.', '!', '?', ':', '。']);
    // Some authors broke each line of their prose themselves.
    let is_wrapped =
        || page.lines[at..].iter().take(3).filter(|line| line.content.length >= PROSE / 2 + 10).count() == 3;
    if line.content.length >= PROSE || starts_run() || is_wrapped() || (line.breaks != 1 && is_sentence()) {
        2
    } else {
        i32::from(line.breaks != 1)
    }
}

/// Whether it shows nothing itself.
fn is_wrapper(line: &Line) -> bool {
    matches!(line.kind, Kind::Division | Kind::Quote | Kind::Form | Kind::Item | Kind::Definition)
}

fn is_picture(line: &Line) -> bool {
    line.kind == Kind::Paragraph && !line.content.has_words() && !line.content.has_control
}
