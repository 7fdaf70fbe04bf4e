//! The text of a DTD as one stream, with parameter entities opened where they are referred to.

use std::fmt;
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::error::{EXPANSION_DEPTH, EXPANSION_LIMIT};
use crate::sgml::syntax::prefixed_name_end;

/// A DTD that cannot be read, and where.
#[derive(Clone, Debug)]
pub(crate) struct DtdError {
    /// `None` for the document itself.
    pub(crate) file: Option<String>,
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) message: String,
    /// Entities expanded past the limit.
    pub(crate) exhausted: bool,
}

pub(super) type Result<T> = std::result::Result<T, DtdError>;

#[derive(Clone)]
pub(super) enum Origin {
    Document,
    File(String),
    /// The text of an internal entity, whose faults are reported where it was used.
    Entity,
}

struct Frame {
    text: Rc<str>,
    at: usize,
    origin: Origin,
}

/// A name that outlives the entity that it stood in, without a copy: the DTD is read each time the program starts.
pub(super) struct Name {
    text: Rc<str>,
    range: Range<usize>,
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text[self.range.clone()]
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

#[derive(Default)]
pub(super) struct Input {
    frames: Vec<Frame>,
    expanded: usize,
}

impl Input {
    /// Starts on a new text, at offset `at`.
    pub(super) fn begin(&mut self, text: &str, at: usize, origin: Origin) {
        self.frames = vec![Frame { text: text.into(), at, origin }];
    }

    pub(super) fn open(&mut self, text: Rc<str>, origin: Origin) -> Result<()> {
        self.spend(text.len() + 16)?;
        if self.frames.len() > EXPANSION_DEPTH {
            return Err(DtdError { exhausted: true, ..self.error("parameter entities are nested too deeply") });
        }
        self.frames.push(Frame { text, at: 0, origin });
        Ok(())
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Result<()> {
        self.expanded += bytes;
        if self.expanded > EXPANSION_LIMIT {
            return Err(DtdError { exhausted: true, ..self.error("parameter entities expand to too much text") });
        }
        Ok(())
    }

    /// Leaves an entity that has been read to its end.
    pub(super) fn close_finished(&mut self) -> bool {
        let finished = self.frames.len() > 1 && self.rest().is_empty();
        if finished {
            self.frames.pop();
        }
        finished
    }

    pub(super) fn is_outermost(&self) -> bool {
        self.frames.len() == 1
    }

    /// What remains of the innermost entity.
    pub(super) fn rest(&self) -> &str {
        self.frames.last().map_or("", |frame| &frame.text[frame.at..])
    }

    pub(super) fn advance(&mut self, bytes: usize) {
        if let Some(frame) = self.frames.last_mut() {
            frame.at += bytes;
        }
    }

    /// Skips to the next byte of the innermost entity that is not white space, and gives it.
    #[inline]
    pub(super) fn skip_white_space(&mut self) -> Option<u8> {
        let frame = self.frames.last_mut()?;
        frame.at = crate::sgml::syntax::space_end(frame.text.as_bytes(), frame.at);
        frame.text.as_bytes().get(frame.at).copied()
    }

    #[inline]
    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let found =
            self.frames.last().is_some_and(|frame| frame.text.as_bytes()[frame.at..].starts_with(prefix.as_bytes()));
        if found {
            self.advance(prefix.len());
        }
        found
    }

    /// Takes the name, or name token, that comes next.
    pub(super) fn name(&mut self) -> Option<Name> {
        let frame = self.frames.last_mut()?;
        let range = frame.at..prefixed_name_end(frame.text.as_bytes(), frame.at);
        frame.at = range.end;
        (!range.is_empty()).then(|| Name { text: frame.text.clone(), range })
    }

    /// Skips to just after `delimiter`.
    pub(super) fn skip_past(&mut self, delimiter: &str, what: &str) -> Result<()> {
        let length = memchr::memmem::find(self.rest().as_bytes(), delimiter.as_bytes())
            .ok_or_else(|| self.error(format!("this {what} is never closed")))?;
        self.advance(length + delimiter.len());
        Ok(())
    }

    /// Takes a quoted literal as it is written, if one comes next.
    pub(super) fn quoted(&mut self) -> Result<Option<String>> {
        let Some(quote) = self.rest().chars().next().filter(|quote| matches!(quote, '"' | '\'')) else {
            return Ok(None);
        };
        let length = self.rest()[1..].find(quote).ok_or_else(|| self.error("this quote is never closed"))?;
        let literal = self.rest()[1..=length].to_owned();
        self.advance(length + 2);
        Ok(Some(literal))
    }

    pub(super) fn expected(&self, what: &str) -> DtdError {
        let found: String = self.rest().split_whitespace().next().unwrap_or_default().chars().take(20).collect();
        if found.is_empty() {
            self.error(format!("expected {what}, but the text ends"))
        } else {
            self.error(format!("expected {what}, found `{}`", found.escape_debug()))
        }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> DtdError {
        let frame = self.frames.iter().rev().find(|frame| !matches!(frame.origin, Origin::Entity));
        let file = frame.and_then(|frame| match &frame.origin {
            Origin::File(name) => Some(name.clone()),
            Origin::Document | Origin::Entity => None,
        });
        let before = frame.map_or("", |frame| &frame.text[..frame.at]);
        let line = before.matches('\n').count() + 1;
        DtdError { file, offset: before.len(), line, message: message.into(), exhausted: false }
    }
}
