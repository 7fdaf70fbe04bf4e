//! Finds words in rows, one after another, and joins those that were divided.

use super::super::cells::{BLANK, DOT_5, HYPHEN, SOLID, Text, to_ascii, trim_start, words};
use super::sheets::Row;
use crate::Error;
use crate::verify::mismatch;

/// How many words a difference is shown with.
const CONTEXT: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'r> {
    /// From the current row on.
    rows: &'r [Row],
    /// What is left of the current row. It starts with a word.
    rest: &'r [u8],
    /// Whether a drawn line may come before the next word.
    pub(super) allows_rule: bool,
    /// Whether a row may end in the mark for a space, as displayed code does.
    pub(super) in_code: bool,
}

impl<'r> Cursor<'r> {
    pub(super) fn new(rows: &'r [Row]) -> Self {
        let rest = rows.first().map(|row| trim_start(&row.cells)).unwrap_or_default();
        Self { rows, rest, allows_rule: false, in_code: false }
    }

    /// The row that the next word is on.
    pub(super) fn row(&self) -> Option<&'r Row> {
        self.rows.first()
    }

    /// Takes the whole of the current row, if none of it has been read.
    pub(super) fn take_row(&mut self) -> Option<&'r Row> {
        let row = self.row().filter(|row| trim_start(&row.cells).len() == self.rest.len())?;
        self.next_row();
        Some(row)
    }

    fn next_row(&mut self) {
        let Self { rows, rest, .. } = Self::new(self.rows.get(1..).unwrap_or_default());
        (self.rows, self.rest) = (rows, rest);
    }

    /// Takes the next run of cells, and tells whether it ended its row.
    fn take(&mut self) -> Option<(&'r [u8], bool)> {
        self.row()?;
        let (word, after) = self.rest.split_at(self.rest.iter().take_while(|&&cell| cell != BLANK).count());
        self.rest = trim_start(after);
        let ends_row = self.rest.is_empty();
        if ends_row {
            self.next_row();
        }
        Some((word, ends_row))
    }

    pub(super) fn skip_if(&mut self, is_wanted: impl FnOnce(&[u8]) -> bool) -> bool {
        let mut ahead = *self;
        let found = ahead.take().is_some_and(|(word, _)| is_wanted(word));
        if found {
            *self = ahead;
        }
        found
    }

    /// Passes the drawn line that a rule in the page may have left.
    pub(super) fn pass_rule(&mut self) {
        if std::mem::take(&mut self.allows_rule) && words(self.rest).count() == 1 {
            self.skip_if(is_drawn_line);
        }
    }

    fn word(&mut self, mut wanted: &[u8]) -> Option<()> {
        self.pass_rule();
        loop {
            let (found, ends_row) = self.take()?;
            if found == wanted || (ends_row && self.in_code && found.strip_suffix(&[DOT_5; 2]) == Some(wanted)) {
                return Some(());
            }
            let head = found.strip_suffix(&[DOT_5]).or_else(|| found.ends_with(&[HYPHEN]).then_some(found))?;
            wanted = wanted.strip_prefix(head).filter(|_| ends_row && !head.is_empty())?;
        }
    }

    /// Passes the words of `text` if they come next, and otherwise stays.
    pub(super) fn skip(&mut self, text: &Text) -> bool {
        let mut ahead = *self;
        let found = text.words().all(|word| ahead.word(word).is_some());
        if found {
            *self = ahead;
        }
        found
    }

    pub(super) fn expect(&mut self, text: &Text) -> Result<(), Error> {
        for (index, word) in text.words().enumerate() {
            let before = *self;
            if self.word(word).is_none() {
                return Err(before.difference(text.words().skip(index)));
            }
        }
        Ok(())
    }

    /// Nothing may be left.
    pub(super) fn finish(self) -> Result<(), Error> {
        if self.rows.is_empty() { Ok(()) } else { Err(self.difference(std::iter::empty())) }
    }

    /// Shows what was wanted here beside what there is, in braille ASCII.
    pub(super) fn difference<'t>(mut self, wanted: impl Iterator<Item = &'t [u8]>) -> Error {
        let place = match self.row() {
            Some(Row { page: Some((part, page)), line, volume, .. }) => {
                format!("in volume {}, on page {}, line {line}", volume + 1, part.number(*page))
            }
            Some(Row { line, .. }) => format!("on line {line}"),
            None => "at its end".to_owned(),
        };
        let shown = |word: &[u8]| word.iter().copied().map(to_ascii).collect::<String>();
        let wanted: Vec<_> = wanted.take(CONTEXT).map(shown).collect();
        let count = if wanted.is_empty() { CONTEXT } else { wanted.len() };
        let found: Vec<_> = std::iter::from_fn(|| self.take()).take(count).map(|(word, _)| shown(word)).collect();
        mismatch(&format!("the braille differs from the page {place}"), &wanted.join(" "), &found.join(" "))
    }
}

pub(super) fn is_drawn_line(word: &[u8]) -> bool {
    word.strip_prefix(&[DOT_5]).is_some_and(|line| !line.is_empty() && line.iter().all(|&cell| cell == SOLID))
}
