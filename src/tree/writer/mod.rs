//! Appends to a document, and keeps its rules for white space and phrases whatever it is given.
//!
//! Nothing is written until content follows it: spaces and breaks are held back, and so are the starts of phrases. That
//! is how none of them comes to stand at an edge, and how a phrase that is still open reappears in the next block.

mod phrases;
mod text;

use super::arena::{Kind, Slot};
use super::{Document, Mark};
use crate::error::Error;

pub(crate) use phrases::OpenPhrase;

/// White space that has been seen and not yet written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Space,
    /// It held a line end, which parts no words in Chinese or Japanese.
    LineEnd,
}

/// The writer's own buffers, kept from page to page.
#[derive(Default)]
pub(crate) struct Buffers {
    phrases: Vec<OpenPhrase>,
    waiting: Vec<Slot>,
    held: Vec<u8>,
}

pub(crate) struct Writer {
    pub(crate) document: Document,
    /// The offset in the source that new nodes are given, where they have none.
    pub(crate) at: usize,
    /// The document's text, as bytes until it is complete.
    text: Vec<u8>,
    /// How much text comes before that. A pass writes only what is new, which is then put after the old.
    pub(crate) text_before: usize,
    /// The open block of phrases, and where its text begins.
    leaf: Option<(usize, usize)>,
    literal: bool,
    /// The open block has content, so white space counts.
    started: bool,
    /// The last node is text that more text can extend.
    text_open: bool,
    gap: Gap,
    breaks: (usize, Slot),
    /// White space of a literal block that is held back, and the column after it.
    held: Vec<u8>,
    column: usize,
    /// A tag has ended the line of a literal block, so a line end that comes next does not.
    line_was_ended: bool,
    phrases: Vec<OpenPhrase>,
    /// How many of the open phrases have their node.
    written: usize,
    /// Empty anchors, which go with the next content.
    waiting: Vec<Slot>,
    /// The page may have Chinese or Japanese text.
    pub(crate) unspaced_scripts: bool,
    has_controls: bool,
    /// The bytes of attribute values that are stored once and stand on several nodes, counted for each repeat.
    repeated: usize,
}

impl Writer {
    /// `document` must have no nodes.
    pub(crate) fn new(mut document: Document, buffers: Buffers) -> Self {
        Self {
            text: std::mem::take(&mut document.text).into_bytes(),
            document,
            text_before: 0,
            at: 0,
            leaf: None,
            literal: false,
            started: false,
            text_open: false,
            gap: Gap::None,
            breaks: (0, Slot::implied(Kind::Break)),
            held: buffers.held,
            column: 0,
            line_was_ended: false,
            phrases: buffers.phrases,
            written: 0,
            waiting: buffers.waiting,
            unspaced_scripts: false,
            has_controls: false,
            repeated: 0,
        }
    }

    /// The size of the tree so far, which the page's budget limits.
    pub(crate) fn size(&self) -> usize {
        let Document { nodes, attributes, .. } = &self.document;
        size_of_val(nodes.as_slice()) + self.text_before + self.text.len() + attributes.values.len() + self.repeated
    }

    /// Counts the attributes of a node that is written once more. Tells whether the budget allows that.
    pub(crate) fn repeat(&mut self, slot: Slot) -> bool {
        self.repeated += self.document.attributes.size_of(slot);
        self.size() <= self.document.limit()
    }

    pub(crate) fn finish(mut self) -> Result<(Document, Buffers), Error> {
        self.document.check_size(self.size())?;
        // Offsets have 32 bits.
        if u32::try_from(self.size() - self.repeated).is_err() {
            return Err(Error::Growth { limit: 1 << 32 });
        }
        self.document.text = String::from_utf8(self.text).map_err(|error| Error::Other(error.into()))?;
        if self.has_controls {
            self.document.switch_on_controls();
        }
        self.phrases.clear();
        self.waiting.clear();
        self.held.clear();
        Ok((self.document, Buffers { phrases: self.phrases, waiting: self.waiting, held: self.held }))
    }

    /// The number of nodes so far, which is the index that the next will have.
    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.document.nodes.len()
    }

    /// Adds a node with no children so far, and gives its index.
    #[inline(always)]
    pub(crate) fn open(&mut self, slot: Slot) -> usize {
        let index = self.position();
        let at = if slot.at == 0 { self.at as u32 } else { slot.at };
        self.document.nodes.push(Slot { end: index as u32 + 1, at, ..slot });
        self.text_open = false;
        index
    }

    /// Makes all that was added since the node at `index` its descendants.
    #[inline(always)]
    pub(crate) fn close(&mut self, index: usize) {
        self.document.nodes[index].end = self.position() as u32;
        self.text_open = false;
    }

    /// As [`Self::close`], but removes the node if nothing was added.
    #[inline]
    pub(crate) fn close_unless_empty(&mut self, index: usize) {
        if index + 1 == self.position() { self.document.nodes.truncate(index) } else { self.close(index) }
    }

    /// Adds whole nodes whose first was at the index `from` of a tree with the same text and attributes.
    #[inline]
    pub(crate) fn append(&mut self, from: usize, slots: &[Slot]) {
        let distance = (self.position() as u32).wrapping_sub(from as u32);
        self.document.nodes.extend(slots.iter().map(|slot| slot.moved(distance)));
        self.text_open = false;
    }

    /// Puts a node round those from `index` on, which must all be closed.
    pub(crate) fn wrap(&mut self, index: usize, slot: Slot) {
        let nodes = &mut self.document.nodes;
        nodes[index..].iter_mut().for_each(|inner| *inner = inner.moved(1));
        nodes.insert(index, slot);
        self.close(index);
    }

    /// Forgets the nodes from `index` on if all are dissolved, so that their parent is seen to be empty.
    pub(crate) fn drop_dissolved_tail(&mut self, index: usize) {
        if self.document.nodes[index..].iter().all(|slot| slot.kind == Kind::Dissolved) {
            self.document.nodes.truncate(index);
        }
    }

    /// The index of the open block of phrases.
    #[inline]
    pub(crate) fn leaf(&self) -> Option<usize> {
        self.leaf.map(|(index, _)| index)
    }

    pub(crate) fn leaf_kind(&self) -> Option<Kind> {
        self.leaf().map(|index| self.document.nodes[index].kind)
    }

    #[inline]
    pub(crate) fn in_literal(&self) -> bool {
        self.literal
    }

    /// Starts a block that holds phrases.
    #[inline]
    pub(crate) fn open_leaf(&mut self, slot: Slot) {
        self.leaf = Some((self.open(slot), self.text.len()));
        self.literal = slot.kind == Kind::Literal;
    }

    /// Ends the block of phrases, if one is open. Open phrases stay open for the next.
    #[inline]
    pub(crate) fn close_leaf(&mut self) {
        let Some((index, _)) = self.leaf.take() else { return };
        self.suspend_phrases(0);
        self.close_unless_empty(index);
        (self.started, self.literal, self.gap, self.breaks.0, self.column) = (false, false, Gap::None, 0, 0);
        self.line_was_ended = false;
        self.held.clear();
    }

    /// Empties the open block if it has nothing but no-break spaces, which were a way to make room.
    #[inline]
    pub(crate) fn drop_spacer(&mut self) {
        let Some((index, text_start)) = self.leaf.filter(|&(_, start)| self.text.get(start) == Some(&0xc2)) else {
            return;
        };
        let blank = self.text[text_start..].iter().all(|byte| matches!(byte, 0xc2 | 0xa0 | b' '));
        let is_plain = |slot: &Slot| {
            matches!(slot.kind, Kind::Text | Kind::Break | Kind::Emphasis | Kind::Strong | Kind::Code | Kind::Dissolved)
                || (slot.kind == Kind::Span && slot.attribute_count > 0)
                || slot.has_mark(Mark::Identifier)
        };
        if blank && self.document.nodes[index + 1..].iter().all(is_plain) {
            self.suspend_phrases(0);
            // Their anchors go with the next content instead.
            let identifiers = self.document.nodes[index + 1..].iter().filter(|slot| slot.has_mark(Mark::Identifier));
            self.waiting.splice(..0, identifiers.copied());
            self.document.nodes.truncate(index + 1);
            self.text.truncate(text_start);
        }
    }

    /// Writes all that was held back, because content is about to follow.
    #[inline(always)]
    fn release(&mut self) {
        if self.literal {
            self.release_held();
        } else if self.breaks.0 > 0 {
            for _ in 0..std::mem::take(&mut self.breaks.0) {
                self.open(self.breaks.1);
            }
        } else if self.gap != Gap::None {
            self.text.push(b' ');
            self.extend_text_node(self.text.len() - 1);
        }
        (self.gap, self.started) = (Gap::None, true);
        if self.written < self.phrases.len() || !self.waiting.is_empty() {
            self.write_phrases();
        }
    }

    /// Makes the bytes from `start` on part of the tree.
    #[inline(always)]
    fn extend_text_node(&mut self, start: usize) {
        let (start, end) = (self.text_before + start, (self.text_before + self.text.len()) as u32);
        match self.document.nodes.last_mut() {
            Some(last) if self.text_open => last.end = end,
            _ => {
                let mut slot = Slot::implied(Kind::Text);
                (slot.start, slot.end, slot.at) = (start as u32, end, self.at as u32);
                self.document.nodes.push(slot);
                self.text_open = true;
            }
        }
    }

    /// Adds an image or a control, and gives its index.
    #[inline]
    pub(crate) fn object(&mut self, slot: Slot) -> usize {
        self.release();
        self.has_controls |= matches!(slot.kind, Kind::Input | Kind::InputOn | Kind::Select);
        self.open(slot)
    }

    /// Gives the option or text area at `index` its text, and closes it.
    pub(crate) fn fill(&mut self, index: usize, text: &str) {
        if !text.is_empty() {
            self.text.extend_from_slice(text.as_bytes());
            self.extend_text_node(self.text.len() - text.len());
        }
        self.close(index);
    }

    /// Ends a line of a literal block, such that a line end right after it does not end another.
    pub(crate) fn end_literal_line(&mut self) {
        self.hold_line_end();
        self.line_was_ended = true;
    }

    #[inline]
    pub(crate) fn line_break(&mut self, slot: Slot) {
        if self.literal {
            self.hold_line_end();
        } else if self.started {
            self.breaks = (self.breaks.0 + 1, slot);
        }
    }
}
