//! Writes ICADD that is valid whatever it is asked to nest, by consulting the ICADD DTD.
//!
//! An element is opened only when it gets content. One that cannot hold what comes next is closed before it and opened
//! again after, and text that has no place gets a paragraph or an item around it.

use super::super::layout::sgml;
use super::target::{Child, Element, ElementType, TARGET, Target};

const DOCTYPE: &str = "<!DOCTYPE BOOK PUBLIC \"-//EC-USA-CDA/ICADD//DTD ICADD22//EN\" \"icadd.dtd\">\n";

#[derive(Clone, Copy)]
struct Frame {
    element: Element,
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
    target: &'static Target,
    frames: Vec<Frame>,
    edge: Edge,
    framed: bool,
    /// Where the content of the book begins.
    start: usize,
}

impl<'o> Book<'o> {
    /// Unless `framed`, the doctype and the tags of `BOOK` are left out.
    pub(super) fn new(out: &'o mut String, framed: bool) -> Self {
        let target = &*TARGET;
        if framed {
            out.push_str(DOCTYPE);
            target.type_of(target.book).start.push_to(out);
        }
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { element: target.book, parent: 0, is_open: true, is_implied: false });
        Self { start: out.len(), out, target, frames, edge: Edge::Clear, framed }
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
        self.target.type_of(self.frames[frame].element).may_hold(child)
    }

    #[inline]
    fn push(&mut self, element: Element, parent: usize, is_implied: bool) -> usize {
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
        let Target { paragraph, list, item, .. } = *self.target;
        let mut frame = self.frames.len() - 1;
        loop {
            if self.holds(frame, child) {
                return Some(frame);
            }
            let fits = |&between: &Element| {
                self.holds(frame, Child::Element(between)) && self.target.type_of(between).may_hold(child)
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

    /// Starts an element whose tag is written once it has content.
    #[inline]
    pub(super) fn start(&mut self, element: Element) {
        if self.target.type_of(element).is_empty {
            return self.start_with(element, []);
        }
        let element = self.unless_late_title(element);
        if let Some(parent) = self.place_for(Child::Element(element)) {
            self.push(element, parent, false);
        }
    }

    /// Writes a start tag now, with those of the attributes that ICADD declares for it.
    #[inline]
    pub(super) fn start_with<'v>(
        &mut self,
        element: Element,
        attributes: impl IntoIterator<Item = (&'v str, &'v str)>,
    ) {
        let element = self.unless_late_title(element);
        let Some(parent) = self.place_for(Child::Element(element)) else { return };
        let kind = self.target.type_of(element);
        self.open_frame(parent);
        self.before_start_tag(kind);
        kind.opening.push_to(self.out);
        for (name, value) in attributes {
            let Some(opening) = kind.attribute(name) else { continue };
            opening.push_to(self.out);
            if name == "href" {
                sgml::push_address(self.out, value)
            } else {
                sgml::push_value(self.out, value)
            }
            self.out.push('"');
        }
        self.out.push('>');
        if !kind.is_empty {
            self.frames.push(Frame { element, parent, is_open: true, is_implied: false });
        }
    }

    /// The title must come first, so a later one is a paragraph.
    #[inline]
    fn unless_late_title(&self, element: Element) -> Element {
        if element == self.target.title && self.out.len() > self.start { self.target.paragraph } else { element }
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
        let kind = self.target.type_of(self.frames[frame].element);
        self.before_start_tag(kind);
        kind.start.push_to(self.out);
    }

    /// A block starts a line, or follows another tag.
    #[inline(always)]
    fn before_start_tag(&mut self, kind: &ElementType) {
        if kind.is_block {
            if !matches!(self.out.as_bytes(), [.., b'\n' | b'>']) && self.out.len() > self.start {
                self.out.push('\n');
            }
            self.edge = Edge::Clear;
        }
    }

    #[inline(always)]
    fn close(&mut self, frame: usize) {
        if std::mem::take(&mut self.frames[frame].is_open) {
            let kind = self.target.type_of(self.frames[frame].element);
            kind.end.push_to(self.out);
            if kind.is_block {
                self.edge = Edge::Clear;
            }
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
    pub(super) fn end(&mut self, element: Element, floor: usize) {
        if let Some(depth) = (floor..self.frames.len()).rfind(|&depth| self.frames[depth].element == element) {
            self.frames[depth].is_implied = false;
            self.end_down_to(depth);
        }
    }

    /// Ends the line, and any `PARA` or `LITEM` that was added to give loose text a place.
    #[inline(always)]
    pub(super) fn end_block(&mut self) {
        self.end_implied();
        self.end_word();
    }

    #[inline]
    fn end_implied(&mut self) {
        while self.frames.last().is_some_and(|frame| frame.is_implied) {
            self.close(self.frames.len() - 1);
            self.frames.pop();
        }
    }

    /// Ends the `LHEAD` that was added for a prefix such as `Definition List:`.
    pub(super) fn end_heading_of_list(&mut self) {
        if self.frames.last().is_some_and(|frame| frame.element == self.target.list_head) {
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
        if self.frames[top].element == self.target.list {
            self.push(self.target.list_head, top, true);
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
        sgml::push_text(self.out, text);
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

/// Appends ` NAME="value"`, for a processing instruction.
pub(super) fn push_attribute(out: &mut String, name: &str, value: &str) {
    out.push(' ');
    let start = out.len();
    sgml::push_value(out, name);
    out[start..].make_ascii_uppercase();
    out.push_str("=\"");
    sgml::push_value(out, value);
    out.push('"');
}
