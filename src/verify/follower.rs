//! Finds a page's words in an output that has other things between them.

use super::mismatch;
use super::source::common_prefix;
use crate::error::Error;
use crate::scan::{self, Chunk};
use crate::tree::Document;

pub(crate) struct Follower<'a> {
    output: &'a str,
    at: usize,
    /// The first text that was not found, and the place from which it was sought.
    lost: Option<(String, usize)>,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(output: &'a str) -> Self {
        Self { output, at: 0, lost: None }
    }

    pub(crate) fn place(&self) -> usize {
        self.at
    }

    pub(crate) fn go_to(&mut self, place: usize) {
        self.at = place;
    }

    /// Moves past the words of `text`, which must come in this order.
    #[inline]
    pub(crate) fn expect(&mut self, text: &str) {
        let (mut rest, mut parted) = (text.trim_ascii(), false);
        while !rest.is_empty() && self.lost.is_none() {
            // A word beyond ASCII is followed by characters, since Chinese and Japanese are broken between any two.
            let end = scan::find(rest.as_bytes(), 0, |chunk: Chunk| chunk.blank() | chunk.non_ascii());
            let word = &rest[..if end == 0 { rest.ceil_char_boundary(1) } else { end }];
            if matches!(word, "\u{a0}" | "\u{ad}") {
                rest = rest[word.len()..].trim_ascii_start();
                continue;
            }
            // What followed a space must not touch the word before it.
            let from = self.at + usize::from(parted);
            let Some(start) = self.find(word, from) else {
                self.lost = Some((rest.to_owned(), self.at));
                return;
            };
            // From there the two mostly agree to the end of the line. Only whole words count.
            let same = common_prefix(rest.as_bytes(), &self.output.as_bytes()[start..]);
            let whole = match rest.as_bytes().get(same) {
                None | Some(b' ' | b'\n') => same,
                _ => rest.as_bytes()[..same].iter().rposition(|&byte| byte == b' ').unwrap_or(0).max(word.len()),
            };
            self.at = start + whole;
            parted = rest[whole..].starts_with(' ') && !rest[..whole].ends_with([' ', '\n']);
            rest = rest[whole..].trim_ascii_start();
        }
    }

    #[inline]
    fn find(&self, word: &str, mut at: usize) -> Option<usize> {
        let (bytes, first) = (self.output.as_bytes(), word.as_bytes()[0]);
        for _ in 0..16 {
            at = scan::find(bytes, at, |chunk| chunk.is(first));
            if bytes.get(at..)?.starts_with(word.as_bytes()) {
                return Some(at);
            }
            at += 1;
        }
        Some(at + memchr::memmem::find(bytes.get(at..)?, word.as_bytes())?)
    }

    pub(crate) fn finish(&self, page: &Document) -> Result<(), Error> {
        if self.lost.is_none() {
            return Ok(());
        }
        // The search may have run past the real loss, so the two are compared from their starts, by words alone.
        let words = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect::<Vec<_>>().join(" ")
        };
        let expected = words(&page.blocks().map(|block| block.text()).collect::<Vec<_>>().join(" "));
        let mut spare = foldhash::HashMap::<&str, usize>::default();
        let found = words(self.output);
        found.split(' ').for_each(|word| *spare.entry(word).or_default() += 1);
        let mut take =
            |word: &str| spare.get_mut(word).is_some_and(|count| std::mem::replace(count, count.saturating_sub(1)) > 0);
        let kept = expected.split(' ').filter(|word| take(word)).collect::<Vec<_>>().join(" ");
        match &self.lost {
            Some((text, at)) if kept == expected => {
                Err(mismatch("the output lacks words, or has them out of order", text, &self.output[*at..]))
            }
            _ => Err(mismatch("the output lacks words", &expected, &kept)),
        }
    }
}
