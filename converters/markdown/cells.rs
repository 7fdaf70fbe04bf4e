//! What a cell of a pipe table can say: lines with `<br>` between them.

use std::borrow::Cow;

use super::super::layout::{labels, shape};
use super::lists::{self, Counting};
use super::shown::block_shows;
use crate::{Block, BlockKind, Blocks, Grid};

/// A paragraph, heading, term, rule or index, or literal text that is no more than a line of code.
pub(super) struct Line<'a> {
    /// The bullet or number of the item that it starts.
    pub(super) label: Cow<'static, str>,
    pub(super) block: Block<'a>,
}

/// Whether a pipe table can say all that the table does. It writes every gap, so there must not be too many.
pub(super) fn fits_pipes(grid: &Grid<'_>) -> bool {
    let cells = || grid.rows().flatten();
    let places = grid.columns().saturating_mul(grid.rows().count());
    let mut lines = Vec::new();
    let fits = |cell: Block<'_>| cell.children().all(|block| block.kind() == BlockKind::Paragraph);
    grid.columns() > 0
        && places <= 8 * cells().count() + 64
        && cells().all(|cell| fits(cell.block) || as_lines(cell.block, &mut lines))
}

/// Fills `lines` with those of a cell. Tells whether they say all of it.
pub(super) fn as_lines<'a>(cell: Block<'a>, lines: &mut Vec<Line<'a>>) -> bool {
    lines.clear();
    gather(cell.children(), false, lines)
}

/// Lines have no indentation, so they can show a list, but not a list `in_list`.
fn gather<'a>(blocks: Blocks<'a>, in_list: bool, lines: &mut Vec<Line<'a>>) -> bool {
    blocks.filter(block_shows).all(|block| match block.kind() {
        BlockKind::Literal if code_line(block).is_none() => false,
        BlockKind::Paragraph
        | BlockKind::Heading(_)
        | BlockKind::Term
        | BlockKind::Literal
        | BlockKind::Rule
        | BlockKind::Index => {
            lines.push(Line { label: Cow::Borrowed(""), block });
            true
        }
        BlockKind::List(_) => !in_list && gather_items(block, lines),
        BlockKind::Glossary => !in_list && gather(block.children(), true, lines),
        BlockKind::Address | BlockKind::Division | BlockKind::Form | BlockKind::Item | BlockKind::Definition => {
            gather(block.children(), in_list, lines)
        }
        BlockKind::Quote
        | BlockKind::Table
        | BlockKind::Caption
        | BlockKind::Row
        | BlockKind::Cell
        | BlockKind::HeaderCell => false,
    })
}

fn gather_items<'a>(list: Block<'a>, lines: &mut Vec<Line<'a>>) -> bool {
    let is_counted = lists::counting(list) != Counting::None;
    labels::ordinals(list).all(|(ordinal, item)| {
        let start = lines.len();
        let fits = gather(item.children(), true, lines);
        if let Some(first) = lines.get_mut(start) {
            first.label = if is_counted { lists::label(ordinal).into() } else { "• ".into() };
        }
        fits
    })
}

/// The text of a literal block that has no lines or columns to keep.
pub(super) fn code_line(literal: Block<'_>) -> Option<&str> {
    let text = shape::lone_text(literal.phrases())?.trim_matches(' ');
    (!text.contains('\n') && !text.contains("  ")).then_some(text)
}
