//! The names behind the numbers in a tree, and what the page's DTD says of them.

use super::Document;
use crate::names::{AttributeId, ElementId, Key, Names};

/// Shared by all pages of one DTD. A builder that meets a new name makes a copy of its own.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    pub(crate) elements: Names,
    pub(crate) attributes: Names,
    /// For each element of the DTD, by its number, the attributes whose values the DTD fixes.
    pub(crate) fixed: Vec<Vec<(AttributeId, Box<str>)>>,
}

impl Vocabulary {
    #[inline]
    pub(crate) fn element_name(&self, id: ElementId) -> &str {
        self.elements.name(id.0)
    }

    #[inline]
    pub(crate) fn attribute_name(&self, id: AttributeId) -> &str {
        self.attributes.name(id.0)
    }

    pub(crate) fn element_named(&self, name: &str) -> Option<ElementId> {
        self.elements.find(Key::of(name), name).map(ElementId)
    }

    pub(crate) fn attribute_named(&self, name: &str) -> Option<AttributeId> {
        self.attributes.find(Key::of(name), name).map(AttributeId)
    }
}

impl Document {
    /// The value that the DTD fixes for an attribute of an element, such as `SDAFORM` of `EM`, as it is written there.
    ///
    /// ```
    /// assert_eq!(html2x::parse(b"<em>Low</em>")?.fixed_attribute("em", "sdaform"), Some("It"));
    /// # Ok::<(), html2x::Error>(())
    /// ```
    pub fn fixed_attribute(&self, element: &str, attribute: &str) -> Option<&str> {
        let element = self.vocabulary.element_named(element)?;
        let attribute = self.vocabulary.attribute_named(attribute)?;
        let fixed = self.vocabulary.fixed.get(usize::from(element.0))?;
        fixed.iter().find(|(name, _)| *name == attribute).map(|(_, value)| &**value)
    }
}
