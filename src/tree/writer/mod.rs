//! Appends to a document, and keeps its rules for white space and phrases whatever it is given.
//!
//! Nothing is written until content follows it: spaces and breaks are held back, and so are the starts of phrases. That
//! is how none of them comes to stand at an edge, and how a phrase that is still open reappears in the next block.

mod phrases;
mod text;

use super::Document;
use super::arena::{Kind, Slot};
use crate::error::Error;

pub(crate) use crate::characters::is_unspaced;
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

pub(crate) struct Writer<'d> {
    pub(crate) document: &'d mut Document,
    /// The document's text, as bytes until it is complete.
    text: Vec<u8>,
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
    phrases: Vec<OpenPhrase>,
    /// How many of the open phrases have their node.
    written: usize,
    /// Empty anchors, which go with the next content.
    waiting: Vec<Slot>,
    /// The page may have Chinese or Japanese text.
    pub(crate) unspaced_scripts: bool,
    has_controls: bool,
}

impl<'d> Writer<'d> {
    /// `document` must be empty.
    pub(crate) fn new(document: &'d mut Document, buffers: Buffers) -> Self {
        Self {
            text: std::mem::take(&mut document.text).into_bytes(),
            document,
            leaf: None,
            literal: false,
            started: false,
            text_open: false,
            gap: Gap::None,
            breaks: (0, Slot::implied(Kind::Break)),
            held: buffers.held,
            column: 0,
            phrases: buffers.phrases,
            written: 0,
            waiting: buffers.waiting,
            unspaced_scripts: false,
            has_controls: false,
        }
    }

    /// Hands the text to the document. `limit` is the size limit to name if the tree outgrew its 32-bit offsets.
    pub(crate) fn finish(mut self, limit: u64) -> Result<Buffers, Error> {
        let sizes = [self.text.len(), self.document.attributes.values.len(), self.document.nodes.len()];
        if sizes.into_iter().any(|size| u32::try_from(size).is_err()) {
            return Err(Error::TooLarge { limit });
        }
        self.document.text = String::from_utf8(self.text).map_err(|error| Error::Other(error.into()))?;
        if self.has_controls {
            self.document.settle_controls();
        }
        self.phrases.clear();
        self.waiting.clear();
        self.held.clear();
        Ok(Buffers { phrases: self.phrases, waiting: self.waiting, held: self.held })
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
        self.document.nodes.push(Slot { end: index as u32 + 1, ..slot });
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

    /// Removes a node and keeps its children.
    pub(crate) fn dissolve(&mut self, index: usize) {
        if let Some(slot) = self.document.nodes.get_mut(index) {
            *slot = Slot { end: index as u32 + 1, ..Slot::implied(Kind::Dissolved) };
        }
    }

    /// The index of the open block of phrases.
    #[inline]
    pub(crate) fn leaf(&self) -> Option<usize> {
        self.leaf.map(|(index, _)| index)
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
        self.held.clear();
    }

    /// Empties the open block if it has nothing but no-break spaces, which were a way to make room.
    #[inline]
    pub(crate) fn drop_spacer(&mut self) {
        let Some((index, text_start)) = self.leaf.filter(|&(_, start)| self.text.get(start) == Some(&0xc2)) else {
            return;
        };
        let blank = self.text[text_start..].iter().all(|byte| matches!(byte, 0xc2 | 0xa0 | b' '));
        let plain = |slot: &Slot| {
            matches!(slot.kind, Kind::Text | Kind::Break | Kind::Emphasis | Kind::Strong | Kind::Code | Kind::Dissolved)
        };
        if blank && self.document.nodes[index + 1..].iter().all(plain) {
            self.suspend_phrases(0);
            self.document.nodes.truncate(index + 1);
            self.text.truncate(text_start);
        }
    }

    /// Writes all that was held back, because content is about to follow.
    #[inline(always)]
    fn settle(&mut self) {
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
        let end = self.text.len() as u32;
        match self.document.nodes.last_mut() {
            Some(last) if self.text_open => last.end = end,
            _ => {
                let mut slot = Slot::implied(Kind::Text);
                (slot.start, slot.end) = (start as u32, end);
                self.document.nodes.push(slot);
                self.text_open = true;
            }
        }
    }

    /// Adds an image or a control, and gives its index.
    #[inline]
    pub(crate) fn object(&mut self, slot: Slot) -> usize {
        self.settle();
        self.has_controls |= matches!(slot.kind, Kind::Input | Kind::Select);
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

    /// A break, unless there is one here already.
    pub(crate) fn end_line(&mut self, slot: Slot) {
        if self.breaks.0 == 0 {
            self.line_break(slot);
        }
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
