//! Turns a tag into a node of this document, with its names and attribute values.

use std::sync::Arc;

use super::{Builder, Tag};
use crate::names::{AttributeId, ElementId};
use crate::tree::arena::Slot;
use crate::tree::rules::{self, Verdict};
use crate::tree::{Mark, Node};

impl Builder {
    pub(super) fn slot(&mut self, tag: &Tag<'_>) -> Result<Slot, String> {
        let mut slot = match &tag.source {
            Some(node) if self.is_twin(node) => node.slot,
            Some(node) => self.adopt(node)?,
            None => Slot::implied(tag.kind),
        };
        slot.kind = tag.kind;
        slot.at = tag.at.unwrap_or(slot.at);
        let vocabulary = &self.writer.document.vocabulary;
        if slot.element().map(|id| vocabulary.element_name(id)) != tag.element {
            slot = slot.with_element(tag.element.map(|name| self.element_id(name)).transpose()?);
        }
        for (name, value) in &tag.changes {
            slot = match value {
                Some(value) => self.set(slot, name, value)?,
                None => self.unset(slot, name),
            };
        }
        Ok(tag.mark.map_or(slot, |mark| slot.with_mark(mark)))
    }

    /// Copies the attributes of another document's node.
    fn adopt(&mut self, node: &Node<'_>) -> Result<Slot, String> {
        let mut slot = node.slot.with_element(None).with_mark(Mark::None);
        slot.attribute_count = 0;
        for (name, value) in node.attributes() {
            let id = self.attribute_id(name)?;
            self.writer.document.attributes.add(&mut slot, id, value);
        }
        Ok(slot)
    }

    fn set(&mut self, slot: Slot, name: &str, value: &str) -> Result<Slot, String> {
        let id = self.attribute_id(name)?;
        let value = if id.is_address() { value.trim_ascii() } else { value };
        rules::check_value(slot.kind, id.is_address(), value)?;
        if slot.attribute_count == u8::MAX {
            return Err("there are too many attributes".to_owned());
        }
        Ok(self.writer.document.attributes.with(slot, id, value))
    }

    fn unset(&mut self, slot: Slot, name: &str) -> Slot {
        let document = &mut self.writer.document;
        document.vocabulary.attribute_named(name).map_or(slot, |id| document.attributes.without(slot, id))
    }

    pub(crate) fn set_on_root(&mut self, name: &str, value: &str) -> Verdict {
        rules::check_text(value, "")?;
        self.writer.document.root = self.set(self.writer.document.root, name, value)?;
        Ok(())
    }

    pub(crate) fn add_to_head(&mut self, tag: &Tag<'_>) -> Verdict {
        let slot = self.slot(tag)?;
        self.writer.document.head.push(slot);
        Ok(())
    }

    fn element_id(&mut self, name: &str) -> Result<ElementId, String> {
        let vocabulary = &mut self.writer.document.vocabulary;
        if let Some(id) = vocabulary.element_named(name) {
            return Ok(id);
        }
        rules::check_name(name)?;
        let id = Arc::make_mut(vocabulary).elements.intern(name);
        id.map(ElementId).ok_or_else(|| "there are too many different elements".to_owned())
    }

    fn attribute_id(&mut self, name: &str) -> Result<AttributeId, String> {
        let vocabulary = &mut self.writer.document.vocabulary;
        if let Some(id) = vocabulary.attribute_named(name) {
            return Ok(id);
        }
        rules::check_name(name)?;
        let id = Arc::make_mut(vocabulary).attributes.intern(name);
        id.map(AttributeId).ok_or_else(|| "there are too many different attributes".to_owned())
    }
}
