//! What blocks, phrases and the elements of the head have in common.

use std::fmt;

use super::Document;
use super::arena::{Kind, Slot};
use crate::names::AttributeId;

/// The source element of a block or phrase, with its attributes. [`Block`](super::Block) and
/// [`Phrase`](super::Phrase) dereference to it.
///
/// ```
/// let page = html2x::parse(b"<MENU COMPACT><LI>Soup</MENU>")?;
/// let list = page.blocks().next().unwrap();
/// assert_eq!(list.element(), Some("menu"));
/// assert_eq!(list.attribute("compact"), Some("compact"));
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) document: &'a Document,
    pub(super) slot: Slot,
    pub(super) index: u32,
}

impl<'a> Node<'a> {
    /// A node outside the body, which has no descendants.
    pub(super) fn detached(document: &'a Document, slot: Slot) -> Self {
        Self { document, slot: Slot { end: 0, ..slot }, index: 0 }
    }

    /// The name of the source element in lower case. Text, and what was added around loose content, has none.
    #[inline]
    pub fn element(&self) -> Option<&'a str> {
        self.slot.element().map(|id| self.document.vocabulary.element_name(id))
    }

    /// The value of the attribute with this lower-case name, if the page gave one. Defaults are not filled in. A value
    /// from a fixed set, such as `METHOD`'s, is in lower case.
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        let Document { vocabulary, attributes, .. } = self.document;
        let found = attributes.of(self.slot).iter().find(|attribute| vocabulary.attribute_name(attribute.name) == name);
        found.map(|attribute| attributes.value(attribute))
    }

    /// The name and value of each attribute, in the order of the source.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (&'a str, &'a str)> + Clone + use<'a> {
        let Document { vocabulary, attributes, .. } = self.document;
        attributes.of(self.slot).iter().map(|slot| (vocabulary.attribute_name(slot.name), attributes.value(slot)))
    }

    /// All the text inside, with a space for each break and between blocks.
    pub fn text(&self) -> String {
        let mut text = String::new();
        let own = std::slice::from_ref(&self.slot);
        for slot in if self.slot.kind == Kind::Text { own } else { self.slots() } {
            let parts = slot.kind.holds_phrases() || matches!(slot.kind, Kind::Break | Kind::Option | Kind::OptionOn);
            if slot.kind == Kind::Text {
                text.push_str(self.document.text_of(*slot));
            } else if parts && !text.is_empty() {
                text.push(' ');
            }
        }
        text
    }

    /// The text of a text node, and "" for any other.
    #[inline(always)]
    pub(crate) fn own_text(&self) -> &'a str {
        if self.slot.kind == Kind::Text { self.document.text_of(self.slot) } else { "" }
    }

    /// The number of bytes of text inside. This is known before the text itself is.
    pub(crate) fn text_size(&self) -> usize {
        let text = self.slots().iter().filter(|slot| slot.kind == Kind::Text);
        text.map(|slot| slot.end.wrapping_sub(slot.start) as usize).sum()
    }

    #[inline]
    pub(crate) fn attribute_by_id(&self, name: AttributeId) -> Option<&'a str> {
        self.document.attributes.get(self.slot, name)
    }

    /// Its place in the arena, which no other node of the document has.
    #[inline]
    pub(crate) fn index(&self) -> usize {
        self.index as usize
    }

    #[inline]
    pub(crate) fn stored_kind(&self) -> Kind {
        self.slot.kind
    }

    /// Where it began in the source.
    pub(crate) fn offset(&self) -> usize {
        self.slot.at as usize
    }

    #[inline]
    pub(crate) fn slot(&self) -> Slot {
        self.slot
    }

    /// An attribute of one of its [`Self::slots`].
    pub(crate) fn attribute_of(&self, slot: Slot, name: AttributeId) -> Option<&'a str> {
        self.document.attributes.get(slot, name)
    }

    /// Its descendants as they are stored, for a quick search.
    #[inline]
    pub(crate) fn slots(&self) -> &'a [Slot] {
        &self.document.nodes[self.span()]
    }

    /// The places of its descendants in the arena.
    #[inline]
    pub(crate) fn span(&self) -> std::ops::Range<usize> {
        let first = self.index as usize + 1;
        if self.slot.kind == Kind::Text || self.slot.end == 0 { 0..0 } else { first..self.slot.end as usize }
    }
}

impl Document {
    #[inline]
    pub(super) fn text_of(&self, slot: Slot) -> &str {
        self.text.get(slot.start as usize..slot.end as usize).unwrap_or_default()
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}", self.element().unwrap_or_default())?;
        self.attributes().try_for_each(|(name, value)| write!(f, " {name}={value:?}"))?;
        f.write_str(">")
    }
}

/// The children in a range of the arena.
#[derive(Clone)]
pub(super) struct Siblings<'a> {
    document: &'a Document,
    at: u32,
    end: u32,
}

impl<'a> Siblings<'a> {
    #[inline]
    pub(super) fn new(document: &'a Document, range: std::ops::Range<usize>) -> Self {
        Self { document, at: range.start as u32, end: range.end as u32 }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<Node<'a>> {
        while self.at < self.end {
            let (index, slot) = (self.at, *self.document.nodes.get(self.at as usize)?);
            self.at = if slot.kind == Kind::Text { index + 1 } else { slot.end };
            if slot.kind != Kind::Dissolved {
                return Some(Node { document: self.document, slot, index });
            }
        }
        None
    }
}
