//! Reads a tree from JSON, and refuses one that breaks the tree's rules.

use serde_json::{Map, Value};

use super::{FORMAT, KINDS, LATEST_VERSION, type_name};
use crate::error::Error;
use crate::names::AttributeId;
use crate::tree::arena::Kind;
use crate::tree::rules::{self, Content, DEEPEST_BLOCK, DEEPEST_PHRASE, Verdict};
use crate::tree::{Builder, Document, Tag};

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

/// A rule of the tree, as a fault of the JSON.
fn obey(verdict: Verdict) -> Outcome {
    verdict.or_else(broken)
}

/// Fills a document that is empty.
pub(crate) fn read(text: &str, document: Document) -> Result<Document, Error> {
    let mut out = Builder::onto(document);
    read_document(&parse(text)?, &mut out).map_err(|Broken { path, message }| {
        let place: String = path.iter().rev().map(|step| format!("/{}", step.escape_debug())).collect();
        Error::Json { place: if place.is_empty() { "the top".to_owned() } else { place }, message }
    })?;
    out.into_document()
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
    obey(rules::check_text(text, allowed)).map(|()| text.as_str())
}

fn optional_text<'v>(object: &'v Object, name: &str) -> Outcome<Option<&'v str>> {
    object.get(name).filter(|value| !value.is_null()).map(|value| at(name, text(value, ""))).transpose()
}

fn read_document(value: &Value, out: &mut Builder) -> Outcome {
    if value.get("format").and_then(Value::as_str) != Some(FORMAT) {
        return at("format", broken(format!("expected \"{FORMAT}\"")));
    }
    if !matches!(value.get("version").and_then(Value::as_u64), Some(1..=LATEST_VERSION)) {
        let message = format!("this release reads versions 1 to {LATEST_VERSION}; a later one needs a later html2x");
        return at("version", broken(message));
    }
    let top = object(value, &["format", "version", "title", "language", "direction", "head", "blocks"])?;
    out.title(optional_text(top, "title")?.unwrap_or_default());
    for (member, attribute) in [("language", "lang"), ("direction", "dir")] {
        if let Some(value) = optional_text(top, member)? {
            at(member, obey(out.set_on_root(attribute, value)))?;
        }
    }
    each(top, "head", |entry| {
        let entry = object(entry, &["element", "attributes"])?;
        if optional_text(entry, "element")?.is_none() {
            return broken("an entry of the head needs its element");
        }
        obey(out.add_to_head(&tag(Kind::Head, entry)?))
    })?;
    each(top, "blocks", |block| read_node(block, 1, out))
}

fn kind(node: &Object) -> Outcome<Kind> {
    let Some(name) = optional_text(node, "type")? else { return broken("a node needs a type") };
    let Some(&kind) = KINDS.iter().find(|&&kind| type_name(kind) == name) else {
        return at("type", broken(format!("there is no type \"{name}\"")));
    };
    if !kind.is_heading() {
        return Ok(kind);
    }
    match node.get("level").and_then(Value::as_u64) {
        Some(level @ 1..=6) => Ok(Kind::HEADINGS[level as usize - 1]),
        _ => at("level", broken("a heading needs a level from 1 to 6")),
    }
}

fn tag(kind: Kind, node: &Object) -> Outcome<Tag<'_>> {
    let mut tag = Tag::new(kind);
    if let Some(element) = optional_text(node, "element")? {
        at("element", obey(rules::check_name(element)))?;
        tag = tag.element(element);
    }
    let attributes = match node.get("attributes") {
        None => return Ok(tag),
        Some(Value::Object(all)) if all.len() <= usize::from(u8::MAX) => all,
        Some(Value::Object(_)) => return at("attributes", broken("there are too many attributes")),
        Some(_) => return at("attributes", broken("expected an object")),
    };
    for (name, value) in attributes {
        tag = tag.with(name, at("attributes", at(name, attribute(kind, name, value, attributes)))?);
    }
    Ok(tag)
}

fn attribute<'v>(kind: Kind, name: &str, value: &'v Value, all: &Object) -> Outcome<&'v str> {
    obey(rules::check_name(name))?;
    let Value::String(value) = value else { return broken("expected a string") };
    let known = AttributeId::NAMES.iter().position(|known| known.eq_ignore_ascii_case(name));
    let is_address = known.is_some_and(|id| AttributeId(id as u16).is_address());
    obey(rules::check_value(kind, is_address, value))?;
    if all.keys().filter(|other| other.eq_ignore_ascii_case(name)).count() > 1 {
        return broken("this attribute is given twice");
    }
    Ok(value)
}

/// `depth` counts blocks down to the one that holds phrases, and from there phrases. The builder would mend loose text
/// and deep nesting, but in JSON they are a filter's mistake, which its author should hear of.
fn read_node(value: &Value, depth: usize, out: &mut Builder) -> Outcome {
    let parent = out.holder();
    if value.is_string() {
        obey(rules::check_parent(Kind::Text, parent))?;
        let controls = match parent.content() {
            Content::Text if parent == Kind::TextArea => "\n",
            Content::Phrases if out.in_literal() => "\n\t",
            Content::Blocks | Content::Phrases | Content::Parts(_) | Content::Text | Content::Nothing => "",
        };
        return obey(out.push_text(text(value, controls)?));
    }
    let node = object(value, &["type", "level", "element", "attributes", "children"])?;
    let kind = kind(node)?;
    if kind.is_phrase() {
        obey(rules::check_parent(kind, parent))?;
    }
    let (what, deepest) = if kind.is_phrase() { ("phrases", DEEPEST_PHRASE) } else { ("blocks", DEEPEST_BLOCK) };
    if depth > deepest && kind != Kind::Option {
        return broken(format!("{what} nest more than {deepest} deep"));
    }
    let tag = tag(kind, node)?;
    let is_marker = kind == Kind::Span && !node.contains_key("children");
    obey(out.open(&if is_marker { tag.marker() } else { tag }))?;
    let inner = if kind.holds_phrases() { 1 } else { depth + 1 };
    each(node, "children", |child| read_node(child, inner, out))?;
    obey(out.close())
}
