//! `<DIV STYLE="display:none">Sign in</DIV>` showed nothing, and is left out.

use super::prune::Cut;
use crate::names::AttributeId;
use crate::repair::RepairKind;
use crate::tree::Document;

/// A page with less text than this says nothing about which part of it is the main one.
const SHORT_PAGE: usize = 1000;

pub(super) fn find(page: &Document) -> Vec<(usize, Cut)> {
    let mut cuts = Vec::new();
    if !page.attributes.slots.iter().any(|attribute| attribute.name == AttributeId::HIDDEN) {
        return cuts;
    }
    // A page that hides nearly all of its text does so only until a script has run.
    let most = (page.text.len() / 5 * 4).max(SHORT_PAGE);
    let mut cut_to = 0;
    for part in page.descendants().filter(|part| part.attribute_by_id(AttributeId::HIDDEN).is_some()) {
        if part.index() >= cut_to && part.text_size() <= most {
            cuts.push((part.index(), Cut::Whole(RepairKind::InferredHidden)));
            cut_to = part.span().end;
        }
    }
    cuts
}
