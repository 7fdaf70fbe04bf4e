//! The phrases that are open, and anchors that wait for content.

use super::Writer;
use crate::names::AttributeId;
use crate::tree::arena::{Kind, Slot};

#[derive(Clone, Copy)]
pub(crate) struct OpenPhrase {
    pub(crate) slot: Slot,
    /// The index of its node, while it has one.
    pub(crate) index: usize,
    /// It has had a node, so that any further one continues it.
    pub(crate) seen: bool,
}

impl Writer {
    #[inline]
    pub(crate) fn phrases(&self) -> &[OpenPhrase] {
        &self.phrases
    }

    /// Says that the phrase which was opened last continues one that has had a node.
    pub(crate) fn continue_phrase(&mut self) {
        if let Some(phrase) = self.phrases.last_mut() {
            phrase.seen = true;
        }
    }

    /// Whether the open phrase at `depth` has a node in the open block.
    #[inline]
    pub(crate) fn is_written(&self, depth: usize) -> bool {
        depth < self.written
    }

    #[inline]
    pub(crate) fn open_phrase(&mut self, slot: Slot) {
        self.phrases.push(OpenPhrase { slot, index: 0, seen: false });
    }

    /// Ends the open phrase at `depth`. Those inside it go on after it.
    #[inline(always)]
    pub(crate) fn close_phrase(&mut self, depth: usize) {
        self.suspend_phrases(depth);
        let innermost = if depth + 1 == self.phrases.len() { self.phrases.pop() } else { None };
        let phrase = innermost.unwrap_or_else(|| self.phrases.remove(depth));
        if !phrase.seen && phrase.slot.kind == Kind::Anchor {
            self.waiting.push(phrase.slot);
        }
    }

    /// Gives the open phrase at `depth` its node now, though no content has come.
    pub(crate) fn force_phrase(&mut self, depth: usize) {
        let inner = self.phrases.split_off(depth + 1);
        // An anchor takes no room, so a space after one at the start of a block still counts for nothing.
        let started = self.started || self.literal || self.phrases[depth].slot.kind != Kind::Anchor;
        self.release();
        self.started = started;
        self.phrases.extend(inner);
    }

    /// Adds an empty anchor before the next content.
    pub(crate) fn add_anchor(&mut self, anchor: Slot) {
        self.waiting.push(anchor);
    }

    #[inline]
    pub(crate) fn has_waiting_anchors(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Writes the waiting anchors here, unless that would put them inside a link.
    pub(crate) fn write_anchors(&mut self) {
        let is_anchor = |phrase: &OpenPhrase| matches!(phrase.slot.kind, Kind::Link | Kind::Anchor);
        if !self.phrases[..self.written].iter().any(is_anchor) {
            for index in 0..self.waiting.len() {
                self.open(self.waiting[index]);
            }
            self.waiting.clear();
        }
    }

    /// Gives the open phrases their nodes. Nearly always that is one phrase, which has just begun.
    #[inline(always)]
    pub(super) fn write_phrases(&mut self) {
        if let [OpenPhrase { slot, seen: false, .. }] = self.phrases[self.written..]
            && self.waiting.is_empty()
        {
            self.phrases[self.written] = OpenPhrase { slot, index: self.open(slot), seen: true };
            self.written += 1;
        } else {
            self.write_anchors_and_phrases();
        }
    }

    fn write_anchors_and_phrases(&mut self) {
        if !self.waiting.is_empty() {
            self.write_anchors();
        }
        for depth in self.written..self.phrases.len() {
            let OpenPhrase { mut slot, seen, .. } = self.phrases[depth];
            if seen && !self.repeat(slot) {
                // The page will be refused, so it need not grow until then.
                self.written = depth;
                return;
            }
            // A name marks one place, however many pieces its anchor is cut into.
            if seen && slot.kind == Kind::Link {
                slot = self.document.attributes.without(slot, AttributeId::NAME);
            } else if seen && slot.kind == Kind::Anchor {
                slot = Slot::implied(Kind::Dissolved);
            }
            if seen {
                slot.at = self.at as u32;
            }
            let index = self.open(slot);
            let phrase = &mut self.phrases[depth];
            (phrase.index, phrase.seen) = (index, true);
            if seen {
                phrase.slot = slot;
            }
        }
        self.written = self.phrases.len();
    }

    /// Closes the nodes of the phrases from `depth` on. They get new ones when content comes.
    #[inline]
    pub(super) fn suspend_phrases(&mut self, depth: usize) {
        while self.written > depth {
            self.written -= 1;
            let OpenPhrase { slot, index, .. } = self.phrases[self.written];
            if slot.kind != Kind::Dissolved {
                self.close(index);
            }
        }
    }
}
