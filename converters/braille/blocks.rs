//! Blocks as lines, after BANA's *Braille Formats*.

use super::super::layout::{labels, shape};
use super::Braille;
use super::lines::{Line, Lines, Shape};
use super::phrases::{Inline, named};
use super::print::{Print, Style};
use super::translate::Translator;
use crate::{Block, BlockKind, Blocks, Document, Error, ListKind};

/// Every indent in braille is a multiple of this.
pub(super) const STEP: usize = 2;

pub(super) type Done = Result<(), Error>;

/// Where a block stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The blank cells before an entry of this level.
    margin: usize,
    /// In a list, where the lines of every level run over to: one step past the deepest level.
    runover: Option<usize>,
}

impl Place {
    /// The margin of what is not an entry of a list.
    pub(super) fn text_margin(self) -> usize {
        self.runover.unwrap_or(self.margin)
    }

    fn deeper(self) -> Self {
        Self { margin: self.margin + STEP, ..self }
    }

    fn entry(self) -> Shape {
        Shape::Filled { first: self.margin, runover: self.runover.unwrap_or(self.margin + STEP) }
    }
}

pub(super) struct Writer<'a, 't, 'c> {
    pub(super) lines: Lines,
    pub(super) inline: Inline<'a>,
    translator: &'t mut Translator<'c>,
    bullet: &'static str,
}

pub(super) fn lay_out(braille: &Braille, page: &Document, translator: &mut Translator<'_>) -> Result<Vec<Line>, Error> {
    let bullet = if braille.code.has('•')? { "•" } else { "-" };
    let mut writer =
        Writer { lines: Lines::new(braille.size.cells), inline: Inline::new(braille.links), translator, bullet };
    if let Some(title) = shape::shown_title(page).filter(|_| !braille.body_only) {
        writer.heading(1, &Print::of(title, Style::PLAIN))?;
    }
    writer.blocks(page.blocks(), Place::default())?;
    writer.references()?;
    Ok(writer.lines.finish())
}

impl<'a> Writer<'a, '_, '_> {
    fn blocks(&mut self, mut blocks: Blocks<'a>, place: Place) -> Done {
        blocks.try_for_each(|block| self.block(block, place))
    }

    fn block(&mut self, block: Block<'a>, place: Place) -> Done {
        let margin = place.text_margin();
        match block.kind() {
            BlockKind::Paragraph => self.paragraph(block, place),
            BlockKind::Heading(level) => {
                let text = self.labelled("", block);
                self.heading(level, &text)
            }
            BlockKind::Literal => self.displayed(|writer| writer.literal(block, margin)),
            BlockKind::Quote => {
                self.displayed(|writer| writer.blocks(block.children(), Place { margin: margin + STEP, runover: None }))
            }
            BlockKind::Address => self.displayed(|writer| writer.blocks(block.children(), place)),
            BlockKind::List(_) | BlockKind::Glossary if place.runover.is_none() => {
                let runover = Some(margin + STEP * levels(block));
                self.displayed(|writer| writer.block(block, Place { margin, runover }))
            }
            BlockKind::List(kind) => self.list(kind, block, place),
            BlockKind::Term => {
                let text = self.labelled("", block);
                self.set(&text, place.entry(), false)
            }
            BlockKind::Definition => self.item("", block, place.deeper()),
            BlockKind::Table => self.displayed(|writer| writer.table(block, place)),
            BlockKind::Form => {
                self.note("Form", margin, true)?;
                self.blocks(block.children(), place)?;
                self.note("End of form", margin, false)
            }
            BlockKind::Index => {
                let prompt = labels::one_line(block.attribute("prompt").unwrap_or_default());
                self.note(&named("Searchable index", &prompt), margin, false)
            }
            BlockKind::Rule => {
                self.lines.rule();
                Ok(())
            }
            _ => self.blocks(block.children(), place),
        }
    }

    /// The phrases of a block, after a label such as the number of an item.
    pub(super) fn labelled(&mut self, label: &str, block: Block<'a>) -> Print {
        let mut text = Print::of(label, Style::PLAIN);
        text.separate();
        self.inline.write(&mut text, block.phrases(), Style::PLAIN);
        text
    }

    /// Sets text in a shape. After a break it goes on at the runover, if that is further in than its start.
    pub(super) fn set(&mut self, text: &Print, mut shape: Shape, leads: bool) -> Done {
        for line in text.lines() {
            self.lines.set(&self.translator.translate(line)?, shape, leads);
            if let Shape::Filled { first, runover } = &mut shape {
                *first = (*first).max(*runover);
            }
        }
        Ok(())
    }

    fn displayed(&mut self, write: impl FnOnce(&mut Self) -> Done) -> Done {
        self.lines.gap_unless_led();
        write(self)?;
        self.lines.gap();
        Ok(())
    }

    fn paragraph(&mut self, block: Block<'a>, place: Place) -> Done {
        let (text, margin) = (self.labelled("", block), place.text_margin());
        if text.lines().filter(|line| !is_blank(line)).nth(1).is_none() {
            return self.set(&text, Shape::Filled { first: margin + STEP, runover: margin }, false);
        }
        // In a paragraph, a break could not be told from a runover. So the lines are set as verse is.
        self.displayed(|writer| {
            for line in text.lines() {
                if is_blank(line) {
                    writer.lines.gap_unless_led();
                }
                let verse = Shape::Filled { first: margin, runover: margin + STEP };
                writer.lines.set(&writer.translator.translate(line)?, verse, false);
            }
            Ok(())
        })
    }

    fn heading(&mut self, level: u8, text: &Print) -> Done {
        if text.lines().all(is_blank) {
            return Ok(());
        }
        let at = |margin| Shape::Filled { first: margin, runover: margin };
        if level <= 2 {
            self.lines.gap()
        } else {
            self.lines.gap_unless_led()
        }
        match level {
            1 => self.set(text, Shape::Centred, true).map(|()| self.lines.gap()),
            2 => self.set(text, at(2 * STEP), true),
            _ => self.set(text, at(3 * STEP), true),
        }
    }

    fn literal(&mut self, block: Block<'a>, margin: usize) -> Done {
        let mut text = Print::default();
        self.inline.write(&mut text, block.phrases(), Style::UNCONTRACTED);
        text.trim_blank_lines();
        self.set(&text, Shape::Literal { margin }, false)
    }

    fn list(&mut self, kind: ListKind, list: Block<'a>, place: Place) -> Done {
        for (number, item) in list.numbered_items() {
            let mut label = String::new();
            if kind == ListKind::Numbers {
                labels::push_ordinal(&mut label, list, number);
                label.push('.');
            } else {
                label.push_str(self.bullet);
            }
            self.item(&label, item, place)?;
        }
        Ok(())
    }

    fn item(&mut self, label: &str, item: Block<'a>, place: Place) -> Done {
        let mut rest = item.children();
        match rest.next().map(|first| (first.kind(), first)) {
            Some((BlockKind::Paragraph, first)) => {
                let text = self.labelled(label, first);
                self.set(&text, place.entry(), false)?;
            }
            Some((BlockKind::Heading(level), first)) => {
                let text = self.labelled(label, first);
                self.heading(level, &text)?;
            }
            first => {
                self.set(&Print::of(label, Style::PLAIN), place.entry(), first.is_some())?;
                rest = item.children();
            }
        }
        self.blocks(rest, place.deeper())
    }

    /// A transcriber's note on lines of its own, in 7-5.
    pub(super) fn note(&mut self, text: &str, margin: usize, leads: bool) -> Done {
        let shape = Shape::Filled { first: margin + 3 * STEP, runover: margin + 2 * STEP };
        self.set(&Print::of(text, Style::NOTE), shape, leads)
    }

    fn references(&mut self) -> Done {
        let references = std::mem::take(&mut self.inline.references);
        if !references.addresses().is_empty() {
            self.heading(2, &Print::of("References", Style::PLAIN))?;
        }
        for (number, address) in (1..).zip(references.addresses()) {
            self.set(
                &Print::of(&format!("[{number}] {address}"), Style::UNCONTRACTED),
                Place::default().entry(),
                false,
            )?;
        }
        Ok(())
    }
}

fn is_blank(line: &[(char, Style)]) -> bool {
    line.iter().all(|&(character, _)| character == ' ')
}

/// How many levels of entries a list has. A list in a quotation is one of its own.
fn levels(block: Block<'_>) -> usize {
    let inside = || block.children().map(levels).max().unwrap_or(0);
    match block.kind() {
        BlockKind::Quote | BlockKind::Table => 0,
        BlockKind::List(_) | BlockKind::Glossary | BlockKind::Definition => 1 + inside(),
        _ => inside(),
    }
}
