//! Phrases, links and images: tags that overlap, repeat, span blocks or never end.

use super::Builder;
use crate::repair::RepairKind;
use crate::sgml::dtd::{AttributeId, ElementId};
use crate::sgml::lexer::Run;
use crate::tree::arena::{Kind, Slot};
use crate::tree::rules::DEEPEST_PHRASE;

/// How often an element whose nesting means something, such as `SUP` or `EM`, may nest in itself.
const MOST_ALIKE: usize = 3;
/// A link is repeated in the blocks that it spans until the copies of its attributes come to this many bytes.
const MOST_REPEATED: usize = 16 * 1024;

/// The open link, as far as it has spread past its first block.
#[derive(Default)]
pub(super) struct LinkState {
    blocks: usize,
    /// Its nodes in later blocks. They stay only if its end tag comes.
    continuations: Vec<usize>,
}

impl Builder<'_> {
    #[inline]
    pub(super) fn start_phrase(&mut self, slot: Slot) {
        let phrases = self.writer.phrases();
        let alike = |depth: &usize| phrases[*depth].slot.element() == slot.element();
        let Some(last) = (0..phrases.len()).rfind(alike) else {
            // One place is kept for a link.
            return if phrases.len() + 3 < DEEPEST_PHRASE {
                self.writer.open_phrase(slot)
            } else {
                self.repair(RepairKind::TooDeep)
            };
        };
        // Bold in bold is only bold. The count lets each end tag find its own start tag.
        let name = slot.element().map(|id| self.grammar.element_name(id));
        let nests = matches!(name, Some("em" | "strong" | "sub" | "sup")) || slot.kind == Kind::Span;
        if nests && (0..phrases.len()).filter(alike).count() < MOST_ALIKE && phrases.len() + 3 < DEEPEST_PHRASE {
            self.writer.open_phrase(slot);
        } else {
            self.writer.phrase_mut(last).repeats += 1;
        }
    }

    #[inline]
    pub(super) fn end_phrase(&mut self, element: ElementId) {
        let phrases = self.writer.phrases();
        match phrases.iter().rposition(|phrase| phrase.slot.element() == Some(element)) {
            Some(depth) if phrases[depth].repeats > 0 => self.writer.phrase_mut(depth).repeats -= 1,
            Some(depth) => self.close_phrase(depth),
            None => self.repair(RepairKind::StrayTag),
        }
    }

    #[inline]
    fn close_phrase(&mut self, depth: usize) {
        if depth + 1 < self.writer.phrases().len() {
            self.repair(RepairKind::OverlappingPhrases);
            self.limit_link();
        }
        if depth < self.writer.phrases().len() {
            self.writer.close_phrase(depth);
        }
    }

    #[inline]
    fn open_anchor(&self) -> Option<usize> {
        self.writer
            .phrases()
            .iter()
            .rposition(|phrase| matches!(phrase.slot.kind, Kind::Link | Kind::Anchor | Kind::Dissolved))
    }

    #[inline]
    pub(super) fn start_anchor(&mut self, mut slot: Slot) {
        let attributes = &self.writer.document.attributes;
        if attributes.get(slot, AttributeId::HREF).is_none() {
            let is_named = attributes.get(slot, AttributeId::NAME).is_some_and(|name| !name.is_empty());
            slot.kind = if is_named { Kind::Anchor } else { Kind::Dissolved };
        }
        if let Some(open) = self.open_anchor().map(|depth| self.writer.phrases()[depth]) {
            // `<A HREF=x><A NAME=y>text</A></A>`: the link would be lost if the name ended it.
            if slot.kind == Kind::Anchor && open.slot.kind == Kind::Link && !open.seen {
                return self.writer.add_anchor(slot);
            }
            self.abandon_link();
        }
        self.writer.open_phrase(slot);
    }

    #[inline]
    pub(super) fn end_anchor(&mut self) {
        let Some(depth) = self.open_anchor() else { return self.repair(RepairKind::StrayTag) };
        self.link.blocks = 0;
        self.link.continuations.clear();
        self.write_link_if_empty(depth);
        if depth + 1 < self.writer.phrases().len() {
            self.repair(RepairKind::OverlappingPhrases);
        }
        self.writer.close_phrase(depth);
    }

    /// A link with no text still says where it led.
    #[inline]
    fn write_link_if_empty(&mut self, depth: usize) {
        let phrase = self.writer.phrases()[depth];
        if !phrase.seen && phrase.slot.kind == Kind::Link {
            self.ensure_leaf();
            self.writer.force_phrase(depth);
        }
    }

    /// Ends a link or anchor whose end tag never came, and takes it back from all but its first block.
    pub(super) fn abandon_link(&mut self) {
        let Some(depth) = self.open_anchor() else { return };
        self.repair(RepairKind::UnclosedAnchor);
        let phrase = self.writer.phrases()[depth];
        if self.link.blocks > 0 && self.writer.is_written(depth) {
            self.link.continuations.push(phrase.index);
        }
        if !phrase.seen
            && phrase.slot.kind == Kind::Link
            && self.open.last().is_none_or(|open| open.slot.kind != Kind::Row)
        {
            self.write_link_if_empty(depth);
        }
        self.writer.close_phrase(depth);
        for index in std::mem::take(&mut self.link).continuations {
            self.writer.document.dissolve(index);
        }
    }

    /// Ends the phrases from `depth` on, whose end tags never came.
    pub(super) fn abandon_phrases_from(&mut self, depth: usize) {
        while let Some(last) = self.writer.phrases().len().checked_sub(1).filter(|&last| last >= depth) {
            if self.open_anchor() == Some(last) {
                self.abandon_link();
            } else {
                self.repair(RepairKind::UnclosedElement);
                self.writer.close_phrase(last);
            }
        }
    }

    /// A block ends while phrases are open. They go on in the next, as they did in browsers.
    #[cold]
    pub(super) fn carry_phrases_over(&mut self) {
        let anchor = self.open_anchor();
        if self.writer.phrases().len() > usize::from(anchor.is_some()) {
            let at_end = self.at == self.source.text.len();
            self.repair(if at_end { RepairKind::UnclosedElement } else { RepairKind::PhraseAcrossBlocks });
        }
        if let Some(depth) = anchor.filter(|&depth| self.writer.is_written(depth)) {
            let phrase = self.writer.phrases()[depth];
            if self.link.blocks > 0 && phrase.slot.kind == Kind::Link {
                self.link.continuations.push(phrase.index);
            }
            self.link.blocks += 1;
            self.limit_link();
        }
    }

    /// Stops repeating a link whose copies would outgrow the page.
    fn limit_link(&mut self) {
        let Some(depth) = self.open_anchor() else { return };
        let phrase = self.writer.phrase_mut(depth);
        phrase.repeats += 1;
        let (slot, copies) = (phrase.slot, phrase.repeats as usize);
        let attributes = &self.writer.document.attributes;
        let size: usize = attributes.of(slot).iter().map(|attribute| attributes.value(attribute).len() + 16).sum();
        if copies > 4 && size * copies > MOST_REPEATED && slot.kind == Kind::Link {
            self.writer.phrase_mut(depth).slot.kind = Kind::Anchor;
        }
    }

    /// Adds an image or a control.
    #[inline]
    pub(super) fn object(&mut self, slot: Slot) -> usize {
        self.ensure_leaf();
        self.writer.object(slot)
    }

    /// A frame, an area of a map or an embedded file becomes a link, named as well as its attributes allow.
    pub(super) fn reference(&mut self, source: Slot) {
        let attributes = &mut self.writer.document.attributes;
        let value = |name| attributes.get(source, name).map(str::trim).filter(|value| !value.is_empty());
        let Some(address) = value(AttributeId::HREF).or(value(AttributeId::SRC)).map(str::to_owned) else { return };
        let label = [AttributeId::ALT, AttributeId::TITLE, AttributeId::NAME].into_iter().find_map(value);
        let label = label.unwrap_or(&address).to_owned();
        let mut link = Slot::new(Kind::Link, source.element());
        attributes.add(&mut link, AttributeId::HREF, &address);

        // A link that is open around it, as around an image and its map, goes on afterwards.
        let outer = self.open_anchor().map(|depth| (depth, self.writer.phrases()[depth]));
        if let Some((depth, _)) = outer {
            self.writer.phrase_mut(depth).seen = true;
            self.writer.close_phrase(depth);
        }
        let is_frame = source.element().is_some_and(|id| self.grammar.element_name(id) == "frame");
        if is_frame {
            self.end_leaf()
        } else {
            self.separate()
        }
        self.writer.open_phrase(link);
        self.content(Run::new(&label));
        self.writer.close_phrase(self.writer.phrases().len() - 1);
        if is_frame {
            self.end_leaf()
        } else {
            self.separate()
        }
        if let Some((_, phrase)) = outer {
            self.writer.open_phrase(phrase.slot);
            let depth = self.writer.phrases().len() - 1;
            *self.writer.phrase_mut(depth) = phrase;
            self.limit_link();
        }
    }

    fn separate(&mut self) {
        if self.writer.leaf().is_some() {
            self.writer.text(Run::new(" "));
        }
    }

    /// Anchors at the very end have no content to go with.
    pub(super) fn place_waiting_anchors(&mut self) {
        if self.writer.has_waiting_anchors() {
            self.heading = super::blocks::Heading::None;
            self.term = None;
            self.suspend_literal();
            self.open_leaf();
            self.writer.write_anchors();
            self.writer.close_leaf();
        }
    }
}
