//! The view of a block.

use std::fmt;
use std::ops::Deref;

use super::arena::{Kind, phrase_kinds};
use super::node::Siblings;
use super::{Document, Node, Phrases};

/// A part of the page that starts on a line of its own.
#[derive(Clone, Copy)]
pub struct Block<'a>(pub(super) Node<'a>);

/// What a [`Block`] is. A converter that meets a kind it does not know should write the block's phrases and children.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum BlockKind {
    /// `P`, or loose text. Holds phrases.
    Paragraph,
    /// `H1` to `H6`, with the level. Holds phrases.
    Heading(u8),
    /// `PRE`, `XMP`, `LISTING` or `PLAINTEXT`. Holds phrases whose spaces and line feeds count.
    Literal,
    /// `BLOCKQUOTE`.
    Quote,
    /// `ADDRESS`.
    Address,
    /// `CENTER`, a `DIV` with an alignment, language or direction, or a block that only a custom DTD knows.
    Division,
    /// `FORM`. Its controls are phrases further down.
    Form,
    /// Holds items.
    List(ListKind),
    /// `LI`. May be empty.
    Item,
    /// `DL`. Holds terms and definitions, in any order.
    Glossary,
    /// `DT`. Holds phrases.
    Term,
    /// `DD`.
    Definition,
    /// A table of data, which [`Grid`](super::Grid) lays out. Holds captions and rows.
    Table,
    /// `CAPTION`. Holds blocks.
    Caption,
    /// `TR`. Holds cells.
    Row,
    /// `TD`. Holds blocks, and may be empty.
    Cell,
    /// `TH`, or a cell that serves as one. Holds blocks, and may be empty.
    HeaderCell,
    /// `HR`.
    Rule,
    /// `ISINDEX`: the page takes keywords.
    Index,
}

/// The four lists of items.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum ListKind {
    /// `UL`.
    Bullets,
    /// `OL`.
    Numbers,
    /// `MENU`.
    Menu,
    /// `DIR`.
    Directory,
}

impl<'a> Block<'a> {
    /// What it is.
    #[inline(always)]
    pub fn kind(&self) -> BlockKind {
        match self.0.slot.kind {
            Kind::Paragraph => BlockKind::Paragraph,
            Kind::Heading1 => BlockKind::Heading(1),
            Kind::Heading2 => BlockKind::Heading(2),
            Kind::Heading3 => BlockKind::Heading(3),
            Kind::Heading4 => BlockKind::Heading(4),
            Kind::Heading5 => BlockKind::Heading(5),
            Kind::Heading6 => BlockKind::Heading(6),
            Kind::Literal => BlockKind::Literal,
            Kind::Term => BlockKind::Term,
            Kind::Quote => BlockKind::Quote,
            Kind::Address => BlockKind::Address,
            Kind::Form => BlockKind::Form,
            Kind::Bullets => BlockKind::List(ListKind::Bullets),
            Kind::Numbers => BlockKind::List(ListKind::Numbers),
            Kind::Menu => BlockKind::List(ListKind::Menu),
            Kind::Directory => BlockKind::List(ListKind::Directory),
            Kind::Item => BlockKind::Item,
            Kind::Glossary => BlockKind::Glossary,
            Kind::Definition => BlockKind::Definition,
            Kind::Table => BlockKind::Table,
            Kind::Caption => BlockKind::Caption,
            Kind::Row => BlockKind::Row,
            Kind::Cell => BlockKind::Cell,
            Kind::HeaderCell => BlockKind::HeaderCell,
            Kind::Rule => BlockKind::Rule,
            Kind::Index => BlockKind::Index,
            // The others are never seen as blocks.
            Kind::Division | Kind::Head | Kind::Dissolved | phrase_kinds!() => BlockKind::Division,
        }
    }

    /// The blocks inside it. None if it holds phrases.
    #[inline]
    pub fn children(&self) -> Blocks<'a> {
        let range = if self.0.slot.kind.holds_phrases() { 0..0 } else { self.0.span() };
        Blocks(Siblings::new(self.0.document, range))
    }

    /// The phrases inside it. None if it holds blocks.
    #[inline]
    pub fn phrases(&self) -> Phrases<'a> {
        let range = if self.0.slot.kind.holds_phrases() { self.0.span() } else { 0..0 };
        Phrases(Siblings::new(self.0.document, range))
    }

    /// The items of a list, each with its number as `START`, `VALUE` and `REVERSED` set it.
    pub fn numbered_items(&self) -> impl Iterator<Item = (u32, Block<'a>)> + Clone + use<'a> {
        // Markdown's numbers have nine digits at most, and no list comes near that.
        // Browsers read `VALUE="4."` as 4.
        let number = |text: &str| {
            let digits = text.trim().trim_start_matches('+').split(|c: char| !c.is_ascii_digit()).next()?;
            digits.parse().ok().filter(|&number: &u32| number < 900_000_000)
        };
        let reversed = self.attribute("reversed").is_some();
        let usual = if reversed { self.children().count() as u32 } else { 1 };
        let first = self.attribute("start").and_then(number).unwrap_or(usual);
        self.children().scan(first, move |next, item| {
            let own = item.attribute("value").and_then(number).unwrap_or(*next);
            *next = if reversed { own.saturating_sub(1) } else { own.saturating_add(1) };
            Some((own, item))
        })
    }
}

impl<'a> Deref for Block<'a> {
    type Target = Node<'a>;

    #[inline]
    fn deref(&self) -> &Node<'a> {
        &self.0
    }
}

impl fmt::Debug for Block<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?} ", self.kind(), self.0)?;
        f.debug_list().entries(self.children()).entries(self.phrases()).finish()
    }
}

/// An iterator over neighbouring blocks.
#[derive(Clone)]
pub struct Blocks<'a>(Siblings<'a>);

impl<'a> Blocks<'a> {
    #[inline]
    pub(crate) fn between(document: &'a Document, start: usize, end: usize) -> Self {
        Self(Siblings::new(document, start..end))
    }
}

impl<'a> Iterator for Blocks<'a> {
    type Item = Block<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Block<'a>> {
        self.0.next().map(Block)
    }
}

impl fmt::Debug for Blocks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
