//! What the passes for lists share: finding the items that follow one another, and making a list of them.

use super::lines::{Line, Numbering, Page, Place, Role};
use crate::repair::RepairKind;
use crate::tree::arena::Kind;

/// No more lines than this come between two items.
const LONGEST_ITEM: usize = 24;
/// Inferred lists nest no deeper.
pub(super) const DEEPEST: u8 = 8;

/// How a line after an item stands to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sequel {
    /// It is the next item.
    Item,
    /// It is part of the item.
    Part,
    /// It is part of the item if another item follows.
    Between,
    End,
}

/// Lines that are the items of one list.
pub(super) struct Run {
    pub(super) items: Vec<usize>,
    /// The last line of the last item.
    last: usize,
}

impl Run {
    /// The run that begins at `first`. `judge` is given the last item so far, and a later line.
    pub(super) fn from(page: &Page<'_>, first: usize, mut judge: impl FnMut(usize, usize) -> Sequel) -> Self {
        let depth = page.lines[first].depth;
        let mut run = Self { items: vec![first], last: first };
        let (mut item, mut at, mut distance) = (first, first, 0);
        let (mut is_unbroken, mut has_long_items) = (true, false);
        while let Some(next) = page.next_sibling(at).filter(|_| distance < LONGEST_ITEM) {
            let line = &page.lines[next];
            if line.is_rule() || line.is_heading() || line.depth < depth || (line.is_item() && line.depth == depth) {
                break;
            }
            // A bullet in a cell of its own has its text in the next.
            let is_its_text = at == item && !page.lines[item].content.has_words() && line.content.has_words();
            let sequel = if line.depth > depth { Sequel::Part } else { judge(item, next) };
            match sequel {
                Sequel::Item if !is_its_text => {
                    has_long_items |= distance > 0;
                    (item, run.last, distance, is_unbroken) = (next, next, 0, true);
                    run.items.push(next);
                }
                Sequel::End if !is_its_text => break,
                Sequel::Item | Sequel::Part | Sequel::Between | Sequel::End => {
                    // What follows the last item is part of it only if the others lead one to expect that.
                    let is_expected = has_long_items || (line.breaks == 1 && page.lines[item].breaks != 1);
                    is_unbroken &= is_its_text || line.depth > depth || (sequel == Sequel::Part && is_expected);
                    run.last = if is_unbroken { next } else { run.last };
                    distance += usize::from(line.depth == depth);
                }
            }
            at = next;
        }
        run
    }

    pub(super) fn make_list(&self, page: &mut Page<'_>, why: RepairKind, numbering: Numbering) {
        let mut at = self.items[0];
        while at <= self.last {
            page.lines[at].depth = page.lines[at].depth.saturating_add(1);
            at = page.lines[at].next;
        }
        for (place, &item) in self.items.iter().enumerate() {
            page.lines[item].role = Role::Item { why, starts: (place == 0).then_some(numbering) };
        }
    }
}

/// Whether a line may become an item. The first line of an `LI` is one already.
pub(super) fn may_be_item(page: &Page<'_>, at: usize) -> bool {
    let line = &page.lines[at];
    line.is_free() && line.place != Place::Address && line.depth < DEEPEST && !starts_real_item(page, at)
}

pub(super) fn starts_real_item(page: &Page<'_>, at: usize) -> bool {
    page.lines[at].parent.is_some_and(|parent| parent + 1 == at && page.lines[parent].kind == Kind::Item)
}

/// How a line that is no item stands to the item before it: the next line of its paragraph and an indented block are
/// parts of it.
pub(super) fn by_layout(line: &Line) -> Sequel {
    if line.breaks == 1 || line.kind.is_list() || matches!(line.kind, Kind::Quote | Kind::Literal) {
        Sequel::Part
    } else {
        Sequel::End
    }
}
