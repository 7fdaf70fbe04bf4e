//! Reads a tree from JSON, and refuses one that breaks the tree's rules.

use std::sync::Arc;

use serde_json::{Map, Value};

use super::{FORMAT, TYPES, VERSION, type_name};
use crate::decode;
use crate::error::Error;
use crate::scan::single_spaced;
use crate::sgml::dtd::{AttributeId, Grammar};
use crate::sgml::lexer::Run;
use crate::tree::arena::{Kind, Slot};
use crate::tree::writer::{Buffers, Writer};
use crate::tree::{Blocks, DEEPEST_BLOCK, DEEPEST_PHRASE, Document, Grid, address};

/// An object and an array for each level of the tree.
const DEEPEST_JSON: usize = 2 * (DEEPEST_BLOCK + DEEPEST_PHRASE) + 8;

type Object = Map<String, Value>;

/// A broken rule. The path is collected backwards, as the error returns.
struct Broken {
    path: Vec<String>,
    message: String,
}

type Outcome<T = ()> = Result<T, Broken>;

fn broken<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Broken { path: Vec::new(), message: message.into() })
}

fn at<T>(step: impl ToString, outcome: Outcome<T>) -> Outcome<T> {
    outcome.map_err(|mut broken| {
        broken.path.push(step.to_string());
        broken
    })
}

pub(crate) fn read(text: &str, grammar: &Arc<Grammar>, document: &mut Document) -> Result<(), Error> {
    let value = parse(text)?;
    document.clear(grammar);
    document.lexed = None;
    let mut reader = TreeReader { writer: Writer::new(document, Buffers::default()), in_anchor: false };
    reader.document(&value).map_err(|Broken { path, message }| {
        let place: String = path.iter().rev().map(|step| format!("/{}", step.escape_debug())).collect();
        Error::Json { place: if place.is_empty() { "the top".to_owned() } else { place }, message }
    })?;
    reader.writer.finish(u32::MAX.into()).map(drop)
}

fn parse(text: &str) -> Result<Value, Error> {
    let error =
        |line: usize, column: usize, message| Error::Json { place: format!("line {line}, column {column}"), message };
    if let Some(offset) = too_deep_at(text) {
        let (line, column) = crate::position::Locator::new(text).locate(offset);
        return Err(error(line, column, format!("blocks nest more than {DEEPEST_BLOCK} deep")));
    }
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    let mut values = deserializer.into_iter::<Value>();
    match (values.next(), values.byte_offset()) {
        (Some(Ok(value)), end) if text[end..].trim().is_empty() => Ok(value),
        (Some(Err(cause)), _) => {
            let message = cause.to_string();
            Err(error(cause.line(), cause.column(), message.split(" at line").next().unwrap_or_default().to_owned()))
        }
        (_, end) => {
            let (line, column) = crate::position::Locator::new(text).locate(end);
            Err(error(line, column, "expected exactly one JSON object".to_owned()))
        }
    }
}

/// The JSON parser recurses, so depth is bounded before it runs.
fn too_deep_at(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    text.bytes().position(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > DEEPEST_JSON
    })
}

fn object<'v>(value: &'v Value, members: &[&str]) -> Outcome<&'v Object> {
    let Value::Object(object) = value else { return broken("expected an object") };
    match object.keys().find(|name| !members.contains(&name.as_str())) {
        Some(name) => at(name, broken(format!("unknown member; expected one of {}", members.join(", ")))),
        None => Ok(object),
    }
}

/// Reads each value of the array `name`, which may be absent.
fn each(object: &Object, name: &str, mut read: impl FnMut(&Value) -> Outcome) -> Outcome {
    let outcome = match object.get(name) {
        None => Ok(()),
        Some(Value::Array(values)) => values.iter().enumerate().try_for_each(|(index, value)| at(index, read(value))),
        Some(_) => broken("expected an array"),
    };
    at(name, outcome)
}

/// A string in which the only control characters are among `allowed`.
fn text<'v>(value: &'v Value, allowed: &str) -> Outcome<&'v str> {
    let Value::String(text) = value else { return broken("expected a string") };
    match text.chars().find(|&c| (c < ' ' || decode::printable(c) != Some(c)) && !allowed.contains(c)) {
        Some('\n') => broken("a line feed is allowed only in a literal block or a textarea; use a break"),
        Some(found) => broken(format!("the control character U+{:04X} is not allowed", u32::from(found))),
        None => Ok(text),
    }
}

fn optional_text<'v>(object: &'v Object, name: &str) -> Outcome<Option<&'v str>> {
    object.get(name).filter(|value| !value.is_null()).map(|value| at(name, text(value, ""))).transpose()
}

fn name(name: &str) -> Outcome<&str> {
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:".contains(&byte));
    if is_name { Ok(name) } else { broken("this is not the name of an element or attribute") }
}

/// The kinds that a block must choose its children from, or none if it takes any ordinary block.
fn parts_of(kind: Kind) -> Option<&'static [Kind]> {
    Some(match kind {
        Kind::Bullets | Kind::Numbers | Kind::Menu | Kind::Directory => &[Kind::Item],
        Kind::Glossary => &[Kind::Term, Kind::Definition],
        Kind::Table => &[Kind::Caption, Kind::Row],
        Kind::Row => &[Kind::Cell, Kind::HeaderCell],
        Kind::Cell | Kind::HeaderCell | Kind::Caption => &[Kind::Paragraph],
        Kind::Select => &[Kind::Option],
        Kind::Rule | Kind::Index | Kind::Break | Kind::Image | Kind::Input | Kind::Option | Kind::TextArea => &[],
        _ => return None,
    })
}

fn check_parent(kind: Kind, parent: Kind) -> Outcome {
    let is_phrase = |kind: Kind| (kind as u8) < Kind::Paragraph as u8;
    let is_part = matches!(
        kind,
        Kind::Item
            | Kind::Term
            | Kind::Definition
            | Kind::Caption
            | Kind::Row
            | Kind::Cell
            | Kind::HeaderCell
            | Kind::Option
    );
    let holds_phrases = parent.holds_phrases() || is_phrase(parent);
    let (fits, holds) = match parts_of(parent) {
        Some([]) if matches!(parent, Kind::Option | Kind::TextArea) => (false, "only text".to_owned()),
        Some([]) => (false, "nothing".to_owned()),
        Some(parts) => {
            let names: Vec<_> = parts.iter().map(|&part| type_name(part)).collect();
            (parts.contains(&kind), format!("only {}", names.join(" and ")))
        }
        None if holds_phrases => (is_phrase(kind) && !is_part, "text and phrases".to_owned()),
        None => (!is_phrase(kind) && !is_part, "blocks such as paragraph".to_owned()),
    };
    let child = if kind == Kind::Text { "text" } else { type_name(kind) };
    if fits { Ok(()) } else { broken(format!("{child} is not allowed in {}, which holds {holds}", type_name(parent))) }
}

struct TreeReader<'d> {
    writer: Writer<'d>,
    in_anchor: bool,
}

impl TreeReader<'_> {
    fn document(&mut self, value: &Value) -> Outcome {
        if value.get("format").and_then(Value::as_str) != Some(FORMAT) {
            return at("format", broken(format!("expected \"{FORMAT}\"")));
        }
        if value.get("version").and_then(Value::as_u64) != Some(VERSION) {
            return at(
                "version",
                broken(format!("this release reads version {VERSION}; a later one needs a later html2x")),
            );
        }
        let top = object(value, &["format", "version", "title", "language", "head", "blocks"])?;
        self.writer.document.title = single_spaced(optional_text(top, "title")?.unwrap_or_default());
        if let Some(language) = optional_text(top, "language")? {
            let name = self.attribute_id("lang")?;
            let Document { attributes, root, .. } = &mut *self.writer.document;
            attributes.add(root, name, language);
        }
        each(top, "head", |entry| {
            let entry = object(entry, &["element", "attributes"])?;
            optional_text(entry, "element")?.map_or_else(|| broken("an entry of the head needs its element"), Ok)?;
            let slot = self.slot(Kind::Head, entry)?;
            self.writer.document.head.push(slot);
            Ok(())
        })?;
        each(top, "blocks", |block| self.node(block, Kind::Head, 1))
    }

    fn attribute_id(&mut self, name: &str) -> Outcome<AttributeId> {
        let known = &mut self.writer.document.vocabulary;
        let id = known.attribute_named(name).or_else(|| Arc::make_mut(known).attributes.intern(name).map(AttributeId));
        id.map_or_else(|| broken("there are too many different attributes"), Ok)
    }

    fn slot(&mut self, kind: Kind, node: &Object) -> Outcome<Slot> {
        let mut element = None;
        if let Some(given) = optional_text(node, "element")? {
            let (given, grammar) = (at("element", name(given))?, &mut self.writer.document.vocabulary);
            let id = grammar
                .element_named(given)
                .or_else(|| Arc::make_mut(grammar).elements.intern(given).map(crate::names::ElementId));
            element = Some(id.map_or_else(|| broken("there are too many different elements"), Ok)?);
        }
        let mut slot = Slot::new(kind, element);
        let outcome = match node.get("attributes") {
            None => Ok(()),
            Some(Value::Object(all)) if all.len() > usize::from(u8::MAX) => broken("there are too many attributes"),
            Some(Value::Object(all)) => {
                all.iter().try_for_each(|(key, value)| at(key, self.attribute(&mut slot, key, value)))
            }
            Some(_) => broken("expected an object"),
        };
        at("attributes", outcome).map(|()| slot)
    }

    fn attribute(&mut self, slot: &mut Slot, key: &str, value: &Value) -> Outcome {
        let id = self.attribute_id(name(key)?)?;
        let value = if id.is_address() { text(value, "")?.trim_ascii() } else { text(value, "\n\t")? };
        if address::runs_script(value) && id.is_address()
            || address::redirects_to_script(value) && slot.kind == Kind::Head
        {
            return broken("an address may not run a script");
        }
        if self.writer.document.attributes.get(*slot, id).is_some() {
            return broken("this attribute is given twice");
        }
        self.writer.document.attributes.add(slot, id, value);
        Ok(())
    }

    fn kind(node: &Object) -> Outcome<Kind> {
        let name = optional_text(node, "type")?.map_or_else(|| broken("a node needs a type"), Ok)?;
        match TYPES.iter().find(|(_, known)| *known == name) {
            None => at("type", broken(format!("there is no type \"{name}\""))),
            Some((Kind::Heading1, _)) => match node.get("level").and_then(Value::as_u64) {
                Some(level @ 1..=6) => Ok(Kind::HEADINGS[level as usize - 1]),
                _ => at("level", broken("a heading needs a level from 1 to 6")),
            },
            Some(&(kind, _)) => Ok(kind),
        }
    }

    /// `depth` counts blocks down to the one that holds phrases, and from there phrases.
    fn node(&mut self, value: &Value, parent: Kind, depth: usize) -> Outcome {
        if value.is_string() {
            check_parent(Kind::Text, parent)?;
            self.writer.text(Run::new(text(value, if self.writer.in_literal() { "\n\t" } else { "" })?));
            return Ok(());
        }
        let node = object(value, &["type", "level", "element", "attributes", "children"])?;
        let kind = Self::kind(node)?;
        check_parent(kind, parent)?;
        let slot = self.slot(kind, node)?;
        match self.writer.leaf() {
            Some(_) if depth > DEEPEST_PHRASE => broken(format!("phrases nest more than {DEEPEST_PHRASE} deep")),
            Some(_) => self.phrase(slot, node, depth),
            None if depth > DEEPEST_BLOCK => broken(format!("blocks nest more than {DEEPEST_BLOCK} deep")),
            None => self.block(slot, node, depth),
        }
    }

    fn children(&mut self, node: &Object, parent: Kind, depth: usize) -> Outcome {
        each(node, "children", |child| self.node(child, parent, depth))
    }

    fn block(&mut self, slot: Slot, node: &Object, depth: usize) -> Outcome {
        if slot.kind.holds_phrases() {
            self.writer.open_leaf(slot);
            self.children(node, slot.kind, 1)?;
            self.writer.close_leaf();
            return Ok(());
        }
        let index = self.writer.open(slot);
        self.children(node, slot.kind, depth + 1)?;
        match slot.kind {
            Kind::Item | Kind::Cell | Kind::HeaderCell | Kind::Caption | Kind::Form | Kind::Rule | Kind::Index => {
                self.writer.close(index);
            }
            _ => self.writer.close_unless_empty(index),
        }
        let table = Blocks::between(self.writer.document, index, index + 1).next().filter(|_| slot.kind == Kind::Table);
        match table.map(Grid::new) {
            Some(grid) if grid.columns() == 0 => broken("a table needs a cell"),
            Some(grid) if !grid.is_dense() => broken("this table is too wide, or too few of its places have cells"),
            _ => Ok(()),
        }
    }

    fn phrase(&mut self, slot: Slot, node: &Object, depth: usize) -> Outcome {
        match slot.kind {
            Kind::Break => self.writer.line_break(slot),
            Kind::Image | Kind::Input => _ = self.writer.object(slot),
            Kind::Span if !node.contains_key("children") => _ = self.writer.object(slot),
            Kind::Select => {
                let index = self.writer.object(slot);
                self.children(node, slot.kind, depth)?;
                self.writer.close(index);
                return Ok(());
            }
            Kind::Option | Kind::TextArea => return self.field(slot, node),
            _ => return self.enclosing_phrase(slot, node, depth),
        }
        self.children(node, slot.kind, depth)
    }

    fn field(&mut self, slot: Slot, node: &Object) -> Outcome {
        let is_option = slot.kind == Kind::Option;
        let mut content = String::new();
        each(node, "children", |child| {
            if !child.is_string() {
                return broken(format!("{} holds only text", type_name(slot.kind)));
            }
            text(child, if is_option { "" } else { "\n" }).map(|text| content.push_str(text))
        })?;
        if is_option {
            content = single_spaced(&content);
        }
        let index = if is_option { self.writer.open(slot) } else { self.writer.object(slot) };
        self.writer.fill(index, &content);
        Ok(())
    }

    fn enclosing_phrase(&mut self, slot: Slot, node: &Object, depth: usize) -> Outcome {
        let needed = match slot.kind {
            Kind::Link => Some((AttributeId::HREF, "a link needs the attribute href")),
            Kind::Anchor => Some((AttributeId::NAME, "an anchor needs the attribute name")),
            _ => None,
        };
        let outer = self.in_anchor;
        if let Some((attribute, message)) = needed {
            let value = self.writer.document.attributes.get(slot, attribute);
            if value.is_none_or(|value| value.is_empty() && slot.kind == Kind::Anchor) {
                return broken(message);
            }
            if std::mem::replace(&mut self.in_anchor, true) {
                return broken("a link or anchor may not hold another");
            }
        }
        self.writer.open_phrase(slot);
        self.children(node, slot.kind, depth + 1)?;
        let last = self.writer.phrases().len() - 1;
        if needed.is_some() && !self.writer.is_written(last) {
            self.writer.force_phrase(last);
        }
        self.writer.close_phrase(last);
        self.in_anchor = outer;
        Ok(())
    }
}
