//! Headings. The first words after the start tag make the heading; if its end tag shows that more blocks were inside it,
//! they are marked for a pass.

use super::Normalizer;
use crate::names::ElementId;
use crate::repair::RepairKind;
use crate::tree::Mark;
use crate::tree::arena::{Kind, Slot};

/// A heading whose end tag has not come.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    slot: Slot,
    /// The next block of phrases is to be the heading.
    pub(super) is_due: bool,
    /// How many blocks were open outside the innermost table at the start tag.
    floor: usize,
    /// The index of the first node after the start tag, and how many blocks were open round that.
    start: Option<(usize, usize)>,
    /// The index of the first block of phrases.
    first_leaf: usize,
    /// It has more than the one block of phrases that is the heading.
    holds_more: bool,
    leaves: usize,
    /// An item, term or cell began before any words came.
    pub(super) is_round_parts: bool,
    /// A block that was open at its start has ended, or a form has, which may have crossed it.
    has_outlived_parent: bool,
}

impl Heading {
    #[inline]
    pub(super) fn note_content(&mut self, index: usize, depth: usize) {
        self.start.get_or_insert((index, depth));
    }

    #[inline]
    pub(super) fn note_leaf(&mut self, index: usize, kind: Kind) {
        if self.leaves == 0 {
            self.first_leaf = index;
        }
        self.holds_more |= !kind.is_heading();
        self.leaves += 1;
        self.is_due = false;
    }
}

impl Normalizer<'_> {
    #[inline]
    pub(super) fn due_heading(&self) -> Option<Slot> {
        self.next.heading.as_ref().filter(|heading| heading.is_due).map(|heading| heading.slot)
    }

    pub(super) fn start_heading(&mut self, slot: Slot) {
        self.interrupt();
        self.next.heading = Some(Heading {
            slot,
            is_due: true,
            floor: self.blocks.floor(),
            start: None,
            first_leaf: 0,
            holds_more: false,
            leaves: 0,
            is_round_parts: false,
            has_outlived_parent: false,
        });
    }

    /// An item, term or cell starts.
    #[inline]
    pub(super) fn note_part_in_heading(&mut self) {
        if let Some(heading) = self.next.heading.as_mut().filter(|heading| heading.is_due) {
            heading.is_round_parts = true;
        }
    }

    /// A block of this kind has just been taken off the stack. A heading that a cell leaves open ends with it.
    pub(super) fn leave_block_in_heading(&mut self, kind: Kind) {
        let Some(heading) = &mut self.next.heading else { return };
        heading.has_outlived_parent |=
            kind == Kind::Form || heading.start.is_some_and(|(_, depth)| self.blocks.depth() < depth);
        if kind.is_cell() && heading.floor >= self.blocks.floor() {
            self.next.heading = None;
        }
    }

    /// Any heading's end tag ends any heading.
    pub(super) fn end_heading(&mut self, element: ElementId) {
        if self.next.heading.is_some() {
            self.end_leaf();
        }
        let Some(heading) = self.next.heading.take() else { return self.repair(RepairKind::StrayTag) };
        if heading.slot.element() != Some(element) {
            self.repair(RepairKind::MismatchedEndTag);
        }
        if heading.holds_more {
            self.mark_blocks_of(heading);
        }
    }

    #[cold]
    fn mark_blocks_of(&mut self, heading: Heading) {
        if heading.is_round_parts {
            let document = &mut self.writer.document;
            for index in heading.first_leaf..document.nodes.len() {
                if document.nodes[index].kind.holds_phrases() && document.nodes[index].kind != Kind::Literal {
                    document.mark(index, Mark::InHeading);
                }
            }
            return;
        }
        let Some((start, depth)) = heading.start.filter(|_| !heading.has_outlived_parent) else { return };
        // Browsers closed a CENTER that the heading left open. A list or table goes on, and the heading stays as it is.
        if self.blocks.open.iter().skip(depth).any(|open| open.slot.kind != Kind::Division) {
            return;
        }
        self.close_down_to(depth, true);
        if start < self.writer.position() {
            let mut group = self.writer.document.marked(heading.slot, Mark::HeadingGroup);
            group.kind = Kind::Division;
            self.writer.wrap(start, group);
            self.phrases.link.move_up(start);
        }
    }
}
