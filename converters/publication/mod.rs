//! What EPUB and DTBook need alike: metadata, links that cannot dangle, tags, and a way to be read back.

mod links;
mod metadata;
mod tag;
mod transcript;

pub(super) use links::{Destination, Links, START, escaped};
pub(super) use metadata::{Given, Metadata};
pub(super) use tag::{Direction, Tag};
pub(super) use transcript::Transcript;

use crate::{Block, BlockKind, Grid, GridCell};

/// Whether a block at the top of a document is one of the pages that a book was bound from.
pub(super) fn is_page(is_book: bool, block: Block<'_>) -> bool {
    is_book && block.kind() == BlockKind::Division
}

/// The tag of a cell. A header that says nothing names nothing, and is a plain cell.
pub(super) fn cell_tag(cell: &GridCell<'_>, is_in_head: bool) -> Tag {
    let is_header = cell.block.kind() == BlockKind::HeaderCell && cell.block.children().next().is_some();
    let scope = if is_in_head { "col" } else { "row" };
    let tag = if is_header { Tag::new("th").with("scope", scope) } else { Tag::new("td") };
    let span = |count: usize| (count > 1).then(|| count.to_string());
    tag.maybe("colspan", span(cell.columns)).maybe("rowspan", span(cell.rows))
}

/// Each row's cells, and whether the row names the columns.
pub(super) fn rows<'g, 'a>(grid: &'g Grid<'a>) -> impl Iterator<Item = (&'g [GridCell<'a>], bool)> {
    let head = grid.header_rows();
    grid.rows().enumerate().map(move |(index, row)| (row, index < head))
}

/// The `TYPE` of a numbered list or of its item, if it is one that every format knows.
pub(super) fn numbering(block: Block<'_>) -> Option<&str> {
    block.attribute("type").filter(|style| matches!(*style, "1" | "a" | "A" | "i" | "I"))
}

/// A warning that names the first few of many things, and counts the rest.
pub(super) fn listing<'a>(what: &str, things: impl ExactSizeIterator<Item = &'a str>) -> Option<String> {
    const SHOWN: usize = 8;
    const LONGEST: usize = 100;
    let count = things.len();
    let shown: Vec<_> = things.take(SHOWN).map(|thing| &thing[..thing.floor_char_boundary(LONGEST)]).collect();
    let rest = if count > SHOWN { format!(", and {} more", count - SHOWN) } else { String::new() };
    (count > 0).then(|| format!("{what}: {}{rest}", shown.join(", ")))
}
