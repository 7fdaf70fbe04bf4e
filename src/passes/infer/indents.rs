//! `<BLOCKQUOTE>` round a section and `<DL><DD>` with no term only indented, and are unwrapped.

use super::lines::{Line, Page, Role};
use super::pictures::Picture;
use super::typed_items::Typed;
use super::wording::{announces_quotation, is_contact};
use crate::repair::{Repair, RepairKind};
use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

/// In bytes. The first line of an item is a label if it is no longer.
const LABEL: usize = 60;

pub(super) fn has_no_terms(block: Part<'_>) -> bool {
    block.stored_kind() == Kind::Glossary && block.children().all(|child| child.stored_kind() != Kind::Term)
}

/// Makes one definition of a run that stood for lines, so that the passes for lists find them side by side. That is
/// every run in a glossary with no terms, and elsewhere those that each begin with a bullet.
pub(super) fn join_definitions(document: &mut Document) {
    let mut joins = Vec::new();
    for (index, _) in document.nodes.iter().enumerate().filter(|(_, slot)| slot.kind == Kind::Glossary) {
        let glossary = document.part(index);
        let is_indent = has_no_terms(glossary);
        let mut first: Option<Part<'_>> = None;
        let mut children = glossary.children().peekable();
        while let Some(child) = children.next() {
            let is_definition =
                |part: &Part<'_>| part.stored_kind() == Kind::Definition && part.attributes().next().is_none();
            let is_in_run = first.is_some() || children.peek().is_some_and(is_definition);
            if !(is_in_run && is_definition(&child) && (is_indent || starts_with_bullet(child))) {
                first = None;
            } else if let Some(first) = first {
                joins.push((first.index(), child.index(), (!is_indent).then(|| child.offset())));
            } else {
                first = Some(child);
            }
        }
    }
    for (first, next, offset) in joins {
        document.nodes[first].end = document.nodes[next].end;
        document.dissolve(next);
        document.repairs.extend(offset.map(|offset| Repair::new(RepairKind::InferredIndent, offset)));
    }
}

fn starts_with_bullet(definition: Part<'_>) -> bool {
    let first = definition.descendants().find(|part| matches!(part.stored_kind(), Kind::Text | Kind::Image));
    first.is_some_and(|first| {
        let text = first.own_text();
        let is_spaced = |typed: Typed| text[typed.marker.length as usize..].starts_with(char::is_whitespace);
        Typed::read(text, 0).is_some_and(is_spaced) || (text.is_empty() && Picture::of(first).may_be_icon())
    })
}

pub(super) fn infer(page: &mut Page<'_>) {
    for at in 0..page.lines.len() {
        let line = &page.lines[at];
        let only_indents = match (line.kind, line.parent) {
            (Kind::Quote, _) => quotes_nothing(page, at),
            (Kind::Definition, Some(glossary)) => page.lines[glossary].role == Role::Indent,
            (kind, _) => kind == Kind::Glossary && has_no_terms(page.document.part(line.block)),
        };
        if only_indents {
            page.lines[at].role = Role::Indent;
        }
    }
}

fn quotes_nothing(page: &Page<'_>, at: usize) -> bool {
    let quote = &page.lines[at];
    let inside = &page.lines[at + 1..quote.next];
    let before = page.lines[..at].iter().rev().find(|line| line.next <= at);
    let first_text = inside.iter().map(|line| page.first_text(line)).find(|text| !text.is_empty()).unwrap_or_default();
    let is_announced = before.into_iter().chain(inside.first()).any(|line| announces(page, line))
        || first_text.starts_with(['"', '“', '‘', '«', '`']);
    if inside.iter().any(|line| line.is_heading() || line.kind == Kind::Form) {
        return !before.is_some_and(|line| announces(page, line));
    }
    if is_announced || page.document.part(quote.block).attribute("cite").is_some() {
        return false;
    }
    // `<BLOCKQUOTE><BLOCKQUOTE>` indents twice as far.
    let fills = |outer: &Line| outer.kind == Kind::Quote && outer.next == quote.next;
    let is_doubled = quote.parent.is_some_and(|parent| parent + 1 == at && fills(&page.lines[parent]));
    let is_run_of_lines = inside.len() >= 2 && inside[1..].iter().all(|line| line.breaks == 1);
    let has_contact = || page.document.parts(quote.nodes.clone()).any(|part| is_contact(part.own_text()));
    let is_figure =
        inside.len() <= 2 && inside.first().is_some_and(|line| line.content.pictures > 0 && !line.content.has_words());
    if is_figure || (is_run_of_lines && (is_doubled || has_contact())) || inside.iter().all(|line| is_code(page, line))
    {
        return true;
    }
    let is_prose =
        |line: &Line| line.parent == Some(at) && line.is_free() && line.depth == 0 && line.content.has_words();
    let prose: usize = inside.iter().filter(|line| is_prose(line)).map(|line| line.content.length).sum();
    let all: usize = inside.iter().map(|line| line.content.length).sum();
    let after = page.lines.get(quote.next);
    let fills_section = before.is_some_and(|line| line.is_heading() || line.is_rule())
        && after.is_none_or(|line| line.is_heading() || line.is_rule() || line.kind == Kind::Address);
    let fills_page =
        all * 3 >= page.document.text.len() * 2 && inside.iter().filter(|line| is_prose(line)).count() >= 3;
    // `<LI>Dues<BLOCKQUOTE>They are paid…` has a label and its text, where `<LI>The rule is:` would announce a quotation.
    let is_label =
        |line: &Line| line.content.has_words() && line.content.length <= LABEL && !page.text(line).ends_with(':');
    let follows_label = at >= 2
        && quote.parent == Some(at - 2)
        && page.lines[at - 2].kind == Kind::Item
        && is_label(&page.lines[at - 1]);
    let is_under_item = follows_label || (quote.depth > 0 && before.is_some_and(Line::is_item));
    prose * 2 <= all || fills_section || fills_page || is_under_item
}

/// `<BLOCKQUOTE><CODE>make all</CODE></BLOCKQUOTE>` sets off an example.
fn is_code(page: &Page<'_>, line: &Line) -> bool {
    let is_code_or_space = |part: Part<'_>| {
        let kind = part.stored_kind();
        matches!(kind, Kind::Code | Kind::Break) || (kind == Kind::Text && part.own_text().trim().is_empty())
    };
    // The first line of a block answers for all of it.
    line.breaks > 0 || (line.kind == Kind::Paragraph && page.document.part(line.block).children().all(is_code_or_space))
}

fn announces(page: &Page<'_>, line: &Line) -> bool {
    line.kind == Kind::Paragraph && announces_quotation(&page.text(line))
}
