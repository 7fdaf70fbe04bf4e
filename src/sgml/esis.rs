//! Writes a parse as the Element Structure Information Set, in the format of `onsgmls`.

use std::fmt::Write;

use foldhash::HashMap;

use super::dtd::{AttributeDefinition, AttributeId, DefaultValue, ElementId, Grammar, ValueKind};
use super::lexer::{Attribute, Run};
use super::reference::{Budget, Expander, Part};
use super::{Data, Sink};
use crate::scan::single_spaced;
use crate::sgml::syntax::Dialect;

pub(crate) struct Esis<'a> {
    grammar: &'a Grammar,
    out: String,
    in_data: bool,
    budget: Budget,
    /// The latest values of `#CURRENT` attributes.
    current: HashMap<(ElementId, AttributeId), String>,
}

impl<'a> Esis<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, out: String::new(), in_data: false, budget: Budget::default(), current: HashMap::default() }
    }

    pub(crate) fn finish(mut self, conforming: bool) -> String {
        self.end_data();
        self.out + if conforming { "C\n" } else { "" }
    }

    fn begin_data(&mut self) {
        if !std::mem::replace(&mut self.in_data, true) {
            self.out.push('-');
        }
    }

    fn end_data(&mut self) {
        if std::mem::take(&mut self.in_data) {
            self.out.push('\n');
        }
    }

    fn element_line(&mut self, command: char, element: ElementId) {
        self.end_data();
        let _ = writeln!(self.out, "{command}{}", self.grammar.element_name(element).to_ascii_uppercase());
    }

    fn attribute_line(&mut self, element: ElementId, definition: &AttributeDefinition, given: Option<&str>) {
        let key = (element, definition.name);
        let value = match (&definition.default, given) {
            (_, Some(value)) => Some(self.value(value)),
            (DefaultValue::Fixed(value) | DefaultValue::Value(value), _) => Some(self.value(value)),
            _ => self.current.get(&key).cloned(),
        };
        let _ = write!(self.out, "A{} ", self.grammar.attribute_name(definition.name).to_ascii_uppercase());
        let _ = match (&value, &definition.kind) {
            (None, _) => writeln!(self.out, "IMPLIED"),
            (Some(value), ValueKind::Text) => writeln!(self.out, "CDATA {value}"),
            (Some(value), _) => writeln!(self.out, "TOKEN {}", single_spaced(value).to_ascii_uppercase()),
        };
        if let (DefaultValue::Current, Some(value)) = (&definition.default, value) {
            self.current.insert(key, value);
        }
    }

    fn value(&mut self, written: &str) -> String {
        let mut value = String::new();
        Expander::new(self.grammar, Dialect::Sgml, &mut self.budget).expand(written, 0, &mut |part| match part {
            Part::Text(text) | Part::Unknown(text) => push_text(&mut value, &text.replace(['\n', '\r', '\t'], " "), ""),
            Part::Data(data) => push_data(&mut value, data),
        });
        value
    }
}

/// A line end inside a declaration or instruction is a record end and a record start, and both are data there.
const BOTH_BOUNDARIES: &str = "\\n\\012";

fn push_text(out: &mut String, text: &str, line_end: &str) {
    for character in text.chars() {
        if character == '\n' { out.push_str(line_end) } else { push_character(out, character) }
    }
}

fn push_character(out: &mut String, character: char) {
    match character {
        '\\' => out.push_str("\\\\"),
        '\r' => out.push_str("\\n"),
        _ if character.is_control() => _ = write!(out, "\\{:03o}", u32::from(character)),
        _ => out.push(character),
    }
}

fn push_data(out: &mut String, data: Data<'_>) {
    match data {
        Data::Number(number) => push_character(out, char::from_u32(number).unwrap_or(char::REPLACEMENT_CHARACTER)),
        Data::Text(text) => push_text(out, text, BOTH_BOUNDARIES),
        Data::Specific { text, .. } => {
            out.push_str("\\|");
            push_text(out, text, BOTH_BOUNDARIES);
            out.push_str("\\|");
        }
    }
}

impl Sink for Esis<'_> {
    fn start(&mut self, id: ElementId, attributes: &[Attribute<'_>], _: bool, _: usize) {
        self.end_data();
        let element = self.grammar.element(id);
        for definition in &element.attributes {
            let mut given = attributes.iter().filter_map(|attribute| attribute.resolve(element));
            let value = given.find(|(found, _)| found.name == definition.name).map(|(_, value)| value);
            self.attribute_line(id, definition, value);
        }
        self.element_line('(', id);
    }

    fn end(&mut self, element: ElementId, _: usize) {
        self.element_line(')', element);
    }

    fn text(&mut self, text: Run<'_>, _: usize) {
        self.begin_data();
        push_text(&mut self.out, text.as_str(), "\\n");
    }

    fn data(&mut self, data: Data<'_>, _: usize) {
        self.begin_data();
        push_data(&mut self.out, data);
    }

    fn instruction(&mut self, text: &str) {
        self.end_data();
        self.out.push('?');
        push_text(&mut self.out, text, BOTH_BOUNDARIES);
        self.out.push('\n');
    }
}
