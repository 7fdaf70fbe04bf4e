//! Tables: those that hold data are kept, those that lay out the page are unwrapped.

use super::Builder;
use crate::repair::{Repair, RepairKind};
use crate::tree::arena::{Kind, Slot};
use crate::tree::{Blocks, Grid};

/// A cell with more bytes of text than this is a column of prose, unless the table has borders or headers.
const LONGEST_DATUM: usize = 400;

#[derive(Default)]
pub(super) struct Tables {
    open: Vec<Table>,
    /// The nodes of the open tables, their rows and their cells.
    parts: Vec<usize>,
}

struct Table {
    /// Its place on the stack of open blocks.
    depth: usize,
    first_part: usize,
    /// How many phrases were open before it.
    outer_phrases: usize,
    at: usize,
    /// It holds something that no table of data does.
    lays_out: bool,
}

impl Tables {
    /// How many open blocks are outside the innermost table, that table included.
    #[inline]
    pub(super) fn floor(&self) -> usize {
        self.open.last().map_or(0, |table| table.depth + 1)
    }

    #[inline]
    pub(super) fn note_block(&mut self, kind: Kind) {
        if let Some(table) = self.open.last_mut() {
            let is_data = matches!(
                kind,
                Kind::Paragraph | Kind::Table | Kind::Row | Kind::Cell | Kind::HeaderCell | Kind::Caption
            );
            table.lays_out |= !is_data;
        }
    }
}

impl Builder<'_> {
    pub(super) fn start_table(&mut self, slot: Slot) {
        self.interrupt();
        self.term = None;
        // A table that starts between another's cells ends that one.
        if self
            .open
            .last()
            .is_some_and(|open| open.index.is_some() && matches!(open.slot.kind, Kind::Table | Kind::Row))
        {
            self.close_down_to(self.tables.floor() - 1, true);
        }
        if !self.may_nest() {
            return;
        }
        self.make_room();
        if let Some(outer) = self.tables.open.last_mut() {
            outer.lays_out = true;
        }
        let (first_part, outer_phrases) = (self.tables.parts.len(), self.writer.phrases().len());
        self.tables.open.push(Table {
            depth: self.open.len(),
            first_part,
            outer_phrases,
            at: self.at,
            lays_out: false,
        });
        self.push(slot);
        self.suspend_literal();
    }

    pub(super) fn end_table(&mut self) {
        if self.ends_flattened() {
            return;
        }
        if self.leave_cell(0) {
            self.close_down_to(self.tables.floor() - 1, false);
        }
    }

    pub(super) fn start_row(&mut self, slot: Slot) {
        if self.leave_cell(0) {
            self.open_part(slot);
        }
    }

    pub(super) fn end_row(&mut self) {
        self.leave_cell(0);
    }

    pub(super) fn start_cell(&mut self, slot: Slot) {
        if self.leave_cell(usize::from(slot.kind != Kind::Caption)) {
            if slot.kind != Kind::Caption && self.open.len() == self.tables.floor() {
                self.open_part(Slot::implied(Kind::Row));
            }
            self.open_part(slot);
        }
    }

    pub(super) fn end_cell(&mut self) {
        self.leave_cell(1);
    }

    /// Closes all that is open inside the innermost table but `rows` rows. Tells whether there is such a table.
    fn leave_cell(&mut self, rows: usize) -> bool {
        self.end_leaf();
        if self.tables.open.is_empty() || self.too_deep > 0 {
            if self.too_deep == 0 {
                self.repair(RepairKind::StrayTag);
            }
            return false;
        }
        self.lift_form_out_of_table();
        let floor = self.tables.floor();
        let in_row = self.open.get(floor).is_some_and(|open| open.slot.kind == Kind::Row);
        self.close_down_to(floor + if in_row { rows } else { 0 }, true);
        true
    }

    fn open_part(&mut self, slot: Slot) {
        if self.open.last().is_some_and(|open| open.index.is_none()) {
            self.tables.parts.push(self.writer.position());
            self.materialize();
        }
        self.tables.parts.push(self.writer.position());
        self.push(slot);
        self.materialize();
    }

    /// Browsers showed what stood between cells above the table. Before the first row, so do we; after that, a cell of
    /// its own keeps it in its order.
    pub(super) fn make_room_in_table(&mut self) {
        if self.open.last().is_some_and(|open| open.index.is_some()) {
            self.repair(RepairKind::ContentOutsideCell);
            if self.open.len() == self.tables.floor() {
                self.open_part(Slot::implied(Kind::Row));
            }
            self.open_part(Slot::implied(Kind::Cell));
        }
    }

    /// Phrases and headings that a cell leaves open end with it.
    pub(super) fn close_cell(&mut self, index: usize) {
        self.writer.close(index);
        self.heading = super::blocks::Heading::None;
        let outer = self.tables.open.last().map_or(0, |table| table.outer_phrases);
        self.abandon_phrases_from(outer);
    }

    pub(super) fn close_table(&mut self, index: Option<usize>) {
        let Some(table) = self.tables.open.pop() else { return };
        let parts = self.tables.parts.split_off(table.first_part);
        let Some(index) = index else { return };
        self.writer.close(index);
        if parts.len() == self.writer.position() - index {
            self.writer.document.nodes.truncate(index);
        } else if table.lays_out || !self.holds_data(index) {
            self.writer.document.repairs.push(Repair::new(RepairKind::LayoutTable, table.at));
            parts.into_iter().for_each(|part| self.writer.document.dissolve(part));
        } else {
            let is_empty_row = |&part: &usize| {
                let slot = self.writer.document.nodes[part];
                slot.kind == Kind::Row && slot.end as usize == part + 1
            };
            let empty_rows: Vec<_> = parts.into_iter().filter(is_empty_row).collect();
            empty_rows.into_iter().for_each(|row| self.writer.document.dissolve(row));
        }
    }

    /// Data has text in at least two rows and two columns. One of either will do where the author gave it headers or a
    /// caption.
    fn holds_data(&self, index: usize) -> bool {
        let document = &self.writer.document;
        let Some(table) = Blocks::between(document, index, index + 1).next() else { return false };
        let grid = Grid::new(table);
        let nodes = &document.nodes[index..];
        let is_labelled = nodes.iter().any(|slot| matches!(slot.kind, Kind::HeaderCell | Kind::Caption));
        let has_borders = table.attribute("border").is_some_and(|width| width.trim() != "0");
        let (mut rows, mut columns, mut longest) = (0, 0_u64, 0);
        for row in grid.rows() {
            let sizes = row.iter().map(|cell| (cell.column, cell.block.text_size())).filter(|&(_, size)| size > 0);
            rows += usize::from(sizes.clone().next().is_some());
            for (column, size) in sizes {
                columns |= 1 << (column % 64);
                longest = longest.max(size);
            }
        }
        let columns = columns.count_ones() as usize;
        let has_shape = if is_labelled { rows * columns >= 2 } else { rows >= 2 && columns >= 2 };
        grid.is_dense() && has_shape && (is_labelled || has_borders || longest <= LONGEST_DATUM)
    }

    /// `<TABLE><FORM><TR>` hid the form's margins. The form goes around the rest of the table, which is unwrapped.
    pub(super) fn start_form_between_cells(&mut self, slot: Slot) -> bool {
        let between_cells = self.open.last().is_some_and(|open| matches!(open.slot.kind, Kind::Table | Kind::Row));
        if between_cells {
            self.push(slot);
            self.materialize();
            self.lift_form_out_of_table();
        }
        between_cells
    }

    /// A form that is still open when its cell ends goes on through the next cells.
    fn lift_form_out_of_table(&mut self) {
        let Some(depth) = self.innermost(|open| open.slot.kind == Kind::Form) else { return };
        let floor = self.tables.floor();
        if !self.open[floor..depth].iter().all(is_dissolvable) {
            return;
        }
        self.repair(RepairKind::FormAcrossTable);
        let form = self.open.remove(depth);
        self.open.insert(floor - 1, form);
        if let Some(table) = self.tables.open.last_mut() {
            table.depth += 1;
            table.lays_out = true;
        }
    }

    /// Ends the open form, even from inside a table that began after it. Tells whether there was one.
    pub(super) fn end_form(&mut self) -> bool {
        let Some(depth) = self.open.iter().rposition(|open| open.slot.kind == Kind::Form) else { return false };
        let floor = self.tables.floor();
        if depth >= floor || !self.open[depth + 1..].iter().all(is_dissolvable) {
            self.close_down_to(depth, false);
            return true;
        }
        if let Some(index) = self.open.remove(depth).index {
            self.writer.close(index);
        }
        for table in self.tables.open.iter_mut().filter(|table| table.depth > depth) {
            table.depth -= 1;
            table.lays_out = true;
        }
        true
    }
}

/// Whether an open block will leave no node once its table is unwrapped.
fn is_dissolvable(open: &super::blocks::Open) -> bool {
    matches!(open.slot.kind, Kind::Table | Kind::Row | Kind::Cell | Kind::HeaderCell | Kind::Caption)
        || (open.slot.kind == Kind::Division && open.index.is_none())
}
