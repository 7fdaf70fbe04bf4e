//! What a DTD declares, for converters that it drives.

use std::fmt;
use std::sync::Arc;

use crate::names::{AttributeId, ElementId};
use crate::tree::Vocabulary;

/// The elements that a DTD declares.
///
/// Pages that were read with the same DTD have equal declarations, which takes no time to test. So a converter can keep
/// what it has worked out from them, in a table by [`Declaration::index`].
///
/// ```
/// let page = html2x::parse(b"<form><input></form>")?;
/// let declarations = page.declarations();
/// let input = declarations.element("input").unwrap();
/// assert!(input.is_empty());
/// assert_eq!(input.attribute("type").unwrap().default, Some("TEXT"));
/// assert_eq!(declarations, html2x::parse(b"<p>Another page")?.declarations());
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone)]
pub struct Declarations(pub(crate) Arc<Vocabulary>);

/// What a DTD declares of one element.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    vocabulary: &'a Vocabulary,
    id: ElementId,
    element: &'a DeclaredElement,
}

/// What a DTD declares of one attribute of an element.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AttributeDeclaration<'a> {
    /// In lower case.
    pub name: &'a str,
    /// The fixed or default value, with its references decoded. `&#RE;` gives a line feed.
    pub default: Option<&'a str>,
    /// Whether the value is one of a set of names, which SGML reports in upper case.
    pub is_choice: bool,
}

#[derive(Debug)]
pub(crate) struct DeclaredElement {
    pub(crate) is_empty: bool,
    pub(crate) holds_text: bool,
    pub(crate) holds: Held,
    pub(crate) attributes: Vec<DeclaredAttribute>,
}

/// The elements that may stand directly in another.
#[derive(Debug)]
pub(crate) enum Held {
    Any,
    /// A bit for each, by its number.
    These(Vec<u64>),
}

#[derive(Debug)]
pub(crate) struct DeclaredAttribute {
    pub(crate) name: AttributeId,
    pub(crate) is_choice: bool,
    /// The fixed value as it is written.
    pub(crate) fixed: Option<Box<str>>,
    pub(crate) default: Option<Box<str>>,
}

impl Declarations {
    /// The element with this name, in any letter case.
    #[inline]
    pub fn element(&self, name: &str) -> Option<Declaration<'_>> {
        Declaration::of(&self.0, self.0.element_named(name)?)
    }

    /// All the elements, in the order of their indexes.
    pub fn elements(&self) -> impl Iterator<Item = Declaration<'_>> + Clone {
        (0..self.0.declared.len() as u16).filter_map(|index| Declaration::of(&self.0, ElementId(index)))
    }
}

impl PartialEq for Declarations {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.declared, &other.0.declared)
    }
}

impl Eq for Declarations {}

impl fmt::Debug for Declarations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.elements()).finish()
    }
}

impl<'a> Declaration<'a> {
    #[inline]
    pub(crate) fn of(vocabulary: &'a Vocabulary, id: ElementId) -> Option<Self> {
        let element = vocabulary.declared.get(usize::from(id.0))?.as_ref()?;
        Some(Self { vocabulary, id, element })
    }

    /// In lower case.
    pub fn name(&self) -> &'a str {
        self.vocabulary.element_name(self.id)
    }

    /// A small number that no other element of the DTD has.
    #[inline]
    pub fn index(&self) -> usize {
        usize::from(self.id.0)
    }

    /// Whether it is declared `EMPTY`, and so has no end tag.
    pub fn is_empty(&self) -> bool {
        self.element.is_empty
    }

    /// Whether its content model allows text, at whatever place.
    pub fn may_hold_text(&self) -> bool {
        self.element.holds_text
    }

    /// Whether its content model allows another element of the same DTD, at whatever place. Inclusions and exclusions
    /// are not counted.
    pub fn may_hold(&self, child: Declaration<'_>) -> bool {
        match &self.element.holds {
            Held::Any => true,
            Held::These(bits) => bits.get(child.index() / 64).is_some_and(|word| word >> (child.index() % 64) & 1 == 1),
        }
    }

    /// Its attributes, in the order of the DTD.
    pub fn attributes(&self) -> impl Iterator<Item = AttributeDeclaration<'a>> + Clone + use<'a> {
        let vocabulary = self.vocabulary;
        self.element.attributes.iter().map(|attribute| AttributeDeclaration {
            name: vocabulary.attribute_name(attribute.name),
            default: attribute.default.as_deref(),
            is_choice: attribute.is_choice,
        })
    }

    /// The attribute with this name, in any letter case.
    pub fn attribute(&self, name: &str) -> Option<AttributeDeclaration<'a>> {
        self.attributes().find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }
}

impl fmt::Debug for Declaration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
