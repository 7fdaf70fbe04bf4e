//! A braille code: a table, and what trying it out has shown.

use std::ffi::CStr;

use super::cells::{BLANK, cells, has_eight_dots};
use super::louis::{self, Table, Typeform, UNCONTRACTED};
use super::print::{Face, Style};
use super::ueb::Ueb;
use crate::Error;

#[derive(Debug)]
pub(super) struct Code {
    /// The list of tables, without folders.
    pub(super) name: String,
    /// What its metadata call it.
    pub(super) title: Option<String>,
    /// The language that its metadata give.
    pub(super) language: Option<String>,
    pub(super) table: Table,
    /// Present if the table has the signs of Unified English Braille.
    pub(super) ueb: Option<Ueb>,
    typeforms: [(Face, Typeform); 6],
    /// Whether the table has indicators for a transcriber's note.
    pub(super) marks_notes: bool,
    /// Whether the table reads `12 345` as one number.
    pub(super) joins_numbers: bool,
    /// What the table gives for any character that it does not know. Most give nothing.
    undefined: Vec<u8>,
    /// A bit for each character of ASCII that it has.
    ascii: u128,
    /// Whether the output can hold only dots 1 to 6.
    six_dots: bool,
}

impl Code {
    pub(super) fn open(list: &str, six_dots: bool) -> Result<Self, Error> {
        let table = Table::open(list)?;
        let sample = |text: &str| table.translate(&text.chars().collect::<Vec<_>>(), &[]);
        let about = |key: &CStr| louis::metadata(list, key);
        let note = table.typeform(c"transnote")?;
        let is_ueb = sample("(1) XY @")?.into_iter().eq(cells("\"<#A\"> ,,XY @A"));
        let contracts = about(c"contraction").is_some_and(|amount| amount != "no") || sample("x")?.len() > 1;
        let file = |table| str::rsplit(table, std::path::is_separator).next().unwrap_or_default();
        let mut code = Self {
            name: list.split(',').map(file).collect::<Vec<_>>().join(","),
            title: about(c"display-name"),
            language: about(c"language"),
            ueb: is_ueb.then(|| Ueb::new(list, table.clone(), contracts)),
            typeforms: [
                (Face::Italic, table.typeform(c"italic")?),
                (Face::Bold, table.typeform(c"bold")?),
                (Face::Underline, table.typeform(c"underline")?),
                (Face::Literal, UNCONTRACTED),
                (Face::Foreign, UNCONTRACTED),
                (Face::Note, note),
            ],
            marks_notes: table.translate(&['a'; 2], &[note; 2])? != sample("aa")?,
            joins_numbers: !sample("12 345")?.contains(&BLANK),
            // A noncharacter, which no table has a reason to define.
            undefined: table.translate_alone('\u{FDD0}')?,
            ascii: 0,
            six_dots,
            table,
        };
        for character in '!'..='~' {
            code.ascii |= u128::from(code.try_out(character)?) << u32::from(character);
        }
        code.check_samples(list)?;
        Ok(code)
    }

    fn check_samples(&self, list: &str) -> Result<(), Error> {
        let samples = [self.cells_of('a')?, self.cells_of('A')?, self.cells_of('1')?];
        if samples.iter().all(Option::is_none) {
            return Err(Error::Braille(format!(
                "`{list}` has no braille for Latin letters or digits, which notes and page numbers need: \
                 add a table that has, as in `{list},en-ueb-g1.ctb`"
            )));
        }
        if self.six_dots && samples.iter().flatten().any(|cells| has_eight_dots(cells)) {
            return Err(Error::Braille(format!(
                "`{list}` is an eight-dot table, and BRF has six dots: use the format pef or braille"
            )));
        }
        Ok(())
    }

    fn cells_of(&self, character: char) -> Result<Option<Vec<u8>>, Error> {
        let cells = self.table.translate_alone(character)?;
        // A table's sign for the unknown may also be the true sign of something, often the question mark.
        let unknown = cells == self.undefined && !self.table.has_single_cell(character)?;
        Ok(Some(cells).filter(|cells| !unknown && cells.iter().any(|&cell| cell != BLANK)))
    }

    fn try_out(&self, character: char) -> Result<bool, Error> {
        Ok(self.cells_of(character)?.is_some_and(|cells| !(self.six_dots && has_eight_dots(&cells))))
    }

    /// Whether it has braille for a character. Beyond ASCII, this asks liblouis.
    pub(super) fn has(&self, character: char) -> Result<bool, Error> {
        if character.is_ascii() { Ok(self.has_ascii(character)) } else { self.try_out(character) }
    }

    pub(super) fn has_ascii(&self, character: char) -> bool {
        character.is_ascii() && (self.ascii >> u32::from(character)) & 1 != 0
    }

    pub(super) fn typeform(&self, style: Style) -> Typeform {
        self.typeforms.iter().filter(|&&(face, _)| style.has(face)).fold(0, |all, (_, typeform)| all | typeform)
    }
}
