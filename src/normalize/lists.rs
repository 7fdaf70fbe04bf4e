//! Lists and glossaries, which authors also used to indent, and often left out round their items.

use super::Normalizer;
use super::blocks::Open;
use crate::names::ElementId;
use crate::repair::RepairKind;
use crate::sgml::dtd::model::Child;
use crate::tree::Mark;
use crate::tree::arena::{Kind, Slot};

fn is_list(open: &Open) -> bool {
    open.slot.kind.is_list()
}

fn is_implied_list(open: &Open) -> bool {
    is_list(open) && open.slot.element().is_none()
}

impl Normalizer<'_> {
    pub(super) fn start_list(&mut self, mut slot: Slot) {
        // HTML 3.0 said SEQNUM for START.
        if slot.kind == Kind::Numbers
            && slot.attribute_count > 0
            && let Some(start) = self.writer.document.vocabulary.attribute_named("start")
        {
            slot = self.with_synonym(slot, start, "seqnum");
        }
        self.interrupt();
        self.next.term = None;
        if self.may_nest() {
            self.make_room();
            self.push(slot);
        }
    }

    /// `</UL>` closes the nearest `UL`, or failing that whichever list of items is nearest.
    pub(super) fn end_list(&mut self, element: ElementId, kind: Kind) {
        if self.ends_flattened() {
            return;
        }
        self.end_leaf();
        let own = self.blocks.innermost(|open| open.slot.element() == Some(element));
        let is_related = |open: &Open| is_list(open) && (open.slot.kind == Kind::Glossary) == (kind == Kind::Glossary);
        let Some(depth) = own.or_else(|| self.blocks.innermost(is_related)) else {
            return self.repair(RepairKind::StrayTag);
        };
        if own.is_none() && !is_implied_list(&self.blocks.open[depth]) {
            self.repair(RepairKind::MismatchedEndTag);
        }
        self.close_down_to(depth, false);
    }

    /// Starts an item, term or definition in the nearest list whose content model has it.
    pub(super) fn start_item(&mut self, slot: Slot, element: ElementId) {
        self.interrupt();
        let wanted = if slot.kind == Kind::Item { Kind::Bullets } else { Kind::Glossary };
        let takes_it = |open: &Open| match open.slot.element() {
            Some(list) => {
                let fits = is_list(open) && (open.slot.kind == Kind::Glossary) == (wanted == Kind::Glossary);
                fits && self.setup.grammar.element(list).may_hold(Child::Element(element))
            }
            None => open.slot.kind == wanted,
        };
        let stops = |open: &Open| (is_list(open) && !is_implied_list(open)) || open.slot.kind == Kind::Form;
        let nearest = self.blocks.innermost(|open| stops(open) || open.slot.kind == wanted);
        if let Some(depth) = nearest.filter(|&depth| takes_it(&self.blocks.open[depth])) {
            let flattened = self.blocks.too_deep;
            self.close_down_to(depth + 1, true);
            self.blocks.too_deep = flattened;
            self.blocks.open[depth].after_item = false;
        } else if self.has_room() {
            self.repair(RepairKind::ItemWithoutList);
            self.next.term = None;
            self.make_room();
            self.push(Slot::implied(wanted));
        } else {
            return self.repair(RepairKind::TooDeep);
        }
        self.note_part_in_heading();
        if slot.kind == Kind::Term {
            self.next.term = Some(slot);
        } else {
            self.open_part(slot);
        }
    }

    pub(super) fn end_item(&mut self, element: ElementId) {
        self.end_leaf();
        self.next.term = None;
        let nearest = self.blocks.innermost(|open| open.slot.element() == Some(element) || is_list(open));
        let Some(depth) = nearest.filter(|&depth| !is_list(&self.blocks.open[depth])) else { return };
        if self.blocks.too_deep == 0 {
            self.close_down_to(depth, false);
            self.blocks.open[depth - 1].after_item = true;
        }
    }

    /// After `<LI>…</LI>` with no list round it, the page simply goes on.
    pub(super) fn make_room_in_list(&mut self) {
        if self.blocks.open.last().is_some_and(|list| is_implied_list(list) && list.after_item) {
            self.close_down_to(self.blocks.depth() - 1, false);
            return self.make_room();
        }
        let in_glossary = self.blocks.top_kind() == Some(Kind::Glossary);
        self.open_stray_part(if in_glossary { Kind::Definition } else { Kind::Item });
    }

    /// `<DL><DIV><DT>…<DD>…</DIV></DL>`: a `DIV` between the items of a list only groups them. Tells whether it is one.
    pub(super) fn wraps_items(&mut self) -> bool {
        let list = self.blocks.open.last_mut().filter(|open| is_list(open) && !is_implied_list(open));
        let Some(list) = list.filter(|list| list.wrappers < u8::MAX) else { return false };
        list.wrappers += 1;
        true
    }

    pub(super) fn end_wrapper(&mut self, list: usize) {
        self.blocks.open[list].wrappers -= 1;
    }

    pub(super) fn make_room_for_heading(&mut self, replaces_term: bool) {
        if replaces_term {
            let holder = self.writer.document.marked(Slot::implied(Kind::Definition), Mark::TermHeading);
            self.open_part(holder);
        } else {
            // `<LI><H3>` is the item's own heading.
            let last_node = self.writer.position().checked_sub(1);
            let item_is_empty = self.blocks.open.last().is_some_and(|open| open.index == last_node);
            if !item_is_empty {
                self.leave_implied_list();
            }
        }
        self.make_room();
    }

    /// A list that had no start tag will have no end tag, so it ends at a heading, rule or address.
    pub(super) fn leave_implied_list(&mut self) {
        let parent_of_item = self.blocks.depth().saturating_sub(2);
        if let Some(place) = self.blocks.open[parent_of_item..].iter().position(is_implied_list) {
            self.close_down_to(parent_of_item + place, false);
        }
    }
}
