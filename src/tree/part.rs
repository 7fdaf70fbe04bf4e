//! Blocks and phrases alike, and the walk over them.

use std::ops::{Deref, Range};

use super::arena::Kind;
use super::node::Siblings;
use super::{Block, Document, Node, Phrase};

/// A block or a phrase.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Part<'a> {
    /// A block.
    Block(Block<'a>),
    /// A phrase, which may be text.
    Phrase(Phrase<'a>),
}

impl<'a> Part<'a> {
    #[inline]
    pub(crate) fn of(node: Node<'a>) -> Self {
        if node.slot.kind.is_phrase() { Self::Phrase(Phrase(node)) } else { Self::Block(Block(node)) }
    }

    /// The blocks or phrases directly inside it.
    pub fn children(&self) -> impl Iterator<Item = Part<'a>> + Clone + use<'a> {
        let mut siblings = Siblings::new(self.document, self.span());
        std::iter::from_fn(move || siblings.next().map(Self::of))
    }

    /// The block, if it is one.
    #[inline]
    pub fn block(self) -> Option<Block<'a>> {
        match self {
            Self::Block(block) => Some(block),
            Self::Phrase(_) => None,
        }
    }

    /// The phrase, if it is one.
    #[inline]
    pub fn phrase(self) -> Option<Phrase<'a>> {
        match self {
            Self::Block(_) => None,
            Self::Phrase(phrase) => Some(phrase),
        }
    }
}

impl<'a> From<Block<'a>> for Part<'a> {
    fn from(block: Block<'a>) -> Self {
        Self::Block(block)
    }
}

impl<'a> From<Phrase<'a>> for Part<'a> {
    fn from(phrase: Phrase<'a>) -> Self {
        Self::Phrase(phrase)
    }
}

impl<'a> Deref for Part<'a> {
    type Target = Node<'a>;

    #[inline]
    fn deref(&self) -> &Node<'a> {
        match self {
            Self::Block(block) => block,
            Self::Phrase(phrase) => phrase,
        }
    }
}

impl<'a> Node<'a> {
    /// All that is inside, at any depth, each part before what it holds.
    #[inline]
    pub fn descendants(&self) -> impl Iterator<Item = Part<'a>> + Clone + use<'a> {
        self.document.parts(self.span())
    }
}

impl Document {
    /// Every block and phrase of the body, each before what it holds.
    ///
    /// ```
    /// use html2x::{Part, PhraseKind};
    ///
    /// let page = html2x::parse(b"<ul><li><b><img src=buoy.gif></b></ul><img src=quay.gif>")?;
    /// let images = page.descendants().filter_map(Part::phrase).filter(|phrase| phrase.kind() == PhraseKind::Image);
    /// let addresses: Vec<_> = images.filter_map(|image| image.attribute("src")).collect();
    /// assert_eq!(addresses, ["buoy.gif", "quay.gif"]);
    /// # Ok::<(), html2x::Error>(())
    /// ```
    #[inline]
    pub fn descendants(&self) -> impl Iterator<Item = Part<'_>> + Clone {
        self.parts(0..self.nodes.len())
    }

    /// The node at a place in the arena.
    #[inline]
    pub(crate) fn part(&self, index: usize) -> Part<'_> {
        Part::of(Node { document: self, slot: self.nodes[index], index: index as u32 })
    }

    #[inline]
    pub(crate) fn parts(&self, range: Range<usize>) -> impl Iterator<Item = Part<'_>> + Clone {
        let slots = self.nodes[range.clone()].iter().zip(range).filter(|(slot, _)| slot.kind != Kind::Dissolved);
        slots.map(|(&slot, index)| Part::of(Node { document: self, slot, index: index as u32 }))
    }
}
