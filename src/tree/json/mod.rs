//! The tree as JSON. docs/json.md describes the format.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

use super::arena::Kind;

const FORMAT: &str = "html2x-tree";
/// Version 2 adds the direction of the page, and cells and captions that hold blocks other than paragraphs.
const LATEST_VERSION: u64 = 2;

/// The kinds that are read, one for each `type`.
const KINDS: &[Kind] = &[
    Kind::Break,
    Kind::Emphasis,
    Kind::Strong,
    Kind::Code,
    Kind::Underline,
    Kind::Strike,
    Kind::Subscript,
    Kind::Superscript,
    Kind::Span,
    Kind::Link,
    Kind::Anchor,
    Kind::Image,
    Kind::Input,
    Kind::Select,
    Kind::Option,
    Kind::TextArea,
    Kind::Paragraph,
    Kind::Heading1,
    Kind::Literal,
    Kind::Term,
    Kind::Quote,
    Kind::Address,
    Kind::Division,
    Kind::Form,
    Kind::Bullets,
    Kind::Numbers,
    Kind::Menu,
    Kind::Directory,
    Kind::Item,
    Kind::Glossary,
    Kind::Definition,
    Kind::Table,
    Kind::Caption,
    Kind::Row,
    Kind::Cell,
    Kind::HeaderCell,
    Kind::Rule,
    Kind::Index,
];

/// The `type` of a kind of node, which is also its name in messages.
pub(super) fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Text => "text",
        Kind::Break => "break",
        Kind::Emphasis => "emphasis",
        Kind::Strong => "strong",
        Kind::Code => "code",
        Kind::Underline => "underline",
        Kind::Strike => "strike",
        Kind::Subscript => "subscript",
        Kind::Superscript => "superscript",
        Kind::Span => "span",
        Kind::Link => "link",
        Kind::Anchor => "anchor",
        Kind::Image => "image",
        Kind::Input | Kind::InputOn => "input",
        Kind::Select => "select",
        Kind::Option | Kind::OptionOn => "option",
        Kind::TextArea => "textarea",
        Kind::Paragraph => "paragraph",
        Kind::Heading1 | Kind::Heading2 | Kind::Heading3 | Kind::Heading4 | Kind::Heading5 | Kind::Heading6 => {
            "heading"
        }
        Kind::Literal => "literal",
        Kind::Term => "term",
        Kind::Quote => "quote",
        Kind::Address => "address",
        Kind::Division => "division",
        Kind::Form => "form",
        Kind::Bullets => "bullet-list",
        Kind::Numbers => "numbered-list",
        Kind::Menu => "menu",
        Kind::Directory => "directory",
        Kind::Item => "item",
        Kind::Glossary => "glossary",
        Kind::Definition => "definition",
        Kind::Table => "table",
        Kind::Caption => "caption",
        Kind::Row => "row",
        Kind::Cell => "cell",
        Kind::HeaderCell => "header-cell",
        Kind::Rule => "rule",
        Kind::Index => "index",
        Kind::Head | Kind::Dissolved => "document",
    }
}
