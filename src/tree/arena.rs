//! The private layout of the tree: one vector of nodes in document order.
//!
//! A node's descendants follow it directly, so its first child is the next node and its next sibling is at its `end`.
//! Dissolving a node leaves its children where they are, as children of its parent.

use super::Mark;
use crate::names::{AttributeId, ElementId};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Kind {
    Text,
    Break,
    Emphasis,
    Strong,
    Code,
    Underline,
    Strike,
    Subscript,
    Superscript,
    Span,
    Link,
    Anchor,
    Image,
    Input,
    InputOn,
    Select,
    Option,
    OptionOn,
    TextArea,
    // Blocks that hold phrases.
    Paragraph,
    Heading1,
    Heading2,
    Heading3,
    Heading4,
    Heading5,
    Heading6,
    Literal,
    Term,
    // Blocks that hold blocks, or nothing.
    Quote,
    Address,
    Division,
    Form,
    Bullets,
    Numbers,
    Menu,
    Directory,
    Item,
    Glossary,
    Definition,
    Table,
    Caption,
    Row,
    Cell,
    HeaderCell,
    Rule,
    Index,
    /// An element of the head.
    Head,
    /// Was a node, and is now skipped.
    Dissolved,
}

/// A pattern for every kind of phrase. A match that uses these patterns still has to name any kind that is added.
macro_rules! phrase_kinds {
    () => {
        Kind::Text
            | Kind::Break
            | Kind::Emphasis
            | Kind::Strong
            | Kind::Code
            | Kind::Underline
            | Kind::Strike
            | Kind::Subscript
            | Kind::Superscript
            | Kind::Span
            | Kind::Link
            | Kind::Anchor
            | Kind::Image
            | Kind::Input
            | Kind::InputOn
            | Kind::Select
            | Kind::Option
            | Kind::OptionOn
            | Kind::TextArea
    };
}

/// A pattern for every block that holds phrases.
macro_rules! leaf_kinds {
    () => {
        Kind::Paragraph
            | Kind::Heading1
            | Kind::Heading2
            | Kind::Heading3
            | Kind::Heading4
            | Kind::Heading5
            | Kind::Heading6
            | Kind::Literal
            | Kind::Term
    };
}

/// A pattern for every other block.
macro_rules! container_kinds {
    () => {
        Kind::Quote
            | Kind::Address
            | Kind::Division
            | Kind::Form
            | Kind::Bullets
            | Kind::Numbers
            | Kind::Menu
            | Kind::Directory
            | Kind::Item
            | Kind::Glossary
            | Kind::Definition
            | Kind::Table
            | Kind::Caption
            | Kind::Row
            | Kind::Cell
            | Kind::HeaderCell
            | Kind::Rule
            | Kind::Index
    };
}

pub(crate) use {container_kinds, leaf_kinds, phrase_kinds};

impl Kind {
    pub(crate) const HEADINGS: [Self; 6] =
        [Self::Heading1, Self::Heading2, Self::Heading3, Self::Heading4, Self::Heading5, Self::Heading6];

    #[inline]
    pub(crate) fn is_phrase(self) -> bool {
        matches!(self, phrase_kinds!())
    }

    #[inline]
    pub(crate) fn holds_phrases(self) -> bool {
        matches!(self, leaf_kinds!())
    }

    #[inline]
    pub(crate) fn is_heading(self) -> bool {
        Self::HEADINGS.contains(&self)
    }

    /// Whether it is a list of items or a glossary.
    #[inline]
    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::Bullets | Self::Numbers | Self::Menu | Self::Directory | Self::Glossary)
    }

    #[inline]
    pub(crate) fn is_part_of_table(self) -> bool {
        self == Self::Row || self.is_cell()
    }

    #[inline]
    pub(crate) fn is_cell(self) -> bool {
        matches!(self, Self::Cell | Self::HeaderCell | Self::Caption)
    }
}

/// Sixteen bytes a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) kind: Kind,
    pub(crate) attribute_count: u8,
    /// The element's number in the low twelve bits, and a [`Mark`] above them.
    pub(super) element_and_mark: u16,
    /// For text, its first byte in the text buffer; otherwise the first of its attributes.
    pub(crate) start: u32,
    /// For text, the end of its bytes; otherwise the index after its last descendant.
    pub(crate) end: u32,
    /// Where it began in the source.
    pub(crate) at: u32,
}

impl Slot {
    const NO_ELEMENT: u16 = 0xfff;

    /// A node that no tag stands for.
    #[inline]
    pub(crate) const fn implied(kind: Kind) -> Self {
        Self { kind, attribute_count: 0, element_and_mark: Self::NO_ELEMENT, start: 0, end: 0, at: 0 }
    }

    #[inline]
    pub(crate) fn new(kind: Kind, element: Option<ElementId>) -> Self {
        Self { element_and_mark: element.map_or(Self::NO_ELEMENT, |id| id.0), ..Self::implied(kind) }
    }

    #[inline]
    pub(crate) fn element(self) -> Option<ElementId> {
        let element = self.element_and_mark & Self::NO_ELEMENT;
        (element != Self::NO_ELEMENT).then_some(ElementId(element))
    }

    #[inline]
    pub(crate) fn has_mark(self, mark: Mark) -> bool {
        self.element_and_mark >> 12 == mark as u16
    }

    /// The same node with this mark in place of any other.
    #[inline]
    pub(crate) fn with_mark(self, mark: Mark) -> Self {
        Self { element_and_mark: self.element_and_mark & Self::NO_ELEMENT | (mark as u16) << 12, ..self }
    }

    /// The same node with another element, and its mark kept.
    pub(crate) fn with_element(self, element: Option<ElementId>) -> Self {
        let element = element.map_or(Self::NO_ELEMENT, |id| id.0);
        Self { element_and_mark: self.element_and_mark & !Self::NO_ELEMENT | element, ..self }
    }

    /// The same node after it has moved by `distance` places, wrapping, together with its descendants.
    #[inline]
    pub(crate) fn moved(self, distance: u32) -> Self {
        if self.kind == Kind::Text { self } else { Self { end: self.end.wrapping_add(distance), ..self } }
    }

    #[inline]
    pub(crate) fn attributes(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.attribute_count)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeSlot {
    pub(crate) name: AttributeId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Every node's attributes, and their values in one buffer.
#[derive(Clone, Default, Debug)]
pub(crate) struct Attributes {
    pub(crate) slots: Vec<AttributeSlot>,
    pub(crate) values: String,
}

impl Attributes {
    #[inline]
    pub(crate) fn value(&self, attribute: &AttributeSlot) -> &str {
        self.values.get(attribute.start as usize..attribute.end as usize).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn of(&self, slot: Slot) -> &[AttributeSlot] {
        self.slots.get(slot.attributes()).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn get(&self, slot: Slot, name: AttributeId) -> Option<&str> {
        self.of(slot).iter().find(|attribute| attribute.name == name).map(|attribute| self.value(attribute))
    }

    /// Gives `slot` an attribute whose value is what was added to the buffer since `start`. A node must get all of its
    /// attributes before the next node gets any.
    #[inline]
    pub(crate) fn attach(&mut self, slot: &mut Slot, name: AttributeId, start: usize) {
        if slot.attribute_count == 0 {
            slot.start = self.slots.len() as u32;
        }
        if slot.attribute_count < u8::MAX {
            slot.attribute_count += 1;
            self.slots.push(AttributeSlot { name, start: start as u32, end: self.values.len() as u32 });
        }
    }

    pub(crate) fn add(&mut self, slot: &mut Slot, name: AttributeId, value: &str) {
        let start = self.values.len();
        self.values.push_str(value);
        self.attach(slot, name, start);
    }

    /// A node like `slot` with this attribute, whatever nodes have been given attributes since.
    pub(crate) fn with(&mut self, slot: Slot, name: AttributeId, value: &str) -> Slot {
        let mut slot = self.without(slot, name);
        if slot.attribute_count > 0 && slot.attributes().end != self.slots.len() {
            let start = self.slots.len() as u32;
            self.slots.extend_from_within(slot.attributes());
            slot.start = start;
        }
        self.add(&mut slot, name, value);
        slot
    }

    /// The bytes that a node's attributes take wherever it is written out.
    pub(crate) fn size_of(&self, slot: Slot) -> usize {
        self.of(slot).iter().map(|attribute| (attribute.end - attribute.start) as usize).sum()
    }

    /// A node like `slot`, less one attribute.
    pub(crate) fn without(&mut self, slot: Slot, name: AttributeId) -> Slot {
        if self.get(slot, name).is_none() {
            return slot;
        }
        let start = self.slots.len() as u32;
        for index in slot.attributes() {
            self.slots.extend(Some(self.slots[index]).filter(|attribute| attribute.name != name));
        }
        Slot { start, attribute_count: slot.attribute_count - 1, ..slot }
    }
}
