//! Places a table's cells in rows and columns.

use super::{Block, BlockKind, Mark};
use crate::names::AttributeId;

/// The cells of a table, each at its place, with spans cut to what the table has.
///
/// ```
/// let page = html2x::parse(b"<table><tr><th colspan=2>Tide<tr><td>High<td>6:10</table>")?;
/// let grid = html2x::Grid::new(page.blocks().next().unwrap());
/// assert_eq!((grid.rows().count(), grid.columns()), (2, 2));
/// assert_eq!(grid.rows().next().unwrap()[0].columns, 2);
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grid<'a> {
    cells: Vec<GridCell<'a>>,
    /// Where each row's cells end.
    row_ends: Vec<usize>,
    columns: usize,
    /// Some cell spans columns.
    has_spans: bool,
}

/// A cell and its place in a [`Grid`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GridCell<'a> {
    /// The cell.
    pub block: Block<'a>,
    /// Its first column, counted from 0.
    pub column: usize,
    /// How many columns it spans.
    pub columns: usize,
    /// How many rows it spans.
    pub rows: usize,
}

/// A table that is wider than this is no table of data.
pub(crate) const MOST_COLUMNS: usize = 256;
/// A span up to this is taken at its word, though no row has so many cells.
const WIDEST_SPAN: usize = 24;

/// Whether two neighbouring rows are in the same `THEAD`, `TBODY` or `TFOOT`. A finished tree has only one group.
fn in_one_group(above: &Block<'_>, below: &Block<'_>) -> bool {
    let alike = |mark| above.has_mark(mark) == below.has_mark(mark);
    alike(Mark::HeadRow) && alike(Mark::FootRow) && !below.has_mark(Mark::GroupStart)
}

impl<'a> Grid<'a> {
    /// Lays out a block of the kind [`BlockKind::Table`].
    pub fn new(table: Block<'a>) -> Self {
        Self::of_cells(table, |_| true)
    }

    /// Lays out those of a table's cells that `is_cell` accepts.
    pub(crate) fn of_cells(table: Block<'a>, is_cell: impl Fn(&Block<'a>) -> bool) -> Self {
        let rows: Vec<_> = table.children().filter(|row| row.kind() == BlockKind::Row).collect();
        let grid = Self::place(&rows, &is_cell, WIDEST_SPAN);
        if !grid.has_spans {
            return grid;
        }
        // `COLSPAN=99` was a way to say "all the rest", and would leave a grid that is mostly holes.
        let most_cells = rows.iter().map(|row| row.children().count()).max().unwrap_or(0);
        if grid.is_dense() && most_cells <= WIDEST_SPAN {
            grid
        } else {
            Self::place(&rows, &is_cell, most_cells.clamp(1, MOST_COLUMNS))
        }
    }

    fn place(rows: &[Block<'a>], is_cell: impl Fn(&Block<'a>) -> bool, widest_span: usize) -> Self {
        let row_ends = Vec::with_capacity(rows.len());
        let mut grid = Self { cells: Vec::with_capacity(4 * rows.len()), row_ends, columns: 0, has_spans: false };
        // For each column, the first row in which no cell from above covers it.
        let mut free_from = Vec::<u32>::new();
        for group in rows.chunk_by(in_one_group) {
            let group_end = grid.row_ends.len() + group.len();
            for cells in group.iter().map(Block::children) {
                let (row, mut column) = (grid.row_ends.len(), 0);
                for block in cells.filter(&is_cell) {
                    column += free_from.iter().skip(column).take_while(|&&free| free as usize > row).count();
                    let span = |name| block.attribute_by_id(name).and_then(|text| text.trim().parse::<usize>().ok());
                    let columns = span(AttributeId::COLSPAN).unwrap_or(1).clamp(1, widest_span);
                    // `ROWSPAN=0` reaches to the end of the group.
                    let rows = span(AttributeId::ROWSPAN).map_or(1, |rows| if rows == 0 { usize::MAX } else { rows });
                    let rows = rows.min(group_end - row);
                    if rows > 1 {
                        free_from.resize(MOST_COLUMNS, 0);
                        free_from.iter_mut().skip(column).take(columns).for_each(|free| *free = (row + rows) as u32);
                    }
                    grid.cells.push(GridCell { block, column, columns, rows });
                    grid.columns = grid.columns.max(column + 1);
                    grid.has_spans |= columns > 1;
                    column += columns;
                }
                grid.row_ends.push(grid.cells.len());
            }
        }
        for cell in &mut grid.cells {
            cell.columns = cell.columns.min(grid.columns - cell.column);
        }
        grid
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The cells that begin in each row, from left to right.
    pub fn rows(&self) -> impl Iterator<Item = &[GridCell<'a>]> + Clone {
        let starts = std::iter::once(0).chain(self.row_ends.iter().copied());
        starts.zip(&self.row_ends).map(|(start, &end)| &self.cells[start..end])
    }

    /// How many rows at the top name the columns: they have `TH` cells, and no other cell with content. In a table of
    /// nothing but headers, that is the first.
    pub fn header_rows(&self) -> usize {
        let is_header = |cell: &GridCell<'_>| cell.block.kind() == BlockKind::HeaderCell;
        let is_empty = |cell: &GridCell<'_>| cell.block.children().next().is_none();
        let names = |row: &&[GridCell<'_>]| {
            row.iter().any(is_header) && row.iter().all(|cell| is_header(cell) || is_empty(cell))
        };
        let count = self.rows().take_while(names).count();
        if count == self.row_ends.len() { count.min(1) } else { count }
    }

    /// Whether the cells fill enough of the grid that writing all of it costs in step with the source.
    pub(crate) fn is_dense(&self) -> bool {
        self.columns <= MOST_COLUMNS && self.columns * self.row_ends.len() <= 8 * self.cells.len() + 64
    }
}
