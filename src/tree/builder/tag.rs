//! The description of a node that is to be added.

use std::borrow::Cow;

use crate::tree::arena::Kind;
use crate::tree::{Block, BlockKind, InputKind, ListKind, Mark, Node, Part, Phrase, PhraseKind};

/// A node without its content, for [`Builder::add`](super::Builder::add). Make one from a kind, or from a block or
/// phrase to keep its element and attributes.
///
/// ```
/// use html2x::{BlockKind, Builder, Tag};
///
/// let page = html2x::parse(b"<p align=center>Tides")?;
/// let line = page.blocks().next().unwrap();
/// let mut out = Builder::new();
/// out.add(Tag::from(line).renamed(BlockKind::Heading(2)).with("lang", "en"), |out| out.copy_children(line));
///
/// let page = out.finish()?;
/// let heading = page.blocks().next().unwrap();
/// assert_eq!((heading.kind(), heading.attribute("align")), (BlockKind::Heading(2), Some("center")));
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tag<'a> {
    pub(super) kind: Kind,
    /// The node whose attributes and position it takes.
    pub(super) source: Option<Node<'a>>,
    pub(super) element: Option<&'a str>,
    /// Attributes to set, or with no value to remove, in order.
    pub(super) changes: Vec<(&'a str, Option<Cow<'a, str>>)>,
    /// For [`Kind::Text`], the text.
    pub(super) text: &'a str,
    /// It is a span that stands for an empty element, and so is kept with nothing in it.
    pub(super) is_marker: bool,
    /// In place of the source's.
    pub(super) mark: Option<Mark>,
    /// Where in the source it is to count as beginning, if not where `source` does.
    pub(super) at: Option<u32>,
}

impl<'a> Tag<'a> {
    pub(crate) fn new(kind: Kind) -> Self {
        Self {
            kind,
            source: None,
            element: None,
            changes: Vec::new(),
            text: "",
            is_marker: false,
            mark: None,
            at: None,
        }
    }

    /// Makes it a node of another kind. Its attributes stay, and its element does not.
    #[must_use]
    pub fn renamed(mut self, kind: impl Into<Self>) -> Self {
        let other = kind.into();
        self.changes.extend(other.changes);
        Self { kind: other.kind, element: other.element, text: other.text, is_marker: false, ..self }
    }

    /// Names the element that it stands for, such as `cite`.
    #[must_use]
    pub fn element(self, name: &'a str) -> Self {
        Self { element: Some(name), ..self }
    }

    /// Sets an attribute.
    #[must_use]
    pub fn with(mut self, name: &'a str, value: impl Into<Cow<'a, str>>) -> Self {
        self.changes.push((name, Some(value.into())));
        self
    }

    /// Removes an attribute.
    #[must_use]
    pub fn without(mut self, name: &'a str) -> Self {
        self.changes.push((name, None));
        self
    }

    /// Takes off the mark that the normalizer left.
    pub(crate) fn unmarked(self) -> Self {
        Self { mark: Some(Mark::None), ..self }
    }

    /// Gives a new node the position of an old one, for the repairs that later passes may note at it.
    pub(crate) fn at(self, node: &Node<'_>) -> Self {
        Self { at: Some(node.slot.at), ..self }
    }

    pub(crate) fn marker(self) -> Self {
        Self { is_marker: true, ..self }
    }

    fn switched(self, name: &'static str, on: bool) -> Self {
        if on { self.with(name, name) } else { self.without(name) }
    }
}

impl<'a> From<Part<'a>> for Tag<'a> {
    #[inline]
    fn from(part: Part<'a>) -> Self {
        let kind = part.slot.kind;
        let text = if kind == Kind::Text { part.document.text_of(part.slot) } else { "" };
        let is_marker = kind == Kind::Span && part.span().is_empty();
        Self { source: Some(*part), element: part.element(), text, is_marker, ..Self::new(kind) }
    }
}

impl<'a> From<Block<'a>> for Tag<'a> {
    fn from(block: Block<'a>) -> Self {
        Part::Block(block).into()
    }
}

impl<'a> From<Phrase<'a>> for Tag<'a> {
    fn from(phrase: Phrase<'a>) -> Self {
        Part::Phrase(phrase).into()
    }
}

/// A heading's level is brought within 1 to 6.
impl From<BlockKind> for Tag<'_> {
    fn from(kind: BlockKind) -> Self {
        Self::new(match kind {
            BlockKind::Paragraph => Kind::Paragraph,
            BlockKind::Heading(level) => Kind::HEADINGS[usize::from(level.clamp(1, 6) - 1)],
            BlockKind::Literal => Kind::Literal,
            BlockKind::Quote => Kind::Quote,
            BlockKind::Address => Kind::Address,
            BlockKind::Division => Kind::Division,
            BlockKind::Form => Kind::Form,
            BlockKind::List(ListKind::Bullets) => Kind::Bullets,
            BlockKind::List(ListKind::Numbers) => Kind::Numbers,
            BlockKind::List(ListKind::Menu) => Kind::Menu,
            BlockKind::List(ListKind::Directory) => Kind::Directory,
            BlockKind::Item => Kind::Item,
            BlockKind::Glossary => Kind::Glossary,
            BlockKind::Term => Kind::Term,
            BlockKind::Definition => Kind::Definition,
            BlockKind::Table => Kind::Table,
            BlockKind::Caption => Kind::Caption,
            BlockKind::Row => Kind::Row,
            BlockKind::Cell => Kind::Cell,
            BlockKind::HeaderCell => Kind::HeaderCell,
            BlockKind::Rule => Kind::Rule,
            BlockKind::Index => Kind::Index,
        })
    }
}

impl<'a> From<PhraseKind<'a>> for Tag<'a> {
    fn from(kind: PhraseKind<'a>) -> Self {
        match kind {
            PhraseKind::Text(text) => Self { text, ..Self::new(Kind::Text) },
            PhraseKind::Break => Self::new(Kind::Break),
            PhraseKind::Emphasis => Self::new(Kind::Emphasis),
            PhraseKind::Strong => Self::new(Kind::Strong),
            PhraseKind::Code => Self::new(Kind::Code),
            PhraseKind::Underline => Self::new(Kind::Underline),
            PhraseKind::Strike => Self::new(Kind::Strike),
            PhraseKind::Subscript => Self::new(Kind::Subscript),
            PhraseKind::Superscript => Self::new(Kind::Superscript),
            PhraseKind::Span => Self::new(Kind::Span),
            PhraseKind::Link(address) => Self::new(Kind::Link).element("a").with("href", address),
            PhraseKind::Anchor(name) => Self::new(Kind::Anchor).element("a").with("name", name),
            PhraseKind::Image => Self::new(Kind::Image),
            PhraseKind::Input(kind) => {
                let (name, on) = match kind {
                    InputKind::Text => ("text", false),
                    InputKind::Password => ("password", false),
                    InputKind::Checkbox(on) => ("checkbox", on),
                    InputKind::Radio(on) => ("radio", on),
                    InputKind::Submit => ("submit", false),
                    InputKind::Reset => ("reset", false),
                    InputKind::Button => ("button", false),
                    InputKind::Image => ("image", false),
                    InputKind::Hidden => ("hidden", false),
                };
                Self::new(Kind::Input).with("type", name).switched("checked", on)
            }
            PhraseKind::Select => Self::new(Kind::Select),
            PhraseKind::Option(on) => Self::new(Kind::Option).switched("selected", on),
            PhraseKind::TextArea => Self::new(Kind::TextArea),
        }
    }
}
