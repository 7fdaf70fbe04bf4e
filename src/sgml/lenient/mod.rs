//! Passes tags on as they stand, the way a browser met them, and keeps as text what only looked like one.

mod near_miss;
mod prose;

use super::Sink;
use super::dtd::{Content, ElementId, Grammar};
use super::lexer::{Attribute, Lexer, Tag, Token};
use super::prolog::Prolog;
use crate::error::Error;
use crate::names::{AttributeId, WordList};
use crate::repair::{Repair, RepairKind};
use crate::sgml::syntax::Dialect;
pub(super) use prose::SHAPING;
use prose::{Inside, Place};

/// The elements whose tags change how others are read, and those that may be keys. The lexer's fast loop leaves them to [`Driver`].
pub(super) const WATCHED: [&str; 6] = ["form", "select", "textarea", "del", "ins", "tab"];

/// Left open, these would hide the rest of the page, so `/>` closes them in any HTML.
static HIDING: WordList = WordList::new("iframe math script select style svg template textarea title xml");
/// These never hold their like, so an end tag that comes before the next start tag is their own.
static FLAT: WordList =
    WordList::new("a button h1 h2 h3 h4 h5 h6 iframe label option script select style textarea title");

pub(crate) struct Outcome {
    pub(crate) repairs: Vec<Repair>,
    /// SGML may read the text otherwise, should it be valid.
    pub(crate) ambiguous: bool,
}

struct Driver<'a> {
    lexer: Lexer<'a>,
    grammar: &'a Grammar,
    /// The page up to a little past its prolog.
    opening: &'a str,
    is_xhtml: Option<bool>,
    /// How many unknown start tags have not been followed by an unknown end tag.
    unknown: usize,
    in_form: bool,
    in_select: bool,
}

#[inline(never)]
pub(crate) fn read(text: &str, prolog: &Prolog<'_>, grammar: &Grammar, sink: &mut impl Sink) -> Result<Outcome, Error> {
    let mut driver = Driver {
        lexer: Lexer::new(text, prolog.end, grammar, Dialect::Browser),
        grammar,
        opening: &text[..text.floor_char_boundary(prolog.end + 1024)],
        is_xhtml: None,
        unknown: 0,
        in_form: false,
        in_select: false,
    };
    loop {
        driver.lexer.skim(sink);
        let repairs = driver.lexer.repairs.len();
        let token = driver.lexer.next();
        let at = driver.lexer.span().start;
        match token {
            Token::Text(run) => sink.text(run, at),
            Token::Data(data) => sink.data(data, at),
            Token::Start(tag) if driver.start(tag, at, sink) => {}
            Token::End(tag) if driver.end(tag, at, sink) => {}
            Token::Start(_) | Token::End(_) => sink.text(driver.lexer.take_back(repairs), at),
            Token::Markup | Token::Instruction(_) if sink.in_code() && prose::is_sample(driver.lexer.written()) => {
                sink.text(driver.lexer.take_back(repairs), at);
            }
            Token::Finished if driver.lexer.budget.is_exhausted() => return Err(Error::EntityExpansion),
            Token::Finished => return Ok(Outcome { repairs: driver.lexer.repairs, ambiguous: driver.lexer.ambiguous }),
            Token::NullEnd | Token::Markup | Token::Instruction(_) | Token::RecordStart => {}
        }
    }
}

impl Driver<'_> {
    /// Passes a start tag on. `false` means that it is text.
    fn start(&mut self, tag: Tag<'_>, at: usize, sink: &mut impl Sink) -> bool {
        let is_foreign = sink.takes_unknown();
        if is_foreign && tag.element.is_none() {
            self.pass_identifier(at, sink);
            sink.unknown_start(tag.name, &self.lexer.attributes, at);
            if tag.closes_itself {
                sink.unknown_end(tag.name, at);
            }
            return true;
        }
        let inside = Inside::of(&self.lexer);
        let place = Place { in_code: sink.in_code(), in_form: self.in_form, in_select: self.in_select };
        if !is_foreign && prose::is_text(&mut self.lexer, tag, &inside, place) {
            return false;
        }
        let Some(element) = tag.element else {
            self.unknown += usize::from(!tag.closes_itself);
            self.pass_identifier(at, sink);
            if inside.words > 0 || self.lexer.attributes.iter().any(holds_sentence) {
                self.lexer.quote_token(RepairKind::UnknownTag);
            } else {
                self.lexer.repair(at, RepairKind::UnknownTag);
            }
            return true;
        };
        if inside.words >= 2 {
            self.lexer.quote_token(RepairKind::WordsInTag);
        }
        pass_start(sink, element, &self.lexer.attributes, at);
        if !self.stays_open(element, tag, is_foreign, at) {
            pass_end(sink, element, at);
        }
        true
    }

    fn pass_identifier(&self, at: usize, sink: &mut impl Sink) {
        let identifier = self.lexer.attributes.iter().find(|attribute| attribute.id == Some(AttributeId::ID));
        if let Some(value) = identifier.and_then(|attribute| attribute.value) {
            sink.identifier(value, at);
        }
    }

    /// Prepares for the content of an element that has just started, and tells whether it has any to wait for.
    fn stays_open(&mut self, element: ElementId, tag: Tag<'_>, is_foreign: bool, at: usize) -> bool {
        let (content, name) = (&self.grammar.element(element).content, self.grammar.element_name(element));
        if matches!(content, Content::Empty) {
            return true;
        }
        if tag.closes_itself && (is_foreign || self.heeds_slash(name)) {
            return false;
        }
        match name {
            "form" => self.in_form = true,
            "select" => self.in_select = true,
            _ => {}
        }
        // The DTD lets TEXTAREA hold markup, but to browsers its content was literal.
        let is_literal = matches!(content, Content::Literal { .. }) || name == "textarea";
        if is_literal && !self.begin_literal(element) {
            self.lexer.repair(at, RepairKind::UnclosedElement);
            return false;
        }
        true
    }

    /// `/>` closes an element in XML. Most XHTML only ever met browsers, which ignore the slash, so `<a href="x"/>text</a>`
    /// is still a link.
    fn heeds_slash(&mut self, name: &str) -> bool {
        let signs = ["<?xml ", "//DTD XHTML", "/1999/xhtml"];
        let is_xhtml = *self.is_xhtml.get_or_insert_with(|| signs.iter().any(|sign| self.opening.contains(sign)));
        (is_xhtml || HIDING.contains(name)) && !(FLAT.contains(name) && self.lexer.is_closed_next(name))
    }

    /// Switches the lexer to literal content. An element that is never closed has none, so that an unclosed script cannot
    /// hide the page, except for those whose content shows.
    fn begin_literal(&mut self, id: ElementId) -> bool {
        let element = self.grammar.element(id);
        let references = element.content != Content::Literal { references: false };
        // PLAINTEXT is the one whose end tag may be omitted, and to browsers it had none.
        if !element.omit_end && self.lexer.literal_to_end_tag(id, references) {
            return true;
        }
        let shows = element.omit_end || matches!(self.grammar.element_name(id), "xmp" | "listing");
        if shows {
            self.lexer.literal_to_the_end();
        }
        shows
    }

    /// Passes an end tag on. `false` means that it is text, as in `cd </usr/local>`.
    fn end(&mut self, tag: Tag<'_>, at: usize, sink: &mut impl Sink) -> bool {
        if tag.element.is_none() && sink.takes_unknown() {
            sink.unknown_end(tag.name, at);
            return true;
        }
        let is_stray = tag.element.is_none() && self.unknown == 0 && !tag.name.is_empty();
        if is_stray && sink.in_code() && prose::can_be_taken_back(self.lexer.written()) {
            return false;
        }
        if is_stray {
            self.lexer.quote_token(RepairKind::StrayTag);
        } else if !self.lexer.attributes.is_empty() && Inside::of(&self.lexer).words > 0 {
            self.lexer.quote_token(RepairKind::WordsInTag);
        }
        let Some(element) = tag.element else {
            self.unknown = self.unknown.saturating_sub(1);
            return true;
        };
        match self.grammar.element_name(element) {
            "form" => (self.in_form, self.in_select) = (false, false),
            "select" => self.in_select = false,
            _ => {}
        }
        pass_end(sink, element, at);
        true
    }
}

/// Whether a value has four words in a row, which a list of classes or a path's numbers seldom has.
fn holds_sentence(attribute: &Attribute<'_>) -> bool {
    static CODED: WordList = WordList::new("class d points style");
    let Some(value) = attribute.value.filter(|value| value.len() >= 12 && !CODED.contains(attribute.name)) else {
        return false;
    };
    let mut row = 0;
    value.split_ascii_whitespace().any(|word| {
        let letters = word.trim_end_matches(['.', ',', ';', ':', '!', '?']);
        row = if !letters.is_empty() && letters.chars().all(char::is_alphabetic) { row + 1 } else { 0 };
        row == 4
    })
}

// A sink's methods are inlined into the skimming loop. These two keep a second copy of them out of it.

#[inline(never)]
fn pass_start(sink: &mut impl Sink, element: ElementId, attributes: &[Attribute<'_>], at: usize) {
    sink.start(element, attributes, false, at);
}

#[inline(never)]
fn pass_end(sink: &mut impl Sink, element: ElementId, at: usize) {
    sink.end(element, at);
}
