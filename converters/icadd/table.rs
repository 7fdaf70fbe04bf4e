//! ICADD has no tables. One of data becomes a list with an item for each row, whose cells name their columns.

use super::super::layout::shape;
use super::Writer;
use super::book::NAMES;
use crate::{Block, BlockKind, Grid};

impl<'a> Writer<'a, '_> {
    pub(super) fn table(&mut self, table: Block<'a>) {
        let grid = Grid::new(table);
        let names = shape::column_names(&grid);
        let outer = self.book.depth();
        self.book.start(NAMES.list, None);
        let in_list = self.book.depth();

        self.book.start(NAMES.list_head, None);
        self.book.generated("Table:");
        for caption in table.children().filter(|part| part.kind() == BlockKind::Caption) {
            self.element(self.mappings.of_block(caption), |writer| writer.run_together(caption.children(), " "));
        }
        self.book.end_down_to(in_list);
        let mut rows = grid.rows();
        for header in rows.by_ref().take(grid.header_rows()) {
            self.book.start(NAMES.list_head, None);
            self.book.generated("Columns:");
            self.run_together(header.iter().flat_map(|cell| cell.block.children()), "; ");
            self.book.end_down_to(in_list);
        }

        for row in rows {
            self.book.start(NAMES.item, None);
            for cell in row {
                let name = &names[cell.column];
                let mut label = if name.is_empty() { String::new() } else { format!("{name}: ") };
                self.element(self.mappings.of_block(cell.block), |writer| {
                    cell.block.children().for_each(|paragraph| writer.block(paragraph, &std::mem::take(&mut label)));
                });
            }
            self.book.end_down_to(in_list);
        }
        self.book.end_down_to(outer);
    }

    fn run_together(&mut self, paragraphs: impl Iterator<Item = Block<'a>>, separator: &str) {
        for (index, paragraph) in paragraphs.enumerate() {
            self.book.text(if index == 0 { " " } else { separator });
            self.phrases(paragraph.phrases());
        }
    }
}
