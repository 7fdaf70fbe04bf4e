//! Text: white space collapsed where it flows, tabs expanded where it is literal.

use super::{Gap, Writer};
use crate::characters::is_unspaced;
use crate::scan::{self, Chunk, Run, WIDTH};

const TAB_STOP: usize = 8;

impl Writer {
    /// Adds text to the open block of phrases.
    #[inline(always)]
    pub(crate) fn text(&mut self, run: Run<'_>) {
        if self.literal {
            self.literal_text(run.as_str());
        } else if self.unspaced_scripts && (self.gap == Gap::LineEnd || has_line_end(run.as_str())) {
            self.text_by_words(run.as_str());
        } else {
            self.flowing_text(run);
        }
    }

    #[inline(always)]
    fn flowing_text(&mut self, run: Run<'_>) {
        let space = run.leading_space();
        if space > 0 {
            self.space();
        }
        if space < run.length {
            self.collapse(run.onward.as_bytes(), space, |_, at| 1 << (run.length - at).min(WIDTH + 1));
        }
    }

    /// Adds white space to text that flows.
    #[inline(always)]
    pub(crate) fn space(&mut self) {
        if self.started {
            self.gap = Gap::Space;
        }
    }

    /// Adds text that flows, from the word at `at` up to the first bit that `stops` gives for the chunk at some offset, and
    /// gives the offset of that. So the end of a text can be found while it is copied.
    #[inline(always)]
    pub(crate) fn collapse(&mut self, bytes: &[u8], mut at: usize, stops: impl Fn(Chunk, usize) -> u32) -> usize {
        self.release();
        let start = self.text.len();
        // Each round copies a whole chunk, keeps it up to the first space that follows another, and skips that run.
        let mut after_space = 0;
        let text = &mut self.text;
        loop {
            let chunk = Chunk::load(bytes, at);
            let stops = stops(chunk, at);
            let past_end = stops | stops.wrapping_neg() | u32::MAX << WIDTH;
            let spaces = chunk.blank().bits() & !past_end;
            let follow_spaces = spaces << 1 | after_space;
            let kept = (spaces & follow_spaces | past_end).trailing_zeros();

            let length = text.len();
            text.extend_from_slice(&chunk.spaced().bytes());
            // Stepping by a constant lets the processor start on the next chunk before this one is judged.
            if kept as usize == WIDTH {
                (after_space, at) = (spaces >> (WIDTH - 1), at + WIDTH);
                continue;
            }
            let taken = kept + (spaces >> kept).trailing_ones();
            text.truncate(length + kept as usize);
            (after_space, at) = (follow_spaces >> taken & 1, at + taken as usize);
            if stops >> taken & 1 == 1 {
                break;
            }
        }
        text.truncate(text.len() - after_space as usize);
        self.gap = if after_space == 1 { Gap::Space } else { Gap::None };
        self.extend_text_node(start);
        at
    }

    /// As [`Self::flowing_text`], but a line end between two ideographs adds no space.
    #[inline(never)]
    fn text_by_words(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (space, rest) = text.split_at(Run::new(text).leading_space());
            if !space.is_empty() && self.started {
                self.gap = self.gap.max(if space.contains('\n') { Gap::LineEnd } else { Gap::Space });
            }
            let word;
            (word, text) = rest.split_at(scan::find(rest.as_bytes(), 0, Chunk::blank));
            if self.gap == Gap::LineEnd && word.starts_with(is_unspaced) && self.ends_unspaced() {
                self.gap = Gap::None;
            }
            self.word(word);
        }
    }

    fn ends_unspaced(&self) -> bool {
        let tail = &self.text[self.text.len().saturating_sub(4)..];
        tail.utf8_chunks().last().is_some_and(|chunk| chunk.valid().ends_with(is_unspaced))
    }

    /// Adds text that needs no change.
    #[inline(always)]
    pub(crate) fn word(&mut self, word: &str) {
        if !word.is_empty() {
            self.release();
            self.text.extend_from_slice(word.as_bytes());
            self.extend_text_node(self.text.len() - word.len());
        }
    }

    fn literal_text(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let mut at = usize::from(std::mem::take(&mut self.line_was_ended) && text.starts_with('\n'));
        while at < bytes.len() {
            // White space waits for what follows it, unless no phrase can start in between.
            let is_settled = self.started && self.written == self.phrases.len() && self.waiting.is_empty();
            let length =
                if bytes[at] > b' ' || (is_settled && at == 0) { self.literal_stretch(&text[at..]) } else { 0 };
            at += if length > 0 { length } else { self.hold_white_space(&bytes[at..]) };
        }
    }

    /// Up to the next tab nothing needs changing, so that is copied whole, less the space at its end. Gives its length.
    #[inline(always)]
    fn literal_stretch(&mut self, text: &str) -> usize {
        let stop = scan::find(text.as_bytes(), 0, |chunk| chunk.within(0, 9) | chunk.within(11, 0x1f));
        let stretch = text[..stop].trim_ascii_end();
        self.word(stretch);
        let line_start = scan::rfind(stretch.as_bytes(), |chunk| chunk.is(b'\n')).map(|end| end + 1);
        let line = &stretch[line_start.unwrap_or(0)..];
        self.column = if line_start.is_some() { 0 } else { self.column };
        self.column += if line.is_ascii() { line.len() } else { line.chars().count() };
        stretch.len()
    }

    /// Takes the line end, the tab or the run of spaces that `bytes` start with, and gives its length.
    #[inline(always)]
    fn hold_white_space(&mut self, bytes: &[u8]) -> usize {
        match bytes[0] {
            b'\n' | b'\r' => self.hold_line_end(),
            b'\t' => self.hold_spaces(TAB_STOP - self.column % TAB_STOP),
            _ => {
                let count = scan::find(bytes, 1, |chunk| !chunk.is(b' '));
                self.hold_spaces(count);
                return count;
            }
        }
        1
    }

    fn hold_spaces(&mut self, count: usize) {
        self.held.resize(self.held.len() + count, b' ');
        self.column += count;
    }

    pub(super) fn hold_line_end(&mut self) {
        if self.started {
            self.held.push(b'\n')
        } else {
            self.held.clear()
        }
        self.column = 0;
    }

    /// Whether a literal block is at the start of a line.
    pub(crate) fn at_line_start(&self) -> bool {
        self.column == 0
    }

    /// Whether a literal block is at the start of a line, or after a space.
    pub(crate) fn at_word_start(&self) -> bool {
        self.at_line_start() || !self.held.is_empty()
    }

    pub(super) fn release_held(&mut self) {
        self.line_was_ended = false;
        if !self.held.is_empty() {
            let start = self.text.len();
            self.text.append(&mut self.held);
            self.extend_text_node(start);
        }
    }
}

#[inline(never)]
fn has_line_end(text: &str) -> bool {
    scan::any(text.as_bytes(), |chunk| chunk.is(b'\n'))
}
