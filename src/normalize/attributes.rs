//! Turns a start tag into a node: known attributes are kept, with their references decoded and addresses made safe.

use foldhash::HashSet;

use super::role::Role;
use super::{Builder, shown};
use crate::repair::RepairKind;
use crate::scan::{self, Chunk};
use crate::sgml::dtd::{AttributeDefinition, AttributeId, DefaultValue, ElementId, ValueKind};
use crate::sgml::lexer::Attribute;
use crate::sgml::reference::{Expander, Part};
use crate::sgml::syntax::Dialect;
use crate::tree::address;
use crate::tree::arena::{Kind, Slot};

/// The fragments that the page's own links point to, found when the first `ID` is met.
#[derive(Default)]
pub(super) struct Fragments<'a>(Option<HashSet<&'a str>>);

impl<'a> Fragments<'a> {
    fn contains(&mut self, text: &'a str, name: &str) -> bool {
        let fragment = |at: usize| {
            let ends = |chunk: Chunk| chunk.blank() | chunk.within(b'"', b'#') | chunk.is(b'\'') | chunk.is(b'>');
            text[..at].ends_with(['"', '\'', '=']).then(|| &text[at + 1..scan::find(text.as_bytes(), at + 1, ends)])
        };
        self.0
            .get_or_insert_with(|| memchr::memchr_iter(b'#', text.as_bytes()).filter_map(fragment).collect())
            .contains(name)
    }
}

impl Builder<'_> {
    #[inline(never)]
    pub(super) fn with_attributes(
        &mut self,
        mut node: Slot,
        role: Role,
        id: ElementId,
        attributes: &[Attribute<'_>],
    ) -> Slot {
        let slot = &mut node;
        let element = self.grammar.element(id);
        let mut identifier = None;
        for attribute in attributes {
            if attribute.id == Some(AttributeId::ID) {
                identifier = attribute.value;
            }
            // Browsers took `CHECKED=yes` for `CHECKED`, and an `ALT` with no value for an empty one.
            let bare = || Some((element.attribute(attribute.id?)?, ""));
            match attribute.resolve(element).or_else(bare) {
                Some((definition, value)) => self.add_attribute(slot, definition, value),
                // What an element that leaves no trace had is not worth a word.
                None if matches!(role, Role::Transparent | Role::Hidden) || attribute.id == Some(AttributeId::ID) => {}
                None => self.repair(RepairKind::UnknownAttribute),
            }
        }
        if let Some(identifier) = identifier.filter(|_| self.source.dialect == Dialect::Browser) {
            self.identifier_as_anchor(slot, role, identifier);
        }
        node
    }

    #[inline]
    fn add_attribute(&mut self, slot: &mut Slot, definition: &AttributeDefinition, written: &str) {
        let name = definition.name;
        let attributes = &mut self.writer.document.attributes;
        if attributes.get(*slot, name).is_some() || matches!(definition.default, DefaultValue::Fixed(_)) {
            return;
        }
        let start = attributes.values.len();
        let special = |chunk: Chunk| chunk.is(b'&') | chunk.within(0, 0x1f);
        if scan::find(written.as_bytes(), 0, special) == written.len() {
            attributes.values.push_str(if name.is_address() { written.trim_ascii() } else { written });
        } else {
            self.expand_value(written, name.is_address());
        }
        let attributes = &mut self.writer.document.attributes;
        if name.is_address() && address::runs_script(&attributes.values[start..]) {
            attributes.values.truncate(start);
            return self.repair(RepairKind::ScriptAddress);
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

    /// Appends a value that has references or line ends. An address that was broken across lines is joined again.
    #[cold]
    fn expand_value(&mut self, written: &str, is_address: bool) {
        let mut value = String::new();
        let mut expander = Expander::new(self.grammar, self.source.dialect, &mut self.budget);
        expander.expand(written, 0, &mut |part| match part {
            Part::Text(text) | Part::Unknown(text) if is_address => value.push_str(text),
            Part::Text(text) | Part::Unknown(text) => value.extend(text.chars().map(|c| c.max(' '))),
            Part::Data(data) => {
                value.extend(shown(data, &mut [0; 4]).chars().map(|c| if c == '\r' { '\n' } else { c }))
            }
        });
        self.ambiguous |= expander.ambiguous;
        if is_address {
            value.retain(|character| character >= ' ');
        }
        self.writer.document.attributes.values.push_str(if is_address { value.trim_ascii() } else { &value });
    }

    /// Later HTML lets any element be a link's target. Most `ID`s are hooks for style sheets, so one becomes an anchor
    /// only on `A` or a heading, or where the page itself links to it.
    #[cold]
    fn identifier_as_anchor(&mut self, slot: &mut Slot, role: Role, identifier: &str) {
        let attributes = &mut self.writer.document.attributes;
        if identifier.contains(|character| character <= ' ' || character == '&') || identifier.is_empty() {
            return;
        }
        if role == Role::Anchor {
            if attributes.get(*slot, AttributeId::NAME).is_none() {
                attributes.add(slot, AttributeId::NAME, identifier);
            }
        } else if matches!(role, Role::Heading(_)) || self.fragments.contains(self.source.text, identifier) {
            let mut anchor = Slot::new(Kind::Anchor, self.grammar.element_named("a"));
            attributes.add(&mut anchor, AttributeId::NAME, identifier);
            self.writer.add_anchor(anchor);
        }
    }
}
