//! Blocks as lines, after BANA's *Braille Formats*.

use super::super::layout::labels;
use super::cells::Text;
use super::lines::{Done, Line, Lines, STEP, Shape};
use super::print::Style;
use super::wording::{FORM, REFERENCES, Wording};
use super::wrap::Measure;
use crate::{Block, BlockKind, Blocks, Document, Error, ListKind};

/// The text of a document, laid out.
pub(super) struct Body {
    pub(super) lines: Vec<Line>,
    pub(super) headings: Vec<Heading>,
    pub(super) holds: Holds,
}

pub(super) struct Heading {
    pub(super) level: u8,
    /// Its first line.
    pub(super) line: usize,
    pub(super) text: Text,
}

/// What the text has that a transcriber would explain.
#[derive(Clone, Copy, Default)]
pub(super) struct Holds {
    pub(super) code: bool,
    pub(super) columns: bool,
    pub(super) references: bool,
}

/// Where a block stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The blank cells before an entry of this level.
    pub(super) margin: usize,
    /// In a list, where the lines of every level run over to: one step past the deepest level.
    pub(super) runover: Option<usize>,
    pub(super) style: Style,
    pub(super) in_address: bool,
}

impl Place {
    /// The margin of what is not an entry of a list.
    pub(super) fn text_margin(self) -> usize {
        self.runover.unwrap_or(self.margin)
    }

    /// One step in from the text, and outside any list.
    pub(super) fn inset(self) -> Self {
        Self { margin: self.text_margin() + STEP, runover: None, ..self }
    }

    fn deeper(self) -> Self {
        Self { margin: self.margin + STEP, ..self }
    }

    fn entry(self) -> Shape {
        Shape::Filled { first: self.margin, runover: self.runover.unwrap_or(self.margin + STEP) }
    }
}

pub(super) struct Writer<'a, 'w> {
    pub(super) lines: Lines<'a>,
    pub(super) wording: &'w mut Wording<'a>,
    pub(super) holds: Holds,
    headings: Vec<Heading>,
}

pub(super) fn lay_out<'a>(page: &'a Document, measure: Measure, wording: &mut Wording<'a>) -> Result<Body, Error> {
    let lines = Lines::new(page, measure);
    let mut writer = Writer { lines, wording, holds: Holds::default(), headings: Vec::new() };
    let title = writer.wording.title()?;
    writer.lines.heading(1, &title)?;
    writer.blocks(page.blocks(), Place::default())?;
    writer.references()?;
    Ok(Body { lines: writer.lines.finish(), headings: writer.headings, holds: writer.holds })
}

impl<'a> Writer<'a, '_> {
    pub(super) fn blocks(&mut self, mut blocks: Blocks<'a>, place: Place) -> Done {
        blocks.try_for_each(|block| self.block(block, place))
    }

    /// The place inside a block, which may be in a language of its own.
    pub(super) fn inside(&mut self, block: Block<'a>, place: Place) -> Place {
        Place { style: self.wording.style_in(block, place.style), ..place }
    }

    fn block(&mut self, block: Block<'a>, place: Place) -> Done {
        let place = self.inside(block, place);
        let margin = place.text_margin();
        match block.kind() {
            BlockKind::Paragraph | BlockKind::Term => self.paragraph(block, place),
            BlockKind::Heading(level) => {
                let text = self.wording.text(block, place.style)?;
                self.heading(level, text)
            }
            BlockKind::Literal => self.literal(block, place),
            BlockKind::Quote => self.displayed(|writer| writer.blocks(block.children(), place.inset())),
            BlockKind::Address => {
                self.displayed(|writer| writer.blocks(block.children(), Place { in_address: true, ..place }))
            }
            BlockKind::List(_) | BlockKind::Glossary if place.runover.is_none() => {
                let runover = Some(margin + STEP * levels(block));
                self.displayed(|writer| writer.block(block, Place { runover, ..place }))
            }
            BlockKind::List(kind) => self.list(kind, block, place),
            BlockKind::Glossary => self.glossary(block, place),
            BlockKind::Table => self.displayed(|writer| writer.table(block, place)),
            BlockKind::Form => {
                let (start, end) = (self.wording.note(FORM[0])?, self.wording.note(FORM[1])?);
                self.note(&start, margin, true)?;
                self.blocks(block.children(), place)?;
                self.note(&end, margin, false)
            }
            BlockKind::Index => {
                let text = self.wording.index(block)?;
                self.note(&text, margin, false)
            }
            BlockKind::Rule => {
                self.lines.rule();
                Ok(())
            }
            BlockKind::Division
            | BlockKind::Item
            | BlockKind::Definition
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => self.blocks(block.children(), place),
        }
    }

    pub(super) fn displayed(&mut self, write: impl FnOnce(&mut Self) -> Done) -> Done {
        self.lines.gap_unless_led();
        write(self)?;
        self.lines.gap();
        Ok(())
    }

    fn heading(&mut self, level: u8, text: Text) -> Done {
        if let Some(line) = self.lines.heading(level, &text)? {
            self.headings.push(Heading { level, line, text });
        }
        Ok(())
    }

    fn literal(&mut self, block: Block<'a>, place: Place) -> Done {
        let (text, margin) = (self.wording.text(block, place.style)?, place.text_margin());
        if text.is_blank() {
            return Ok(());
        }
        let [opening, closing] = self.wording.grade_1_passage();
        self.holds.code = true;
        self.displayed(|writer| {
            writer.lines.set(&opening, Shape::blocked(margin), true)?;
            writer.lines.set(&text, Shape::Literal { margin }, false)?;
            if !closing.is_blank() {
                writer.lines.lead();
            }
            writer.lines.set(&closing, Shape::blocked(margin), false)
        })
    }

    fn list(&mut self, kind: ListKind, list: Block<'a>, place: Place) -> Done {
        let bullet = self.wording.bullet()?;
        for (ordinal, item) in labels::ordinals(list) {
            let label = if kind == ListKind::Numbers { self.wording.ordinal(ordinal)? } else { bullet.clone() };
            let place = self.inside(item, place);
            self.item(label, item, place)?;
        }
        Ok(())
    }

    /// An item that starts with a heading gives it its label.
    fn item(&mut self, mut label: Text, item: Block<'a>, place: Place) -> Done {
        let mut rest = item.children();
        if let Some(first) = rest.next()
            && let BlockKind::Heading(level) = first.kind()
        {
            let style = self.inside(first, place).style;
            label.run_on(1, &self.wording.text(first, style)?);
            self.heading(level, label)?;
            return self.blocks(rest, place.deeper());
        }
        self.labelled(label, 1, item.children(), place.entry(), place.deeper())
    }

    /// A definition runs on after its term. Further ones are paragraphs under it.
    fn glossary(&mut self, glossary: Block<'a>, place: Place) -> Done {
        let mut parts = glossary.children().peekable();
        while let Some(part) = parts.next() {
            let own = self.inside(part, place);
            if part.kind() != BlockKind::Term {
                self.blocks(part.children(), own.deeper())?;
                continue;
            }
            let print = self.wording.print(part, own.style)?;
            let term = self.wording.translator.translate(&print)?;
            let Some(definition) = parts.next_if(|next| next.kind() == BlockKind::Definition) else {
                self.lines.set(&term, place.entry(), false)?;
                continue;
            };
            // Two blank cells show where the term ends, unless its punctuation does.
            let is_punctuated = print.characters().last().is_some_and(|&(last, _)| ":.?!-–—".contains(last));
            let inner = self.inside(definition, place).deeper();
            self.labelled(term, if is_punctuated { 1 } else { 2 }, definition.children(), place.entry(), inner)?;
        }
        Ok(())
    }

    /// Sets `label` in `shape` with the first paragraph after it, and the other blocks at `inner`.
    pub(super) fn labelled(
        &mut self,
        mut label: Text,
        blanks: usize,
        blocks: Blocks<'a>,
        shape: Shape,
        inner: Place,
    ) -> Done {
        let mut rest = blocks.clone();
        let Some(first) = rest.next() else { return self.lines.set(&label, shape, false) };
        if first.kind() != BlockKind::Paragraph {
            self.lines.set(&label, shape, true)?;
            return self.blocks(blocks, inner);
        }
        let style = self.inside(first, inner).style;
        label.run_on(blanks, &self.wording.text(first, style)?);
        self.lines.set(&label, shape, false)?;
        self.blocks(rest, inner)
    }

    /// A transcriber's note on lines of its own, in 7-5.
    pub(super) fn note(&mut self, text: &Text, margin: usize, leads: bool) -> Done {
        self.lines.set(text, Shape::indented(margin + 2 * STEP), leads)
    }

    fn references(&mut self) -> Done {
        let references = self.wording.references();
        if !references.is_empty() {
            self.holds.references = true;
            let title = self.wording.plain(REFERENCES)?;
            self.heading(2, title)?;
        }
        for reference in references {
            let text = self.wording.plain(&reference)?;
            self.lines.set(&text, Shape::hanging(0), false)?;
        }
        Ok(())
    }
}

/// How many levels of entries a list has. A list in a quotation or a table is one of its own.
fn levels(block: Block<'_>) -> usize {
    if matches!(block.kind(), BlockKind::Quote | BlockKind::Table) {
        return 0;
    }
    let is_list = matches!(block.kind(), BlockKind::List(_) | BlockKind::Glossary);
    usize::from(is_list) + block.children().map(levels).max().unwrap_or(0)
}
