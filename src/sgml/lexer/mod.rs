//! Splits text into tokens, as SGML does or as browsers did.

mod ahead;
mod browser_tag;
mod declaration;
mod item;
mod literal;
mod sgml_tag;
mod skim;
mod value;

use std::ops::Range;

use super::Data;
use super::dtd::{AttributeDefinition, AttributeId, Element, ElementId, Entity, Grammar};
use super::fault::{Fault, Flaw};
use super::reference::{self, Budget, Target};
use super::syntax::{Dialect, name_character, name_end};
use crate::names::Key;
use crate::repair::{Repair, RepairKind};
pub(crate) use crate::scan::Run;
use crate::scan::{self, Chunk, WIDTH};
use ahead::Searches;
pub(crate) use item::Item;
use literal::Literal;
pub(crate) use skim::skimmed;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute<'a> {
    /// As written. For a lone token such as `COMPACT` this is the token.
    pub(crate) name: &'a str,
    pub(crate) id: Option<AttributeId>,
    /// As written, without its quotes.
    pub(crate) value: Option<&'a str>,
    pub(crate) at: usize,
}

impl<'a> Attribute<'a> {
    /// The definition that `element` has for this attribute, and its value.
    #[inline(always)]
    pub(crate) fn resolve<'g>(&self, element: &'g Element) -> Option<(&'g AttributeDefinition, &'a str)> {
        match self.value {
            Some(value) => Some((element.attribute(self.id?)?, value)),
            None => Some((element.attribute_with_value(self.name)?, self.name)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag<'a> {
    /// Empty for `<>` and `</>`.
    pub(crate) name: &'a str,
    pub(crate) element: Option<ElementId>,
    /// The tag ended with `/`, so the next `/` ends the element.
    pub(crate) enables_null_end: bool,
    /// The tag ended with `/>`, in the browser dialect.
    pub(crate) closes_itself: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Token<'a> {
    Text(Run<'a>),
    Data(Data<'a>),
    /// Its attributes are in [`Lexer::attributes`].
    Start(Tag<'a>),
    End(Tag<'a>),
    NullEnd,
    /// A comment, or the edge of a marked section.
    Markup,
    Instruction(&'a str),
    RecordStart,
    Finished,
}

/// The place to go back to when an entity has been read.
struct Frame<'a> {
    text: &'a str,
    at: usize,
    literal: Option<Literal>,
    searches: Searches,
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    grammar: &'a Grammar,
    dialect: Dialect,
    literal: Option<Literal>,
    frames: Vec<Frame<'a>>,
    /// Where the outermost open entity was referred to.
    reference: Range<usize>,
    /// Where each open marked section began.
    sections: Vec<usize>,
    record_start_due: bool,
    searches: Searches,
    start: usize,
    pub(crate) null_end_enabled: bool,
    pub(crate) attributes: Vec<Attribute<'a>>,
    pub(crate) budget: Budget,
    /// What is wrong by SGML's rules. Empty in the browser dialect.
    pub(crate) faults: Vec<Fault>,
    /// What the browser dialect had to mend.
    pub(crate) repairs: Vec<Repair>,
    /// The browser dialect met something that SGML may read otherwise.
    pub(crate) ambiguous: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, at: usize, grammar: &'a Grammar, dialect: Dialect) -> Self {
        Self {
            text,
            at,
            grammar,
            dialect,
            literal: None,
            frames: Vec::new(),
            reference: 0..0,
            sections: Vec::new(),
            record_start_due: false,
            searches: Searches::default(),
            start: at,
            null_end_enabled: false,
            attributes: Vec::with_capacity(8),
            budget: Budget::default(),
            faults: Vec::new(),
            repairs: Vec::new(),
            ambiguous: false,
        }
    }

    /// Where the last token stands in the document. For one inside an entity, that is the reference.
    #[inline]
    pub(crate) fn span(&self) -> Range<usize> {
        self.place(self.start..self.at)
    }

    #[inline]
    pub(crate) fn place(&self, span: Range<usize>) -> Range<usize> {
        if self.frames.is_empty() { span } else { self.reference.clone() }
    }

    pub(crate) fn grammar(&self) -> &'a Grammar {
        self.grammar
    }

    /// The last token, as it is written.
    pub(crate) fn written(&self) -> &'a str {
        &self.text[self.start..self.at]
    }

    /// The text before the last token, and that after it.
    pub(crate) fn surroundings(&self) -> (&'a str, &'a str) {
        (&self.text[..self.start], &self.text[self.at..])
    }

    /// Makes text of the `<` of the last tag, and reads on from there. `repairs` is how many there were before it.
    pub(crate) fn take_back(&mut self, repairs: usize) -> Run<'a> {
        self.ambiguous = true;
        self.repairs.truncate(repairs);
        self.repair(self.start, RepairKind::NotATag);
        self.at = self.start + 1;
        Run { onward: &self.text[self.start..], length: 1 }
    }

    pub(crate) fn next(&mut self) -> Token<'a> {
        loop {
            self.start = self.at;
            if std::mem::take(&mut self.record_start_due) {
                return Token::RecordStart;
            }
            let token = match (self.literal, self.byte(self.at)) {
                (Some(literal), _) => self.in_literal(literal),
                (None, None) => self.leave_entity(),
                (None, Some(b'<')) => Some(self.markup()),
                (None, Some(b'&')) => self.reference(),
                (None, Some(b']')) if self.text[self.at..].starts_with("]]>") => Some(self.section_end()),
                (None, Some(b'/')) if self.null_end_enabled => {
                    self.at += 1;
                    Some(Token::NullEnd)
                }
                _ => {
                    let slash = if self.null_end_enabled { b'/' } else { b'<' };
                    let delimiter = |chunk: Chunk| chunk.is(b'<') | chunk.is(b'&') | chunk.is(b']') | chunk.is(slash);
                    Some(self.text_to(scan::find(self.bytes(), self.at + 1, delimiter)))
                }
            };
            if let Some(token) = token {
                return token;
            }
        }
    }

    #[inline(always)]
    fn bytes(&self) -> &'a [u8] {
        self.text.as_bytes()
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> Option<u8> {
        self.bytes().get(at).copied()
    }

    #[inline(always)]
    fn text_to(&mut self, end: usize) -> Token<'a> {
        let run = Run { onward: &self.text[self.at..], length: end - self.at };
        self.at = end;
        Token::Text(run)
    }

    /// The name that begins at `start`, with its key.
    #[inline(always)]
    fn name(&self, start: usize) -> (&'a str, Key) {
        let chunk = Chunk::load(self.bytes(), start);
        let mut length = name_character(chunk).bits().trailing_ones() as usize;
        if length == WIDTH {
            length = name_end(self.bytes(), start + WIDTH) - start;
        }
        (&self.text[start..start + length], Key::of_chunk(chunk, length))
    }

    /// Reads what begins with `<`.
    #[inline(always)]
    fn markup(&mut self) -> Token<'a> {
        let is_end = self.byte(self.at + 1) == Some(b'/');
        let start = self.at + 1 + usize::from(is_end);
        if !self.byte(start).is_some_and(|byte| byte.is_ascii_alphabetic()) {
            return self.other_markup();
        }
        let (name, key) = self.name(start);
        let tag =
            Tag { name, element: self.grammar.find_element(key, name), enables_null_end: false, closes_itself: false };
        let after = start + name.len();
        self.attributes.clear();
        // `#include <stdio.h>` was typed as it was meant to be read.
        let is_file_name = tag.element.is_none() && self.dialect == Dialect::Browser && name.contains('.');
        let tag = if is_file_name {
            self.repair(self.at, RepairKind::NotATag);
            None
        } else if self.byte(after) == Some(b'>') {
            self.at = after + 1;
            Some(tag)
        } else if self.dialect == Dialect::Browser {
            self.browser_tag(tag, after)
        } else {
            self.sgml_tag(tag, after, is_end)
        };
        match tag {
            Some(tag) if is_end => Token::End(tag),
            Some(tag) => Token::Start(tag),
            None => self.text_to(self.at + 1),
        }
    }

    fn reference(&mut self) -> Option<Token<'a>> {
        let Some(reference) = reference::read(&self.text[self.at..], self.grammar, self.dialect, false) else {
            return Some(self.text_to(self.at + 1));
        };
        let written = &self.text[self.at..self.at + reference.length];
        self.at += reference.length;
        self.ambiguous |= reference.ambiguous;
        // A line end can stand for the `;`. It is kept in the reading for people, where it parts two words.
        if self.dialect == Dialect::Sgml && !written.ends_with(';') && self.byte(self.at) == Some(b'\n') {
            self.at += 1;
            self.record_start_due = true;
        }
        let data = match reference.target {
            Target::Number(number) => {
                self.check_number(number);
                Data::Number(number)
            }
            Target::Function("") => return Some(Token::RecordStart),
            Target::Function(text) => return Some(Token::Text(Run::new(text))),
            Target::Later(text) => Data::Text(text),
            Target::Entity(_, entity) if !self.budget.allows(entity, self.frames.len()) => {
                return Some(Token::Finished);
            }
            Target::Entity(_, Entity::Markup(text)) => {
                self.enter_entity(text);
                return None;
            }
            Target::Entity(_, Entity::Data(text)) => Data::Text(text),
            Target::Entity(name, Entity::Specific(text)) => Data::Specific { name, text },
            Target::Entity(_, Entity::Instruction(text)) => return Some(Token::Instruction(text)),
            Target::Entity(_, Entity::External { .. }) => {
                self.report(RepairKind::UnknownEntity, || Flaw::ExternalEntity(written.to_owned()));
                Data::Text(written)
            }
            Target::Unknown => {
                self.report(RepairKind::UnknownEntity, || Flaw::UnknownEntity(written.to_owned()));
                Data::Text(written)
            }
        };
        Some(Token::Data(data))
    }

    fn check_number(&mut self, number: u32) {
        if self.dialect != Dialect::Browser && number > 0xff {
            self.fault(self.start..self.at, Flaw::NumberOutsideLatin1(number));
        } else if char::from_u32(number).is_none() {
            self.repair(self.start, RepairKind::BadCharacter);
        }
    }

    fn enter_entity(&mut self, text: &'a str) {
        self.reference = self.span();
        let searches = std::mem::take(&mut self.searches);
        self.frames.push(Frame { text: self.text, at: self.at, literal: self.literal, searches });
        if self.frames.len() == super::fault::quantity::ENTLVL + 1 {
            self.fault(0..0, Flaw::Quantity("the number of open entities", "ENTLVL", super::fault::quantity::ENTLVL));
        }
        (self.text, self.at) = (text, 0);
        self.literal =
            self.literal.map(|literal| Literal { end: text.len(), in_section: false, element: None, ..literal });
    }

    fn leave_entity(&mut self) -> Option<Token<'a>> {
        let Some(frame) = self.frames.pop() else {
            if let Some(at) = std::mem::take(&mut self.sections).pop() {
                self.fault(at..at + 3, Flaw::Unclosed("marked section", "]]>"));
            }
            return Some(Token::Finished);
        };
        (self.text, self.at, self.literal) = (frame.text, frame.at, frame.literal);
        self.searches = frame.searches;
        None
    }

    fn fault(&mut self, span: Range<usize>, flaw: Flaw) {
        if self.dialect != Dialect::Browser {
            self.faults.push(Fault { span: self.place(span), flaw });
        }
    }

    pub(crate) fn repair(&mut self, at: usize, kind: RepairKind) {
        self.repairs.push(Repair::new(kind, self.place(at..at).start));
    }

    /// Records a repair that quotes a part of the text. For one inside an entity, that is the reference.
    fn quote(&mut self, kind: RepairKind, span: Range<usize>) {
        self.repairs.push(Repair::swallowing(kind, self.place(span)));
    }

    pub(crate) fn quote_token(&mut self, kind: RepairKind) {
        self.quote(kind, self.start..self.at);
    }

    /// Records the token at hand as a repair and, where SGML's rules apply, as a fault.
    fn report(&mut self, kind: RepairKind, flaw: impl FnOnce() -> Flaw) {
        self.repair(self.start, kind);
        if self.dialect != Dialect::Browser {
            self.fault(self.start..self.at, flaw());
        }
    }
}
