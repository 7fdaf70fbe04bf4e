//! The binding to liblouis, which is loaded at run time so that no other format depends on it.

#![allow(unsafe_code)]

mod copies;
mod library;

use std::ffi::{CStr, CString, c_int};

use crate::Error;
use copies::{with_any, with_original};
use library::{HOW_TO_INSTALL, LONGEST_PATH, SPARE_CELLS};

/// The bits that say how a character is set: one for each class of emphasis, and [`UNCONTRACTED`].
pub(super) type Typeform = u16;
pub(super) const UNCONTRACTED: Typeform = 0x1000;

/// liblouis takes quadratic time on some runs of punctuation, so it is never given much more than this at once.
pub(super) const LONGEST_PIECE: usize = 1024;

/// The mode that gives dots, whatever display table the list may name.
const DOTS: c_int = 4;
/// The mode that leaves out an undefined character, where liblouis would spell its code.
const NO_UNDEFINED: c_int = 128;
/// No table spends this many cells on a character, not even on the name of an emoji.
const MOST_CELLS_A_CHARACTER: usize = 256;

/// A cell, and where it came from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traced {
    pub(super) dots: u8,
    /// The index of the character that it stands for, or of the first of those that it contracts.
    pub(super) origin: u16,
}

struct Call<'a> {
    tables: &'a CStr,
    text: &'a [char],
    typeforms: &'a [Typeform],
    mode: c_int,
}

/// A list of tables that liblouis has compiled.
#[derive(Clone, Debug)]
pub(super) struct Table {
    list: CString,
    wide: bool,
}

impl Table {
    pub(super) fn open(name: &str) -> Result<Self, Error> {
        let plausible = name.len() <= LONGEST_PATH && !name.split(',').any(str::is_empty);
        let list = CString::new(name).ok().filter(|_| plausible).ok_or_else(|| {
            Error::Braille(format!("{name:?} is not the name of a braille table, such as en-ueb-g1.ctb"))
        })?;
        let refusal = |reason: String| {
            let mut message = format!("liblouis cannot use the braille table `{name}`: {reason}");
            if reason.starts_with("Cannot resolve") {
                message += &format!("\nA table is named by its file, such as en-ueb-g1.ctb. {HOW_TO_INSTALL}");
            }
            Error::Braille(message)
        };
        let wide = with_any(|louis| louis.check(&list).map(|()| louis.wide).map_err(refusal))?;
        Ok(Self { list, wide })
    }

    /// The typeform of a class of emphasis such as `bold`, or 0 if the table has no such class.
    pub(super) fn typeform(&self, class: &CStr) -> Result<Typeform, Error> {
        with_any(|louis| Ok(louis.typeform(&self.list, class)))
    }

    /// The cells for `text`. It is plain where `typeforms` has ended.
    pub(super) fn trace(&self, text: &[char], typeforms: &[Typeform]) -> Result<Vec<Traced>, Error> {
        run(&Call { tables: &self.list, text, typeforms, mode: DOTS })
    }

    /// As [`Self::trace`], but only the dots.
    pub(super) fn translate(&self, text: &[char], typeforms: &[Typeform]) -> Result<Vec<u8>, Error> {
        self.trace(text, typeforms).map(dots)
    }

    /// The cells for a character on its own. If it is undefined they are none, or the table's sign for that.
    pub(super) fn translate_alone(&self, character: char) -> Result<Vec<u8>, Error> {
        // To liblouis, U+FFFF ends a segment.
        if character == '\u{FFFF}' || (character > '\u{FFFF}' && !self.wide) {
            return Ok(Vec::new());
        }
        run(&Call { tables: &self.list, text: &[character], typeforms: &[], mode: DOTS | NO_UNDEFINED }).map(dots)
    }

    /// Whether the table defines the character as one cell that is not blank.
    pub(super) fn has_single_cell(&self, character: char) -> Result<bool, Error> {
        with_any(|louis| Ok(louis.single_cell(&self.list, character) != 0))
    }
}

fn dots(cells: Vec<Traced>) -> Vec<u8> {
    cells.iter().map(|cell| cell.dots).collect()
}

/// liblouis reports success when its output did not fit, so the buffer grows until the result is whole.
fn run(call: &Call<'_>) -> Result<Vec<Traced>, Error> {
    let mut room = 2 * (call.text.len() + SPARE_CELLS);
    while room <= MOST_CELLS_A_CHARACTER * (call.text.len() + SPARE_CELLS) {
        if let Some(cells) = with_any(|louis| louis.translate(call, room))? {
            return Ok(cells);
        }
        room *= 2;
    }
    let start: String = call.text.iter().take(40).collect();
    Err(Error::Braille(format!("liblouis stopped part of the way through the text that begins {start:?}")))
}

/// The files of the tables whose metadata match a query such as `language:de type:literary`.
pub(super) fn find_tables(query: &str) -> Vec<String> {
    let Ok(query) = CString::new(query) else { return Vec::new() };
    with_original(|louis| Ok(louis.find_tables(&query))).unwrap_or_default()
}

/// One field of the metadata of a table, or of the first in a list.
pub(super) fn metadata(tables: &str, key: &CStr) -> Option<String> {
    let first = CString::new(tables.split(',').next()?).ok()?;
    with_any(|louis| Ok(louis.metadata(&first, key))).ok()?
}
