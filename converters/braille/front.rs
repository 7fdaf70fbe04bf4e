//! The front matter of a volume: title page, special symbols, transcriber's notes and contents (BF 1.15, 2).

use super::blocks::{Heading, Holds};
use super::cells::{BLANK, Text, cells, trim_end};
use super::lines::{CENTRED_MARGIN, Line, Lines, Role, STEP, Shape, centred, guide_to};
use super::pages::{Frame, Section};
use super::symbols;
use super::translate::{CLOSING, opening_of};
use super::wording::{CONTENTS, DEEPEST_IN_CONTENTS, Part, Wording};
use super::wrap::Measure;
use crate::{Document, Error};

/// The cells at the right of the contents that are kept for page numbers.
const NUMBER_COLUMN: usize = 6;
/// UEB's dot locator for "mention", which shows the height of a symbol that stands alone (3.13).
const LOCATOR: &str = ".=";

/// Which volume this is, counted from 1.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) number: usize,
    pub(super) of: usize,
}

/// What the volumes of a book have alike.
pub(super) struct Front<'a> {
    document: &'a Document,
    measure: Measure,
    /// The title, the author, the source and the code.
    credits: Vec<Text>,
    notes: Vec<Line>,
    /// The indicators of other codes, in braille ASCII, with their meanings.
    switches: Vec<(String, String)>,
}

impl<'a> Front<'a> {
    pub(super) fn new(
        document: &'a Document,
        measure: Measure,
        holds: Holds,
        wording: &mut Wording<'_>,
    ) -> Result<Self, Error> {
        let mut credits = Vec::from(wording.credits()?);
        let code = wording.translator.code();
        let code = format!("In {}", code.title.as_ref().unwrap_or(&code.name));
        credits.push(wording.plain(&code)?);

        let mut notes = Lines::new(document, measure);
        notes.heading(1, &wording.plain("Transcriber's Notes")?)?;
        for note in general_notes(holds, wording) {
            notes.set(&wording.plain(note)?, Shape::indented(0), false)?;
        }

        let others = wording.translator.other_codes().map(|(language, code)| {
            (opening_of(language), format!("Opens a passage in {}", code.title.as_ref().unwrap_or(&code.name)))
        });
        let mut switches: Vec<_> = others.collect();
        switches.push((CLOSING.to_owned(), "Closes a passage in another code".to_owned()));
        Ok(Self { document, measure, credits, notes: notes.finish(), switches })
    }

    /// As many words of the title as fit on one centred line (BF 1.8.2).
    pub(super) fn running_head(&self) -> Option<Vec<u8>> {
        let (title, room) = (&self.credits[0].cells, self.measure.width - 2 * CENTRED_MARGIN);
        let end =
            if title.len() <= room { title.len() } else { title[..=room].iter().rposition(|&cell| cell == BLANK)? };
        (end > 0).then(|| centred(&title[..end], self.measure.width))
    }

    /// The pages that are numbered t1 and on. `lengths` are those of the contents and of the text.
    pub(super) fn opening(
        &self,
        text: &[Line],
        position: Position,
        lengths: [usize; 2],
        frame: &Frame<'_>,
        wording: &mut Wording<'_>,
    ) -> Result<Section, Error> {
        let symbols = self.symbols(text, wording)?;
        let mut count = 2 + usize::from(!symbols.is_empty());
        let mut section = Section::new(Part::Opening);
        // The title page gives the number of these pages, itself among them.
        for _ in 0..3 {
            section = Section::new(Part::Opening);
            section.add(self.title_page(position, [count, lengths[0], lengths[1]], wording)?, frame, wording)?;
            section.add(symbols.clone(), frame, wording)?;
            section.add(self.notes.clone(), frame, wording)?;
            if std::mem::replace(&mut count, section.pages.len()) == section.pages.len() {
                break;
            }
        }
        Ok(section)
    }

    fn title_page(
        &self,
        position: Position,
        lengths: [usize; 3],
        wording: &mut Wording<'_>,
    ) -> Result<Vec<Line>, Error> {
        let mut lines = Lines::new(self.document, self.measure);
        for block in &self.credits {
            lines.set(block, Shape::hanging(0), false)?;
            lines.gap();
        }
        let Position { number, of } = position;
        let volume = if of == 1 { "In one volume".to_owned() } else { format!("Volume {number} of {of}") };
        let parts =
            [Part::Opening, Part::Contents, Part::Text].into_iter().zip(lengths).filter(|&(_, length)| length > 0);
        let span = |(part, length): (Part, usize)| {
            if length == 1 { part.number(1) } else { format!("{}-{}", part.number(1), part.number(length)) }
        };
        let pages = format!("Braille pages {}", parts.map(span).collect::<Vec<_>>().join(", "));
        lines.set(&wording.plain(&volume)?, Shape::hanging(0), false)?;
        lines.set(&wording.plain(&pages)?, Shape::hanging(0), false)?;
        Ok(lines.finish())
    }

    /// The list of the uncommon symbols in `text`. It has no lines if there are none.
    fn symbols(&self, text: &[Line], wording: &mut Wording<'_>) -> Result<Vec<Line>, Error> {
        let mut found = if self.measure.is_ueb { symbols::find(text) } else { Vec::new() };
        let is_used = |symbol: &str| {
            let symbol: Vec<_> = cells(symbol).collect();
            self.switches.len() > 1
                && text.iter().any(|line| line.cells.windows(symbol.len()).any(|part| part == symbol))
        };
        let switches = self.switches.iter().filter(|(symbol, _)| self.measure.is_ueb && is_used(symbol));
        found.extend(switches.map(|(symbol, meaning)| (symbol.as_str(), meaning.as_str())));

        let mut lines = Lines::new(self.document, self.measure);
        if !found.is_empty() {
            lines.heading(1, &wording.plain("Special Symbols Used in This Volume")?)?;
        }
        for (symbol, meaning) in found {
            let mut entry = Text::of(cells(LOCATOR).chain(cells(symbol)));
            entry.run_on(1, &wording.plain(meaning)?);
            lines.set(&entry, Shape::hanging(0), false)?;
        }
        Ok(lines.finish())
    }

    /// The pages that are numbered p1 and on, from a volume's headings and the pages that they are on.
    pub(super) fn contents(
        &self,
        headings: &[(&Heading, usize)],
        frame: &Frame<'_>,
        wording: &mut Wording<'_>,
    ) -> Result<Section, Error> {
        let listed = || headings.iter().filter(|(heading, _)| heading.level <= DEEPEST_IN_CONTENTS);
        let levels = || listed().map(|(heading, _)| usize::from(heading.level));
        let mut section = Section::new(Part::Contents);
        let Some((top, deepest)) = levels().min().zip(levels().max()) else { return Ok(section) };

        let mut lines = Lines::new(self.document, self.measure);
        lines.heading(1, &wording.plain(CONTENTS)?)?;
        for &(heading, page) in listed() {
            let (number, width) = (wording.page_number(Part::Text, page)?, self.measure.width);
            let narrow =
                Measure { width: width.saturating_sub(NUMBER_COLUMN.max(number.len() + 1)).max(4), ..self.measure };
            let words = heading.text.words().collect::<Vec<_>>().join(&BLANK);
            let mut rows = narrow.fill(&words, STEP * (usize::from(heading.level) - top), STEP * (deepest + 1 - top));
            let mut last = rows.pop().unwrap_or_default();
            guide_to(&mut last, width.saturating_sub(number.len() + 1));
            last.push(BLANK);
            last.extend(trim_end(&number));
            rows.into_iter().try_for_each(|cells| lines.push(Line { cells, leads: true, role: Role::Inner }))?;
            lines.push(Line { cells: last, leads: false, role: Role::Inner })?;
        }
        section.add(lines.finish(), frame, wording)?;
        Ok(section)
    }
}

fn general_notes(holds: Holds, wording: &Wording<'_>) -> impl Iterator<Item = &'static str> + use<> {
    let notes = [
        (true, "This book was transcribed by a program from web pages, which have no print page numbers."),
        (true, "Pictures and the fields of forms are replaced by notes."),
        (
            holds.references,
            "A number in square brackets after a link leads to its address, under References at the end of the book.",
        ),
        (wording.dropped_addresses, "Addresses that lead only to other files of the same site are omitted."),
        (
            holds.code,
            "Preformatted text, such as computer code, is uncontracted and keeps its lines. One that runs over ends in \
             dot 5, which is doubled where the line is divided at a space.",
        ),
        (holds.columns, "In a table, guide dots across a whole column show an empty entry."),
    ];
    notes.into_iter().filter_map(|(applies, note)| applies.then_some(note))
}
