//! Decides which line ends are data (ISO 8879, 7.6.1).
//!
//! The first record end of an element is not, nor the last, nor one that ends a line of nothing but markup. Whether a
//! record end is the last shows only later, so it is held back until more content comes.

use super::dtd::ElementId;
use super::lexer::{Attribute, Run};
use super::{Data, Sink};

/// What the current line has had so far.
#[derive(Clone, Copy, PartialEq, Default)]
enum Line {
    /// The element's start tag, or only markup: a record end here is dropped.
    #[default]
    Markup,
    Nothing,
    Content,
}

/// The state of one run of content. An included element begins a run of its own, and is mere markup to its parent.
#[derive(Clone, Copy, Default)]
struct Flow {
    line: Line,
    held: bool,
}

/// Passes everything on to another sink, less the record ends that SGML ignores. The rest arrive as `\n`.
pub(crate) struct RecordEnds<'s, S> {
    sink: &'s mut S,
    flow: Flow,
    /// For each open element, the flow to return to if it was included.
    outer: Vec<Option<Flow>>,
}

impl<'s, S: Sink> RecordEnds<'s, S> {
    pub(crate) fn new(sink: &'s mut S) -> Self {
        Self { sink, flow: Flow::default(), outer: Vec::new() }
    }

    fn release(&mut self, at: usize) {
        if std::mem::take(&mut self.flow.held) {
            self.sink.text(Run::new("\n"), at);
        }
        self.flow.line = Line::Content;
    }

    fn record_end(&mut self, at: usize) {
        if self.flow.line != Line::Markup {
            self.release(at);
            self.flow.held = true;
        }
        self.flow.line = Line::Nothing;
    }
}

impl<S: Sink> Sink for RecordEnds<'_, S> {
    fn start(&mut self, element: ElementId, attributes: &[Attribute<'_>], included: bool, at: usize) {
        if !included {
            self.release(at);
        }
        self.outer.push(included.then_some(self.flow));
        self.flow = Flow::default();
        self.sink.start(element, attributes, included, at);
    }

    fn end(&mut self, element: ElementId, at: usize) {
        self.flow = Flow { line: Line::Content, held: false };
        if let Some(outer) = self.outer.pop().flatten() {
            self.flow = outer;
            self.markup();
        }
        self.sink.end(element, at);
    }

    fn text(&mut self, text: Run<'_>, at: usize) {
        for (index, line) in text.as_str().split(['\n', '\r']).enumerate() {
            if index > 0 {
                self.record_end(at);
            }
            if !line.is_empty() {
                self.release(at);
                self.sink.text(Run::new(line), at);
            }
        }
    }

    fn data(&mut self, data: Data<'_>, at: usize) {
        self.release(at);
        self.sink.data(data, at);
    }

    fn markup(&mut self) {
        if self.flow.line == Line::Nothing {
            self.flow.line = Line::Markup;
        }
    }

    fn instruction(&mut self, text: &str) {
        self.markup();
        self.sink.instruction(text);
    }

    fn record_start(&mut self) {
        self.flow.line = Line::Nothing;
    }
}
