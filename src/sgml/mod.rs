//! Text to events: the lexer, the DTD, tag inference and validation.
//!
//! One lexer feeds two drivers. [`parser`] follows ISO 8879 and reports every fault; [`lenient`] passes tags on as a
//! browser saw them. Both talk to a [`Sink`].

pub(crate) mod dtd;
pub(crate) mod esis;
pub(crate) mod fault;
#[cfg(test)]
mod generated;
pub(crate) mod lenient;
pub(crate) mod lexer;
pub(crate) mod parser;
pub(crate) mod prolog;
pub(crate) mod record_ends;
pub(crate) mod reference;
pub(crate) mod syntax;

use crate::scan;
use dtd::ElementId;
use lexer::{Attribute, Run};

/// Receives the content of a document. Offsets are those of the source text.
pub(crate) trait Sink {
    /// `included` says that only an inclusion such as `+(META)` allows the element here.
    fn start(&mut self, element: ElementId, attributes: &[Attribute<'_>], included: bool, at: usize);

    fn end(&mut self, element: ElementId, at: usize);

    /// Text as it stands in the source: `\n` ends one record and starts the next, `\r` only ends one.
    fn text(&mut self, text: Run<'_>, at: usize);

    /// Takes the text that `onward` starts with, up to any `<` or `&`, and gives its length.
    fn text_up_to_markup(&mut self, onward: &str, at: usize) -> usize {
        pass_text_up_to_markup(self, onward, at)
    }

    /// The data that a reference stands for.
    fn data(&mut self, data: Data<'_>, at: usize);

    /// Whether text that comes now is literal text or code.
    fn in_code(&self) -> bool {
        false
    }

    /// Whether this is inside a drawing or a formula, whose elements no DTD here declares.
    fn takes_unknown(&self) -> bool {
        false
    }

    /// An undeclared element starts, while [`Self::takes_unknown`]. Its name is as written.
    fn unknown_start(&mut self, _name: &str, _attributes: &[Attribute<'_>], _at: usize) {}

    fn unknown_end(&mut self, _name: &str, _at: usize) {}

    /// A tag that is left out had this `ID`, which a link may name.
    fn identifier(&mut self, _value: &str, _at: usize) {}

    /// A comment, or the edge of a marked section.
    fn markup(&mut self) {}

    fn instruction(&mut self, _text: &str) {}

    /// A line began whose predecessor's end was used up by a reference.
    fn record_start(&mut self) {}
}

/// The plain way to do [`Sink::text_up_to_markup`]: find the end, then pass the text on.
#[inline(never)]
pub(crate) fn pass_text_up_to_markup(sink: &mut (impl Sink + ?Sized), onward: &str, at: usize) -> usize {
    let length = scan::find(onward.as_bytes(), 0, |chunk| chunk.is(b'<') | chunk.is(b'&'));
    if length > 0 {
        sink.text(Run { onward, length }, at);
    }
    length
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Data<'a> {
    /// A numeric reference.
    Number(u32),
    Text(&'a str),
    /// An `SDATA` entity, whose text is meant for one particular system.
    Specific {
        name: &'a str,
        text: &'a str,
    },
}

/// The sink of a parse that is run only for its faults.
pub(crate) struct Ignore;

impl Sink for Ignore {
    fn start(&mut self, _: ElementId, _: &[Attribute<'_>], _: bool, _: usize) {}

    fn end(&mut self, _: ElementId, _: usize) {}

    fn text(&mut self, _: Run<'_>, _: usize) {}

    fn data(&mut self, _: Data<'_>, _: usize) {}
}
