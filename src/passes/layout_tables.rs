//! Tells a table that lays out the page from one that holds data, and unwraps the first, cell by cell.

use super::data_tables::is_cell;
use super::table_survey::Survey;
use crate::error::Error;
use crate::names::AttributeId;
use crate::repair::{Repair, RepairKind};
use crate::tree::arena::{Kind, Slot};
use crate::tree::{Block, Document, Grid, Mark, Part};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    let tables = document.with_mark(Mark::Undecided).filter_map(|table| Part::of(table).block());
    let layouts: Vec<_> =
        tables.filter(|&table| !holds_data(table)).map(|table| (table.index(), table.offset())).collect();
    let (mut passed, mut centred_to, mut table_end) = (0, 0, 0);
    for (index, offset) in layouts {
        let centres = document.parts(passed..index).filter(|part| is_centring(*part));
        centred_to = centres.map(|centre| centre.span().end).fold(centred_to, usize::max);
        let was_centred = index < centred_to && index >= table_end;
        (passed, table_end) = (index, table_end.max(document.nodes[index].end as usize));
        document.repairs.push(Repair::new(RepairKind::LayoutTable, offset));
        unwrap(document, index, was_centred);
    }
    Ok(())
}

#[inline]
fn is_centring(part: Part<'_>) -> bool {
    part.stored_kind() == Kind::Division
        && (part.attribute_by_id(AttributeId::ALIGN) == Some("center") || part.element() == Some("center"))
}

/// A table or cell with a language or direction of its own leaves a division that has them. So does a table that
/// `was_centred`, since `CENTER` placed the table and left the text in its cells flush left.
fn unwrap(document: &mut Document, table: usize, was_centred: bool) {
    let end = document.nodes[table].end as usize;
    let mut index = table;
    while index < end {
        let part = document.nodes[index];
        let is_empty = document.nodes[index + 1..part.end as usize].iter().all(|slot| slot.kind.is_part_of_table());
        let mut division = Slot::implied(Kind::Division);
        (division.end, division.at) = (part.end, part.at);
        for name in [AttributeId::LANG, AttributeId::DIR] {
            if let Some(value) = document.attributes.get(part, name).map(str::to_owned) {
                document.attributes.add(&mut division, name, &value);
            }
        }
        if index == table && was_centred {
            document.attributes.add(&mut division, AttributeId::ALIGN, "left");
        }
        if division.attribute_count > 0 && !is_empty {
            document.nodes[index] = division;
        } else {
            document.dissolve(index);
        }
        index = if part.kind.is_cell() { part.end as usize } else { index + 1 };
    }
}

fn holds_data(table: Block<'_>) -> bool {
    let is_presentation = matches!(table.attribute("role"), Some("presentation" | "none"));
    if is_presentation || !has_two_cells(table) {
        return false;
    }
    let survey = Survey::of(table);
    let has_borders = table.attribute("border").is_some_and(|width| !matches!(width.trim(), "0" | "0px"));
    survey.looks_like_data(has_borders) && forms_fit(table) && Grid::of_cells(table, is_cell).is_dense()
}

/// The quick test, which spares most tables of layout a survey.
fn has_two_cells(table: Block<'_>) -> bool {
    let cells = table.children().flat_map(|row| row.children());
    cells.filter(|cell| cell.slots().iter().any(|slot| slot.kind == Kind::Text)).nth(1).is_some()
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
