//! The stack of blocks that hold other blocks, and the paragraphs in them.

use super::Normalizer;
use super::headings::Heading;
use super::literal::Preformatted;
use crate::names::{AttributeId, ElementId};
use crate::repair::RepairKind;
use crate::tree::Mark;
use crate::tree::arena::{Kind, Slot};
use crate::tree::rules::DEEPEST_BLOCK;

/// Room that is kept below the limit for a table's row and cell, the paragraph in those, and what passes add.
const HEADROOM: usize = 8;

/// An open block that holds blocks.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub(super) slot: Slot,
    /// A list or table has no node until its first item or row, and a plain `DIV` never has one.
    pub(super) index: Option<usize>,
    /// How text was read outside it.
    pub(super) outer: Preformatted,
    /// How many open blocks are outside the innermost table here, that table included.
    floor: u8,
    /// How many phrases were open before it.
    pub(super) outer_phrases: u8,
    /// For a list: its last item had an end tag.
    pub(super) after_item: bool,
    /// For a list: how many `DIV`s are open round its items.
    pub(super) wrappers: u8,
    /// For a table: the mark of its next row.
    pub(super) row_mark: Mark,
}

pub(super) struct Stack {
    pub(super) open: Vec<Open>,
    /// Containers that were left out for their depth, and whose end tags are still to come.
    pub(super) too_deep: usize,
    /// A form is open that is no longer on the stack, because it crosses the cells of a table.
    pub(super) has_crossing_form: bool,
}

impl Stack {
    pub(super) fn new(open: Vec<Open>) -> Self {
        Self { open, too_deep: 0, has_crossing_form: false }
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub(super) fn top_kind(&self) -> Option<Kind> {
        self.open.last().map(|open| open.slot.kind)
    }

    /// How many open blocks are outside the innermost table, that table included. 0 outside any table.
    #[inline]
    pub(super) fn floor(&self) -> usize {
        self.open.last().map_or(0, |open| usize::from(open.floor))
    }

    /// The innermost open block that `wanted` accepts. Nothing outside a table's cell can be reached from inside.
    #[inline]
    pub(super) fn innermost(&self, wanted: impl Fn(&Open) -> bool) -> Option<usize> {
        let floor = self.floor();
        self.open[floor..].iter().rposition(wanted).map(|depth| floor + depth)
    }

    /// Takes a block out of the middle of the stack.
    pub(super) fn remove(&mut self, depth: usize) -> Open {
        for inner in self.open[depth + 1..].iter_mut().filter(|inner| usize::from(inner.floor) > depth) {
            inner.floor -= 1;
        }
        self.open.remove(depth)
    }
}

/// The start tags that wait for content, since a block of phrases gets its node only then.
#[derive(Default)]
pub(super) struct NextLeaf {
    pub(super) paragraph: Option<Slot>,
    pub(super) term: Option<Slot>,
    pub(super) heading: Option<Heading>,
    pub(super) preformatted: Preformatted,
}

impl Normalizer<'_> {
    /// Starts the block of phrases that content has come for.
    #[inline(never)]
    pub(super) fn open_leaf(&mut self) {
        let term = self.next.term.take().filter(|_| self.blocks.top_kind() == Some(Kind::Glossary));
        let slot = if let Some(heading) = self.due_heading() {
            self.make_room_for_heading(term.is_some());
            heading
        } else if let Some(term) = term {
            self.materialize();
            term
        } else {
            self.make_room();
            self.literal_leaf().or(self.next.paragraph).unwrap_or(Slot::implied(Kind::Paragraph))
        };
        if let Some(heading) = &mut self.next.heading {
            heading.note_leaf(self.writer.position(), slot.kind);
        }
        self.writer.open_leaf(slot);
    }

    #[inline]
    pub(super) fn ensure_leaf(&mut self) {
        if self.writer.leaf().is_none() {
            self.open_leaf();
        }
    }

    /// Ends the block of phrases, because some block starts or ends.
    #[inline(always)]
    pub(super) fn end_leaf(&mut self) {
        self.next.paragraph = None;
        if !self.phrases.scopes.is_empty() || self.writer.leaf().is_some() {
            self.close_leaf();
        }
    }

    #[inline(never)]
    fn close_leaf(&mut self) {
        if !self.phrases.scopes.is_empty() {
            self.carry_phrases_over();
        }
        if self.writer.leaf().is_some() {
            self.writer.drop_spacer();
            self.writer.close_leaf();
        }
    }

    /// Ends the block of phrases because a block starts, which no heading can hold.
    #[inline]
    pub(super) fn interrupt(&mut self) {
        if self.next.heading.is_some() && self.writer.leaf_kind().is_some_and(Kind::is_heading) {
            self.repair(RepairKind::BlockInHeading);
        }
        self.captures.drawings = 0;
        self.end_leaf();
    }

    pub(super) fn boundary(&mut self) {
        if self.writer.in_literal() {
            self.end_unfinished_line();
        } else {
            self.end_leaf();
        }
    }

    /// Lists, glossaries, tables and rows hold only their own parts. This opens a stray one for anything else, as for
    /// the words in `<UL>Fruit<LI>Plum`.
    #[inline]
    pub(super) fn make_room(&mut self) {
        if let Some(kind) = self.blocks.top_kind() {
            if kind.is_list() {
                self.make_room_in_list();
            } else if matches!(kind, Kind::Table | Kind::Row) {
                self.make_room_in_table();
            }
        }
        if let Some(heading) = &mut self.next.heading {
            heading.note_content(self.writer.position(), self.blocks.depth());
        }
    }

    /// Gives the innermost open block its node, if it has none yet.
    #[inline]
    pub(super) fn materialize(&mut self) {
        if let Some(open @ Open { index: None, .. }) = self.blocks.open.last_mut() {
            open.index = Some(self.writer.open(open.slot));
        }
    }

    #[inline]
    pub(super) fn push(&mut self, slot: Slot) {
        let floor = if slot.kind == Kind::Table { self.blocks.depth() + 1 } else { self.blocks.floor() };
        self.blocks.open.push(Open {
            slot,
            index: None,
            outer: self.next.preformatted,
            floor: floor as u8,
            outer_phrases: self.phrases.scopes.len() as u8,
            after_item: false,
            wrappers: 0,
            row_mark: Mark::None,
        });
    }

    /// Opens an item, row or cell in the innermost open block, which gets its own node first.
    #[inline]
    pub(super) fn open_part(&mut self, slot: Slot) {
        self.materialize();
        self.push(slot);
        self.materialize();
    }

    pub(super) fn open_stray_part(&mut self, kind: Kind) {
        let mark = if matches!(kind, Kind::Row | Kind::Cell) { Mark::StrayCell } else { Mark::StrayItem };
        let part = self.writer.document.marked(Slot::implied(kind), mark);
        self.open_part(part);
    }

    /// Whether there is room for one more container. If not, it is left out and its content stays.
    pub(super) fn may_nest(&mut self) -> bool {
        let fits = self.has_room();
        if !fits {
            self.blocks.too_deep += 1;
            if self.blocks.too_deep == 1 {
                self.repair(RepairKind::TooDeep);
            }
        }
        fits
    }

    pub(super) fn has_room(&self) -> bool {
        self.blocks.depth() + HEADROOM < DEEPEST_BLOCK
    }

    /// Whether an end tag belongs to a container that was left out for its depth.
    pub(super) fn ends_flattened(&mut self) -> bool {
        let flattened = self.blocks.too_deep > 0;
        if flattened {
            self.blocks.too_deep -= 1;
            self.end_leaf();
        }
        flattened
    }

    /// Closes open blocks until `depth` remain. `all_unclosed` says that not even the outermost had its end tag.
    #[inline]
    pub(super) fn close_down_to(&mut self, depth: usize, all_unclosed: bool) {
        self.next.term = None;
        while self.blocks.depth() > depth {
            self.close_innermost(all_unclosed || self.blocks.depth() > depth + 1);
        }
    }

    #[inline(never)]
    fn close_innermost(&mut self, is_unclosed: bool) {
        // An empty link that ends here still gets a paragraph, so this comes before the block is closed.
        if !self.phrases.scopes.is_empty() {
            self.end_phrases_with_block();
        }
        let Some(open) = self.blocks.open.pop() else { return };
        self.blocks.too_deep = 0;
        let lacks_end_tag =
            is_unclosed && open.slot.element().is_some_and(|id| !self.setup.grammar.element(id).omit_end);
        if lacks_end_tag {
            self.repair(RepairKind::UnclosedElement);
        }
        if self.next.heading.is_some() {
            self.leave_block_in_heading(open.slot.kind);
        }
        self.restore_reading(&open);

        let (Some(index), kind) = (open.index, open.slot.kind) else { return };
        let is_stray = open.slot.has_mark(Mark::StrayItem) || open.slot.has_mark(Mark::StrayCell);
        if kind == Kind::Table {
            self.close_table(index);
        } else if (kind.may_be_empty() || kind == Kind::Row) && !is_stray {
            self.writer.close(index);
        } else {
            if lacks_end_tag && kind.is_list() {
                self.writer.document.mark(index, Mark::Unclosed);
            }
            self.writer.close_unless_empty(index);
        }
    }

    #[inline]
    pub(super) fn start_paragraph(&mut self, slot: Slot) {
        if self.writer.in_literal() {
            // RFC 1866, 5.5.2: in PRE it is a line break, and with a line end after it still only one.
            return self.writer.end_literal_line();
        }
        self.interrupt();
        self.next.paragraph = Some(slot);
    }

    #[inline]
    pub(super) fn end_paragraph(&mut self) {
        self.boundary();
    }

    pub(super) fn solitary(&mut self, slot: Slot) {
        self.interrupt();
        self.next.term = None;
        self.leave_implied_list();
        self.make_room();
        self.writer.open(slot);
    }

    pub(super) fn start_container(&mut self, slot: Slot) {
        self.interrupt();
        if !self.may_nest() {
            return;
        }
        if slot.kind == Kind::Address {
            self.leave_implied_list();
        }
        self.next.term = None;
        self.make_room();
        self.push(slot);
        self.materialize();
    }

    pub(super) fn start_division(&mut self, slot: Slot, centres: bool) {
        if self.has_node(slot, centres) {
            return self.start_container(slot);
        }
        if self.writer.in_literal() {
            // `<PRE><DIV>a = 1</DIV><DIV>b = 2</DIV></PRE>` is one block of two lines.
            self.end_unfinished_line();
            if self.has_room() {
                self.push(slot);
            }
            return;
        }
        self.interrupt();
        self.next.term = None;
        if !self.wraps_items() && self.may_nest() {
            self.make_room();
            self.push(slot);
        }
    }

    fn has_node(&self, division: Slot, centres: bool) -> bool {
        let is_aligned = self.attribute(division, AttributeId::ALIGN).is_some();
        let says_more = usize::from(division.attribute_count) > usize::from(is_aligned);
        // In a cell, alignment is the table's business.
        says_more || ((centres || is_aligned) && self.blocks.floor() == 0)
    }

    pub(super) fn end_container(&mut self, element: ElementId) {
        if self.ends_flattened() {
            return;
        }
        let is_own = |open: &Open| open.slot.element() == Some(element);
        if self.writer.in_literal() && self.blocks.open.last().is_some_and(|open| is_own(open) && open.is_in_literal())
        {
            self.end_unfinished_line();
            self.blocks.open.pop();
            return;
        }
        self.end_leaf();
        match self.blocks.innermost(|open| is_own(open) || open.wrappers > 0) {
            Some(depth) if self.blocks.open[depth].wrappers > 0 => self.end_wrapper(depth),
            Some(depth) => self.close_down_to(depth, false),
            None => self.repair(RepairKind::StrayTag),
        }
    }
}
