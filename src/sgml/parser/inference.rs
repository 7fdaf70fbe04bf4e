//! Finds the place for a start tag or for text, inferring the tags that were omitted before it (ISO 8879, 7.3.1).

use std::ops::Range;

use super::{Open, Parser};
use crate::sgml::Sink;
use crate::sgml::dtd::model::{Child, Model};
use crate::sgml::dtd::{Content, ElementId, Grammar};
use crate::sgml::fault::Flaw;

/// How an element takes a child.
pub(super) enum Fit {
    /// By its content model, of which this is left if anything changed.
    Content(Option<Model>),
    Included,
}

/// The tags to infer: how many open elements stay open, and the elements to start in the last of them.
pub(super) struct Route {
    pub(super) keep: usize,
    pub(super) starts: Vec<ElementId>,
}

/// No real DTD needs more start tags inferred in a row.
const LONGEST_ROUTE: usize = 16;

impl Open {
    pub(super) fn model<'a>(&'a self, grammar: &'a Grammar) -> Option<&'a Model> {
        match &grammar.element(self.id).content {
            Content::Model(model) => Some(self.rest.as_ref().unwrap_or(model)),
            Content::Undeclared | Content::Empty | Content::Literal { .. } | Content::Any => None,
        }
    }

    pub(super) fn is_complete(&self, grammar: &Grammar) -> bool {
        self.model(grammar).is_none_or(Model::is_satisfied)
    }

    fn provisional(id: ElementId) -> Self {
        Self { id, rest: None, span: 0..0, has_null_end: false, excused: false }
    }
}

impl<S: Sink> Parser<'_, '_, S> {
    /// Makes the innermost open element one that takes `child`, and tells whether it does so as an inclusion.
    /// `None` means that the child is to be left out.
    pub(super) fn place(&mut self, child: Child, span: Range<usize>) -> Option<bool> {
        if !self.root_seen {
            self.root_seen = true;
            match (child, self.root) {
                (Child::Element(id), root) if root.is_none_or(|root| root == id) => return Some(false),
                (_, Some(root)) => self.infer_start(root),
                _ => {}
            }
        }
        let innermost = self.open.last();
        if let Some(fit) = innermost.and_then(|open| self.fit(open, self.exceptional.iter().copied(), child)) {
            return Some(self.take(fit));
        }
        match self.route(child, false) {
            Some(route) => Some(self.follow(route, child)),
            None => self.misplaced(child, span),
        }
    }

    /// How `open` takes `child` next, given the open elements whose exceptions apply.
    pub(super) fn fit(
        &self,
        open: &Open,
        ancestors: impl Iterator<Item = ElementId> + Clone,
        child: Child,
    ) -> Option<Fit> {
        let element = self.grammar.element(open.id);
        let mut ancestors = ancestors.map(|id| self.grammar.element(id));
        if matches!(child, Child::Element(id) if ancestors.clone().any(|outer| outer.exclusions.contains(&id))) {
            return None;
        }
        let by_model = match open.model(self.grammar) {
            Some(_) if !element.may_hold(child) => None,
            Some(_) if element.free => Some(None),
            Some(model) => model.after(child).map(Some),
            None => (child == Child::Text || element.content == Content::Any).then_some(None),
        };
        by_model.map(Fit::Content).or_else(|| {
            matches!(child, Child::Element(id) if ancestors.any(|outer| outer.inclusions.contains(&id)))
                .then_some(Fit::Included)
        })
    }

    fn take(&mut self, fit: Fit) -> bool {
        match (fit, self.open.last_mut()) {
            (Fit::Included, _) => return true,
            (Fit::Content(Some(rest)), Some(open)) => open.rest = Some(rest),
            _ => {}
        }
        false
    }

    /// Looks for omitted tags after which `child` fits. A `forgiving` search also passes over required content.
    pub(super) fn route(&self, child: Child, forgiving: bool) -> Option<Route> {
        let mut route = Route { keep: self.open.len(), starts: Vec::new() };
        // The innermost element as it would be; `None` while that is still a real one.
        let mut inner: Vec<Open> = Vec::new();
        let mut outer_rest = None;
        loop {
            let real = self.open[..route.keep].last()?;
            let changed;
            let innermost = match (inner.last(), &outer_rest) {
                (Some(open), _) => open,
                (None, Some(rest)) => {
                    changed = Open { rest: Some(Model::clone(rest)), ..Open::provisional(real.id) };
                    &changed
                }
                (None, None) => real,
            };
            let ancestors = self.open[..route.keep].iter().chain(&inner).map(|open| open.id);
            if self.fit(innermost, ancestors, child).is_some() {
                return Some(route);
            }
            let model = innermost.model(self.grammar);
            let required = model.and_then(Model::required).filter(|_| route.starts.len() < LONGEST_ROUTE);
            let may_start = |id: &ElementId| !forgiving || self.grammar.element(*id).omit_start;
            if let Some(id) = required.filter(may_start) {
                let rest = model.and_then(|model| model.after(Child::Element(id)));
                match inner.last_mut() {
                    Some(open) => open.rest = rest,
                    None => outer_rest = rest,
                }
                route.starts.push(id);
                inner.push(Open::provisional(id));
            } else if !self.grammar.element(innermost.id).omit_end
                || !(forgiving || innermost.is_complete(self.grammar) && inner.is_empty())
            {
                return None;
            } else if inner.pop().is_none() {
                route.starts.is_empty().then_some(())?;
                route.keep -= 1;
            }
        }
    }

    /// Infers the tags of `route`, and lets the element that is then innermost take `child`.
    pub(super) fn follow(&mut self, route: Route, child: Child) -> bool {
        while self.open.len() > route.keep {
            self.close_without_tag(super::Closer::Child(child));
        }
        for id in route.starts {
            self.advance_beyond(route.keep, Child::Element(id));
            self.infer_start(id);
        }
        self.advance_beyond(route.keep, child)
    }

    /// A forgiving route passes through elements that stay empty. This closes those, down to `depth`.
    fn advance_beyond(&mut self, depth: usize, child: Child) -> bool {
        loop {
            match self.advance(child) {
                None if self.open.len() > depth => self.close_without_tag(super::Closer::Child(child)),
                included => return included == Some(true),
            }
        }
    }

    /// Lets the innermost element take `child` if it can.
    pub(super) fn advance(&mut self, child: Child) -> Option<bool> {
        let fit = self.fit(self.open.last()?, self.exceptional.iter().copied(), child)?;
        Some(self.take(fit))
    }

    pub(super) fn infer_start(&mut self, id: ElementId) {
        let element = self.grammar.element(id);
        let may_omit = element.omit_start && matches!(element.content, Content::Model(_) | Content::Any);
        if may_omit {
            self.check_attributes(id, &[]);
        } else {
            self.fault(Flaw::MissingStartTag(self.name(id)));
        }
        if self.push(id, &[], false, self.lexer.span()) && !may_omit {
            self.excuse_innermost();
        }
    }
}
