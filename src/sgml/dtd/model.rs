//! Content models, and what remains of one after each child.
//!
//! SGML forbids ambiguous models, so the first branch that takes a child is the only one, and matching needs no
//! automaton: the state of an open element is the rest of its model.

use std::sync::Arc;

use super::ElementId;

/// What a model can match.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Child {
    Text,
    Element(ElementId),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Model {
    /// Nothing more.
    Done,
    /// One element, or any amount of text.
    One(Child),
    /// `a, b`
    Sequence(Arc<[Model]>),
    /// `a | b`
    Choice(Arc<[Model]>),
    /// `a & b`
    All(Arc<[Model]>),
    /// `a?`
    Optional(Arc<Model>),
    /// `a*`
    Any(Arc<Model>),
    /// `a+`
    Several(Arc<Model>),
}

impl Model {
    /// Whether the element may end here.
    pub(crate) fn is_satisfied(&self) -> bool {
        match self {
            Self::Done | Self::One(Child::Text) | Self::Optional(_) | Self::Any(_) => true,
            Self::One(_) => false,
            Self::Sequence(members) | Self::All(members) => members.iter().all(Self::is_satisfied),
            Self::Choice(members) => members.iter().any(Self::is_satisfied),
            Self::Several(member) => member.is_satisfied(),
        }
    }

    /// The model for what follows `child`, if `child` may come next.
    pub(crate) fn after(&self, child: Child) -> Option<Self> {
        match self {
            Self::Done => None,
            Self::One(Child::Text) => (child == Child::Text).then(|| self.clone()),
            Self::One(wanted) => (child == *wanted).then_some(Self::Done),
            Self::Optional(member) => member.after(child),
            Self::Any(member) | Self::Several(member) => {
                let rest = member.after(child)?;
                Some(rest.then(&[Self::Any(member.clone())]))
            }
            Self::Choice(members) => members.iter().find_map(|member| member.after(child)),
            Self::Sequence(members) => {
                for (index, member) in members.iter().enumerate() {
                    if let Some(rest) = member.after(child) {
                        return Some(rest.then(&members[index + 1..]));
                    }
                    member.is_satisfied().then_some(())?;
                }
                None
            }
            Self::All(members) => members.iter().enumerate().find_map(|(index, member)| {
                let rest = member.after(child)?;
                Some(rest.then(&[Self::All([&members[..index], &members[index + 1..]].concat().into())]))
            }),
        }
    }

    fn then(self, rest: &[Self]) -> Self {
        match (self, rest) {
            (first, []) => first,
            (Self::Done, [only]) => only.clone(),
            (Self::Done, _) => Self::Sequence(rest.into()),
            (first, _) => Self::Sequence([&[first], rest].concat().into()),
        }
    }

    /// The element that must come next, so that its start tag can be inferred.
    pub(crate) fn required(&self) -> Option<ElementId> {
        match self {
            Self::One(Child::Element(element)) => Some(*element),
            Self::Several(member) => member.required(),
            Self::Sequence(members) => members.iter().find(|member| !member.is_satisfied())?.required(),
            Self::Choice(members) | Self::All(members) if members.len() == 1 => members[0].required(),
            Self::Done | Self::One(Child::Text) | Self::Choice(_) | Self::All(_) | Self::Optional(_) | Self::Any(_) => {
                None
            }
        }
    }

    /// The elements of which one is needed before the element may end.
    pub(crate) fn missing(&self, found: &mut Vec<ElementId>) {
        match self {
            _ if self.is_satisfied() => {}
            Self::One(Child::Element(element)) => found.push(*element),
            Self::Several(member) => member.missing(found),
            Self::Choice(members) => members.iter().for_each(|member| member.missing(found)),
            Self::Sequence(members) | Self::All(members) => {
                members.iter().filter(|member| !member.is_satisfied()).take(1).for_each(|member| member.missing(found));
            }
            Self::Done | Self::One(Child::Text) | Self::Optional(_) | Self::Any(_) => {}
        }
    }

    /// Every child that the model names, in order.
    pub(crate) fn children(&self, found: &mut Vec<Child>) {
        match self {
            Self::Done => {}
            Self::One(child) => found.push(*child),
            Self::Sequence(members) | Self::Choice(members) | Self::All(members) => {
                members.iter().for_each(|member| member.children(found));
            }
            Self::Optional(member) | Self::Any(member) | Self::Several(member) => member.children(found),
        }
    }

    /// Whether this is `(a | b | …)*`, which no child changes.
    pub(crate) fn is_free(&self) -> bool {
        let Self::Any(member) = self else { return false };
        let is_one = |member: &Self| matches!(member, Self::One(_));
        is_one(member) || matches!(&**member, Self::Choice(members) if members.iter().all(is_one))
    }

    /// A child that two places in the model could take at the same point, which ISO 8879 forbids (11.2.4.3).
    pub(crate) fn ambiguity(&self) -> Option<Child> {
        self.clash(&[])
    }

    fn clash<'a>(&'a self, follow: &[&'a Self]) -> Option<Child> {
        let next = self.first_before(follow);
        let rivals = |(index, one): (usize, &&Self)| {
            next[..index].iter().any(|other| other == one && !std::ptr::eq(*other, *one))
        };
        if let Some((_, Self::One(child))) = next.iter().enumerate().find(|&pair| rivals(pair)) {
            return Some(*child);
        }
        match self {
            Self::Done | Self::One(_) => None,
            Self::Optional(member) => member.clash(follow),
            Self::Any(member) | Self::Several(member) => member.clash(&[&member.first_before(&[]), follow].concat()),
            Self::Choice(members) | Self::All(members) => members.iter().find_map(|member| member.clash(follow)),
            Self::Sequence(members) => {
                let mut follow = follow.to_vec();
                members.iter().rev().find_map(|member| {
                    let clash = member.clash(&follow);
                    follow = member.first_before(&follow);
                    clash
                })
            }
        }
    }

    /// The places that can take the next child, where `follow` are those that come after this model.
    fn first_before<'a>(&'a self, follow: &[&'a Self]) -> Vec<&'a Self> {
        let mut first = match self {
            Self::Done => Vec::new(),
            Self::One(_) => vec![self],
            Self::Optional(member) | Self::Any(member) | Self::Several(member) => member.first_before(&[]),
            Self::Choice(members) | Self::All(members) => members.iter().flat_map(|m| m.first_before(&[])).collect(),
            Self::Sequence(members) => members.iter().rev().fold(Vec::new(), |next, member| member.first_before(&next)),
        };
        if self.is_satisfied() {
            first.extend(follow);
        }
        first
    }
}
