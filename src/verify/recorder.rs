//! Stands between the lexer and the normalizer, and takes down all that passes before any repair can touch it.

use std::borrow::Cow;

use super::scribe::Scribe;
use crate::evidence::testimony::Testimony;
use crate::scan::Run;
use crate::sgml::dtd::{ElementId, Grammar};
use crate::sgml::lexer::Attribute;
use crate::sgml::reference::{self, Budget, Expander, Part};
use crate::sgml::syntax::Dialect;
use crate::sgml::{Data, Sink};

pub(crate) struct Recorder<'a> {
    next: &'a mut dyn Sink,
    grammar: &'a Grammar,
    dialect: Dialect,
    /// What the page's entities may still expand to in the values of attributes.
    budget: std::cell::RefCell<Budget>,
    scribe: Scribe,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(next: &'a mut dyn Sink, grammar: &'a Grammar, dialect: Dialect) -> Self {
        Self { next, grammar, dialect, budget: Default::default(), scribe: Scribe::default() }
    }

    pub(crate) fn finish(self) -> Testimony {
        self.scribe.finish()
    }
}

// A method that was not passed on would make a page read otherwise when it is verified.
#[deny(clippy::missing_trait_methods)]
impl Sink for Recorder<'_> {
    fn start(&mut self, element: ElementId, attributes: &[Attribute<'_>], included: bool, at: usize) {
        let Self { grammar, dialect, ref budget, .. } = *self;
        let value = |name: &str| {
            let attribute = attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name))?;
            // To SGML an attribute means what the DTD says, and `ID` makes no anchor.
            let counts =
                dialect == Dialect::Browser || (name != "id" && attribute.resolve(grammar.element(element)).is_some());
            let written = attribute.value.filter(|_| counts)?;
            Some(expanded(written, Expander::new(grammar, dialect, &mut budget.borrow_mut())))
        };
        self.scribe.start(grammar.element_name(element), value, at);
        self.next.start(element, attributes, included, at);
    }

    fn end(&mut self, element: ElementId, at: usize) {
        self.scribe.end(self.grammar.element_name(element));
        self.next.end(element, at);
    }

    fn text(&mut self, text: Run<'_>, at: usize) {
        self.scribe.text(text.as_str(), at);
        self.next.text(text, at);
    }

    fn text_up_to_markup(&mut self, onward: &str, at: usize) -> usize {
        // The record is made from the source, and the page read just as it is when nobody listens.
        let length = memchr::memchr2(b'<', b'&', onward.as_bytes()).unwrap_or(onward.len());
        if length > 0 {
            self.scribe.text(&onward[..length], at);
        }
        self.next.text_up_to_markup(onward, at)
    }

    fn data(&mut self, data: Data<'_>, at: usize) {
        self.scribe.text(text_of(data, &mut [0; 4]), at);
        self.next.data(data, at);
    }

    fn in_code(&self) -> bool {
        self.next.in_code()
    }

    fn takes_unknown(&self) -> bool {
        self.next.takes_unknown()
    }

    fn unknown_start(&mut self, name: &str, attributes: &[Attribute<'_>], at: usize) {
        self.scribe.start(&name.to_ascii_lowercase(), |_| None, at);
        self.next.unknown_start(name, attributes, at);
    }

    fn unknown_end(&mut self, name: &str, at: usize) {
        self.scribe.end(&name.to_ascii_lowercase());
        self.next.unknown_end(name, at);
    }

    fn identifier(&mut self, value: &str, at: usize) {
        self.next.identifier(value, at);
    }

    fn markup(&mut self) {
        self.scribe.markup();
        self.next.markup();
    }

    fn instruction(&mut self, text: &str) {
        self.next.instruction(text);
    }

    fn record_start(&mut self) {
        self.next.record_start();
    }
}

fn expanded<'a>(written: &'a str, mut expander: Expander<'a, '_>) -> Cow<'a, str> {
    if !written.contains('&') {
        return Cow::Borrowed(written);
    }
    let mut value = String::new();
    expander.expand(written, 0, &mut |part| match part {
        Part::Text(text) | Part::Unknown(text) => value.push_str(text),
        Part::Data(data) => value.push_str(text_of(data, &mut [0; 4])),
    });
    Cow::Owned(value)
}

fn text_of<'a>(data: Data<'a>, buffer: &'a mut [u8; 4]) -> &'a str {
    match data {
        Data::Number(number) => reference::shown(number).map_or("", |character| character.encode_utf8(buffer)),
        Data::Specific { name, text } => reference::specific(name, text),
        Data::Text(text) => text,
    }
}
