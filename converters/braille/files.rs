//! Writes cells as BRF, PEF or Unicode text.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::lines::Line;
use super::pages::{Page, Size};
use super::translate::has_eight_dots;

/// North American braille ASCII, in the order of Unicode's patterns.
const BRAILLE_ASCII: &[u8; 64] = b" A1B'K2L@CIF/MSP\"E3H9O6R^DJG>NTQ,*5<-U8V.%[$+X!&;:4\\0Z7(_?W]#Y)=";

pub(super) fn brf(pages: &[Page], out: &mut String) {
    for page in pages {
        for row in page {
            out.extend(row.iter().map(|&cell| char::from(BRAILLE_ASCII[usize::from(cell) % BRAILLE_ASCII.len()])));
            out.push_str("\r\n");
        }
        out.push('\x0C');
    }
}

pub(super) fn unicode(lines: &[Line], out: &mut String) {
    for line in lines {
        out.extend(patterns(&line.cells));
        out.push('\n');
    }
}

fn patterns(cells: &[u8]) -> impl Iterator<Item = char> {
    cells.iter().filter_map(|&cell| char::from_u32(0x2800 + u32::from(cell)))
}

/// What a PEF file says of its source.
#[derive(Clone, Copy)]
pub(super) struct About<'a> {
    pub(super) title: Option<&'a str>,
    pub(super) language: Option<&'a str>,
}

type Xml = Writer<Vec<u8>>;

pub(super) fn pef(pages: &[Page], size: Size, about: About<'_>) -> io::Result<String> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 1);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = [("xmlns", "http://www.daisy.org/ns/2008/pef"), ("version", "2008-1")];
    xml.create_element("pef").with_attributes(root).write_inner_content(|xml| {
        xml.create_element("head").write_inner_content(|xml| meta(xml, pages, about))?;
        xml.create_element("body").write_inner_content(|xml| volume(xml, pages, size)).map(drop)
    })?;
    xml.get_mut().push(b'\n');
    String::from_utf8(xml.into_inner()).map_err(io::Error::other)
}

fn meta(xml: &mut Xml, pages: &[Page], about: About<'_>) -> io::Result<()> {
    let identifier = format!("html2x-{:016x}", fingerprint(pages));
    let fields = [
        ("dc:format", Some("application/x-pef+xml")),
        ("dc:identifier", Some(identifier.as_str())),
        ("dc:title", about.title),
        ("dc:language", about.language.filter(|language| is_language_tag(language))),
    ];
    let meta = xml.create_element("meta").with_attribute(("xmlns:dc", "http://purl.org/dc/elements/1.1/"));
    meta.write_inner_content(|xml| {
        let mut given = fields.into_iter().filter_map(|(name, value)| Some((name, value?)));
        given.try_for_each(|(name, value)| text_element(xml, name, value))
    })?;
    Ok(())
}

fn volume(xml: &mut Xml, pages: &[Page], size: Size) -> io::Result<()> {
    // PEF measures a page in rows of six-dot height, and a fourth row of dots adds a quarter to each.
    let gap = usize::from(pages.iter().flatten().any(|row| has_eight_dots(row)));
    let [cols, rows, gap] = [size.cells, size.lines + (gap * size.lines).div_ceil(4), gap].map(|n| n.to_string());
    let attributes = [("cols", cols.as_str()), ("rows", &rows), ("rowgap", &gap), ("duplex", "false")];
    // A section must have a page.
    let pages = if pages.is_empty() { &[Page::new()] } else { pages };
    xml.create_element("volume").with_attributes(attributes).write_inner_content(|xml| {
        xml.create_element("section").write_inner_content(|xml| pages.iter().try_for_each(|rows| page(xml, rows)))?;
        Ok(())
    })?;
    Ok(())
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
fn fingerprint(pages: &[Page]) -> u64 {
    let bytes = pages.iter().flatten().flat_map(|row| row.iter().chain(&[u8::MAX]));
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

/// Whether it has the form of XML Schema's `language`, without which the PEF is invalid.
fn is_language_tag(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let allowed = |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(allowed)
    })
}
