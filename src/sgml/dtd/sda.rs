//! Reads the SGML Document Access attributes, which say what an element becomes in ICADD.

use super::{AttributeId, DefaultValue, ElementId, Grammar, icadd};
use crate::scan::starts_ignoring_case;
use crate::sgml::syntax;

/// The SDA attributes of one element. Elements that it names are those of the ICADD grammar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mapping {
    pub(crate) form: Option<Tag>,
    pub(crate) prefix: Vec<Piece>,
    pub(crate) suffix: Vec<Piece>,
    /// `#content` placed the content, so no space is wanted around it.
    pub(crate) embeds_content: bool,
    /// What the attributes ask for that is not interpreted.
    pub(crate) ignored: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag {
    pub(crate) element: ElementId,
    /// `#AttList`: the source element's attributes are carried over.
    pub(crate) with_attributes: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Text(String),
    LineEnd,
    /// `#AttVal(name)`
    Value(Option<AttributeId>),
    /// `#AttList`
    Attributes,
    Start(Tag),
    End(ElementId),
    Instruction(Vec<Piece>),
}

impl Mapping {
    pub(super) fn of(grammar: &Grammar, id: ElementId) -> Self {
        let mut reader = Template { grammar, ignored: Vec::new() };
        let mut mapping = Self::default();
        let mut after_content = Vec::new();
        for definition in &grammar.element(id).attributes {
            let (DefaultValue::Fixed(value) | DefaultValue::Value(value)) = &definition.default else { continue };
            match grammar.attribute_name(definition.name) {
                "sdaform" => mapping.form = reader.tag(value),
                "sdapref" => match find(value, "#content") {
                    Some(at) => {
                        mapping.prefix = reader.pieces(&value[..at]);
                        after_content = reader.pieces(&value[at + "#content".len()..]);
                        mapping.embeds_content = true;
                    }
                    None => mapping.prefix = reader.pieces(value),
                },
                "sdasuff" => mapping.suffix = reader.pieces(value),
                other if other.starts_with("sda") => reader.ignored.push(other.to_ascii_uppercase()),
                _ => {}
            }
        }
        mapping.suffix.splice(..0, after_content);
        mapping.ignored = reader.ignored;
        mapping
    }
}

fn find(text: &str, keyword: &str) -> Option<usize> {
    crate::scan::find_ignoring_case(text.as_bytes(), 0, keyword.as_bytes())
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()))
}

struct Template<'a> {
    grammar: &'a Grammar,
    ignored: Vec<String>,
}

impl Template<'_> {
    /// Reads `Name`, `Name #AttList` or `Name: #AttList`.
    fn tag(&mut self, text: &str) -> Option<Tag> {
        let (name, rest) = split_name(text.trim());
        let rest = rest.trim_start_matches(':').trim();
        let with_attributes = rest.eq_ignore_ascii_case("#AttList");
        if !with_attributes && !rest.is_empty() {
            self.ignored.push(format!("`{rest}`"));
        }
        let element = icadd().element_named(name);
        if element.is_none() && !name.is_empty() {
            self.ignored.push(format!("the element {}, which is not ICADD's", name.to_ascii_uppercase()));
        }
        Some(Tag { element: element?, with_attributes })
    }

    fn pieces(&mut self, template: &str) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut rest = template;
        while let Some(first) = rest.chars().next() {
            let after = match first {
                '<' => self.markup(rest, &mut pieces),
                '#' => self.keyword(rest, &mut pieces),
                '&' => self.reference(rest, &mut pieces),
                _ => None,
            };
            rest = after.unwrap_or_else(|| {
                push_character(&mut pieces, if first.is_control() { ' ' } else { first });
                &rest[first.len_utf8()..]
            });
        }
        pieces
    }

    fn markup<'t>(&mut self, text: &'t str, pieces: &mut Vec<Piece>) -> Option<&'t str> {
        let (inside, rest) = text[1..].split_once('>')?;
        if let Some(instruction) = inside.strip_prefix('?') {
            pieces.push(Piece::Instruction(self.pieces(instruction)));
        } else if let Some(name) = inside.strip_prefix('/') {
            pieces.extend(icadd().element_named(name.trim()).map(Piece::End));
        } else if inside.starts_with(|c: char| c.is_ascii_alphabetic()) {
            pieces.extend(self.tag(inside).map(Piece::Start));
        } else {
            return None;
        }
        Some(rest)
    }

    fn keyword<'t>(&mut self, text: &'t str, pieces: &mut Vec<Piece>) -> Option<&'t str> {
        let (keyword, mut rest) = split_name(&text[1..]);
        if !keyword.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        if keyword.eq_ignore_ascii_case("AttList") {
            pieces.push(Piece::Attributes);
        } else if starts_ignoring_case(keyword.as_bytes(), b"AttVal") {
            let mut count = 0;
            while let Some((name, after)) = rest.trim_start().strip_prefix('(').and_then(|list| list.split_once(')')) {
                if count > 0 {
                    push_character(pieces, ' ');
                }
                pieces.push(Piece::Value(self.grammar.attribute_named(name.trim())));
                (rest, count) = (after, count + 1);
            }
            // RFC 1866 gives LINK three names after one keyword, and then a `>` that closes nothing.
            if count > 1 {
                rest = rest.strip_prefix('>').unwrap_or(rest);
            }
        } else {
            self.ignored.push(format!("#{keyword}"));
            rest = rest.strip_prefix('(').and_then(|list| list.split_once(')')).map_or(rest, |(_, after)| after);
        }
        Some(rest)
    }

    fn reference<'t>(&mut self, text: &'t str, pieces: &mut Vec<Piece>) -> Option<&'t str> {
        if let Some((character, length)) = syntax::character_in_literal(text) {
            match crate::decode::printable(character) {
                Some('\n') => pieces.push(Piece::LineEnd),
                Some(character) => push_character(pieces, character),
                None => {}
            }
            return Some(&text[length..]);
        }
        let (name, rest) = split_name(&text[1..]);
        let super::Entity::Data(data) = self.grammar.entities.get(name)? else { return None };
        data.chars()
            .filter(|character| !character.is_control())
            .for_each(|character| push_character(pieces, character));
        Some(rest.strip_prefix(';').unwrap_or(rest))
    }
}

fn push_character(pieces: &mut Vec<Piece>, character: char) {
    match pieces.last_mut() {
        Some(Piece::Text(text)) => text.push(character),
        _ => pieces.push(Piece::Text(character.to_string())),
    }
}
