//! `<DIV ID=tides>` is an anchor if a link leads to `#tides`. Otherwise it was a hook for a style sheet or a script.

use std::borrow::Cow;

use foldhash::HashSet;
use percent_encoding::percent_decode_str;

use crate::names::AttributeId;
use crate::tree::arena::Kind;
use crate::tree::{Document, Mark};

/// `targets` are the fragments by which other pages link to this one.
pub(super) fn run(document: &mut Document, targets: Option<&HashSet<String>>) {
    let own = own_fragments(document);
    let is_target = |name: &str| own.contains(name) || targets.is_some_and(|targets| targets.contains(name));
    let anchors = document.with_mark(Mark::Identifier);
    let verdicts: Vec<_> = anchors
        .map(|anchor| (anchor.index(), anchor.attribute_by_id(AttributeId::NAME).is_some_and(is_target)))
        .collect();
    for (index, is_kept) in verdicts {
        if is_kept {
            document.unmark(index);
        } else {
            document.dissolve(index);
        }
    }
    // The anchors at the very end of a page have a paragraph of their own.
    let last = document.nodes.iter().rposition(|slot| slot.kind != Kind::Dissolved);
    if let Some(paragraph) = last.filter(|&index| document.nodes[index].kind == Kind::Paragraph) {
        document.nodes.truncate(paragraph);
    }
}

fn own_fragments(document: &Document) -> HashSet<Cow<'_, str>> {
    let links = document.nodes.iter().filter(|slot| slot.kind == Kind::Link);
    let fragments = links.filter_map(|&link| document.attributes.get(link, AttributeId::HREF)?.strip_prefix('#'));
    fragments.flat_map(|fragment| [Cow::Borrowed(fragment), percent_decode_str(fragment).decode_utf8_lossy()]).collect()
}
