//! What stands in a list and in no item. `<LI>Fruit</LI><UL>…</UL>` was how authors nested lists, and browsers hung it
//! under the item before. `<UL>Welcome</UL>` only indented, so what comes before any item stands before the list.

use super::pass_over;
use crate::error::Error;
use crate::repair::RepairKind;
use crate::tree::{Block, BlockKind, Blocks, Builder, Document, Mark, Tag};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn is_stray(part: &Block<'_>) -> bool {
    part.has_mark(Mark::StrayItem)
}

fn blocks(all: Blocks<'_>, out: &mut Builder) {
    for block in all {
        if matches!(block.kind(), BlockKind::List(_) | BlockKind::Glossary) && block.holds_mark(Mark::StrayItem) {
            list(block, out);
        } else {
            pass_over(block, Mark::StrayItem, out, blocks);
        }
    }
}

fn list(list: Block<'_>, out: &mut Builder) {
    let mut parts = list.children().peekable();
    while let Some(stray) = parts.next_if(is_stray) {
        out.note(RepairKind::ContentOutsideItem, &stray);
        blocks(stray.children(), out);
    }
    out.add(list, |out| {
        while let Some(part) = parts.next() {
            if part.kind() == BlockKind::Term {
                out.copy(part);
                continue;
            }
            // Only after a term is a stray part met here, and then it is the definition.
            let mut tag = Tag::from(part);
            if is_stray(&part) {
                out.note(RepairKind::AdoptedContent, &part);
                tag = tag.unmarked();
            }
            out.add(tag, |out| {
                blocks(part.children(), out);
                while let Some(stray) = parts.next_if(is_stray) {
                    out.note(RepairKind::AdoptedContent, &stray);
                    blocks(stray.children(), out);
                }
            });
        }
    });
}
