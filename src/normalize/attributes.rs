//! Turns a start tag into a node: known attributes are kept, with their references decoded and addresses made safe.

use std::borrow::Cow;

use super::role::Role;
use super::{Normalizer, shown};
use crate::names::{AttributeId, ElementId};
use crate::repair::RepairKind;
use crate::scan::{self, Chunk};
use crate::sgml::dtd::{AttributeDefinition, DefaultValue, ValueKind};
use crate::sgml::lexer::Attribute;
use crate::sgml::reference::{Expander, Part};
use crate::sgml::syntax::Dialect;
use crate::tree::arena::{Kind, Slot};
use crate::tree::{Mark, address};

/// Whether later HTML allows the attribute on every element.
#[inline]
fn is_common(name: AttributeId) -> bool {
    matches!(name, AttributeId::ID | AttributeId::STYLE | AttributeId::LANG | AttributeId::DIR | AttributeId::HIDDEN)
}

/// The value of the first attribute with this name, as it was written.
pub(super) fn written<'t>(attributes: &[Attribute<'t>], name: &str) -> Option<&'t str> {
    attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name))?.value
}

impl Normalizer<'_> {
    #[inline(never)]
    pub(super) fn with_attributes(
        &mut self,
        mut slot: Slot,
        role: Role,
        id: ElementId,
        attributes: &[Attribute<'_>],
    ) -> Slot {
        let element = self.setup.grammar.element(id);
        // What an element that leaves no trace had is not worth a word.
        let is_traceless = slot.kind == Kind::Dissolved;
        let (mut has_common, mut has_unknown) = (false, false);
        for attribute in attributes {
            let is_common = attribute.id.is_some_and(is_common);
            has_common |= is_common;
            // Browsers took `CHECKED=yes` for `CHECKED`, and an `ALT` with no value for an empty one.
            let bare = || Some((element.attribute(attribute.id.filter(|_| attribute.value.is_none())?)?, ""));
            match attribute.resolve(element).or_else(bare) {
                Some((definition, value)) => self.add_attribute(&mut slot, definition, value),
                None if is_traceless => has_common |= self.writer.at < self.captures.after_formula,
                None if is_common => {}
                None => {
                    has_unknown = true;
                    self.repair(RepairKind::UnknownAttribute);
                }
            }
        }
        if self.setup.dialect != Dialect::Browser {
            return slot;
        }
        if has_unknown && role == Role::Anchor {
            slot = self.with_link_extras(slot, attributes);
        } else if has_unknown && Some(id) == self.roles.italic {
            self.note_icon_label(attributes);
        }
        if has_unknown && role == Role::Root {
            slot = self.with_xml_language(slot, attributes);
        }
        if has_common || role == Role::Font {
            slot = self.with_common_attributes(slot, role, attributes);
        }
        slot
    }

    #[inline]
    fn add_attribute(&mut self, slot: &mut Slot, definition: &AttributeDefinition, written: &str) {
        let name = definition.name;
        let attributes = &self.writer.document.attributes;
        if attributes.get(*slot, name).is_some() || matches!(definition.default, DefaultValue::Fixed(_)) {
            return;
        }
        let start = attributes.values.len();
        let is_special = |chunk: Chunk| chunk.is(b'&') | chunk.is(b'\\') | chunk.within(0, 0x1f);
        if scan::find(written.as_bytes(), 0, is_special) == written.len() {
            let value = if name.is_address() { written.trim_ascii() } else { written };
            self.writer.document.attributes.values.push_str(value);
        } else {
            let value = if name.is_address() { self.address(written) } else { self.value(written).into_owned() };
            self.writer.document.attributes.values.push_str(&value);
        }
        let attributes = &mut self.writer.document.attributes;
        if name.is_address() && address::runs_script(&attributes.values[start..]) {
            let script = attributes.values.split_off(start);
            return self.repair_quoting(RepairKind::ScriptAddress, self.writer.at, &script);
        }
        if let ValueKind::Choice(choices) = &definition.kind {
            attributes.values[start..].make_ascii_lowercase();
            let given = &attributes.values[start..];
            let meant = if let [only] = choices.as_slice() { only } else { given.trim() };
            if meant != given {
                let meant = meant.to_owned();
                attributes.values.replace_range(start.., &meant);
            }
        }
        attributes.attach(slot, name, start);
    }

    /// A value with its references decoded, and a space for each line end.
    pub(super) fn value<'t>(&mut self, written: &'t str) -> Cow<'t, str> {
        if !scan::any(written.as_bytes(), |chunk| chunk.is(b'&') | chunk.within(0, 0x1f)) {
            return Cow::Borrowed(written);
        }
        Cow::Owned(self.expand(written, |character| character.max(' ')))
    }

    /// An address with its references decoded. One that was broken across lines is joined again.
    #[cold]
    pub(super) fn address(&mut self, written: &str) -> String {
        let mut joined = self.expand(written, |character| character);
        if scan::any(joined.as_bytes(), |chunk| chunk.blank() | chunk.is(b'\\')) {
            joined.retain(|character| character >= ' ');
            joined = address::with_slashes(joined.trim_ascii());
        }
        joined
    }

    /// `literal` changes the characters that were not written as references.
    fn expand(&mut self, written: &str, literal: impl Fn(char) -> char) -> String {
        let mut value = String::with_capacity(written.len());
        let line_space = |chunk: Chunk| chunk.within(b'\t', b'\n') | chunk.is(b'\r');
        let mut expander = Expander::new(self.setup.grammar, self.setup.dialect, &mut self.expansion);
        expander.expand(written, 0, &mut |part| match part {
            Part::Text(text) | Part::Unknown(text) if !scan::any(text.as_bytes(), line_space) => value.push_str(text),
            Part::Text(text) | Part::Unknown(text) => value.extend(text.chars().map(&literal)),
            Part::Data(data) => {
                value.extend(shown(data, &mut [0; 4]).chars().map(|c| if c == '\r' { '\n' } else { c }))
            }
        });
        self.ambiguous |= expander.ambiguous;
        value
    }

    pub(super) fn attribute(&self, slot: Slot, name: AttributeId) -> Option<&str> {
        self.writer.document.attributes.get(slot, name)
    }

    /// For an attribute that has no number of its own in every grammar.
    pub(super) fn attribute_named(&self, slot: Slot, name: &str) -> Option<&str> {
        self.attribute(slot, self.writer.document.vocabulary.attribute_named(name)?)
    }

    pub(super) fn with_attribute(&mut self, slot: Slot, name: AttributeId, value: &str) -> Slot {
        self.writer.document.attributes.with(slot, name, value)
    }

    /// Later HTML lets any element be a link's target. On `A` and on a heading an `ID` always is one; elsewhere most are
    /// hooks for style sheets, and a pass keeps those that something links to.
    pub(super) fn with_identifier(&mut self, slot: Slot, role: Role, identifier: &str) -> Slot {
        if identifier.is_empty() || scan::any(identifier.as_bytes(), |chunk| chunk.blank() | chunk.is(b'&')) {
            return slot;
        }
        if role == Role::Anchor && self.attribute(slot, AttributeId::NAME).is_none() {
            return self.with_attribute(slot, AttributeId::NAME, identifier);
        }
        if self.attribute(slot, AttributeId::NAME) == Some(identifier) && role == Role::Anchor {
            return slot;
        }
        let mut anchor = Slot::new(Kind::Anchor, self.roles.anchor);
        self.writer.document.attributes.add(&mut anchor, AttributeId::NAME, identifier);
        if !matches!(role, Role::Heading(_)) {
            anchor = self.writer.document.marked(anchor, Mark::Identifier);
        }
        self.writer.add_anchor(anchor);
        slot
    }
}
