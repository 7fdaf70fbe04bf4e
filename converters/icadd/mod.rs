//! ICADD, made by interpreting the SDA attributes that the page's DTD gives each element.

mod book;
mod read_back;
mod table;

use super::layout::{labels, shape};
use super::{Converter, Options, Output};
use crate::sgml::dtd::sda::{Mapping, Piece, Tag};
use crate::sgml::dtd::{AttributeId, Content, DefaultValue, ElementId, Grammar, ValueKind};
use crate::{Block, BlockKind, Blocks, Document, Error, ListKind, Node, Phrase, PhraseKind, Phrases};
use book::Book;

/// Writes ICADD: SGML in ASCII that is valid against [`Dtd::icadd_text`](crate::Dtd::icadd_text).
///
/// ```
/// use html2x::{Converter, Icadd, Options};
///
/// let mut options = Options::default();
/// options.body_only = true;
/// let mut out = Vec::new();
/// Icadd::new(&options).convert(&html2x::parse(b"<p>High at <em>six</em>")?, &mut out)?;
/// assert_eq!(out, b"<PARA>High at <IT>six</IT></PARA>\n");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Icadd {
    body_only: bool,
}

impl Icadd {
    /// Takes `body_only` from the options.
    pub fn new(options: &Options) -> Self {
        Self { body_only: options.body_only }
    }
}

impl Converter for Icadd {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let book = Book::new(&mut out.text, !self.body_only);
        let mut writer = Writer { book, mappings: Mappings::of(page), warnings: &mut out.warnings };
        if !self.body_only {
            writer.head(page);
        }
        writer.blocks(page.blocks());
        writer.book.finish();
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(page, output, self.body_only))
    }
}

/// The SDA attributes of a page's DTD.
#[derive(Clone, Copy)]
struct Mappings<'a> {
    grammar: &'a Grammar,
    all: &'a [Mapping],
}

/// An element of the page, with what its DTD says of it.
#[derive(Clone, Copy)]
struct Source<'a> {
    element: ElementId,
    mapping: &'a Mapping,
    node: Option<Node<'a>>,
}

impl<'a> Mappings<'a> {
    fn of(page: &'a Document) -> Self {
        Self { grammar: &page.grammar, all: page.grammar.mappings() }
    }

    /// A node that no tag stood for is mapped as the element `usual` would be.
    #[inline(always)]
    fn source(self, node: Option<Node<'a>>, usual: impl FnOnce() -> &'static str) -> Option<Source<'a>> {
        let is_declared = |&id: &ElementId| {
            usize::from(id.0) < self.all.len() && !matches!(self.grammar.element(id).content, Content::Undeclared)
        };
        let own = node.and_then(|node| node.element_id()).filter(is_declared);
        let element = own.or_else(|| self.grammar.element_named(usual()))?;
        Some(Source { element, mapping: &self.all[usize::from(element.0)], node })
    }

    #[inline(always)]
    fn of_block(self, block: Block<'a>) -> Option<Source<'a>> {
        self.source(Some(*block), || match block.kind() {
            BlockKind::Paragraph => "p",
            BlockKind::Heading(level) => shape::heading_name(level),
            BlockKind::Literal => "pre",
            BlockKind::Quote => "blockquote",
            BlockKind::Address => "address",
            BlockKind::Form => "form",
            BlockKind::List(_) => "ul",
            BlockKind::Item => "li",
            BlockKind::Glossary => "dl",
            BlockKind::Term => "dt",
            BlockKind::Definition => "dd",
            BlockKind::Rule => "hr",
            BlockKind::Index => "isindex",
            _ => "div",
        })
    }

    #[inline(always)]
    fn of_phrase(self, phrase: Phrase<'a>) -> Option<Source<'a>> {
        self.source(Some(*phrase), || match phrase.kind() {
            PhraseKind::Break => "br",
            PhraseKind::Emphasis => "em",
            PhraseKind::Strong => "strong",
            PhraseKind::Code => "code",
            PhraseKind::Underline => "u",
            PhraseKind::Strike => "strike",
            PhraseKind::Subscript => "sub",
            PhraseKind::Superscript => "sup",
            PhraseKind::Link(_) | PhraseKind::Anchor(_) => "a",
            PhraseKind::Image => "img",
            PhraseKind::Input(_) => "input",
            PhraseKind::Select => "select",
            PhraseKind::Option(_) => "option",
            PhraseKind::TextArea => "textarea",
            _ => "span",
        })
    }
}

struct Writer<'a, 'o> {
    book: Book<'o>,
    mappings: Mappings<'a>,
    warnings: &'o mut Vec<String>,
}

impl<'a> Writer<'a, '_> {
    fn head(&mut self, page: &'a Document) {
        if let Some(title) = page.title() {
            self.element(self.mappings.source(None, || "title"), |writer| writer.book.text(title));
            self.book.end_block();
        }
        for entry in page.head() {
            self.element(self.mappings.source(Some(entry), || ""), |_| {});
            self.book.end_block();
        }
    }

    /// The form around the prefix, the content and the suffix.
    #[inline(always)]
    fn element(&mut self, source: Option<Source<'a>>, content: impl FnOnce(&mut Self)) {
        let depth = self.book.depth();
        if let Some(source) = source {
            self.begin(source, depth);
        }
        content(self);
        if let Some(source) = source.filter(|source| !source.mapping.suffix.is_empty()) {
            self.book.join_if(source.mapping.embeds_content);
            self.pieces(&source.mapping.suffix, source, depth);
        }
        self.book.end_down_to(depth);
    }

    #[inline]
    fn begin(&mut self, source: Source<'a>, depth: usize) {
        if !source.mapping.ignored.is_empty() {
            self.warn(source);
        }
        if let Some(form) = source.mapping.form {
            self.start(form, source);
        }
        if !source.mapping.prefix.is_empty() {
            self.pieces(&source.mapping.prefix, source, depth);
            self.book.end_heading_of_list();
            self.book.join_if(source.mapping.embeds_content);
        }
    }

    #[cold]
    fn warn(&mut self, source: Source<'a>) {
        let element = self.mappings.grammar.element_name(source.element).to_ascii_uppercase();
        for feature in &source.mapping.ignored {
            let warning = format!("the DTD gives {element} {feature}, an SDA feature that is not interpreted");
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    #[inline]
    fn start(&mut self, tag: Tag, source: Source<'a>) {
        self.book.start(tag.element, source.node.filter(|_| tag.with_attributes));
    }

    fn pieces(&mut self, pieces: &'a [Piece], source: Source<'a>, floor: usize) {
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.book.generated(text),
                Piece::LineEnd => self.book.line_end(),
                Piece::Start(tag) => self.start(*tag, source),
                Piece::End(element) => self.book.end(*element, floor),
                Piece::Value(name) => self.book.generated(&labels::one_line(&self.value(source, *name))),
                Piece::Attributes => {
                    for (name, value) in source.node.iter().flat_map(Node::attributes) {
                        self.book.generated(&format!(" {}=\"{value}\"", name.to_ascii_uppercase()));
                    }
                }
                Piece::Instruction(inner) => self.instruction(inner, source),
            }
        }
    }

    fn instruction(&mut self, pieces: &[Piece], source: Source<'a>) {
        self.book.begin_instruction();
        for piece in pieces {
            match piece {
                Piece::Text(text) => book::push_text(self.book.out, text),
                Piece::Value(name) => {
                    let value = self.value(source, *name);
                    book::push_text(self.book.out, &value);
                }
                Piece::Attributes => {
                    self.book.out.truncate(self.book.out.trim_ascii_end().len());
                    source
                        .node
                        .iter()
                        .flat_map(Node::attributes)
                        .for_each(|pair| book::push_attribute(self.book.out, pair));
                }
                _ => {}
            }
        }
        self.book.out.push('>');
    }

    /// An attribute's value as an SGML parser would report it: the default if none is given, and tokens in upper case.
    fn value(&self, source: Source<'a>, name: Option<AttributeId>) -> std::borrow::Cow<'a, str> {
        let definition = name.and_then(|name| self.mappings.grammar.element(source.element).attribute(name));
        let given = name.zip(source.node).and_then(|(name, node)| node.attribute_by_id(name));
        let value = given.or_else(|| match &definition?.default {
            DefaultValue::Fixed(value) | DefaultValue::Value(value) => Some(value),
            _ => None,
        });
        match definition.map(|definition| &definition.kind) {
            Some(ValueKind::Choice(_)) => value.unwrap_or_default().to_ascii_uppercase().into(),
            _ => value.unwrap_or_default().into(),
        }
    }

    fn blocks(&mut self, blocks: Blocks<'a>) {
        blocks.for_each(|block| self.block(block, ""));
    }

    /// `label` goes before the content: the number of an item, or the name of a table's column.
    fn block(&mut self, block: Block<'a>, label: &str) {
        let source = self.mappings.of_block(block);
        self.element(source, |writer| {
            if !label.is_empty() {
                writer.book.generated(label);
            }
            match block.kind() {
                BlockKind::Table => writer.table(block),
                BlockKind::List(ListKind::Numbers) => writer.numbered_items(block),
                BlockKind::Item | BlockKind::Definition | BlockKind::Address => writer.text_and_blocks(block),
                _ => {
                    writer.phrases(block.phrases());
                    writer.blocks(block.children());
                }
            }
        });
        self.book.end_block();
    }

    /// Loose text at the start of an item or address had no `P`, and gets no form.
    fn text_and_blocks(&mut self, block: Block<'a>) {
        self.book.open();
        let mut children = block.children().peekable();
        if let Some(text) = children.next_if(|first| first.kind() == BlockKind::Paragraph && first.element().is_none())
        {
            self.phrases(text.phrases());
            if children.peek().is_some() {
                self.book.end_block();
            }
        }
        children.for_each(|child| self.block(child, ""));
    }

    /// The mapping makes `OL` and `UL` alike, so the numbers are added as text.
    fn numbered_items(&mut self, list: Block<'a>) {
        let mut label = String::new();
        for (number, item) in list.numbered_items() {
            label.clear();
            labels::push_ordinal(&mut label, list, number);
            label.push_str(". ");
            self.block(item, &label);
        }
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.book.text(text),
                PhraseKind::Input(crate::InputKind::Hidden) => {}
                kind => {
                    self.element(self.mappings.of_phrase(phrase), |writer| match kind {
                        // The mapping says only that there is a field, and not what it shows.
                        PhraseKind::Input(_) => {
                            let label = labels::control(phrase);
                            writer.book.generated(&label);
                        }
                        _ => writer.phrases(phrase.children()),
                    });
                    if matches!(kind, PhraseKind::Break | PhraseKind::Option(_)) {
                        self.book.end_word();
                    }
                }
            }
        }
    }
}
