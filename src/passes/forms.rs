//! `<TABLE><FORM><TR>…</FORM></TABLE>` hid a form's margins. Such a form goes round all that is between its tags.

use crate::error::Error;
use crate::tree::arena::{Kind, Slot};
use crate::tree::{Block, Blocks, Builder, Document, Mark, Tag};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn blocks(all: Blocks<'_>, out: &mut Builder) {
    let mut all = all.peekable();
    while let Some(block) = all.next() {
        if !block.has_mark(Mark::FormStart) {
            other(block, out);
            continue;
        }
        out.add(Tag::from(block).unmarked(), |out| {
            while let Some(content) = all.next_if(|next| !has_slot(next, begins_form)) {
                other(content, out);
                if has_slot(&content, |slot| slot.has_mark(Mark::FormEnd)) {
                    break;
                }
            }
        });
    }
}

fn other(block: Block<'_>, out: &mut Builder) {
    let is_edge = |slot: Slot| slot.has_mark(Mark::FormStart) || slot.has_mark(Mark::FormEnd);
    if !has_slot(&block, is_edge) {
        out.copy(block);
    } else if !block.has_mark(Mark::FormEnd) {
        out.add(block, |out| blocks(block.children(), out));
    }
}

fn begins_form(slot: Slot) -> bool {
    slot.kind == Kind::Form && !slot.has_mark(Mark::FormEnd)
}

/// Whether the block, or anything in it, passes the test.
fn has_slot(block: &Block<'_>, test: impl Fn(Slot) -> bool) -> bool {
    test(block.slot()) || block.slots().iter().any(|&slot| test(slot))
}
