//! Sets each kind of block on a sheet.

use super::super::layout::labels;
use super::inline::Inline;
use super::sheet::Sheet;
use super::wrap::width_of;
use crate::{Block, BlockKind, Blocks};

pub(super) struct Writer<'a, 'w> {
    pub(super) sheet: Sheet<'w>,
    pub(super) inline: &'w mut Inline<'a>,
    /// The title, where it stands in for the first heading.
    pub(super) first_heading: Option<&'a str>,
    pub(super) centred: bool,
    /// How many lists of bullets are open.
    pub(super) lists: usize,
}

impl<'a, 'w> Writer<'a, 'w> {
    pub(super) fn new(sheet: Sheet<'w>, inline: &'w mut Inline<'a>) -> Self {
        Self { sheet, inline, first_heading: None, centred: false, lists: 0 }
    }

    pub(super) fn blocks(&mut self, blocks: Blocks<'a>) {
        // The index of the last rule, and how long the output was after it.
        let mut last_rule = None;
        for (index, block) in blocks.enumerate() {
            if index > 0 {
                self.sheet.lines.blank();
            }
            if block.kind() != BlockKind::Rule {
                self.block(block);
                continue;
            }
            // Two rules round a picture that shows nothing come to one.
            if !last_rule.is_some_and(|(at, end)| at + 1 < index && end == self.sheet.lines.out.len()) {
                self.block(block);
            }
            last_rule = Some((index, self.sheet.lines.out.len()));
        }
    }

    /// Most blocks are paragraphs, so they take the short way.
    #[inline(always)]
    pub(super) fn block(&mut self, block: Block<'a>) {
        if self.sheet.is_full() {
            return;
        }
        if block.kind() == BlockKind::Paragraph { self.paragraph(block) } else { self.block_of_any_kind(block) }
    }

    #[inline(never)]
    fn block_of_any_kind(&mut self, block: Block<'a>) {
        match block.kind() {
            BlockKind::Paragraph | BlockKind::Term => self.paragraph(block),
            BlockKind::Heading(_) if self.sheet.is_cell => {
                self.sheet.wrapped(self.inline.cell_heading(block.phrases()))
            }
            BlockKind::Heading(level) => self.heading(level, block),
            BlockKind::Literal => {
                let text = self.inline.literal(block.phrases());
                if !text.is_empty() {
                    self.sheet.verbatim(text);
                }
            }
            BlockKind::Quote => self.indented("> ", |writer| writer.blocks(block.children())),
            BlockKind::List(kind) => self.flush_left(|writer| writer.list(kind, block)),
            BlockKind::Glossary => self.flush_left(|writer| writer.glossary(block)),
            BlockKind::Table => self.flush_left(|writer| writer.table(block)),
            BlockKind::Rule => self.sheet.rule('-', self.sheet.measure().max(1), 0),
            BlockKind::Index => self.sheet.wrapped(&labels::index_label(block)),
            BlockKind::Division
            | BlockKind::Address
            | BlockKind::Form
            | BlockKind::Item
            | BlockKind::Definition
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => {
                let outer = self.centred;
                self.centred = match block.attribute("align") {
                    Some(side) if block.kind() == BlockKind::Division => side == "center",
                    side => outer || side == Some("center") || block.element() == Some("center"),
                };
                self.blocks(block.children());
                self.centred = outer;
            }
        }
    }

    pub(super) fn indented(&mut self, margin: &str, write: impl FnOnce(&mut Self)) {
        let level = self.sheet.lines.indent(if self.sheet.is_cramped() { "" } else { margin });
        write(self);
        self.sheet.lines.outdent(level);
    }

    fn flush_left(&mut self, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.centred);
        write(self);
        self.centred = outer;
    }

    #[inline]
    fn centres(&self, block: Block<'a>) -> bool {
        (self.centred || is_aligned_centre(block)) && self.sheet.wraps() && !self.sheet.is_cell
    }

    /// Text that takes several lines reads badly when centred, so only lines that fit as they are, are.
    #[inline(never)]
    fn paragraph(&mut self, block: Block<'a>) {
        let centred = self.centres(block);
        let text = self.inline.flowing(block.phrases());
        if centred && text.lines().all(|line| width_of(line) <= self.sheet.room()) {
            self.sheet.centred(text, self.sheet.measure());
        } else {
            self.sheet.wrapped(text);
        }
    }

    /// The first four levels are underlined, each in its own way. The last two are set in italic and bold.
    #[inline(never)]
    fn heading(&mut self, level: u8, block: Block<'a>) {
        let (margin, underline, mark) = match level {
            1 => ("", Some('='), ""),
            2 => ("", Some('-'), ""),
            3 => ("  ", Some('~'), ""),
            4 => ("    ", Some('.'), ""),
            5 => ("    ", None, "_"),
            _ => ("      ", None, "*"),
        };
        let centred = level == 1 || (underline.is_some() && self.centres(block));
        self.indented(if centred || self.sheet.lines.has_marker() { "" } else { margin }, |writer| {
            let measure = if centred { writer.sheet.measure() } else { 0 };
            let widest = match writer.first_heading.take() {
                Some(title) => writer.sheet.centred(&[mark, title, mark].concat(), measure),
                None => writer.sheet.centred(writer.inline.heading(block.phrases(), mark), measure),
            };
            if let Some(underline) = underline.filter(|_| widest > 0) {
                writer.sheet.rule(underline, widest, measure);
            }
        });
    }
}

#[inline]
fn is_aligned_centre(block: Block<'_>) -> bool {
    block.attribute("align") == Some("center")
}
