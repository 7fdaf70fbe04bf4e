//! Braille: laid out here from the tree, and translated by liblouis.
//!
//! `blocks`, `tables` and `phrases` turn the tree into `print`. `translate` makes cells of that through `louis`,
//! `lines` and `pages` arrange them, and `files` writes them out.

mod blocks;
mod files;
mod lines;
mod louis;
mod pages;
mod phrases;
mod print;
mod tables;
mod translate;

use std::ops::RangeInclusive;

use super::{Converter, Links, Options, Output};
use crate::{Document, Error};
use pages::{Size, paginate};
use translate::{Code, Translator};

/// Fewer cells would leave no room for text beside margins and marks.
const CELLS: RangeInclusive<usize> = 12..=1000;
/// Fewer lines would not hold a heading, a blank line, some text and the page number.
const LINES: RangeInclusive<usize> = 4..=1000;

/// Braille, for an embosser or a display. It needs liblouis, which is loaded when the first of these is made.
///
/// ```
/// use html2x::{Braille, Converter, Options};
///
/// let mut out = Vec::new();
/// Braille::unicode(&Options::default())?.convert(&html2x::parse(b"The tide")?, &mut out)?;
/// assert_eq!(out, "⠀⠀⠠⠮⠀⠞⠊⠙⠑\n".as_bytes());
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Braille {
    file: File,
    code: Code,
    size: Size,
    links: Links,
    body_only: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum File {
    Brf,
    Pef,
    Unicode,
}

impl Braille {
    /// Pages in North American braille ASCII. Fails if liblouis or the table is missing, if the table has eight dots,
    /// or if the size of the page is out of range.
    pub fn brf(options: &Options) -> Result<Self, Error> {
        Self::new(File::Brf, options)
    }

    /// Pages in the Portable Embosser Format 1.0. Fails as [`Self::brf`] does, but takes eight-dot tables.
    pub fn pef(options: &Options) -> Result<Self, Error> {
        Self::new(File::Pef, options)
    }

    /// Lines of Unicode cells, without pages. Fails as [`Self::pef`] does.
    pub fn unicode(options: &Options) -> Result<Self, Error> {
        Self::new(File::Unicode, options)
    }

    fn new(file: File, options: &Options) -> Result<Self, Error> {
        let size = Size {
            cells: within(CELLS, options.cells, "line", "cells")?,
            lines: within(LINES, options.lines, "page", "lines")?,
        };
        let code = Code::open(&options.table, file == File::Brf)?;
        Ok(Self { file, code, size, links: options.links, body_only: options.body_only })
    }
}

fn within(range: RangeInclusive<usize>, value: usize, whole: &str, parts: &str) -> Result<usize, Error> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(Error::Braille(format!("a braille {whole} must have from {least} to {most} {parts}, not {value}")))
}

impl Converter for Braille {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let mut translator = Translator::new(&self.code);
        let lines = blocks::lay_out(self, page, &mut translator)?;
        match self.file {
            File::Unicode => files::unicode(&lines, &mut out.text),
            File::Brf => files::brf(&paginate(lines, self.size, &mut translator)?, &mut out.text),
            File::Pef => {
                let about = files::About { title: page.title().filter(|_| !self.body_only), language: page.language() };
                out.text += &files::pef(&paginate(lines, self.size, &mut translator)?, self.size, about)?;
            }
        }
        translator.report(&mut out.warnings);
        Ok(())
    }
}
