//! Rows and cells, and the forms that cross them. Whether a table holds data is for a pass to say.

use super::Normalizer;
use super::blocks::Open;
use crate::repair::{Repair, RepairKind};
use crate::tree::Mark;
use crate::tree::arena::{Kind, Slot};

impl Normalizer<'_> {
    pub(super) fn start_table(&mut self, slot: Slot) {
        self.interrupt();
        self.next.term = None;
        // A table that starts between another's cells ends that one.
        let top = self.blocks.open.last();
        if top.is_some_and(|open| open.index.is_some() && matches!(open.slot.kind, Kind::Table | Kind::Row)) {
            self.close_down_to(self.blocks.floor() - 1, true);
        }
        if self.may_nest() {
            self.make_room();
            let table = self.writer.document.marked(slot, Mark::Undecided);
            self.push(table);
            self.suspend_literal();
        }
    }

    pub(super) fn end_table(&mut self) {
        if !self.ends_flattened() && self.leave_cell(0) {
            self.close_down_to(self.blocks.floor() - 1, false);
        }
    }

    pub(super) fn start_row_group(&mut self, mark: Mark) {
        if self.blocks.floor() > 0 && self.leave_cell(0) {
            let table = self.blocks.floor() - 1;
            self.blocks.open[table].row_mark = mark;
        }
    }

    pub(super) fn start_row(&mut self, slot: Slot) {
        if self.leave_cell(0) {
            self.open_row(slot);
        }
    }

    fn open_row(&mut self, slot: Slot) {
        let table = self.blocks.floor() - 1;
        let table = &mut self.blocks.open[table];
        let mark = table.row_mark;
        if mark == Mark::GroupStart {
            table.row_mark = Mark::None;
        }
        self.open_part(slot.with_mark(mark));
    }

    pub(super) fn end_row(&mut self) {
        self.leave_cell(0);
    }

    pub(super) fn start_cell(&mut self, slot: Slot) {
        let is_in_row = slot.kind != Kind::Caption;
        if self.leave_cell(usize::from(is_in_row)) {
            if is_in_row && self.blocks.top_kind() == Some(Kind::Table) {
                self.open_row(Slot::implied(Kind::Row));
            }
            self.note_part_in_heading();
            self.open_part(slot);
        }
    }

    pub(super) fn end_cell(&mut self) {
        self.leave_cell(1);
    }

    /// Closes all that is open inside the innermost table but `rows` rows. Tells whether there is such a table.
    fn leave_cell(&mut self, rows: usize) -> bool {
        let floor = self.blocks.floor();
        if floor == 0 && self.writer.in_literal() {
            self.separate();
        } else {
            self.end_leaf();
        }
        if self.blocks.too_deep > 0 {
            return false;
        }
        if floor == 0 {
            self.repair(RepairKind::StrayTag);
            return false;
        }
        // `<TD><FORM>…</TD><TD>…</FORM>`: the form goes on through the next cells.
        let form = self.blocks.innermost(|open| open.slot.kind == Kind::Form);
        if let Some(form) = form.filter(|&form| self.blocks.open[floor..form].iter().all(is_crossable)) {
            self.let_form_cross(form);
        }
        let is_row = |open: &Open| open.slot.kind == Kind::Row && !open.slot.has_mark(Mark::StrayCell);
        let in_row = self.blocks.open.get(floor).is_some_and(is_row);
        self.close_down_to(floor + if in_row { rows } else { 0 }, true);
        true
    }

    pub(super) fn make_room_in_table(&mut self) {
        if self.blocks.top_kind() == Some(Kind::Table) {
            self.open_stray_part(Kind::Row);
        }
        self.open_stray_part(Kind::Cell);
    }

    /// A table with nothing in its cells is left out.
    pub(super) fn close_table(&mut self, index: usize) {
        let nodes = &mut self.writer.document.nodes;
        if nodes[index + 1..].iter().all(|slot| slot.kind.is_part_of_table()) {
            nodes.truncate(index);
        } else {
            self.writer.close(index);
        }
    }

    /// A form never holds another, so it ends any that is open.
    pub(super) fn start_form(&mut self, slot: Slot) {
        self.interrupt();
        self.close_form();
        self.start_container(slot);
    }

    pub(super) fn end_form(&mut self) {
        if !self.ends_flattened() {
            self.end_leaf();
            if !self.close_form() {
                self.repair(RepairKind::StrayTag);
            }
        }
    }

    /// Ends the open form, even from inside a table that began after it. Tells whether there was one.
    fn close_form(&mut self) -> bool {
        if let Some(form) = self.blocks.open.iter().rposition(|open| open.slot.kind == Kind::Form) {
            let ends_in_table = form < self.blocks.floor() && self.blocks.open[form + 1..].iter().all(is_crossable);
            if !ends_in_table {
                self.close_down_to(form, false);
                return true;
            }
            self.let_form_cross(form);
        }
        if !std::mem::take(&mut self.blocks.has_crossing_form) {
            return false;
        }
        self.next.term = None;
        self.make_room();
        let end = self.writer.document.marked(Slot::implied(Kind::Form), Mark::FormEnd);
        self.writer.open(end);
        true
    }

    /// Takes a form off the stack. Its node stays empty, and a pass puts it round its content once the tables are decided.
    fn let_form_cross(&mut self, depth: usize) {
        let form = self.blocks.remove(depth);
        self.writer.document.repairs.push(Repair::new(RepairKind::FormAcrossTable, form.slot.at as usize));
        self.blocks.has_crossing_form = true;
        if let Some(index) = form.index {
            self.writer.document.mark(index, Mark::FormStart);
        }
        self.leave_block_in_heading(Kind::Form);
    }
}

/// Whether an open block leaves no node where its table is unwrapped.
fn is_crossable(open: &Open) -> bool {
    matches!(open.slot.kind, Kind::Table | Kind::Row)
        || open.slot.kind.is_cell()
        || (open.slot.kind == Kind::Division && open.index.is_none())
}
