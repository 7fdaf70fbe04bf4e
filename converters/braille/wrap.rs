//! Breaks cells into lines, and divides what is too long for one (UEB 6.10, 10.13).

use super::cells::{BLANK, DOT_5, HYPHEN, NUMBER_SIGN, cell, cells, is_prefix, trim_end, trim_start};

/// The cells of a line, and whether they are UEB.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub(super) width: usize,
    pub(super) is_ueb: bool,
}

/// How good a place is for dividing a word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cut {
    /// Between a prefix and the cell that it modifies.
    Never,
    BetweenDigits,
    Fair,
    /// After a slash, or after a comma or a space in a number.
    Joint,
    /// After the word's own hyphen or dash, which needs no other mark.
    Hyphen,
}

impl Measure {
    /// However deep the nesting, half of the line is left for text.
    pub(super) fn limited(self, margin: usize) -> usize {
        margin.min(self.width / 2)
    }

    /// Fills lines with whole words. The first starts after `first` blank cells, and the others after `runover`.
    pub(super) fn fill(self, text: &[u8], first: usize, runover: usize) -> Vec<Vec<u8>> {
        let (width, runover) = (self.width, self.limited(runover));
        let indented = |margin| {
            let mut line = Vec::with_capacity(width.min(margin + text.len()));
            line.resize(margin, BLANK);
            line
        };
        let (mut lines, mut line) = (Vec::new(), indented(self.limited(first)));
        let mut blanks = 0;
        for word in trim_start(text).split(|&cell| cell == BLANK) {
            if word.is_empty() {
                blanks += 1;
                continue;
            }
            let start = line.len() + blanks;
            // A word that has to be divided anyway starts here, so that a bullet is not left alone on its line.
            let starts_here = runover + word.len() > width && start <= width * 3 / 4 && start + 3 <= width;
            if blanks == 0 || start + word.len() <= width || starts_here {
                line.resize(start, BLANK);
            } else {
                lines.push(std::mem::replace(&mut line, indented(runover)));
            }
            let mut done = 0;
            if line.len() + word.len() > width {
                let cuts = self.cuts(word, Cut::Hyphen);
                while line.len() + word.len() - done > width {
                    let end = done + best_cut(&cuts[done..], width - line.len());
                    line.extend(&word[done..end]);
                    line.extend((cuts[end] != Cut::Hyphen).then_some(DOT_5));
                    lines.push(std::mem::replace(&mut line, indented(runover)));
                    done = end;
                }
            }
            line.extend(&word[done..]);
            blanks = 1;
        }
        lines.extend((blanks > 0 && !trim_start(&line).is_empty()).then_some(line));
        lines
    }

    /// Sets a line whose spaces count. It runs over with dot 5 where a word was divided, and with two at a space.
    pub(super) fn literal(self, text: &[u8], margin: usize) -> Vec<Vec<u8>> {
        let text = trim_end(text);
        let mut rest = trim_start(text);
        if rest.is_empty() {
            return vec![Vec::new()];
        }
        let (mut lines, mut line) = (Vec::new(), vec![BLANK; self.limited(margin + text.len() - rest.len())]);
        let runover = self.limited(line.len() + 2);
        // In code, a line that ended in a bare hyphen would seem to be whole.
        let cuts = if line.len() + rest.len() > self.width { self.cuts(text, Cut::Never) } else { Vec::new() };
        while line.len() + rest.len() > self.width {
            let room = self.width - line.len();
            let (end, marks) = match rest[..room - 1].iter().rposition(|&cell| cell == BLANK) {
                Some(space) => (space, 2),
                None => {
                    // A word that ends just here leaves no room for the double mark, so its end moves down.
                    let room = if rest[room - 1] == BLANK { room - 1 } else { room };
                    (best_cut(&cuts[text.len() - rest.len()..], room), 1)
                }
            };
            line.extend(trim_end(&rest[..end]).iter().chain(&[DOT_5; 2][..marks]));
            lines.push(std::mem::replace(&mut line, vec![BLANK; runover]));
            rest = trim_start(&rest[end..]);
        }
        line.extend(rest);
        lines.push(line);
        lines
    }

    /// For each length of `text`, how good it is to end a line there.
    fn cuts(self, text: &[u8], at_hyphen: Cut) -> Vec<Cut> {
        const SLASH: [u8; 2] = [cell(b'_'), cell(b'/')];
        const COMMA: u8 = cell(b'1');
        const POINT: u8 = cell(b'4');
        const DASH_PREFIX: u8 = cell(b',');
        let digits: Vec<_> = cells("ABCDEFGHIJ").collect();
        let mut in_number = false;
        let mut cuts = vec![Cut::Never];
        for (at, &last) in text.iter().enumerate() {
            let before_digit = text.get(at + 1).is_some_and(|next| digits.contains(next));
            let is_separator = in_number && before_digit && (last == COMMA || (last == DOT_5 && self.is_ueb));
            in_number = last == NUMBER_SIGN || is_separator || (in_number && (digits.contains(&last) || last == POINT));
            // After another prefix, the same cell is a minus or an underscore.
            let is_hyphen = last == HYPHEN && at > 0 && (!is_prefix(text[at - 1]) || text[at - 1] == DASH_PREFIX);
            let cut = if is_separator || text[..=at].ends_with(&SLASH) {
                Cut::Joint
            } else if is_hyphen && self.is_ueb {
                at_hyphen
            } else if is_prefix(last) {
                Cut::Never
            } else if in_number && before_digit {
                Cut::BetweenDigits
            } else {
                Cut::Fair
            };
            cuts.push(cut);
        }
        cuts
    }
}

/// How many cells to leave on a line that has `room` for them and their mark.
fn best_cut(cuts: &[Cut], room: usize) -> usize {
    let fits = |end: usize| end < room || cuts[end] == Cut::Hyphen;
    let last = |from: usize, least: Cut| (from.max(1)..=room).rev().find(|&end| cuts[end] >= least && fits(end));
    let near = room / 2;
    last(near, Cut::Joint).or_else(|| last(near, Cut::Fair)).or_else(|| last(1, Cut::BetweenDigits)).unwrap_or(room - 1)
}
