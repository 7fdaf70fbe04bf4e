//! A table is seldom narrow enough for braille, so each row becomes an entry of a list, with its cells under it.

use super::super::layout::shape;
use super::blocks::{Done, Place, STEP, Writer};
use super::lines::Shape;
use super::print::{Print, Style};
use crate::{Block, Grid, GridCell};

impl<'a> Writer<'a, '_, '_> {
    pub(super) fn table(&mut self, table: Block<'a>, place: Place) -> Done {
        let (grid, margin) = (Grid::new(table), place.text_margin());
        let (rows, columns) = (counted(grid.rows().count(), "row"), counted(grid.columns(), "column"));
        let headers = grid.header_rows();
        let header = match headers {
            0 => String::new(),
            1 => " The first row names the columns.".to_owned(),
            _ => format!(" The first {headers} rows name the columns."),
        };
        self.note(&format!("Table of {rows} and {columns}, listed by row.{header}"), margin, true)?;
        for paragraph in shape::caption(table) {
            let text = self.labelled("", paragraph);
            self.set(&text, Shape::Centred, true)?;
        }

        let names = shape::column_names(&grid);
        for (index, row) in grid.rows().enumerate() {
            let used = row.iter().rposition(|cell| cell.block.children().next().is_some()).map_or(0, |last| last + 1);
            let mut first = margin;
            for cell in &row[..used] {
                let text = self.cell(cell, if index < headers { "" } else { &names[cell.column] });
                self.set(&text, Shape::Filled { first, runover: margin + 2 * STEP }, false)?;
                first = margin + STEP;
            }
        }
        Ok(())
    }

    fn cell(&mut self, cell: &GridCell<'a>, name: &str) -> Print {
        let mut text = Print::default();
        if !name.is_empty() {
            text.push(&format!("{name}: "), Style::PLAIN);
        }
        if cell.block.children().next().is_none() {
            // It holds the place of the cells after it.
            text.note("blank");
        }
        for (index, paragraph) in cell.block.children().enumerate() {
            text.push(if index == 0 { "" } else { "\n" }, Style::PLAIN);
            self.inline.write(&mut text, paragraph.phrases(), Style::PLAIN);
        }
        match (cell.rows, cell.columns) {
            (1, 1) => {}
            (rows, 1) => text.note(&format!("spans {rows} rows")),
            (1, columns) => text.note(&format!("spans {columns} columns")),
            (rows, columns) => text.note(&format!("spans {rows} rows and {columns} columns")),
        }
        text
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
