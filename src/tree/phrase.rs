//! The view of a phrase.

use std::fmt;
use std::ops::Deref;

use super::Node;
use super::arena::{Kind, container_kinds, leaf_kinds};
use super::node::Siblings;
use crate::names::AttributeId;

/// Text, or something that flows with it.
#[derive(Clone, Copy)]
pub struct Phrase<'a>(pub(super) Node<'a>);

/// What a [`Phrase`] is. A converter that meets a kind it does not know should write the phrase's children.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum PhraseKind<'a> {
    /// Text, never empty.
    Text(&'a str),
    /// `BR`. In a literal block it is a line feed in the text instead.
    Break,
    /// `EM`, `I`, `CITE`, `VAR` or `DFN`.
    Emphasis,
    /// `STRONG` or `B`.
    Strong,
    /// `CODE`, `TT`, `SAMP` or `KBD`.
    Code,
    /// `U` or `INS`.
    Underline,
    /// `STRIKE`, `S` or `DEL`.
    Strike,
    /// `SUB`.
    Subscript,
    /// `SUP`.
    Superscript,
    /// Text with a language or direction of its own, or a phrase that only a custom DTD knows.
    Span,
    /// A link, with its address. It is also a target if it has the attribute `name`. May be empty.
    Link(&'a str),
    /// A target for links, with its name. May be empty.
    Anchor(&'a str),
    /// `IMG`, with the attributes `src` and `alt`.
    Image,
    /// `INPUT`.
    Input(InputKind),
    /// `SELECT`. Holds options.
    Select,
    /// `OPTION`, and whether it is selected at first. Holds its text.
    Option(bool),
    /// `TEXTAREA`. Holds its text, line feeds and all.
    TextArea,
}

/// The `TYPE` of an `INPUT`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum InputKind {
    /// A line of text. Also any unknown type.
    Text,
    /// A line of text that is not shown.
    Password,
    /// A check box, and whether it is on at first.
    Checkbox(bool),
    /// A radio button, and whether it is on at first. In a set with none checked, the first is on.
    Radio(bool),
    /// A button that sends the form.
    Submit,
    /// A button that resets the form.
    Reset,
    /// A button that only a script could use.
    Button,
    /// A picture that sends the form.
    Image,
    /// A value that is not shown.
    Hidden,
}

impl<'a> Phrase<'a> {
    /// What it is.
    #[inline(always)]
    pub fn kind(&self) -> PhraseKind<'a> {
        let attribute = |name| self.0.attribute_by_id(name).unwrap_or_default();
        match self.0.slot.kind {
            Kind::Text => PhraseKind::Text(self.0.document.text_of(self.0.slot)),
            Kind::Break => PhraseKind::Break,
            Kind::Emphasis => PhraseKind::Emphasis,
            Kind::Strong => PhraseKind::Strong,
            Kind::Code => PhraseKind::Code,
            Kind::Underline => PhraseKind::Underline,
            Kind::Strike => PhraseKind::Strike,
            Kind::Subscript => PhraseKind::Subscript,
            Kind::Superscript => PhraseKind::Superscript,
            Kind::Link => PhraseKind::Link(attribute(AttributeId::HREF)),
            Kind::Anchor => PhraseKind::Anchor(attribute(AttributeId::NAME)),
            Kind::Image => PhraseKind::Image,
            Kind::Input | Kind::InputOn => PhraseKind::Input(self.input_kind()),
            Kind::Select => PhraseKind::Select,
            Kind::Option => PhraseKind::Option(false),
            Kind::OptionOn => PhraseKind::Option(true),
            Kind::TextArea => PhraseKind::TextArea,
            // The others are never seen as phrases.
            Kind::Span | Kind::Head | Kind::Dissolved | leaf_kinds!() | container_kinds!() => PhraseKind::Span,
        }
    }

    /// The phrases inside it.
    #[inline]
    pub fn children(&self) -> Phrases<'a> {
        Phrases(Siblings::new(self.0.document, self.0.span()))
    }

    #[inline(never)]
    fn input_kind(&self) -> InputKind {
        let on = self.0.slot.kind == Kind::InputOn;
        match self.attribute("type").unwrap_or_default() {
            "password" => InputKind::Password,
            "checkbox" => InputKind::Checkbox(on),
            "radio" => InputKind::Radio(on),
            "submit" => InputKind::Submit,
            "reset" => InputKind::Reset,
            "button" => InputKind::Button,
            "image" => InputKind::Image,
            "hidden" => InputKind::Hidden,
            _ => InputKind::Text,
        }
    }
}

impl<'a> Deref for Phrase<'a> {
    type Target = Node<'a>;

    #[inline]
    fn deref(&self) -> &Node<'a> {
        &self.0
    }
}

impl fmt::Debug for Phrase<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind();
        if let PhraseKind::Text(text) = kind {
            return text.fmt(f);
        }
        write!(f, "{kind:?} {:?} {:?}", self.0, self.children())
    }
}

/// An iterator over neighbouring phrases.
#[derive(Clone)]
pub struct Phrases<'a>(pub(super) Siblings<'a>);

impl<'a> Iterator for Phrases<'a> {
    type Item = Phrase<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Phrase<'a>> {
        self.0.next().map(Phrase)
    }
}

impl fmt::Debug for Phrases<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
