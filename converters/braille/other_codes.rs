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

    /// How much of the text liblouis may see at once: whole words if it can be, and no two numbers that it would join.
    fn first_piece(&self, text: &[char]) -> usize {
        let most = &text[..text.len().min(LONGEST_PIECE)];
        let parts_numbers = |three: &[char]| three[0].is_numeric() && three[1] == ' ' && three[2].is_numeric();
        let between_numbers = if self.code.joins_numbers { most.windows(3).position(parts_numbers) } else { None };
        let last_space = || most.iter().rposition(|&character| character == ' ').filter(|_| text.len() > most.len());
        let end = between_numbers.map(|at| at + 1).or_else(last_space).unwrap_or(most.len());
        most[..end].iter().rposition(|&character| character != ' ').map_or(end, |last| last + 1)
    }
}
