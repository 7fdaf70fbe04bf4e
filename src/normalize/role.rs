//! What each element means for the tree. Its syntax is the DTD's business; only its meaning is stated here.

use crate::sgml::dtd::model::Child;
use crate::sgml::dtd::{Content, ElementId, Grammar};
use crate::tree::arena::Kind;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Role {
    // These flow with the text.
    /// Leaves no trace, like `FONT`.
    Transparent,
    Phrase(Kind),
    Anchor,
    Break,
    Image,
    /// An empty element that only a custom DTD knows.
    Marker,
    /// Points to another file, and becomes a link to it.
    Reference,
    Input,
    Select,
    Option,
    TextArea,
    /// Its content was never shown.
    Hidden,

    // These belong to the head.
    Root,
    Title,
    HeadEntry,

    // These are blocks.
    /// Ends a paragraph at each of its tags, and no more.
    Boundary,
    Paragraph,
    Heading(Kind),
    Literal,
    /// A block with no content.
    Solitary(Kind),
    Container(Kind),
    List(Kind),
    Item,
    Term,
    Definition,
    Table,
    Row,
    Cell(Kind),
}

impl Role {
    /// The role and the kind of node of every element, by its number.
    pub(super) fn table(grammar: &Grammar) -> Vec<(Self, Kind)> {
        let role = |id| match Self::named(grammar.element_name(id)) {
            Some(Self::Boundary) if grammar.is_mapped(id) => Self::Container(Kind::Division),
            named => named.unwrap_or_else(|| Self::derived(grammar, id)),
        };
        grammar.element_ids().map(role).map(|role| (role, role.kind())).collect()
    }

    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "em" | "i" | "cite" | "var" | "dfn" | "hp1" => Self::Phrase(Kind::Emphasis),
            "strong" | "b" | "hp2" | "hp3" => Self::Phrase(Kind::Strong),
            "code" | "tt" | "samp" | "kbd" | "key" => Self::Phrase(Kind::Code),
            "u" | "ins" => Self::Phrase(Kind::Underline),
            "strike" | "s" | "del" => Self::Phrase(Kind::Strike),
            "sub" => Self::Phrase(Kind::Subscript),
            "sup" => Self::Phrase(Kind::Superscript),
            "a" => Self::Anchor,
            "br" => Self::Break,
            "img" | "image" => Self::Image,
            "frame" | "iframe" | "area" | "embed" => Self::Reference,
            "input" => Self::Input,
            "select" => Self::Select,
            "option" => Self::Option,
            "textarea" => Self::TextArea,
            "script" | "style" | "comment" => Self::Hidden,
            "thead" | "tbody" | "tfoot" | "colgroup" => Self::Transparent,
            "html" => Self::Root,
            "title" => Self::Title,
            "meta" | "link" | "base" | "nextid" => Self::HeadEntry,
            "head" | "body" => Self::Boundary,
            "p" => Self::Paragraph,
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                Self::Heading(Kind::HEADINGS[usize::from(name.as_bytes()[1] - b'1')])
            }
            "pre" | "xmp" | "listing" | "plaintext" => Self::Literal,
            "hr" => Self::Solitary(Kind::Rule),
            "isindex" => Self::Solitary(Kind::Index),
            "blockquote" => Self::Container(Kind::Quote),
            "address" => Self::Container(Kind::Address),
            "center" | "div" => Self::Container(Kind::Division),
            "form" => Self::Container(Kind::Form),
            "ul" => Self::List(Kind::Bullets),
            "ol" => Self::List(Kind::Numbers),
            "menu" => Self::List(Kind::Menu),
            "dir" => Self::List(Kind::Directory),
            "dl" => Self::List(Kind::Glossary),
            "li" => Self::Item,
            "dt" => Self::Term,
            "dd" => Self::Definition,
            "table" => Self::Table,
            "tr" => Self::Row,
            "td" => Self::Cell(Kind::Cell),
            "th" => Self::Cell(Kind::HeaderCell),
            "caption" => Self::Cell(Kind::Caption),
            _ => return None,
        })
    }

    /// The DTD tells where any other element may stand. It gets a node only if it has something to say in ICADD.
    fn derived(grammar: &Grammar, id: ElementId) -> Self {
        let element = grammar.element(id);
        let is_child = |parent: ElementId| grammar.element(parent).may_hold(Child::Element(id));
        // What stands among text is a phrase, unless it stands only where paragraphs do.
        let paragraph = grammar.element_named("p").map(Child::Element);
        let is_phrase = grammar.element_ids().filter(|&parent| is_child(parent)).any(|parent| {
            let parent = grammar.element(parent);
            parent.mixed && !paragraph.is_some_and(|paragraph| parent.may_hold(paragraph))
        });

        match (&element.content, is_phrase, grammar.is_mapped(id)) {
            (Content::Empty, _, true) => Self::Marker,
            (_, true, true) => Self::Phrase(Kind::Span),
            (_, true, false) => Self::Transparent,
            (Content::Literal { .. }, ..) => Self::Literal,
            (_, false, true) => Self::Container(Kind::Division),
            (_, false, false) => Self::Boundary,
        }
    }

    /// The kind of node that the element makes, where it makes one.
    fn kind(self) -> Kind {
        match self {
            Self::Phrase(kind)
            | Self::Heading(kind)
            | Self::Solitary(kind)
            | Self::Container(kind)
            | Self::List(kind)
            | Self::Cell(kind) => kind,
            Self::Anchor | Self::Reference => Kind::Link,
            Self::Break => Kind::Break,
            Self::Image => Kind::Image,
            Self::Marker => Kind::Span,
            Self::Input => Kind::Input,
            Self::Select => Kind::Select,
            Self::Option => Kind::Option,
            Self::TextArea => Kind::TextArea,
            Self::Root | Self::HeadEntry => Kind::Head,
            Self::Paragraph => Kind::Paragraph,
            Self::Literal => Kind::Literal,
            Self::Item => Kind::Item,
            Self::Term => Kind::Term,
            Self::Definition => Kind::Definition,
            Self::Table => Kind::Table,
            Self::Row => Kind::Row,
            Self::Transparent | Self::Hidden | Self::Title | Self::Boundary => Kind::Dissolved,
        }
    }
}
