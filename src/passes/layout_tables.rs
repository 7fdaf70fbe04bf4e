//! Tells a table that lays out the page from one that holds data, and unwraps the first, cell by cell.

use super::data_tables::is_cell;
use crate::error::Error;
use crate::names::AttributeId;
use crate::repair::{Repair, RepairKind};
use crate::tree::arena::{Kind, Slot};
use crate::tree::{Block, BlockKind, Document, Grid, Mark, Part};

/// A cell with more bytes of text than this is prose.
const LONGEST_DATUM: usize = 400;
/// A header with more is no name of a column or row.
const LONGEST_HEADER: usize = 120;

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    let tables = document.with_mark(Mark::Undecided).filter_map(|table| Part::of(table).block());
    let layouts: Vec<_> =
        tables.filter(|&table| !holds_data(table)).map(|table| (table.index(), table.offset())).collect();
    for (index, offset) in layouts {
        document.repairs.push(Repair::new(RepairKind::LayoutTable, offset));
        unwrap(document, index);
    }
    Ok(())
}

/// A table or cell with a language or direction of its own leaves a division that has them.
fn unwrap(document: &mut Document, table: usize) {
    let end = document.nodes[table].end as usize;
    let mut index = table;
    while index < end {
        let part = document.nodes[index];
        let is_empty = document.nodes[index + 1..part.end as usize]
            .iter()
            .all(|slot| slot.kind == Kind::Row || slot.kind.is_cell());
        let mut division = Slot::implied(Kind::Division);
        (division.end, division.at) = (part.end, part.at);
        for name in [AttributeId::LANG, AttributeId::DIR] {
            if let Some(value) = document.attributes.get(part, name).map(str::to_owned) {
                document.attributes.add(&mut division, name, &value);
            }
        }
        if division.attribute_count > 0 && !is_empty {
            document.nodes[index] = division;
        } else {
            document.dissolve(index);
        }
        index = if part.kind.is_cell() { part.end as usize } else { index + 1 };
    }
}

/// What is in one cell.
#[derive(Default)]
struct Content {
    /// Bytes of text, and how many of them are in links.
    text: usize,
    linked: usize,
    /// It has a heading over other blocks, a list, a table, a form or the like.
    has_structure: bool,
    has_table: bool,
}

impl Content {
    fn of(cell: Block<'_>) -> Self {
        let mut content = Self::default();
        let (mut link_end, mut leaves, mut has_heading) = (0, 0, false);
        for (index, slot) in cell.span().zip(cell.slots()) {
            let kind = slot.kind;
            if kind == Kind::Text {
                let length = (slot.end - slot.start) as usize;
                content.text += length;
                content.linked += if index < link_end { length } else { 0 };
            } else if kind == Kind::Link {
                link_end = slot.end as usize;
            } else if !kind.is_phrase() {
                leaves += usize::from(kind.holds_phrases());
                has_heading |= kind.is_heading();
                content.has_table |= kind == Kind::Table;
                let is_whole_form = kind == Kind::Form && slot.has_mark(Mark::None);
                content.has_structure |= kind.is_list() || is_whole_form || matches!(kind, Kind::Table | Kind::Quote);
            }
        }
        content.has_structure |= has_heading && leaves > 1;
        content
    }

    /// Whether it is a part of a page more than a value.
    fn is_heavy(&self) -> bool {
        self.has_structure || self.text > LONGEST_DATUM
    }

    /// Whether its text is links, with no more than a bar or a bullet to each.
    fn is_links(&self) -> bool {
        self.linked > 0 && self.text - self.linked <= 2 + self.linked / 5
    }
}

/// What is in a whole table. Only cells with text count.
#[derive(Default, Debug)]
struct Survey {
    rows: usize,
    /// Rows with two cells or more.
    full_rows: usize,
    cells: usize,
    heavy: usize,
    tables: usize,
    links: usize,
    /// Full rows all of whose cells are heavy or links.
    page_rows: usize,
    /// `TH` cells and those of `THEAD` that could be names.
    headers: usize,
    has_caption: bool,
}

impl Survey {
    fn of(table: Block<'_>) -> Self {
        let mut survey = Self::default();
        for row in table.children() {
            if row.kind() == BlockKind::Caption {
                survey.has_caption |= row.text_size() > 0;
                continue;
            }
            let (mut cells, mut values) = (0, 0);
            for cell in row.children().filter(|cell| !cell.has_mark(Mark::StrayCell)) {
                let content = Content::of(cell);
                if content.text == 0 {
                    continue;
                }
                let is_header = cell.kind() == BlockKind::HeaderCell || row.has_mark(Mark::HeadRow);
                let is_name = content.text <= LONGEST_HEADER && !content.has_structure && !content.is_links();
                cells += 1;
                values += usize::from(!content.is_heavy() && !content.is_links());
                survey.headers += usize::from(is_header && is_name);
                survey.heavy += usize::from(content.is_heavy());
                survey.tables += usize::from(content.has_table);
                survey.links += usize::from(content.is_links());
            }
            survey.cells += cells;
            survey.rows += usize::from(cells > 0);
            survey.full_rows += usize::from(cells > 1);
            survey.page_rows += usize::from(cells > 1 && values == 0);
        }
        survey
    }
}

fn holds_data(table: Block<'_>) -> bool {
    let is_presentation = matches!(table.attribute("role"), Some("presentation" | "none"));
    if is_presentation || !has_two_cells(table) {
        return false;
    }
    let survey = Survey::of(table);
    let has_borders = table.attribute("border").is_some_and(|width| !matches!(width.trim(), "0" | "0px"));
    looks_like_data(&survey, has_borders) && forms_fit(table) && Grid::of_cells(table, is_cell).is_dense()
}

/// The quick test, which spares most tables of layout a survey.
fn has_two_cells(table: Block<'_>) -> bool {
    let cells = table.children().flat_map(|row| row.children());
    cells.filter(|cell| cell.slots().iter().any(|slot| slot.kind == Kind::Text)).nth(1).is_some()
}

fn looks_like_data(survey: &Survey, has_borders: bool) -> bool {
    let &Survey { rows, full_rows, cells, heavy, tables, links, page_rows, headers, has_caption } = survey;
    // The author named its columns or rows, so it is data whatever the cells hold.
    if rows >= 2 && full_rows >= 1 && (headers >= 2 || has_caption) {
        return true;
    }
    if headers >= 1 || has_caption {
        if heavy == 0 && links * 2 < cells && cells >= 2 {
            return true;
        }
    }
    // Pictures beside text leave one column, and a menu is a grid of links.
    if full_rows < 2 || links * 10 >= cells * 9 {
        return false;
    }
    if has_borders {
        return tables * 4 <= cells && page_rows * 2 < full_rows + usize::from(heavy == 0);
    }
    let is_regular = full_rows * 2 >= rows;
    is_regular && tables == 0 && page_rows * 2 < full_rows && (heavy == 0 || (full_rows >= 4 && heavy * 2 <= cells))
}

/// A form that crosses cells can go round the table, but only if the table has no other.
fn forms_fit(table: Block<'_>) -> bool {
    let forms = || table.slots().iter().filter(|slot| slot.kind == Kind::Form);
    let is_one_form = match (forms().next(), forms().nth(1), forms().nth(2)) {
        (Some(first), Some(second), None) => first.has_mark(Mark::FormStart) && second.has_mark(Mark::FormEnd),
        (_, second, _) => second.is_none(),
    };
    is_one_form || forms().all(|form| form.has_mark(Mark::None))
}
