//! Remembers which paragraphs were labels in a table, since that is no longer seen once the table is unwrapped.

use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

/// The source offsets, in order, of paragraphs that fill a cell which has a cell with text after it, as `<B>Room</B>`
/// does in `<TD><B>Room</B><TD>212`.
#[derive(Default)]
pub(in crate::passes) struct Labels(Vec<usize>);

impl Labels {
    pub(super) fn of(page: &Document) -> Self {
        let mut offsets = Vec::new();
        for (index, _) in page.nodes.iter().enumerate().filter(|(_, slot)| slot.kind == Kind::Row) {
            let mut label = None;
            for cell in page.part(index).children().filter(|cell| has_text(*cell)) {
                offsets.extend(label);
                label = only_paragraph(cell);
            }
        }
        offsets.sort_unstable();
        Self(offsets)
    }

    pub(super) fn has(&self, paragraph: Part<'_>) -> bool {
        self.0.binary_search(&paragraph.offset()).is_ok()
    }
}

fn has_text(cell: Part<'_>) -> bool {
    cell.slots().iter().any(|slot| slot.kind == Kind::Text)
}

fn only_paragraph(holder: Part<'_>) -> Option<usize> {
    let mut children = holder.children();
    let only = children.next().filter(|_| children.next().is_none())?;
    match only.stored_kind() == Kind::Division {
        true => only_paragraph(only),
        false => (only.stored_kind() == Kind::Paragraph).then(|| only.offset()),
    }
}
