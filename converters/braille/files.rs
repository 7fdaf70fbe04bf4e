//! Writes cells as BRF, PEF or Unicode text.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::cells::{has_eight_dots, to_ascii};
use super::lines::Line;
use super::pages::{Page, Size};
use super::volumes::Volume;
use crate::{Document, Error, Output};

pub(super) fn brf(volumes: &[Volume], duplex: bool, out: &mut Output) {
    for (index, volume) in volumes.iter().enumerate() {
        if index > 0 {
            out.start_volume();
        }
        for (index, section) in volume.iter().enumerate() {
            for page in &section.pages {
                for row in page {
                    out.text.extend(row.iter().copied().map(to_ascii));
                    out.text.push_str("\r\n");
                }
                out.text.push('\x0C');
            }
            // The back of the sheet is left empty, so that the next section starts on a new one.
            if duplex && section.pages.len() % 2 == 1 && index + 1 < volume.len() {
                out.text.push_str("\r\n\x0C");
            }
        }
    }
}

pub(super) fn unicode(lines: &[Line], document: &Document, out: &mut String) -> Result<(), Error> {
    document.check_size(lines.iter().map(|line| PATTERN_BYTES * line.cells.len() + 1).sum())?;
    for line in lines {
        out.extend(patterns(&line.cells));
        out.push('\n');
    }
    Ok(())
}

/// The length of a cell in UTF-8.
const PATTERN_BYTES: usize = 3;

fn patterns(cells: &[u8]) -> impl Iterator<Item = char> {
    cells.iter().filter_map(|&cell| char::from_u32(0x2800 + u32::from(cell)))
}

/// What a PEF file says of its source and its paper.
#[derive(Clone, Copy)]
pub(super) struct About<'a> {
    pub(super) title: Option<&'a str>,
    pub(super) author: Option<&'a str>,
    pub(super) language: Option<&'a str>,
    pub(super) size: Size,
    pub(super) duplex: bool,
}

type Xml = Writer<Vec<u8>>;

pub(super) fn pef(volumes: &[Volume], about: About<'_>, document: &Document) -> Result<String, Error> {
    const ROW_MARKUP: usize = "     <row></row>\n".len();
    document.check_size(rows(volumes).map(|row| PATTERN_BYTES * row.len() + ROW_MARKUP).sum())?;
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 1);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = [("xmlns", "http://www.daisy.org/ns/2008/pef"), ("version", "2008-1")];
    xml.create_element("pef").with_attributes(root).write_inner_content(|xml| {
        xml.create_element("head").write_inner_content(|xml| meta(xml, volumes, about))?;
        let body = xml.create_element("body");
        body.write_inner_content(|xml| volumes.iter().try_for_each(|own| volume(xml, own, about))).map(drop)
    })?;
    xml.get_mut().push(b'\n');
    Ok(String::from_utf8(xml.into_inner()).map_err(io::Error::other)?)
}

fn rows(volumes: &[Volume]) -> impl Iterator<Item = &Vec<u8>> {
    volumes.iter().flatten().flat_map(|section| &section.pages).flatten()
}

fn meta(xml: &mut Xml, volumes: &[Volume], about: About<'_>) -> io::Result<()> {
    let identifier = format!("html2x-{:016x}", fingerprint(volumes));
    let fields = [
        ("dc:format", Some("application/x-pef+xml")),
        ("dc:identifier", Some(identifier.as_str())),
        ("dc:title", about.title),
        ("dc:creator", about.author),
        ("dc:language", about.language.filter(|language| is_language_tag(language))),
    ];
    let meta = xml.create_element("meta").with_attribute(("xmlns:dc", "http://purl.org/dc/elements/1.1/"));
    meta.write_inner_content(|xml| {
        let mut given = fields.into_iter().filter_map(|(name, value)| Some((name, value?)));
        given.try_for_each(|(name, value)| text_element(xml, name, &value.replace(char::is_control, " ")))
    })?;
    Ok(())
}

fn volume(xml: &mut Xml, volume: &Volume, About { size, duplex, .. }: About<'_>) -> io::Result<()> {
    // PEF measures a page in rows of six-dot height, and a fourth row of dots adds a quarter to each.
    let gap = usize::from(rows(std::slice::from_ref(volume)).any(|row| has_eight_dots(row)));
    let [cols, rows, gap] = [size.cells, size.lines + (gap * size.lines).div_ceil(4), gap].map(|n| n.to_string());
    let attributes = [("cols", cols.as_str()), ("rows", &rows), ("rowgap", &gap), ("duplex", &duplex.to_string())];
    let element = xml.create_element("volume").with_attributes(attributes);
    element.write_inner_content(|xml| volume.iter().try_for_each(|own| section(xml, &own.pages))).map(drop)
}

fn section(xml: &mut Xml, pages: &[Page]) -> io::Result<()> {
    // A section must have a page.
    let pages = if pages.is_empty() { &[Page::new()] } else { pages };
    xml.create_element("section").write_inner_content(|xml| pages.iter().try_for_each(|rows| page(xml, rows))).map(drop)
}

fn page(xml: &mut Xml, rows: &Page) -> io::Result<()> {
    xml.create_element("page").write_inner_content(|xml| {
        rows.iter().try_for_each(|row| text_element(xml, "row", &patterns(row).collect::<String>()))
    })?;
    Ok(())
}

fn text_element(xml: &mut Xml, name: &str, text: &str) -> io::Result<()> {
    xml.create_element(name).write_text_content(BytesText::new(text)).map(drop)
}

/// FNV-1a of the rows. Unlike the standard library's hashers, it is the same in every release.
fn fingerprint(volumes: &[Volume]) -> u64 {
    let bytes = rows(volumes).flat_map(|row| row.iter().chain(&[u8::MAX]));
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

/// Whether it has the form of XML Schema's `language`, without which the PEF is invalid.
fn is_language_tag(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let allowed = |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(allowed)
    })
}
