//! The one list of formats, and the options that they take.

use super::{Braille, Converter, Dtbook, Epub, Icadd, Json, Markdown, Text, Xhtml};
use crate::Error;

/// A built-in output format.
///
/// ```
/// let format = html2x::Format::named("markdown").unwrap();
/// let converter = format.converter(&html2x::Options::default())?;
/// let mut out = Vec::new();
/// converter.convert(&html2x::parse(b"<b>Gale</b>")?, &mut out)?;
/// assert_eq!((format.extension(), out.as_slice()), ("md", &b"**Gale**\n"[..]));
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Format {
    name: &'static str,
    /// The first is the one that is written.
    extensions: &'static [&'static str],
    make: fn(&Options) -> Made,
}

type Made = Result<Box<dyn Converter>, Error>;

const FORMATS: &[Format] = &[
    Format { name: "text", extensions: &["txt", "text"], make: |options| boxed(Text::new(options)) },
    Format { name: "markdown", extensions: &["md", "markdown"], make: |options| boxed(Markdown::new(options)) },
    Format { name: "xhtml", extensions: &["xhtml", "html", "htm"], make: |options| boxed(Xhtml::new(options)) },
    Format { name: "icadd", extensions: &["sgml", "icadd", "sgm"], make: |options| boxed(Icadd::new(options)) },
    Format { name: "brf", extensions: &["brf"], make: |options| boxed(Braille::brf(options)?) },
    Format { name: "pef", extensions: &["pef"], make: |options| boxed(Braille::pef(options)?) },
    Format { name: "braille", extensions: &["brl"], make: |options| boxed(Braille::unicode(options)?) },
    Format { name: "json", extensions: &["json"], make: |_| boxed(Json::default()) },
    Format { name: "dtbook", extensions: &["xml", "dtbook"], make: |options| boxed(Dtbook::new(options)) },
];

/// The formats that write [`Output::bytes`](super::Output::bytes).
const BINARY_FORMATS: &[Format] =
    &[Format { name: "epub", extensions: &["epub"], make: |options| boxed(Epub::new(options)) }];

fn boxed(converter: impl Converter + 'static) -> Made {
    Ok(Box::new(converter))
}

impl Format {
    /// Every format that is text.
    pub fn all() -> &'static [Self] {
        FORMATS
    }

    /// The text format with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::any_named(name).filter(Self::is_text)
    }

    /// The text format that a file with this extension holds.
    pub fn for_extension(extension: &str) -> Option<Self> {
        Self::any_for_extension(extension).filter(Self::is_text)
    }

    /// Every format, whether it is text or not. Take the result from [`Output::as_bytes`](super::Output::as_bytes).
    pub fn every() -> impl Iterator<Item = Self> + Clone {
        FORMATS.iter().chain(BINARY_FORMATS).copied()
    }

    /// The format with this name, whether it is text or not.
    pub fn any_named(name: &str) -> Option<Self> {
        Self::every().find(|format| format.name == name)
    }

    /// The format that a file with this extension holds, whether it is text or not.
    pub fn any_for_extension(extension: &str) -> Option<Self> {
        Self::every().find(|format| format.extensions.iter().any(|own| own.eq_ignore_ascii_case(extension)))
    }

    /// Whether it writes [`Output::text`](super::Output::text).
    pub fn is_text(&self) -> bool {
        FORMATS.iter().any(|format| format.name == self.name)
    }

    /// Whether the field of [`Options`] with this name has any effect on it.
    ///
    /// ```
    /// let text = html2x::Format::named("text").unwrap();
    /// assert!(text.takes("width") && !text.takes("cells"));
    /// ```
    pub fn takes(&self, option: &str) -> bool {
        let has_pages = matches!(self.name, "brf" | "pef");
        let is_braille = has_pages || self.name == "braille";
        let is_book = matches!(self.name, "epub" | "dtbook");
        match option {
            "width" => self.name == "text",
            "links" => self.name == "text" || is_braille,
            "body_only" => !is_book && self.name != "json",
            "table" | "cells" | "table_by_language" | "absolute_links_only" => is_braille,
            "lines" | "volume_pages" | "duplex" => has_pages,
            "title" | "author" | "language" => is_book || is_braille,
            _ => false,
        }
    }

    /// Its name, such as `markdown`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The extension of its files, without the dot.
    pub fn extension(&self) -> &'static str {
        self.extensions[0]
    }

    /// Its converter. This fails where the format needs something that is not installed.
    pub fn converter(&self, options: &Options) -> Result<Box<dyn Converter>, Error> {
        (self.make)(options)
    }
}

/// The options of the built-in formats. Each format takes those that apply to it.
///
/// ```
/// let mut options = html2x::Options::default();
/// options.width = 60;
/// let converter = html2x::Text::new(&options);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Text: the width to wrap at, or 0 not to wrap. 72 by default.
    pub width: usize,
    /// Text and braille: where the addresses of links go.
    pub links: Links,
    /// Leaves out the title and the rest of the head, and in XHTML and ICADD the frame around the content.
    pub body_only: bool,
    /// Braille: the liblouis table, or a list of them with commas between. Contracted UEB by default.
    pub table: String,
    /// Braille: the cells of a line. 40 by default.
    pub cells: usize,
    /// Braille: the lines of a page. 25 by default.
    pub lines: usize,
    /// Braille: lets the language of a page that is not in English choose its table, in place of [`Self::table`]. The
    /// command does so unless `--table` is given.
    pub table_by_language: bool,
    /// Braille: leaves out relative addresses, which lead nowhere on paper. The command does so unless `--links` is given.
    pub absolute_links_only: bool,
    /// BRF and PEF: the most pages in a volume, front matter included. A page that is no book is then set as one.
    pub volume_pages: Option<usize>,
    /// BRF and PEF: for both sides of the paper, with each section on a new sheet.
    pub duplex: bool,
    /// EPUB, DTBook and braille: the title, in place of the document's own.
    pub title: Option<String>,
    /// EPUB, DTBook and braille: the author, in place of the document's own.
    pub author: Option<String>,
    /// EPUB, DTBook and braille: the language, as a tag such as `en-GB`, in place of the document's own.
    pub language: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            width: 72,
            links: Links::default(),
            body_only: false,
            table: "en-ueb-g2.ctb".to_owned(),
            cells: 40,
            lines: 25,
            table_by_language: false,
            absolute_links_only: false,
            volume_pages: None,
            duplex: false,
            title: None,
            author: None,
            language: None,
        }
    }
}

/// Where a format without links of its own puts their addresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Links {
    /// A number after the link's text, and a list of references at the end.
    #[default]
    Footnote,
    /// The address after the link's text.
    Inline,
    /// Nowhere.
    None,
}
