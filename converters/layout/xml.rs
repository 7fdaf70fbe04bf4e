//! XML and its kin: escaping, and reading back with a parser that shares nothing with ours.

use std::borrow::Cow;

use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};

use crate::scan::{self, Chunk};
use crate::{Error, GridCell};

#[inline]
pub(crate) fn push_text(out: &mut String, text: &str) {
    let special = |chunk: Chunk| chunk.is(b'&') | chunk.is(b'<') | chunk.is(b'>');
    scan::push_replacing(out, text, special, |out, at| out.push_str(reference(text.as_bytes()[at])));
}

/// Appends ` name="value"`.
#[inline(always)]
pub(crate) fn push_attribute(out: &mut String, name: &str, value: &str) {
    out.push(' ');
    out.push_str(name);
    out.push_str("=\"");
    push_value(out, value);
}

/// Appends a cell's `colspan` and `rowspan`, where they are over 1.
#[inline]
pub(crate) fn push_spans(out: &mut String, cell: &GridCell<'_>) {
    for (name, span) in [("colspan", cell.columns), ("rowspan", cell.rows)] {
        if span > 1 {
            push_attribute(out, name, &span.to_string());
        }
    }
}

fn push_value(out: &mut String, value: &str) {
    let special =
        |chunk: Chunk| chunk.is(b'&') | chunk.is(b'<') | chunk.is(b'>') | chunk.is(b'"') | chunk.within(9, 10);
    scan::push_replacing(out, value, special, |out, at| out.push_str(reference(value.as_bytes()[at])));
    out.push('"');
}

/// The reference for one of `&<>"`, a tab or a line feed.
pub(crate) fn reference(byte: u8) -> &'static str {
    match byte {
        b'&' => "&amp;",
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'"' => "&quot;",
        b'\t' => "&#9;",
        _ => "&#10;",
    }
}

pub(crate) enum Piece<'a> {
    Start(&'a BytesStart<'a>),
    End(&'a str),
    Text(&'a str),
}

/// Reads markup with quick-xml. An empty element gives a start and no end. Unless `well_formed` is asked for, the tags
/// need not pair up.
#[expect(clippy::wildcard_enum_match_arm, reason = "the events are quick-xml's")]
pub(crate) fn read(markup: &str, well_formed: bool, mut each: impl FnMut(Piece<'_>)) -> Result<(), Error> {
    let malformed = |cause: &dyn std::fmt::Display| Error::Mismatch(format!("the output is not well formed: {cause}"));
    let mut reader = quick_xml::Reader::from_str(markup);
    reader.config_mut().check_end_names = well_formed;
    reader.config_mut().allow_unmatched_ends = !well_formed;
    let mut depth = 0_isize;
    loop {
        match reader.read_event().map_err(|cause| malformed(&cause))? {
            Event::Start(tag) => {
                depth += 1;
                each(Piece::Start(&tag));
            }
            Event::Empty(tag) => each(Piece::Start(&tag)),
            Event::End(tag) => {
                depth -= 1;
                each(Piece::End(&tag));
            }
            Event::Text(text) => each(Piece::Text(&text)),
            Event::CData(text) => each(Piece::Text(&text)),
            Event::GeneralRef(name) => match (quick_xml::escape::resolve_xml_entity(&name), name.resolve_char_ref()) {
                (Some(text), _) => each(Piece::Text(text)),
                (_, Ok(Some(character))) => each(Piece::Text(character.encode_utf8(&mut [0; 4]))),
                _ => return Err(malformed(&format_args!("unknown reference &{};", &*name))),
            },
            Event::Eof if well_formed && depth != 0 => return Err(malformed(&"an element is not closed")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The values of these attributes of a tag that was read back.
pub(crate) fn values<'a, const N: usize>(tag: &'a BytesStart<'_>, names: [&str; N]) -> [Option<Cow<'a, str>>; N] {
    let mut values = [const { None }; N];
    for Attribute { key, value } in tag.attributes().with_checks(false).flatten() {
        if let (Some(index), Cow::Borrowed(value)) = (names.iter().position(|name| *name == key.0), value) {
            values[index] = quick_xml::escape::unescape(value).ok();
        }
    }
    values
}
