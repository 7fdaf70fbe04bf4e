//! GitHub's tables. They have no spans, so a cell that spans others is followed by empty ones.

use unicode_width::UnicodeWidthStr;

use super::super::layout::lines::{Lines, push_repeated};
use super::super::layout::shape;
use super::inline::Context;
use super::{Last, Writer};
use crate::{Block, BlockKind, Grid, GridCell};

/// Columns are padded to line up while the table stays this narrow.
const WIDEST_PADDED: usize = 100;

impl<'a> Writer<'a, '_> {
    pub(super) fn table(&mut self, table: Block<'a>) {
        shape::caption(table).for_each(|paragraph| self.paragraph(paragraph, Context::Paragraph, false));
        let grid = Grid::new(table);
        let (columns, has_header) = (grid.columns(), grid.header_rows() > 0);
        // The syntax needs a header row. An empty one says that the table had none.
        let mut cells = vec![String::new(); if has_header { 0 } else { columns }];
        for row in grid.rows() {
            let start = cells.len();
            cells.resize(start + columns, String::new());
            row.iter().for_each(|cell| cells[start + cell.column] = self.cell(cell, start == 0));
        }
        let mut widths = vec![3; columns];
        for (index, cell) in cells.iter().enumerate() {
            widths[index % columns] = widths[index % columns].max(cell.width());
        }
        if widths.iter().map(|width| width + 3).sum::<usize>() > WIDEST_PADDED {
            widths.fill(0);
        }
        let last_row = grid.rows().last().unwrap_or_default();
        let rule: Vec<_> =
            widths.iter().enumerate().map(|(column, &width)| rule(last_row, column, width.max(3))).collect();

        self.separate(false);
        let mut rows = cells.chunks(columns.max(1));
        for row in rows.next().into_iter().chain([rule.as_slice()]).chain(rows) {
            self.lines.start_line();
            for (cell, width) in row.iter().zip(&widths) {
                self.lines.out.extend(["| ", cell]);
                push_repeated(self.lines.out, ' ', width.saturating_sub(cell.width()) + 1);
            }
            self.lines.out.push_str("|\n");
        }
        self.last = Last::Other;
    }

    fn cell(&mut self, cell: &GridCell<'a>, in_header: bool) -> String {
        let is_bold = cell.block.kind() == BlockKind::HeaderCell && !in_header;
        let mut text = String::new();
        for paragraph in cell.block.children().filter(|&paragraph| super::inline::shows_something(paragraph)) {
            text.push_str(if text.is_empty() { "" } else { "<br>" });
            let context = if is_bold { Context::HeaderCell } else { Context::Cell };
            self.inline.write(paragraph.phrases(), context, &mut Lines::new(&mut text));
        }
        text
    }
}

/// The dashes under a column's header, with colons where the last row aligns it.
fn rule(last_row: &[GridCell<'_>], column: usize, width: usize) -> String {
    let cell = last_row.iter().find(|cell| cell.column == column && cell.columns == 1);
    let (left, right) = match cell.and_then(|cell| cell.block.attribute("align")) {
        Some("center") => (":", ":"),
        Some("right") => ("-", ":"),
        _ => ("-", "-"),
    };
    [left, &"-".repeat(width - 2), right].concat()
}
