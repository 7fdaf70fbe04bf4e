//! Passes tags on as they stand, the way a browser met them. Only the DTD's literal elements get special treatment.

use super::Sink;
use super::dtd::{Content, ElementId, Grammar};
use super::lexer::{Attribute, Lexer, Run, Token};
use crate::error::Error;
use crate::repair::{Repair, RepairKind};
use crate::sgml::syntax::Dialect;

pub(crate) struct Outcome {
    pub(crate) repairs: Vec<Repair>,
    /// SGML may read the text otherwise, should it be valid.
    pub(crate) ambiguous: bool,
}

#[inline(never)]
pub(crate) fn read(text: &str, start: usize, grammar: &Grammar, sink: &mut impl Sink) -> Result<Outcome, Error> {
    let mut lexer = Lexer::new(text, start, grammar, Dialect::Browser);
    // The DTD lets TEXTAREA hold markup, but to browsers its content was literal.
    let text_area = grammar.element_named("textarea");
    loop {
        lexer.skim(sink);
        let token = lexer.next();
        let at = lexer.span().start;
        match token {
            Token::Text(run) => pass_text(sink, run, at),
            Token::Data(data) => sink.data(data, at),
            Token::Start(tag) => match tag.element {
                Some(element) => {
                    pass_start(sink, element, &lexer.attributes, at);
                    let literal = matches!(grammar.element(element).content, Content::Literal { .. });
                    if (literal || tag.element == text_area) && !begin_literal(&mut lexer, grammar, element) {
                        lexer.repair(at, RepairKind::UnclosedElement);
                        pass_end(sink, element, at);
                    }
                }
                None => lexer.repair(at, RepairKind::UnknownTag),
            },
            Token::End(tag) => {
                if let Some(element) = tag.element {
                    pass_end(sink, element, at);
                }
            }
            Token::Finished if lexer.budget.is_exhausted() => return Err(Error::EntityExpansion),
            Token::Finished => return Ok(Outcome { repairs: lexer.repairs, ambiguous: lexer.ambiguous }),
            Token::NullEnd | Token::Markup | Token::Instruction(_) | Token::RecordStart => {}
        }
    }
}

// A sink's methods are inlined into the skimming loop. These three keep a second copy of them out of it.

#[inline(never)]
fn pass_text(sink: &mut impl Sink, run: Run<'_>, at: usize) {
    sink.text(run, at);
}

#[inline(never)]
fn pass_start(sink: &mut impl Sink, element: ElementId, attributes: &[Attribute<'_>], at: usize) {
    sink.start(element, attributes, false, at);
}

#[inline(never)]
fn pass_end(sink: &mut impl Sink, element: ElementId, at: usize) {
    sink.end(element, at);
}

/// Switches the lexer to literal content. An element that is never closed has none, so that an unclosed script cannot
/// hide the page, except for those whose content shows.
#[cold]
fn begin_literal(lexer: &mut Lexer<'_>, grammar: &Grammar, id: ElementId) -> bool {
    let element = grammar.element(id);
    let references = element.content != Content::Literal { references: false };
    // PLAINTEXT is the one whose end tag may be omitted, and to browsers it had none.
    if !element.omit_end && lexer.literal_to_end_tag(id, references) {
        return true;
    }
    let shows = element.omit_end || matches!(grammar.element_name(id), "xmp" | "listing");
    if shows {
        lexer.literal_to_the_end();
    }
    shows
}
