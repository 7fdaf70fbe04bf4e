//! The private layout of the tree: one vector of nodes in document order.
//!
//! A node's descendants follow it directly, so its first child is the next node and its next sibling is at its `end`.
//! Dissolving a node leaves its children where they are, as children of its parent.

use crate::sgml::dtd::{AttributeId, ElementId};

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

impl Kind {
    pub(crate) const HEADINGS: [Self; 6] =
        [Self::Heading1, Self::Heading2, Self::Heading3, Self::Heading4, Self::Heading5, Self::Heading6];

    #[inline]
    pub(crate) fn holds_phrases(self) -> bool {
        (Self::Paragraph as u8..=Self::Term as u8).contains(&(self as u8))
    }
}

/// Twelve bytes a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) kind: Kind,
    pub(crate) attribute_count: u8,
    pub(super) element: u16,
    /// For text, its first byte in the text buffer; otherwise the first of its attributes.
    pub(crate) start: u32,
    /// For text, the end of its bytes; otherwise the index after its last descendant.
    pub(crate) end: u32,
}

impl Slot {
    const NO_ELEMENT: u16 = u16::MAX;

    /// A node that no tag stands for.
    #[inline]
    pub(crate) const fn implied(kind: Kind) -> Self {
        Self { kind, attribute_count: 0, element: Self::NO_ELEMENT, start: 0, end: 0 }
    }

    #[inline]
    pub(crate) fn new(kind: Kind, element: Option<ElementId>) -> Self {
        Self { element: element.map_or(Self::NO_ELEMENT, |id| id.0), ..Self::implied(kind) }
    }

    #[inline]
    pub(crate) fn element(self) -> Option<ElementId> {
        (self.element != Self::NO_ELEMENT).then_some(ElementId(self.element))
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
