//! Lists, directories and glossaries.

use super::super::layout::lines::push_repeated;
use super::super::layout::{labels, pictures};
use super::blocks::Writer;
use super::wrap::{plain_spaces, width_of};
use crate::{Block, BlockKind, ListKind};

const BULLETS: [&str; 3] = ["* ", "- ", "+ "];
/// The width of a column of `DIR` (RFC 1866, 5.6.3).
const COLUMN: usize = 24;
/// In a compact glossary, a longer term has a line of its own.
const LONGEST_TERM: usize = 22;
/// In bytes. A longer item reads as a paragraph.
const LONGEST_LINE: usize = 120;

/// Which items of a list have a blank line before them.
enum Spacing {
    Tight,
    Loose,
    /// Few items hold paragraphs and the rest are lines, so only those stand apart.
    Mixed {
        is_after_paragraph: bool,
    },
}

impl Spacing {
    fn of(list: Block<'_>) -> Self {
        let with_paragraphs = list.children().filter(|item| has_paragraph(*item)).count();
        if with_paragraphs == 0 || list.attribute("compact").is_some() {
            return Self::Tight;
        }
        let is_line = |item: Block<'_>| item.children().next().is_none_or(|first| first.text().len() <= LONGEST_LINE);
        if 3 * with_paragraphs >= list.children().count()
            || !list.children().filter(|item| !has_paragraph(*item)).all(is_line)
        {
            Self::Loose
        } else {
            Self::Mixed { is_after_paragraph: false }
        }
    }

    /// It is asked about each item in turn.
    fn sets_apart(&mut self, item: Block<'_>) -> bool {
        match self {
            Self::Tight => false,
            Self::Loose => true,
            Self::Mixed { is_after_paragraph } => {
                let is_apart = has_paragraph(item);
                std::mem::replace(is_after_paragraph, is_apart) || is_apart
            }
        }
    }
}

fn has_second_paragraph(item: Block<'_>) -> bool {
    item.children().nth(1).is_some_and(|block| block.kind() == BlockKind::Paragraph)
}

/// Whether it has a `P`, or a blank line of its own.
fn has_paragraph(item: Block<'_>) -> bool {
    let is_set_off =
        |block: Block<'_>| matches!(block.kind(), BlockKind::Quote | BlockKind::Literal | BlockKind::Paragraph);
    item.children().enumerate().any(|(index, block)| block.element() == Some("p") || (index > 0 && is_set_off(block)))
}

impl<'a> Writer<'a, '_> {
    pub(super) fn list(&mut self, kind: ListKind, list: Block<'a>) {
        let margin = self.list_margin();
        match kind {
            ListKind::Directory if !self.sheet.is_cell && list.children().all(is_short) => self.directory(list),
            ListKind::Numbers => self.indented(margin, |writer| writer.numbered(list)),
            ListKind::Bullets | ListKind::Menu | ListKind::Directory => self.indented(margin, |writer| {
                // An item's second paragraph would seem to belong to the next item.
                let is_tight = kind == ListKind::Menu && !list.children().any(has_second_paragraph);
                let mut spacing = if is_tight { Spacing::Tight } else { Spacing::of(list) };
                let bullet = BULLETS[writer.lists % BULLETS.len()];
                writer.lists += 1;
                for (index, item) in list.children().enumerate() {
                    writer.item(bullet, item, spacing.sets_apart(item) && index > 0);
                }
                writer.lists -= 1;
            }),
        }
    }

    fn list_margin(&self) -> &'static str {
        if self.sheet.lines.margin_width() == 0 && !self.sheet.is_cell { "  " } else { "" }
    }

    /// The numbers are set flush right.
    fn numbered(&mut self, list: Block<'a>) {
        let mut label = String::new();
        let spell = |label: &mut String, ordinal: labels::Ordinal<'_>| {
            label.clear();
            ordinal.push_to(label);
            label.len()
        };
        let widest = labels::ordinals(list).map(|(ordinal, _)| spell(&mut label, ordinal)).max().unwrap_or(0);
        let mut spacing = Spacing::of(list);
        for (index, (ordinal, item)) in labels::ordinals(list).enumerate() {
            for _ in spell(&mut label, ordinal)..widest {
                label.insert(0, ' ');
            }
            label.push_str(". ");
            self.item(&label, item, spacing.sets_apart(item) && index > 0);
        }
    }

    fn item(&mut self, marker: &str, item: Block<'a>, set_apart: bool) {
        if set_apart {
            self.sheet.lines.blank();
        }
        let level = self.sheet.lines.hang(marker, if self.sheet.is_cramped() { 0 } else { marker.len() });
        self.item_content(item);
        self.sheet.lines.outdent(level);
    }

    /// A list follows the line that introduces it with no blank between.
    pub(super) fn item_content(&mut self, item: Block<'a>) {
        for (index, block) in item.children().enumerate() {
            if index > 0 && !matches!(block.kind(), BlockKind::List(_) | BlockKind::Glossary) {
                self.sheet.lines.blank();
            }
            self.block(block);
        }
    }

    fn directory(&mut self, list: Block<'a>) {
        let room = self.sheet.measure();
        let (mut line, mut used) = (String::new(), 0_usize);
        for paragraph in list.children().flat_map(|item| item.children()) {
            let entry = plain_spaces(self.inline.flowing(paragraph.phrases())).replace('\n', " ");
            let column = if used == 0 { 0 } else { (used + 2).next_multiple_of(COLUMN) };
            if column > 0 && column + width_of(&entry) > room {
                self.sheet.line(&line);
                line.clear();
                used = 0;
            } else if !entry.is_empty() {
                push_repeated(&mut line, ' ', column - used);
                used = column;
            }
            line.push_str(&entry);
            used += width_of(&entry);
        }
        self.sheet.line(&line);
    }

    pub(super) fn glossary(&mut self, glossary: Block<'a>) {
        // Terms alone are a list. With no marks, one that wraps would run into the next.
        let has_several = glossary.children().nth(1).is_some();
        if has_several && glossary.children().all(|entry| entry.kind() == BlockKind::Term) {
            return self.terms(glossary);
        }
        if glossary.attribute("compact").is_some()
            && !self.sheet.is_cramped()
            && !self.sheet.is_cell
            && has_short_terms(glossary)
        {
            return self.compact_glossary(glossary);
        }
        let mut wants_blank = false;
        for entry in glossary.children() {
            if entry.kind() == BlockKind::Term {
                if std::mem::take(&mut wants_blank) {
                    self.sheet.lines.blank();
                }
                let start = self.sheet.lines.out.len();
                self.block(entry);
                // A term that wraps would run into the next.
                let is_wrapped =
                    self.sheet.lines.out.len() - start > self.sheet.measure() + self.sheet.lines.margin_width() + 2;
                wants_blank = is_wrapped && self.sheet.wraps();
            } else {
                self.indented("    ", |writer| writer.item_content(entry));
                wants_blank = true;
            }
        }
    }

    fn terms(&mut self, glossary: Block<'a>) {
        let bullet = BULLETS[self.lists % BULLETS.len()];
        self.indented(self.list_margin(), |writer| {
            for term in glossary.children() {
                if !pictures::has_words(term.phrases()) {
                    writer.block(term);
                    continue;
                }
                let level = writer.sheet.lines.hang(bullet, if writer.sheet.is_cramped() { 0 } else { bullet.len() });
                writer.block(term);
                writer.sheet.lines.outdent(level);
            }
        });
    }

    /// Each definition starts on its term's line, in one column for all.
    fn compact_glossary(&mut self, glossary: Block<'a>) {
        // The number of a link takes room too, and is not known yet.
        let width = |term: Block<'_>| {
            width_of(&term.text()) + if term.phrases().any(|p| p.element().is_some()) { 4 } else { 0 }
        };
        let terms = glossary.children().filter(|entry| entry.kind() == BlockKind::Term);
        let limit = LONGEST_TERM.min(self.sheet.measure() / 3);
        let column = terms.map(width).filter(|&width| width <= limit).max().unwrap_or(2) + 2;
        let mut entries = glossary.children().peekable();
        while let Some(mut entry) = entries.next() {
            let mut marker = String::new();
            if entry.kind() == BlockKind::Term {
                let term = self.inline.flowing(entry.phrases()).to_owned();
                let fits = width_of(&term) < column && !term.contains('\n');
                match entries.next_if(|next| fits && next.kind() == BlockKind::Definition) {
                    Some(definition) => (marker, entry) = (plain_spaces(&term).into_owned(), definition),
                    None => {
                        self.sheet.wrapped(&term);
                        continue;
                    }
                }
            }
            let used = width_of(&marker);
            push_repeated(&mut marker, ' ', column.saturating_sub(used).max(1));
            let level = self.sheet.lines.hang(&marker, column);
            self.item_content(entry);
            self.sheet.lines.outdent(level);
        }
    }
}

/// Where most terms need a line to themselves, a column for them would only push the definitions aside.
fn has_short_terms(glossary: Block<'_>) -> bool {
    let terms = || glossary.children().filter(|entry| entry.kind() == BlockKind::Term).take(8);
    2 * terms().filter(|term| width_of(&term.text()) <= LONGEST_TERM).count() >= terms().count()
}

/// Whether an item is one line that can stand in a column, or at most in two.
fn is_short(item: Block<'_>) -> bool {
    let mut blocks = item.children();
    let is_line = |block: Block<'_>| block.kind() == BlockKind::Paragraph && block.text().len() < 2 * COLUMN;
    blocks.next().is_none_or(is_line) && blocks.next().is_none()
}
