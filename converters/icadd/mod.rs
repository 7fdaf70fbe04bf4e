//! ICADD, made by interpreting the SDA attributes that the page's DTD gives each element.
//!
//! It uses only the crate's public API and `layout`, as a converter outside the crate would.

mod book;
mod mappings;
mod read_back;
mod sda;
mod table;
mod target;
mod writer;

use super::{Converter, Options, Output};
use crate::{Document, Error};
use book::Book;
use mappings::Mappings;
use writer::Writer;

/// Writes ICADD: SGML in ASCII that is valid against [`Dtd::icadd_text`](crate::Dtd::icadd_text).
///
/// ```
/// use html2x::{Converter, Icadd, Options};
///
/// let mut options = Options::default();
/// options.body_only = true;
/// let mut out = Vec::new();
/// Icadd::new(&options).convert(&html2x::parse(b"<p>High at <em>six</em>")?, &mut out)?;
/// assert_eq!(out, b"<PARA>High at <IT>six</IT></PARA>\n");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Icadd {
    body_only: bool,
}

impl Icadd {
    /// Takes `body_only` from the options.
    pub fn new(options: &Options) -> Self {
        Self { body_only: options.body_only }
    }
}

impl Converter for Icadd {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let (mappings, start) = (Mappings::of(page), out.text.len());
        let book = Book::new(&mut out.text, !self.body_only);
        let full = start.saturating_add(page.limit());
        let mut writer = Writer { book, mappings: &mappings, warnings: &mut out.warnings, full };
        if !self.body_only {
            writer.head(page);
        }
        writer.blocks(page.blocks());
        writer.book.finish();
        page.check_size(out.text.len() - start)
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(page, output, self.body_only))
    }
}
