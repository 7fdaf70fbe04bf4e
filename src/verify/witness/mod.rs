//! The witness: html5gum's HTML5 tokenizer reads the page, with no help from our lexer or the DTD.

mod errata;

use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;

use html5gum::{Emitter, State, Tokenizer};

use super::scribe::Scribe;
use crate::evidence::testimony::Testimony;
use crate::tree::Document;
use errata::{AMPERSAND, Corrected, LESS_THAN};

/// What a browser finds in a page, and the encoding that its first `META` to name one names.
pub(super) fn testimony(text: &str, document: &Document) -> (Testimony, Option<String>) {
    let page = Corrected::new(text, document);
    let mut witness = Witness { scribe: Scribe::of_html5(), ..Witness::default() };
    let listener = Listener { page: &page, witness: &mut witness };
    let Ok(()) = Tokenizer::new_with_emitter(&page.bytes, listener).finish();
    (witness.scribe.finish(), witness.label)
}

#[derive(Default)]
struct Witness {
    scribe: Scribe,
    label: Option<String>,
    /// How far the tokenizer has read.
    at: usize,
    /// Text that waits to be passed on, and where it began.
    text: Vec<u8>,
    text_start: usize,
    tag: Tag,
    /// The element whose content is literal.
    literal: Vec<u8>,
    /// The ends that were sought in the rest of the page and not found.
    missing: Vec<Vec<u8>>,
}

#[derive(Default)]
struct Tag {
    start: usize,
    is_end: bool,
    closes_itself: bool,
    name: Vec<u8>,
    /// The name and value of each attribute, as parts of `spelling`.
    attributes: Vec<(Range<usize>, Range<usize>)>,
    spelling: Vec<u8>,
}

impl Tag {
    fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        let (_, value) = self.attributes.iter().find(|(given, _)| &self.spelling[given.clone()] == name.as_bytes())?;
        Some(restored(&self.spelling[value.clone()]))
    }

    /// The label in `<META CHARSET=…>` or in `<META HTTP-EQUIV=Content-Type CONTENT="text/html; charset=…">`.
    fn charset(&self) -> Option<String> {
        let in_content = || {
            self.attribute("http-equiv").filter(|name| name.eq_ignore_ascii_case("content-type"))?;
            Some(self.attribute("content")?.to_ascii_lowercase().split_once("charset=")?.1.to_owned())
        };
        self.attribute("charset").map(Cow::into_owned).or_else(in_content)
    }
}

/// The text with the characters that the errata hid from the tokenizer.
fn restored(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let restore = |&byte: &u8| match byte {
        LESS_THAN => b'<',
        AMPERSAND => b'&',
        _ => byte,
    };
    Cow::Owned(String::from_utf8_lossy(&bytes.iter().map(restore).collect::<Vec<_>>()).into_owned())
}

struct Listener<'a> {
    page: &'a Corrected,
    witness: &'a mut Witness,
}

impl Listener<'_> {
    /// Passes on the text that waits. The next begins where the tokenizer now is.
    fn pass_text(&mut self) {
        let Witness { scribe, text, text_start, at, .. } = self.witness;
        if !text.is_empty() {
            scribe.text(&restored(text), self.page.in_page(*text_start));
            text.clear();
        }
        *text_start = *at;
    }

    /// Whether `end`, in either case, is still to come.
    fn is_ahead(&mut self, end: &[u8]) -> bool {
        if self.witness.missing.iter().any(|missing| missing == end) {
            return false;
        }
        let rest = self.page.bytes.get(self.witness.at..).unwrap_or_default();
        let is_end = |at: usize| rest[at..].get(..end.len()).is_some_and(|found| found.eq_ignore_ascii_case(end));
        let is_longer_name =
            |at: usize| end[0] == b'<' && rest.get(at + end.len()).is_some_and(u8::is_ascii_alphanumeric);
        let found = memchr::memchr_iter(end[0], rest).any(|at| is_end(at) && !is_longer_name(at));
        if !found {
            self.witness.missing.push(end.to_vec());
        }
        found
    }

    /// Whether the next tag with the name of the last is an end tag. If not, `<script src="a.js"/>` has closed itself.
    fn is_closed_next(&self) -> bool {
        let (rest, name) = (self.page.bytes.get(self.witness.at..).unwrap_or_default(), &self.witness.tag.name);
        let next = memchr::memchr_iter(b'<', rest).find_map(|at| {
            let is_end = rest.get(at + 1) == Some(&b'/');
            let found = rest[at + 1 + usize::from(is_end)..].get(..name.len())?;
            found.eq_ignore_ascii_case(name).then_some(is_end)
        });
        next == Some(true)
    }

    fn start_element(&mut self) -> Option<State> {
        let state = match self.witness.tag.name.as_slice() {
            b"script" => Some(State::ScriptData),
            b"style" | b"comment" | b"template" | b"xml" | b"xmp" | b"listing" => Some(State::RawText),
            b"textarea" => Some(State::RcData),
            b"plaintext" => Some(State::PlainText),
            _ => None,
        };
        // A script that is never closed would hide the rest of the page from the witness.
        let needs_end = state.is_some() && !matches!(&*self.witness.tag.name, b"xmp" | b"listing" | b"plaintext");
        let is_unclosed = needs_end && !self.is_ahead(&[b"</", &*self.witness.tag.name].concat());
        let may_be_empty = needs_end || matches!(&*self.witness.tag.name, b"math" | b"title" | b"select");
        let is_empty = is_unclosed || (may_be_empty && self.witness.tag.closes_itself && !self.is_closed_next());

        let Witness { scribe, tag, label, literal, .. } = self.witness;
        let name = restored(&tag.name);
        scribe.start(&name, |name| tag.attribute(name), self.page.in_page(tag.start));
        if name == "meta" && label.is_none() {
            *label = tag.charset();
        }
        if is_empty {
            scribe.end(&name);
            return None;
        }
        if state.is_some() {
            literal.clone_from(&tag.name);
        }
        state
    }

    fn begin_tag(&mut self, is_end: bool) {
        let tag = &mut self.witness.tag;
        (tag.is_end, tag.closes_itself) = (is_end, false);
        tag.name.clear();
        tag.attributes.clear();
        tag.spelling.clear();
    }
}

impl Emitter for Listener<'_> {
    type Token = Infallible;

    #[inline]
    fn move_position(&mut self, offset: isize) {
        self.witness.at = self.witness.at.saturating_add_signed(offset);
    }

    #[inline]
    fn emit_string(&mut self, text: &[u8]) {
        self.witness.text.extend_from_slice(text);
        // Each piece is passed on by itself, so that its place is known, unless it is one byte of a character.
        if !matches!(text, [0x80..LESS_THAN]) {
            self.pass_text();
        }
    }

    fn emit_eof(&mut self) {
        self.pass_text();
    }

    fn start_open_tag(&mut self) {
        self.witness.tag.start = self.witness.at.saturating_sub(1);
    }

    fn init_start_tag(&mut self) {
        self.begin_tag(false);
    }

    fn init_end_tag(&mut self) {
        self.begin_tag(true);
    }

    fn push_tag_name(&mut self, name: &[u8]) {
        self.witness.tag.name.extend_from_slice(name);
    }

    fn init_attribute(&mut self) {
        let Tag { attributes, spelling, .. } = &mut self.witness.tag;
        attributes.push((spelling.len()..spelling.len(), spelling.len()..spelling.len()));
    }

    fn push_attribute_name(&mut self, part: &[u8]) {
        let Tag { attributes, spelling, .. } = &mut self.witness.tag;
        spelling.extend_from_slice(part);
        if let Some((name, value)) = attributes.last_mut() {
            name.end = spelling.len();
            *value = spelling.len()..spelling.len();
        }
    }

    fn push_attribute_value(&mut self, part: &[u8]) {
        let Tag { attributes, spelling, .. } = &mut self.witness.tag;
        spelling.extend_from_slice(part);
        if let Some((_, value)) = attributes.last_mut() {
            value.end = spelling.len();
        }
    }

    fn set_self_closing(&mut self) {
        self.witness.tag.closes_itself = true;
    }

    fn emit_current_tag(&mut self) -> Option<State> {
        self.pass_text();
        if !self.witness.tag.is_end {
            return self.start_element();
        }
        self.witness.scribe.end(&restored(&self.witness.tag.name));
        None
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        self.witness.tag.is_end && self.witness.tag.name == self.witness.literal
    }

    /// A `CDATA` section is text, as in SGML and XML.
    fn adjusted_current_node_present_but_not_in_html_namespace(&mut self) -> bool {
        self.is_ahead(b"]]>")
    }

    fn emit_current_comment(&mut self) {
        self.pass_text();
        self.witness.scribe.markup();
    }

    fn emit_current_doctype(&mut self) {
        self.emit_current_comment();
    }

    #[inline]
    fn should_emit_errors(&mut self) -> bool {
        false
    }

    #[inline]
    fn pop_token(&mut self) -> Option<Infallible> {
        None
    }

    fn set_last_start_tag(&mut self, _: Option<&[u8]>) {}
    fn emit_error(&mut self, _: html5gum::Error) {}
    fn init_comment(&mut self) {}
    fn push_comment(&mut self, _: &[u8]) {}
    fn init_doctype(&mut self) {}
    fn set_force_quirks(&mut self) {}
    fn push_doctype_name(&mut self, _: &[u8]) {}
    fn set_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn set_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_system_identifier(&mut self, _: &[u8]) {}
}
