//! Copies out of a grammar what a tree, and a converter, need to know of it.

use std::sync::Arc;

use super::{AttributeDefinition, Content, DefaultValue, Dtd, Element, Entity, Grammar, Purpose, ValueKind, Variant};
use crate::declarations::{Declarations, DeclaredAttribute, DeclaredElement, Held};
use crate::error::Error;
use crate::sgml::syntax;
use crate::tree::Vocabulary;

/// An entity in a default value is decoded only if it is as short as a character or a word. So the value stays in
/// proportion to the DTD.
const LONGEST_ENTITY: usize = 64;

impl Dtd {
    /// What this DTD declares, and nothing else.
    ///
    /// ```
    /// let declarations = html2x::Dtd::parse("<!ELEMENT log - - (day)+> <!ELEMENT day - O (#PCDATA)>")?.declarations()?;
    /// let [log, day] = ["log", "day"].map(|name| declarations.element(name).unwrap());
    /// assert!(log.may_hold(day) && !log.may_hold_text());
    /// # Ok::<(), html2x::Error>(())
    /// ```
    pub fn declarations(&self) -> Result<Declarations, Error> {
        Ok(Declarations(self.grammar(Purpose::Validating(Variant::default()), None)?.vocabulary().clone()))
    }

    /// What [`Self::icadd_text`] declares.
    pub fn icadd_declarations() -> Declarations {
        Declarations(super::icadd().vocabulary().clone())
    }
}

impl Grammar {
    /// Elements and attributes have the same numbers in both.
    pub(crate) fn vocabulary(&self) -> &Arc<Vocabulary> {
        self.vocabulary.get_or_init(|| {
            Arc::new(Vocabulary {
                elements: self.element_names.clone(),
                attributes: self.attribute_names.clone(),
                declared: self.elements.iter().map(|element| self.declared_element(element)).collect(),
            })
        })
    }

    fn declared_element(&self, element: &Element) -> Option<DeclaredElement> {
        let holds = match element.content {
            Content::Undeclared => return None,
            Content::Any => Held::Any,
            Content::Empty | Content::Literal { .. } | Content::Model(_) => Held::These(element.children.clone()),
        };
        Some(DeclaredElement {
            is_empty: element.content == Content::Empty,
            holds_text: element.mixed,
            holds,
            attributes: element.attributes.iter().map(|definition| self.declared_attribute(definition)).collect(),
        })
    }

    fn declared_attribute(&self, definition: &AttributeDefinition) -> DeclaredAttribute {
        let (fixed, default) = match &definition.default {
            DefaultValue::Fixed(value) => (Some(value.clone()), Some(value)),
            DefaultValue::Value(value) => (None, Some(value)),
            DefaultValue::Implied | DefaultValue::Required | DefaultValue::Current | DefaultValue::ContentReference => {
                (None, None)
            }
        };
        DeclaredAttribute {
            name: definition.name,
            is_choice: matches!(definition.kind, ValueKind::Choice(_)),
            fixed,
            default: default.map(|value| self.decoded(value).into()),
        }
    }

    /// A literal with its references decoded, and a space for each tab and line end that was typed.
    fn decoded(&self, literal: &str) -> String {
        let mut value = String::with_capacity(literal.len());
        let mut rest = literal;
        while let Some(first) = rest.chars().next() {
            if first == '&'
                && let Some(length) = self.push_reference(&mut value, rest)
            {
                rest = &rest[length..];
            } else {
                value.push(if first.is_control() { ' ' } else { first });
                rest = &rest[first.len_utf8()..];
            }
        }
        value
    }

    /// Appends what the reference at the start of `text` stands for, and gives the reference's length.
    fn push_reference(&self, out: &mut String, text: &str) -> Option<usize> {
        if let Some((character, length)) = syntax::character_in_literal(text) {
            out.extend(crate::characters::printable(character));
            return Some(length);
        }
        let end = 1 + text[1..].bytes().take_while(u8::is_ascii_alphanumeric).count();
        let Entity::Data(data) = self.entities.get(&text[1..end])? else { return None };
        if data.len() > LONGEST_ENTITY {
            return None;
        }
        out.extend(data.chars().filter(|character| !character.is_control()));
        Some(end + usize::from(text[end..].starts_with(';')))
    }
}
