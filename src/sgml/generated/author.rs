//! Grows a tree from the DTD's content models, and writes it with some of its tags left out or cut short.

use std::sync::Arc;

use fastrand::Rng;

use crate::sgml::dtd::model::{Child, Model};
use crate::sgml::dtd::{Content, Dtd, ElementId, Grammar, Purpose, Variant};

const SUBSET: &str = r#"[
<!ENTITY port "Old <!-- new -->Harbour"> <!ENTITY raw CDATA "<a>&amp;"> <!ENTITY sign SDATA "[anchor]">
<!ENTITY mark PI "mark"> <!ENTITY both '&port; &#38;#38; &raw;' -- a comment -- >
<!ENTITY % off "IGNORE"> <![ %off; [ <!ENTITY port "unused"> ]]>
<!ENTITY % text '#PCDATA | A | IMG | BR | TT | B | I | EM | STRONG | CODE | SAMP | KBD | VAR | CITE | NOTE'>
<!ELEMENT NOTE - - ((WHO & WHEN?), SAYS+) +(BR)>
<!ELEMENT WHO - - RCDATA> <!ELEMENT (WHEN | SAYS) - O (#PCDATA)>
<!ATTLIST NOTE KIND (ebb | flood) ebb SIZES NUTOKENS #IMPLIED BY CDATA 'the &port;'>
]"#;

struct Element {
    id: ElementId,
    /// `None` stands for text.
    children: Vec<Option<Element>>,
    included: bool,
}

pub(super) struct Author {
    pub(super) rng: Rng,
    pub(super) grammar: Arc<Grammar>,
    pub(super) out: String,
    pub(super) has_subset: bool,
    /// Whether to write what the default syntax reads otherwise than SGML on purpose.
    pub(super) exceptions: bool,
    /// Whether to write the short forms and marked sections that browsers never knew.
    pub(super) exotic: bool,
    /// How many open elements a `/` would end.
    pub(super) null_ends: usize,
    ancestors: Vec<ElementId>,
    /// An end tag was left out, so the innermost open element is not the one at hand.
    omitted: bool,
}

impl Author {
    pub(super) fn write(seed: u64, exceptions: bool) -> String {
        let mut rng = Rng::with_seed(seed);
        let variant = Variant { level: if rng.u8(..4) == 0 { 1 } else { 2 }, strict: rng.u8(..4) == 0 };
        let (exotic, has_subset) = (rng.u8(..3) > 0, rng.u8(..4) == 0);
        let name =
            [if variant.strict { " Strict" } else { "" }, if variant.level == 1 { " Level 1" } else { "" }].concat();
        let out = format!(
            "<!DOCTYPE HTML PUBLIC \"-//IETF//DTD HTML 2.0{name}//EN\" {}>\n",
            if has_subset { SUBSET } else { "" }
        );
        let subset = out.find('[').map(|at| (out.as_str(), at + 1));
        let grammar = Dtd::default().grammar(Purpose::Validating(variant), subset).unwrap();
        let root = grammar.element_named("html").unwrap();
        let (null_ends, ancestors, omitted) = (0, Vec::new(), false);
        let mut author = Self { rng, grammar, out, has_subset, exceptions, exotic, null_ends, ancestors, omitted };
        let tree = author.grow(root, false);
        author.element(&tree, true);
        author.out
    }

    pub(super) fn chance(&mut self, one_in: u8) -> bool {
        self.rng.u8(..one_in) == 0
    }

    fn is_excluded(&self, id: ElementId) -> bool {
        self.ancestors.iter().any(|&outer| self.grammar.element(outer).exclusions.contains(&id))
    }

    fn grow(&mut self, id: ElementId, included: bool) -> Element {
        let grammar = self.grammar.clone();
        let mut children = Vec::new();
        self.ancestors.push(id);
        match &grammar.element(id).content {
            Content::Model(model) => self.fill(model, &mut children),
            Content::Literal { .. } => children.push(None),
            Content::Undeclared | Content::Empty | Content::Any => {}
        }
        let inclusions: Vec<_> =
            self.ancestors.iter().flat_map(|&outer| grammar.element(outer).inclusions.clone()).collect();
        let takes_elements = matches!(grammar.element(id).content, Content::Model(_));
        if let Some(extra) = self.rng.choice(inclusions).filter(|&extra| takes_elements && !self.is_excluded(extra)) {
            let at = self.rng.usize(..=children.len());
            children.insert(at, Some(self.grow(extra, true)));
        }
        self.ancestors.pop();
        Element { id, children, included }
    }

    fn fill(&mut self, model: &Model, children: &mut Vec<Option<Element>>) {
        let most = [9, 9, 9, 4, 3, 2, 1].get(self.ancestors.len()).copied().unwrap_or(0);
        match model {
            Model::Done => {}
            Model::One(Child::Text) => children.push(None),
            Model::One(Child::Element(id)) if self.is_excluded(*id) => {}
            Model::One(Child::Element(id)) => children.push(Some(self.grow(*id, false))),
            Model::Sequence(members) => members.iter().for_each(|member| self.fill(member, children)),
            Model::All(members) => {
                let mut order: Vec<_> = members.iter().collect();
                self.rng.shuffle(&mut order);
                order.into_iter().for_each(|member| self.fill(member, children));
            }
            Model::Choice(members) => {
                let text = members.iter().find(|member| **member == Model::One(Child::Text)).filter(|_| self.chance(3));
                let member = text.unwrap_or_else(|| &members[self.rng.usize(..members.len())]);
                self.fill(member, children);
            }
            Model::Optional(member) if self.chance(3) => self.fill(member, children),
            Model::Optional(_) => {}
            Model::Any(member) => (0..self.rng.usize(..=most)).for_each(|_| self.fill(member, children)),
            Model::Several(member) => (0..self.rng.usize(1..=most.max(1))).for_each(|_| self.fill(member, children)),
        }
    }

    /// `may_end` says that what follows cannot be taken for more of this element's content.
    fn element(&mut self, element: &Element, may_end: bool) {
        let grammar = self.grammar.clone();
        let (declared, name) = (grammar.element(element.id), grammar.element_name(element.id));
        // A start tag is inferred from the element that comes first, and only if the parent would not take that.
        let first = element.children.first().and_then(Option::as_ref);
        let inferable = first.is_some_and(|first| !first.included && grammar.element_name(first.id) != "isindex");
        let omit_start = declared.omit_start && inferable && self.chance(2);
        let null_end = !omit_start && self.exotic && declared.content != Content::Empty && self.chance(10);
        if !omit_start {
            self.start_tag(element.id, null_end);
        }
        self.omitted = false;
        if declared.content == Content::Empty {
            return;
        }
        self.null_ends += usize::from(null_end);
        self.content(element, omit_start);
        self.null_ends -= usize::from(null_end);

        if null_end {
            self.out.push('/');
        } else if declared.omit_end && may_end && self.chance(2) {
            self.omitted = true;
            return;
        } else if self.exotic && !self.omitted && self.chance(6) {
            self.out.push_str("</>");
        } else {
            self.end_tag(name);
        }
        self.omitted = false;
    }

    fn content(&mut self, element: &Element, start_omitted: bool) {
        let grammar = self.grammar.clone();
        let declared = grammar.element(element.id);
        let is_literal = matches!(declared.content, Content::Literal { .. });
        for (index, child) in element.children.iter().enumerate() {
            if !(is_literal || self.omitted || (start_omitted && index == 0)) {
                self.between(declared.mixed);
            }
            match child {
                None if is_literal => self.literal_text(),
                None => self.text(),
                Some(child) => {
                    let next = element.children.get(index + 1);
                    let may_end = next.is_none_or(|next| next.as_ref().is_some_and(|next| self.ends(child, next)));
                    // `<>` repeats the innermost open element, and so ends it.
                    let repeats =
                        index > 0 && self.omitted && self.exotic && child.children.iter().all(Option::is_none);
                    let previous = element.children[index.saturating_sub(1)].as_ref();
                    if repeats
                        && previous.is_some_and(|it| it.id == child.id && it.children.iter().all(Option::is_none))
                    {
                        self.out.push_str("<>");
                        self.omitted = false;
                        self.content(child, false);
                        self.end_tag(grammar.element_name(child.id));
                    } else {
                        self.element(child, may_end);
                    }
                }
            }
        }
        if !is_literal && !self.omitted {
            self.between(declared.mixed);
        }
    }

    /// Whether the start of `next` ends `element`, and all that may be open at its end.
    fn ends(&self, element: &Element, next: &Element) -> bool {
        let declared = self.grammar.element(element.id);
        let last =
            element.children.last().and_then(Option::as_ref).filter(|last| self.grammar.element(last.id).omit_end);
        !next.included && !declared.may_hold(Child::Element(next.id)) && last.is_none_or(|last| self.ends(last, next))
    }
}
