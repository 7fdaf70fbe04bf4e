//! Links and anchors, which never nest, and which authors often left open.

use super::Normalizer;
use super::attributes::written;
use super::phrases::{Origin, Scope};
use crate::names::{AttributeId, ElementId};
use crate::repair::RepairKind;
use crate::sgml::lexer::Attribute;
use crate::tree::address;
use crate::tree::arena::{Kind, Slot};

/// The open link.
#[derive(Default)]
pub(super) struct LinkState {
    /// How many blocks it has been in.
    blocks: usize,
    /// Its nodes in blocks after the first. They stay only if its end tag comes.
    continuations: Vec<usize>,
    /// What a screen reader would call it, should it have no text.
    pub(super) label: String,
    /// The label of a link whose start tag is being read.
    next_label: String,
}

impl LinkState {
    /// A node has been put before those from `index` on.
    pub(super) fn move_up(&mut self, index: usize) {
        self.continuations.iter_mut().rev().take_while(|node| **node >= index).for_each(|node| *node += 1);
    }
}

impl Normalizer<'_> {
    /// The depth of the open link or anchor.
    #[inline]
    pub(super) fn open_anchor(&self) -> Option<usize> {
        self.phrases.scopes.iter().rposition(|scope| scope.origin == Origin::Anchor)
    }

    /// Reads what later HTML and SVG say of a link.
    pub(super) fn with_link_extras(&mut self, slot: Slot, attributes: &[Attribute<'_>]) -> Slot {
        if let Some(label) = written(attributes, "aria-label") {
            let label = self.value(label);
            self.phrases.link.next_label.push_str(&label);
        }
        if self.attribute(slot, AttributeId::HREF).is_some() {
            return slot;
        }
        let Some(target) = written(attributes, "xlink:href") else { return slot };
        let target = self.address(target);
        if target.is_empty() || address::runs_script(&target) {
            return slot;
        }
        self.with_attribute(slot, AttributeId::HREF, &target)
    }

    /// In `<A HREF=/cart><SVG ARIA-LABEL=Cart></SVG></A>`, the icon names the link.
    pub(super) fn note_icon_label(&mut self, attributes: &[Attribute<'_>]) {
        let Some(depth) = self.open_anchor() else { return };
        if self.phrases.link.label.is_empty()
            && self.attribute(self.writer.phrases()[depth].slot, AttributeId::TITLE).is_none()
            && let Some(label) = written(attributes, "aria-label").or_else(|| written(attributes, "title"))
        {
            self.phrases.link.label = self.value(label).into_owned();
        }
    }

    #[inline]
    pub(super) fn start_anchor(&mut self, mut slot: Slot) {
        if self.attribute(slot, AttributeId::HREF).is_none() {
            let is_named = self.attribute(slot, AttributeId::NAME).is_some_and(|name| !name.is_empty());
            slot.kind = if is_named { Kind::Anchor } else { Kind::Dissolved };
        }
        if let Some(open) = self.open_anchor().map(|depth| self.writer.phrases()[depth]) {
            // `<A HREF=x><A NAME=y>text</A></A>`: the link would be lost if the name ended it.
            if slot.kind == Kind::Anchor && open.slot.kind == Kind::Link && !open.seen {
                self.phrases.link.next_label.clear();
                return self.writer.add_anchor(slot);
            }
            self.abandon_link();
        }
        let link = &mut self.phrases.link;
        link.label.clear();
        if !link.next_label.is_empty() {
            std::mem::swap(&mut link.label, &mut link.next_label);
        }
        self.open_scope(slot, Scope::new(slot.element(), Origin::Anchor));
    }

    #[inline]
    pub(super) fn end_anchor(&mut self, element: ElementId) {
        let Some(depth) = self.open_anchor() else { return self.repair(RepairKind::StrayTag) };
        self.phrases.link.blocks = 0;
        self.phrases.link.continuations.clear();
        self.write_link_if_empty(depth);
        self.end_scope(element);
    }

    /// A link with no text still says where it led. One that was only an icon has its label for text.
    #[inline(always)]
    fn write_link_if_empty(&mut self, depth: usize) {
        let phrase = &self.writer.phrases()[depth];
        if !phrase.seen && phrase.slot.kind == Kind::Link {
            self.write_empty_link(depth);
        }
    }

    #[cold]
    fn write_empty_link(&mut self, depth: usize) {
        let phrase = self.writer.phrases()[depth];
        let label = Some(self.phrases.link.label.trim()).filter(|label| !label.is_empty());
        let label = label.or(self.attribute(phrase.slot, AttributeId::TITLE)).unwrap_or_default().trim().to_owned();
        self.ensure_leaf();
        if label.is_empty() || self.writer.in_literal() {
            self.writer.force_phrase(depth);
        } else {
            self.separate();
            self.write(&label);
            self.separate();
        }
    }

    /// Ends a link or anchor whose end tag never came, and takes it back from all but its first block.
    pub(super) fn abandon_link(&mut self) {
        let Some(depth) = self.open_anchor() else { return };
        self.repair(RepairKind::UnclosedAnchor);
        if self.phrases.link.blocks > 0 && self.writer.is_written(depth) {
            self.phrases.link.continuations.push(self.writer.phrases()[depth].index);
        }
        self.write_link_if_empty(depth);
        let element = self.phrases.scopes[depth].element;
        while let Some(own) = self.phrases.scopes.iter().rposition(|scope| scope.element == element) {
            self.close_scope(own);
        }
        self.phrases.link.blocks = 0;
        for index in self.phrases.link.continuations.drain(..) {
            self.writer.document.dissolve(index);
        }
    }

    /// The block of phrases ends.
    pub(super) fn carry_link_over(&mut self) {
        let Some(depth) = self.open_anchor().filter(|&depth| self.writer.is_written(depth)) else { return };
        let (phrase, link) = (self.writer.phrases()[depth], &mut self.phrases.link);
        if link.blocks > 0 && phrase.slot.kind == Kind::Link {
            link.continuations.push(phrase.index);
        }
        link.blocks += 1;
    }

    /// Adds a link with this text. One that is open round it, as round an image and its map, goes on afterwards.
    pub(super) fn insert_link(&mut self, link: Slot, text: &str) {
        let outer = self.open_anchor().map(|depth| (depth, self.phrases.scopes[depth]));
        if let Some((depth, _)) = outer {
            self.write_link_if_empty(depth);
        }
        let suspended = outer.map(|(depth, scope)| (self.writer.phrases()[depth], scope));
        if let Some((depth, _)) = outer {
            self.close_scope(depth);
        }
        self.separate();
        self.open_scope(link, Scope::new(None, Origin::Phrase));
        self.write(text);
        self.close_scope(self.phrases.scopes.len() - 1);
        self.separate();
        if let Some((phrase, scope)) = suspended {
            self.open_scope(phrase.slot, scope);
            if phrase.slot.kind != Kind::Dissolved {
                self.writer.continue_phrase();
            }
        }
    }

    /// Anchors at the very end have no content to go with.
    pub(super) fn place_waiting_anchors(&mut self) {
        if self.writer.has_waiting_anchors() {
            self.next = super::blocks::NextLeaf::default();
            self.open_leaf();
            self.writer.write_anchors();
            self.writer.close_leaf();
        }
    }
}
