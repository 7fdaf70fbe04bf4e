//! Checks ICADD against the page: its words and no others, its addresses, and the form of each block, in their order.

use super::super::layout::xml::{self, Piece as Markup};
use super::super::layout::{Follower, labels, sgml, shape};
use super::mappings::{Mapped, Mappings};
use super::sda::Piece;
use super::table::{COLUMNS, TABLE, runs_in};
use super::target::TARGET;
use super::writer::{is_loose_text, listed_attributes};
use crate::{Block, BlockKind, Document, Error, Grid, InputKind, ListKind, Node, PhraseKind, Phrases};

pub(super) fn verify(page: &Document, output: &str, body_only: bool) -> Result<(), Error> {
    let found = read(output)?;
    let mappings = Mappings::of(page);
    let mut check = Check { follower: Follower::default(), mappings: &mappings };
    if !body_only {
        check.head(page);
    }
    page.blocks().for_each(|block| check.block(block, ""));
    check.follower.follow(&found)
}

/// The text, with marks for the start of each element, the attributes of anchors and the addresses of images.
fn read(output: &str) -> Result<String, Error> {
    let mut found = String::with_capacity(output.len());
    let (mut open, mut nested) = (Vec::new(), true);
    let mut rest = output;
    while !rest.is_empty() {
        // SGML ends a processing instruction with `>` alone, which an XML parser does not know.
        let (markup, after) = rest.split_once("<?").unwrap_or((rest, ""));
        let (instruction, after) = after.split_once('>').unwrap_or((after, ""));
        rest = after;
        xml::read(markup, false, |piece| match piece {
            Markup::Text(text) => found.push_str(text),
            Markup::Start(tag) if tag.name().0 == "ANCHOR" => {
                let values = xml::values(tag, ["NAME", "HREF"]);
                values.iter().flatten().for_each(|value| Follower::push_mark(&mut found, value));
            }
            Markup::Start(tag) => {
                let element = TARGET.element(tag.name().0);
                if element.is_some_and(|element| TARGET.type_of(element).is_block) {
                    found.push(' ');
                }
                open.push(element);
                Follower::push_mark(&mut found, tag.name().0);
            }
            Markup::End(name) => {
                nested &= open.pop().flatten().is_some_and(|element| TARGET.element(name) == Some(element));
            }
        })?;
        if let Some((address, _)) = instruction.split_once(" SRC=\"").and_then(|(_, value)| value.split_once('"')) {
            Follower::push_mark(&mut found, address);
        }
    }
    if !nested || !open.is_empty() {
        return Err(Error::Mismatch("the output's tags do not nest as ICADD's do".to_owned()));
    }
    Ok(found)
}

/// `text` as it reads back, when `spell` writes each character that has no reference.
fn spelled(text: &str, spell: fn(&mut String, char)) -> std::borrow::Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut out = String::new();
    for character in text.chars() {
        if sgml::has_reference(character) { out.push(character) } else { spell(&mut out, character) }
    }
    out.into()
}

struct Check<'a> {
    follower: Follower,
    mappings: &'a Mappings,
}

impl<'a> Check<'a> {
    fn words(&mut self, text: &str) {
        self.follower.words(&spelled(text, sgml::push_code_point));
    }

    fn head(&mut self, page: &'a Document) {
        if let Some(title) = page.title() {
            self.element(self.mappings.of_title(), |check| check.words(title));
        }
        for entry in page.head() {
            self.element(self.mappings.of_node(entry, || ""), |_| {});
        }
    }

    fn element(&mut self, mapped: Mapped<'a>, content: impl FnOnce(&mut Self)) {
        self.pieces(&mapped.mapping.prefix, mapped.node);
        content(self);
        self.pieces(&mapped.mapping.suffix, mapped.node);
    }

    fn pieces(&mut self, pieces: &[Piece], node: Option<Node<'a>>) {
        let attribute = |name| node.and_then(|node| node.attribute(name));
        for piece in pieces {
            match piece {
                // Between the items of a list there is no place for a space.
                Piece::Text(text) => self.words(text.trim_ascii()),
                Piece::Value(value) => self.words(value.of(node).trim_ascii()),
                Piece::Attributes => self.words(&listed_attributes(node)),
                Piece::Start(tag) if tag.with_attributes && tag.given.is_empty() => {
                    if TARGET.type_of(tag.element).name == "ANCHOR" {
                        let name = attribute("name").map(|name| spelled(name, sgml::push_code_point));
                        let address = attribute("href").map(|address| spelled(address, sgml::push_percent_encoded));
                        name.iter().chain(&address).for_each(|value| self.follower.mark(value));
                    }
                }
                Piece::Instruction(inner) => {
                    let lists_attributes = inner.iter().any(|piece| matches!(piece, Piece::Attributes));
                    if let Some(address) = attribute("src").filter(|_| lists_attributes) {
                        let mut written = String::new();
                        sgml::push_value(&mut written, address);
                        self.follower.mark(&written);
                    }
                }
                Piece::Start(_) | Piece::End(_) | Piece::LineEnd => {}
            }
        }
    }

    fn block(&mut self, block: Block<'a>, label: &str) {
        let (kind, mapped) = (block.kind(), self.mappings.of_block(block));
        // Any other element may be left out where all it holds is a block that it cannot hold.
        let starts_with_text = matches!(block.phrases().next().map(|first| first.kind()), Some(PhraseKind::Text(_)));
        let is_certain =
            matches!(kind, BlockKind::Item | BlockKind::List(_)) || (starts_with_text && kind != BlockKind::Paragraph);
        self.follower.gap();
        if let Some(form) = mapped.mapping.form.as_ref().filter(|form| is_certain && form.element != TARGET.title) {
            self.follower.mark(&TARGET.type_of(form.element).name);
        }
        self.element(mapped, |check| {
            check.words(label);
            check.phrases(block.phrases());
            if kind == BlockKind::Table {
                check.table(block);
            } else if kind == BlockKind::List(ListKind::Numbers) {
                check.numbered_items(block);
            } else {
                check.children(block);
            }
        });
    }

    fn children(&mut self, block: Block<'a>) {
        let takes_text = matches!(block.kind(), BlockKind::Item | BlockKind::Definition | BlockKind::Address);
        for (index, child) in block.children().enumerate() {
            if index == 0 && takes_text && is_loose_text(child) {
                self.phrases(child.phrases());
            } else {
                self.block(child, "");
            }
        }
    }

    fn numbered_items(&mut self, list: Block<'a>) {
        for (ordinal, item) in labels::ordinals(list) {
            let mut label = String::new();
            ordinal.push_to(&mut label);
            self.block(item, &label);
        }
    }

    fn table(&mut self, table: Block<'a>) {
        let grid = Grid::new(table);
        let (names, headers) = (shape::column_names(&grid), grid.header_rows());
        self.words(TABLE);
        for caption in table.children().filter(|part| part.kind() == BlockKind::Caption) {
            self.element(self.mappings.of_block(caption), |check| check.run_in(caption));
        }
        for header in grid.rows().take(headers) {
            self.words(COLUMNS);
            header.iter().for_each(|cell| self.run_in(cell.block));
        }
        for cell in grid.rows().skip(headers).flatten() {
            self.element(self.mappings.of_block(cell.block), |check| {
                let mut label = names[cell.column].as_str();
                for block in cell.block.children() {
                    if block.kind() != BlockKind::Paragraph {
                        check.words(std::mem::take(&mut label));
                    }
                    check.block(block, std::mem::take(&mut label));
                }
            });
        }
    }

    fn run_in(&mut self, part: Block<'a>) {
        for block in part.children() {
            if runs_in(block) {
                self.follower.gap();
                self.phrases(block.phrases());
            } else {
                self.block(block, "");
            }
        }
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases.filter(|phrase| phrase.kind() != PhraseKind::Input(InputKind::Hidden)) {
            let kind = phrase.kind();
            if let PhraseKind::Text(text) = kind {
                self.words(text);
                continue;
            }
            self.element(self.mappings.of_phrase(phrase), |check| {
                if matches!(kind, PhraseKind::Input(_)) {
                    check.words(&labels::control(phrase));
                }
                check.phrases(phrase.children());
            });
            if matches!(kind, PhraseKind::Break | PhraseKind::Option(_)) {
                self.follower.gap();
            }
        }
    }
}
