//! Reads a table back, whether it was listed or set in columns.

use super::super::cells::{BLANK, DOT_5, Text, words};
use super::super::print::Style;
use super::super::wording::EMPTY_CELL;
use super::cursor::is_drawn_line;
use super::walk::{Checked, Walk};
use crate::{Block, BlockKind, Error, Grid, GridCell};

/// What one column has on one line: the cell that it starts in, and its words.
type Field<'r> = (usize, Vec<&'r [u8]>);

impl<'a> Walk<'a, '_> {
    pub(super) fn table(&mut self, table: Block<'a>, around: Style) -> Checked {
        let mut styles = Vec::new();
        for part in table.children() {
            let style = self.wording.style_in(part, around);
            if part.kind() == BlockKind::Caption { self.blocks(part.children(), style)? } else { styles.push(style) }
        }
        let grid = Grid::new(table);
        if self.cursor.skip(&self.wording.listing(&grid)?) {
            self.listed(&grid, &styles, around)
        } else {
            self.columns(&grid, &styles)
        }
    }

    /// The text of a cell that holds nothing, or one paragraph.
    fn entry(&mut self, cell: &GridCell<'a>, around: Style) -> Result<Option<Text>, Error> {
        let style = self.wording.style_in(cell.block, around);
        let mut blocks = cell.block.children();
        match (blocks.next(), blocks.next()) {
            (None, _) => Ok(Some(Text::default())),
            (Some(only), None) if only.kind() == BlockKind::Paragraph => self.text(only, style).map(Some),
            _ => Ok(None),
        }
    }

    fn listed(&mut self, grid: &Grid<'a>, styles: &[Style], around: Style) -> Checked {
        let (headers, labels) = (grid.header_rows(), self.wording.column_labels(grid, around)?);
        let empty = self.wording.note(EMPTY_CELL)?;
        for (number, (row, &style)) in grid.rows().zip(styles).enumerate() {
            let empty_at_end = row.iter().rev().take_while(|cell| cell.block.children().next().is_none()).count();
            for cell in &row[..row.len() - empty_at_end] {
                if number >= headers {
                    self.cursor.expect(&labels[cell.column])?;
                }
                let entry = self.entry(cell, style)?;
                if let Some(text) = &entry {
                    self.cursor.expect(if text.is_blank() && number >= headers { &empty } else { text })?;
                }
                self.cursor.expect(&self.wording.span(cell)?)?;
                if entry.is_none() {
                    let style = self.wording.style_in(cell.block, style);
                    self.blocks(cell.block.children(), style)?;
                }
            }
        }
        Ok(())
    }

    fn columns(&mut self, grid: &Grid<'a>, styles: &[Style]) -> Checked {
        let headers = grid.header_rows();
        // The cell that each column starts in, once an entry has shown it.
        let mut starts = vec![None; grid.columns()];
        for (number, (row, &style)) in grid.rows().zip(styles).enumerate() {
            let mut entries = Vec::new();
            for cell in row {
                let Some(text) = self.entry(cell, style)? else {
                    return Err(self.cursor.difference(self.wording.listing(grid)?.words()));
                };
                entries.push((cell.column, text));
            }
            self.row(&entries, &mut starts)?;
            if number + 1 == headers {
                let before = self.cursor;
                let line = self.cursor.take_row().filter(|line| words(&line.cells).all(is_drawn_line));
                line.ok_or_else(|| before.difference(std::iter::empty()))?;
            }
        }
        Ok(())
    }

    /// Each line must have the next words of every entry that has any left, under the entry's column.
    fn row(&mut self, entries: &[(usize, Text)], starts: &mut [Option<usize>]) -> Checked {
        const RUNOVER: usize = 2;
        let mut unread: Vec<_> =
            entries.iter().map(|(column, text)| (*column, text.words().collect::<Vec<_>>())).collect();
        for indent in std::iter::once(0).chain(std::iter::repeat(RUNOVER)) {
            unread.retain(|(_, words)| !words.is_empty());
            if unread.is_empty() {
                break;
            }
            self.cursor.pass_rule();
            let before = self.cursor;
            let found = self.cursor.take_row().map(|line| fields(&line.cells)).unwrap_or_default();
            let mut is_right = found.len() == unread.len();
            for ((column, wanted), (start, words)) in unread.iter().zip(&found) {
                let left = *starts[*column].get_or_insert(*start);
                is_right &= wanted.starts_with(words) && (left..=left + indent).contains(start);
            }
            if !is_right {
                return Err(before.difference(unread.iter().flat_map(|(_, words)| words).copied()));
            }
            for ((_, wanted), (_, words)) in unread.iter_mut().zip(&found) {
                wanted.drain(..words.len());
            }
        }
        Ok(())
    }
}

/// The parts of a line that have guide dots or more than one blank cell between them.
fn fields(line: &[u8]) -> Vec<Field<'_>> {
    let mut fields: Vec<Field<'_>> = Vec::new();
    let (mut at, mut is_open) = (0, false);
    for word in line.split(|&cell| cell == BLANK) {
        let is_text = word.iter().any(|&cell| cell != DOT_5);
        match fields.last_mut() {
            Some((_, words)) if is_text && is_open => words.push(word),
            _ if is_text => fields.push((at, vec![word])),
            _ => {}
        }
        (at, is_open) = (at + word.len() + 1, is_text);
    }
    fields
}
