//! What attributes say about how text looks: its weight, slant, font of symbols, hiding, language and direction.

use super::Normalizer;
use super::attributes::written;
use super::phrases::{Limit, Origin, Scope};
use super::role::Role;
use super::symbols::Face;
use crate::names::{AttributeId, ElementId};
use crate::scan::{self, find_ignoring_case, starts_ignoring_case};
use crate::sgml::lexer::Attribute;
use crate::tree::arena::{Kind, Slot};

/// `FONT` was seldom closed, so the looks of one element may take only so many of the places for open phrases.
const MOST_ALIKE: usize = 4;

#[derive(Default)]
pub(super) struct Looks {
    /// That of the start tag at hand.
    pub(super) pending: Option<Look>,
    /// Some text has another language or direction than the page, so a return to the page's own has to be said.
    has_other_language: bool,
    has_other_direction: bool,
}

/// The phrases that an element's attributes put round its content.
#[derive(Clone, Copy)]
pub(super) struct Look {
    style: Style,
    /// A span for the attributes that the element has no node to carry.
    span: Slot,
}

#[derive(Clone, Copy, Default, PartialEq, Debug)]
struct Style {
    bold: Option<bool>,
    italic: Option<bool>,
    face: Option<Face>,
    hidden: bool,
}

impl Style {
    fn read(&mut self, declarations: &str) {
        let mut rest = declarations;
        while !rest.is_empty() {
            let declaration;
            (declaration, rest) = scan::split_at_byte(rest, b';');
            let (property, value) = scan::split_at_byte(declaration, b':');
            if property.len() == declaration.len() {
                continue;
            }
            let (property, value) = (property.trim_ascii(), value.trim_ascii());
            let is = |name: &str| property.eq_ignore_ascii_case(name);
            let begins = |word: &str| starts_ignoring_case(value.as_bytes(), word.as_bytes());
            let has = |word: &str| value.split(' ').any(|token| token.eq_ignore_ascii_case(word));
            if is("font-weight") && !begins("inherit") {
                self.bold = Some(["bold", "600", "700", "800", "900"].into_iter().any(begins));
            } else if is("font-style") && !begins("inherit") {
                self.italic = Some(begins("italic") || begins("oblique"));
            } else if is("font-family") {
                // A name may be in quotes that are references, whose `;` is not the end of the declaration.
                let from = value.as_ptr().addr() - declarations.as_ptr().addr();
                self.face = Some(Face::named(&declarations[from..]));
            } else if is("font") {
                (self.bold, self.italic) = (has("bold").then_some(true), has("italic").then_some(true));
                self.face = value.rsplit(' ').next().map(Face::named);
            } else if (is("display") && begins("none")) || (is("visibility") && begins("hidden")) {
                self.hidden = true;
            }
        }
    }
}

impl Normalizer<'_> {
    /// Reads the attributes that any element may have, and those of `FONT`.
    #[inline(never)]
    pub(super) fn with_common_attributes(&mut self, mut slot: Slot, role: Role, attributes: &[Attribute<'_>]) -> Slot {
        let mut style = Style { hidden: self.copies_formula(attributes), ..Style::default() };
        let mut span = Slot::new(Kind::Span, slot.element().filter(|_| slot.kind == Kind::Dissolved));
        for attribute in attributes {
            let value = attribute.value.unwrap_or_default().trim_ascii();
            match attribute.id {
                Some(AttributeId::ID) => slot = self.with_identifier(slot, role, value),
                Some(AttributeId::HIDDEN) => style.hidden |= !value.eq_ignore_ascii_case("false"),
                Some(AttributeId::FACE) if role == Role::Font => style.face = Some(Face::named(value)),
                Some(AttributeId::SIZE) if role == Role::Font && self.setup.keeps_looks => {
                    span = self.with_token(span, AttributeId::SIZE, value);
                }
                Some(AttributeId::STYLE) => {
                    style.read(value);
                    slot = self.with_list_style(slot, role, value);
                }
                Some(name @ (AttributeId::LANG | AttributeId::DIR)) if self.is_news(role, name, value) => {
                    let target = if carries_language(slot.kind) { &mut slot } else { &mut span };
                    *target = self.with_token(*target, name, value);
                }
                _ => {}
            }
        }
        // A page that hides all of itself does so only until a script has run.
        if style.hidden && slot.kind != Kind::Head {
            let target = if slot.kind == Kind::Dissolved { &mut span } else { &mut slot };
            *target = self.as_hidden(*target);
        }
        if style.face == Some(self.phrases.face) {
            style.face = None;
        }
        // `<B STYLE="font-weight:normal">`
        let is_undone = |kind, property| slot.kind == kind && property == Some(false);
        if is_undone(Kind::Strong, style.bold) || is_undone(Kind::Emphasis, style.italic) {
            slot.kind = Kind::Dissolved;
        }
        style.bold = style.bold.filter(|_| slot.kind != Kind::Strong);
        style.italic = style.italic.filter(|_| slot.kind != Kind::Emphasis);
        if style != Style::default() || span.attribute_count > 0 {
            self.looks.pending = Some(Look { style, span });
        }
        slot
    }

    /// XHTML 1.1 has `xml:lang` and no `LANG`.
    #[cold]
    pub(super) fn with_xml_language(&mut self, slot: Slot, attributes: &[Attribute<'_>]) -> Slot {
        let language = written(attributes, "xml:lang").filter(|_| written(attributes, "lang").is_none());
        language.map_or(slot, |language| self.with_token(slot, AttributeId::LANG, language.trim_ascii()))
    }

    /// Sets an attribute whose value is a short word, such as `en-GB` or `+2`, and ignores any other value.
    fn with_token(&mut self, slot: Slot, name: AttributeId, value: &str) -> Slot {
        let is_token = |byte: u8| byte.is_ascii_alphanumeric() || b"+-_".contains(&byte);
        if !(1..=35).contains(&value.len()) || !value.bytes().all(is_token) {
            return slot;
        }
        let lower = (name == AttributeId::DIR).then(|| value.to_ascii_lowercase());
        self.with_attribute(slot, name, lower.as_deref().unwrap_or(value))
    }

    /// Word says in a paragraph's style that it is an item, and at which level.
    fn with_list_style(&mut self, slot: Slot, role: Role, style: &str) -> Slot {
        let is_wanted = self.setup.keeps_looks && role == Role::Paragraph;
        if !is_wanted || find_ignoring_case(style.as_bytes(), 0, b"mso-list").is_none() {
            return slot;
        }
        let style = self.value(style);
        self.with_attribute(slot, AttributeId::STYLE, &style)
    }

    /// Says that a node was hidden, if any pass will want to know.
    pub(super) fn as_hidden(&mut self, slot: Slot) -> Slot {
        if self.setup.keeps_looks { self.with_attribute(slot, AttributeId::HIDDEN, "hidden") } else { slot }
    }

    /// Whether a language or direction differs from what is in force. Editors repeat the page's own on every paragraph.
    fn is_news(&mut self, role: Role, name: AttributeId, value: &str) -> bool {
        let is_direction = name == AttributeId::DIR;
        if is_direction && !["ltr", "rtl"].iter().any(|known| known.eq_ignore_ascii_case(value)) {
            return false;
        }
        if matches!(role, Role::Root | Role::Body) {
            return true;
        }
        let page = self.attribute(self.writer.document.root, name).unwrap_or(if is_direction { "ltr" } else { "" });
        let primary = |tag| str::split(tag, ['-', '_']).next().unwrap_or_default();
        let differs = !primary(page).eq_ignore_ascii_case(primary(value));
        let looks = &mut self.looks;
        let has_other = if is_direction { &mut looks.has_other_direction } else { &mut looks.has_other_language };
        *has_other |= differs;
        *has_other
    }

    /// Opens the phrases for the look of the element that has just started.
    #[cold]
    pub(super) fn apply_look(&mut self, role: Role, element: ElementId) {
        let Some(Look { mut style, span }) = self.looks.pending.take() else { return };
        let Some(scope) = self.scope_of_look(role, element) else { return };
        // These are bold by nature.
        if matches!(role, Role::Heading(_) | Role::Cell(Kind::HeaderCell)) {
            style.bold = None;
        }
        // Where hidden text is to be left out, spaces round it would stay behind in literal text.
        let leaves_spaces = self.writer.in_literal() && self.setup.keeps_looks;
        let is_apart = style.hidden && scope.element.is_some() && !leaves_spaces;
        if is_apart {
            self.separate();
        }
        if is_apart || style.face.is_some() || span.attribute_count > 0 {
            let slot = if span.attribute_count > 0 { span } else { Slot::implied(Kind::Dissolved) };
            self.open_look(slot, Scope { face: style.face, is_apart, ..scope });
        }
        let styles = [(style.bold, Kind::Strong, self.roles.bold), (style.italic, Kind::Emphasis, self.roles.italic)];
        for (property, kind, stand_in) in styles {
            if property == Some(true) && !self.writer.phrases().iter().any(|open| open.slot.kind == kind) {
                self.open_look(Slot::new(kind, stand_in), scope);
            }
        }
    }

    /// How far the look of an element that has just started reaches, if it has content to apply to.
    fn scope_of_look(&self, role: Role, element: ElementId) -> Option<Scope> {
        let block = self.blocks.depth().checked_sub(1);
        let (element, limit) = match role {
            Role::Font | Role::Size | Role::Phrase { .. } => (Some(element), Limit::Cell),
            Role::Anchor => (Some(element), self.open_anchor().map(|_| Limit::Cell)?),
            // Unlike FONT, a SPAN that was left open ended with the block that it began in.
            Role::Transparent | Role::Apart | Role::Punctuated(_) => {
                let in_leaf = self.next.paragraph.is_some() || self.due_heading().is_some();
                (Some(element), if in_leaf { Limit::Leaf } else { block.map_or(Limit::Cell, Limit::Block) })
            }
            Role::Paragraph | Role::Heading(_) | Role::Term | Role::Boundary => (None, Limit::Leaf),
            Role::Container(_)
            | Role::Division { .. }
            | Role::Form
            | Role::List(_)
            | Role::Item
            | Role::Definition
            | Role::Table
            | Role::Row
            | Role::Cell(_) => {
                let is_open = self.blocks.open.last()?.slot.element() == Some(element) && !self.writer.in_literal();
                (None, Limit::Block(block.filter(|_| is_open)?))
            }
            Role::Break
            | Role::Image
            | Role::Marker
            | Role::Reference(_)
            | Role::Input
            | Role::Select
            | Role::OptionGroup
            | Role::Option
            | Role::TextArea
            | Role::Code
            | Role::Unshown
            | Role::Drawing
            | Role::Formula
            | Role::Root
            | Role::Body
            | Role::Title
            | Role::HeadEntry
            | Role::Figure
            | Role::Literal
            | Role::Solitary(_)
            | Role::RowGroup(_) => return None,
        };
        // Empty elements such as WBR and TAB have no end tag to end a look.
        let is_empty = element.is_some_and(|id| self.setup.grammar.element(id).omit_end) && role != Role::Anchor;
        (!is_empty).then_some(Scope { limit, ..Scope::new(element, Origin::Look) })
    }

    pub(super) fn open_look(&mut self, slot: Slot, scope: Scope) {
        let is_alike =
            |open: &Scope| open.origin == Origin::Look && open.element.is_some() && open.element == scope.element;
        if self.phrases.scopes.iter().filter(|open| is_alike(open)).count() >= MOST_ALIKE
            && let Some(outermost) = self.phrases.scopes.iter().position(is_alike)
        {
            self.close_scope(outermost);
        }
        if self.phrases.has_room() {
            self.phrases.face = scope.face.unwrap_or(self.phrases.face);
            self.open_scope(slot, scope);
        }
    }
}

/// Blocks and the page itself have a language and direction as attributes. Phrases get a span for them.
fn carries_language(kind: Kind) -> bool {
    !kind.is_phrase() && kind != Kind::Dissolved
}
