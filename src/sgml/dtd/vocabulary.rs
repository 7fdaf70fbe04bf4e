//! Copies out of a grammar what a tree needs to know of it.

use std::sync::Arc;

use super::{DefaultValue, Element, Grammar};
use crate::tree::Vocabulary;

impl Grammar {
    /// Elements and attributes have the same numbers in both.
    pub(crate) fn vocabulary(&self) -> &Arc<Vocabulary> {
        self.vocabulary.get_or_init(|| {
            let fixed = |element: &Element| {
                let values = element.attributes.iter().filter_map(|definition| {
                    let DefaultValue::Fixed(value) = &definition.default else { return None };
                    Some((definition.name, value.clone()))
                });
                values.collect()
            };
            Arc::new(Vocabulary {
                elements: self.element_names.clone(),
                attributes: self.attribute_names.clone(),
                fixed: self.elements.iter().map(fixed).collect(),
            })
        })
    }
}
