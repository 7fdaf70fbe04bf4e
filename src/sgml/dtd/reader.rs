//! Reads a series of declarations: comments, marked sections and parameter entities, around the declarations proper.

use foldhash::HashSet;

use super::input::{Input, Name, Origin, Result};
use super::{ElementId, Entity, Grammar, catalog};
use crate::decode;
use crate::sgml::syntax;
use crate::sgml::syntax::ignored_section_length;

/// Finds the name and text of an external entity from its public and system identifiers.
pub(super) type Resolver<'a> = &'a mut dyn FnMut(Option<&str>, Option<&str>) -> Option<(String, String)>;

pub(super) struct Reader<'a> {
    pub(super) grammar: Grammar,
    pub(super) input: Input,
    resolver: Resolver<'a>,
    /// While a supplement is read, the elements that were declared before it. Those may be declared again.
    pub(super) settled: Option<HashSet<ElementId>>,
    /// The declarations come from a document, and are held to the quantities of HTML's SGML declaration.
    pub(super) in_document: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(resolver: Resolver<'a>) -> Self {
        Self { grammar: Grammar::default(), input: Input::default(), resolver, settled: None, in_document: false }
    }

    pub(super) fn read_file(&mut self, name: &str, text: &str) -> Result<()> {
        self.in_document = false;
        self.input.begin(text, 0, Origin::File(name.to_owned()));
        self.declarations()?;
        if self.input.rest().is_empty() { Ok(()) } else { Err(self.input.expected("a declaration")) }
    }

    /// Reads declarations that only fill the gaps of those before.
    pub(super) fn read_supplement(&mut self, name: &str, text: &str) -> Result<()> {
        let declared = |&id: &ElementId| self.grammar.element(id).content != super::Content::Undeclared;
        self.settled = Some(self.grammar.element_ids().filter(declared).collect());
        self.read_file(name, text)
    }

    /// Reads the internal subset that begins at `start`, up to its `]`.
    pub(super) fn read_subset(&mut self, document: &str, start: usize) -> Result<()> {
        self.in_document = true;
        self.input.begin(document, start, Origin::Document);
        self.declarations()?;
        if self.input.rest().starts_with(']') { Ok(()) } else { Err(self.input.expected("a declaration or `]`")) }
    }

    fn declarations(&mut self) -> Result<()> {
        let mut sections = 0;
        loop {
            self.skip_space()?;
            if self.input.eat("<![") {
                sections += usize::from(self.marked_section()?);
            } else if sections > 0 && self.input.eat("]]>") {
                sections -= 1;
            } else if self.input.eat("<?") {
                self.input.skip_past(">", "processing instruction")?;
            } else if self.input.eat("<!") {
                self.declaration()?;
            } else if sections > 0 {
                return Err(self.input.expected("a declaration or `]]>`"));
            } else if self.input.is_outermost() {
                return Ok(());
            } else {
                return Err(self.input.expected("a declaration"));
            }
        }
    }

    /// Reads the start of a marked section, and tells whether its content is to be read.
    fn marked_section(&mut self) -> Result<bool> {
        let mut ignore = false;
        while let Some(keyword) = self.name()? {
            match keyword.to_ascii_uppercase().as_str() {
                "IGNORE" => ignore = true,
                "INCLUDE" | "TEMP" => {}
                _ => return Err(self.input.error(format!("a marked section in a DTD cannot be {keyword}"))),
            }
        }
        self.expect("[")?;
        if ignore {
            let length = ignored_section_length(self.input.rest());
            self.input.advance(length.ok_or_else(|| self.input.error("this marked section is never closed"))?);
        }
        Ok(!ignore)
    }

    /// Skips white space, and enters and leaves parameter entities.
    pub(super) fn skip_space(&mut self) -> Result<()> {
        loop {
            if !matches!(self.input.skip_white_space(), None | Some(b'%')) {
                return Ok(());
            }
            if let Some((name, length)) =
                parameter_reference(self.input.rest()).map(|(name, length)| (name.to_owned(), length))
            {
                let (text, origin) = self.parameter(&name)?;
                self.input.advance(length);
                self.input.open(text.into(), origin)?;
            } else if !self.input.close_finished() {
                return Ok(());
            }
        }
    }

    /// Skips what may stand between the parameters of a declaration.
    #[inline]
    pub(super) fn skip_separators(&mut self) -> Result<()> {
        match self.input.skip_white_space() {
            None | Some(b'%' | b'-') => self.skip_entities_and_comments(),
            Some(_) => Ok(()),
        }
    }

    fn skip_entities_and_comments(&mut self) -> Result<()> {
        self.skip_space()?;
        while self.input.eat("--") {
            self.input.skip_past("--", "comment")?;
            self.skip_space()?;
        }
        Ok(())
    }

    pub(super) fn name(&mut self) -> Result<Option<Name>> {
        self.skip_separators()?;
        Ok(self.input.name())
    }

    pub(super) fn required_name(&mut self, what: &str) -> Result<Name> {
        self.name()?.ok_or_else(|| self.input.expected(what))
    }

    pub(super) fn eat(&mut self, delimiter: &str) -> Result<bool> {
        self.skip_separators()?;
        Ok(self.input.eat(delimiter))
    }

    pub(super) fn expect(&mut self, delimiter: &str) -> Result<()> {
        if self.eat(delimiter)? { Ok(()) } else { Err(self.input.expected(&format!("`{delimiter}`"))) }
    }

    pub(super) fn quoted(&mut self) -> Result<Option<String>> {
        self.skip_separators()?;
        self.input.quoted()
    }

    fn parameter(&mut self, name: &str) -> Result<(String, Origin)> {
        match self.grammar.parameters.get(name) {
            Some(Entity::Markup(text)) => Ok((text.to_string(), Origin::Entity)),
            Some(Entity::External { public, system }) => {
                let (public, system) = (public.as_deref(), system.as_deref());
                let built_in = || public.and_then(|id| Some((id.to_owned(), catalog::built_in(id)?)));
                let (file, text) = (self.resolver)(public, system).or_else(built_in).ok_or_else(|| {
                    let id = public.or(system).unwrap_or(name);
                    self.input.error(if self.in_document {
                        format!("`%{name};` is the external file \"{id}\", and a document may not open files")
                    } else {
                        format!("cannot find \"{id}\"; name its file in a `catalog` beside the DTD")
                    })
                })?;
                Ok((text, Origin::File(file)))
            }
            Some(_) => Err(self.input.error(format!("the parameter entity `%{name};` cannot be used here"))),
            None => Err(self.input.error(format!("the parameter entity `%{name};` is not declared"))),
        }
    }

    /// The text of an entity: its literal with parameter entities and character references replaced.
    pub(super) fn replacement_text(&mut self, literal: &str) -> Result<String> {
        let mut text = String::new();
        let mut rest = literal;
        while let Some(at) = memchr::memchr2(b'%', b'&', rest.as_bytes()) {
            text.push_str(&rest[..at]);
            rest = &rest[at..];
            let length = if let Some((name, length)) = parameter_reference(rest) {
                let (replacement, _) = self.parameter(name)?;
                self.input.spend(replacement.len())?;
                text.push_str(&replacement);
                length
            } else if let Some((character, length)) = syntax::character_in_literal(rest) {
                // A record end stays apart from the line ends of the literal, which also start a record.
                text.extend(if character == '\r' { Some(character) } else { decode::printable(character) });
                length
            } else {
                text.push_str(&rest[..1]);
                1
            };
            rest = &rest[length..];
        }
        Ok(text + rest)
    }
}

/// The name in a `%name;` at the start of `text`, and the length of the whole reference.
fn parameter_reference(text: &str) -> Option<(&str, usize)> {
    let rest = text.strip_prefix('%').filter(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))?;
    let (name, after) = rest.split_at(syntax::prefixed_name_end(rest.as_bytes(), 0));
    Some((name, 1 + name.len() + usize::from(after.starts_with([';', '\n']))))
}

/// The length of the internal subset that `text` starts with, found without reading its declarations.
pub(crate) fn subset_length(text: &str) -> Option<usize> {
    let mut at = 0;
    let (mut sections, mut in_declaration) = (0, false);
    loop {
        at += text[at..].find(['<', '>', ']', '"', '\'', '-'])?;
        let rest = &text[at..];
        at += match rest.as_bytes() {
            [quote @ (b'"' | b'\''), ..] if in_declaration => rest[1..].find(char::from(*quote))? + 2,
            [b'-', b'-', ..] if in_declaration => rest[2..].find("--")? + 4,
            [b'<', b'?', ..] if !in_declaration => rest.find('>')? + 1,
            [b'<', b'!', b'[', ..] => {
                sections += 1;
                3
            }
            [b']', b']', b'>', ..] if sections > 0 => {
                sections -= 1;
                3
            }
            [b']', ..] if sections == 0 => return Some(at),
            [edge @ (b'<' | b'>'), ..] => {
                in_declaration = *edge == b'<';
                1
            }
            _ => 1,
        };
    }
}
