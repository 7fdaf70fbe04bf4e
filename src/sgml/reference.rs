//! Character and entity references, in content and in attribute values.

use super::dtd::{Entity, Grammar};
use super::syntax::{self, Character, Dialect, name_end};
use crate::decode;
use crate::error::{EXPANSION_DEPTH, EXPANSION_LIMIT};

/// What the text after a `&` refers to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target<'a> {
    Number(u32),
    /// `&#RE;` and the like.
    Function(&'static str),
    Entity(&'a str, &'a Entity),
    /// An entity of later HTML, which no DTD here declares.
    Later(&'static str),
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference<'a> {
    pub(crate) target: Target<'a>,
    /// With the `&` and any `;`.
    pub(crate) length: usize,
    /// SGML and a browser may differ on it.
    pub(crate) ambiguous: bool,
}

/// The longest name that browsers knew without a `;`.
const LONGEST_BARE_NAME: usize = 6;

/// Reads the reference that `text` starts with. `None` means that its `&` is only an ampersand.
pub(crate) fn read<'a>(text: &'a str, grammar: &'a Grammar, dialect: Dialect, in_value: bool) -> Option<Reference<'a>> {
    let bytes = text.as_bytes();
    let browser = dialect == Dialect::Browser;
    let (target, end) = match *bytes.get(1)? {
        b'#' => match syntax::character(text, browser)? {
            (Character::Number(number), end) => (Target::Number(number), end),
            (Character::Function(text), end) => (Target::Function(text), end),
            (Character::Unknown, end) => (Target::Unknown, end),
        },
        first if !first.is_ascii_alphabetic() => return None,
        _ if browser => return Some(as_browser(text, grammar, in_value)),
        _ => {
            let name = &text[1..name_end(bytes, 1)];
            let entity = grammar.entity(name).or_else(|| grammar.entity("#DEFAULT"));
            (entity.map_or(Target::Unknown, |entity| Target::Entity(name, entity)), 1 + name.len())
        }
    };
    if browser && matches!(target, Target::Function(_)) {
        return Some(Reference { target: Target::Unknown, length: end, ambiguous: true });
    }
    Some(closed(target, bytes, end))
}

fn closed<'a>(target: Target<'a>, bytes: &[u8], end: usize) -> Reference<'a> {
    Reference { target, length: end + usize::from(bytes.get(end) == Some(&b';')), ambiguous: false }
}

fn as_browser<'a>(text: &'a str, grammar: &'a Grammar, in_value: bool) -> Reference<'a> {
    let bytes = text.as_bytes();
    let declared = |end: usize| grammar.entity(&text[1..end]).map(|entity| Target::Entity(&text[1..end], entity));
    let later = |end: usize| later_entity(&bytes[..end]).map(Target::Later);
    let whole = name_end(bytes, 1);
    if bytes.get(whole) == Some(&b';') {
        let target = declared(whole).or_else(|| later(whole + 1));
        if let Some(target) = target {
            return closed(target, bytes, whole);
        }
    }
    let end = 1 + bytes[1..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let unknown = Reference { target: Target::Unknown, length: end, ambiguous: false };
    match bytes.get(end) {
        Some(b';') => unknown,
        // `?a=1&copy=2` is part of an address, wherever it stands.
        Some(b'=') if in_value || !matches!(&text[1..end], "lt" | "gt" | "amp" | "quot") => {
            Reference { ambiguous: declared(end).is_some(), ..unknown }
        }
        // Browsers read `&ltb&gt` as `<b>`.
        _ => {
            let starts = (3..end.min(LONGEST_BARE_NAME + 2)).rev().filter(|_| !in_value);
            let found = declared(end).or_else(|| later(end)).map(|target| (target, end));
            let found = found.or_else(|| starts.into_iter().find_map(|end| Some((later(end)?, end))));
            found.map_or(unknown, |(target, end)| closed(target, bytes, end))
        }
    }
}

/// The character that a page shows for a number: U+FFFD if there is none, and nothing for a control character.
pub(crate) fn shown(number: u32) -> Option<char> {
    decode::printable(char::from_u32(number).unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// The text of a reference to an entity of later HTML, given with its `&` and any `;`.
pub(super) fn later_entity(written: &[u8]) -> Option<&'static str> {
    std::str::from_utf8(htmlize::ENTITIES.get(written)?).ok()
}

/// What a page shows for an `SDATA` entity. Those are named after their characters.
pub(crate) fn specific<'a>(name: &str, text: &'a str) -> &'a str {
    later_entity(format!("&{name};").as_bytes()).unwrap_or(text)
}

/// Counts what a page's own entities expand to.
#[derive(Default)]
pub(crate) struct Budget {
    spent: usize,
}

impl Budget {
    /// Whether an entity with this text may be opened at this depth. Single characters are free.
    pub(crate) fn allows(&mut self, entity: &Entity, depth: usize) -> bool {
        self.spent += match entity {
            Entity::Markup(text) => text.len() + 4,
            Entity::Data(text) | Entity::Specific(text) | Entity::Instruction(text) if text.len() > 8 => text.len(),
            Entity::Data(_) | Entity::Specific(_) | Entity::Instruction(_) | Entity::External { .. } => 0,
        };
        if depth >= EXPANSION_DEPTH {
            self.spent += EXPANSION_LIMIT + 1;
        }
        !self.is_exhausted()
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.spent > EXPANSION_LIMIT
    }
}

/// A part of an attribute's value.
pub(crate) enum Part<'a> {
    /// Text whose white space is still to be normalized.
    Text(&'a str),
    Data(super::Data<'a>),
    /// A reference that stands for nothing, as it was written.
    Unknown(&'a str),
}

/// Replaces the references in attribute values.
pub(crate) struct Expander<'a, 'b> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) dialect: Dialect,
    pub(crate) budget: &'b mut Budget,
    pub(crate) ambiguous: bool,
}

impl<'a, 'b> Expander<'a, 'b> {
    pub(crate) fn new(grammar: &'a Grammar, dialect: Dialect, budget: &'b mut Budget) -> Self {
        Self { grammar, dialect, budget, ambiguous: false }
    }

    pub(crate) fn expand(&mut self, value: &'a str, depth: usize, each: &mut impl FnMut(Part<'a>)) {
        use super::Data;
        let mut rest = value;
        while let Some(at) = memchr::memchr(b'&', rest.as_bytes()) {
            let Some(reference) = read(&rest[at..], self.grammar, self.dialect, true) else {
                each(Part::Text(&rest[..=at]));
                rest = &rest[at + 1..];
                continue;
            };
            each(Part::Text(&rest[..at]));
            let written;
            (written, rest) = rest[at..].split_at(reference.length);
            let ends_record = !written.ends_with(';') && rest.starts_with('\n');
            self.ambiguous |= reference.ambiguous || ends_record;
            if ends_record && self.dialect != Dialect::Browser {
                rest = &rest[1..];
            }
            match reference.target {
                Target::Number(number) => each(Part::Data(Data::Number(number))),
                Target::Function(text) => each(Part::Text(text)),
                Target::Later(text) => each(Part::Data(Data::Text(text))),
                Target::Entity(_, entity) if !self.budget.allows(entity, depth) => return,
                Target::Entity(_, Entity::Markup(text)) => self.expand(text, depth + 1, each),
                Target::Entity(_, Entity::Data(text)) => each(Part::Data(Data::Text(text))),
                Target::Entity(name, Entity::Specific(text)) => each(Part::Data(Data::Specific { name, text })),
                Target::Entity(..) | Target::Unknown => each(Part::Unknown(written)),
            }
        }
        each(Part::Text(rest));
    }
}
