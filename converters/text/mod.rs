//! Plain text, after the typical renderings of RFC 1866, section 5.

mod inline;
mod lists;
mod read_back;
mod table;
mod wrap;

use super::layout::lines::{Lines, push_number, push_repeated};
use super::layout::{labels, shape};
use super::{Converter, Links, Options, Output};
use crate::{Block, BlockKind, Blocks, Document, Error};
use inline::Inline;
use wrap::{width_of, wrap};

/// Writes UTF-8 text, wrapped by display width.
///
/// ```
/// use html2x::{Converter, Text};
///
/// let mut out = Vec::new();
/// Text::default().convert(&html2x::parse(b"<a href=tides.html>High</a> at <em>six</em>")?, &mut out)?;
/// assert_eq!(out, b"High[1] at _six_\n\nReferences\n\n[1] tides.html\n");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    width: usize,
    links: Links,
    body_only: bool,
}

impl Text {
    /// Takes `width`, `links` and `body_only` from the options.
    pub fn new(options: &Options) -> Self {
        Self { width: options.width, links: options.links, body_only: options.body_only }
    }

    fn title<'a>(&self, page: &'a Document) -> Option<&'a str> {
        if self.body_only { None } else { shape::shown_title(page) }
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::new(&Options::default())
    }
}

impl Converter for Text {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let lines = Lines::new(&mut out.text);
        let mut writer = Writer { lines, inline: Inline::new(self.links), width: self.width, centred: false, lists: 0 };
        if let Some(title) = self.title(page) {
            writer.set(title);
            writer.lines.blank();
        }
        writer.blocks(page.blocks());
        writer.references();
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(self, page, output))
    }
}

/// The width of rules and of centring when lines are not wrapped.
const USUAL_WIDTH: usize = 72;
/// No rule or centred line is longer than this, whatever the width.
const WIDEST: usize = 1000;

struct Writer<'a, 'o> {
    lines: Lines<'o>,
    inline: Inline<'a>,
    width: usize,
    centred: bool,
    /// How many lists of bullets are open.
    lists: usize,
}

impl<'a> Writer<'a, '_> {
    /// The width that is left for text, or 0 not to wrap. Deep margins always leave some.
    fn room(&self) -> usize {
        self.width.saturating_sub(self.lines.margin_width()).max(self.width.min(10))
    }

    fn measure(&self) -> usize {
        if self.width == 0 { USUAL_WIDTH } else { self.room().min(WIDEST) }
    }

    /// Whether margins have taken so much of the line that further nesting adds none.
    fn is_cramped(&self) -> bool {
        self.lines.margin_width() * 3 > 2 * if self.width == 0 { USUAL_WIDTH } else { self.width.min(WIDEST) }
    }

    fn blocks(&mut self, blocks: Blocks<'a>) {
        for (index, block) in blocks.enumerate() {
            if index > 0 {
                self.lines.blank();
            }
            self.block(block);
        }
    }

    fn block(&mut self, block: Block<'a>) {
        match block.kind() {
            BlockKind::Paragraph | BlockKind::Term => self.paragraph(block, self.centred || is_centred(block)),
            BlockKind::Heading(level) => self.heading(level, block),
            BlockKind::Literal => {
                let text = self.inline.literal(block.phrases());
                if !text.is_empty() {
                    self.lines.verbatim(&wrap::plain_spaces(text));
                }
            }
            BlockKind::Quote => self.indented("> ", |writer| writer.blocks(block.children())),
            BlockKind::List(kind) => self.flush_left(|writer| writer.list(kind, block)),
            BlockKind::Glossary => self.flush_left(|writer| writer.glossary(block)),
            BlockKind::Table => self.table(block),
            BlockKind::Rule => self.rule('-', self.measure(), 0),
            BlockKind::Index => self.set(&labels::index_label(block)),
            _ => {
                let outer = self.centred;
                self.centred |= is_centred(block);
                self.blocks(block.children());
                self.centred = outer;
            }
        }
    }

    fn indented(&mut self, margin: &str, write: impl FnOnce(&mut Self)) {
        let level = self.lines.indent(if self.is_cramped() { "" } else { margin });
        write(self);
        self.lines.outdent(level);
    }

    fn flush_left(&mut self, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.centred);
        write(self);
        self.centred = outer;
    }

    fn set(&mut self, text: &str) {
        wrap(text, self.room(), |line| self.lines.line(line));
    }

    /// Text that takes several lines reads badly when centred, so only lines that fit as they are, are.
    fn paragraph(&mut self, block: Block<'a>, centred: bool) {
        let (room, measure) = (self.room(), self.measure());
        let text = self.inline.flowing(block.phrases(), "");
        if centred && self.width > 0 && text.lines().all(|line| width_of(line) <= room) {
            wrap(text, room, |line| centre(&mut self.lines, line, measure));
        } else {
            wrap(text, room, |line| self.lines.line(line));
        }
    }

    /// The first four levels are underlined, each in its own way. The last two are set in italic and bold.
    fn heading(&mut self, level: u8, block: Block<'a>) {
        let (margin, underline, mark) = match level {
            1 => ("", Some('='), ""),
            2 => ("", Some('-'), ""),
            3 => ("  ", Some('~'), ""),
            4 => ("    ", Some('.'), ""),
            5 => ("    ", None, "_"),
            _ => ("      ", None, "*"),
        };
        let centred = level == 1 || (underline.is_some() && self.width > 0 && (self.centred || is_centred(block)));
        self.indented(if centred || self.lines.has_marker() { "" } else { margin }, |writer| {
            let (room, measure) = (writer.room(), if centred { writer.measure() } else { 0 });
            let mut widest = 0;
            wrap(writer.inline.heading(block.phrases(), mark), room, |line| {
                widest = widest.max(width_of(line));
                centre(&mut writer.lines, line, measure);
            });
            if let Some(underline) = underline.filter(|_| widest > 0) {
                writer.rule(underline, widest, measure);
            }
        });
    }

    fn rule(&mut self, mark: char, length: usize, measure: usize) {
        self.lines.start_line();
        push_repeated(self.lines.out, ' ', measure.saturating_sub(length) / 2);
        push_repeated(self.lines.out, mark, length);
        self.lines.out.push('\n');
    }

    fn references(&mut self) {
        let addresses = self.inline.references.addresses();
        if addresses.is_empty() {
            return;
        }
        self.lines.blank();
        self.lines.line(read_back::REFERENCES);
        let out = &mut *self.lines.out;
        out.push('\n');
        for (index, address) in addresses.iter().enumerate() {
            out.push('[');
            push_number(out, index + 1);
            out.push_str("] ");
            out.push_str(address);
            out.push('\n');
        }
    }
}

fn is_centred(block: Block<'_>) -> bool {
    block.attribute("align") == Some("center")
        || (block.kind() == BlockKind::Division && block.element() == Some("center"))
}

fn centre(lines: &mut Lines<'_>, line: &str, measure: usize) {
    if line.is_empty() || measure == 0 {
        return lines.line(line);
    }
    lines.start_line();
    push_repeated(lines.out, ' ', measure.saturating_sub(width_of(line)) / 2);
    lines.out.extend([line, "\n"]);
}
