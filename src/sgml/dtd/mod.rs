//! What a DTD declares, once it has been read.

mod catalog;
mod declaration;
mod input;
pub(crate) mod model;
mod reader;
mod source;
mod vocabulary;

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

pub(crate) use catalog::Variant;
pub(crate) use input::DtdError;
use model::{Child, Model};
pub(crate) use reader::subset_length;
pub use source::Dtd;
pub(crate) use source::{Purpose, icadd};

pub(crate) use crate::names::{AttributeId, ElementId};
use crate::names::{Key, Names, ShortNames};
use crate::tree::Vocabulary;

type Entities = HashMap<Box<str>, Entity>;

/// The parts are shared, so that a page that only adds entities costs no copy of them.
#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    element_names: Names,
    attribute_names: Names,
    elements: Arc<Vec<Element>>,
    entities: Arc<Entities>,
    /// Those that a page has added to a finished grammar.
    added_entities: Option<Arc<Entities>>,
    pub(crate) parameters: Arc<Entities>,
    short_names: OnceLock<Arc<(ShortNames, ShortNames)>>,
    vocabulary: OnceLock<Arc<Vocabulary>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Element {
    pub(crate) content: Content,
    pub(crate) omit_start: bool,
    pub(crate) omit_end: bool,
    /// Whether text is allowed anywhere in the content.
    pub(crate) mixed: bool,
    /// Whether the model takes its children in any order and number.
    pub(crate) free: bool,
    /// A bit for each element that the model names.
    children: Vec<u64>,
    pub(crate) inclusions: Vec<ElementId>,
    pub(crate) exclusions: Vec<ElementId>,
    pub(crate) attributes: Vec<AttributeDefinition>,
    /// A bit for the number of each of those, modulo 64, which spares most unknown attributes a search.
    attribute_bits: u64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Content {
    /// The name occurs in the DTD, but has no declaration.
    #[default]
    Undeclared,
    Empty,
    /// `CDATA`, or with references `RCDATA`.
    Literal {
        references: bool,
    },
    Any,
    Model(Model),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AttributeDefinition {
    pub(crate) name: AttributeId,
    pub(crate) kind: ValueKind,
    pub(crate) default: DefaultValue,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ValueKind {
    Text,
    Tokens {
        kind: TokenKind,
        several: bool,
    },
    /// One of these, which are in lower case.
    Choice(Vec<Box<str>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenKind {
    Name,
    NameToken,
    Number,
    NumberToken,
    Id,
    IdReference,
    Entity,
}

/// Values are kept as they were written, references and all.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum DefaultValue {
    Implied,
    Required,
    Current,
    ContentReference,
    Fixed(Box<str>),
    Value(Box<str>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entity {
    /// Text that is parsed where it is used.
    Markup(Box<str>),
    Data(Box<str>),
    Specific(Box<str>),
    Instruction(Box<str>),
    External {
        public: Option<Box<str>>,
        system: Option<Box<str>>,
    },
}

impl Default for Grammar {
    fn default() -> Self {
        let mut attribute_names = Names::default();
        for name in AttributeId::NAMES {
            attribute_names.intern(name);
        }
        Self {
            element_names: Names::default(),
            attribute_names,
            elements: Arc::default(),
            entities: Arc::default(),
            added_entities: None,
            parameters: Arc::default(),
            short_names: OnceLock::new(),
            vocabulary: OnceLock::new(),
        }
    }
}

impl Grammar {
    #[inline]
    pub(crate) fn element(&self, id: ElementId) -> &Element {
        &self.elements[usize::from(id.0)]
    }

    fn element_mut(&mut self, id: ElementId) -> &mut Element {
        &mut Arc::make_mut(&mut self.elements)[usize::from(id.0)]
    }

    #[inline]
    pub(crate) fn entity(&self, name: &str) -> Option<&Entity> {
        self.entities.get(name).or_else(|| self.added_entities.as_ref()?.get(name))
    }

    /// Whether there are only general entities, which change nothing else in a DTD that follows.
    fn has_only_entities(&self) -> bool {
        self.elements.is_empty() && self.parameters.is_empty()
    }

    /// This grammar with the entities of a subset, unless one of them has the name of one here.
    fn with_entities_of(&self, subset: &Self) -> Option<Self> {
        if subset.entities.keys().any(|name| self.entities.contains_key(name)) {
            return None;
        }
        // What is derived on demand is derived now, so that the copy shares it.
        self.short_names();
        self.vocabulary();
        Some(Self { added_entities: Some(subset.entities.clone()), ..self.clone() })
    }

    pub(crate) fn element_ids(&self) -> impl Iterator<Item = ElementId> + use<> {
        (0..self.elements.len() as u16).map(ElementId)
    }

    /// In lower case.
    #[inline]
    pub(crate) fn element_name(&self, id: ElementId) -> &str {
        self.element_names.name(id.0)
    }

    /// In lower case.
    #[inline]
    pub(crate) fn attribute_name(&self, id: AttributeId) -> &str {
        self.attribute_names.name(id.0)
    }

    /// The declared element with this name.
    #[inline(always)]
    pub(crate) fn find_element(&self, key: Key, name: &str) -> Option<ElementId> {
        let id = ElementId(self.element_names.find(key, name)?);
        (!matches!(self.element(id).content, Content::Undeclared)).then_some(id)
    }

    pub(crate) fn element_named(&self, name: &str) -> Option<ElementId> {
        self.find_element(Key::of(name), name)
    }

    #[inline(always)]
    pub(crate) fn find_attribute(&self, key: Key, name: &str) -> Option<AttributeId> {
        self.attribute_names.find(key, name).map(AttributeId)
    }

    pub(crate) fn attribute_named(&self, name: &str) -> Option<AttributeId> {
        self.find_attribute(Key::of(name), name)
    }

    pub(crate) fn intern_element(&mut self, name: &str) -> Option<ElementId> {
        let index = self.element_names.intern(name)?;
        if usize::from(index) == self.elements.len() {
            Arc::make_mut(&mut self.elements).push(Element::default());
        }
        Some(ElementId(index))
    }

    pub(crate) fn intern_attribute(&mut self, name: &str) -> Option<AttributeId> {
        self.attribute_names.intern(name).map(AttributeId)
    }

    /// The short names of the elements whose content is ordinary markup, and those of attributes.
    #[inline]
    pub(crate) fn short_names(&self) -> &(ShortNames, ShortNames) {
        self.short_names.get_or_init(|| {
            let elements = ShortNames::new(&self.element_names, |index| super::lexer::skimmed(self, ElementId(index)));
            Arc::new((elements, ShortNames::new(&self.attribute_names, Some)))
        })
    }

    /// Whether the element has any SDA attribute.
    pub(crate) fn is_mapped(&self, id: ElementId) -> bool {
        self.element(id).attributes.iter().any(|known| self.attribute_name(known.name).starts_with("sda"))
    }
}

impl Element {
    fn set_content(&mut self, content: Content) {
        let mut children = Vec::new();
        if let Content::Model(model) = &content {
            model.children(&mut children);
            self.free = model.is_free();
        }
        self.mixed = children.contains(&Child::Text) || matches!(content, Content::Any | Content::Literal { .. });
        for child in children {
            if let Child::Element(ElementId(index)) = child {
                let word = usize::from(index / 64);
                self.children.resize(self.children.len().max(word + 1), 0);
                self.children[word] |= 1 << (index % 64);
            }
        }
        self.content = content;
    }

    /// Whether the content model names `child`, at whatever place.
    #[inline]
    pub(crate) fn may_hold(&self, child: Child) -> bool {
        match child {
            Child::Text => self.mixed,
            Child::Element(ElementId(index)) => {
                self.children.get(usize::from(index / 64)).is_some_and(|word| word >> (index % 64) & 1 == 1)
            }
        }
    }

    #[inline]
    pub(crate) fn attribute(&self, name: AttributeId) -> Option<&AttributeDefinition> {
        if self.attribute_bits & 1 << (name.0 % 64) == 0 {
            return None;
        }
        self.attributes.iter().find(|definition| definition.name == name)
    }

    fn add_attribute(&mut self, definition: AttributeDefinition) {
        self.attribute_bits |= 1 << (definition.name.0 % 64);
        self.attributes.push(definition);
    }

    /// The attribute that a lone value such as `COMPACT` belongs to.
    pub(crate) fn attribute_with_value(&self, value: &str) -> Option<&AttributeDefinition> {
        self.attributes.iter().find(|definition| definition.choice(value).is_some())
    }
}

impl AttributeDefinition {
    /// The declared value that `value` spells.
    pub(crate) fn choice(&self, value: &str) -> Option<&str> {
        let ValueKind::Choice(choices) = &self.kind else { return None };
        choices.iter().map(|choice| &**choice).find(|choice| choice.eq_ignore_ascii_case(value))
    }
}

#[cfg(test)]
mod tests;
