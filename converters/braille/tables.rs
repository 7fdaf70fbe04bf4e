//! A table is set in columns where it fits the line, and is otherwise listed row by row (BF 11).

use super::blocks::{Place, Writer};
use super::cells::Text;
use super::columns::Columns;
use super::lines::{Done, STEP, Shape};
use super::wording::EMPTY_CELL;
use crate::{Block, BlockKind, Error, Grid, GridCell};

impl<'a> Writer<'a, '_> {
    pub(super) fn table(&mut self, table: Block<'a>, place: Place) -> Done {
        for caption in table.children().filter(|part| part.kind() == BlockKind::Caption) {
            self.caption(caption, place)?;
        }
        let grid = Grid::new(table);
        let rows = table.children().filter(|part| part.kind() == BlockKind::Row);
        let places: Vec<_> = rows.map(|row| self.inside(row, place)).collect();
        let entries = self.entries(&grid, &places)?;
        let margin = self.lines.measure.limited(place.text_margin());
        let columns =
            entries.as_ref().and_then(|rows| Columns::fit(rows, grid.header_rows(), margin, self.lines.measure));
        match columns {
            Some(columns) => {
                self.holds.columns = true;
                columns.set(&mut self.lines)
            }
            None => self.listed(&grid, &places, entries.as_deref(), place),
        }
    }

    fn caption(&mut self, caption: Block<'a>, place: Place) -> Done {
        let place = self.inside(caption, place);
        if !caption.children().all(|block| block.kind() == BlockKind::Paragraph) {
            return self.blocks(caption.children(), place);
        }
        for paragraph in caption.children() {
            let style = self.inside(paragraph, place).style;
            let text = self.wording.text(paragraph, style)?;
            self.lines.set(&text, Shape::Centred, true)?;
        }
        self.lines.gap();
        Ok(())
    }

    /// The text of each cell, row by row, if no cell spans others or holds more than a paragraph.
    fn entries(&mut self, grid: &Grid<'a>, places: &[Place]) -> Result<Option<Vec<Vec<Text>>>, Error> {
        if !grid.rows().flatten().all(|cell| (cell.rows, cell.columns) == (1, 1) && is_one_paragraph(cell)) {
            return Ok(None);
        }
        let mut rows = Vec::new();
        for (row, &place) in grid.rows().zip(places) {
            rows.push(row.iter().map(|cell| self.entry(cell, place)).collect::<Result<_, _>>()?);
        }
        Ok(Some(rows))
    }

    /// The text of a cell that holds at most a paragraph.
    fn entry(&mut self, cell: &GridCell<'a>, place: Place) -> Result<Text, Error> {
        let Some(paragraph) = cell.block.children().next() else { return Ok(Text::default()) };
        let place = self.inside(cell.block, place);
        let style = self.inside(paragraph, place).style;
        self.wording.text(paragraph, style)
    }

    /// Each row is a cell-5 heading of its first cell, and a list of the others, all after the names of their columns.
    fn listed(&mut self, grid: &Grid<'a>, places: &[Place], entries: Option<&[Vec<Text>]>, place: Place) -> Done {
        let (headers, margin) = (grid.header_rows(), place.text_margin());
        let note = self.wording.listing(grid)?;
        self.note(&note, margin, true)?;
        let labels = self.wording.column_labels(grid, place.style)?;
        for (number, (row, &place)) in grid.rows().zip(places).enumerate() {
            let is_header = number < headers;
            let used = row.iter().rposition(|cell| cell.block.children().next().is_some()).map_or(0, |last| last + 1);
            if !is_header || number > 0 {
                self.lines.gap();
            }
            for (index, cell) in row[..used].iter().enumerate() {
                let heads_row = index == 0 && !is_header;
                let shape = if heads_row { Shape::blocked(margin + 2 * STEP) } else { Shape::hanging(margin) };
                let mut text = if is_header { Text::default() } else { labels[cell.column].clone() };
                let span = self.wording.span(cell)?;
                if is_one_paragraph(cell) {
                    let entry = match entries {
                        Some(rows) => rows[number][index].clone(),
                        None => self.entry(cell, place)?,
                    };
                    text.run_on(
                        1,
                        &if entry.is_blank() && !is_header { self.wording.note(EMPTY_CELL)? } else { entry },
                    );
                    text.run_on(1, &span);
                    self.lines.set(&text, shape, heads_row && used > 1)?;
                } else {
                    text.run_on(1, &span);
                    let inner = self.inside(cell.block, place).inset();
                    self.labelled(text, 1, cell.block.children(), shape, inner)?;
                }
            }
        }
        Ok(())
    }
}

fn is_one_paragraph(cell: &GridCell<'_>) -> bool {
    let mut blocks = cell.block.children();
    blocks.next().is_none_or(|first| first.kind() == BlockKind::Paragraph) && blocks.next().is_none()
}
