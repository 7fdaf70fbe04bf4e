//! Reads the SGML Document Access attributes, which say what an element becomes in ICADD.

use std::borrow::Cow;

use super::super::layout::labels;
use super::target::{Element, TARGET};
use crate::{Declaration, Node};

/// A value is a few words and tags. One that is far more, as only a hostile page's own DTD has, would cost time at each
/// element while it writes nothing.
const LONGEST_VALUE: usize = 1024;
const MOST_PIECES: usize = 32;

/// The SDA attributes of one element.
#[derive(Debug, Default)]
pub(super) struct Mapping {
    pub(super) form: Option<Tag>,
    pub(super) prefix: Vec<Piece>,
    pub(super) suffix: Vec<Piece>,
    /// `#content` placed the content, so no space is wanted around it.
    pub(super) embeds_content: bool,
    /// A warning for each thing that the attributes ask for and that is not interpreted.
    pub(super) warnings: Vec<String>,
}

/// A start tag of ICADD.
#[derive(Debug)]
pub(super) struct Tag {
    pub(super) element: Element,
    /// `#AttList`: the source element's attributes are carried over.
    pub(super) with_attributes: bool,
    /// The attributes that the tag spells out, such as `IDRef="#AttVal(SRC)"`, with their names in lower case.
    pub(super) given: Vec<(String, Vec<Piece>)>,
}

#[derive(Debug)]
pub(super) enum Piece {
    Text(String),
    LineEnd,
    Value(Value),
    /// `#AttList`
    Attributes,
    Start(Tag),
    End(Element),
    Instruction(Vec<Piece>),
}

/// `#AttVal(name)`
#[derive(Debug)]
pub(super) struct Value {
    name: String,
    default: String,
    is_choice: bool,
}

impl Value {
    /// As an SGML parser would report it: the default if none is given, and a choice in upper case.
    pub(super) fn of<'a>(&'a self, node: Option<Node<'a>>) -> Cow<'a, str> {
        let value = node.and_then(|node| node.attribute(&self.name)).unwrap_or(&self.default);
        if self.is_choice { value.to_ascii_uppercase().into() } else { value.into() }
    }
}

impl Mapping {
    pub(super) fn of(element: Declaration<'_>) -> Self {
        let mut reader = TemplateReader { element, warnings: Vec::new() };
        let mut mapping = Self::default();
        let mut after_content = Vec::new();
        for attribute in element.attributes().filter(|attribute| attribute.name.starts_with("sda")) {
            let Some(value) = attribute.default else { continue };
            if value.len() > LONGEST_VALUE {
                reader.ignore(&format!("a value of more than {LONGEST_VALUE} bytes"));
                continue;
            }
            match (attribute.name, split_at_content(value)) {
                ("sdaform", _) => mapping.form = reader.tag(value),
                ("sdapref", Some((before, after))) => {
                    mapping.prefix = reader.pieces(before);
                    after_content = reader.pieces(after);
                    mapping.embeds_content = true;
                }
                ("sdapref", None) => mapping.prefix = reader.pieces(value),
                ("sdasuff", _) => mapping.suffix = reader.pieces(value),
                (other, _) => reader.ignore(&other.to_ascii_uppercase()),
            }
        }
        mapping.suffix.splice(..0, after_content);
        mapping.warnings = reader.warnings;
        mapping
    }
}

fn split_at_content(template: &str) -> Option<(&str, &str)> {
    let at = template.to_ascii_lowercase().find("#content")?;
    Some((&template[..at], &template[at + "#content".len()..]))
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()))
}

/// Splits `Xref IDRef="a>b">rest` at the `>` that ends the tag.
fn split_tag(text: &str) -> Option<(&str, &str)> {
    let mut quote = None;
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (None, '>') => return Some((&text[..at], &text[at + 1..])),
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
    }
    None
}

/// Splits `IDRef="a b" rest` into the name, the value and the rest.
fn split_attribute(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = split_name(text);
    let rest = rest.trim_start().strip_prefix('=')?.trim_start();
    let (value, rest) = match rest.chars().next()? {
        quote @ ('"' | '\'') => rest[1..].split_once(quote)?,
        _ => rest.split_once(' ').unwrap_or((rest, "")),
    };
    name.starts_with(|first: char| first.is_ascii_alphabetic()).then_some((name, value, rest))
}

struct TemplateReader<'a> {
    element: Declaration<'a>,
    warnings: Vec<String>,
}

impl TemplateReader<'_> {
    fn ignore(&mut self, feature: &str) {
        let element = self.element.name().to_ascii_uppercase();
        self.warnings.push(format!("the DTD gives {element} {feature}, an SDA feature that is not interpreted"));
    }

    /// Reads `Name`, `Name #AttList`, `Name: #AttList` or `Name IDRef="#AttVal(SRC)"`.
    fn tag(&mut self, text: &str) -> Option<Tag> {
        let (name, rest) = split_name(text.trim());
        let mut rest = rest.trim_start_matches(':').trim_start();
        let (mut with_attributes, mut given) = (false, Vec::<(String, _)>::new());
        while !rest.is_empty() {
            let (word, after_word) = rest.split_once(' ').unwrap_or((rest, ""));
            if word.eq_ignore_ascii_case("#AttList") {
                with_attributes = true;
                rest = after_word.trim_start();
            } else if let Some((name, value, after)) = split_attribute(rest) {
                if !given.iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(name)) {
                    given.push((name.to_ascii_lowercase(), self.words(value)));
                }
                rest = after.trim_start();
            } else {
                self.ignore(&format!("`{rest}`"));
                break;
            }
        }
        let element = TARGET.element(name);
        if element.is_none() && !name.is_empty() {
            self.ignore(&format!("the element {}, which is not ICADD's", name.to_ascii_uppercase()));
        }
        Some(Tag { element: element?, with_attributes, given })
    }

    fn pieces(&mut self, template: &str) -> Vec<Piece> {
        let mut pieces = self.read(template, true);
        if pieces.len() > MOST_PIECES {
            self.ignore(&format!("a value of more than {MOST_PIECES} parts"));
            pieces.clear();
        }
        pieces
    }

    /// The pieces of an attribute's value or of an instruction, where no tag can be.
    fn words(&mut self, template: &str) -> Vec<Piece> {
        self.read(template, false)
    }

    fn read(&mut self, template: &str, with_markup: bool) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut rest = template;
        while let Some(first) = rest.chars().next() {
            let after = match first {
                '<' if with_markup => self.markup(&rest[1..], &mut pieces),
                '#' => self.keyword(&rest[1..], &mut pieces),
                _ => None,
            };
            rest = after.unwrap_or_else(|| {
                push_character(&mut pieces, first);
                &rest[first.len_utf8()..]
            });
        }
        pieces
    }

    /// Reads what follows a `<`, and returns the text after it.
    fn markup<'t>(&mut self, text: &'t str, pieces: &mut Vec<Piece>) -> Option<&'t str> {
        if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
            let (inside, rest) = split_tag(text)?;
            pieces.extend(self.tag(inside).map(Piece::Start));
            return Some(rest);
        }
        let (inside, rest) = text.split_once('>')?;
        match inside.strip_prefix('?') {
            Some(instruction) => pieces.push(Piece::Instruction(self.words(instruction))),
            None => pieces.extend(TARGET.element(inside.strip_prefix('/')?.trim()).map(Piece::End)),
        }
        Some(rest)
    }

    /// Reads what follows a `#`, and returns the text after it.
    fn keyword<'t>(&mut self, text: &'t str, pieces: &mut Vec<Piece>) -> Option<&'t str> {
        let (keyword, mut rest) = split_name(text);
        if !keyword.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return None;
        }
        if keyword.eq_ignore_ascii_case("AttList") {
            pieces.push(Piece::Attributes);
        } else if keyword.to_ascii_lowercase().starts_with("attval") {
            let mut count = 0;
            while let Some((name, after)) = rest.trim_start().strip_prefix('(').and_then(|list| list.split_once(')')) {
                if count > 0 {
                    push_character(pieces, ' ');
                }
                pieces.push(Piece::Value(self.value(name.trim())));
                (rest, count) = (after, count + 1);
            }
            // RFC 1866 gives LINK three names after one keyword, and then a `>` that closes nothing.
            if count > 1 {
                rest = rest.strip_prefix('>').unwrap_or(rest);
            }
        } else {
            self.ignore(&format!("#{keyword}"));
            rest = rest.strip_prefix('(').and_then(|list| list.split_once(')')).map_or(rest, |(_, after)| after);
        }
        Some(rest)
    }

    fn value(&self, name: &str) -> Value {
        let declared = self.element.attribute(name);
        let default = declared.and_then(|declared| declared.default).filter(|default| default.len() <= LONGEST_VALUE);
        Value {
            name: name.to_ascii_lowercase(),
            default: labels::one_line(default.unwrap_or_default()).into_owned(),
            is_choice: declared.is_some_and(|declared| declared.is_choice),
        }
    }
}

fn push_character(pieces: &mut Vec<Piece>, character: char) {
    match (pieces.last_mut(), character) {
        (_, '\n') => pieces.push(Piece::LineEnd),
        (Some(Piece::Text(text)), _) => text.push(character),
        (_, _) => pieces.push(Piece::Text(character.to_string())),
    }
}
