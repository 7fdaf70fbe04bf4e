//! Binds the text into volumes, each with its own front matter and its pages numbered from 1 (BF 1.6, 1.15).

use std::ops::Range;

use super::Braille;
use super::blocks::{Body, Heading};
use super::front::{Front, Position};
use super::lines::{Line, Lines, Role, Shape};
use super::pages::{Frame, Section};
use super::wording::{Part, Wording};
use super::wrap::Measure;
use crate::{Document, Error};

/// Stands for the number of volumes while that is not known. It takes as much room as any likely number.
const MANY: usize = 999;

/// The sections of one volume.
pub(super) type Volume = Vec<Section>;

pub(super) fn bind(
    braille: &Braille,
    document: &Document,
    body: Body,
    measure: Measure,
    wording: &mut Wording<'_>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Volume>, Error> {
    let mut frame = Frame { document, size: braille.size, running_head: None };
    if !braille.makes_book(document) {
        let mut text = Section::new(Part::Text);
        text.add(body.lines, &frame, wording)?;
        return Ok(vec![vec![text]]);
    }
    let front = if braille.body_only { None } else { Some(Front::new(document, measure, body.holds, wording)?) };
    frame.running_head = front.as_ref().and_then(Front::running_head);
    let mut binder = Binder { frame, measure, front, body: &body, duplex: braille.duplex, wording };

    let ranges = binder.divide(braille.volume_pages)?;
    let (mut volumes, mut bytes) = (Vec::new(), 0);
    for (index, lines) in ranges.iter().enumerate() {
        let volume = binder.volume(lines.clone(), Position { number: index + 1, of: ranges.len() })?;
        bytes += volume.iter().map(|section| section.bytes).sum::<usize>();
        document.check_size(bytes)?;
        volumes.push(volume);
    }
    let thickest = volumes.iter().map(|volume| binder.thickness(volume)).max().unwrap_or(0);
    if let Some(most) = braille.volume_pages.filter(|&most| thickest > most) {
        warnings.push(format!("a volume needs {thickest} pages for its front matter and any text, and not {most}"));
    }
    Ok(volumes)
}

struct Binder<'a, 'w> {
    frame: Frame<'a>,
    measure: Measure,
    front: Option<Front<'a>>,
    body: &'a Body,
    duplex: bool,
    wording: &'a mut Wording<'w>,
}

impl<'a> Binder<'a, '_> {
    /// The lines of each volume.
    fn divide(&mut self, most_pages: Option<usize>) -> Result<Vec<Range<usize>>, Error> {
        let count = self.body.lines.len();
        let (mut ranges, mut start, mut bytes) = (Vec::new(), 0_usize, 0);
        while let Some(most) = most_pages {
            let position = Position { number: ranges.len() + 1, of: MANY.max(ranges.len() + 2) };
            // The front matter grows with the text, so the longest text that fits is found by halving.
            let mut fitting = start + 1;
            let mut too_many =
                start.saturating_add(most.max(2).saturating_mul(self.frame.size.lines + 1)).min(count) + 1;
            let mut size = 0;
            while fitting + 1 < too_many {
                let end = fitting.midpoint(too_many);
                let volume = self.volume(start..end, position)?;
                let is_least = volume.last().is_none_or(|text| text.pages.len() <= 1 + usize::from(self.duplex));
                if is_least || self.thickness(&volume) <= most {
                    fitting = end
                } else {
                    too_many = end
                }
                size = volume.iter().map(|section| section.bytes).sum();
            }
            bytes += size;
            self.frame.document.check_size(bytes)?;
            let Some(blanks) = self.body.lines.iter().skip(fitting).position(|line| !line.cells.is_empty()) else {
                break;
            };
            let end = self.best_break(start, fitting + blanks);
            ranges.push(start..end);
            start = end;
        }
        ranges.push(start..count);
        Ok(ranges)
    }

    /// Where the next volume starts, at `latest`: at the highest heading in the second half of this one, else at a
    /// heading somewhat earlier, else at a paragraph.
    fn best_break(&self, start: usize, latest: usize) -> usize {
        let lines = &self.body.lines;
        let (half, quarter) = (start + (latest - start) / 2 + 1, start + (latest - start) / 4 + 1);
        let highest = self.headings_in(half..latest + 1).iter().rev().min_by_key(|heading| heading.level);
        let heading = highest.or(self.headings_in(quarter..latest + 1).last()).map(|heading| heading.line);
        let paragraph = || (half..=latest).rev().find(|&line| lines[line].role == Role::Start);
        let chosen = heading.or_else(paragraph).unwrap_or(latest);
        // The headings that lead to it go with it.
        let last_text = lines[start..chosen].iter().rposition(|line| !line.leads && !line.cells.is_empty());
        last_text.map(|last| start + last + 1).filter(|&end| end >= quarter).unwrap_or(chosen)
    }

    fn headings_in(&self, lines: Range<usize>) -> &'a [Heading] {
        let first_from = |line| self.body.headings.partition_point(|heading| heading.line < line);
        &self.body.headings[first_from(lines.start)..first_from(lines.end)]
    }

    /// The pages that a volume takes. On both sides of the paper, each section starts a sheet.
    fn thickness(&self, volume: &Volume) -> usize {
        volume.iter().map(|section| section.pages.len().next_multiple_of(1 + usize::from(self.duplex))).sum()
    }

    fn volume(&mut self, range: Range<usize>, position: Position) -> Result<Volume, Error> {
        let own = &self.body.lines[range.clone()];
        let own = &own[..own.iter().rposition(|line| !line.cells.is_empty()).map_or(0, |last| last + 1)];
        let mut ending = Lines::new(self.frame.document, self.measure);
        let note = self.wording.end_of_volume(position.number, range.end == self.body.lines.len())?;
        ending.set(&note, Shape::Centred, false)?;
        let mut text = Section::new(Part::Text);
        text.add([own, &[Line::default()], &ending.finish()].concat(), &self.frame, self.wording)?;

        let mut volume = Vec::new();
        if let Some(front) = &self.front {
            let on_page = |heading: &'a Heading| (heading, text.page_of(heading.line - range.start));
            let entries: Vec<_> = self.headings_in(range.clone()).iter().map(on_page).collect();
            let contents = front.contents(&entries, &self.frame, self.wording)?;
            let lengths = [contents.pages.len(), text.pages.len()];
            volume.push(front.opening(own, position, lengths, &self.frame, self.wording)?);
            volume.extend((!contents.pages.is_empty()).then_some(contents));
        }
        volume.push(text);
        Ok(volume)
    }
}
