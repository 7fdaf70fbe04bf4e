//! Phrases: tags that overlap, repeat, span blocks or never end.

use super::Normalizer;
use super::links::LinkState;
use super::punctuation::Punctuation;
use super::role::Role;
use super::symbols::Face;
use crate::names::ElementId;
use crate::repair::RepairKind;
use crate::tree::arena::{Kind, Slot};
use crate::tree::rules::DEEPEST_PHRASE;

/// How often an element whose nesting means something, such as `SUP` or `EM`, may nest in itself.
const MOST_ALIKE: usize = 3;
/// Places are kept for a link, a picture in it, and what a pass puts round them.
const MOST_OPEN: usize = DEEPEST_PHRASE - 4;

/// What ends one of the writer's open phrases, and what else it does meanwhile.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// The element whose end tag ends it.
    pub(super) element: Option<ElementId>,
    /// How many more start tags of that element it stands for. Bold in bold is only bold.
    pub(super) repeats: u32,
    pub(super) origin: Origin,
    pub(super) limit: Limit,
    pub(super) face: Option<Face>,
    /// Its words stand apart from those round it.
    pub(super) is_apart: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Phrase,
    /// `A`, with or without an address or a name.
    Anchor,
    /// An attribute such as `STYLE`. It ends together with its element.
    Look,
}

/// Where it ends at the latest.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limit {
    /// With the cell that it began in, if any.
    Cell,
    /// With the block of phrases.
    Leaf,
    /// With the open block at this depth.
    Block(usize),
}

impl Scope {
    #[inline]
    pub(super) fn new(element: Option<ElementId>, origin: Origin) -> Self {
        Self { element, repeats: 0, origin, limit: Limit::Cell, face: None, is_apart: false }
    }
}

pub(super) struct Phrases {
    /// One for each of the writer's open phrases.
    pub(super) scopes: Vec<Scope>,
    /// That of the innermost scope that has one.
    pub(super) face: Face,
    pub(super) link: LinkState,
    pub(super) punctuation: Punctuation,
}

impl Phrases {
    pub(super) fn new(scopes: Vec<Scope>) -> Self {
        Self { scopes, face: Face::Ordinary, link: LinkState::default(), punctuation: Punctuation::default() }
    }

    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.scopes.len() < MOST_OPEN
    }

    #[inline]
    fn innermost(&self, element: ElementId) -> Option<usize> {
        self.scopes.iter().rposition(|scope| scope.element == Some(element))
    }
}

impl Normalizer<'_> {
    #[inline]
    pub(super) fn open_scope(&mut self, slot: Slot, scope: Scope) {
        self.phrases.scopes.push(scope);
        self.writer.open_phrase(slot);
    }

    #[inline(always)]
    pub(super) fn close_scope(&mut self, depth: usize) {
        let innermost = if depth + 1 == self.phrases.scopes.len() { self.phrases.scopes.pop() } else { None };
        let scope = innermost.unwrap_or_else(|| self.phrases.scopes.remove(depth));
        self.writer.close_phrase(depth);
        if scope.origin == Origin::Look {
            self.end_look(scope);
        }
    }

    #[cold]
    fn end_look(&mut self, scope: Scope) {
        let innermost_face = self.phrases.scopes.iter().rev().find_map(|scope| scope.face);
        self.phrases.face = innermost_face.unwrap_or(Face::Ordinary);
        if scope.is_apart {
            self.separate();
        }
    }

    /// An element that makes no node. Where an earlier one of its name had a look, this one's end tag must not end that.
    #[inline]
    pub(super) fn start_plain(&mut self, slot: Slot, role: Role, element: ElementId) {
        if let Some(depth) = self.phrases.innermost(element) {
            self.phrases.scopes[depth].repeats += 1;
        }
        if self.setup.keeps_looks && role == Role::Size {
            self.open_look(Slot::new(Kind::Span, slot.element()), Scope::new(Some(element), Origin::Look));
        }
    }

    #[inline]
    pub(super) fn start_phrase(&mut self, slot: Slot, element: ElementId, nests: bool) {
        let alike = self.phrases.innermost(element);
        let count_alike = || self.phrases.scopes.iter().filter(|scope| scope.element == Some(element)).count();
        let is_new = |depth: usize| self.writer.phrases()[depth].slot.kind != slot.kind;
        let wants_node = alike.is_none_or(|depth| is_new(depth) || (nests && count_alike() < MOST_ALIKE));
        if wants_node && self.phrases.has_room() {
            self.open_scope(slot, Scope::new(Some(element), Origin::Phrase));
        } else if let Some(depth) = alike {
            self.phrases.scopes[depth].repeats += 1;
        } else {
            self.repair(RepairKind::TooDeep);
        }
    }

    #[inline]
    pub(super) fn end_phrase(&mut self, element: ElementId) {
        if !self.end_scope(element) {
            self.repair(RepairKind::StrayTag);
        }
    }

    /// Ends what the last start tag of `element` began, and tells whether there was one.
    #[inline(always)]
    pub(super) fn end_scope(&mut self, element: ElementId) -> bool {
        match self.phrases.scopes[..] {
            [] => false,
            // The tags nest as they should.
            [.., Scope { element: Some(last), repeats: 0, origin: Origin::Phrase | Origin::Anchor, .. }]
                if last == element =>
            {
                self.close_scope(self.phrases.scopes.len() - 1);
                true
            }
            _ => self.seek_and_end_scope(element),
        }
    }

    fn seek_and_end_scope(&mut self, element: ElementId) -> bool {
        while let Some(depth) = self.phrases.innermost(element) {
            let scope = &mut self.phrases.scopes[depth];
            if scope.repeats > 0 {
                scope.repeats -= 1;
                return true;
            }
            if scope.origin != Origin::Look {
                self.note_overlap(depth);
                self.close_scope(depth);
                return true;
            }
            self.close_scope(depth);
        }
        false
    }

    pub(super) fn end_apart(&mut self, element: ElementId) {
        self.end_scope(element);
        self.separate();
    }

    #[inline]
    pub(super) fn note_overlap(&mut self, depth: usize) {
        if self.phrases.scopes[depth + 1..].iter().any(|inner| inner.origin != Origin::Look) {
            self.repair(RepairKind::OverlappingPhrases);
        }
    }

    /// Ends the phrases from `depth` on, whose end tags never came.
    pub(super) fn abandon_phrases_from(&mut self, depth: usize) {
        while let Some(last) = self.phrases.scopes.len().checked_sub(1).filter(|&last| last >= depth) {
            match self.phrases.scopes[last].origin {
                Origin::Anchor => self.abandon_link(),
                Origin::Phrase => {
                    self.repair(RepairKind::UnclosedElement);
                    self.close_scope(last);
                }
                Origin::Look => self.close_scope(last),
            }
        }
    }

    fn close_scopes(&mut self, has_ended: impl Fn(Limit) -> bool) {
        while let Some(depth) = self.phrases.scopes.iter().rposition(|scope| has_ended(scope.limit)) {
            self.close_scope(depth);
        }
    }

    /// The innermost open block is about to end.
    #[cold]
    pub(super) fn end_phrases_with_block(&mut self) {
        let depth = self.blocks.depth() - 1;
        self.close_scopes(|limit| matches!(limit, Limit::Block(own) if own >= depth));
        if self.blocks.open[depth].slot.kind.is_cell() {
            // What a row's or the table's own style began goes on in the next cell.
            let table = self.blocks.floor() - 1;
            let outer = usize::from(self.blocks.open[table].outer_phrases);
            let inherited = self.phrases.scopes.iter().rposition(|scope| matches!(scope.limit, Limit::Block(_)));
            self.abandon_phrases_from(outer.max(inherited.map_or(0, |last| last + 1)));
            self.end_leaf();
        }
    }

    /// A block of phrases ends while phrases are open. They go on in the next, as they did in browsers.
    #[cold]
    pub(super) fn carry_phrases_over(&mut self) {
        if self.writer.leaf().is_some() || self.due_heading().is_none() {
            self.close_scopes(|limit| limit == Limit::Leaf);
        }
        if self.writer.leaf().is_some() {
            if self.phrases.scopes.iter().any(|scope| scope.origin == Origin::Phrase) {
                self.repair(RepairKind::PhraseAcrossBlocks);
            }
            self.carry_link_over();
        }
    }

    /// Adds an image or a control.
    #[inline]
    pub(super) fn object(&mut self, slot: Slot) -> usize {
        self.ensure_leaf();
        self.writer.object(slot)
    }
}
