//! How a pass rebuilds a document: what it keeps is copied in bulk, and what it changes is noted as a repair.

use std::mem::take;

use super::Builder;
use crate::error::Error;
use crate::repair::{Repair, RepairKind};
use crate::tree::arena::Kind;
use crate::tree::{Document, Node, Part, PhraseKind};

impl Document {
    /// Replaces the blocks with those that `pass` adds, given the document as it was.
    pub(crate) fn rewrite(&mut self, pass: impl FnOnce(&Self, &mut Builder)) -> Result<(), Error> {
        // The two have their text and attributes at the same offsets, so a node can be copied as it is.
        let (nodes, text) = (take(&mut self.nodes), take(&mut self.text));
        let record = (take(&mut self.repairs), take(&mut self.quotations), self.evidence.take());
        let copy = self.clone();
        let mut next = std::mem::replace(self, copy);
        (next.repairs, next.quotations, next.evidence) = record;
        next.nodes.reserve(nodes.capacity());
        (self.nodes, self.text) = (nodes, text);

        let mut builder = Builder::onto(next);
        builder.twin = Some(std::ptr::from_ref::<Self>(self).addr());
        builder.writer.text_before = self.text.len();
        pass(self, &mut builder);
        let mut next = builder.into_document()?;
        next.text = take(&mut self.text) + &next.text;
        *self = next;
        Ok(())
    }
}

impl Builder {
    #[inline]
    pub(super) fn is_twin(&self, node: &Node<'_>) -> bool {
        self.twin == Some(std::ptr::from_ref(node.document).addr())
    }

    /// Copies a block of the twin in one piece, if it surely fits here.
    #[inline]
    pub(super) fn copy_from_twin(&mut self, part: Part<'_>) -> bool {
        let kind = part.slot.kind;
        let most_height = if kind.holds_phrases() { 1 } else { 1 + part.span().len() };
        if kind.is_phrase() || !self.is_twin(&part) || !self.has_room_for(most_height) {
            return false;
        }
        let outcome = self.make_room_for_block(kind);
        if self.remember(outcome) {
            self.writer.append(part.index(), &part.document.nodes[part.index()..part.slot.end as usize]);
        }
        true
    }

    /// Opens a node, for a pass whose nodes do not nest as the old ones did. [`Self::end`] closes it.
    pub(crate) fn begin<'a>(&mut self, tag: impl Into<super::Tag<'a>>) {
        let outcome = self.open(&tag.into());
        self.remember(outcome);
    }

    pub(crate) fn end(&mut self) {
        // After a refusal the frames are out of step, and the tree is thrown away.
        if self.refusal.is_none() {
            let _ = self.close();
        }
    }

    /// Adds text that stood at this offset of the source.
    pub(crate) fn text_at(&mut self, text: &str, offset: usize) {
        self.writer.at = offset;
        self.text(text);
    }

    /// Records a repair or inference at a node of the old tree.
    pub(crate) fn note(&mut self, kind: RepairKind, node: &Node<'_>) {
        self.writer.document.repairs.push(Repair::new(kind, node.offset()));
    }

    /// Records one that takes `text` away.
    pub(crate) fn note_quoting(&mut self, kind: RepairKind, node: &Node<'_>, text: &str) {
        let document = &mut self.writer.document;
        let repair = document.quoting(kind, node.offset(), text);
        document.repairs.push(repair);
    }

    /// Records that a part is not copied, and quotes its words, addresses, `ALT` texts, names and values.
    pub(crate) fn leave_out<'a>(&mut self, kind: RepairKind, part: impl Into<Part<'a>>) {
        let part = part.into();
        let (mut words, mut values) = (String::new(), String::new());
        for inner in std::iter::once(part).chain(part.descendants()) {
            if let Some(PhraseKind::Text(text)) = inner.phrase().map(|phrase| phrase.kind()) {
                words.push_str(text);
            } else if !inner.slot.kind.is_phrase()
                || matches!(inner.slot.kind, Kind::Break | Kind::Option | Kind::OptionOn)
            {
                words.push(' ');
            }
            for value in ["href", "src", "alt", "name", "value"].into_iter().filter_map(|name| inner.attribute(name)) {
                values.extend([" ", value]);
            }
        }
        self.note_quoting(kind, &part, (words + &values).trim());
    }
}
