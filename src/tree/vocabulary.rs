//! The names behind the numbers in a tree, and what the page's DTD says of them.

use std::sync::Arc;

use super::{Document, Node};
use crate::declarations::{Declaration, Declarations, DeclaredElement};
use crate::names::{AttributeId, ElementId, Key, Names};

/// Shared by all pages of one DTD. A builder that meets a new name makes a copy of its own.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    pub(crate) elements: Names,
    pub(crate) attributes: Names,
    /// What the DTD declares of each element that it names, by its number.
    pub(crate) declared: Arc<[Option<DeclaredElement>]>,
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
        let declared = self.vocabulary.declared.get(usize::from(element.0))?.as_ref()?;
        declared.attributes.iter().find(|declared| declared.name == attribute)?.fixed.as_deref()
    }

    /// What the page's DTD declares. For a page that was read as a browser would, that includes the elements of
    /// earlier and later HTML.
    pub fn declarations(&self) -> Declarations {
        Declarations(self.vocabulary.clone())
    }
}

impl<'a> Node<'a> {
    /// What the page's DTD declares of the source element.
    ///
    /// ```
    /// let page = html2x::parse(b"<blockquote>Calm</blockquote>")?;
    /// let quote = page.blocks().next().unwrap().declaration().unwrap();
    /// assert_eq!(quote.attribute("sdaform").unwrap().default, Some("BQ"));
    /// # Ok::<(), html2x::Error>(())
    /// ```
    #[inline]
    pub fn declaration(&self) -> Option<Declaration<'a>> {
        Declaration::of(&self.document.vocabulary, self.slot.element()?)
    }
}
