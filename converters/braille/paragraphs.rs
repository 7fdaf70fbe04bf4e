//! What the breaks in a paragraph meant. Authors used `BR` for verse and addresses, but also to start a paragraph, and to
//! end each line of ordinary prose.

use super::blocks::{Place, Writer};
use super::cells::Text;
use super::lines::{Done, Shape};
use super::print::Styled;
use crate::Block;

/// A longer line of print is prose.
const LONGEST_VERSE: usize = 80;
/// Prose that was broken at the edge of a screen has lines of more than this, on average.
const USUAL_VERSE: usize = 55;

/// A line of print, and its cells.
type Broken<'t> = (&'t [Styled], &'t [u8]);

impl<'a> Writer<'a, '_> {
    pub(super) fn paragraph(&mut self, block: Block<'a>, place: Place) -> Done {
        let print = self.wording.print(block, place.style)?;
        let text = self.wording.translator.translate(&print)?;
        let margin = place.text_margin();
        if text.lines().nth(1).is_none() {
            return self.lines.set(&text, Shape::indented(margin), false);
        }
        let lines: Vec<Broken<'_>> = print.lines().zip(text.lines()).collect();
        for stanza in lines.split(|(_, cells)| cells.is_empty()).filter(|stanza| !stanza.is_empty()) {
            if place.in_address || is_verse(stanza) {
                self.displayed(|writer| writer.verse(stanza, margin))?;
            } else {
                self.prose(stanza, margin)?;
            }
        }
        Ok(())
    }

    fn verse(&mut self, stanza: &[Broken<'_>], margin: usize) -> Done {
        let mut lines = stanza.iter().map(|(_, cells)| Text::of(cells.iter().copied()));
        lines.try_for_each(|line| self.lines.set(&line, Shape::hanging(margin), false))
    }

    /// Each break starts a paragraph, unless it falls inside a sentence.
    fn prose(&mut self, stanza: &[Broken<'_>], margin: usize) -> Done {
        for paragraph in stanza.chunk_by(|(line, _), (next, _)| is_one_sentence(line, next)) {
            let mut text = Text::default();
            paragraph.iter().for_each(|(_, cells)| text.run_on(1, &Text::of(cells.iter().copied())));
            self.lines.set(&text, Shape::indented(margin), false)?;
        }
        Ok(())
    }
}

fn is_verse(stanza: &[Broken<'_>]) -> bool {
    let is_short = stanza.iter().all(|(print, _)| print.len() <= LONGEST_VERSE);
    // The last line of prose is only what was left over, so its length tells nothing.
    let runs_on = stanza.windows(2).any(|pair| is_one_sentence(pair[0].0, pair[1].0));
    let telling = &stanza[..stanza.len() - usize::from(runs_on)];
    let length: usize = telling.iter().map(|(print, _)| print.len()).sum();
    stanza.len() > 1 && is_short && length <= USUAL_VERSE * telling.len()
}

/// Whether a full line stops short of any full stop, and the next goes on in lower case.
fn is_one_sentence(line: &[Styled], next: &[Styled]) -> bool {
    let is_open = line.last().is_some_and(|&(last, _)| last.is_alphanumeric() || matches!(last, ',' | ';'));
    let first_word = next.iter().map(|&(character, _)| character).take_while(|&character| character != ' ');
    // An address or a file name on a line of its own is in lower case too.
    let is_word = first_word.clone().all(|character| !matches!(character, '/' | '@'));
    line.len() > USUAL_VERSE * 3 / 4 && is_open && is_word && first_word.take(1).any(char::is_lowercase)
}
