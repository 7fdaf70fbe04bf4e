//! Where the indicators of emphasis and of transcriber's notes go (UEB 3.27 and 9).

use std::ops::Range;

use super::super::print::{Face, RETURN, Styled, is_space};

/// An indicator in braille ASCII, and the character that it stands before.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) at: usize,
    pub(super) opens: bool,
    /// Of two that open or close at one place, the deeper is inside.
    depth: i8,
    pub(super) cells: &'static str,
}

struct Typeform {
    face: Face,
    symbol: &'static str,
    word: &'static str,
    passage: &'static str,
    terminator: &'static str,
}

const TYPEFORMS: [Typeform; 3] = [
    Typeform { face: Face::Italic, symbol: ".2", word: ".1", passage: ".7", terminator: ".'" },
    Typeform { face: Face::Bold, symbol: "^2", word: "^1", passage: "^7", terminator: "^'" },
    Typeform { face: Face::Underline, symbol: "_2", word: "_1", passage: "_7", terminator: "_'" },
];

/// The marks of a text, in order.
pub(super) fn find(text: &[Styled]) -> Vec<Mark> {
    let mut marks = Vec::new();
    if text.iter().all(|&(_, style)| style == style.unemphasized().without(Face::Note)) {
        return marks;
    }
    for note in runs(text, Face::Note, false) {
        marks.push(Mark { at: note.start, opens: true, depth: 0, cells: "@.<" });
        marks.push(Mark { at: note.end, opens: false, depth: 0, cells: "@.>" });
    }
    for (depth, typeform) in (1..).zip(&TYPEFORMS) {
        for run in runs(text, typeform.face, true) {
            typeform.mark(text, run, |at, opens, cells| marks.push(Mark { at, opens, depth, cells }));
        }
    }
    marks.sort_by_key(|mark| (mark.at, mark.opens, if mark.opens { mark.depth } else { -mark.depth }));
    marks
}

impl Typeform {
    fn mark(&self, text: &[Styled], run: Range<usize>, mut add: impl FnMut(usize, bool, &'static str)) {
        let parts = text[run.clone()].split(|&(character, _)| is_space(character));
        if parts.clone().filter(|word| !word.is_empty()).nth(2).is_some() {
            add(run.start, true, self.passage);
            return add(run.end, false, self.terminator);
        }
        let mut start = run.start;
        for word in parts {
            let end = start + word.len();
            match word.len() {
                0 => {}
                1 => add(start, true, self.symbol),
                _ => add(start, true, self.word),
            }
            if word.len() > 1 && !only_closes(&text[end..]) {
                add(end, false, self.terminator);
            }
            start = end + 1;
        }
    }
}

/// Whether the rest of the word is at most closing punctuation, which needs no terminator before it (9.7.3).
fn only_closes(after: &[Styled]) -> bool {
    const MOST: usize = 4;
    let rest = after.iter().map(|&(character, _)| character).take_while(|&character| !is_space(character));
    let closes = |character| character == RETURN || ".,;:!?\"'’”".contains(character);
    rest.enumerate().all(|(index, character)| index < MOST && closes(character))
}

/// The stretches that have a face, without the spaces at their ends. If `spans_spaces`, a plain space ends none.
fn runs(text: &[Styled], face: Face, spans_spaces: bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut is_open = false;
    for (at, &(character, style)) in text.iter().enumerate() {
        if is_space(character) {
            is_open &= spans_spaces || style.has(face);
            continue;
        }
        if style.has(face) {
            match runs.last_mut().filter(|_| is_open) {
                Some(run) => run.end = at + 1,
                None => runs.push(at..at + 1),
            }
        }
        is_open = style.has(face);
    }
    runs
}
