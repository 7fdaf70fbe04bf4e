//! Braille: laid out here from the tree, and translated by liblouis.
//!
//! | Step | Modules |
//! |---|---|
//! | Phrases and notes become print | `wording`, `print` |
//! | Print becomes cells | `translate`, with `languages` and `code` to choose a table, and `ueb` or `other_codes` over `louis` |
//! | Blocks become lines | `blocks`, `paragraphs`, `tables` and `columns`, over `lines` and `wrap` |
//! | Lines become pages | `pages`, and for a book `volumes`, `front` and `symbols` |
//! | Pages are written, and read back | `files`, `verify` |

mod blocks;
mod cells;
mod code;
mod columns;
mod files;
mod front;
mod languages;
mod lines;
mod louis;
mod other_codes;
mod pages;
mod paragraphs;
mod print;
mod symbols;
mod tables;
mod translate;
mod ueb;
mod verify;
mod volumes;
mod wording;
mod wrap;

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Converter, Links, Options, Output};
use crate::{Document, Error};
use code::Code;
use languages::Codes;
use pages::Size;
use wording::Wording;
use wrap::Measure;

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
    /// The code that the options name.
    code: Arc<Code>,
    /// The codes of other languages.
    codes: Arc<Codes>,
    table_by_language: bool,
    size: Size,
    volume_pages: Option<usize>,
    duplex: bool,
    links: Links,
    absolute_links_only: bool,
    body_only: bool,
    title: Option<String>,
    author: Option<String>,
    language: Option<String>,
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
        if options.volume_pages == Some(0) {
            return Err(Error::Braille("a braille volume must have at least one page".to_owned()));
        }
        Ok(Self {
            file,
            code: Arc::new(Code::open(&options.table, file == File::Brf)?),
            codes: Arc::new(Codes::new(file == File::Brf)),
            table_by_language: options.table_by_language,
            size,
            volume_pages: options.volume_pages,
            duplex: options.duplex,
            links: options.links,
            absolute_links_only: options.absolute_links_only,
            body_only: options.body_only,
            title: options.title.clone(),
            author: options.author.clone(),
            language: options.language.clone(),
        })
    }

    /// Whether the document is set in volumes, as a book is.
    fn makes_book(&self, page: &Document) -> bool {
        self.file != File::Unicode && (page.is_book() || self.volume_pages.is_some())
    }

    fn about<'a>(&'a self, page: &'a Document) -> files::About<'a> {
        files::About {
            title: self.title.as_deref().or(page.title()).filter(|_| !self.body_only),
            author: self.author.as_deref().or(page.author()).filter(|_| !self.body_only),
            language: self.language.as_deref().or(page.language()),
            size: self.size,
            duplex: self.duplex,
        }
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
        let mut wording = Wording::new(self, page);
        let measure = Measure { width: self.size.cells, is_ueb: wording.translator.code().ueb.is_some() };
        let body = blocks::lay_out(page, measure, &mut wording)?;
        if self.file == File::Unicode {
            files::unicode(&body.lines, page, &mut out.text)?;
        } else {
            let volumes = volumes::bind(self, page, body, measure, &mut wording, &mut out.warnings)?;
            if self.file == File::Brf {
                files::brf(&volumes, self.duplex, out);
            } else {
                out.text += &files::pef(&volumes, self.about(page), page)?;
            }
        }
        wording.translator.report(&mut out.warnings);
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(verify::compare(self, page, output))
    }
}
