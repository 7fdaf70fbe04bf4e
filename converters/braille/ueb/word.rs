//! One word: its text from liblouis, with levels, numeric spaces and marks put in.
//!
//! `H₂O` is three pieces of text. Each is translated between characters that give it the surroundings that it has in the
//! word, and their cells are then dropped: `H/` shows that H does not stand alone, and `1O` that O follows a number.

use std::ops::Range;

use super::super::cells::{DOT_5, NUMBER_SIGN, cells};
use super::super::louis::{LONGEST_PIECE, Traced};
use super::super::print::{Face, LOWER, NUMERIC_SPACE, RAISE, RETURN, Styled, is_sign};
use super::Ueb;
use super::lexicon::NO_MORE_CONTRACTIONS;
use super::marks::Mark;
use crate::Error;

/// Few words are longer than this, and most addresses are.
const LONG_WORD: usize = 16;

/// How a reader takes the next cell of the word.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Contracted,
    /// Grade 1, set by a number, until a hyphen or dash (5.6).
    AfterNumber,
    /// Grade 1, to the end of the word.
    Uncontracted,
}

pub(super) struct Speller<'a> {
    ueb: &'a Ueb,
    text: &'a [Styled],
    /// Those that are not yet written.
    marks: &'a [Mark],
    /// For each level that is open, whether it is in grouping indicators.
    levels: Vec<bool>,
    mode: Mode,
    /// Whether the last cell was part of a number, so that a to j would be read as digits.
    in_number: bool,
    key: String,
    traced: Vec<Traced>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(ueb: &'a Ueb, text: &'a [Styled], marks: &'a [Mark]) -> Self {
        let (levels, key, traced) = Default::default();
        Self { ueb, text, marks, levels, mode: Mode::Contracted, in_number: false, key, traced }
    }

    /// Writes a word, or a passage of capitals.
    pub(super) fn write(&mut self, word: Range<usize>, out: &mut Vec<u8>) -> Result<(), Error> {
        let is_grade_1 = !self.ueb.contracts || self.text[word.start].1.has(Face::Literal);
        (self.mode, self.in_number) = (if is_grade_1 { Mode::Uncontracted } else { Mode::Contracted }, false);
        // Addresses differ as wholes, but share their hosts and folders. So each step of a path is looked up alone.
        let is_address =
            word.len() > LONG_WORD && self.text[word.clone()].iter().all(|&(character, _)| character != ' ');
        let mut at = word.start;
        while at < word.end {
            self.write_marks(at, true, out);
            let ends_piece = |&(index, &(character, _)): &(usize, &Styled)| {
                is_sign(character) || (is_address && character == '/' && index > 0)
            };
            let rest = &self.text[at..word.end.min(at + LONGEST_PIECE)];
            let length = rest.iter().enumerate().find(ends_piece).map_or(rest.len(), |(index, _)| index);
            if length == 0 {
                self.sign(at, out);
            } else {
                self.piece(at..at + length, &word, out)?;
            }
            at += length.max(1);
        }
        self.write_marks(word.end, false, out);
        Ok(())
    }

    /// Writes the marks up to `at`. Those that open there are left unless `opening`. Tells whether there were any.
    fn write_marks(&mut self, at: usize, opening: bool, out: &mut Vec<u8>) -> bool {
        let is_due = |mark: &&Mark| mark.at < at || (mark.at == at && (opening || !mark.opens));
        let (due, later) = self.marks.split_at(self.marks.iter().take_while(is_due).count());
        out.extend(due.iter().flat_map(|mark| cells(mark.cells)));
        self.marks = later;
        self.in_number &= due.is_empty();
        !due.is_empty()
    }

    fn sign(&mut self, at: usize, out: &mut Vec<u8>) {
        match self.text[at].0 {
            NUMERIC_SPACE => out.push(DOT_5),
            RETURN => {
                if self.levels.pop() == Some(true) {
                    self.indicator(">", true, out);
                }
            }
            level => {
                let is_grouped = !is_one_item(&self.text[at + 1..]);
                self.levels.push(is_grouped);
                self.indicator(if level == LOWER { "5" } else { "9" }, is_grouped, out);
                out.extend(cells(if is_grouped { "<" } else { "" }));
            }
        }
    }

    /// Writes a sign that would be a contraction outside grade 1 mode, and may set that mode for the rest of the word.
    fn indicator(&mut self, sign: &str, for_the_rest: bool, out: &mut Vec<u8>) {
        if self.mode == Mode::Contracted && for_the_rest {
            out.extend(cells(";;"));
            self.mode = Mode::Uncontracted;
        } else if self.mode == Mode::Contracted {
            out.extend(cells(";"));
        }
        out.extend(cells(sign));
        self.in_number = false;
    }

    fn piece(&mut self, piece: Range<usize>, word: &Range<usize>, out: &mut Vec<u8>) -> Result<(), Error> {
        let text = &self.text[piece.clone()];
        let previous = self.text[word.start..piece.start].last().map(|&(character, _)| character);
        // After a numeric space, or where a very long number was cut, the number goes on.
        let same_number = self.in_number && previous != Some(RETURN) && text[0].0.is_ascii_digit();
        let before = match self.mode {
            _ if previous.is_none() => "",
            Mode::Contracted | Mode::Uncontracted if text[0].0 == '/' => "",
            _ if same_number || (self.in_number && !starts_number(text)) => "1",
            Mode::AfterNumber => "1x",
            Mode::Contracted | Mode::Uncontracted if self.follows_letter(piece.start) => "x",
            Mode::Contracted | Mode::Uncontracted => "/",
        };
        let after = if piece.end < word.end { "/" } else { "" };

        let mut uncontracted = self.first_uncontracted(text, before);
        if self.mode == Mode::Contracted && uncontracted == Some(0) && has_ambiguous_punctuation(text) {
            // The indicator lasts for one word, and a passage of capitals has several.
            if text.iter().all(|&(character, _)| character != ' ') {
                out.extend(cells(";;"));
                self.mode = Mode::Uncontracted;
            }
        }
        self.translate(before, text, after, uncontracted)?;
        if let Some(start) = self.contraction_under_a_mark(&piece) {
            uncontracted = Some(uncontracted.map_or(start, |first| first.min(start)));
            self.translate(before, text, after, uncontracted)?;
        }

        for index in 0..self.traced.len() {
            let Traced { dots, origin } = self.traced[index];
            let at = piece.start + usize::from(origin);
            if self.marks.first().is_some_and(|mark| mark.at <= at) && self.write_marks(at, true, out) {
                self.restore_mode(&piece, at, dots, out);
            }
            out.push(dots);
        }
        if piece.end < word.end {
            self.follow(text);
        }
        Ok(())
    }

    fn follows_letter(&self, at: usize) -> bool {
        let mut before = self.text[..at].iter().rev().map(|&(character, _)| character);
        before.find(|&character| character != RETURN).is_some_and(char::is_alphabetic)
    }

    /// Where contractions have to stop, if anywhere.
    fn first_uncontracted(&self, text: &[Styled], before: &str) -> Option<usize> {
        if self.mode == Mode::Uncontracted {
            return self.ueb.grade_1().is_none().then_some(0);
        }
        if text.iter().any(|(character, style)| style.has(Face::Foreign) && character.is_alphabetic()) {
            return Some(0);
        }
        // In `www.99chances.com`, liblouis 3.24 misses that the number sets grade 1 mode.
        let is_missed = |at: usize| {
            let follows_letter = if at == 0 { before.ends_with('x') } else { text[at - 1].0.is_alphabetic() };
            matches!(text[at].0, '.' | ',') && follows_letter && starts_number(&text[at..])
        };
        (0..text.len()).find(|&at| is_missed(at)).map(|at| at + 2)
    }

    /// Leaves the cells of `text` alone in `self.traced`.
    fn translate(
        &mut self,
        before: &str,
        text: &[Styled],
        after: &str,
        uncontracted: Option<usize>,
    ) -> Result<(), Error> {
        let (first, rest) = text.split_at(uncontracted.unwrap_or(text.len()));
        self.key.clear();
        self.key.push_str(before);
        self.key.extend(first.iter().map(|&(character, _)| character));
        self.key.extend((!rest.is_empty()).then_some(NO_MORE_CONTRACTIONS));
        self.key.extend(rest.iter().map(|&(character, _)| character));
        self.key.push_str(after);
        let grade_1 = if self.mode == Mode::Uncontracted { self.ueb.grade_1() } else { None };
        grade_1.unwrap_or(&self.ueb.words).look_up(&self.key, &mut self.traced)?;
        if !before.is_empty() || !after.is_empty() {
            let own = before.len()..before.len() + text.len();
            self.traced.retain(|cell| own.contains(&usize::from(cell.origin)));
            self.traced.iter_mut().for_each(|cell| cell.origin -= before.len() as u16);
        }
        Ok(())
    }

    /// In `<b>t</b>he`, the emphasis ends inside a contraction. Gives the start of the first such.
    fn contraction_under_a_mark(&self, piece: &Range<usize>) -> Option<usize> {
        let inside = self.marks.iter().take_while(|mark| mark.at < piece.end);
        inside.map(|mark| mark.at - piece.start).find_map(|at| {
            let next = self.traced.partition_point(|cell| usize::from(cell.origin) < at);
            let has_own_cell = self.traced.get(next).is_some_and(|cell| usize::from(cell.origin) == at);
            self.traced[..next].last().filter(|_| !has_own_cell).map(|cell| usize::from(cell.origin))
        })
    }

    /// An indicator ends a number or a word of capitals, so one that goes on after it is announced again.
    fn restore_mode(&self, piece: &Range<usize>, at: usize, next_cell: u8, out: &mut Vec<u8>) {
        let (before, rest) = self.text[piece.clone()].split_at((at - piece.start).min(piece.len()));
        let is_capital = |styled: Option<&Styled>| styled.is_some_and(|(character, _)| character.is_uppercase());
        let is_passage = || before.iter().chain(rest).any(|&(character, _)| character == ' ');
        if ends_number(before) && starts_number(rest) && next_cell != NUMBER_SIGN {
            out.push(NUMBER_SIGN);
        } else if is_capital(before.last()) && is_capital(rest.first()) && !is_passage() {
            let is_announced = cells(",").eq([next_cell]);
            out.extend(cells(if is_announced { "" } else { ",," }));
        }
    }

    /// Takes note of the mode that `text` leaves.
    fn follow(&mut self, text: &[Styled]) {
        self.in_number = ends_number(text);
        for &(character, _) in text {
            match self.mode {
                Mode::Contracted if character.is_numeric() => self.mode = Mode::AfterNumber,
                Mode::AfterNumber if is_dash(character) => self.mode = Mode::Contracted,
                Mode::Contracted | Mode::AfterNumber | Mode::Uncontracted => {}
            }
        }
    }
}

/// Whether the text up to the end of its level is one number or one symbol, which needs no grouping (11.4.1).
fn is_one_item(text: &[Styled]) -> bool {
    let is_in_number = |&&(character, _): &&Styled| character.is_ascii_digit() || matches!(character, '.' | ',');
    let number = &text[..text.iter().take_while(is_in_number).count()];
    let is_digit = |styled: Option<&Styled>| styled.is_some_and(|(character, _)| character.is_ascii_digit());
    let length = if is_digit(number.first()) && is_digit(number.last()) { number.len() } else { 1 };
    let is_symbol = text.first().is_some_and(|&(character, _)| !matches!(character, ' ' | '\n' | LOWER | RAISE));
    is_symbol && text.get(length).is_some_and(|&(character, _)| character == RETURN)
}

fn is_dash(character: char) -> bool {
    matches!(character, '-' | '\u{2010}'..='\u{2015}')
}

/// Whether the characters are digits once points and commas are passed, as both keep a number going.
fn leads_to_digit<'t>(characters: impl Iterator<Item = &'t Styled>) -> bool {
    let mut near = characters.take(4).map(|&(character, _)| character);
    near.find(|character| !matches!(character, '.' | ',')).is_some_and(char::is_numeric)
}

fn starts_number(text: &[Styled]) -> bool {
    leads_to_digit(text.iter())
}

fn ends_number(text: &[Styled]) -> bool {
    leads_to_digit(text.iter().rev())
}

/// Before a letter these read as contractions, and liblouis says otherwise only where it may contract (7.1.3).
fn has_ambiguous_punctuation(text: &[Styled]) -> bool {
    text.windows(2).any(|pair| ".,:;!?".contains(pair[0].0) && pair[1].0.is_alphabetic())
}
