//! What each element means for the tree. Its syntax is the DTD's business; only its meaning is stated here.

use crate::names::ElementId;
use crate::sgml::dtd::model::Child;
use crate::sgml::dtd::{Content, Grammar};
use crate::tree::Mark;
use crate::tree::arena::Kind;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Role {
    // These flow with the text.
    /// Leaves no trace, like `SPAN`.
    Transparent,
    /// May name a font of symbols, or a size.
    Font,
    /// `BIG` or `SMALL`.
    Size,
    /// `nests` says that one inside another means more than one alone, as with `SUP`.
    Phrase {
        kind: Kind,
        nests: bool,
    },
    Anchor,
    Break,
    Image,
    /// An empty element that only a custom DTD knows.
    Marker,
    /// Points to another file, and becomes a link to it.
    Reference(Reference),
    /// Its words never run into those beside it.
    Apart,
    Punctuated(Punctuated),
    Input,
    Select,
    OptionGroup,
    Option,
    TextArea,
    /// A script, a style sheet or a comment.
    Code,
    /// Markup that was never shown.
    Unshown,
    Drawing,
    Formula,

    // These belong to the head.
    Root,
    Body,
    Title,
    HeadEntry,

    // These are blocks.
    /// Ends a paragraph at each of its tags, and no more.
    Boundary,
    /// A boundary with a picture.
    Figure,
    Paragraph,
    Heading(Kind),
    Literal,
    /// A block with no content.
    Solitary(Kind),
    Container(Kind),
    /// A container that gets a node only if it says something about its content.
    Division {
        centres: bool,
    },
    Form,
    List(Kind),
    Item,
    Term,
    Definition,
    Table,
    /// With the mark for its rows.
    RowGroup(Mark),
    Row,
    Cell(Kind),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Reference {
    /// Stands on a line of its own.
    Frame,
    /// A page in a page, or an area of a map.
    Page,
    /// A sound, film or the like, which pages name several times over for different browsers.
    Medium,
    /// `PARAM`, which may name one.
    Parameter,
}

/// Elements that browsers set off by marks or by position, which plain words need marks for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Punctuated {
    Quotation,
    /// `RUBY` or `RB`.
    RubyBase,
    RubyReading,
    RubyParenthesis,
}

/// The roles of a grammar's elements, and the elements that stand in for markup which the page did not spell out.
pub(super) struct Roles {
    /// The role and the kind of node of every element, by its number.
    all: Vec<(Role, Kind)>,
    pub(super) anchor: Option<ElementId>,
    pub(super) image: Option<ElementId>,
    pub(super) preformatted: Option<ElementId>,
    pub(super) bold: Option<ElementId>,
    pub(super) italic: Option<ElementId>,
}

impl Roles {
    pub(super) fn of(grammar: &Grammar) -> Self {
        let role = |id| match Role::named(grammar.element_name(id)) {
            Some(Role::Boundary | Role::Body | Role::Division { .. }) if grammar.is_mapped(id) => {
                Role::Container(Kind::Division)
            }
            // A DTD of the user's own may have one of the later names for something else.
            Some(
                Role::Apart
                | Role::Punctuated(_)
                | Role::Figure
                | Role::Font
                | Role::Size
                | Role::OptionGroup
                | Role::Unshown
                | Role::Drawing
                | Role::Formula,
            ) if grammar.is_mapped(id) => Role::derived(grammar, id),
            named => named.unwrap_or_else(|| Role::derived(grammar, id)),
        };
        Self {
            all: grammar.element_ids().map(role).map(|role| (role, role.kind())).collect(),
            anchor: grammar.element_named("a"),
            image: grammar.element_named("img"),
            preformatted: grammar.element_named("pre"),
            bold: grammar.element_named("b"),
            italic: grammar.element_named("i"),
        }
    }

    #[inline(always)]
    pub(super) fn of_element(&self, element: ElementId) -> (Role, Kind) {
        self.all[usize::from(element.0)]
    }
}

impl Role {
    fn named(name: &str) -> Option<Self> {
        let phrase = |kind| Self::Phrase { kind, nests: matches!(name, "em" | "strong" | "sub" | "sup") };
        Some(match name {
            "em" | "i" | "cite" | "var" | "dfn" | "hp1" => phrase(Kind::Emphasis),
            "strong" | "b" | "hp2" | "hp3" => phrase(Kind::Strong),
            "code" | "tt" | "samp" | "kbd" | "key" => phrase(Kind::Code),
            "u" | "ins" => phrase(Kind::Underline),
            "strike" | "s" | "del" => phrase(Kind::Strike),
            "sub" => phrase(Kind::Subscript),
            "sup" => phrase(Kind::Superscript),
            "font" => Self::Font,
            "big" | "small" => Self::Size,
            "a" => Self::Anchor,
            "br" => Self::Break,
            "img" | "image" | "overlay" => Self::Image,
            "frame" => Self::Reference(Reference::Frame),
            "iframe" | "area" | "ilayer" => Self::Reference(Reference::Page),
            "embed" | "object" | "bgsound" | "audio" | "video" | "source" | "track" => {
                Self::Reference(Reference::Medium)
            }
            "param" => Self::Reference(Reference::Parameter),
            "button" | "tab" | "spacer" | "meter" | "progress" => Self::Apart,
            "q" => Self::Punctuated(Punctuated::Quotation),
            "ruby" | "rb" => Self::Punctuated(Punctuated::RubyBase),
            "rt" => Self::Punctuated(Punctuated::RubyReading),
            "rp" => Self::Punctuated(Punctuated::RubyParenthesis),
            "input" => Self::Input,
            "select" => Self::Select,
            "optgroup" => Self::OptionGroup,
            "option" => Self::Option,
            "textarea" => Self::TextArea,
            "script" | "style" => Self::Code,
            "comment" | "template" | "xml" => Self::Unshown,
            "svg" => Self::Drawing,
            "math" => Self::Formula,
            "colgroup" => Self::Transparent,
            "html" => Self::Root,
            "body" => Self::Body,
            "title" => Self::Title,
            "meta" | "link" | "base" | "nextid" => Self::HeadEntry,
            "head" => Self::Boundary,
            "fig" => Self::Figure,
            "layer" => Self::Reference(Reference::Frame),
            "p" => Self::Paragraph,
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                Self::Heading(Kind::HEADINGS[usize::from(name.as_bytes()[1] - b'1')])
            }
            "pre" | "xmp" | "listing" | "plaintext" => Self::Literal,
            "hr" => Self::Solitary(Kind::Rule),
            "isindex" => Self::Solitary(Kind::Index),
            "blockquote" | "bq" => Self::Container(Kind::Quote),
            "address" => Self::Container(Kind::Address),
            "center" => Self::Division { centres: true },
            "div" | "article" | "aside" | "details" | "dialog" | "fieldset" | "figure" | "footer" | "header"
            | "hgroup" | "main" | "nav" | "search" | "section" => Self::Division { centres: false },
            "form" => Self::Form,
            "ul" => Self::List(Kind::Bullets),
            "ol" => Self::List(Kind::Numbers),
            "menu" => Self::List(Kind::Menu),
            "dir" => Self::List(Kind::Directory),
            "dl" => Self::List(Kind::Glossary),
            "li" => Self::Item,
            "dt" => Self::Term,
            "dd" => Self::Definition,
            "table" => Self::Table,
            "thead" => Self::RowGroup(Mark::HeadRow),
            "tbody" => Self::RowGroup(Mark::GroupStart),
            "tfoot" => Self::RowGroup(Mark::FootRow),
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
        let is_mapped = grammar.is_mapped(id);
        if is_mapped && element.content == Content::Empty {
            Self::Marker
        } else if is_phrase && is_mapped {
            Self::Phrase { kind: Kind::Span, nests: true }
        } else if is_phrase {
            Self::Transparent
        } else if matches!(element.content, Content::Literal { .. }) {
            Self::Literal
        } else if is_mapped {
            Self::Container(Kind::Division)
        } else {
            Self::Boundary
        }
    }

    /// The kind of node that the element makes, where it makes one.
    fn kind(self) -> Kind {
        match self {
            Self::Phrase { kind, .. }
            | Self::Heading(kind)
            | Self::Solitary(kind)
            | Self::Container(kind)
            | Self::List(kind)
            | Self::Cell(kind) => kind,
            Self::Anchor | Self::Reference(_) => Kind::Link,
            Self::Break => Kind::Break,
            Self::Image | Self::Figure => Kind::Image,
            Self::Marker => Kind::Span,
            Self::Input => Kind::Input,
            Self::Select => Kind::Select,
            Self::Option => Kind::Option,
            Self::TextArea => Kind::TextArea,
            Self::Root | Self::Body | Self::HeadEntry => Kind::Head,
            Self::Paragraph => Kind::Paragraph,
            Self::Literal => Kind::Literal,
            Self::Division { .. } => Kind::Division,
            Self::Form => Kind::Form,
            Self::Item => Kind::Item,
            Self::Term => Kind::Term,
            Self::Definition => Kind::Definition,
            Self::Table => Kind::Table,
            Self::Row => Kind::Row,
            Self::Transparent
            | Self::Font
            | Self::Size
            | Self::Apart
            | Self::Punctuated(_)
            | Self::Code
            | Self::Unshown
            | Self::Drawing
            | Self::Formula
            | Self::OptionGroup
            | Self::Title
            | Self::Boundary
            | Self::RowGroup(_) => Kind::Dissolved,
        }
    }

    /// Whether it does no more than colour the text in it, so that it can be passed over in a title or an option.
    pub(super) fn only_styles(self) -> bool {
        matches!(self, Self::Transparent | Self::Font | Self::Size | Self::Phrase { .. } | Self::Punctuated(_))
    }
}

/// What an element of MathML, of HTML 3.0's `MATH` or of SVG means. No DTD here declares those.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Foreign {
    /// Its parts stand side by side.
    Row,
    /// A name, number, operator or stretch of text.
    Token,
    Fraction,
    /// A fraction with no line, which is how MathML sets n over k.
    Stack,
    /// A base, and then a subscript or a superscript or both, in that order.
    Scripts {
        below: bool,
        above: bool,
    },
    /// HTML 3.0's `SUB` and `SUP`, which hold the script alone, with the sign for it.
    Script(char),
    SquareRoot,
    /// A root and then its degree. In HTML 3.0 they come the other way round, with `OF` between.
    Root,
    Fenced,
    Matrix,
    MatrixRow,
    /// Draws this combining mark over its content.
    Accent(char),
    /// An empty element that parts what is before it in its box from what is after.
    Infix(Infix),
    /// An empty element that stands for this text.
    Sign(&'static str),
    /// The same formula in another notation, or a description of a drawing. Neither is shown.
    Annotation,
    /// A line of text in a drawing.
    Caption,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Infix {
    Over,
    Atop,
    Choose,
    Of,
}

impl Foreign {
    pub(super) fn named(name: &str) -> Self {
        let name = name.rsplit(':').next().unwrap_or(name);
        let mut buffer = [0; 16];
        let Some(lower) = buffer.get_mut(..name.len()) else { return Self::Row };
        lower.copy_from_slice(name.as_bytes());
        lower.make_ascii_lowercase();
        match &*lower {
            b"mi" | b"mn" | b"mo" | b"mtext" | b"ms" => Self::Token,
            b"mfrac" => Self::Fraction,
            b"msub" | b"munder" => Self::Scripts { below: true, above: false },
            b"msup" | b"mover" => Self::Scripts { below: false, above: true },
            b"msubsup" | b"munderover" => Self::Scripts { below: true, above: true },
            b"msqrt" | b"sqrt" => Self::SquareRoot,
            b"mroot" | b"root" => Self::Root,
            b"mfenced" => Self::Fenced,
            b"mtable" => Self::Matrix,
            b"mtr" | b"mlabeledtr" => Self::MatrixRow,
            b"vec" => Self::Accent('\u{20d7}'),
            b"bar" | b"above" => Self::Accent('\u{305}'),
            b"below" => Self::Accent('\u{332}'),
            b"dot" => Self::Accent('\u{307}'),
            b"ddot" => Self::Accent('\u{308}'),
            b"hat" => Self::Accent('\u{302}'),
            b"tilde" => Self::Accent('\u{303}'),
            b"over" => Self::Infix(Infix::Over),
            b"atop" => Self::Infix(Infix::Atop),
            b"choose" => Self::Infix(Infix::Choose),
            b"of" => Self::Infix(Infix::Of),
            b"row" => Self::Sign("; "),
            b"item" => Self::Sign(", "),
            b"mspace" | b"none" | b"mprescripts" => Self::Sign(" "),
            b"left" | b"right" => Self::Sign(""),
            b"annotation" | b"annotation-xml" | b"mphantom" | b"desc" | b"metadata" => Self::Annotation,
            b"text" | b"tspan" | b"foreignobject" => Self::Caption,
            _ => Self::Row,
        }
    }
}
