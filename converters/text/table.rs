//! Tables of data, in aligned columns.

use super::super::layout::lines::push_repeated;
use super::super::layout::shape;
use super::Writer;
use super::wrap::{break_points, width_of, wrap};
use crate::{Block, BlockKind, Grid, GridCell};

const GUTTER: usize = 2;
/// No column is padded to more than this. A longer line pushes the rest of its row aside.
const WIDEST_COLUMN: usize = 120;

struct Cell<'a> {
    place: GridCell<'a>,
    text: String,
}

impl<'a> Writer<'a, '_> {
    pub(super) fn table(&mut self, table: Block<'a>) {
        for paragraph in shape::caption(table) {
            self.paragraph(paragraph, false);
            self.lines.blank();
        }
        let grid = Grid::new(table);
        let headers = grid.header_rows();
        let rows: Vec<Vec<_>> = grid.rows().map(|row| row.iter().map(|&place| self.cell(place)).collect()).collect();
        let widths = column_widths(&rows, grid.columns(), if self.width == 0 { usize::MAX } else { self.room() });
        let numeric = numeric_columns(&rows[headers..], grid.columns());
        let set: Vec<_> = rows.iter().map(|row| set_row(row, &widths, &numeric, self.width > 0)).collect();
        let is_tall = set.iter().skip(headers).any(|lines| lines.len() > 1);
        for (index, lines) in set.iter().enumerate() {
            lines.iter().for_each(|line| self.lines.line(line));
            if index + 1 == headers {
                let rules: Vec<_> = widths.iter().filter(|&&width| width > 0).map(|&width| "-".repeat(width)).collect();
                self.lines.line(&rules.join(&" ".repeat(GUTTER)));
            } else if is_tall && index >= headers {
                self.lines.blank();
            }
        }
    }

    fn cell(&mut self, place: GridCell<'a>) -> Cell<'a> {
        let mut text = String::new();
        for paragraph in place.block.children() {
            text.push_str(if text.is_empty() { "" } else { "\n" });
            text.push_str(match place.block.kind() {
                BlockKind::HeaderCell => self.inline.heading(paragraph.phrases(), ""),
                _ => self.inline.flowing(paragraph.phrases(), ""),
            });
        }
        Cell { place, text }
    }
}

/// The width of the cell's longest word, and of its longest line.
fn extent(text: &str) -> [usize; 2] {
    let longest_word = |line: &str| {
        let words = break_points(line).scan(0, |start, end| Some(&line[std::mem::replace(start, end)..end]));
        words.map(|word| width_of(word.trim_ascii_end())).max()
    };
    [text.lines().filter_map(longest_word).max(), text.lines().map(width_of).max()]
        .map(|w| w.unwrap_or(0).min(WIDEST_COLUMN))
}

fn span(widths: &[usize], place: GridCell<'_>) -> usize {
    let used = widths[place.column..place.column + place.columns].iter().filter(|&&width| width > 0);
    used.map(|width| width + GUTTER).sum::<usize>().saturating_sub(GUTTER)
}

/// Each column gets at least its longest word. The room that is left goes to the narrowest of those that want more.
fn column_widths(rows: &[Vec<Cell<'_>>], columns: usize, room: usize) -> Vec<usize> {
    let mut bounds = [vec![0; columns], vec![0; columns]];
    for spanning in [false, true] {
        for cell in rows.iter().flatten().filter(|cell| (cell.place.columns > 1) == spanning) {
            for (widths, needed) in bounds.iter_mut().zip(extent(&cell.text)) {
                let missing = needed.saturating_sub(span(widths, cell.place));
                let own = &mut widths[cell.place.column..cell.place.column + cell.place.columns];
                let last = own.iter().rposition(|&width| width > 0).unwrap_or(0);
                own[last] += missing;
            }
        }
    }
    let [mut widths, wanted] = bounds;
    let used = wanted.iter().zip(&widths).filter(|&(&wanted, &least)| wanted + least > 0).count();
    let mut spare = room.saturating_sub(widths.iter().sum::<usize>() + GUTTER * used.saturating_sub(1));
    if spare >= wanted.iter().sum() {
        return wanted.iter().zip(widths).map(|(&wanted, least)| wanted.max(least)).collect();
    }
    while let Some(column) =
        (0..columns).filter(|&at| widths[at] < wanted[at] && spare > 0).min_by_key(|&at| widths[at])
    {
        widths[column] += 1;
        spare -= 1;
    }
    widths
}

/// Columns of numbers are set flush right.
fn numeric_columns(rows: &[Vec<Cell<'_>>], columns: usize) -> Vec<bool> {
    let mut numeric = vec![None; columns];
    for cell in rows.iter().flatten().filter(|cell| cell.place.columns == 1 && !cell.text.is_empty()) {
        let is_number = cell.text.bytes().all(|byte| byte.is_ascii_digit() || b".,-+%$".contains(&byte));
        *numeric[cell.place.column].get_or_insert(true) &= is_number;
    }
    numeric.into_iter().map(|numeric| numeric == Some(true)).collect()
}

fn set_row(row: &[Cell<'_>], widths: &[usize], numeric: &[bool], wraps: bool) -> Vec<String> {
    // Each line of the row, and its width so far.
    let mut lines: Vec<(String, usize)> = Vec::new();
    for Cell { place, text } in row {
        let start: usize = widths[..place.column].iter().filter(|&&width| width > 0).map(|width| width + GUTTER).sum();
        let width = span(widths, *place);
        let flush_right =
            place.columns == 1 && (numeric[place.column] || place.block.attribute("align") == Some("right"));
        let mut index = 0;
        wrap(text, if wraps { width.max(1) } else { 0 }, |piece| {
            lines.resize(lines.len().max(index + 1), (String::new(), 0));
            let (line, used) = &mut lines[index];
            let column = start + if flush_right { width.saturating_sub(width_of(piece)) } else { 0 };
            if !piece.is_empty() {
                let padding = column.saturating_sub(*used).max(usize::from(*used > 0));
                push_repeated(line, ' ', padding);
                line.push_str(piece);
                *used += padding + width_of(piece);
            }
            index += 1;
        });
    }
    lines.into_iter().map(|(line, _)| line).collect()
}
