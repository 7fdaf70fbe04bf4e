//! Gets the parser past a fault in structure, so that one mistake gives one message.

use std::ops::Range;

use super::inference::Route;
use super::{Closer, Parser};
use crate::sgml::Sink;
use crate::sgml::dtd::model::Child;
use crate::sgml::dtd::{Content, ElementId};
use crate::sgml::fault::Flaw;

/// What earlier faults explain of later ones.
#[derive(Default)]
pub(super) struct Memory {
    /// Elements that a fault has closed, and whose end tags may still come.
    closed_early: Vec<ElementId>,
    /// The last element that a null end tag closed, and the end of its start tag.
    pub(super) ended_by_slash: Option<(ElementId, usize)>,
    /// The parent in which something was last misplaced, by the offset of its start tag, and what that was.
    misplaced: Option<(usize, Child)>,
}

/// How many elements that were closed early are remembered.
const REMEMBERED: usize = 32;

impl<S: Sink> Parser<'_, '_, S> {
    pub(super) fn excuse_innermost(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.excused = true;
        }
    }

    pub(super) fn check_complete(&mut self) {
        let Some(open) = self.open.last().filter(|open| !open.excused && !open.is_complete(self.grammar)) else {
            return;
        };
        // A fault may have left out the very thing that would have begun the body.
        if self.open.len() == 1 && self.faults.iter().any(|fault| !fault.flaw.is_warning()) {
            return;
        }
        let mut missing = Vec::new();
        open.model(self.grammar).inspect(|model| model.missing(&mut missing));
        let (id, span) = (open.id, open.span.clone());
        let names = missing.iter().map(|&id| self.name(id)).collect();
        // What is missing here may turn up later, out of place, and that is the same mistake.
        self.recovery.closed_early.extend(missing.first().filter(|_| missing.len() == 1));
        self.fault_at(span, Flaw::Incomplete { element: self.name(id), missing: names });
        if let [.., parent, _] = self.open.as_mut_slice() {
            parent.excused |= self.grammar.element(id).omit_start;
        }
    }

    /// Ends the innermost element, whose end tag is not there.
    pub(super) fn close_without_tag(&mut self, closer: Closer) {
        let Some(open) = self.open.last() else { return };
        let id = open.id;
        if self.grammar.element(id).omit_end {
            self.check_complete();
        } else {
            if !open.excused {
                let before = match closer {
                    Closer::EndTag(id) => format!("</{}>", self.name(id)),
                    Closer::Child(Child::Element(id)) => format!("<{}>", self.name(id)),
                    Closer::Child(Child::Text) => "the text that follows".to_owned(),
                    Closer::EndOfText => "the end of the document".to_owned(),
                };
                self.fault_at(open.span.clone(), Flaw::MissingEndTag { element: self.name(id), before });
            }
            self.remember(id);
        }
        self.pop();
    }

    fn remember(&mut self, id: ElementId) {
        let closed = &mut self.recovery.closed_early;
        closed.drain(..closed.len().saturating_sub(REMEMBERED));
        closed.push(id);
    }

    fn forget(&mut self, id: ElementId) -> bool {
        let index = self.recovery.closed_early.iter().rposition(|&closed| closed == id);
        index.map(|index| self.recovery.closed_early.remove(index)).is_some()
    }

    pub(super) fn stray_end_tag(&mut self, id: ElementId) {
        let name = self.name(id);
        let element = self.grammar.element(id);
        if let Some((_, end)) = self.recovery.ended_by_slash.take_if(|(ended, _)| *ended == id) {
            return self.fault_at(end - 1..end, Flaw::EndedBySlash(name));
        }
        // Where a fault has closed HEAD or opened BODY, their tags can turn up anywhere.
        if self.forget(id) || (element.omit_start && !self.faults.is_empty()) {
            return;
        }
        if element.content == Content::Empty {
            return self.fault(Flaw::EndTagForEmpty(name));
        }
        // `<H1>…</H2>`: one element of a kind that is declared alike was meant.
        let alike = |open: ElementId| {
            let same_initial = self.name(open)[..1] == name[..1] || !element.mixed;
            !element.omit_end && same_initial && self.grammar.element(open).content == element.content
        };
        let unclosed = self.open.iter().rposition(|open| !self.grammar.element(open.id).omit_end);
        match unclosed.filter(|&index| alike(self.open[index].id)) {
            Some(index) => {
                self.fault(Flaw::WrongEndTag { found: name, open: self.name(self.open[index].id) });
                self.close_through(index);
            }
            None => self.fault(Flaw::StrayEndTag(name)),
        }
    }

    /// Deals with a child that no omitted tag makes room for.
    pub(super) fn misplaced(&mut self, child: Child, span: Range<usize>) -> Option<bool> {
        let Some(parent) = self.open.last().map(|open| open.id) else {
            if self.said.insert(Flaw::ContentAfterEnd) {
                self.fault_at(span, Flaw::ContentAfterEnd);
            }
            return Some(false);
        };
        if let Child::Element(id) = child {
            if self.grammar.element(id).omit_start && !self.faults.is_empty() {
                return None;
            }
            if self.exclusion(id, &span) {
                return Some(false);
            }
        }
        if let Some(route) = self.route(child, true).or_else(|| self.route_past_missing_end_tags(child)) {
            return Some(self.follow(route, child));
        }
        let mut parent = self.leave_head_for(child, parent);
        // Any block ends a paragraph, even one that has no place after it either.
        if self.grammar.element_name(parent) == "p" && !self.grammar.element_ids().any(|id| self.includes(id, child)) {
            self.pop();
            parent = self.open.last().map_or(parent, |open| open.id);
        }
        self.report_misplaced(child, parent, span);
        let Child::Element(id) = child else { return Some(false) };
        if self.grammar.element(id).omit_start {
            return None;
        }
        // An item with no list gets one, so that its siblings are in place.
        let holder = self.holders(child).into_iter().find(|&holder| !self.grammar.element(holder).mixed);
        if let Some(holder) = holder.filter(|_| self.grammar.element(id).omit_end && self.grammar.element(id).mixed)
            && self.push(holder, &[], false, self.lexer.span())
        {
            self.excuse_innermost();
            self.advance(child);
        }
        Some(false)
    }

    /// What has no place in the head was meant for the body. Gives the element that is innermost afterwards.
    fn leave_head_for(&mut self, child: Child, parent: ElementId) -> ElementId {
        let element = self.grammar.element(parent);
        let paragraph = self.grammar.element_named("p").map(Child::Element);
        if let Some(paragraph) = paragraph.filter(|_| element.omit_start && !element.may_hold(child))
            && let Some(route) = self.route(paragraph, true)
        {
            self.follow(route, paragraph);
        }
        self.open.last().map_or(parent, |open| open.id)
    }

    fn exclusion(&mut self, id: ElementId, span: &Range<usize>) -> bool {
        let excludes = |outer: ElementId| self.grammar.element(outer).exclusions.contains(&id);
        let Some(index) = self.open.iter().rposition(|open| excludes(open.id)) else { return false };
        let by = self.open[index].id;
        if by == id {
            // Most often the first one's end tag is missing. If it comes after all, it has had its message.
            self.fault_at(span.clone(), Flaw::Excluded { child: self.name(id), by: self.name(by) });
            self.open[index..].iter_mut().for_each(|open| open.excused = true);
            while self.open.len() > index {
                self.close_without_tag(Closer::EndOfText);
            }
        } else if self.recovery.misplaced.replace((self.open[index].span.start, Child::Element(id))).map(|(at, _)| at)
            != Some(self.open[index].span.start)
        {
            self.fault_at(span.clone(), Flaw::Excluded { child: self.name(id), by: self.name(by) });
        }
        true
    }

    /// Looks for an outer element that takes `child` if only phrases and excused elements are closed.
    fn route_past_missing_end_tags(&self, child: Child) -> Option<Route> {
        let block_of = |index: usize| {
            let (open, element) = (&self.open[index], self.grammar.element(self.open[index].id));
            let holds_blocks = self.grammar.element_named("p").is_some_and(|p| element.may_hold(Child::Element(p)));
            let is_literal = self.grammar.element_name(open.id) == "pre";
            !open.excused && !element.omit_end && (!element.mixed || holds_blocks || is_literal)
        };
        let keep = (1..self.open.len()).rev().take_while(|&index| !block_of(index)).find(|&keep| {
            self.fit(&self.open[keep - 1], self.open[..keep].iter().map(|open| open.id), child).is_some()
        })?;
        Some(Route { keep, starts: Vec::new() })
    }

    fn report_misplaced(&mut self, child: Child, parent: ElementId, span: Range<usize>) {
        let Some(open) = self.open.last_mut() else { return };
        let holds_text = self.grammar.element(parent).mixed;
        open.excused |= !holds_text;
        // A run of text and phrases where only elements may stand is one mistake, and so is one element repeated.
        let key = (open.span.start, if holds_text { child } else { Child::Text });
        let expected = matches!(child, Child::Element(id) if !self.grammar.element(id).omit_end && self.forget(id));
        if self.recovery.misplaced.replace(key) == Some(key) {
            return;
        }
        if let (true, Child::Element(id)) = (expected && !self.is_phrase(child), child) {
            // It was not missing after all, only out of place.
            let name = [self.name(id)];
            self.faults.retain(|fault| !matches!(&fault.flaw, Flaw::Incomplete { missing, .. } if *missing == name));
        }
        if self.open.len() == 1 && self.is_in_body(child) {
            return self.fault_at(span, Flaw::ContentAfterEnd);
        }
        let holder = self.open.iter().rev().find(|open| self.grammar.element(open.id).may_hold(child));
        let flaw = match (child, holder.filter(|open| !self.grammar.element(open.id).mixed)) {
            (Child::Element(id), Some(holder)) if !self.grammar.element(id).omit_end || holder.id == parent => {
                Flaw::OutOfOrder { child: self.name(id), parent: self.name(holder.id) }
            }
            _ => {
                // The best advice is an element that could stand right here.
                let mut holders = self.holders(child);
                let fits_here = |holder: &ElementId| self.grammar.element(parent).may_hold(Child::Element(*holder));
                if self.is_in_body(child) && !self.is_phrase(child) && holds_text {
                    holders.retain(|&holder| self.grammar.element(holder).omit_start);
                } else if holders.iter().any(fits_here) {
                    holders.retain(fits_here);
                }
                Flaw::Misplaced {
                    child: if let Child::Element(id) = child { Some(self.name(id)) } else { None },
                    parent: self.name(parent),
                    parents: holders.into_iter().map(|id| self.name(id)).collect(),
                }
            }
        };
        self.fault_at(span, flaw);
    }

    fn is_in_body(&self, child: Child) -> bool {
        self.grammar.element_named("body").is_some_and(|body| self.grammar.element(body).may_hold(child))
    }

    fn is_phrase(&self, child: Child) -> bool {
        self.grammar.element_named("p").is_some_and(|p| self.grammar.element(p).may_hold(child))
    }

    fn includes(&self, id: ElementId, child: Child) -> bool {
        matches!(child, Child::Element(child) if self.grammar.element(id).inclusions.contains(&child))
    }

    /// The elements that can hold `child`.
    fn holders(&self, child: Child) -> Vec<ElementId> {
        let holds = |&id: &ElementId| self.grammar.element(id).may_hold(child) || self.includes(id, child);
        let mut holders: Vec<_> = self.grammar.element_ids().filter(holds).collect();
        // Those whose end tag may be omitted, such as P and LI, are the everyday ones.
        holders.sort_by_key(|&id| !self.grammar.element(id).omit_end);
        holders
    }
}
