//! Tables: GitHub's where each cell can be said in one line, and otherwise HTML with Markdown in its cells.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::super::layout::lines::push_repeated;
use super::super::layout::{labels, shape, xml};
use super::cells::{self, Line};
use super::emphasis::Style;
use super::inline::Context;
use super::{Last, Writer};
use crate::{Block, BlockKind, Grid, GridCell};

/// Columns are padded to line up while the table stays this narrow.
const WIDEST_PADDED: usize = 100;

/// A place in a pipe table.
#[derive(Clone, Default)]
struct Entry {
    /// Where its Markdown is, among that of all the cells.
    text: Range<usize>,
    width: usize,
}

impl Writer<'_> {
    #[inline(never)]
    pub(super) fn table(&mut self, table: Block<'_>) {
        shape::caption(table).for_each(|block| self.block(block, false));
        let grid = Grid::new(table);
        if cells::fits_pipes(&grid) { self.pipe_table(&grid) } else { self.html_table(&grid) }
    }

    /// The syntax has no spans, so a cell that spans others has empty ones beside and below it.
    fn pipe_table(&mut self, grid: &Grid<'_>) {
        let (text, entries) = self.entries(grid);
        let mut widths = vec![3; grid.columns()];
        for row in entries.chunks(grid.columns()) {
            widths.iter_mut().zip(row).for_each(|(width, entry)| *width = entry.width.max(*width));
        }
        if widths.iter().map(|width| width + 3).sum::<usize>() > WIDEST_PADDED {
            widths.fill(0);
        }
        self.separate(false);
        for (index, row) in entries.chunks(grid.columns()).enumerate() {
            if self.inline.is_over_budget() {
                break;
            }
            let lines = self.lines();
            lines.start_line();
            for (entry, width) in row.iter().zip(&widths) {
                lines.out.push_str("| ");
                lines.out.push_str(&text[entry.text.clone()]);
                push_repeated(lines.out, ' ', width.saturating_sub(entry.width) + 1);
            }
            lines.out.push_str("|\n");
            if index == 0 {
                lines.start_line();
                push_delimiter_row(lines.out, grid, &widths);
            }
        }
        self.last = Last::Other;
    }

    /// Writes the cells, and takes them out of the output again, since the widths of the columns depend on them all.
    fn entries(&mut self, grid: &Grid<'_>) -> (String, Vec<Entry>) {
        let start = self.lines().out.len();
        // The syntax needs a header row. An empty one says that the table had none.
        let mut entries = vec![Entry::default(); if grid.header_rows() > 0 { 0 } else { grid.columns() }];
        let mut lines = Vec::new();
        for row in grid.rows() {
            let first = entries.len();
            entries.resize(first + grid.columns(), Entry::default());
            for cell in row {
                self.lines().out.push(' ');
                let cell_start = self.lines().out.len();
                cells::as_lines(cell.block, &mut lines);
                self.cell(&mut lines, first == 0, cell.block.kind() == BlockKind::HeaderCell);
                let out = &*self.lines().out;
                let text = &out[cell_start..];
                let width = if text.is_ascii() { text.len() } else { text.width() };
                entries[first + cell.column] = Entry { text: cell_start - start..out.len() - start, width };
            }
        }
        (self.lines().out.split_off(start), entries)
    }

    fn cell(&mut self, lines: &mut Vec<Line<'_>>, in_top_row: bool, is_header: bool) {
        let inline = &mut self.inline;
        inline.begin(Context::Cell);
        for Line { label, block } in lines.drain(..) {
            inline.new_line();
            inline.text(&label);
            let kind = block.kind();
            if kind == BlockKind::Rule {
                inline.begin_syntax();
                inline.lines.out.push_str("<hr>");
            } else if kind == BlockKind::Index {
                inline.code_text(&labels::index_label(block));
            } else if kind == BlockKind::Literal {
                inline.code_text(cells::code_line(block).unwrap_or_default());
            } else if in_top_row {
                inline.bold_phrases(block.phrases());
            } else if is_header || kind != BlockKind::Paragraph {
                inline.styled(Style::Strong, None, block.phrases());
            } else {
                inline.phrases(block.phrases());
            }
        }
        inline.end();
    }

    fn html_table(&mut self, grid: &Grid<'_>) {
        self.separate(false);
        self.lines().line("<table>");
        for row in grid.rows() {
            if self.inline.is_over_budget() {
                break;
            }
            self.lines().line("<tr>");
            row.iter().for_each(|cell| self.html_cell(cell));
            self.lines().line("</tr>");
        }
        self.lines().line("</table>");
        self.last = Last::Html;
    }

    /// After a blank line, Markdown is read again.
    fn html_cell(&mut self, cell: &GridCell<'_>) {
        if self.inline.is_over_budget() {
            return;
        }
        let name = if cell.block.kind() == BlockKind::HeaderCell { "th" } else { "td" };
        let lines = self.lines();
        lines.start_line();
        lines.out.extend(["<", name]);
        xml::push_spans(lines.out, cell);
        if let Some(side) = alignment(cell) {
            xml::push_attribute(lines.out, "align", side);
        }
        lines.out.push('>');
        let mut blocks = cell.block.children();
        match (blocks.next(), blocks.next()) {
            (None, _) => {}
            (Some(only), None) if only.kind() == BlockKind::Paragraph => {
                self.inline.html_phrases(only.phrases(), false)
            }
            (Some(_), _) => {
                self.lines().out.push('\n');
                self.last = Last::Html;
                self.blocks(cell.block.children(), false);
                self.lines().blank();
                self.lines().start_line();
            }
        }
        self.lines().out.extend(["</", name, ">\n"]);
    }
}

fn alignment<'a>(cell: &GridCell<'a>) -> Option<&'a str> {
    cell.block.attribute("align").filter(|side| matches!(*side, "center" | "right"))
}

/// The dashes under the header, with colons where the last row aligns a column.
fn push_delimiter_row(out: &mut String, grid: &Grid<'_>, widths: &[usize]) {
    let mut last_row = grid.rows().last().unwrap_or_default().iter().peekable();
    for (column, &width) in widths.iter().enumerate() {
        let cell = last_row.next_if(|cell| cell.column == column).filter(|cell| cell.columns == 1);
        let (left, right) = match cell.and_then(alignment) {
            Some("center") => ("| :", ": "),
            Some(_) => ("| -", ": "),
            None => ("| -", "- "),
        };
        out.push_str(left);
        push_repeated(out, '-', width.max(3) - 2);
        out.push_str(right);
    }
    out.push_str("|\n");
}
