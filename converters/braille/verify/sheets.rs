//! Takes a braille file apart into rows, and checks the size, number and running head of each page.

use quick_xml::Reader;
use quick_xml::events::Event;

use super::super::cells::{BLANK, Text, from_ascii, trim_end, trim_start};
use super::super::wording::{Part, Wording};
use super::super::{Braille, File};
use crate::Error;

/// A row that is not blank, and where it was. Volumes count from 0, and pages and lines from 1.
pub(super) struct Row {
    pub(super) cells: Vec<u8>,
    pub(super) volume: usize,
    /// `None` in a file that has no pages.
    pub(super) page: Option<(Part, usize)>,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct Volume {
    pub(super) opening: Vec<Row>,
    pub(super) contents: Vec<Row>,
    pub(super) text: Vec<Row>,
}

type Sheet = Vec<Vec<u8>>;

/// `title` is that of a book with front matter.
pub(super) fn read(
    braille: &Braille,
    output: &str,
    title: Option<&Text>,
    wording: &mut Wording<'_>,
) -> Result<Vec<Volume>, Error> {
    let sheets = match braille.file {
        File::Brf => output.split_terminator('\x0C').map(|page| page.lines().map(ascii).collect()).collect(),
        File::Pef => pef(output),
        File::Unicode => output.lines().map(patterns).collect::<Result<Sheet, _>>().map(|sheet| vec![sheet]),
    }?;
    if sheets.iter().flatten().any(|row| row.len() > braille.size.cells) {
        return Err(fault(format!("a line has more than {} cells", braille.size.cells)));
    }
    let mut volumes = vec![Volume::default()];
    if braille.file == File::Unicode {
        volumes[0].text.extend(sheets.into_iter().flat_map(|sheet| rows(sheet, 0, None)));
        return Ok(volumes);
    }

    let first = (if title.is_some() { Part::Opening } else { Part::Text }, 1);
    let mut previous: Option<(Part, usize)> = None;
    for (index, mut sheet) in sheets.into_iter().enumerate() {
        if sheet.iter().all(|row| trim_end(row).is_empty()) {
            continue;
        }
        if sheet.len() > braille.size.lines {
            return Err(fault(format!("page {} of the file has more than {} lines", index + 1, braille.size.lines)));
        }
        let possible = match previous {
            None => vec![first],
            Some((Part::Text, page)) => vec![(Part::Text, page + 1), first],
            Some((Part::Contents, page)) => vec![(Part::Contents, page + 1), (Part::Text, 1)],
            Some((Part::Opening, page)) => vec![(Part::Opening, page + 1), (Part::Contents, 1), (Part::Text, 1)],
        };
        let page = remove_number(&mut sheet, &possible, wording)?;
        let page = page.ok_or_else(|| fault(format!("page {} of the file lacks the next page number", index + 1)))?;
        if previous.replace(page).is_some() && page == first {
            volumes.push(Volume::default());
        }
        if let Some(title) = title.filter(|_| page.1 > 1 || page.0 == Part::Contents) {
            remove_running_head(&mut sheet[0], title, braille.size.cells)
                .ok_or_else(|| fault(format!("page {} of the file lacks its running head", index + 1)))?;
        }
        let number = volumes.len() - 1;
        let Volume { opening, contents, text } = &mut volumes[number];
        let part = match page.0 {
            Part::Opening => opening,
            Part::Contents => contents,
            Part::Text => text,
        };
        part.extend(rows(sheet, number, Some(page)));
    }
    Ok(volumes)
}

fn rows(sheet: Sheet, volume: usize, page: Option<(Part, usize)>) -> impl Iterator<Item = Row> {
    let numbered = (1..).zip(sheet).filter(|(_, cells)| !trim_end(cells).is_empty());
    numbered.map(move |(line, cells)| Row { cells, volume, page, line })
}

/// Gives the one of the `possible` numbers that ended the last row.
fn remove_number(
    sheet: &mut Sheet,
    possible: &[(Part, usize)],
    wording: &mut Wording<'_>,
) -> Result<Option<(Part, usize)>, Error> {
    let Some(row) = sheet.last_mut() else { return Ok(None) };
    for &(part, page) in possible {
        let number = wording.page_number(part, page)?;
        if row.strip_suffix(number.as_slice()).is_some_and(|rest| rest.last().is_none_or(|&cell| cell == BLANK)) {
            row.truncate(row.len() - number.len());
            return Ok(Some((part, page)));
        }
    }
    Ok(None)
}

/// The head is the first words of the title. There is none if not even one fits between its margins.
fn remove_running_head(row: &mut Vec<u8>, title: &Text, width: usize) -> Option<()> {
    const MARGINS: usize = 6;
    if title.words().next().is_none_or(|first| first.len() + MARGINS > width) {
        return Some(());
    }
    let head = trim_start(trim_end(row));
    let rest = title.cells.strip_prefix(head).filter(|_| !head.is_empty())?;
    rest.first().is_none_or(|&cell| cell == BLANK).then(|| row.clear())
}

fn ascii(line: &str) -> Result<Vec<u8>, Error> {
    line.bytes().map(from_ascii).collect::<Option<_>>().ok_or_else(|| fault(format!("{line:?} is not braille ASCII")))
}

fn patterns(line: &str) -> Result<Vec<u8>, Error> {
    let cell = |pattern| u8::try_from(u32::from(pattern).checked_sub(0x2800)?).ok();
    line.chars().map(cell).collect::<Option<_>>().ok_or_else(|| fault(format!("{line:?} is not braille cells")))
}

#[expect(clippy::wildcard_enum_match_arm, reason = "the events are another crate's")]
fn pef(output: &str) -> Result<Vec<Sheet>, Error> {
    let (mut xml, mut sheets) = (Reader::from_str(output), Vec::<Sheet>::new());
    let ill_formed = |error: quick_xml::Error| fault(format!("the PEF is not well-formed: {error}"));
    loop {
        match xml.read_event().map_err(ill_formed)? {
            Event::Start(tag) if tag.name().as_ref() == "page" => sheets.push(Sheet::new()),
            Event::Start(tag) if tag.name().as_ref() == "row" => {
                let span = xml.read_to_end(tag.name()).map_err(ill_formed)?;
                let row = patterns(output.get(span.start as usize..span.end as usize).unwrap_or_default())?;
                sheets.last_mut().ok_or_else(|| fault("the PEF has a row outside any page".to_owned()))?.push(row);
            }
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}

fn fault(what: String) -> Error {
    Error::Mismatch(format!("the braille cannot be read back: {what}"))
}
