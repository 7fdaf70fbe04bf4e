//! Finds the SDA attributes that a page's DTD gives each of its nodes.

use std::cell::RefCell;
use std::rc::Rc;

use super::super::layout::shape;
use super::sda::Mapping;
use crate::{Block, BlockKind, Declarations, Document, ListKind, Node, Phrase, PhraseKind};

/// The SDA attributes of a DTD.
pub(super) struct Mappings {
    declarations: Declarations,
    /// By the index of each element.
    all: Vec<Mapping>,
    /// That of an element which the DTD lacks.
    nothing: Mapping,
}

/// An element of the page, with what its DTD says of it.
#[derive(Clone, Copy)]
pub(super) struct Mapped<'a> {
    pub(super) mapping: &'a Mapping,
    pub(super) node: Option<Node<'a>>,
}

/// The pages of an archive share a few DTDs.
const REMEMBERED: usize = 8;

thread_local! {
    /// The most recent first.
    static KNOWN: RefCell<Vec<Rc<Mappings>>> = const { RefCell::new(Vec::new()) };
}

impl Mappings {
    pub(super) fn of(page: &Document) -> Rc<Self> {
        let declarations = page.declarations();
        KNOWN.with_borrow_mut(|known| {
            match known.iter().position(|mappings| mappings.declarations == declarations) {
                Some(index) => known[..=index].rotate_right(1),
                None => {
                    known.truncate(REMEMBERED - 1);
                    known.insert(0, Rc::new(Self::new(declarations)));
                }
            }
            known[0].clone()
        })
    }

    fn new(declarations: Declarations) -> Self {
        let mut all = Vec::new();
        for element in declarations.elements() {
            all.resize_with(element.index(), Mapping::default);
            all.push(Mapping::of(element));
        }
        Self { declarations, all, nothing: Mapping::default() }
    }

    #[inline]
    fn named(&self, name: &str) -> &Mapping {
        self.declarations.element(name).map_or(&self.nothing, |element| &self.all[element.index()])
    }

    pub(super) fn of_title(&self) -> Mapped<'_> {
        Mapped { mapping: self.named("title"), node: None }
    }

    /// A node that no tag stood for is mapped as the element `usual` would be.
    #[inline(always)]
    pub(super) fn of_node<'a>(&'a self, node: Node<'a>, usual: impl FnOnce() -> &'static str) -> Mapped<'a> {
        let mapping = match node.declaration() {
            Some(element) => &self.all[element.index()],
            None => self.named(usual()),
        };
        Mapped { mapping, node: Some(node) }
    }

    #[inline(always)]
    pub(super) fn of_block<'a>(&'a self, block: Block<'a>) -> Mapped<'a> {
        self.of_node(*block, || match block.kind() {
            BlockKind::Paragraph => "p",
            BlockKind::Heading(level) => shape::heading_name(level),
            BlockKind::Literal => "pre",
            BlockKind::Quote => "blockquote",
            BlockKind::Address => "address",
            BlockKind::Division => "div",
            BlockKind::Form => "form",
            BlockKind::List(ListKind::Bullets) => "ul",
            BlockKind::List(ListKind::Numbers) => "ol",
            BlockKind::List(ListKind::Menu) => "menu",
            BlockKind::List(ListKind::Directory) => "dir",
            BlockKind::Item => "li",
            BlockKind::Glossary => "dl",
            BlockKind::Term => "dt",
            BlockKind::Definition => "dd",
            BlockKind::Table => "table",
            BlockKind::Caption => "caption",
            BlockKind::Row => "tr",
            BlockKind::Cell => "td",
            BlockKind::HeaderCell => "th",
            BlockKind::Rule => "hr",
            BlockKind::Index => "isindex",
        })
    }

    #[inline(always)]
    pub(super) fn of_phrase<'a>(&'a self, phrase: Phrase<'a>) -> Mapped<'a> {
        self.of_node(*phrase, || match phrase.kind() {
            PhraseKind::Break => "br",
            PhraseKind::Emphasis => "em",
            PhraseKind::Strong => "strong",
            PhraseKind::Code => "code",
            PhraseKind::Underline => "u",
            PhraseKind::Strike => "strike",
            PhraseKind::Subscript => "sub",
            PhraseKind::Superscript => "sup",
            PhraseKind::Text(_) | PhraseKind::Span => "span",
            PhraseKind::Link(_) | PhraseKind::Anchor(_) => "a",
            PhraseKind::Image => "img",
            PhraseKind::Input(_) => "input",
            PhraseKind::Select => "select",
            PhraseKind::Option(_) => "option",
            PhraseKind::TextArea => "textarea",
        })
    }
}
