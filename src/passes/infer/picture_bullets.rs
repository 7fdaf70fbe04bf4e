//! `<IMG SRC=ball.gif> Oats<BR><IMG SRC=ball.gif> Rye` is a list of two items.

use foldhash::{HashMap, HashSet};

use super::lines::{Marker, Numbering, Page, Place, Role};
use super::pictures::Picture;
use super::runs::{Run, Sequel, by_layout, may_be_item, starts_real_item};
use crate::repair::RepairKind;
use crate::tree::Part;
use crate::tree::arena::Kind;

/// A picture at the start of a line.
#[derive(Clone, Copy)]
struct Icon<'a> {
    picture: Picture<'a>,
    is_bullet: bool,
}

pub(super) fn infer(page: &mut Page<'_>) {
    let pictures: Vec<_> = (0..page.lines.len()).filter(|&at| page.lines[at].content.first_picture.is_some()).collect();
    let icons: Vec<(usize, Icon<'_>)> = pictures.iter().filter_map(|&at| Some((at, icon(page, at)?))).collect();
    if icons.is_empty() {
        return;
    }
    let by_line: HashMap<usize, Icon<'_>> = icons.iter().copied().collect();
    let (mut uses_bullets, mut refused_to) = (false, 0);
    // The icons that some list has lost, as it would a bullet.
    let mut dropped = HashSet::default();
    for &(at, icon) in &icons {
        if at >= refused_to && may_be_item(page, at) {
            let run = Run::from(page, at, |item, next| sequel(page, &by_line, item, next));
            let members: Vec<_> = run.items.iter().map(|item| by_line[item]).collect();
            if is_list(page, &run, &members) {
                make_list(page, &run, &members);
                uses_bullets |= icon.is_bullet;
                dropped.extend(page.lines[at].marker.map(|_| icon.picture.address));
            } else if let [_, _, .., last] = run.items[..] {
                refused_to = last;
            }
        } else if icon.is_bullet && is_marked_otherwise(page, at) {
            drop_picture(page, at);
            uses_bullets = true;
        }
    }
    // A bullet with nothing after it is an item that was never filled in.
    for &at in &pictures {
        let line = &page.lines[at];
        let is_lone = line.is_free()
            && line.content.first_text.is_none()
            && line.content.pictures == 1
            && !line.content.has_control;
        let is_known =
            || page.first_picture(line).is_some_and(|picture| picture.is_bullet() && dropped.contains(picture.address));
        if is_lone && !by_line.contains_key(&at) && is_known() {
            drop_picture(page, at);
        }
    }
    // Where a page has lists with bullets, one item alone is a list too.
    for &(at, icon) in icons.iter().filter(|(_, icon)| icon.is_bullet || dropped.contains(icon.picture.address)) {
        let content = &page.lines[at].content;
        let is_expected = uses_bullets || !icon.is_bullet || (content.links > 0 && icons.len() >= 3);
        if is_expected && content.has_words() && may_be_item(page, at) {
            let run = Run::from(page, at, |_, next| by_layout(&page.lines[next]));
            make_list(page, &run, &[icon]);
        }
    }
}

fn icon<'a>(page: &Page<'a>, at: usize) -> Option<Icon<'a>> {
    let line = &page.lines[at];
    let picture = page.first_picture(line).filter(|picture| line.role != Role::Rule && picture.may_be_icon())?;
    let is_bullet = picture.is_bullet();
    let next = page.next_sibling(at).map(|next| &page.lines[next]).filter(|next| next.is_free() && next.breaks == 0);
    let has_text_beside = next.is_some_and(|next| next.content.has_words() && next.content.first_picture.is_none());
    let is_lone_bullet = is_bullet && line.content.pictures == 1 && line.breaks == 0 && has_text_beside;
    // Several links, each behind its icon, are a row of buttons.
    let is_row = line.content.pictures > 1 && line.content.links > 1 && !line.content.has_unlinked_words;
    ((line.content.has_words() || is_lone_bullet) && !is_row).then_some(Icon { picture, is_bullet })
}

fn sequel(page: &Page<'_>, icons: &HashMap<usize, Icon<'_>>, item: usize, next: usize) -> Sequel {
    if icons.contains_key(&next) && may_be_item(page, next) {
        return Sequel::Item;
    }
    let line = &page.lines[next];
    // The second line of an item may stand a little apart.
    let is_near = icons[&item].is_bullet && line.is_free() && next == item + 1 && line.breaks > 0;
    if is_near && line.breaks > 1 { Sequel::Between } else { by_layout(line) }
}

fn is_list(page: &Page<'_>, run: &Run, icons: &[Icon<'_>]) -> bool {
    let bullets = icons.iter().filter(|icon| icon.is_bullet).count();
    if icons.len() < 2 || bullets >= 2 {
        return icons.len() >= 2;
    }
    let signposts = icons.iter().filter(|icon| icon.picture.is_signpost()).count();
    let lines = || run.items.iter().map(|&item| &page.lines[item]);
    let links = lines().filter(|line| line.content.links > 0).count();
    let is_one_row = lines().rev().skip(1).all(|line| line.place == Place::Label);
    let is_menu = icons.len() >= 3 && links * 3 >= icons.len() * 2 && !is_one_row;
    // A picture at each end of a line is an ornament.
    let is_repeated = are_alike(icons) && lines().any(|line| line.content.pictures == 1);
    signposts * 2 < icons.len() && (is_repeated || is_menu || bullets == 1)
}

fn are_alike(icons: &[Icon<'_>]) -> bool {
    icons.windows(2).all(|pair| pair[0].picture.address == pair[1].picture.address)
}

/// Icons that differ from item to item, or that say something, stay in their items.
fn make_list(page: &mut Page<'_>, run: &Run, icons: &[Icon<'_>]) {
    run.make_list(page, RepairKind::InferredPictureItem, Numbering::Bullets);
    let is_one_picture = are_alike(icons);
    for (&item, icon) in run.items.iter().zip(icons) {
        if icon.is_bullet || (is_one_picture && !icon.picture.has_meaning()) {
            drop_picture(page, item);
        }
    }
}

/// Whether it is a heading, a term or the start of an item, and so needs no bullet.
fn is_marked_otherwise(page: &Page<'_>, at: usize) -> bool {
    let line = &page.lines[at];
    let starts_block = line.breaks == 0 && (line.kind.is_heading() || line.kind == Kind::Term);
    line.content.has_words() && (starts_block || matches!(line.role, Role::Heading(_)) || starts_real_item(page, at))
}

/// A picture that is a link's only content stays, unless the line's words can take its place in the link.
fn drop_picture(page: &mut Page<'_>, at: usize) {
    if !page.lines[at].content.starts_with_whole_link || can_take_link(page, at) {
        let line = &mut page.lines[at];
        line.marker = line.content.first_picture.map(|node| Marker { node, length: 0 });
    }
}

/// `<A HREF=oats.html><IMG SRC=ball.gif></A> Oats` becomes an item that is the link "Oats".
fn can_take_link(page: &Page<'_>, at: usize) -> bool {
    let line = &page.lines[at];
    let is_one_line = page.lines.get(at + 1).is_none_or(|next| next.breaks == 0 || next.is_item());
    let is_words = line.content.has_words() && line.content.pictures == 1 && !line.content.has_control;
    let is_bullet = page.first_picture(line).is_some_and(|picture| picture.is_bullet());
    let is_link_or_target = |part: &Part<'_>| matches!(part.stored_kind(), Kind::Link | Kind::Anchor);
    let has_no_other_link = || page.document.parts(line.nodes.clone()).filter(is_link_or_target).count() == 1;
    line.is_item() && is_one_line && is_words && is_bullet && has_no_other_link()
}
