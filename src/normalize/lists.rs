//! Lists and glossaries, which authors also used to indent, and often left out around their items.

use super::Builder;
use super::blocks::Open;
use crate::repair::RepairKind;
use crate::sgml::dtd::ElementId;
use crate::sgml::dtd::model::Child;
use crate::tree::arena::{Kind, Slot};

fn is_list(open: &Open) -> bool {
    matches!(open.slot.kind, Kind::Bullets | Kind::Numbers | Kind::Menu | Kind::Directory | Kind::Glossary)
}

fn is_implied(open: &Open) -> bool {
    open.slot.element().is_none()
}

impl Builder<'_> {
    pub(super) fn start_list(&mut self, slot: Slot) {
        self.interrupt();
        self.term = None;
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
        let own = self.innermost(|open| open.slot.element() == Some(element));
        let related = |open: &Open| is_list(open) && (open.slot.kind == Kind::Glossary) == (kind == Kind::Glossary);
        match own.or_else(|| self.innermost(related)) {
            Some(depth) => {
                if own.is_none() && !is_implied(&self.open[depth]) {
                    self.repair(RepairKind::MismatchedEndTag);
                }
                self.close_down_to(depth, false);
            }
            None => self.repair(RepairKind::StrayTag),
        }
    }

    /// Starts an item, term or definition in the nearest list whose content model has it.
    pub(super) fn start_item(&mut self, slot: Slot, element: ElementId) {
        self.interrupt();
        let wanted = if slot.kind == Kind::Item { Kind::Bullets } else { Kind::Glossary };
        let takes_it = |open: &Open| match open.slot.element() {
            Some(list) => is_list(open) && self.grammar.element(list).may_hold(Child::Element(element)),
            None => open.slot.kind == wanted,
        };
        let stops = |open: &Open| (is_list(open) && !is_implied(open)) || open.slot.kind == Kind::Form;
        let depth = self.innermost(|open| takes_it(open) || stops(open));
        match depth.filter(|&depth| takes_it(&self.open[depth])) {
            Some(depth) => {
                let flattened = self.too_deep;
                self.close_down_to(depth + 1, true);
                self.too_deep = flattened;
            }
            None if self.may_nest() => {
                self.repair(RepairKind::ItemWithoutList);
                self.term = None;
                self.make_room();
                self.push(Slot::implied(wanted));
            }
            None => return self.too_deep -= 1,
        }
        if slot.kind == Kind::Term {
            self.term = Some(slot);
        } else {
            self.materialize();
            self.push(slot);
            self.materialize();
        }
    }

    pub(super) fn end_item(&mut self, element: ElementId) {
        self.end_leaf();
        self.term = None;
        let depth = self.innermost(|open| open.slot.element() == Some(element) || is_list(open));
        if let Some(depth) = depth.filter(|&depth| !is_list(&self.open[depth]) && self.too_deep == 0) {
            self.close_down_to(depth + 1, true);
            self.open[depth].ended = true;
        }
    }

    /// `<LI>…</LI><UL>` was how authors nested lists, and browsers hung what followed an item under it. After items that
    /// had no list, though, the page simply goes on.
    pub(super) fn adopt_into_last_item(&mut self) {
        if self.leave_implied_list() {
            return self.make_room();
        }
        self.repair(RepairKind::AdoptedContent);
        if let Some(item) = self.open.last_mut() {
            item.ended = false;
        }
    }

    /// Content before any item was only being indented, and stands before the list. After a term it is the definition.
    pub(super) fn make_room_in_list(&mut self, has_items: bool) {
        if has_items {
            let in_glossary = self.open.last().is_some_and(|open| open.slot.kind == Kind::Glossary);
            self.repair(RepairKind::AdoptedContent);
            self.push(Slot::implied(if in_glossary { Kind::Definition } else { Kind::Item }));
            self.materialize();
        } else {
            self.repair(RepairKind::ContentOutsideItem);
        }
    }

    /// `<DT><H3>` made a heading, not a term. The glossary stops before it and starts again after.
    pub(super) fn make_room_for_heading(&mut self, replaces_term: bool) {
        match self.open.last_mut() {
            Some(open) if replaces_term && open.slot.kind == Kind::Glossary => {
                if let Some(index) = open.index.take() {
                    self.writer.close_unless_empty(index);
                }
            }
            _ => {
                // `<LI><H3>` is the item's own heading.
                let item_is_empty =
                    self.open.last().is_some_and(|open| open.index == self.writer.position().checked_sub(1));
                if !item_is_empty {
                    self.leave_implied_list();
                }
                self.make_room();
            }
        }
    }

    /// A list that had no start tag will have no end tag, so it ends at a heading, rule or address.
    pub(super) fn leave_implied_list(&mut self) -> bool {
        let depth = self.open.len().saturating_sub(2);
        let depth = self.open[depth..].iter().position(|open| is_list(open) && is_implied(open)).map(|at| depth + at);
        depth.inspect(|&depth| self.close_down_to(depth, false)).is_some()
    }
}
