//! Turns print into cells, and keeps count of the characters that have no braille.

use std::collections::BTreeMap;

use super::louis::{Table, Typeform, UNCONTRACTED};
use super::print::Style;
use crate::Error;

/// liblouis takes quadratic time on some runs of punctuation, so it never sees more than this at once.
const LONGEST_PIECE: usize = 2048;
/// How many characters a warning names.
const MOST_NAMED: usize = 8;
const DOTS_7_AND_8: u8 = 0xC0;

/// A braille code: a table, and what trying it out has shown.
#[derive(Clone, Debug)]
pub(super) struct Code {
    name: String,
    table: Table,
    typeforms: [(Style, Typeform); 5],
    /// Whether the table has indicators for a transcriber's note.
    marks_notes: bool,
    /// What the table gives for any character that it does not know. Most give nothing.
    undefined: Vec<u8>,
    /// Whether the output can hold only dots 1 to 6.
    six_dots: bool,
}

impl Code {
    pub(super) fn open(name: &str, six_dots: bool) -> Result<Self, Error> {
        let table = Table::open(name)?;
        let note = table.typeform(c"transnote")?;
        let code = Self {
            name: name.to_owned(),
            typeforms: [
                (Style::ITALIC, table.typeform(c"italic")?),
                (Style::BOLD, table.typeform(c"bold")?),
                (Style::UNDERLINE, table.typeform(c"underline")?),
                (Style::UNCONTRACTED, UNCONTRACTED),
                (Style::NOTE, note),
            ],
            marks_notes: table.translate(&['a'; 2], &[note; 2])? != table.translate(&['a'; 2], &[0; 2])?,
            // A noncharacter, which no table has a reason to define.
            undefined: table.translate_alone('\u{FDD0}')?,
            six_dots,
            table,
        };
        let samples = [code.cells_of('a')?, code.cells_of('A')?, code.cells_of('1')?];
        if samples.iter().all(Option::is_none) {
            return Err(Error::Braille(format!(
                "`{name}` has no braille for Latin letters or digits, which notes and page numbers need: \
                 add a table that has, as in `{name},en-ueb-g1.ctb`"
            )));
        }
        if six_dots && samples.iter().flatten().any(|cells| has_eight_dots(cells)) {
            return Err(Error::Braille(format!(
                "`{name}` is an eight-dot table, and BRF has six dots: use the format pef or braille"
            )));
        }
        Ok(code)
    }

    fn cells_of(&self, character: char) -> Result<Option<Vec<u8>>, Error> {
        let cells = self.table.translate_alone(character)?;
        // A table's sign for the unknown may also be the true sign of something, often the question mark.
        let unknown = cells == self.undefined && !self.table.has_single_cell(character)?;
        Ok(Some(cells).filter(|cells| !unknown && cells.iter().any(|&cell| cell != 0)))
    }

    pub(super) fn has(&self, character: char) -> Result<bool, Error> {
        Ok(self.cells_of(character)?.is_some_and(|cells| !(self.six_dots && has_eight_dots(&cells))))
    }

    fn typeform(&self, style: Style) -> Typeform {
        self.typeforms.iter().filter(|&&(own, _)| style.has(own)).fold(0, |all, (_, typeform)| all | typeform)
    }
}

pub(super) fn has_eight_dots(cells: &[u8]) -> bool {
    cells.iter().any(|cell| cell & DOTS_7_AND_8 != 0)
}

/// Translates the text of one page.
pub(super) struct Translator<'a> {
    code: &'a Code,
    /// For each character met, how often it had no braille.
    missing: BTreeMap<char, usize>,
    /// How many cells lost dots 7 and 8.
    clipped: usize,
    text: Vec<char>,
    typeforms: Vec<Typeform>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(code: &'a Code) -> Self {
        Self { code, missing: BTreeMap::from([(' ', 0)]), clipped: 0, text: Vec::new(), typeforms: Vec::new() }
    }

    pub(super) fn translate(&mut self, line: &[(char, Style)]) -> Result<Vec<u8>, Error> {
        let mut cells = Vec::new();
        for run in line.chunk_by(|(_, one), (_, next)| one.has(Style::NOTE) == next.has(Style::NOTE)) {
            let is_note = run[0].1.has(Style::NOTE);
            let bracketed = is_note && !self.code.marks_notes;
            self.push(bracketed.then_some('['), Style::PLAIN);
            self.push_spelling_out(run)?;
            self.push(bracketed.then_some(']'), Style::PLAIN);
            // liblouis would join two notes that have only a space between them.
            if is_note && self.code.marks_notes {
                self.flush(&mut cells)?;
            }
        }
        self.flush(&mut cells)?;
        for cell in cells.iter_mut().filter(|cell| self.code.six_dots && **cell & DOTS_7_AND_8 != 0) {
            *cell &= !DOTS_7_AND_8;
            self.clipped += 1;
        }
        Ok(cells)
    }

    fn flush(&mut self, cells: &mut Vec<u8>) -> Result<(), Error> {
        let mut start = 0;
        while let Some(&first) = self.text.get(start) {
            // Some tables drop the spaces that a text starts with.
            if first == ' ' {
                cells.push(0);
                start += 1;
            } else {
                let piece = first_piece(&self.text[start..], &self.typeforms[start..]);
                cells.extend(self.code.table.translate(piece, &self.typeforms[start..start + piece.len()])?);
                start += piece.len();
            }
        }
        self.text.clear();
        self.typeforms.clear();
        Ok(())
    }

    /// Adds text, with the code of each character that the table lacks in its place.
    fn push_spelling_out(&mut self, text: &[(char, Style)]) -> Result<(), Error> {
        let mut after_missing = false;
        for &(character, style) in text {
            let missing = self.count_if_missing(character)?;
            if missing {
                // The space lets a long run of them wrap.
                self.push(after_missing.then_some(' '), style);
                self.push(format!("[U+{:04X}]", u32::from(character)).chars(), style | Style::UNCONTRACTED);
            } else {
                self.push([character], style);
            }
            after_missing = missing;
        }
        Ok(())
    }

    fn push(&mut self, text: impl IntoIterator<Item = char>, style: Style) {
        self.text.extend(text);
        self.typeforms.resize(self.text.len(), self.code.typeform(style));
    }

    fn count_if_missing(&mut self, character: char) -> Result<bool, Error> {
        if let Some(count) = self.missing.get_mut(&character) {
            *count += usize::from(*count > 0);
            return Ok(*count > 0);
        }
        let missing = !self.code.has(character)?;
        self.missing.insert(character, usize::from(missing));
        Ok(missing)
    }

    pub(super) fn report(&self, warnings: &mut Vec<String>) {
        let name = &self.code.name;
        let missing: Vec<_> = self.missing.iter().filter(|&(_, &count)| count > 0).collect();
        let describe = |(character, count): &(&char, &usize)| format!("U+{:04X} ({count})", u32::from(**character));
        let mut named = missing.iter().take(MOST_NAMED).map(describe).collect::<Vec<_>>().join(", ");
        if missing.len() > MOST_NAMED {
            named += &format!(" and {} more", missing.len() - MOST_NAMED);
        }
        match missing.iter().map(|&(_, count)| count).sum::<usize>() {
            0 => {}
            1 => warnings.push(format!("1 character has no braille in {name} and is written as its code: {named}")),
            all => {
                warnings.push(format!("{all} characters have no braille in {name} and are written as codes: {named}"))
            }
        }
        if self.clipped > 0 {
            let count = self.clipped;
            warnings.push(format!("BRF cannot hold dots 7 and 8, which {name} gave to {count} of the cells: use pef"));
        }
    }
}

/// As much of the text as liblouis may see at once, in whole words if it can be. The text starts with a word.
fn first_piece<'t>(text: &'t [char], typeforms: &[Typeform]) -> &'t [char] {
    let most = &text[..text.len().min(LONGEST_PIECE)];
    // UEB tables read `12 345` as one number. In code and listings it is two.
    let parts_numbers = |&at: &usize| {
        most[at] == ' ' && typeforms[at] & UNCONTRACTED != 0 && most[at - 1].is_numeric() && most[at + 1].is_numeric()
    };
    let last_space = || most.iter().rposition(|&character| character == ' ').filter(|_| text.len() > LONGEST_PIECE);
    &most[..(1..most.len() - 1).find(parts_numbers).or_else(last_space).unwrap_or(most.len())]
}
