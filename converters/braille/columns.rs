//! A table in columns: two blank cells between them, a line under each heading, entries of at most two lines, and guide
//! dots after short ones (BF 11.2 to 11.6).

use super::cells::{BLANK, DOT_5, Text, trim_end};
use super::lines::{Done, Line, Lines, Role, STEP, drawn_line, guide_to};
use super::wrap::Measure;

const BETWEEN_COLUMNS: usize = 2;
/// Room for the shortest row of guide dots.
const NARROWEST: usize = 2;

pub(super) struct Columns<'t> {
    rows: &'t [Vec<Text>],
    headers: usize,
    margin: usize,
    widths: Vec<usize>,
}

impl<'t> Columns<'t> {
    /// `None` if the table is too wide, even with its entries on two lines.
    pub(super) fn fit(rows: &'t [Vec<Text>], headers: usize, margin: usize, measure: Measure) -> Option<Self> {
        let count = rows.iter().map(Vec::len).max()?;
        let room = measure.width.checked_sub(margin + BETWEEN_COLUMNS * count.checked_sub(1)?)?;
        let (mut widths, mut natural) = (vec![NARROWEST; count], vec![NARROWEST; count]);
        for (number, row) in rows.iter().enumerate() {
            for (column, entry) in row.iter().enumerate() {
                let ways = || ways_to_set(entry, runover(number, headers));
                widths[column] = widths[column].max(ways().map(|(width, _)| width).min()?);
                natural[column] = natural[column].max(ways().next()?.0);
            }
        }
        let mut spare = room.checked_sub(widths.iter().sum())?;
        // As many columns as can be get all the width that they want, and the next gets what is left.
        let mut by_need: Vec<_> = (0..count).collect();
        by_need.sort_by_key(|&column| natural[column] - widths[column]);
        for column in by_need {
            let more = spare.min(natural[column] - widths[column]);
            widths[column] += more;
            spare -= more;
        }
        Some(Self { rows, headers, margin, widths })
    }

    pub(super) fn set(&self, lines: &mut Lines<'_>) -> Done {
        for (number, row) in self.rows.iter().enumerate() {
            let is_header = number < self.headers;
            if !row.iter().all(Text::is_blank) {
                let [first, second] = self.row(row, number);
                lines.push(Line { cells: first, leads: is_header || !second.is_empty(), role: Role::Start })?;
                if !second.is_empty() {
                    lines.push(Line { cells: second, leads: is_header, role: Role::Inner })?;
                }
            }
            if number + 1 == self.headers {
                let parts: Vec<_> = self.widths.iter().map(|&width| drawn_line(width)).collect();
                let cells = [vec![BLANK; self.margin], parts.join(&[BLANK; BETWEEN_COLUMNS][..])].concat();
                lines.push(Line { cells, leads: number + 1 < self.rows.len(), role: Role::Inner })?;
            }
        }
        Ok(())
    }

    fn row(&self, row: &[Text], number: usize) -> [Vec<u8>; 2] {
        let (is_header, runover) = (number < self.headers, runover(number, self.headers));
        let [mut first, mut second] = [Vec::new(), Vec::new()];
        let mut start = self.margin;
        for (column, (entry, &width)) in row.iter().zip(&self.widths).enumerate() {
            let fitting = ways_to_set(entry, runover).find(|&(needed, _)| needed <= width);
            let [head, tail] = fitting.map(|(_, parts)| parts).unwrap_or_default();
            first.resize(start, BLANK);
            first.extend(head);
            second.resize(start + runover, BLANK);
            second.extend(tail);
            if !is_header && head.is_empty() {
                first.resize(start + width, DOT_5);
            } else if !is_header && tail.is_empty() && column + 1 < row.len() {
                guide_to(&mut first, start + width);
            }
            start += width + BETWEEN_COLUMNS;
        }
        [first, second].map(|line| trim_end(&line).to_vec())
    }
}

/// The second line of an entry is indented, and that of a heading is not.
fn runover(row: usize, headers: usize) -> usize {
    if row < headers { 0 } else { STEP }
}

/// Each way to set an entry on one or two lines, with the width that it takes. Those with a fuller first line come first.
fn ways_to_set(entry: &Text, runover: usize) -> impl Iterator<Item = (usize, [&[u8]; 2])> {
    let mut lines = entry.lines().filter(|line| !line.is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next());
    let as_given = lines.next().is_none().then_some([first, second.unwrap_or_default()]);
    let spaces = (0..first.len()).rev().filter(move |&at| second.is_none() && first[at] == BLANK);
    let ways = as_given.into_iter().chain(spaces.map(move |at| [&first[..at], &first[at + 1..]]));
    ways.map(move |[head, tail]| (head.len().max(if tail.is_empty() { 0 } else { runover + tail.len() }), [head, tail]))
}
