//! Copies a page without the nodes that a pass has picked.

use crate::error::Error;
use crate::names::AttributeId;
use crate::repair::RepairKind;
use crate::tree::arena::Kind;
use crate::tree::{Builder, Document, Part, PhraseKind, Tag};

/// What goes of the node at an index.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// The node and all that is in it.
    Whole(RepairKind),
    /// The name of an anchor or link.
    Name,
    /// A link, but not its name.
    Link(RepairKind),
    /// A link, but not what is in it.
    Address,
}

pub(super) fn run(document: &mut Document, mut cuts: Vec<(usize, Cut)>) -> Result<(), Error> {
    if cuts.is_empty() {
        return Ok(());
    }
    cuts.sort_by_key(|&(index, _)| index);
    document.rewrite(|page, out| {
        let mut rest = cuts.as_slice();
        page.blocks().for_each(|block| copy(block.into(), &mut rest, out));
    })
}

/// `cuts` are those that are still to come.
fn copy(part: Part<'_>, cuts: &mut &[(usize, Cut)], out: &mut Builder) {
    while cuts.first().is_some_and(|&(index, _)| index < part.index()) {
        *cuts = &cuts[1..];
    }
    let fill = |cuts: &mut _, out: &mut Builder| part.children().for_each(|child| copy(child, cuts, out));
    match cuts.first() {
        Some(&(index, Cut::Whole(why))) if index == part.index() => leave_out(part, why, out),
        Some(&(index, Cut::Name)) if index == part.index() => {
            let name = part.attribute_by_id(AttributeId::NAME).unwrap_or_default();
            out.note_quoting(RepairKind::InferredUnlinkedAnchor, &part, name);
            if part.stored_kind() == Kind::Link {
                out.add(Tag::from(part).without("name"), |out| fill(cuts, out));
            } else {
                fill(cuts, out);
            }
        }
        Some(&(index, Cut::Link(why))) if index == part.index() => {
            let is_unused = cuts.get(1).is_some_and(|&(next, _)| next == index);
            leave_link_out(part, why, !is_unused, out);
        }
        Some(&(index, Cut::Address)) if index == part.index() => {
            let address = part.attribute_by_id(AttributeId::HREF).unwrap_or_default();
            out.note_quoting(RepairKind::InferredRepeatedLink, &part, address);
            fill(cuts, out);
        }
        Some((index, _)) if part.span().contains(index) => out.add(part, |out| fill(cuts, out)),
        Some(_) | None => out.copy(part),
    }
}

fn leave_link_out(link: Part<'_>, why: RepairKind, keeps_name: bool, out: &mut Builder) {
    let name = link.attribute_by_id(AttributeId::NAME).filter(|name| keeps_name && !name.is_empty());
    let Some(name) = name else { return out.leave_out(why, link) };
    out.note_quoting(why, &link, link.attribute_by_id(AttributeId::HREF).unwrap_or_default());
    out.add(PhraseKind::Anchor(name), |_| {});
}

fn leave_out(part: Part<'_>, why: RepairKind, out: &mut Builder) {
    out.leave_out(why, part);
    // A spacer may be all that parts two words.
    if part.stored_kind().is_phrase() && !out.in_literal() && out.holder() != Kind::Select {
        out.text(" ");
    }
}
