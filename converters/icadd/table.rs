//! ICADD has no tables. One of data becomes a list with an item for each row, whose cells name their columns.

use super::super::layout::shape;
use super::target::TARGET;
use super::writer::Writer;
use crate::{Block, BlockKind, Grid, GridCell};

pub(super) const TABLE: &str = "Table:";
pub(super) const COLUMNS: &str = "Columns:";

impl<'a> Writer<'a, '_> {
    pub(super) fn table(&mut self, table: Block<'a>) {
        let grid = Grid::new(table);
        let names = shape::column_names(&grid);
        let outer = self.book.depth();
        self.book.start(TARGET.list);
        let in_list = self.book.depth();

        self.book.start(TARGET.list_head);
        self.book.generated(TABLE);
        for caption in table.children().filter(|part| part.kind() == BlockKind::Caption) {
            self.element(self.mappings.of_block(caption), |writer| writer.run_in(caption, " "));
        }
        self.book.end_down_to(in_list);
        let mut rows = grid.rows();
        for header in rows.by_ref().take(grid.header_rows()) {
            self.book.start(TARGET.list_head);
            self.book.generated(COLUMNS);
            let filled = header.iter().filter(|cell| cell.block.children().next().is_some());
            for (index, cell) in filled.enumerate() {
                self.run_in(cell.block, if index == 0 { " " } else { "; " });
            }
            self.book.end_down_to(in_list);
        }

        for row in rows {
            if self.is_full() {
                break;
            }
            self.book.start(TARGET.item);
            row.iter().for_each(|cell| self.cell(cell, &names[cell.column]));
            self.book.end_down_to(in_list);
        }
        self.book.end_down_to(outer);
    }

    /// `Cost: 5`. Before anything but a paragraph, the name is a paragraph of its own.
    fn cell(&mut self, cell: &GridCell<'a>, name: &str) {
        self.element(self.mappings.of_block(cell.block), |writer| {
            let mut blocks = cell.block.children();
            let Some(first) = blocks.next() else { return };
            if name.is_empty() {
                writer.block(first, "");
            } else if first.kind() == BlockKind::Paragraph {
                writer.block(first, &[name, ": "].concat());
            } else {
                let depth = writer.book.depth();
                writer.book.start(TARGET.paragraph);
                writer.book.generated(&[name, ":"].concat());
                writer.book.end_down_to(depth);
                writer.block(first, "");
            }
            writer.blocks(blocks);
        });
    }

    /// Writes a caption or a header cell into the open `LHEAD`. That holds only phrases, so it makes way for a list.
    fn run_in(&mut self, part: Block<'a>, separator: &str) {
        for (index, block) in part.children().enumerate() {
            if runs_in(block) {
                self.book.text(if index == 0 { separator } else { " " });
                self.phrases(block.phrases());
            } else {
                self.book.end_word();
                self.block(block, "");
            }
        }
    }
}

/// Whether a block of a caption or a header cell is written as its phrases alone.
pub(super) fn runs_in(block: Block<'_>) -> bool {
    matches!(block.kind(), BlockKind::Paragraph | BlockKind::Heading(_))
}
