//! Follows a page's words through an output that lays them out, and lets nothing but signs and spaces come between.

use super::mismatch;
use crate::error::Error;

/// A mark stands between control characters, which no text can hold.
const MARK_START: char = '\u{1}';
const MARK_END: char = '\u{2}';
/// Here the output may have signs of its own, such as those for emphasis.
const JOINT: char = '\u{1f}';
/// Each cell of a row is sought through the whole row. So that this stays linear, the cells after these are only
/// counted.
const MOST_FOLLOWED: usize = 256;
/// How many words a message shows on either side of a difference.
const CONTEXT: usize = 8;

/// Collects what an output must say, and then [follows](Self::follow) it there.
///
/// All of it must be there in order, with the same words parted. The output may add white space, ASCII punctuation and
/// marks, and so no letter or digit.
#[derive(Default)]
pub(crate) struct Follower {
    expected: String,
    /// Where in `expected` the cells of each row of a table start, and then where the row ends.
    rows: Vec<Vec<usize>>,
    /// How many rows are open.
    depth: usize,
}

/// How far an output has been followed.
#[derive(Clone, Copy)]
struct Place {
    expected: usize,
    output: usize,
}

impl Follower {
    pub(crate) fn words(&mut self, text: &str) {
        self.expected.push_str(text);
        self.expected.push(JOINT);
    }

    /// The end of a word.
    pub(crate) fn gap(&mut self) {
        self.expected.push(' ');
    }

    /// Something that is not text, such as a tag or an address. It is written to the output by [`Self::push_mark`].
    pub(crate) fn mark(&mut self, name: &str) {
        Self::push_mark(&mut self.expected, name);
    }

    pub(crate) fn push_mark(out: &mut String, name: &str) {
        out.push(MARK_START);
        out.extend(name.chars().map(|character| if character <= ' ' { '␣' } else { character }));
        out.push(MARK_END);
    }

    /// Starts a row, in which the lines of the cells take turns. The cells of a row within it count as its own.
    pub(crate) fn start_row(&mut self) {
        if self.depth == 0 {
            self.rows.push(Vec::new());
        }
        self.depth += 1;
        self.start_cell();
    }

    pub(crate) fn start_cell(&mut self) {
        self.gap();
        if let Some(row) = self.rows.last_mut() {
            row.push(self.expected.len());
        }
    }

    pub(crate) fn end_row(&mut self) {
        self.start_cell();
        self.depth -= 1;
    }

    pub(crate) fn follow(&self, output: &str) -> Result<(), Error> {
        let end = self.follow_rows(output).map_err(|place| self.difference(output, place))?;
        if letters(&output[end..]).next().is_some() {
            return Err(self.difference(output, Place { expected: self.expected.len(), output: end }));
        }
        Ok(())
    }

    /// Gives the offset in `output` after the last word.
    fn follow_rows(&self, output: &str) -> Result<usize, Place> {
        let mut place = Place { expected: 0, output: 0 };
        for cells in &self.rows {
            let (Some(&start), Some(&end)) = (cells.first(), cells.last()) else { continue };
            place = follow_words(&self.expected[..start], output, place, find_next)?;
            place = match follow_words(&self.expected[..end], output, place, find_next) {
                Ok(after) => Place { output: surely_in_row(output, place.output, after.output), ..after },
                Err(parting) => self.follow_cells(cells, output, place.output).ok_or(parting)?,
            };
        }
        Ok(follow_words(&self.expected, output, place, find_next)?.output)
    }

    /// A row of several lines must have the letters of its cells and no others, and each cell's words in their order.
    fn follow_cells(&self, cells: &[usize], output: &str, start: usize) -> Option<Place> {
        let end = *cells.last()?;
        let mut wanted: Vec<_> = letters(&self.expected[*cells.first()?..end]).map(|(_, letter)| letter).collect();
        let mut rest = letters(&output[start..]);
        let mut after_last = start;
        let mut found = Vec::with_capacity(wanted.len());
        for (at, letter) in rest.by_ref().take(wanted.len()) {
            found.push(letter);
            after_last = start + at + letter.len_utf8();
        }
        wanted.sort_unstable();
        found.sort_unstable();
        let row = &output[..rest.next().map_or(output.len(), |(at, _)| start + at)];
        let is_in_order = |cell: &[usize]| {
            let from = Place { expected: cell[0], output: start };
            follow_words(&self.expected[..cell[1]], row, from, find_anywhere).is_ok()
        };
        let is_whole = wanted == found && cells.windows(2).take(MOST_FOLLOWED).all(is_in_order);
        is_whole.then_some(Place { expected: end, output: after_last })
    }

    /// Shows the words around the place where following failed, and the output's signs only if those are the fault.
    fn difference(&self, output: &str, place: Place) -> Error {
        let (before, expected) = self.expected.split_at(place.expected);
        let missing = first_word(expected.trim_start_matches(is_space));
        let with_marks = missing.starts_with(MARK_START);
        let with_signs = with_marks || missing.contains(|character: char| character.is_ascii_punctuation());
        let before = readable(before, with_marks, with_signs);
        let before = &before[before.rmatch_indices(' ').nth(CONTEXT).map_or(0, |(space, _)| space + 1)..];
        let [expected, found] = [expected, &output[place.output..]].map(|rest| {
            let rest = readable(rest, with_marks, with_signs);
            let excerpt =
                [before, &rest[..rest.match_indices(' ').nth(CONTEXT).map_or(rest.len(), |(space, _)| space)]];
            excerpt.concat().replace("  ", " ")
        });
        mismatch("the output differs from the page", &expected, &found)
    }
}

/// Where to go on after a row that was found between `start` and `end`. In a row of several lines, a `-` that was
/// matched last may be the next row's, so only letters count.
fn surely_in_row(output: &str, start: usize, end: usize) -> usize {
    let row = &output[start..end];
    if row.trim_start().contains('\n') { start + row.trim_end_matches(is_layout).len() } else { end }
}

/// With single spaces, for a message.
fn readable(text: &str, with_marks: bool, with_signs: bool) -> String {
    let mut shown = String::new();
    let mut in_mark = false;
    for character in text.chars().filter(|&character| character != JOINT) {
        in_mark |= character == MARK_START;
        let is_gap = if with_signs { is_space(character) } else { is_layout(character) };
        if in_mark {
            shown.extend(with_marks.then_some(character));
        } else if !is_gap {
            shown.push(character);
        } else if !shown.ends_with(' ') {
            shown.push(' ');
        }
        in_mark &= character != MARK_END;
    }
    shown
}

/// White space, and what an output may drop or make a space of.
fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r' | '\u{a0}' | '\u{ad}' | JOINT)
}

/// Whether an output may have this character where the page does not.
fn is_layout(character: char) -> bool {
    is_space(character) || character.is_ascii_punctuation()
}

/// The characters that are neither layout nor in a mark, with their offsets.
fn letters(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut in_mark = false;
    text.char_indices().filter(move |&(_, character)| {
        let is_hidden = in_mark || character == MARK_START;
        in_mark = is_hidden && character != MARK_END;
        !is_hidden && !is_layout(character)
    })
}

/// A mark, a run of ASCII, or one other character, since Chinese and Japanese are broken between any two.
fn first_word(text: &str) -> &str {
    let length = if text.starts_with(MARK_START) {
        text.find(MARK_END).map_or(text.len(), |end| end + 1)
    } else {
        text.bytes().take_while(u8::is_ascii_graphic).count().max(text.ceil_char_boundary(1))
    };
    &text[..length]
}

/// Follows the rest of `expected` from `place`, and gives the place after it, or that before the word that is missing.
fn follow_words(
    expected: &str,
    output: &str,
    mut place: Place,
    find: impl Fn(&str, &str, bool) -> Option<usize>,
) -> Result<Place, Place> {
    // Since the last word, whether the page and the output have had a space. It may be on either side of a mark.
    let (mut is_parted, mut has_space) = (false, true);
    loop {
        let rest = expected[place.expected..].trim_start_matches(is_space);
        if rest.is_empty() {
            return Ok(Place { expected: expected.len(), ..place });
        }
        let start = expected.len() - rest.len();
        is_parted |= expected[place.expected..start].contains([' ', '\n']);
        let word = first_word(rest);
        let is_mark = word.starts_with(MARK_START);
        let skipped = find(&output[place.output..], word, is_parted && !has_space && !is_mark).ok_or(place)?;
        if is_mark {
            has_space |= output[place.output..][..skipped].contains([' ', '\n']);
        } else {
            (is_parted, has_space) = (false, false);
        }
        place = Place { expected: start + word.len(), output: place.output + skipped + word.len() };
    }
}

/// The offset of `word`, with only layout and marks before it, and among them a space if `needs_space`.
fn find_next(output: &str, word: &str, mut needs_space: bool) -> Option<usize> {
    let (mut at, mut near_misses) = (0, 0);
    loop {
        let rest = &output[at..];
        let character = rest.chars().next()?;
        if !needs_space && word.starts_with(character) && character != MARK_START {
            if rest.starts_with(word) {
                return Some(at);
            }
            // A long word of dashes would be compared at each dash of a long rule.
            near_misses += 1;
            if near_misses > 16 {
                let found = rest.find(word)?;
                return letters(&rest[..found]).next().is_none().then_some(at + found);
            }
        }
        needs_space &= !matches!(character, ' ' | '\n');
        at += match character {
            MARK_START if rest.starts_with(word) => return Some(at),
            MARK_START => first_word(rest).len(),
            _ if is_layout(character) => character.len_utf8(),
            _ => return None,
        };
    }
}

fn find_anywhere(output: &str, word: &str, needs_space: bool) -> Option<usize> {
    let from = if needs_space { output.find([' ', '\n'])? } else { 0 };
    Some(from + memchr::memmem::find(&output.as_bytes()[from..], word.as_bytes())?)
}
