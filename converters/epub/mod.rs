//! EPUB 3.3, with the metadata of EPUB Accessibility 1.1.
//!
//! `blocks` and `phrases` write the tree into `chapters`, and gather its `pictures`. `navigation` and `package` describe
//! the result, and this file zips it.

mod bitmap;
mod blocks;
mod bmp;
mod chapters;
mod navigation;
mod package;
mod phrases;
mod pictures;
mod read_back;

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::publication::{Given, Links, Metadata};
use super::{Converter, Files, Options, Output};
use crate::outline::Levels;
use crate::{Document, Error};
use chapters::Chapters;
use navigation::Entry;
use package::Package;
use pictures::Pictures;

/// Writes an EPUB 3.3 book to [`Output::bytes`]. Give it the page's pictures with [`Converter::render_with`].
///
/// ```
/// use html2x::{Converter, Epub, Output};
///
/// let page = html2x::parse(b"<HTML LANG=en><H1>Tides</H1><IMG SRC=buoy.gif ALT='A buoy'>")?;
/// let files = |address: &str| std::fs::read(format!("samples/site/{address}")).ok();
/// let mut out = Output::default();
/// Epub::default().render_with(&page, &files, &mut out)?;
/// assert!(out.bytes.starts_with(b"PK") && out.warnings.is_empty());
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Epub {
    given: Given,
}

impl Epub {
    /// Takes `title`, `author` and `language` from the options.
    pub fn new(options: &Options) -> Self {
        Self { given: Given::new(options) }
    }
}

const MEDIA_TYPE: &str = "application/epub+zip";
const CONTAINER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles>
<rootfile full-path="EPUB/package.opf" media-type="application/oebps-package+xml"/>
</rootfiles>
</container>
"#;

/// The attributes that give the language of an element. Readers differ in which they heed.
const LANGUAGE: &[&str] = &["lang", "xml:lang"];

struct Writer<'a> {
    page: &'a Document,
    chapters: Chapters,
    links: Links<'a>,
    pictures: Pictures<'a>,
    levels: Levels,
    contents: Vec<Entry>,
    /// How many tables are open.
    tables: usize,
    /// Whether there is both a heading and something under it, since the chapter or the bound page began.
    has_section: bool,
    has_heading: bool,
    flow: phrases::Flow,
}

impl Converter for Epub {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        self.render_with(page, &|_: &str| None, out)
    }

    fn render_with(&self, page: &Document, files: &dyn Files, out: &mut Output) -> Result<(), Error> {
        let metadata = Metadata::new(page, &self.given);
        let mut writer = Writer {
            page,
            chapters: Chapters::default(),
            links: Links::new(page),
            pictures: Pictures::new(page, files),
            levels: Levels::default(),
            contents: Vec::new(),
            tables: 0,
            has_section: false,
            has_heading: false,
            flow: phrases::Flow::default(),
        };
        writer.body()?;
        let Writer { chapters, links, pictures, contents, .. } = writer;
        let chapters = chapters.finish(&metadata);
        let package = Package {
            metadata: &metadata,
            chapters: &chapters,
            pictures: &pictures,
            contents: &contents,
            shows_contents: page.is_book(),
        };
        out.bytes.extend(zipped(&package)?);
        out.warnings.extend(metadata.warning().into_iter().chain(links.warning()).chain(pictures.warnings()));
        Ok(())
    }

    fn takes_files(&self) -> bool {
        true
    }

    fn verify_output(&self, page: &Document, output: &Output) -> Option<Result<(), Error>> {
        Some(read_back::verify(page, &Metadata::new(page, &self.given), &output.bytes))
    }
}

fn zipped(package: &Package<'_>) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8], method| {
        let options = SimpleFileOptions::default().compression_method(method).last_modified_time(DateTime::DEFAULT);
        zip.start_file(name, options)?;
        zip.write_all(bytes)
    };
    // A reader knows an EPUB by these bytes at a fixed place.
    add("mimetype", MEDIA_TYPE.as_bytes(), CompressionMethod::Stored)?;
    add("META-INF/container.xml", CONTAINER.as_bytes(), CompressionMethod::Deflated)?;
    add("EPUB/package.opf", package.document().as_bytes(), CompressionMethod::Deflated)?;
    add("EPUB/contents.xhtml", navigation::document(package).as_bytes(), CompressionMethod::Deflated)?;
    add("EPUB/style.css", include_bytes!("style.css"), CompressionMethod::Deflated)?;
    for (index, chapter) in package.chapters.iter().enumerate() {
        add(&format!("EPUB/{}", chapters::file_name(index)), chapter.as_bytes(), CompressionMethod::Deflated)?;
    }
    for picture in package.pictures.files() {
        add(&format!("EPUB/{}", picture.name), &picture.bytes, CompressionMethod::Stored)?;
    }
    Ok(zip.finish()?.into_inner())
}
