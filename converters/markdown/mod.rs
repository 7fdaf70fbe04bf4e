//! CommonMark with GitHub's tables and strikethrough, as a careful person would type it.

mod emphasis;
mod escape;
mod front_matter;
mod inline;
mod literal;
mod read_back;
mod table;

use super::layout::lines::{Lines, push_number};
use super::layout::{labels, shape};
use super::{Converter, Options, Output};
use crate::{Block, BlockKind, Blocks, Document, Error, ListKind};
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
        let mut writer = Writer { lines: Lines::new(&mut out.text), inline: Inline::default(), last: Last::Nothing };
        if !self.body_only {
            front_matter::write(page, &mut writer.lines);
        }
        writer.blocks(page.blocks(), false);
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(page, output, self.body_only))
    }
}

/// What was written last in the item, quotation or page at hand. Glossaries, forms and the like have no syntax, so this
/// is not always the block before in the tree.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Nothing,
    /// Nothing yet in an item with this marker.
    Marker(char),
    Paragraph,
    /// A block whose last line is certainly its last: a heading, a rule or fenced code.
    Closed,
    /// A list with this marker.
    List(char),
    Other,
}

struct Writer<'a, 'o> {
    lines: Lines<'o>,
    inline: Inline<'a>,
    last: Last,
}

impl<'a> Writer<'a, '_> {
    /// In a `tight` list's item, blank lines are left out where the syntax allows, since one would loosen the list.
    fn blocks(&mut self, blocks: Blocks<'a>, tight: bool) {
        for block in blocks {
            match block.kind() {
                BlockKind::Paragraph => self.paragraph(block, Context::Paragraph, tight),
                BlockKind::Term => self.paragraph(block, Context::Term, tight),
                BlockKind::Heading(level) => {
                    self.separate(tight);
                    self.lines.start_line();
                    self.lines.out.push_str(&"###### "[6 - usize::from(level)..]);
                    self.inline.write(block.phrases(), Context::Heading, &mut self.lines);
                    self.lines.out.push('\n');
                    self.last = Last::Closed;
                }
                BlockKind::Literal => {
                    self.separate(tight);
                    literal::write(block, &mut self.lines);
                    self.last = Last::Closed;
                }
                BlockKind::Quote => self.quote(block, tight),
                BlockKind::List(kind) => self.list(block, kind == ListKind::Numbers, tight),
                BlockKind::Table => self.table(block),
                BlockKind::Rule => self.rule(),
                BlockKind::Index => {
                    self.separate(false);
                    self.inline.write_label(&labels::index_label(block), &mut self.lines);
                    self.last = Last::Paragraph;
                }
                _ => self.blocks(block.children(), tight),
            }
        }
    }

    #[inline]
    fn separate(&mut self, may_touch: bool) {
        if !may_touch && !matches!(self.last, Last::Nothing | Last::Marker(_)) {
            self.lines.blank();
        }
    }

    #[inline]
    fn paragraph(&mut self, block: Block<'a>, context: Context, tight: bool) {
        self.separate(tight && self.last == Last::Closed);
        if self.inline.write(block.phrases(), context, &mut self.lines) {
            self.lines.out.push('\n');
            self.last = Last::Paragraph;
        }
    }

    fn quote(&mut self, quote: Block<'a>, tight: bool) {
        self.separate(tight && matches!(self.last, Last::Paragraph | Last::Closed));
        let level = self.lines.indent("> ");
        self.last = Last::Nothing;
        self.blocks(quote.children(), false);
        if self.last == Last::Nothing {
            self.lines.line("");
        }
        self.lines.outdent(level);
        self.last = Last::Other;
    }

    /// Dashes would join a dash that marks an item, and at the very top would start front matter.
    fn rule(&mut self) {
        self.separate(false);
        let plain = self.lines.has_started() && !self.lines.has_marker();
        self.lines.line(if plain { "---" } else { "___" });
        self.last = Last::Closed;
    }

    fn list(&mut self, list: Block<'a>, numbered: bool, in_tight: bool) {
        // A change of marker is what keeps two lists apart, and what keeps `- - -` from being a rule.
        let (usual, other) = if numbered { ('.', ')') } else { ('-', '*') };
        let mut marker =
            if self.last == Last::List(usual) || self.last == Last::Marker('-') && !numbered { other } else { usual };
        // Only a list that starts at 1, with something on its first line, can follow a paragraph directly.
        let interrupts = |(number, item): (u32, Block<'_>)| (number == 1 || !numbered) && inline::shows_something(item);
        self.separate(in_tight && self.last != Last::Other && list.numbered_items().next().is_some_and(interrupts));

        let loose = shape::is_loose(list);
        let (mut label, mut previous) = (String::new(), None);
        for (number, item) in list.numbered_items() {
            // A reader counts on from a list's first number, so a jump takes a new list.
            let jumps = numbered && previous.is_some_and(|previous| number != previous + 1);
            if jumps {
                marker = if marker == usual { other } else { usual };
            }
            if previous.replace(number).is_some() && (loose || jumps) {
                self.lines.blank();
            }
            let level = if numbered {
                label.clear();
                push_number(&mut label, number as usize);
                label.extend([marker, ' ']);
                self.lines.hang(&label, label.len())
            } else {
                self.lines.hang(if marker == '-' { "- " } else { "* " }, 2)
            };
            self.last = Last::Marker(marker);
            self.blocks(item.children(), !loose);
            self.lines.outdent(level);
        }
        self.last = Last::List(marker);
    }
}
