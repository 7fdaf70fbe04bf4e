//! Unified English Braille, a word at a time.
//!
//! In UEB the cells of a word do not depend on its neighbours, but for passages of capitals. So liblouis translates each
//! word once, and what spans words or is no character is added here: emphasis, notes and levels. That also makes the
//! result the same on every version of liblouis, whose handling of these has changed.

mod lexicon;
mod marks;
mod word;

use std::ops::Range;
use std::sync::OnceLock;

use super::cells::{BLANK, Text};
use super::louis::{LONGEST_PIECE, Table};
use super::print::{Face, Styled, is_sign, is_space};
use crate::Error;
use lexicon::Lexicon;
use word::Speller;

/// The lines before and after displayed code (5.4.3).
pub(super) const GRADE_1_PASSAGE: [&str; 2] = ["\"\"=;;;", "\"\"=;'"];

#[derive(Debug)]
pub(super) struct Ueb {
    pub(super) contracts: bool,
    words: Lexicon,
    /// The list with `-g1.ctb` for `-g2.ctb`, which is how liblouis names the uncontracted table beside a contracted one.
    grade_1_list: Option<String>,
    grade_1: OnceLock<Option<Lexicon>>,
}

impl Ueb {
    pub(super) fn new(list: &str, table: Table, contracts: bool) -> Self {
        let grade_1_list = Some(list.replace("-g2.ctb", "-g1.ctb")).filter(|other| other != list);
        Self { contracts, words: Lexicon::new(table), grade_1_list, grade_1: OnceLock::new() }
    }

    /// The table for grade 1 mode, if there is one.
    fn grade_1(&self) -> Option<&Lexicon> {
        if !self.contracts {
            return Some(&self.words);
        }
        self.grade_1.get_or_init(|| Table::open(self.grade_1_list.as_ref()?).ok().map(Lexicon::new)).as_ref()
    }

    pub(super) fn translate(&self, text: &[Styled], out: &mut Text) -> Result<(), Error> {
        let marks = marks::find(text);
        let mut speller = Speller::new(self, text, &marks);
        let mut at = 0;
        while let Some(&(character, _)) = text.get(at) {
            match character {
                ' ' => out.cells.push(BLANK),
                '\n' => out.new_line(),
                _ => {
                    let word = word_at(text, at);
                    let end = end_of_capitals(text, word.clone()).unwrap_or(word.end);
                    speller.write(at..end, &mut out.cells)?;
                    at = end;
                    continue;
                }
            }
            at += 1;
        }
        Ok(())
    }
}

fn word_at(text: &[Styled], start: usize) -> Range<usize> {
    start..start + text[start..].iter().take_while(|&&(character, _)| !is_space(character)).count()
}

/// Three or more words in capitals are one passage (8.5), so liblouis has to see them together.
fn end_of_capitals(text: &[Styled], first: Range<usize>) -> Option<usize> {
    let kind = |at: usize| (text[at].1.has(Face::Note), text[at].1.has(Face::Foreign));
    let (mut word, mut count, mut end) = (first.clone(), 0, first.end);
    while !word.is_empty() && word.end - first.start <= LONGEST_PIECE {
        let characters = || text[word.clone()].iter().map(|&(character, _)| character);
        if characters().any(|character| character.is_lowercase() || is_sign(character)) {
            break;
        }
        if characters().any(char::is_uppercase) && kind(word.start) == kind(first.start) {
            (count, end) = (count + 1, word.end);
        } else if count == 0 || kind(word.start) != kind(first.start) {
            break;
        }
        let next = word.end + text[word.end..].iter().take_while(|&&(character, _)| character == ' ').count();
        // Before version 3.29, liblouis would make one number of the two.
        if text[word.end - 1].0.is_numeric() && text.get(next).is_some_and(|(character, _)| character.is_numeric()) {
            break;
        }
        word = word_at(text, next);
    }
    (count >= 3).then_some(end)
}
