//! Entity, element and attribute list declarations.

use std::sync::Arc;

use super::input::{Name, Result};
use super::model::{Child, Model};
use super::reader::Reader;
use super::{AttributeDefinition, Content, DefaultValue, Element, ElementId, Entity, TokenKind, ValueKind};
use crate::scan::single_spaced;
use crate::sgml::fault::quantity::{ATTCNT, GRPCNT, GRPGTCNT, GRPLVL, LITLEN, NAMELEN};

/// The most attributes that one element of a DTD file may have.
const MOST_ATTRIBUTES: usize = 200;

impl Reader<'_> {
    /// Reads what follows a `<!`.
    pub(super) fn declaration(&mut self) -> Result<()> {
        let is_comment = self.input.rest().starts_with("--") || self.input.rest().starts_with('>');
        if !is_comment {
            let keyword = self.input.name().ok_or_else(|| self.input.expected("ENTITY, ELEMENT or ATTLIST"))?;
            match keyword.to_ascii_uppercase().as_str() {
                "ENTITY" => self.entity()?,
                "ELEMENT" => self.element()?,
                "ATTLIST" => self.attribute_list()?,
                "NOTATION" => while self.name()?.is_some() || self.quoted()?.is_some() {},
                "SHORTREF" | "USEMAP" => return Err(self.input.error("short reference maps are not supported")),
                _ => return Err(self.input.error(format!("`<!{keyword}` is not a declaration that a DTD can hold"))),
            }
        }
        self.expect(">")
    }

    /// The name that comes next in upper case, or nothing.
    fn keyword(&mut self) -> Result<String> {
        Ok(self.name()?.map_or_else(String::new, |name| name.to_ascii_uppercase()))
    }

    fn within(&self, amount: usize, limit: usize, what: &str) -> Result<()> {
        if self.in_document && amount > limit {
            return Err(self.input.error(format!("{what} is {amount}, and HTML 2.0 allows {limit}")));
        }
        Ok(())
    }

    fn entity(&mut self) -> Result<()> {
        let is_parameter = self.eat("%")?;
        let reserved = if self.eat("#")? { "#" } else { "" };
        let name = self.required_name("the name of an entity")?;
        let name = if reserved.is_empty() { name.to_string() } else { format!("#{}", name.to_ascii_uppercase()) };
        self.within(name.len(), NAMELEN, "the length of this name")?;
        let keyword = self.keyword()?;
        let entity = if matches!(keyword.as_str(), "PUBLIC" | "SYSTEM") {
            self.external_entity(keyword == "PUBLIC")?
        } else {
            let literal = self.quoted()?.ok_or_else(|| self.input.expected("the entity's text in quotes"))?;
            let text = self.replacement_text(&literal)?;
            self.within(text.chars().count(), LITLEN, "the length of this entity")?;
            match keyword.as_str() {
                "" => Entity::Markup(text.into()),
                "CDATA" => Entity::Data(text.into()),
                "SDATA" => Entity::Specific(text.into()),
                "PI" => Entity::Instruction(text.into()),
                "STARTTAG" => Entity::Markup(format!("<{text}>").into()),
                "ENDTAG" => Entity::Markup(format!("</{text}>").into()),
                "MS" => Entity::Markup(format!("<![{text}]]>").into()),
                "MD" => Entity::Markup(format!("<!{text}>").into()),
                _ => return Err(self.input.error(format!("{keyword} is not a kind of entity"))),
            }
        };
        let table = if is_parameter { &mut self.grammar.parameters } else { &mut self.grammar.entities };
        Arc::make_mut(table).entry(name.into()).or_insert(entity);
        Ok(())
    }

    fn external_entity(&mut self, is_public: bool) -> Result<Entity> {
        let public = if is_public {
            let literal = self.quoted()?.ok_or_else(|| self.input.expected("a public identifier in quotes"))?;
            Some(single_spaced(&literal).into())
        } else {
            None
        };
        let system = self.quoted()?.map(Into::into);
        // A notation may follow. It tells how to show a file that is never opened.
        while self.name()?.is_some() {}
        Ok(Entity::External { public, system })
    }

    fn element(&mut self) -> Result<()> {
        let elements = self.elements()?;
        let (omit_start, omit_end) = (self.may_omit()?, self.may_omit()?);
        let content = if self.eat("(")? {
            Content::Model(self.content_model()?)
        } else {
            match self.required_name("a content model")?.to_ascii_uppercase().as_str() {
                "EMPTY" => Content::Empty,
                "ANY" => Content::Any,
                "CDATA" => Content::Literal { references: false },
                "RCDATA" => Content::Literal { references: true },
                other => return Err(self.input.error(format!("{other} is not a content model"))),
            }
        };
        let exclusions = if self.eat("-")? { self.elements()? } else { Vec::new() };
        let inclusions = if self.eat("+")? { self.elements()? } else { Vec::new() };
        let mut declared = Element { omit_start, omit_end, inclusions, exclusions, ..Element::default() };
        declared.set_content(content);
        for id in elements {
            if self.is_settled(id) {
                continue;
            }
            if self.grammar.element(id).content != Content::Undeclared {
                return Err(self.repeated("is declared twice", id));
            }
            let element = self.grammar.element_mut(id);
            let Element { attributes, attribute_bits, .. } = std::mem::take(element);
            *element = Element { attributes, attribute_bits, ..declared.clone() };
        }
        Ok(())
    }

    fn is_settled(&self, id: ElementId) -> bool {
        self.settled.as_ref().is_some_and(|settled| settled.contains(&id))
    }

    fn repeated(&self, fault: &str, id: ElementId) -> super::DtdError {
        self.input.error(format!("the element {} {fault}", self.grammar.element_name(id).to_ascii_uppercase()))
    }

    fn may_omit(&mut self) -> Result<bool> {
        self.skip_separators()?;
        if self.input.eat("-") {
            Ok(false)
        } else if self.input.eat("O") || self.input.eat("o") {
            Ok(true)
        } else {
            Err(self.input.expected("`-` or `O`, for whether a tag may be omitted"))
        }
    }

    /// One name, or a group of them.
    fn names(&mut self) -> Result<Vec<Name>> {
        if !self.eat("(")? {
            return Ok(vec![self.required_name("a name")?]);
        }
        let mut names = vec![self.required_name("a name")?];
        while self.connector()?.is_some() {
            names.push(self.required_name("a name")?);
        }
        self.within(names.len(), GRPCNT, "the number of names in this group")?;
        self.expect(")")?;
        Ok(names)
    }

    fn elements(&mut self) -> Result<Vec<ElementId>> {
        self.names()?.iter().map(|name| self.intern(name)).collect()
    }

    fn intern(&mut self, name: &str) -> Result<ElementId> {
        self.within(name.len(), NAMELEN, "the length of this name")?;
        self.grammar.intern_element(name).ok_or_else(|| self.input.error("there are too many elements"))
    }

    fn connector(&mut self) -> Result<Option<u8>> {
        self.skip_space()?;
        let connector = self.input.skip_white_space().filter(|next| matches!(next, b'|' | b',' | b'&'));
        self.input.advance(usize::from(connector.is_some()));
        Ok(connector)
    }

    fn content_model(&mut self) -> Result<Model> {
        let model = self.group(1)?;
        if !self.in_document {
            return Ok(model);
        }
        let mut children = Vec::new();
        model.children(&mut children);
        self.within(children.len(), GRPGTCNT, "the number of names in this content model")?;
        let name = |child| match child {
            Child::Text => "#PCDATA".to_owned(),
            Child::Element(id) => self.grammar.element_name(id).to_ascii_uppercase(),
        };
        match model.ambiguity().map(name) {
            Some(name) => Err(self.input.error(format!("this content model is ambiguous: {name} fits in two places"))),
            None => Ok(model),
        }
    }

    /// Reads a model group after its `(`.
    fn group(&mut self, depth: usize) -> Result<Model> {
        if depth > GRPLVL {
            return Err(self.input.error(format!("groups are nested more than {GRPLVL} deep")));
        }
        let mut members = vec![self.member(depth)?];
        let connector = self.connector()?;
        let mut next = connector;
        while next.is_some() {
            if next != connector {
                return Err(self.input.error("one group cannot mix `|`, `,` and `&`; add parentheses"));
            }
            members.push(self.member(depth)?);
            next = self.connector()?;
        }
        self.within(members.len(), GRPCNT, "the number of members of this group")?;
        self.expect(")")?;
        let group = match connector {
            None => members.swap_remove(0),
            Some(b'|') => Model::Choice(members.into()),
            Some(b',') => Model::Sequence(members.into()),
            Some(_) => Model::All(members.into()),
        };
        Ok(self.with_occurrence(group))
    }

    fn member(&mut self, depth: usize) -> Result<Model> {
        if self.eat("(")? {
            return self.group(depth + 1);
        }
        let reserved = self.input.eat("#");
        let name = self.required_name("an element, #PCDATA or `(`")?;
        if reserved && name.eq_ignore_ascii_case("PCDATA") {
            return Ok(Model::One(Child::Text));
        }
        if reserved {
            return Err(self.input.error(format!("expected #PCDATA, found #{name}")));
        }
        let element = Model::One(Child::Element(self.intern(&name)?));
        Ok(self.with_occurrence(element))
    }

    fn with_occurrence(&mut self, model: Model) -> Model {
        let wrap = match self.input.rest().bytes().next() {
            Some(b'?') => Model::Optional,
            Some(b'*') => Model::Any,
            Some(b'+') => Model::Several,
            _ => return model,
        };
        self.input.advance(1);
        wrap(Arc::new(model))
    }

    fn attribute_list(&mut self) -> Result<()> {
        let elements = self.elements()?;
        let mut definitions: Vec<AttributeDefinition> = Vec::new();
        while let Some(name) = self.name()? {
            let id = self.grammar.intern_attribute(&name).filter(|_| definitions.len() < MOST_ATTRIBUTES);
            let id = id.ok_or_else(|| self.input.error("there are too many attributes"))?;
            if definitions.iter().any(|definition| definition.name == id) {
                return Err(self.input.error(format!("the attribute {name} is declared twice")));
            }
            definitions.push(AttributeDefinition {
                name: id,
                kind: self.value_kind()?,
                default: self.default_value()?,
            });
        }
        let names = definitions.iter().map(|definition| match &definition.kind {
            ValueKind::Choice(choices) => 1 + choices.len(),
            ValueKind::Text | ValueKind::Tokens { .. } => 1,
        });
        self.within(names.sum(), ATTCNT, "the number of names in this attribute list")?;
        for id in elements {
            if self.settled.is_none() && !self.grammar.element(id).attributes.is_empty() {
                return Err(self.repeated("has two attribute lists", id));
            }
            // An element's mapping to ICADD comes from the DTD that declared it.
            let keeps_mapping = self.is_settled(id);
            let element = self.grammar.element_mut(id);
            for definition in &definitions {
                let is_fixed = matches!(definition.default, DefaultValue::Fixed(_));
                if element.attribute(definition.name).is_none() && !(keeps_mapping && is_fixed) {
                    element.add_attribute(definition.clone());
                }
            }
        }
        Ok(())
    }

    fn value_kind(&mut self) -> Result<ValueKind> {
        let keyword = self.keyword()?;
        let singular = if keyword == "ENTITIES" { "ENTITY" } else { keyword.strip_suffix('S').unwrap_or(&keyword) };
        let kind = match singular {
            "" if !self.input.rest().starts_with('(') => return Err(self.input.expected("the attribute's type")),
            "" | "NOTATION" => {
                return Ok(ValueKind::Choice(
                    self.names()?.iter().map(|name| name.to_ascii_lowercase().into()).collect(),
                ));
            }
            "CDATA" => return Ok(ValueKind::Text),
            "NAME" => TokenKind::Name,
            "NMTOKEN" => TokenKind::NameToken,
            "NUMBER" => TokenKind::Number,
            "NUTOKEN" => TokenKind::NumberToken,
            "ID" => TokenKind::Id,
            "IDREF" => TokenKind::IdReference,
            "ENTITY" => TokenKind::Entity,
            _ => return Err(self.input.error(format!("{keyword} is not a type of attribute"))),
        };
        Ok(ValueKind::Tokens { kind, several: singular != keyword })
    }

    fn default_value(&mut self) -> Result<DefaultValue> {
        if !self.eat("#")? {
            return Ok(DefaultValue::Value(self.value()?));
        }
        Ok(match self.required_name("a keyword")?.to_ascii_uppercase().as_str() {
            "IMPLIED" => DefaultValue::Implied,
            "REQUIRED" => DefaultValue::Required,
            "CURRENT" => DefaultValue::Current,
            "CONREF" => DefaultValue::ContentReference,
            "FIXED" => DefaultValue::Fixed(self.value()?),
            other => return Err(self.input.error(format!("#{other} is not a default for an attribute"))),
        })
    }

    fn value(&mut self) -> Result<Box<str>> {
        match self.quoted()? {
            Some(literal) => Ok(literal.into()),
            None => Ok(self.required_name("a default value, #IMPLIED or #REQUIRED")?[..].into()),
        }
    }
}
