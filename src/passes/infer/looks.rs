//! Takes out the looks that were kept for the other passes, so that a page with no guess is as it is without them.

use crate::names::AttributeId;
use crate::tree::Document;
use crate::tree::arena::Kind;

pub(super) fn are_in_attributes(document: &Document) -> bool {
    document.attributes.slots.iter().any(|attribute| matches!(attribute.name, AttributeId::HIDDEN | AttributeId::STYLE))
}

pub(super) fn remove(document: &mut Document) {
    let sizes = ["font", "big", "small"].map(|name| document.vocabulary.element_named(name));
    let mut has_gaps = false;
    for index in 0..document.nodes.len() {
        let mut slot = document.nodes[index];
        let is_span = slot.kind == Kind::Span;
        if !is_span && (slot.attribute_count == 0 || slot.kind == Kind::Text) {
            continue;
        }
        let had = slot.attribute_count;
        slot = document.attributes.without(slot, AttributeId::HIDDEN);
        if slot.kind == Kind::Paragraph || slot.kind.is_heading() {
            slot = document.attributes.without(slot, AttributeId::STYLE);
        }
        let is_size = is_span && slot.element().is_some() && sizes.contains(&slot.element());
        if is_size {
            slot = document.attributes.without(slot, AttributeId::SIZE);
        }
        document.nodes[index] = slot;
        if is_span && slot.attribute_count == 0 && (is_size || had > 0) {
            document.dissolve(index);
            has_gaps = true;
        }
    }
    if has_gaps {
        join_texts(document);
    }
}

/// Makes one node of texts that only a span had parted.
fn join_texts(document: &mut Document) {
    // Where each node that is open ends, and the last text if nothing has begun or ended since.
    let mut ends: Vec<u32> = Vec::new();
    let mut last_text: Option<usize> = None;
    for index in 0..document.nodes.len() {
        while ends.pop_if(|end| *end as usize <= index).is_some() {
            last_text = None;
        }
        let slot = document.nodes[index];
        if slot.kind == Kind::Text {
            match last_text.filter(|&last| document.nodes[last].end == slot.start) {
                Some(last) => {
                    document.nodes[last].end = slot.end;
                    document.dissolve(index);
                }
                None => last_text = Some(index),
            }
        } else if slot.kind != Kind::Dissolved {
            ends.push(slot.end);
            last_text = None;
        }
    }
}
