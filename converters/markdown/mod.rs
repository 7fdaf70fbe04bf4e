//! CommonMark with GitHub's tables and strikethrough, as a careful person would type it.

mod budget;
mod cells;
mod code;
mod emphasis;
mod escape;
mod front_matter;
mod glossary;
mod html;
mod inline;
mod links;
mod lists;
mod literal;
mod read_back;
mod shown;
mod table;

use super::layout::labels;
use super::layout::lines::Lines;
use super::{Converter, Options, Output};
use crate::{Block, BlockKind, Blocks, Document, Error};
use budget::Budget;
use inline::{Context, Inline};

/// Writes Markdown, with the title and `META` as YAML front matter.
///
/// ```
/// use html2x::{Converter, Markdown};
///
/// let mut out = Vec::new();
/// Markdown::default().convert(&html2x::parse(b"<li>Mind<b> the gap </b><li>2 * 3")?, &mut out)?;
/// assert_eq!(out, b"- Mind **the gap**\n- 2 * 3\n");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Markdown {
    body_only: bool,
}

impl Markdown {
    /// Takes `body_only` from the options.
    pub fn new(options: &Options) -> Self {
        Self { body_only: options.body_only }
    }
}

impl Converter for Markdown {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let budget = Budget::new(page, &out.text);
        let mut writer = Writer { inline: Inline::new(Lines::new(&mut out.text), budget), last: Last::Nothing };
        if !self.body_only {
            front_matter::write(page, writer.lines());
        }
        writer.blocks(page.blocks(), false);
        writer.inline.finish(page)
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(page, output, self.body_only))
    }
}

/// What was written last in the item, quotation or page at hand. Forms, divisions and the like have no syntax, so this
/// is not always the block before in the tree.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Nothing,
    /// Nothing yet in an item with this marker.
    Marker(char),
    /// A paragraph to which more lines may be added.
    OpenParagraph,
    Paragraph,
    /// A block whose last line is certainly its last: a heading, a rule or fenced code.
    Closed,
    /// A list with this marker.
    List(char),
    /// Tags of a table, which take in all that follows up to a blank line.
    Html,
    Other,
}

struct Writer<'o> {
    inline: Inline<'o>,
    last: Last,
}

impl<'o> Writer<'o> {
    #[inline(always)]
    fn lines(&mut self) -> &mut Lines<'o> {
        &mut self.inline.lines
    }

    /// In a `tight` list's item, blank lines are left out where the syntax allows, since one would loosen the list.
    fn blocks(&mut self, blocks: Blocks<'_>, tight: bool) {
        for block in blocks {
            self.block(block, tight);
        }
    }

    #[inline(always)]
    fn block(&mut self, block: Block<'_>, tight: bool) {
        if self.inline.is_over_budget() {
            return;
        }
        match block.kind() {
            BlockKind::Paragraph | BlockKind::Term => self.paragraph(block, tight),
            BlockKind::Heading(level) => self.heading(block, level, tight),
            BlockKind::Literal => self.literal(block, tight),
            BlockKind::Quote => self.quote(block, tight),
            BlockKind::List(_) => self.list(block, tight),
            BlockKind::Glossary => self.glossary(block, tight),
            BlockKind::Table => self.table(block),
            BlockKind::Rule => self.rule(),
            BlockKind::Index => self.index(block),
            BlockKind::Address
            | BlockKind::Division
            | BlockKind::Form
            | BlockKind::Item
            | BlockKind::Definition
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => self.blocks(block.children(), tight),
        }
    }

    /// Asks for a blank line before the next block, unless that `may_touch` the last.
    #[inline]
    fn separate(&mut self, may_touch: bool) {
        let is_first = matches!(self.last, Last::Nothing | Last::Marker(_));
        if !is_first && (!may_touch || self.last == Last::Html) {
            self.lines().blank();
        }
    }

    #[inline(always)]
    fn paragraph(&mut self, paragraph: Block<'_>, tight: bool) {
        self.separate(tight && self.last == Last::Closed);
        self.inline.begin(Context::Paragraph);
        self.inline.phrases(paragraph.phrases());
        if self.inline.end() {
            self.lines().out.push('\n');
            self.last = Last::Paragraph;
        }
    }

    /// Starts a paragraph that is put together from several blocks, or from a label and a block.
    fn open_paragraph(&mut self, tight: bool) {
        self.close_paragraph();
        self.separate(tight && self.last == Last::Closed);
        self.inline.begin(Context::Paragraph);
        self.last = Last::OpenParagraph;
    }

    fn close_paragraph(&mut self) {
        if self.last == Last::OpenParagraph {
            self.inline.end();
            self.lines().out.push('\n');
            self.last = Last::Paragraph;
        }
    }

    #[inline(never)]
    fn heading(&mut self, heading: Block<'_>, level: u8, tight: bool) {
        self.separate(tight);
        self.lines().start_line();
        self.lines().out.push_str(&"###### "[6 - usize::from(level)..]);
        self.inline.begin(Context::Heading);
        self.inline.bold_phrases(heading.phrases());
        self.inline.end();
        self.lines().out.push('\n');
        self.last = Last::Closed;
    }

    #[inline(never)]
    fn quote(&mut self, quote: Block<'_>, tight: bool) {
        self.separate(tight && matches!(self.last, Last::Paragraph | Last::Closed));
        let level = self.lines().indent("> ");
        self.last = Last::Nothing;
        self.blocks(quote.children(), false);
        if self.last == Last::Nothing {
            self.lines().line("");
        }
        self.lines().outdent(level);
        self.last = Last::Other;
    }

    /// Dashes would join a dash that marks an item, and at the very top would start front matter.
    #[inline(never)]
    fn rule(&mut self) {
        self.separate(false);
        let lines = self.lines();
        lines.line(if lines.has_started() && !lines.has_marker() { "---" } else { "___" });
        self.last = Last::Closed;
    }

    #[cold]
    fn index(&mut self, index: Block<'_>) {
        self.open_paragraph(false);
        self.inline.code_text(&labels::index_label(index));
        self.close_paragraph();
    }
}
