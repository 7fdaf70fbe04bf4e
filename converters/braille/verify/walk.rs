//! Goes through the tree, and asks the cursor for every word in order.

use super::super::super::layout::labels;
use super::super::cells::Text;
use super::super::print::{Style, Styled, is_invisible};
use super::super::wording::{FORM, REFERENCES, Wording};
use super::cursor::Cursor;
use super::sheets::Row;
use crate::{Block, BlockKind, Blocks, Document, Error, ListKind, PhraseKind, Phrases};

pub(super) type Checked = Result<(), Error>;

/// A heading, and where it was found.
pub(super) struct Found {
    pub(super) level: u8,
    pub(super) text: Text,
    pub(super) volume: usize,
    pub(super) page: usize,
}

pub(super) struct Walk<'a, 'r> {
    pub(super) cursor: Cursor<'r>,
    pub(super) wording: &'r mut Wording<'a>,
    headings: Vec<Found>,
}

impl<'a, 'r> Walk<'a, 'r> {
    pub(super) fn new(rows: &'r [Row], wording: &'r mut Wording<'a>) -> Self {
        Self { cursor: Cursor::new(rows), wording, headings: Vec::new() }
    }

    pub(super) fn through(mut self, page: &'a Document) -> Result<Vec<Found>, Error> {
        self.cursor.expect(&self.wording.title()?)?;
        self.blocks(page.blocks(), Style::PLAIN)?;
        let references = self.wording.references();
        if !references.is_empty() {
            let title = self.wording.plain(REFERENCES)?;
            self.heading(2, title)?;
        }
        for reference in references {
            self.cursor.expect(&self.wording.plain(&reference)?)?;
        }
        self.cursor.finish()?;
        Ok(self.headings)
    }

    pub(super) fn blocks(&mut self, mut blocks: Blocks<'a>, style: Style) -> Checked {
        blocks.try_for_each(|block| self.block(block, style))
    }

    fn block(&mut self, block: Block<'a>, around: Style) -> Checked {
        let style = self.wording.style_in(block, around);
        match block.kind() {
            BlockKind::Paragraph | BlockKind::Term => {
                let text = self.text(block, around)?;
                self.cursor.expect(&text)
            }
            BlockKind::Heading(level) => {
                let text = self.text(block, around)?;
                self.heading(level, text)
            }
            BlockKind::Literal => self.literal(block, around),
            BlockKind::List(kind) => self.list(kind, block, style),
            BlockKind::Table => self.table(block, style),
            BlockKind::Form => {
                self.cursor.expect(&self.wording.note(FORM[0])?)?;
                self.blocks(block.children(), style)?;
                self.cursor.expect(&self.wording.note(FORM[1])?)
            }
            BlockKind::Index => self.cursor.expect(&self.wording.index(block)?),
            BlockKind::Rule => {
                self.cursor.allows_rule = true;
                Ok(())
            }
            BlockKind::Quote
            | BlockKind::Address
            | BlockKind::Division
            | BlockKind::Item
            | BlockKind::Glossary
            | BlockKind::Definition
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => self.blocks(block.children(), style),
        }
    }

    /// The cells for a block of phrases. The wording is shared with the writer, so it is itself held against the tree.
    pub(super) fn text(&mut self, block: Block<'a>, around: Style) -> Result<Text, Error> {
        let style = self.wording.style_in(block, around);
        let is_replaced = self.wording.is_replaced(block);
        let print = self.wording.print(block, style)?;
        if let Some(lost) = first_lost(block.phrases(), &mut print.characters().iter()).filter(|_| !is_replaced) {
            return Err(Error::Mismatch(format!("the braille lacks the text {lost:?}")));
        }
        self.wording.translator.translate(&print)
    }

    fn heading(&mut self, level: u8, text: Text) -> Checked {
        if text.is_blank() {
            return Ok(());
        }
        let row = self.cursor.row();
        self.cursor.expect(&text)?;
        if let Some(&Row { volume, page: Some((_, page)), .. }) = row {
            self.headings.push(Found { level, text, volume, page });
        }
        Ok(())
    }

    fn literal(&mut self, block: Block<'a>, around: Style) -> Checked {
        let text = self.text(block, around)?;
        if text.is_blank() {
            return Ok(());
        }
        let [opening, closing] = self.wording.grade_1_passage();
        self.cursor.expect(&opening)?;
        self.cursor.in_code = true;
        self.cursor.expect(&text)?;
        self.cursor.in_code = false;
        self.cursor.expect(&closing)
    }

    fn list(&mut self, kind: ListKind, list: Block<'a>, around: Style) -> Checked {
        for (ordinal, item) in labels::ordinals(list) {
            let mut label =
                if kind == ListKind::Numbers { self.wording.ordinal(ordinal)? } else { self.wording.bullet()? };
            let style = self.wording.style_in(item, around);
            let mut rest = item.children();
            if let Some(first) = rest.next()
                && let BlockKind::Heading(level) = first.kind()
            {
                label.run_on(1, &self.text(first, style)?);
                self.heading(level, label)?;
                self.blocks(rest, style)?;
            } else {
                self.cursor.expect(&label)?;
                self.blocks(item.children(), style)?;
            }
        }
        Ok(())
    }
}

/// The first text of the tree whose visible characters do not come, in order, in the print.
fn first_lost<'a>(mut phrases: Phrases<'a>, print: &mut std::slice::Iter<'_, Styled>) -> Option<&'a str> {
    phrases.find_map(|phrase| {
        let PhraseKind::Text(text) = phrase.kind() else { return first_lost(phrase.children(), print) };
        let is_shown =
            |character: &char| !character.is_whitespace() && !character.is_control() && !is_invisible(*character);
        let is_kept = text.chars().filter(is_shown).all(|wanted| print.any(|&(character, _)| character == wanted));
        (!is_kept).then_some(text)
    })
}
