//! What a page says, as one string that two readings can be compared by: words, with marks for structure and links.

use super::mismatch;
use crate::error::Error;

/// Marks stand between control characters, which no text can hold.
#[derive(Default)]
pub(crate) struct Account(String);

impl Account {
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Self(String::with_capacity(bytes))
    }

    /// Text that flows, in which a space next to another counts for nothing.
    #[inline]
    pub(crate) fn words(&mut self, text: &str) {
        let after_gap = self.0.is_empty() || self.0.ends_with(' ');
        self.0.push_str(if after_gap { text.trim_ascii_start() } else { text });
    }

    /// Text in which every space counts.
    #[inline]
    pub(crate) fn literal(&mut self, text: &str) {
        self.0.push_str(text);
    }

    /// The end of a word.
    #[inline]
    pub(crate) fn gap(&mut self) {
        self.words(" ");
    }

    /// The start or end of a block.
    #[inline]
    pub(crate) fn block(&mut self, name: &str) {
        self.0.truncate(self.0.trim_ascii_end().len());
        self.0.push_str(" \u{1}");
        self.0.push_str(name);
        self.0.push_str("\u{2} ");
    }

    /// A block from its start to its end.
    #[inline]
    pub(crate) fn nested(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.block(name);
        content(self);
        self.block("end");
    }

    /// A link, an anchor or an image, which may stand inside a word.
    #[inline]
    pub(crate) fn mark(&mut self, name: &str, value: &str) {
        self.0.push('\u{1}');
        self.0.push_str(name);
        self.0.push(' ');
        self.0.push_str(value);
        self.0.push('\u{2}');
    }

    /// The end of a link or the like. A gap just before it counts as one just after it.
    #[inline]
    pub(crate) fn end_mark(&mut self) {
        let had_gap = self.0.ends_with(' ');
        self.0.truncate(self.0.len() - usize::from(had_gap));
        self.mark("end", "");
        if had_gap {
            self.0.push(' ');
        }
    }

    pub(crate) fn compare(&self, read_back: &Self) -> Result<(), Error> {
        let (expected, found) = (self.0.trim_ascii(), read_back.0.trim_ascii());
        if expected == found { Ok(()) } else { Err(mismatch("the output differs from the page", expected, found)) }
    }
}
