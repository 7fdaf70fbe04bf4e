//! Puts a table of data in the form that converters rely on: the head first and the foot last, spans that end within
//! the table, header cells that say so, and no rows or columns that only made room.

use foldhash::HashMap;

use super::pass_over;
use crate::error::Error;
use crate::repair::RepairKind;
use crate::tree::arena::Kind;
use crate::tree::{Block, BlockKind, Blocks, Builder, Document, Grid, GridCell, Mark, PhraseKind, Phrases, Tag};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    if document.with_mark(Mark::Undecided).next().is_none() {
        return Ok(());
    }
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn blocks(all: Blocks<'_>, out: &mut Builder) {
    all.for_each(|block| one(block, out));
}

fn one(block: Block<'_>, out: &mut Builder) {
    if block.has_mark(Mark::Undecided) {
        table(block, out);
    } else {
        pass_over(block, Mark::Undecided, out, blocks);
    }
}

fn is_form_edge(block: &Block<'_>) -> bool {
    block.has_mark(Mark::FormStart) || block.has_mark(Mark::FormEnd)
}

/// Whether there is more in a cell than rules.
fn is_filled(cell: &Block<'_>) -> bool {
    cell.children().any(|block| block.kind() != BlockKind::Rule && !is_form_edge(&block))
}

/// What stood between cells is a cell only if it has words. A hidden field, a spacer or the `>` of `</TD>>` would push
/// the rest of its row under the wrong headers.
pub(super) fn is_cell(cell: &Block<'_>) -> bool {
    !cell.has_mark(Mark::StrayCell) || cell.text().contains(char::is_alphanumeric)
}

/// What stood beside a cell and was no cell itself.
#[derive(Default)]
struct Beside<'a> {
    before: Vec<Block<'a>>,
    after: Vec<Block<'a>>,
}

/// By the index of the cell that takes them in.
type Scraps<'a> = HashMap<usize, Beside<'a>>;

/// Each scrap joins the cell before it in its row, or else the next cell, or else the last.
fn scraps<'a>(rows: &[Row<'_, 'a>]) -> Scraps<'a> {
    let mut scraps = Scraps::default();
    let (mut waiting, mut last) = (Vec::new(), None);
    for (row, _) in rows {
        let mut last_in_row = None;
        for cell in row.children().filter(is_filled) {
            if is_cell(&cell) {
                (last, last_in_row) = (Some(cell.index()), Some(cell.index()));
                if !waiting.is_empty() {
                    scraps.entry(cell.index()).or_default().before.append(&mut waiting);
                }
            } else if let Some(index) = last_in_row {
                scraps.entry(index).or_default().after.push(cell);
            } else {
                waiting.push(cell);
            }
        }
    }
    if let Some(index) = last.filter(|_| !waiting.is_empty()) {
        scraps.entry(index).or_default().after.append(&mut waiting);
    }
    scraps
}

/// Writes a cell's content, with the scraps that stood beside it.
fn with_scraps(cell: Block<'_>, was_bold: bool, scraps: &Scraps<'_>, out: &mut Builder) {
    let Some(beside) = scraps.get(&cell.index()) else { return content(cell, was_bold, out) };
    let adopt = |scrap: Block<'_>, out: &mut Builder| {
        out.note(RepairKind::AdoptedContent, &scrap);
        content(scrap, false, out);
    };
    beside.before.iter().for_each(|&scrap| adopt(scrap, out));
    content(cell, was_bold, out);
    beside.after.iter().for_each(|&scrap| adopt(scrap, out));
}

/// A row, with the cells that begin in it.
type Row<'g, 'a> = (Block<'a>, &'g [GridCell<'a>]);

fn table(table: Block<'_>, out: &mut Builder) {
    let grid = Grid::of_cells(table, is_cell);
    let mut rows: Vec<Row<'_, '_>> =
        table.children().filter(|row| row.kind() == BlockKind::Row).zip(grid.rows()).collect();
    let edges = |mark| {
        let cells = table.children().flat_map(|part| part.children().chain(std::iter::once(part)));
        cells.flat_map(|cell| cell.children()).filter(move |block| block.has_mark(mark))
    };

    // A form that crosses its cells goes round it.
    edges(Mark::FormStart).for_each(|start| out.copy(start));
    // Browsers showed what came before the first row above the table.
    let leading = rows.iter().take_while(|(row, _)| row.has_mark(Mark::StrayCell)).count();
    rows.drain(..leading).for_each(|(stray, _)| outside_table(stray, out));
    // What comes after the last row is a note on the table or, where `</TABLE>` is missing, the rest of the page.
    let trailing = rows.iter().rev().take_while(|(row, _)| row.has_mark(Mark::StrayCell)).count();
    let trailing = rows.split_off(rows.len() - trailing);
    let scraps = scraps(&rows);
    rows.sort_by_key(|(row, _)| (!row.has_mark(Mark::HeadRow), row.has_mark(Mark::FootRow)));

    let mut captions: Vec<_> = table.children().filter(|part| part.kind() == BlockKind::Caption).collect();
    if captions.is_empty() && is_title(&rows) {
        captions.extend(rows.remove(0).1.iter().map(|cell| cell.block).filter(is_filled));
    }
    out.add(Tag::from(table).unmarked(), |out| {
        for caption in captions {
            let is_own = caption.kind() == BlockKind::Caption;
            let tag = if is_own { Tag::from(caption) } else { Tag::from(BlockKind::Caption).at(&caption) };
            out.add(tag, |out| with_scraps(caption, false, &scraps, out));
        }
        write_rows(&rows, grid.columns(), &scraps, out);
    });
    trailing.into_iter().for_each(|(stray, _)| outside_table(stray, out));
    edges(Mark::FormEnd).for_each(|end| out.copy(end));
}

fn outside_table(stray: Block<'_>, out: &mut Builder) {
    let blocks = stray.children().flat_map(|cell| cell.children());
    blocks.filter(|block| !is_form_edge(block)).for_each(|block| one(block, out));
}

fn filled<'g, 'a>(row: &Row<'g, 'a>) -> impl Iterator<Item = &'g GridCell<'a>> + Clone + use<'g, 'a> {
    row.1.iter().filter(|cell| is_filled(&cell.block))
}

/// Whether the first row is one wide cell over the row that names the columns.
fn is_title(rows: &[Row<'_, '_>]) -> bool {
    let [first, second, _, ..] = rows else { return false };
    let covers = |title: &GridCell<'_>| second.1.iter().all(|cell| cell.column < title.columns);
    let is_named = filled(second).count() >= 2 && filled(second).all(|cell| cell.block.kind() == BlockKind::HeaderCell);
    // With more such rows it is the first of several sections.
    let is_wide =
        |row: &Row<'_, '_>| matches!(row.1, [title] if title.rows == 1 && covers(title) && is_filled(&title.block));
    is_wide(first) && !rows[1..].iter().any(is_wide) && (is_named || has_bold_header(&rows[1..]))
}

/// Whether the first row is in bold, and the rest of the table is not.
fn has_bold_header(rows: &[Row<'_, '_>]) -> bool {
    let is_bold_row = |row: &Row<'_, '_>| filled(row).count() >= 2 && filled(row).all(|cell| is_bold(cell.block));
    let mut rows = rows.iter().filter(|row| filled(row).next().is_some());
    rows.next().is_some_and(is_bold_row) && rows.next().is_some_and(|second| !is_bold_row(second))
}

pub(super) fn is_bold(cell: Block<'_>) -> bool {
    fn all_strong(mut phrases: Phrases<'_>) -> bool {
        phrases.all(|phrase| {
            let has_own_words = phrase.own_text().contains(char::is_alphanumeric);
            phrase.stored_kind() == Kind::Strong || (!has_own_words && all_strong(phrase.children()))
        })
    }
    let is_bold_block = |block: Block<'_>| {
        matches!(block.kind(), BlockKind::Heading(_))
            || (block.kind() == BlockKind::Paragraph && all_strong(block.phrases()))
    };
    cell.kind() == BlockKind::HeaderCell || (cell.text_size() > 0 && cell.children().all(is_bold_block))
}

/// For each place, how many of those before it are kept. The last entry is the count of all.
fn kept_before(is_kept: impl Iterator<Item = bool>) -> Vec<usize> {
    let counts = is_kept.scan(0, |count, is_kept| {
        *count += usize::from(is_kept);
        Some(*count)
    });
    std::iter::once(0).chain(counts).collect()
}

/// A column is kept if a cell with content has it alone, or would otherwise have none.
fn kept_columns(rows: &[Row<'_, '_>], width: usize) -> Vec<bool> {
    let mut is_kept = vec![false; width];
    let mut cells: Vec<_> = rows.iter().flat_map(filled).collect();
    cells.sort_by_key(|cell| cell.columns);
    for cell in cells {
        let own = &mut is_kept[cell.column..cell.column + cell.columns];
        own[0] |= !own.contains(&true);
    }
    is_kept
}

fn write_rows(rows: &[Row<'_, '_>], width: usize, scraps: &Scraps<'_>, out: &mut Builder) {
    let column_at = kept_before(kept_columns(rows, width).into_iter());
    let row_at = kept_before(rows.iter().map(|row| filled(row).next().is_some()));
    let bold_header = has_bold_header(rows);
    // For each column that is kept, the first row in which no cell from above covers it.
    let mut free_from = vec![0; column_at[width]];
    for (place, &(row, cells)) in rows.iter().enumerate().filter(|(place, _)| row_at[place + 1] > row_at[*place]) {
        let number = row_at[place];
        let is_header = row.has_mark(Mark::HeadRow) || (bold_header && number == 0);
        out.add(Tag::from(row).unmarked(), |out| {
            let mut next = 0;
            for cell in cells {
                let (first, end) = (column_at[cell.column], column_at[cell.column + cell.columns]);
                if first == end {
                    continue;
                }
                // An empty cell that reached down here may have gone with its row.
                for _ in free_from[next.min(first)..first].iter().filter(|&&free| free <= number) {
                    out.add(BlockKind::Cell, |_| {});
                }
                let below = row_at[(place + cell.rows).min(rows.len())];
                free_from[first..end].fill(below);
                next = end;
                write_cell(cell.block, (end - first, below - number), is_header, scraps, out);
            }
        });
    }
}

fn write_cell(
    cell: Block<'_>,
    (columns, rows): (usize, usize),
    is_header: bool,
    scraps: &Scraps<'_>,
    out: &mut Builder,
) {
    let mut tag = Tag::from(cell).unmarked();
    if cell.has_mark(Mark::StrayCell) {
        out.note(RepairKind::ContentOutsideCell, &cell);
    }
    if is_header && cell.kind() == BlockKind::Cell {
        tag = tag.renamed(BlockKind::HeaderCell);
    }
    for (name, span) in [("colspan", columns), ("rowspan", rows)] {
        if span > 1 {
            tag = tag.with(name, span.to_string());
        } else if cell.attribute(name).is_some() {
            tag = tag.without(name);
        }
    }
    out.add(tag, |out| with_scraps(cell, is_header && cell.kind() == BlockKind::Cell, scraps, out));
}

/// `was_bold` says that the cell has become a header, which says all that its bold type did.
fn content(cell: Block<'_>, was_bold: bool, out: &mut Builder) {
    let was_bold = was_bold && is_bold(cell);
    let is_single = cell.children().nth(1).is_none();
    for block in cell.children().filter(|block| !is_form_edge(block)) {
        // A heading that is all of a cell only made its type large.
        let is_large_type = block.slot().kind.is_heading() && is_single && cell.slot().kind != Kind::Caption;
        if is_large_type {
            out.add(Tag::from(BlockKind::Paragraph).at(&block), |out| out.copy_children(block));
        } else if was_bold && block.kind() == BlockKind::Paragraph {
            out.add(block, |out| without_bold(block.phrases(), out));
        } else {
            one(block, out);
        }
    }
}

fn without_bold(phrases: Phrases<'_>, out: &mut Builder) {
    for phrase in phrases {
        if phrase.kind() == PhraseKind::Strong {
            without_bold(phrase.children(), out);
        } else {
            out.add(phrase, |out| without_bold(phrase.children(), out));
        }
    }
}
