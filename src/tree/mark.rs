//! What the normalizer saw of a node and cannot judge, left on it for a pass. A finished tree has no marks.

use super::arena::{Kind, Slot};
use super::{Document, Node};

/// A node has room for sixteen.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Mark {
    None,
    /// An item or definition that was added round content that stood in a list and outside any.
    StrayItem,
    /// A row or cell that was added round content that stood in a table and outside any.
    StrayCell,
    /// A list whose end tag never came.
    Unclosed,
    /// A definition that was added round the heading in `<DT><H3>`.
    TermHeading,
    /// Literal text in an item, from a `PRE` that is round the whole list.
    Inherited,
    /// A division that was added round the blocks between a heading's tags.
    HeadingGroup,
    /// A block in one of several items or cells that all stand between a heading's tags.
    InHeading,
    /// A table that may hold data or lay out the page.
    Undecided,
    /// A row of `THEAD`.
    HeadRow,
    /// A row of `TFOOT`.
    FootRow,
    /// The first row of a `TBODY`.
    GroupStart,
    /// An empty form, at the start tag of one that crosses the cells of a table.
    FormStart,
    /// An empty form, at the end tag of such a one.
    FormEnd,
    /// An anchor for an `ID`, which may be a link's target or just a hook for a style sheet.
    Identifier,
    /// A `META` element that sends the reader to another page.
    Redirect,
}

/// The marks that a tree may have, a bit for each, so that a pass with nothing to do costs one test.
#[derive(Clone, Copy, Default, Debug)]
pub(crate) struct Marks(u16);

impl Marks {
    #[inline]
    pub(crate) fn has(self, mark: Mark) -> bool {
        self.0 & 1 << mark as u16 != 0
    }
}

impl Document {
    /// Gives a node a mark, and notes that the tree has one of that sort.
    #[inline]
    pub(crate) fn marked(&mut self, slot: Slot, mark: Mark) -> Slot {
        self.marks.0 |= 1 << mark as u16;
        slot.with_mark(mark)
    }

    pub(crate) fn mark(&mut self, index: usize, mark: Mark) {
        self.nodes[index] = self.marked(self.nodes[index], mark);
    }

    /// The nodes of the body that have this mark, in order.
    pub(crate) fn with_mark(&self, mark: Mark) -> impl Iterator<Item = Node<'_>> {
        let marked = self.nodes.iter().enumerate().filter(move |(_, slot)| slot.has_mark(mark));
        marked.map(|(index, &slot)| Node { document: self, slot, index: index as u32 })
    }

    pub(crate) fn unmark(&mut self, index: usize) {
        self.nodes[index] = self.nodes[index].with_mark(Mark::None);
    }

    /// Removes a node and leaves its children in its place. This copies nothing, so it is how the commonest decisions
    /// are carried out. The caller sees to it that the children may stand there.
    pub(crate) fn dissolve(&mut self, index: usize) {
        self.nodes[index] = Slot { end: index as u32 + 1, ..Slot::implied(Kind::Dissolved) };
    }

    /// Dissolves a table with its rows and cells, which leaves what was in them.
    pub(crate) fn dissolve_table(&mut self, table: usize) {
        let (mut index, end) = (table, self.nodes[table].end as usize);
        while index < end {
            let slot = self.nodes[index];
            self.dissolve(index);
            index = if slot.kind.is_cell() { slot.end as usize } else { index + 1 };
        }
    }
}

impl Node<'_> {
    #[inline]
    pub(crate) fn has_mark(&self, mark: Mark) -> bool {
        self.slot.has_mark(mark)
    }

    /// Whether anything inside has this mark.
    #[inline]
    pub(crate) fn holds_mark(&self, mark: Mark) -> bool {
        self.slots().iter().any(|slot| slot.has_mark(mark))
    }
}
