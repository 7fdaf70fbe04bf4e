//! Tables of data, in aligned columns.
//!
//! Each cell is measured, then set at the width of its columns, and then the lines of a row's cells are joined.

use std::ops::Range;

use super::super::layout::lines::push_repeated;
use super::super::layout::shape;
use super::blocks::Writer;
use super::columns::{Columns, GUTTER, Needs};
use super::sheet::Sheet;
use super::wrap::{Extent, width_of, wrap};
use crate::{Block, BlockKind, Grid, GridCell};

/// A cell with no longer line than this is a few labels, which need no blank lines between them.
const SHORT_LINE: usize = 40;

struct Cell<'a> {
    place: GridCell<'a>,
    extent: Extent,
    /// It is one paragraph, whose text is kept from measuring. The blocks of any other cell are walked again.
    is_plain: bool,
    /// Where its text is in a buffer for all: at first unbroken, and then as lines.
    text: Range<usize>,
}

impl<'a> Writer<'a, '_> {
    #[inline(never)]
    pub(super) fn table(&mut self, table: Block<'a>) {
        for block in shape::caption(table) {
            self.block(block);
            self.sheet.lines.blank();
        }
        let grid = Grid::new(table);
        let places = grid.rows().flatten();
        if !self.sheet.can_hold(places.clone().map(|place| place.columns).sum()) {
            return;
        }
        let mut unbroken = String::new();
        let mut cells: Vec<_> = places.map(|&place| self.measure_cell(place, &mut unbroken)).collect();
        let needs = Needs::of(cells.iter().map(|cell| (cell.place, cell.extent)), grid.columns());
        if self.sheet.needs.is_some() {
            return self.sheet.need(|| needs.extent());
        }
        let columns = needs.fit(if self.sheet.wraps() { self.sheet.room() } else { usize::MAX });
        let mut set = String::with_capacity(unbroken.len() + cells.len());
        for cell in &mut cells {
            let start = set.len();
            self.set_cell(cell, &unbroken[cell.text.clone()], columns.width_of(cell.place), &mut set);
            cell.text = start..start + set[start..].trim_ascii_end().len();
        }
        write_rows(&mut self.sheet, &grid, &cells, &set, &columns);
    }

    fn measure_cell(&mut self, place: GridCell<'a>, unbroken: &mut String) -> Cell<'a> {
        let start = unbroken.len();
        let mut blocks = place.block.children();
        let (first, second) = (blocks.next(), blocks.next());
        let is_plain = second.is_none() && first.is_none_or(|first| first.kind() == BlockKind::Paragraph);
        let mut extent = Extent::default();
        if !self.sheet.can_hold(start) {
            return Cell { place, extent, is_plain: true, text: start..start };
        }
        if !is_plain {
            let trial = self.sheet.trial(unbroken);
            extent = self.write_cell(place.block, trial);
            extent.include(Extent { least: extent.least, ..Extent::of_literal(&unbroken[start..]) });
            extent.least = extent.least.max(extent.most.min(1));
            unbroken.truncate(start);
        } else if let Some(paragraph) = first {
            let outer = self.inline.set_bold(place.block.kind() == BlockKind::HeaderCell);
            unbroken.push_str(without_padding(self.inline.flowing(paragraph.phrases())));
            self.inline.restore_bold(outer);
            extent = Extent::of_flowing(&unbroken[start..]);
        }
        Cell { place, extent, is_plain, text: start..unbroken.len() }
    }

    fn set_cell(&mut self, cell: &Cell<'a>, unbroken: &str, width: usize, set: &mut String) {
        if !self.sheet.can_hold(set.len()) {
            return;
        }
        if cell.is_plain {
            return wrap(unbroken, if self.sheet.wraps() { width } else { 0 }, |line| set.extend([line, "\n"]));
        }
        let start = set.len();
        let sheet = self.sheet.cell(set, width.min(cell.extent.most).max(1));
        self.write_cell(cell.place.block, sheet);
        if cell.extent.most <= SHORT_LINE.min(width) && !keeps_blank_lines(cell.place.block) {
            let close = set.split_off(start);
            close.lines().filter(|line| !line.is_empty()).for_each(|line| set.extend([line, "\n"]));
        }
    }

    /// Gives what a trial sheet has recorded.
    fn write_cell(&mut self, cell: Block<'a>, sheet: Sheet<'_>) -> Extent {
        let outer = self.inline.set_bold(cell.kind() == BlockKind::HeaderCell);
        let mut writer = Writer::new(sheet, &mut *self.inline);
        writer.item_content(cell);
        let (needs, is_full) = (writer.sheet.needs, writer.sheet.is_full());
        self.inline.restore_bold(outer);
        if is_full {
            self.sheet.refuse();
        }
        needs.unwrap_or_default()
    }
}

/// Editors left one no-break space at the start of a cell, which would put it out of line. Several are an indent.
fn without_padding(text: &str) -> &str {
    text.strip_prefix('\u{a0}').filter(|rest| rest.starts_with(|first: char| !first.is_whitespace())).unwrap_or(text)
}

/// Whether there is literal text or a table in a block, whose blank lines mean something.
fn keeps_blank_lines(block: Block<'_>) -> bool {
    matches!(block.kind(), BlockKind::Literal | BlockKind::Table) || block.children().any(keeps_blank_lines)
}

/// What parts the rows of a table's body: the least that tells them from the lines of their cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Parting {
    Nothing,
    BlankLine,
    Rule,
}

impl Parting {
    fn needed_by(cell: &str) -> Self {
        match cell.split_once('\n') {
            None => Self::Nothing,
            Some(_) if cell.contains("\n\n") => Self::Rule,
            Some(_) => Self::BlankLine,
        }
    }
}

fn write_rows(sheet: &mut Sheet<'_>, grid: &Grid<'_>, cells: &[Cell<'_>], set: &str, columns: &Columns) {
    let headers = grid.header_rows();
    let body = &cells[grid.rows().take(headers).map(<[_]>::len).sum()..];
    let numeric = numeric_columns(body, set, grid.columns());
    let parting = body.iter().map(|cell| Parting::needed_by(&set[cell.text.clone()])).max().unwrap_or(Parting::Nothing);
    let (mut rest, mut parts, mut line) = (cells, Vec::new(), String::new());
    let mut is_first = true;
    for (index, row) in grid.rows().enumerate() {
        let own;
        (own, rest) = rest.split_at(row.len());
        parts.extend(own.iter().filter(|cell| !cell.text.is_empty()).map(|cell| {
            let place = cell.place;
            let is_right = numeric[place.column] || (cell.is_plain && place.block.attribute("align") == Some("right"));
            let flush_right = if place.columns == 1 && is_right { columns.width_of(place) } else { 0 };
            Part { lines: &set[cell.text.clone()], start: columns.start_of(place), flush_right }
        }));
        if index >= headers && !parts.is_empty() && !std::mem::take(&mut is_first) {
            match parting {
                Parting::Nothing => {}
                Parting::BlankLine => sheet.lines.blank(),
                Parting::Rule => sheet.rule('-', columns.total(), 0),
            }
        }
        while !parts.is_empty() && !sheet.is_full() {
            join_next_lines(&mut parts, &mut line);
            sheet.line(&line);
        }
        if sheet.is_full() {
            return;
        }
        if index + 1 == headers {
            underline(sheet, columns, if parting == Parting::Rule { '=' } else { '-' });
        }
    }
}

fn underline(sheet: &mut Sheet<'_>, columns: &Columns, mark: char) {
    let mut line = String::new();
    for &width in columns.widths.iter().filter(|&&width| width > 0) {
        push_repeated(&mut line, mark, width);
        push_repeated(&mut line, ' ', GUTTER);
    }
    if !line.is_empty() {
        sheet.line(line.trim_ascii_end());
    }
}

/// The lines of a cell that are still to be written.
struct Part<'s> {
    lines: &'s str,
    start: usize,
    /// The width in which it is set flush right, or 0.
    flush_right: usize,
}

/// Takes a line from each part, and drops the parts that have no more.
fn join_next_lines(parts: &mut Vec<Part<'_>>, line: &mut String) {
    line.clear();
    let mut used = 0;
    parts.retain_mut(|part| {
        let piece;
        (piece, part.lines) = part.lines.split_once('\n').unwrap_or((part.lines, ""));
        if !piece.is_empty() {
            let width = width_of(piece);
            let column = part.start + part.flush_right.saturating_sub(width);
            let padding = column.saturating_sub(used).max(usize::from(!line.is_empty()));
            push_repeated(line, ' ', padding);
            line.push_str(piece);
            used += padding + width;
        }
        !part.lines.is_empty()
    });
}

/// Columns of numbers are set flush right.
fn numeric_columns(body: &[Cell<'_>], set: &str, columns: usize) -> Vec<bool> {
    let mut numeric = vec![None; columns];
    for cell in body.iter().filter(|cell| cell.place.columns == 1 && !cell.text.is_empty()) {
        let is_number = set[cell.text.clone()].bytes().all(|byte| byte.is_ascii_digit() || b".,-+%$".contains(&byte));
        *numeric[cell.place.column].get_or_insert(true) &= is_number;
    }
    numeric.into_iter().map(|numeric| numeric == Some(true)).collect()
}
