//! The tree as JSON. docs/json.md describes the format.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

use super::arena::Kind;

const FORMAT: &str = "html2x-tree";
const VERSION: u64 = 1;

/// The `type` of each kind of node. Where kinds share one, the first is what is read.
const TYPES: &[(Kind, &str)] = &[
    (Kind::Break, "break"),
    (Kind::Emphasis, "emphasis"),
    (Kind::Strong, "strong"),
    (Kind::Code, "code"),
    (Kind::Underline, "underline"),
    (Kind::Strike, "strike"),
    (Kind::Subscript, "subscript"),
    (Kind::Superscript, "superscript"),
    (Kind::Span, "span"),
    (Kind::Link, "link"),
    (Kind::Anchor, "anchor"),
    (Kind::Image, "image"),
    (Kind::Input, "input"),
    (Kind::InputOn, "input"),
    (Kind::Select, "select"),
    (Kind::Option, "option"),
    (Kind::OptionOn, "option"),
    (Kind::TextArea, "textarea"),
    (Kind::Paragraph, "paragraph"),
    (Kind::Heading1, "heading"),
    (Kind::Heading2, "heading"),
    (Kind::Heading3, "heading"),
    (Kind::Heading4, "heading"),
    (Kind::Heading5, "heading"),
    (Kind::Heading6, "heading"),
    (Kind::Literal, "literal"),
    (Kind::Term, "term"),
    (Kind::Quote, "quote"),
    (Kind::Address, "address"),
    (Kind::Division, "division"),
    (Kind::Form, "form"),
    (Kind::Bullets, "bullet-list"),
    (Kind::Numbers, "numbered-list"),
    (Kind::Menu, "menu"),
    (Kind::Directory, "directory"),
    (Kind::Item, "item"),
    (Kind::Glossary, "glossary"),
    (Kind::Definition, "definition"),
    (Kind::Table, "table"),
    (Kind::Caption, "caption"),
    (Kind::Row, "row"),
    (Kind::Cell, "cell"),
    (Kind::HeaderCell, "header-cell"),
    (Kind::Rule, "rule"),
    (Kind::Index, "index"),
];

fn type_name(kind: Kind) -> &'static str {
    TYPES.iter().find(|(known, _)| *known == kind).map_or("document", |(_, name)| name)
}
