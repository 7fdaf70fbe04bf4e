//! The browser dialect's common case, in one tight loop: text, simple references, and well-formed tags with short, known
//! names.
//!
//! It stops before anything else and leaves that to the full lexer, so it never has to judge broken markup.

use super::{Attribute, Lexer, Run};
use crate::names::ShortNames;
use crate::scan::{self, Chunk, WIDTH};
use crate::sgml::dtd::{AttributeId, ElementId, Entity};
use crate::sgml::{Data, Sink};

/// The name of up to seven letters at `at` and the byte after it, which is one of those up to `/`, or `=` or `>`.
#[inline(always)]
fn short_name(bytes: &[u8], at: usize, names: &ShortNames) -> Option<(u16, usize, u8)> {
    let word = u64::from_le_bytes(bytes.get(at..at + 8)?.try_into().ok()?);
    let chunk = Chunk::of_word(word);
    let length = (chunk.within(0, b'/') | chunk.within(b'=', b'>')).bits().trailing_zeros();
    let (name, after) = (word & (1_u64.checked_shl(8 * length)? - 1), word >> (8 * length));
    Some((names.find(name)?, length as usize, after as u8))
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
                let end = scan::find(bytes, at, |chunk| chunk.is(b'<') | chunk.is(b'&'));
                if end > at {
                    sink.text(Run { onward: &text[at..], length: end - at }, at);
                    at = end;
                }
            }
            let Some(&[b'<', second]) = bytes.get(at..at + 2) else {
                let Some(length) = self.skim_reference(at, sink) else { break };
                at += length;
                continue;
            };
            let start = at + 1 + usize::from(second == b'/');
            let Some((element, length, after)) = short_name(bytes, start, elements) else { break };
            let mut end = start + length;
            if second == b'/' {
                if after != b'>' {
                    break;
                }
                sink.end(ElementId(element), at);
            } else {
                self.attributes.clear();
                if after != b'>' {
                    let Some(bracket) = self.skim_attributes(end, attributes) else { break };
                    end = bracket;
                } else if sink.in_code() {
                    // It may be a placeholder.
                    break;
                }
                sink.start(ElementId(element), &self.attributes, false, at);
            }
            at = end + 1;
        }
        self.at = at;
    }

    /// Passes on a reference such as `&lt;` to a single character, and gives its length.
    #[inline(never)]
    fn skim_reference(&self, at: usize, sink: &mut impl Sink) -> Option<usize> {
        let rest = self.text.get(at..)?.strip_prefix('&')?;
        let length = Chunk::load(rest.as_bytes(), 0).is(b';').bits().trailing_zeros() as usize;
        let Entity::Data(data) = self.grammar.entities.get(rest.get(..length)?)? else { return None };
        (data.len() <= 2 && length < WIDTH && rest.starts_with(|first: char| first.is_ascii_alphabetic())).then(|| {
            sink.data(Data::Text(data), at);
            length + 2
        })
    }

    /// Reads ` name="value"` and ` name=value` from `at` on, and gives the offset of the tag's `>`.
    #[inline(never)]
    fn skim_attributes(&mut self, mut at: usize, names: &ShortNames) -> Option<usize> {
        let (text, bytes) = (self.text, self.bytes());
        while matches!(bytes.get(at)?, b' ' | b'\n') {
            at += 1;
            let Some((id, length, b'=')) = short_name(bytes, at, names) else { continue };
            let quoted = *bytes.get(at + length + 1)? == b'"';
            let start = at + length + 1 + usize::from(quoted);
            let end = if quoted {
                scan::find(bytes, start, |chunk| chunk.is(b'"') | chunk.is(b'>'))
            } else {
                scan::find(bytes, start, |chunk| chunk.within(0, b'\'') | chunk.within(b'<', b'>'))
            };
            let is_whole = if quoted { *bytes.get(end)? == b'"' } else { end > start };
            if !is_whole {
                return None;
            }
            let (name, value) = (text.get(at..at + length)?, text.get(start..end));
            self.attributes.push(Attribute { name, id: Some(AttributeId(id)), value, at });
            at = end + usize::from(quoted);
        }
        (bytes[at] == b'>').then_some(at)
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
