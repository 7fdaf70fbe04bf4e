//! The browser dialect's common case, in one tight loop: text, simple references, and well-formed tags whose elements have
//! short names.
//!
//! It stops before anything else and leaves that to the full lexer, so it never has to judge broken markup.

use super::{Attribute, Lexer};
use crate::names::ShortNames;
use crate::scan::{self, Chunk, WIDTH};
use crate::sgml::dtd::{AttributeId, Content, ElementId, Entity, Grammar};
use crate::sgml::lenient::{SHAPING, WATCHED};
use crate::sgml::syntax::space_end;
use crate::sgml::{Data, Sink};

/// Beside an element's number: it is a tag even in code, unless it touches a word, as in `Box<U>`.
const SHAPES_TEXT: u16 = 1 << 15;
/// Beside an element's number: it has no content, so `/>` changes nothing.
const EMPTY: u16 = 1 << 14;

/// The number of an element that may be skimmed, with what the loop must know of it.
pub(crate) fn skimmed(grammar: &Grammar, id: ElementId) -> Option<u16> {
    let name = grammar.element_name(id);
    let empty = match grammar.element(id).content {
        Content::Undeclared | Content::Literal { .. } => return None,
        Content::Empty => EMPTY,
        Content::Any | Content::Model(_) => 0,
    };
    let shapes_text = if SHAPING.contains(name) { SHAPES_TEXT } else { 0 };
    (!WATCHED.contains(&name)).then_some(id.0 | empty | shapes_text)
}

/// The name of up to seven letters at `at` and the byte after it, which is one of those up to `/`, or `=` or `>`.
#[inline(always)]
fn short_name(bytes: &[u8], at: usize, names: &ShortNames) -> Option<(u16, usize, u8)> {
    let word = u64::from_le_bytes(bytes.get(at..at + 8)?.try_into().ok()?);
    let chunk = Chunk::of_word(word);
    let length = (chunk.within(0, b'/') | chunk.within(b'=', b'>')).bits().trailing_zeros();
    let (name, after) = (word & (1_u64.checked_shl(8 * length)? - 1), word >> (8 * length));
    Some((names.find(name)?, length as usize, after as u8))
}

/// Whether a letter or a digit may stand before `at`. Most tags follow a `>` or white space, which are lower.
#[inline(always)]
fn touches_word(bytes: &[u8], at: usize) -> bool {
    bytes.get(at.wrapping_sub(1)).is_some_and(|&byte| byte > b'>' || byte.is_ascii_digit())
}

impl<'a> Lexer<'a> {
    /// Passes tokens straight to `sink` for as long as they are ordinary.
    #[inline(always)]
    pub(crate) fn skim(&mut self, sink: &mut impl Sink) {
        if self.literal.is_some() || !self.sections.is_empty() || !self.frames.is_empty() {
            return;
        }
        let (text, bytes, mut at) = (self.text, self.bytes(), self.at);
        let (elements, attributes) = self.grammar.short_names();
        loop {
            if bytes.get(at) != Some(&b'<') {
                at += sink.text_up_to_markup(&text[at..], at);
            }
            let Some(&[b'<', second]) = bytes.get(at..at + 2) else {
                let Some(length) = self.skim_reference(at, sink) else { break };
                at += length;
                continue;
            };
            let start = at + 1 + usize::from(second == b'/');
            let Some((entry, length, after)) = short_name(bytes, start, elements) else { break };
            let element = ElementId(entry & !(SHAPES_TEXT | EMPTY));
            let mut end = start + length;
            if second == b'/' {
                if after != b'>' {
                    break;
                }
                sink.end(element, at);
            } else {
                self.attributes.clear();
                if after != b'>' {
                    let Some((bracket, slash)) = self.skim_attributes(end, attributes) else { break };
                    if slash && entry & EMPTY == 0 {
                        break;
                    }
                    end = bracket;
                } else if (entry & SHAPES_TEXT == 0 || touches_word(bytes, at)) && sink.in_code() {
                    // It may be a placeholder.
                    break;
                }
                sink.start(element, &self.attributes, false, at);
            }
            at = end + 1;
        }
        self.at = at;
    }

    /// Passes on a reference such as `&lt;` or `&#60;` to a single character, and gives its length.
    #[inline(never)]
    fn skim_reference(&self, at: usize, sink: &mut impl Sink) -> Option<usize> {
        let rest = self.text.get(at..)?.strip_prefix('&')?;
        let length = Chunk::load(rest.as_bytes(), 0).is(b';').bits().trailing_zeros() as usize;
        let name = rest.get(..length).filter(|_| length < WIDTH)?;
        let data = match name.as_bytes() {
            [b'#', b'0'..=b'9', ..] => {
                Data::Number(name[1..].parse().ok().filter(|&code| char::from_u32(code).is_some())?)
            }
            [b'a'..=b'z' | b'A'..=b'Z', ..] => match self.grammar.entity(name) {
                Some(Entity::Data(data)) if data.len() <= 2 => Data::Text(data),
                Some(_) | None => return None,
            },
            _ => return None,
        };
        sink.data(data, at);
        Some(length + 2)
    }

    /// Reads pairs of a name and a value from `at` on. Gives the offset of the tag's `>`, and whether a `/` is before it.
    #[inline(never)]
    pub(super) fn skim_attributes(&mut self, mut at: usize, names: &ShortNames) -> Option<(usize, bool)> {
        let (text, bytes) = (self.text, self.bytes());
        while matches!(bytes.get(at)?, b' ' | b'\n') {
            at += 1;
            let (id, equals) = match short_name(bytes, at, names) {
                Some((id, length, b'=')) => (Some(AttributeId(id)), at + length),
                _ if bytes.get(at)?.is_ascii_alphabetic() => self.other_attribute_name(at)?,
                _ => {
                    at = space_end(bytes, at);
                    if !bytes.get(at)?.is_ascii_alphabetic() {
                        break;
                    }
                    at -= 1;
                    continue;
                }
            };
            let (value, end) = match *bytes.get(equals + 1)? {
                quote @ (b'"' | b'\'') => {
                    let close = scan::find(bytes, equals + 2, |chunk| chunk.is(quote) | chunk.is(b'>'));
                    if *bytes.get(close)? != quote {
                        return None;
                    }
                    (equals + 2..close, close + 1)
                }
                0..=b' ' => return None,
                _ => {
                    let end = scan::find(bytes, equals + 1, super::value::ends_value);
                    (equals + 1..end, end)
                }
            };
            self.attributes.push(Attribute { name: text.get(at..equals)?, id, value: text.get(value), at });
            at = end;
        }
        match bytes.get(at..)? {
            [b'>', ..] => Some((at, false)),
            [b'/', b'>', ..] => Some((at + 1, true)),
            _ => None,
        }
    }

    /// An attribute with a long or unknown name, such as `data-src`, and the offset of the `=` after it.
    #[inline]
    fn other_attribute_name(&self, at: usize) -> Option<(Option<AttributeId>, usize)> {
        let (name, key) = self.name(at);
        (self.byte(at + name.len())? == b'=').then(|| (self.grammar.find_attribute(key, name), at + name.len()))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Converter, Json};

    /// A tab after each name keeps a tag from being skimmed.
    #[test]
    fn skimmed_tags_read_as_the_full_lexer_reads_them() {
        let tags = [
            "a href=x",
            "A\nHREF=\"x y\"  name=7 ",
            "a href= x",
            "a href=x'y",
            "a href=a=b",
            "img src=\"a>b\"",
            "ul compact",
            "a data-long-name-of-it='x y'  \n href=b title=",
            "img src=\"a alt=\"b\"",
            "img src=a alt='b' /",
            "b x:y=1 /",
        ];
        for tag in tags.into_iter().chain(["a href=\"x\"name=y", "a href=x/", "a href='x'", "h1", "img alt=\"\" src=é"])
        {
            let json = |tag: &str| {
                let mut out = Vec::new();
                let page = crate::parse(format!("<{tag}><li>some words here").as_bytes()).unwrap();
                Json::default().convert(&page, &mut out).unwrap();
                String::from_utf8(out).unwrap()
            };
            let name = tag.split_whitespace().next().unwrap();
            assert_eq!(json(tag), json(&format!("{name}\t{}", &tag[name.len()..])), "{tag}");
        }
    }
}
