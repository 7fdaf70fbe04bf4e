//! Literal text. `PRE` is a way of reading text more than a block: authors put headings, rules and lists inside it.

use super::Normalizer;
use super::blocks::Open;
use crate::repair::RepairKind;
use crate::tree::Mark;
use crate::tree::arena::{Kind, Slot};

#[derive(Clone, Copy, Default)]
pub(super) struct Preformatted {
    /// The node for each stretch of literal text, while text is literal.
    pub(super) slot: Option<Slot>,
    /// How many start tags wait for their end tags.
    depth: u32,
}

impl Open {
    /// Whether it is a plain `DIV` that began in literal text.
    pub(super) fn is_in_literal(&self) -> bool {
        self.index.is_none() && self.outer.slot.is_some()
    }
}

impl Normalizer<'_> {
    #[inline]
    pub(super) fn is_literal(&self) -> bool {
        self.next.preformatted.slot.is_some() && self.next.term.is_none() && self.due_heading().is_none()
    }

    /// The node for literal text that begins now, if text is literal.
    #[inline]
    pub(super) fn literal_leaf(&mut self) -> Option<Slot> {
        let slot = self.next.preformatted.slot?;
        self.writer.repeat(slot);
        let is_inherited = matches!(self.blocks.open.as_slice(), [.., list, item]
            if list.slot.kind.is_list()
                && list.slot.element().is_some()
                && item.slot.element().is_some()
                && item.outer.depth == self.next.preformatted.depth
                && list.outer.depth == item.outer.depth);
        Some(if is_inherited { self.writer.document.marked(slot, Mark::Inherited) } else { slot })
    }

    pub(super) fn start_literal(&mut self, slot: Slot) {
        self.interrupt();
        self.next.term = None;
        if let Some(heading) = &mut self.next.heading {
            heading.is_due = false;
        }
        self.next.preformatted = Preformatted { slot: Some(slot), depth: self.next.preformatted.depth + 1 };
    }

    pub(super) fn end_literal(&mut self) {
        let Some(depth) = self.next.preformatted.depth.checked_sub(1) else { return self.repair(RepairKind::StrayTag) };
        self.end_leaf();
        let outer = Slot::new(Kind::Literal, self.roles.preformatted);
        self.next.preformatted = Preformatted { slot: (depth > 0).then_some(outer), depth };
    }

    pub(super) fn end_unfinished_line(&mut self) {
        if !self.writer.at_line_start() {
            self.writer.end_literal_line();
        }
    }

    /// Text in a table is not literal, whatever is round the table.
    pub(super) fn suspend_literal(&mut self) {
        self.next.preformatted = Preformatted::default();
    }

    /// A `PRE` that is left open ends with the cell, quotation or list that it began in.
    #[inline]
    pub(super) fn restore_reading(&mut self, closed: &Open) {
        let kind = closed.slot.kind;
        let ends_literal = matches!(kind, Kind::Quote | Kind::Bullets | Kind::Numbers | Kind::Glossary);
        if kind == Kind::Table || (ends_literal && closed.outer.depth < self.next.preformatted.depth) {
            self.next.preformatted = closed.outer;
        } else if kind.is_cell() {
            self.suspend_literal();
        }
    }
}
