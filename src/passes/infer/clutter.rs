//! `<IMG SRC=clear.gif WIDTH=20 HEIGHT=1>` made room, and `<IMG SRC=/cgi-bin/Count.cgi>` counted visits. Both go.

use super::pictures::Picture;
use super::prune::Cut;
use crate::repair::RepairKind;
use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

pub(super) fn find(page: &Document) -> Vec<(usize, Cut)> {
    let mut cuts = Vec::new();
    let mut last_link = None;
    for (index, slot) in page.nodes.iter().enumerate() {
        if slot.kind == Kind::Link {
            last_link = Some(index);
        } else if slot.kind == Kind::Image {
            let link = last_link.take().map(|link| page.part(link)).filter(|link| holds_only(*link, index));
            cuts.extend(cut(page.part(index), link));
        }
    }
    cuts
}

/// `link` is the one that has nothing but this image.
fn cut(image: Part<'_>, link: Option<Part<'_>>) -> Option<(usize, Cut)> {
    let picture = Picture::of(image);
    // A link with a name is also a target.
    let whole = link.filter(|link| link.attribute("name").is_none()).unwrap_or(image).index();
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
