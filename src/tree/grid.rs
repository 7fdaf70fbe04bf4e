//! Places a table's cells in rows and columns.

use super::{Block, BlockKind};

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

impl<'a> Grid<'a> {
    /// Lays out a block of the kind [`BlockKind::Table`].
    pub fn new(table: Block<'a>) -> Self {
        let rows = || table.children().filter(|row| row.kind() == BlockKind::Row);
        let height = rows().count();
        let widest = rows().map(|row| row.children().count()).max().unwrap_or(0).min(MOST_COLUMNS);
        let mut grid = Self { cells: Vec::new(), row_ends: Vec::with_capacity(height), columns: 0 };
        // For each column, the first row in which no cell from above covers it.
        let mut free_from = [0; MOST_COLUMNS];
        for (row, block) in rows().enumerate() {
            let mut column = 0;
            for block in block.children() {
                column += free_from.iter().skip(column).take_while(|&&free| free > row).count();
                let span = |name| block.attribute(name).and_then(|text| text.trim().parse().ok()).unwrap_or(1_usize);
                let columns = span("colspan").clamp(1, widest.max(1));
                let rows = span("rowspan").clamp(1, height - row);
                free_from.iter_mut().skip(column).take(columns).for_each(|free| *free = row + rows);
                grid.cells.push(GridCell { block, column, columns, rows });
                grid.columns = grid.columns.max(column + 1);
                column += columns;
            }
            grid.row_ends.push(grid.cells.len());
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
