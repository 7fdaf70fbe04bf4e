//! Parses by ISO 8879: infers omitted tags from the content models, and finds every fault.

mod attributes;
mod inference;
mod recovery;

use std::ops::Range;

use foldhash::HashSet;

use super::Sink;
use super::dtd::model::{Child, Model};
use super::dtd::{AttributeId, Content, ElementId, Grammar};
use super::fault::{Fault, Flaw, quantity};
use super::lexer::{Attribute, Lexer, Run, Tag, Token};
use super::prolog::Prolog;
use crate::error::Error;
use crate::repair::Repair;
use crate::sgml::syntax::Dialect;

/// When to give up on a document.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patience {
    /// At the first fault that could change its reading.
    FirstFault,
    Never,
}

/// More faults than this in one document are not recorded.
pub(crate) const MOST_FAULTS: usize = 1000;
/// Elements that a faulty document nests deeper than this are left out, and their content kept.
const DEEPEST: usize = 2 * quantity::TAGLVL;

pub(crate) struct Outcome {
    pub(crate) faults: Vec<Fault>,
    pub(crate) repairs: Vec<Repair>,
}

struct Open {
    id: ElementId,
    /// What is left of its content model, once a child has changed that.
    rest: Option<Model>,
    span: Range<usize>,
    has_null_end: bool,
    /// It was opened to get past a fault, or is where one happened, so it draws no further message.
    excused: bool,
}

struct Parser<'a, 's, S> {
    grammar: &'a Grammar,
    lexer: Lexer<'a>,
    sink: &'s mut S,
    root: Option<ElementId>,
    root_seen: bool,
    open: Vec<Open>,
    /// The open elements that have inclusions or exclusions.
    exceptional: Vec<ElementId>,
    faults: Vec<Fault>,
    said: HashSet<Flaw>,
    recovery: recovery::Memory,
    identifiers: attributes::Identifiers,
    /// The `#CURRENT` attributes that have been given a value.
    current: HashSet<AttributeId>,
}

pub(crate) fn parse(
    text: &str,
    prolog: &Prolog<'_>,
    grammar: &Grammar,
    (dialect, patience): (Dialect, Patience),
    sink: &mut impl Sink,
) -> Result<Outcome, Error> {
    let named = prolog.doctype.as_ref().and_then(|doctype| grammar.element_named(doctype.name));
    let mut parser = Parser {
        grammar,
        lexer: Lexer::new(text, prolog.end, grammar, dialect),
        sink,
        root: named.or_else(|| grammar.element_named("html")),
        root_seen: false,
        open: Vec::new(),
        exceptional: Vec::new(),
        faults: Vec::new(),
        said: HashSet::default(),
        recovery: recovery::Memory::default(),
        identifiers: attributes::Identifiers::default(),
        current: HashSet::default(),
    };
    prolog.instructions.iter().for_each(|text| parser.sink.instruction(text));
    while parser.step() {
        if patience == Patience::FirstFault {
            parser.faults.retain(|fault| !fault.flaw.is_harmless());
            if !parser.faults.is_empty() {
                break;
            }
        }
    }
    if parser.lexer.budget.is_exhausted() {
        return Err(Error::EntityExpansion);
    }
    Ok(Outcome { faults: parser.faults, repairs: parser.lexer.repairs })
}

impl<'a, S: Sink> Parser<'a, '_, S> {
    /// Handles one token, and tells whether there are more.
    fn step(&mut self) -> bool {
        let token = self.lexer.next();
        if !self.lexer.faults.is_empty() {
            std::mem::take(&mut self.lexer.faults).into_iter().for_each(|fault| self.fault_at(fault.span, fault.flaw));
        }
        match token {
            Token::Text(run) => self.text(run),
            Token::Data(data) => {
                self.place(Child::Text, self.lexer.span());
                self.sink.data(data, self.lexer.span().start);
            }
            Token::Start(tag) => self.start_tag(tag),
            Token::End(tag) => self.end_tag(tag),
            Token::NullEnd => self.null_end_tag(),
            Token::Markup => self.sink.markup(),
            Token::Instruction(text) => self.sink.instruction(text),
            Token::RecordStart => self.sink.record_start(),
            Token::Finished => {
                self.finish();
                return false;
            }
        }
        true
    }

    fn text(&mut self, mut run: Run<'a>) {
        let mut span = self.lexer.span();
        // Where an element holds only elements, white space just separates them.
        if !self.open.last().is_some_and(|open| self.grammar.element(open.id).mixed) {
            let space = run.leading_space();
            if space == run.length {
                return;
            }
            run = run.skip(space);
            span.start = span.end.min(span.start + space);
        }
        self.place(Child::Text, span.clone());
        self.sink.text(run, span.start);
    }

    fn start_tag(&mut self, tag: Tag<'a>) {
        let span = self.lexer.span();
        let repeated = || self.open.last().map(|open| open.id).or(self.root);
        let Some(id) = (if tag.name.is_empty() { repeated() } else { tag.element }) else {
            self.lexer.repair(span.start, crate::repair::RepairKind::UnknownTag);
            return self.fault(Flaw::UnknownElement(tag.name.to_ascii_uppercase()));
        };
        if span.len() > quantity::TAGLEN + 2 {
            self.fault(Flaw::Quantity("the length of this tag", "TAGLEN", quantity::TAGLEN));
        }
        let Some(included) = self.place(Child::Element(id), span.clone()) else { return };
        let attributes = std::mem::take(&mut self.lexer.attributes);
        let refers_to_content = self.check_attributes(id, &attributes);
        let opened = self.push(id, &attributes, included, span);
        self.lexer.attributes = attributes;
        let content = &self.grammar.element(id).content;
        if opened && (refers_to_content || matches!(content, Content::Empty)) {
            self.pop();
        } else if let Some(open) = self.open.last_mut().filter(|_| opened) {
            open.has_null_end = tag.enables_null_end;
            self.lexer.null_end_enabled |= tag.enables_null_end;
            if let Content::Literal { references } = *content {
                self.lexer.literal_to_any_end_tag(references);
            }
        }
    }

    fn end_tag(&mut self, tag: Tag<'a>) {
        let Some(id) = (if tag.name.is_empty() { self.open.last().map(|open| open.id) } else { tag.element }) else {
            let name = tag.name.to_ascii_uppercase();
            return self.fault(if name.is_empty() { Flaw::StrayEndTag(name) } else { Flaw::UnknownElement(name) });
        };
        match self.open.iter().rposition(|open| open.id == id) {
            Some(index) => self.close_through(index),
            None => self.stray_end_tag(id),
        }
    }

    fn null_end_tag(&mut self) {
        if let Some(index) = self.open.iter().rposition(|open| open.has_null_end) {
            self.recovery.ended_by_slash = Some((self.open[index].id, self.open[index].span.end));
            self.close_through(index);
        }
    }

    /// Ends the element at `index` and all inside it.
    fn close_through(&mut self, index: usize) {
        while self.open.len() > index + 1 {
            self.close_without_tag(Closer::EndTag(self.open[index].id));
        }
        self.check_complete();
        self.pop();
    }

    fn finish(&mut self) {
        if let (false, Some(root)) = (self.root_seen, self.root) {
            self.root_seen = true;
            self.push(root, &[], false, self.lexer.span());
        }
        while !self.open.is_empty() {
            self.close_without_tag(Closer::EndOfText);
        }
        self.check_references();
    }

    fn push(&mut self, id: ElementId, attributes: &[Attribute<'_>], included: bool, span: Range<usize>) -> bool {
        if self.open.len() == quantity::TAGLVL {
            self.fault_once(Flaw::Quantity("the number of open elements", "TAGLVL", quantity::TAGLVL));
        }
        if self.open.len() == DEEPEST {
            return false;
        }
        let element = self.grammar.element(id);
        if !element.inclusions.is_empty() || !element.exclusions.is_empty() {
            self.exceptional.push(id);
        }
        self.sink.start(id, attributes, included, span.start);
        self.open.push(Open { id, rest: None, span, has_null_end: false, excused: false });
        true
    }

    fn pop(&mut self) {
        let Some(open) = self.open.pop() else { return };
        self.exceptional.pop_if(|id| *id == open.id);
        if open.has_null_end {
            self.lexer.null_end_enabled = self.open.iter().any(|open| open.has_null_end);
        }
        self.sink.end(open.id, self.lexer.span().start);
    }

    fn name(&self, id: ElementId) -> String {
        self.grammar.element_name(id).to_ascii_uppercase()
    }

    fn fault(&mut self, flaw: Flaw) {
        self.fault_at(self.lexer.span(), flaw);
    }

    fn fault_once(&mut self, flaw: Flaw) {
        if self.said.insert(flaw.clone()) {
            self.fault(flaw);
        }
    }

    fn fault_at(&mut self, span: Range<usize>, flaw: Flaw) {
        if self.faults.len() < MOST_FAULTS && (!flaw.is_said_once() || self.said.insert(flaw.clone())) {
            self.faults.push(Fault { span, flaw });
        }
    }
}

/// What ends an element that has no end tag of its own.
#[derive(Clone, Copy)]
enum Closer {
    EndTag(ElementId),
    Child(Child),
    EndOfText,
}
