//! The ICADD document type, as its DTD declares it.

use std::sync::LazyLock;

use crate::{Declaration, Declarations, Dtd};

/// An element of ICADD, by its index in the DTD.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Element(u8);

/// What an element may be asked to hold.
#[derive(Clone, Copy)]
pub(super) enum Child {
    Text,
    Element(Element),
}

pub(super) struct Target {
    declarations: Declarations,
    /// By the index of each element.
    types: Vec<ElementType>,
    pub(super) book: Element,
    pub(super) title: Element,
    pub(super) paragraph: Element,
    pub(super) list: Element,
    pub(super) list_head: Element,
    pub(super) item: Element,
    pub(super) language: Element,
}

#[derive(Default)]
pub(super) struct ElementType {
    /// In upper case.
    pub(super) name: String,
    /// The tags, with the line ends that go after them.
    pub(super) start: Padded,
    pub(super) end: Padded,
    /// `<NAME`, for a tag with attributes.
    pub(super) opening: Padded,
    /// A paragraph cannot hold it.
    pub(super) is_block: bool,
    pub(super) is_empty: bool,
    /// A bit for each [`Child`].
    holds: u64,
    /// The names in lower case, each with the ` NAME="` that starts it.
    attributes: Vec<(String, Padded)>,
}

/// Markup with spaces after it up to a fixed length, which is copied much faster than a length that varies.
#[derive(Default)]
pub(super) struct Padded {
    text: String,
    length: usize,
}

pub(super) static TARGET: LazyLock<Target> = LazyLock::new(Target::new);

impl Target {
    fn new() -> Self {
        let declarations = Dtd::icadd_declarations();
        let declared = |name| declarations.element(name).expect("the built-in DTD declares it");
        let element = |name| Element::of(declared(name));
        let mut types = Vec::new();
        for declaration in declarations.elements() {
            types.resize_with(declaration.index(), ElementType::default);
            types.push(ElementType::new(declaration, &declarations, !declared("para").may_hold(declaration)));
        }
        Self {
            types,
            book: element("book"),
            title: element("ti"),
            paragraph: element("para"),
            list: element("list"),
            list_head: element("lhead"),
            item: element("litem"),
            language: element("lang"),
            declarations,
        }
    }

    pub(super) fn element(&self, name: &str) -> Option<Element> {
        self.declarations.element(name).map(Element::of)
    }

    #[inline]
    pub(super) fn type_of(&self, element: Element) -> &ElementType {
        &self.types[usize::from(element.0)]
    }
}

impl Element {
    fn of(declaration: Declaration<'_>) -> Self {
        assert!(declaration.index() < 63, "the built-in DTD has a bit for each element, and one for text");
        Self(declaration.index() as u8)
    }
}

impl Child {
    #[inline]
    fn bit(self) -> u64 {
        match self {
            Self::Text => 1 << 63,
            Self::Element(Element(index)) => 1 << (index % 64),
        }
    }
}

impl ElementType {
    fn new(declaration: Declaration<'_>, all: &Declarations, is_block: bool) -> Self {
        let name = declaration.name().to_ascii_uppercase();
        let after_start = if declaration.may_hold_text() || declaration.is_empty() { "" } else { "\n" };
        let after_end = if is_block { "\n" } else { "" };
        let elements = all.elements().filter(|&child| declaration.may_hold(child));
        let children = elements.map(|child| Child::Element(Element::of(child)));
        let children = children.chain(declaration.may_hold_text().then_some(Child::Text));
        let attribute = |name: &str| (name.to_owned(), Padded::new(&[" ", &name.to_ascii_uppercase(), "=\""]));
        Self {
            start: Padded::new(&["<", &name, ">", after_start]),
            end: Padded::new(&["</", &name, ">", after_end]),
            opening: Padded::new(&["<", &name]),
            name,
            is_block,
            is_empty: declaration.is_empty(),
            holds: children.fold(0, |bits, child| bits | child.bit()),
            attributes: declaration.attributes().map(|declared| attribute(declared.name)).collect(),
        }
    }

    #[inline]
    pub(super) fn may_hold(&self, child: Child) -> bool {
        self.holds & child.bit() != 0
    }

    /// The ` NAME="` of the attribute with this lower-case name, if the element has one.
    #[inline]
    pub(super) fn attribute(&self, name: &str) -> Option<&Padded> {
        self.attributes.iter().find(|(declared, _)| declared == name).map(|(_, opening)| opening)
    }
}

impl Padded {
    const LENGTH: usize = 16;

    fn new(parts: &[&str]) -> Self {
        let markup = parts.concat();
        assert!(markup.len() <= Self::LENGTH, "the names of the built-in DTD are short");
        Self { text: format!("{markup:0$}", Self::LENGTH), length: markup.len() }
    }

    #[inline(always)]
    pub(super) fn push_to(&self, out: &mut String) {
        let end = out.len() + self.length;
        out.push_str(&self.text[..Self::LENGTH]);
        out.truncate(end);
    }
}
