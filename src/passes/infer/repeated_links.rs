//! An empty link, or an `AREA` with no `ALT`, showed no text. It is left out if another link leads to the same
//! place, or if it stands right before words.

use foldhash::HashSet;

use super::prune::Cut;
use crate::names::AttributeId;
use crate::repair::RepairKind;
use crate::tree::arena::{Kind, Slot};
use crate::tree::{Document, Part};

pub(super) fn find(page: &Document) -> Vec<(usize, Cut)> {
    let area = page.vocabulary.element_named("area");
    let places = || page.nodes.iter().enumerate().filter(|(_, slot)| slot.kind == Kind::Link);
    let is_mute = |&(index, slot): &(usize, &Slot)| {
        let is_area = area.is_some() && slot.element() == area;
        slot.end as usize == index + 1 || (is_area && page.part(index).text() == address(page.part(index)))
    };
    let mute: Vec<_> = places().filter(is_mute).map(|(index, _)| index).collect();
    if mute.is_empty() {
        return Vec::new();
    }
    let spoken = places().filter(|(index, _)| mute.binary_search(index).is_err());
    let mut known: HashSet<_> = spoken.map(|(index, _)| address(page.part(index))).chain(["", "#"]).collect();
    let cut = |index: usize| {
        let link = page.part(index);
        if !known.insert(address(link)) {
            Some((index, Cut::Link(RepairKind::InferredRepeatedLink)))
        } else {
            (link.element() == Some("a") && is_before_words(page, index))
                .then_some((index, Cut::Link(RepairKind::InferredEmptyLink)))
        }
    };
    mute.into_iter().filter_map(cut).collect()
}

/// In `<A HREF=old.html></A>Tides`, the link is what an edit left behind. One that stands alone may be a styled button.
fn is_before_words(page: &Document, index: usize) -> bool {
    let text = page.nodes[index + 1..]
        .iter()
        .take(2)
        .take_while(|slot| slot.kind.is_phrase())
        .position(|slot| slot.kind == Kind::Text);
    text.is_some_and(|distance| !page.part(index + 1 + distance).own_text().trim().is_empty())
}

fn address(link: Part<'_>) -> &str {
    link.attribute_by_id(AttributeId::HREF).unwrap_or_default()
}
