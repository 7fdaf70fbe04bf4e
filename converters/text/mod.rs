//! Plain text, after the typical renderings of RFC 1866, section 5.

mod blocks;
mod columns;
mod inline;
mod lists;
mod read_back;
mod sheet;
mod table;
mod wrap;

use super::layout::lines::{Lines, push_number};
use super::layout::title::Title;
use super::{Converter, Links, Options, Output};
use crate::{Document, Error};
use blocks::Writer;
use inline::Inline;
use sheet::Sheet;

const REFERENCES: &str = "References";

/// Writes UTF-8 text, wrapped by display width.
///
/// ```
/// use html2x::{Converter, Text};
///
/// let mut out = Vec::new();
/// Text::default().convert(&html2x::parse(b"<a href=tides.html>High</a> at <em>six</em>")?, &mut out)?;
/// assert_eq!(out, b"High[1] at _six_\n\nReferences\n\n[1] tides.html\n");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    width: usize,
    links: Links,
    body_only: bool,
}

impl Text {
    /// Takes `width`, `links` and `body_only` from the options.
    pub fn new(options: &Options) -> Self {
        Self { width: options.width, links: options.links, body_only: options.body_only }
    }

    fn title<'a>(&self, page: &'a Document) -> Title<'a> {
        if self.body_only { Title::default() } else { Title::of(page) }
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::new(&Options::default())
    }
}

impl Converter for Text {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let (title, start) = (self.title(page), out.text.len());
        let mut inline = Inline::new(self.links, page.limit());
        let mut writer = Writer::new(Sheet::page(&mut out.text, self.width, page.limit()), &mut inline);
        if let Some(line) = title.line {
            writer.sheet.wrapped(line);
            writer.sheet.lines.blank();
        }
        writer.first_heading = title.as_heading;
        writer.blocks(page.blocks());
        if writer.sheet.is_full() || writer.inline.is_full {
            return page.check_size(usize::MAX);
        }
        write_references(&mut writer.sheet.lines, writer.inline.references.addresses());
        page.check_size(out.text.len() - start)
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(self, page, output))
    }
}

fn write_references(lines: &mut Lines<'_>, addresses: &[&str]) {
    if addresses.is_empty() {
        return;
    }
    lines.blank();
    lines.line(REFERENCES);
    let out = &mut *lines.out;
    out.push('\n');
    for (index, address) in addresses.iter().enumerate() {
        out.push('[');
        push_number(out, index + 1);
        out.push_str("] ");
        out.push_str(address);
        out.push('\n');
    }
}
