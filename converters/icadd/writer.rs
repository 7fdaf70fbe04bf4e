//! Walks the page, and writes each node as its mapping says.

use super::super::layout::{labels, sgml};
use super::book::{self, Book};
use super::mappings::{Mapped, Mappings};
use super::sda::{Piece, Tag};
use super::target::TARGET;
use crate::{Block, BlockKind, Blocks, Document, InputKind, ListKind, Node, Phrase, PhraseKind, Phrases};

pub(super) struct Writer<'a, 'o> {
    pub(super) book: Book<'o>,
    pub(super) mappings: &'a Mappings,
    pub(super) warnings: &'o mut Vec<String>,
    /// The length of the output at the page's limit. Past it, mappings add nothing more, and the page is refused.
    pub(super) full: usize,
}

impl<'a> Writer<'a, '_> {
    pub(super) fn head(&mut self, page: &'a Document) {
        if let Some(title) = page.title() {
            self.element(self.mappings.of_title(), |writer| writer.book.text(title));
            self.book.end_block();
        }
        for entry in page.head() {
            self.element(self.mappings.of_node(entry, || ""), |_| {});
            self.book.end_block();
        }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.book.out.len() > self.full
    }

    /// The form around the prefix, the content and the suffix.
    #[inline(always)]
    pub(super) fn element(&mut self, mapped: Mapped<'a>, content: impl FnOnce(&mut Self)) {
        let depth = self.book.depth();
        self.begin(mapped, depth);
        content(self);
        if !mapped.mapping.suffix.is_empty() {
            self.book.join_if(mapped.mapping.embeds_content);
            self.pieces(&mapped.mapping.suffix, mapped.node, depth);
        }
        self.book.end_down_to(depth);
    }

    #[inline]
    fn begin(&mut self, Mapped { mapping, node }: Mapped<'a>, depth: usize) {
        if !mapping.warnings.is_empty() {
            self.warn(&mapping.warnings);
        }
        if let Some(form) = &mapping.form {
            self.start(form, node);
        }
        if !mapping.prefix.is_empty() {
            self.pieces(&mapping.prefix, node, depth);
            self.book.end_heading_of_list();
            self.book.join_if(mapping.embeds_content);
        }
    }

    /// An element's warnings are given together, and once.
    #[cold]
    fn warn(&mut self, warnings: &[String]) {
        if !self.warnings.contains(&warnings[0]) {
            self.warnings.extend_from_slice(warnings);
        }
    }

    #[inline]
    fn start(&mut self, tag: &Tag, node: Option<Node<'a>>) {
        let carried = node.filter(|_| tag.with_attributes && !self.is_full());
        match carried {
            _ if !tag.given.is_empty() => self.start_with_given(tag, node, carried),
            Some(node) => self.book.start_with(tag.element, node.attributes()),
            None => self.book.start(tag.element),
        }
    }

    /// `<Xref IDRef="#AttVal(SRC)">`. An attribute that our DTD lacks would make the tag invalid, so it follows in an
    /// instruction.
    #[cold]
    fn start_with_given(&mut self, tag: &Tag, node: Option<Node<'a>>, carried: Option<Node<'a>>) {
        let mut room = self.full.saturating_sub(self.book.out.len());
        let mut given = Vec::new();
        for (name, pieces) in &tag.given {
            let mut value = String::new();
            for piece in pieces {
                if value.len() <= room {
                    push_plain(&mut value, piece, node, String::push_str);
                }
            }
            room = room.saturating_sub(value.len());
            given.push((name.as_str(), value));
        }
        let given = given.iter().map(|(name, value)| (*name, value.as_str()));
        let is_new = |&(name, _): &(&str, &str)| tag.given.iter().all(|(given, _)| given != name);
        let carried = carried.iter().flat_map(Node::attributes).filter(is_new);
        #[expect(clippy::map_identity, reason = "it shortens the lifetimes to those of the given attributes")]
        self.book.start_with(tag.element, given.clone().chain(carried.map(|(name, value)| (name, value))));

        let kind = TARGET.type_of(tag.element);
        let mut undeclared = given.filter(|(name, _)| kind.attribute(name).is_none()).peekable();
        if undeclared.peek().is_some() {
            self.book.begin_instruction();
            self.book.out.extend(["SDATrans ", &kind.name, ":"]);
            undeclared.for_each(|(name, value)| book::push_attribute(self.book.out, name, value));
            self.book.out.push('>');
        }
    }

    /// An end tag among the pieces ends nothing that was started below `floor`.
    fn pieces(&mut self, pieces: &'a [Piece], node: Option<Node<'a>>, floor: usize) {
        for piece in pieces {
            if self.is_full() {
                return;
            }
            match piece {
                Piece::Text(text) => self.book.generated(text),
                Piece::LineEnd => self.book.line_end(),
                Piece::Start(tag) => self.start(tag, node),
                Piece::End(element) => self.book.end(*element, floor),
                Piece::Value(value) => self.book.generated(&labels::one_line(&value.of(node))),
                Piece::Attributes => self.book.generated(&listed_attributes(node)),
                Piece::Instruction(inner) => self.instruction(inner, node),
            }
        }
    }

    fn instruction(&mut self, pieces: &[Piece], node: Option<Node<'a>>) {
        self.book.begin_instruction();
        for piece in pieces {
            if self.is_full() {
                break;
            }
            let out = &mut *self.book.out;
            if matches!(piece, Piece::Attributes) {
                out.truncate(out.trim_ascii_end().len());
                node.iter().flat_map(Node::attributes).for_each(|(name, value)| book::push_attribute(out, name, value));
            } else {
                push_plain(out, piece, node, sgml::push_text);
            }
        }
        self.book.out.push('>');
    }

    pub(super) fn blocks(&mut self, blocks: Blocks<'a>) {
        blocks.for_each(|block| self.block(block, ""));
    }

    /// `label` goes before the content: the number of an item, or the name of a table's column.
    pub(super) fn block(&mut self, block: Block<'a>, label: &str) {
        self.element(self.mappings.of_block(block), |writer| {
            if !label.is_empty() {
                writer.book.generated(label);
            }
            match block.kind() {
                BlockKind::Paragraph | BlockKind::Heading(_) | BlockKind::Literal | BlockKind::Term => {
                    writer.phrases(block.phrases());
                }
                BlockKind::Table => writer.table(block),
                BlockKind::List(ListKind::Numbers) => writer.numbered_items(block),
                BlockKind::Item | BlockKind::Definition | BlockKind::Address => writer.text_and_blocks(block),
                BlockKind::List(ListKind::Bullets | ListKind::Menu | ListKind::Directory)
                | BlockKind::Quote
                | BlockKind::Division
                | BlockKind::Form
                | BlockKind::Glossary
                | BlockKind::Caption
                | BlockKind::Row
                | BlockKind::Cell
                | BlockKind::HeaderCell => writer.blocks(block.children()),
                BlockKind::Rule | BlockKind::Index => {}
            }
        });
        self.book.end_block();
    }

    /// Loose text at the start of an item or address had no `P`, and gets no form.
    fn text_and_blocks(&mut self, block: Block<'a>) {
        self.book.open();
        let mut children = block.children().peekable();
        if let Some(text) = children.next_if(|first| is_loose_text(*first)) {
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
        for (ordinal, item) in labels::ordinals(list) {
            label.clear();
            ordinal.push_to(&mut label);
            label.push_str(". ");
            self.block(item, &label);
        }
    }

    pub(super) fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            let kind = phrase.kind();
            if let PhraseKind::Text(text) = kind {
                self.book.text(text);
            } else if kind != PhraseKind::Input(InputKind::Hidden) {
                self.phrase(kind, phrase);
            }
        }
    }

    #[inline(always)]
    fn phrase(&mut self, kind: PhraseKind<'a>, phrase: Phrase<'a>) {
        let mapped = self.mappings.of_phrase(phrase);
        self.element(mapped, |writer| {
            if matches!(kind, PhraseKind::Input(_)) {
                // The mapping says only that there is a field, and not what it shows.
                return writer.book.generated(&labels::control(phrase));
            }
            if matches!(kind, PhraseKind::Span) && mapped.mapping.form.is_none() {
                writer.start_language(phrase);
            }
            writer.phrases(phrase.children());
        });
        if matches!(kind, PhraseKind::Break | PhraseKind::Option(_)) {
            self.book.end_word();
        }
    }

    /// ICADD has an element for a passage in another language, which HTML 2.0 had no way to mark.
    #[cold]
    fn start_language(&mut self, span: Phrase<'a>) {
        if let Some(language) = span.attribute("lang").filter(|_| !self.is_full()) {
            self.book.start_with(TARGET.language, [("lang", language)]);
        }
    }
}

pub(super) fn is_loose_text(block: Block<'_>) -> bool {
    block.kind() == BlockKind::Paragraph && block.element().is_none()
}

/// `#AttList` as text: ` NAME="value"` for each attribute.
pub(super) fn listed_attributes(node: Option<Node<'_>>) -> String {
    let attributes = node.iter().flat_map(Node::attributes);
    attributes.map(|(name, value)| format!(" {}=\"{value}\"", name.to_ascii_uppercase())).collect()
}

/// Appends a piece of an instruction or of an attribute's value, by means of `push`.
#[inline]
fn push_plain(out: &mut String, piece: &Piece, node: Option<Node<'_>>, push: fn(&mut String, &str)) {
    match piece {
        Piece::Text(text) => push(out, text),
        Piece::LineEnd => out.push(' '),
        Piece::Value(value) => push(out, &value.of(node)),
        Piece::Attributes => push(out, &listed_attributes(node)),
        Piece::Start(_) | Piece::End(_) | Piece::Instruction(_) => {}
    }
}
