//! Checks a tag's attributes against their definitions.

use std::ops::Range;

use foldhash::HashSet;

use super::Parser;
use crate::sgml::dtd::{AttributeDefinition, AttributeId, DefaultValue, ElementId, TokenKind, ValueKind};
use crate::sgml::fault::quantity::{ATTSPLEN, LITLEN, NAMELEN, NORMSEP};
use crate::sgml::fault::{Flaw, one_of};
use crate::sgml::lexer::Attribute;
use crate::sgml::reference::{Expander, Part};
use crate::sgml::syntax::{Dialect, name_end};
use crate::sgml::{Data, Sink};

/// The `ID` values of a document, and the references to them.
#[derive(Default)]
pub(super) struct Identifiers {
    declared: HashSet<String>,
    referred_to: Vec<(String, AttributeId, Range<usize>)>,
}

impl<S: Sink> Parser<'_, '_, S> {
    /// Tells whether a `#CONREF` attribute makes the element empty.
    pub(super) fn check_attributes(&mut self, id: ElementId, attributes: &[Attribute<'_>]) -> bool {
        let element = self.grammar.element(id);
        let mut given: Vec<AttributeId> = Vec::new();
        let (mut length, mut refers_to_content) = (0, false);
        for attribute in attributes {
            let span = self.lexer.place(attribute.at..attribute.at + attribute.name.len());
            let Some((definition, written)) = attribute.resolve(element) else {
                self.unknown_attribute(id, attribute, span);
                continue;
            };
            if given.contains(&definition.name) {
                self.fault_at(span, Flaw::RepeatedAttribute(self.attribute_name(definition.name)));
                continue;
            }
            given.push(definition.name);
            let value = self.normalized(written, &span);
            length += attribute.name.len() + value.chars().count() + 2 * NORMSEP;
            self.check_value(definition, &value, span);
            refers_to_content |= definition.default == DefaultValue::ContentReference;
            if definition.default == DefaultValue::Current {
                self.current.insert(definition.name);
            }
        }
        if length > ATTSPLEN && self.lexer.span().len() <= ATTSPLEN + 2 {
            self.fault(Flaw::Quantity("the length of these attributes", "ATTSPLEN", ATTSPLEN));
        }
        for definition in &element.attributes {
            let is_required = match definition.default {
                DefaultValue::Required => true,
                DefaultValue::Current => !self.current.contains(&definition.name),
                DefaultValue::Implied
                | DefaultValue::ContentReference
                | DefaultValue::Fixed(_)
                | DefaultValue::Value(_) => false,
            };
            // A lone `SRC` has had its message as an attribute with no value.
            let mentioned = || attributes.iter().any(|attribute| attribute.id == Some(definition.name));
            if is_required && !given.contains(&definition.name) && !mentioned() {
                let attribute = self.attribute_name(definition.name);
                self.fault(Flaw::MissingAttribute { element: self.name(id), attribute });
            }
        }
        refers_to_content
    }

    fn attribute_name(&self, id: AttributeId) -> String {
        self.grammar.attribute_name(id).to_ascii_uppercase()
    }

    fn unknown_attribute(&mut self, id: ElementId, attribute: &Attribute<'_>, span: Range<usize>) {
        let element = self.grammar.element(id);
        let name = attribute.name.to_ascii_uppercase();
        if attribute.id.is_some_and(|id| element.attribute(id).is_some()) {
            let expected = format!("{name}=\"…\", with a value");
            return self.fault_at(span, Flaw::BadValue { attribute: name, value: String::new(), expected });
        }
        let settable = element.attributes.iter().filter(|known| !matches!(known.default, DefaultValue::Fixed(_)));
        let known = settable.map(|known| self.attribute_name(known.name)).collect();
        self.fault_at(span, Flaw::UnknownAttribute { element: self.name(id), attribute: name, known });
    }

    /// The value with its references replaced and its white space turned into spaces.
    fn normalized(&mut self, written: &str, span: &Range<usize>) -> String {
        let mut value = String::new();
        let mut flaws = Vec::new();
        let mut expander = Expander::new(self.grammar, Dialect::Sgml, &mut self.lexer.budget);
        expander.expand(written, 0, &mut |part| match part {
            Part::Text(text) => value.extend(text.chars().map(|c| if c < ' ' { ' ' } else { c })),
            Part::Data(Data::Text(text) | Data::Specific { text, .. }) => value.push_str(text),
            Part::Data(Data::Number(number)) => {
                value.extend(char::from_u32(number));
                flaws.extend((number > 0xff).then_some(Flaw::NumberOutsideLatin1(number)));
            }
            Part::Unknown(written) => flaws.push(Flaw::UnknownEntity(written.to_owned())),
        });
        // An address with many bare ampersands is one mistake.
        if let Some(flaw) = flaws.into_iter().min_by_key(Flaw::is_harmless) {
            self.fault_at(span.clone(), flaw);
        }
        value
    }

    fn check_value(&mut self, definition: &AttributeDefinition, value: &str, span: Range<usize>) {
        if value.len() > LITLEN - NORMSEP && value.chars().count() > LITLEN - NORMSEP {
            return self.fault_at(span, Flaw::Quantity("the length of this value", "LITLEN", LITLEN - NORMSEP));
        }
        let tokens = || value.split(' ').filter(|token| !token.is_empty());
        let expected = match &definition.kind {
            ValueKind::Text => None,
            ValueKind::Choice(choices) => definition
                .choice(value.trim_matches(' '))
                .is_none()
                .then(|| one_of(&choices.iter().map(|choice| choice.to_ascii_uppercase()).collect::<Vec<_>>())),
            ValueKind::Tokens { .. } if tokens().any(|token| token.len() > NAMELEN) => {
                return self.fault_at(span, Flaw::Quantity("the length of this name", "NAMELEN", NAMELEN));
            }
            &ValueKind::Tokens { kind, several } => {
                let count_fits = tokens().count() == 1 || (several && tokens().count() > 1);
                let fits = count_fits && tokens().all(|token| self.accept_token(kind, token, definition.name, &span));
                (!fits).then(|| describe(kind, several))
            }
        };
        let expected = expected.or_else(|| {
            let DefaultValue::Fixed(fixed) = &definition.default else { return None };
            let fixed = self.normalized(fixed, &span);
            let same =
                fixed == value || (definition.kind != ValueKind::Text && fixed.eq_ignore_ascii_case(value.trim()));
            (!same).then(|| format!("\"{fixed}\", or leave it out"))
        });
        if let Some(expected) = expected {
            let attribute = self.attribute_name(definition.name);
            self.fault_at(span, Flaw::BadValue { attribute, value: value.to_owned(), expected });
        }
    }

    fn accept_token(&mut self, kind: TokenKind, token: &str, attribute: AttributeId, span: &Range<usize>) -> bool {
        let bytes = token.as_bytes();
        let is_name = bytes[0].is_ascii_alphabetic();
        name_end(bytes, 0) == bytes.len()
            && match kind {
                TokenKind::Name => is_name,
                TokenKind::NameToken => true,
                TokenKind::Number => bytes.iter().all(u8::is_ascii_digit),
                TokenKind::NumberToken => bytes[0].is_ascii_digit(),
                TokenKind::Entity => self.grammar.entity(token).is_some(),
                TokenKind::Id => is_name && self.identifiers.declared.insert(token.to_ascii_uppercase()),
                TokenKind::IdReference => {
                    self.identifiers.referred_to.push((token.to_ascii_uppercase(), attribute, span.clone()));
                    true
                }
            }
    }

    pub(super) fn check_references(&mut self) {
        for (value, attribute, span) in std::mem::take(&mut self.identifiers.referred_to) {
            if !self.identifiers.declared.contains(&value) {
                let (attribute, expected) = (self.attribute_name(attribute), describe(TokenKind::IdReference, false));
                self.fault_at(span, Flaw::BadValue { attribute, value, expected });
            }
        }
    }
}

fn describe(kind: TokenKind, several: bool) -> String {
    let one = match kind {
        TokenKind::Name => "a name: a letter, then letters, digits, `.` and `-`",
        TokenKind::NameToken => "a word of letters, digits, `.` and `-`",
        TokenKind::Number => "a whole number",
        TokenKind::NumberToken => "a word that starts with a digit",
        TokenKind::Id => "a name that no other element has as its ID",
        TokenKind::IdReference => "the ID of an element of this document",
        TokenKind::Entity => "the name of a declared entity",
    };
    if several { format!("{one}; or several, with spaces between") } else { one.to_owned() }
}
