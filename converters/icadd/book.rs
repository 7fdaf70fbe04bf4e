//! Writes ICADD that is valid whatever it is asked to nest, by consulting the ICADD DTD.
//!
//! An element is opened only when it gets content. One that cannot hold what comes next is closed before it and opened
//! again after, and text that has no place gets a paragraph or an item around it.

use std::sync::LazyLock;

use super::super::layout::lines::push_number;
use super::super::layout::xml;
use crate::Node;
use crate::scan::{self, Chunk};
use crate::sgml::dtd::model::Child;
use crate::sgml::dtd::{Content, ElementId, Grammar, icadd};

const DOCTYPE: &str = "<!DOCTYPE BOOK PUBLIC \"-//EC-USA-CDA/ICADD//DTD ICADD22//EN\" \"icadd.dtd\">\n";

pub(super) struct Names {
    grammar: &'static Grammar,
    book: ElementId,
    title: ElementId,
    paragraph: ElementId,
    pub(super) list: ElementId,
    pub(super) list_head: ElementId,
    pub(super) item: ElementId,
    /// For each element, by its number.
    tags: Vec<Tags>,
}

struct Tags {
    start: Padded,
    end: Padded,
    is_block: bool,
    is_empty: bool,
}

/// A tag with spaces after it up to a fixed length, which is copied much faster than a length that varies.
struct Padded {
    text: String,
    length: usize,
}

impl Padded {
    const LENGTH: usize = 16;

    fn new(tag: &str) -> Self {
        Self { text: format!("{tag:0$}", Self::LENGTH), length: tag.len() }
    }
}

#[inline(always)]
fn push_tag(out: &mut String, tag: &Padded) {
    let end = out.len() + tag.length;
    out.push_str(&tag.text[..Padded::LENGTH]);
    out.truncate(end);
}

pub(super) static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let grammar = icadd();
    let id = |name| grammar.element_named(name).expect("the built-in DTD declares it");
    let tags = |element| {
        let name = grammar.element_name(element).to_ascii_uppercase();
        let is_block = !grammar.element(id("para")).may_hold(Child::Element(element));
        let (before_content, after) =
            (if grammar.element(element).mixed { "" } else { "\n" }, if is_block { "\n" } else { "" });
        let is_empty = grammar.element(element).content == Content::Empty;
        let start = format!("<{name}>{}", if is_empty { "" } else { before_content });
        Tags { start: Padded::new(&start), end: Padded::new(&format!("</{name}>{after}")), is_block, is_empty }
    };
    Names {
        grammar,
        book: id("book"),
        title: id("ti"),
        paragraph: id("para"),
        list: id("list"),
        list_head: id("lhead"),
        item: id("litem"),
        tags: grammar.element_ids().map(tags).collect(),
    }
});

#[derive(Clone, Copy)]
struct Frame {
    element: ElementId,
    /// The frame that holds it, which is not always the one below.
    parent: usize,
    is_open: bool,
    /// It was added only to give something a place.
    is_implied: bool,
}

/// What the text so far ends with.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    /// Nothing that a word could run into.
    Clear,
    Page,
    Generated,
}

pub(super) struct Book<'o> {
    pub(super) out: &'o mut String,
    names: &'static Names,
    frames: Vec<Frame>,
    edge: Edge,
    framed: bool,
    /// Where the content of the book begins.
    start: usize,
}

impl<'o> Book<'o> {
    /// Unless `framed`, the doctype and the tags of `BOOK` are left out.
    pub(super) fn new(out: &'o mut String, framed: bool) -> Self {
        let names = &*NAMES;
        if framed {
            out.push_str(DOCTYPE);
            push_tag(out, &names.tags(names.book).start);
        }
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { element: names.book, parent: 0, is_open: true, is_implied: false });
        Self { start: out.len(), out, names, frames, edge: Edge::Clear, framed }
    }

    pub(super) fn finish(mut self) {
        self.end_down_to(usize::from(!self.framed));
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    #[inline]
    fn holds(&self, frame: usize, child: Child) -> bool {
        self.names.grammar.element(self.frames[frame].element).may_hold(child)
    }

    #[inline]
    fn push(&mut self, element: ElementId, parent: usize, is_implied: bool) -> usize {
        self.frames.push(Frame { element, parent, is_open: false, is_implied });
        self.frames.len() - 1
    }

    /// The frame that is to hold `child`, after closing those that cannot and adding one if need be.
    #[inline(always)]
    fn place_for(&mut self, child: Child) -> Option<usize> {
        let top = self.frames.len() - 1;
        if self.holds(top, child) { Some(top) } else { self.make_place_for(child) }
    }

    fn make_place_for(&mut self, child: Child) -> Option<usize> {
        let Names { grammar, paragraph, list, item, .. } = *self.names;
        let mut frame = self.frames.len() - 1;
        loop {
            if self.holds(frame, child) {
                return Some(frame);
            }
            let fits = |&between: &ElementId| {
                self.holds(frame, Child::Element(between)) && grammar.element(between).may_hold(child)
            };
            if let Some(between) = [paragraph, item, list].into_iter().find(fits) {
                return Some(self.push(between, frame, true));
            }
            if frame == 0 {
                return None;
            }
            self.close(frame);
            frame = self.frames[frame].parent;
        }
    }

    #[inline]
    pub(super) fn start(&mut self, mut element: ElementId, attributes_of: Option<Node<'_>>) {
        // The title must come first.
        if element == self.names.title && self.out.len() > self.start {
            element = self.names.paragraph;
        }
        let Some(parent) = self.place_for(Child::Element(element)) else { return };
        let tags = self.names.tags(element);
        if !tags.is_empty && attributes_of.is_none() {
            self.push(element, parent, false);
            return;
        }
        self.open_frame(parent);
        push_tag(self.out, &tags.start);
        self.out.truncate(self.out.trim_ascii_end().len() - 1);
        for (name, value) in attributes_of.iter().flat_map(Node::attributes) {
            match name {
                // By far the most frequent, and so worth writing as constants.
                "href" if tags.is_empty => push_value(self.out, " HREF=\"", value),
                "name" if tags.is_empty => push_value(self.out, " NAME=\"", value),
                _ if self.names.declares(element, name) => push_attribute(self.out, (name, value)),
                _ => {}
            }
        }
        self.out.push('>');
        if !tags.is_empty {
            self.frames.push(Frame { element, parent, is_open: true, is_implied: false });
        }
    }

    /// Writes the start tag of the innermost element now, so that it is there even if it stays empty.
    #[inline]
    pub(super) fn open(&mut self) {
        self.open_frame(self.frames.len() - 1);
    }

    #[inline]
    fn open_frame(&mut self, frame: usize) {
        if !self.frames[frame].is_open {
            self.write_start_tags(frame);
        }
    }

    fn write_start_tags(&mut self, frame: usize) {
        self.open_frame(self.frames[frame].parent);
        self.frames[frame].is_open = true;
        let tags = self.names.tags(self.frames[frame].element);
        if tags.is_block {
            if !matches!(self.out.as_bytes(), [.., b'\n' | b'>']) && self.out.len() > self.start {
                self.out.push('\n');
            }
            self.edge = Edge::Clear;
        }
        push_tag(self.out, &tags.start);
    }

    #[inline(always)]
    fn close(&mut self, frame: usize) {
        if std::mem::take(&mut self.frames[frame].is_open) {
            let tags = self.names.tags(self.frames[frame].element);
            push_tag(self.out, &tags.end);
            self.edge = if tags.is_block { Edge::Clear } else { self.edge };
        }
    }

    #[inline(always)]
    pub(super) fn end_down_to(&mut self, depth: usize) {
        while self.frames.len() > depth {
            // A paragraph that was added for a phrase goes on after it.
            if self.frames.len() == depth + 1 && self.frames[depth].is_implied {
                return;
            }
            self.close(self.frames.len() - 1);
            self.frames.pop();
        }
    }

    /// Ends the innermost `element` that was started above `floor`.
    pub(super) fn end(&mut self, element: ElementId, floor: usize) {
        if let Some(depth) = (floor..self.frames.len()).rfind(|&depth| self.frames[depth].element == element) {
            self.frames[depth].is_implied = false;
            self.end_down_to(depth);
        }
    }

    /// Ends what was added for the last block's sake, and the line.
    #[inline(always)]
    pub(super) fn end_block(&mut self) {
        self.end_implied();
        if self.edge != Edge::Clear {
            self.line_end();
        }
    }

    #[inline]
    fn end_implied(&mut self) {
        while self.frames.last().is_some_and(|frame| frame.is_implied) {
            self.close(self.frames.len() - 1);
            self.frames.pop();
        }
    }

    pub(super) fn end_heading_of_list(&mut self) {
        if self.frames.last().is_some_and(|frame| frame.element == self.names.list_head) {
            self.end_implied();
        }
    }

    pub(super) fn line_end(&mut self) {
        self.out.push('\n');
        self.edge = Edge::Clear;
    }

    /// Parts two words that a DTD's mapping would let run together.
    #[inline]
    pub(super) fn end_word(&mut self) {
        if self.edge != Edge::Clear {
            self.line_end();
        }
    }

    /// Lets the next text touch the last.
    #[inline]
    pub(super) fn join_if(&mut self, wanted: bool) {
        if wanted {
            self.edge = Edge::Clear;
        }
    }

    /// The page's own text.
    #[inline(always)]
    pub(super) fn text(&mut self, text: &str) {
        let touches = self.edge == Edge::Generated && !text.starts_with([' ', '\n', '.', ',', ';', ':', ')']);
        self.write(text, touches, Edge::Page);
    }

    /// Text from the DTD. It is kept apart from the page's words, unless it is a mere sign such as the `^` of `x^2`.
    pub(super) fn generated(&mut self, text: &str) {
        let top = self.frames.len() - 1;
        if text.is_empty() || (text.trim_ascii().is_empty() && !self.holds(top, Child::Text)) {
            return;
        }
        if self.frames[top].element == self.names.list {
            self.push(self.names.list_head, top, true);
        }
        let is_sign =
            text.len() == 1 && self.edge != Edge::Generated && !text.starts_with(|c: char| c.is_ascii_alphanumeric());
        let touches = (self.edge == Edge::Page || self.out.ends_with(':')) && !is_sign && !text.starts_with(' ');
        self.write(text, touches, if is_sign { Edge::Page } else { Edge::Generated });
    }

    #[inline(always)]
    fn write(&mut self, text: &str, touches: bool, edge: Edge) {
        let Some(frame) = self.place_for(Child::Text) else { return };
        if touches && self.edge != Edge::Clear {
            self.out.push(' ');
        }
        self.open_frame(frame);
        push_text(self.out, text);
        self.edge = if matches!(text.as_bytes(), [.., b' ' | b'\n']) { Edge::Clear } else { edge };
    }

    pub(super) fn begin_instruction(&mut self) {
        if std::mem::replace(&mut self.edge, Edge::Clear) != Edge::Clear {
            self.out.push(' ');
        }
        self.open();
        self.out.push_str("<?");
    }
}

impl Names {
    fn declares(&self, element: ElementId, attribute: &str) -> bool {
        self.grammar.attribute_named(attribute).is_some_and(|id| self.grammar.element(element).attribute(id).is_some())
    }

    #[inline]
    fn tags(&self, element: ElementId) -> &Tags {
        &self.tags[usize::from(element.0)]
    }
}

#[inline]
pub(super) fn push_text(out: &mut String, text: &str) {
    push_escaped(out, text, b'&');
}

/// Appends ` NAME="value"`.
pub(super) fn push_attribute(out: &mut String, (name, value): (&str, &str)) {
    out.push(' ');
    let start = out.len();
    out.push_str(name);
    out[start..].make_ascii_uppercase();
    push_value(out, "=\"", value);
}

#[inline(always)]
fn push_value(out: &mut String, opening: &str, value: &str) {
    out.push_str(opening);
    push_escaped(out, value, b'"');
    out.push('"');
}

#[inline(always)]
fn push_escaped(out: &mut String, text: &str, quote: u8) {
    let special = |chunk: Chunk| chunk.is(b'&') | chunk.is(b'<') | chunk.is(b'>') | chunk.is(quote) | chunk.non_ascii();
    scan::push_replacing(out, text, special, |out, at| match text[at..].chars().next() {
        Some(character) if !character.is_ascii() => {
            out.push_str("&#");
            push_number(out, character as usize);
            out.push(';');
        }
        _ => out.push_str(xml::reference(text.as_bytes()[at])),
    });
}
