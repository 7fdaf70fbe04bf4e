//! Questions about the shape of a page that decide how it is set.

use crate::{Block, BlockKind, Grid, Node, PhraseKind, Phrases};

/// Whether a list's items are to have blank lines between them, because they hold paragraphs and not just lines.
pub(crate) fn is_loose(list: Block<'_>) -> bool {
    let has_paragraphs = |item: Block<'_>| item.children().any(|block| block.element() == Some("p"));
    list.attribute("compact").is_none() && list.children().any(has_paragraphs)
}

/// The blocks of a table's captions, which every format sets before the rows.
pub(crate) fn caption(table: Block<'_>) -> impl Iterator<Item = Block<'_>> + Clone {
    table.children().filter(|part| part.kind() == BlockKind::Caption).flat_map(|caption| caption.children())
}

/// A short name for each column, from the header rows. Empty where there is none.
pub(crate) fn column_names(grid: &Grid<'_>) -> Vec<String> {
    // A name is repeated in every row, so a long one would multiply the page.
    const LONGEST: usize = 60;
    let (mut names, headers) = (vec![String::new(); grid.columns()], grid.header_rows());
    for cell in grid.rows().take(headers).flatten() {
        let mut part = cell.block.text();
        if part.len() > LONGEST {
            part.truncate(part.floor_char_boundary(LONGEST));
            part.truncate(part.rfind(' ').unwrap_or(part.len()));
        }
        let part = part.trim_end_matches([':', ' ']);
        // A header over every column is the table's title, unless it is all there is.
        let is_title = cell.columns == grid.columns() && headers > 1;
        for name in
            names[cell.column..cell.column + cell.columns].iter_mut().filter(|name| name.len() < LONGEST && !is_title)
        {
            name.extend([if name.is_empty() || part.is_empty() { "" } else { ", " }, part]);
        }
    }
    names
}

/// The name of a `META` entry, unless it has none or only names the encoding that the page had.
pub(crate) fn meta_name<'a>(entry: &Node<'a>) -> Option<&'a str> {
    let name = entry.attribute("name").or(entry.attribute("http-equiv")).filter(|_| entry.element() == Some("meta"))?;
    let is_encoding =
        |name: &str| ["content-type", "charset"].iter().any(|known| name.trim().eq_ignore_ascii_case(known));
    (!name.trim().is_empty() && !is_encoding(name) && !entry.attribute("http-equiv").is_some_and(is_encoding))
        .then_some(name)
}

pub(crate) fn heading_name(level: u8) -> &'static str {
    ["h1", "h2", "h3", "h4", "h5", "h6"][usize::from(level.clamp(1, 6) - 1)]
}

/// The text of phrases that are one run of text and nothing else, which needs no copy.
#[inline(always)]
pub(crate) fn lone_text(mut phrases: Phrases<'_>) -> Option<&str> {
    let PhraseKind::Text(text) = phrases.next()?.kind() else { return None };
    phrases.next().is_none().then_some(text)
}
