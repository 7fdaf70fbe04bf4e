//! An empty link, or an `AREA` with no `ALT`, showed no text. It is left out if another link leads to the same place.

use foldhash::HashSet;

use super::prune::Cut;
use crate::names::AttributeId;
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
    mute.into_iter().filter(|&index| !known.insert(address(page.part(index)))).map(|index| (index, Cut::Link)).collect()
}

fn address(link: Part<'_>) -> &str {
    link.attribute_by_id(AttributeId::HREF).unwrap_or_default()
}
