//! Codes other than UEB. Their rules may span words, so liblouis is given whole lines, and marks their emphasis itself.

use super::cells::{BLANK, Text};
use super::code::Code;
use super::louis::{LONGEST_PIECE, Typeform};
use super::print::{Face, LOWER, NUMERIC_SPACE, RAISE, RETURN, Style, Styled};
use crate::Error;

pub(super) fn translate(code: &Code, text: &[Styled], out: &mut Text) -> Result<(), Error> {
    let mut pending = Pending { code, text: Vec::new(), typeforms: Vec::new() };
    for (number, line) in text.split(|&(character, _)| character == '\n').enumerate() {
        if number > 0 {
            out.new_line();
        }
        for run in line.chunk_by(|(_, one), (_, next)| one.has(Face::Note) == next.has(Face::Note)) {
            let is_note = run[0].1.has(Face::Note);
            let bracketed = is_note && !code.marks_notes;
            pending.push(if bracketed { "[" } else { "" }, Style::PLAIN);
            for &(character, style) in run {
                match character {
                    LOWER => pending.push("_(", style),
                    RAISE => pending.push("^(", style),
                    RETURN => pending.push(")", style),
                    NUMERIC_SPACE => pending.push(" ", style),
                    _ => pending.push(character.encode_utf8(&mut [0; 4]), style),
                }
            }
            pending.push(if bracketed { "]" } else { "" }, Style::PLAIN);
            // liblouis would join two notes that have only a space between them.
            if is_note && code.marks_notes {
                pending.flush(&mut out.cells)?;
            }
        }
        pending.flush(&mut out.cells)?;
    }
    Ok(())
}

struct Pending<'a> {
    code: &'a Code,
    text: Vec<char>,
    typeforms: Vec<Typeform>,
}

impl Pending<'_> {
    fn push(&mut self, text: &str, style: Style) {
        self.text.extend(text.chars());
        self.typeforms.resize(self.text.len(), self.code.typeform(style));
    }

    fn flush(&mut self, cells: &mut Vec<u8>) -> Result<(), Error> {
        let mut start = 0;
        while let Some(&first) = self.text.get(start) {
            // Some tables drop the spaces that a text starts or ends with.
            if first == ' ' {
                cells.push(BLANK);
                start += 1;
            } else {
                let end = start + self.first_piece(&self.text[start..]);
                cells.extend(self.code.table.translate(&self.text[start..end], &self.typeforms[start..end])?);
                start = end;
            }
        }
        self.text.clear();
        self.typeforms.clear();
        Ok(())
    }

    /// How much of the text liblouis may see at once, in whole words if it can be.
    fn first_piece(&self, text: &[char]) -> usize {
        let most = &text[..text.len().min(LONGEST_PIECE)];
        let spaces = || (1..most.len() - 1).filter(|&at| most[at] == ' ');
        let parts_numbers = |at: usize| most[at - 1].is_numeric() && most[at + 1].is_numeric();
        let must_part = |&at: &usize| (self.code.joins_numbers && parts_numbers(at)) || starts_address(&most[at + 1..]);
        let last_space = || spaces().next_back().filter(|_| text.len() > most.len());
        let end = spaces().find(must_part).or_else(last_space).unwrap_or(most.len());
        most[..end].iter().rposition(|&character| character != ' ').map_or(end, |last| last + 1)
    }
}

/// Many tables set a word in computer braille once they see `://` or `.html` in it, and liblouis goes back to its start.
/// If a rule has taken the space before it, as in `a -www.x` in German, liblouis goes back too far and never returns.
/// The first word of a text is safe.
fn starts_address(text: &[char]) -> bool {
    let word = &text[..text.iter().take_while(|&&character| character != ' ').count()];
    let is_sign = |pair: &[char]| matches!(pair, [':', ':' | '/'] | ['(', ')'] | ['w', '.']);
    let is_extension = |pair: &[char]| pair[0] == '.' && pair[1].is_alphabetic();
    word.iter().any(|character| "@\\$".contains(*character))
        || word.windows(2).any(|pair| is_sign(pair) || is_extension(pair))
}
