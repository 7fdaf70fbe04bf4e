//! Word writes an item as `<P STYLE="mso-list:l0 level2 lfo1">`, and types its bullet or number at the start.

use super::lines::{Line, Marker, Numbering, Page, Role};
use super::runs::DEEPEST;
use super::typed_items::Typed;
use crate::names::AttributeId;
use crate::repair::RepairKind;

/// A list that is still open.
struct Open {
    level: u8,
    /// What its next item must have.
    next: Numbering,
}

pub(super) fn infer(page: &mut Page<'_>) {
    let mut open: Vec<Open> = Vec::new();
    for at in 0..page.lines.len() {
        let line = &page.lines[at];
        if line.breaks > 0 {
            page.lines[at].depth = open.len() as u8;
            continue;
        }
        let level = level_of(page, line);
        if level.is_none() || at.checked_sub(1).is_some_and(|last| page.lines[last].parent != line.parent) {
            open.clear();
        }
        let Some(level) = level else { continue };
        open.retain(|list| list.level <= level);
        let (numbering, marker) = label(page, line, open.last().filter(|list| list.level == level));
        let goes_on = open.pop_if(|list| list.level == level).is_some_and(|list| list.next == numbering);
        open.push(Open { level, next: after(numbering) });

        let line = &mut page.lines[at];
        line.role = Role::Item { why: RepairKind::InferredWordItem, starts: (!goes_on).then_some(numbering) };
        (line.depth, line.marker) = (open.len() as u8, marker);
    }
}

fn level_of(page: &Page<'_>, line: &Line) -> Option<u8> {
    let paragraph = line.is_free().then(|| page.document.part(line.block))?;
    let (_, list) = paragraph.attribute_by_id(AttributeId::STYLE)?.split_once("mso-list")?;
    let (_, level) = list.split(';').next()?.split_once("level")?;
    level.chars().next()?.to_digit(10).map(|level| (level as u8).clamp(1, DEEPEST))
}

/// How an item is numbered, and the label that says so. One such as `2.1` stays, since no list could show it.
fn label(page: &Page<'_>, line: &Line, list: Option<&Open>) -> (Numbering, Option<Marker>) {
    if let Some(node) = line.content.first_picture.filter(|_| !line.content.starts_with_whole_link) {
        let is_bullet = page.first_picture(line).is_some_and(|picture| picture.is_bullet());
        return (Numbering::Bullets, is_bullet.then_some(Marker { node, length: 0 }));
    }
    let Some(node) = line.content.first_text.filter(|_| !line.content.starts_with_whole_link) else {
        return (Numbering::Bullets, None);
    };
    let text = page.first_text(line);
    let word = text.split_whitespace().next().unwrap_or_default();
    let length = text.len() - text.trim_start().len() + word.len();
    let marker = Some(Marker { node, length: length as u32 });
    let typed = Typed::read(text, node).filter(|typed| typed.marker.length as usize == length).map(Typed::numbering);
    // `i.` is the ninth letter only after `h.`.
    let is_expected = typed.is_some() && typed == list.map(|list| list.next);
    let is_roman_list = list.is_some_and(|list| matches!(list.next, Numbering::Numbers { style: "i" | "I", .. }));
    let roman = roman(word).filter(|_| !is_expected && (is_roman_list || word.starts_with(['i', 'I'])));
    match roman.or(typed) {
        Some(numbering) => (numbering, marker),
        None if word.chars().count() == 1 && !word.starts_with(char::is_alphanumeric) => (Numbering::Bullets, marker),
        None => (Numbering::Bullets, None),
    }
}

/// `iv.` or `XII)`, up to 39.
fn roman(word: &str) -> Option<Numbering> {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    let numeral = word.strip_suffix(['.', ')'])?;
    let units = numeral.trim_start_matches(['x', 'X']);
    let tens = numeral.len() - units.len();
    let value = 10 * tens + UNITS.iter().position(|known| known.eq_ignore_ascii_case(units))?;
    let style = if numeral.starts_with(char::is_lowercase) { "i" } else { "I" };
    (1..40).contains(&value).then_some(Numbering::Numbers { style, start: value as u32 })
}

fn after(numbering: Numbering) -> Numbering {
    match numbering {
        Numbering::Bullets => Numbering::Bullets,
        Numbering::Numbers { style, start } => Numbering::Numbers { style, start: start + 1 },
    }
}
