//! `<IMG SRC=clear.gif WIDTH=20 HEIGHT=1>` made room, and `<IMG SRC=/cgi-bin/Count.cgi>` counted visits. Both go.
//!
//! Where a picture has no `ALT`, text and braille fall back on the name of its file. So `<IMG SRC=logo2.gif>` is given
//! an empty one, and `<A HREF=…><IMG SRC=next_arrow.gif></A>` is given `next`.

use super::counters;
use super::pictures::Picture;
use super::prune::Cut;
use crate::names::AttributeId;
use crate::repair::{Repair, RepairKind};
use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

/// On a page with fewer bytes of text, the picture at the top may be what the page is for.
const ENOUGH_TEXT: usize = 200;
/// A link no more than this many nodes after another stands beside it, or in the next cell.
const NEAR: usize = 12;

/// Gives pictures their `ALT`, and returns those that must be cut.
pub(super) fn sort_out(page: &mut Document) -> Vec<(usize, Cut)> {
    let (mut cuts, mut labels) = (Vec::new(), Vec::new());
    let mut last_link = None;
    // The last link, if all that it holds is a picture with no `ALT` or a bullet, and that picture.
    let mut mute_link: Option<(usize, usize)> = None;
    // The `ALT` of the last picture, until text follows it.
    let (mut last_alt, mut last_image) = ("", None);
    let is_text = |index: usize| page.nodes[index].kind == Kind::Text && !page.part(index).own_text().trim().is_empty();
    let first_text = (0..page.nodes.len()).find(|&index| is_text(index));
    let top = first_text.filter(|_| page.text.len() >= ENOUGH_TEXT).unwrap_or(0);
    for (index, slot) in page.nodes.iter().enumerate() {
        if slot.kind == Kind::Link {
            last_link = Some(index);
            if let Some((link, image)) =
                mute_link.take().filter(|&(link, _)| is_repeated_by(page.part(link), page.part(index)))
            {
                cuts.push((link, Cut::Address));
                labels.pop_if(|label: &mut (usize, String, RepairKind)| label.0 == image);
                // A bullet keeps its `ALT`, by which a list is known later.
                if Picture::of(page.part(image)).alt.is_empty() {
                    labels.push((image, String::new(), RepairKind::InferredDecoration));
                }
            }
        } else if !last_alt.is_empty() && is_text(index) {
            if let Some(image) = last_image.filter(|_| is_said_by(last_alt, page.part(index).own_text())) {
                labels.push((image, String::new(), RepairKind::InferredDecoration));
            }
            last_alt = "";
        } else if slot.kind == Kind::Image {
            let link = last_link.take().map(|link| page.part(link)).filter(|link| holds_only(*link, index));
            let picture = Picture::of(page.part(index));
            let is_echo = std::mem::replace(&mut last_alt, picture.alt) == picture.alt && picture.alt.contains(' ');
            last_image = (link.is_none() && is_beside_text(page, index)).then_some(index);
            if let Some(cut) = cut(picture, index, link) {
                last_image = None;
                if matches!(cut, (_, Cut::Whole(RepairKind::InferredCounter))) {
                    let caption = counters::caption(page, page.part(cut.0));
                    cuts.extend(caption.iter().map(|text| (text.index(), cut.1)));
                }
                cuts.push(cut);
            } else if let Some(link) = link.filter(|link| is_way_back(page, *link, picture)) {
                cuts.push((link.index(), Cut::Whole(RepairKind::InferredBullet)));
            } else if let Some(link) = link {
                match picture.button_name() {
                    Some(name) => labels.push((index, name, RepairKind::InferredButton)),
                    None => {
                        mute_link = (picture.alt.is_empty() || picture.is_bullet()).then_some((link.index(), index))
                    }
                }
            } else if (is_echo
                || picture.is_decoration(index < top)
                || (picture.is_described() && leads_heading(page, index)))
                && !picture.is_bullet()
                && !picture.is_rule(true)
            {
                labels.push((index, String::new(), RepairKind::InferredDecoration));
            }
        }
    }
    for (index, alt, why) in labels {
        let image = page.part(index);
        let (offset, old) = (image.offset(), image.attribute_by_id(AttributeId::ALT).unwrap_or_default().to_owned());
        let repair = if old.trim().is_empty() { Repair::new(why, offset) } else { page.quoting(why, offset, &old) };
        page.repairs.push(repair);
        page.nodes[index] = page.attributes.with(page.nodes[index], AttributeId::ALT, &alt);
    }
    cuts
}

/// Whether a node is the first thing in a heading that has words of its own.
fn leads_heading(page: &Document, index: usize) -> bool {
    // An anchor may be round it or before it.
    let holder = page.parts(index.saturating_sub(2)..index).filter(|part| part.stored_kind() != Kind::Anchor).last();
    let has_words = |heading: Part<'_>| heading.descendants().any(|part| !part.own_text().trim().is_empty());
    holder
        .is_some_and(|holder| holder.stored_kind().is_heading() && holder.span().contains(&index) && has_words(holder))
}

/// `<H2><A HREF=#top><IMG SRC=arrow.gif></A> Tides</H2>` has a bullet that leads back to the menu.
fn is_way_back(page: &Document, link: Part<'_>, picture: Picture<'_>) -> bool {
    let stays_on_page = link.attribute_by_id(AttributeId::HREF).is_some_and(|address| address.starts_with('#'));
    let is_mute_icon = picture.alt.is_empty() && picture.may_be_icon();
    stays_on_page && is_mute_icon && link.attribute("name").is_none() && leads_heading(page, link.index())
}

/// `<IMG SRC=crew.gif ALT=Crew> Crew and boats` says its first word twice.
fn is_said_by(alt: &str, text: &str) -> bool {
    let rest = text.trim_start().strip_prefix(alt);
    alt.len() > 2 && rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
}

/// Whether text follows the picture at once, in the same block.
fn is_beside_text(page: &Document, image: usize) -> bool {
    page.nodes.get(image + 1).is_some_and(|next| next.kind == Kind::Text)
}

/// `<A HREF=map.html><IMG SRC=globe.gif></A> <A HREF=map.html>Map</A>` needs only its second link.
fn is_repeated_by(link: Part<'_>, next: Part<'_>) -> bool {
    let has_text = next.slots().iter().any(|slot| slot.kind == Kind::Text);
    let is_same = link.attribute_by_id(AttributeId::HREF) == next.attribute_by_id(AttributeId::HREF);
    let is_near = next.index() - link.index() <= NEAR;
    has_text && is_same && is_near && link.attribute("name").is_none()
}

/// `link` is the one that has nothing but this image.
fn cut(picture: Picture<'_>, image: usize, link: Option<Part<'_>>) -> Option<(usize, Cut)> {
    // A link with a name is also a target.
    let whole = link.filter(|link| link.attribute("name").is_none()).map_or(image, |link| link.index());
    if picture.is_counter() {
        return Some((whole, Cut::Whole(RepairKind::InferredCounter)));
    }
    // A clear picture of some size in a link lay over a button in the background.
    let is_spacer = picture.is_spacer() && (link.is_none() || picture.is_speck());
    is_spacer.then_some((whole, Cut::Whole(RepairKind::InferredSpacer)))
}

fn holds_only(link: Part<'_>, image: usize) -> bool {
    let is_content =
        |part: &Part<'_>| matches!(part.stored_kind(), Kind::Text | Kind::Image | Kind::Input | Kind::Select);
    link.span().contains(&image) && link.descendants().filter(is_content).all(|part| part.index() == image)
}
