//! The lines of a document before it is cut into pages, and the blank ones between them.

use super::cells::{BLANK, DOT_5, SOLID, Text};
use super::wrap::Measure;
use crate::{Document, Error};

/// Every indent in braille is a multiple of this.
pub(super) const STEP: usize = 2;
/// The blank cells on each side of a centred line, at least.
pub(super) const CENTRED_MARGIN: usize = 3;

pub(super) type Done = Result<(), Error>;

/// One line of cells, without blank ones at its end.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub(super) cells: Vec<u8>,
    /// Whether it must be on the same page as the next line of text.
    pub(super) leads: bool,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Inner,
    /// The first line of a block.
    Start,
    /// The first line of a heading.
    Heading,
    Rule,
}

/// How text is set. Margins count the blank cells before it, so BANA's "3-1" is 2 and 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Filled {
        first: usize,
        runover: usize,
    },
    Centred,
    /// Spaces count, and a line that runs over is marked.
    Literal {
        margin: usize,
    },
}

impl Shape {
    /// 1-3, at a margin.
    pub(super) fn hanging(margin: usize) -> Self {
        Self::Filled { first: margin, runover: margin + STEP }
    }

    /// 3-1, at a margin.
    pub(super) fn indented(margin: usize) -> Self {
        Self::Filled { first: margin + STEP, runover: margin }
    }

    pub(super) fn blocked(margin: usize) -> Self {
        Self::Filled { first: margin, runover: margin }
    }
}

pub(super) struct Lines<'a> {
    page: &'a Document,
    pub(super) measure: Measure,
    lines: Vec<Line>,
    /// What the lines take of the page's budget.
    bytes: usize,
    /// Whether a blank line is due before more text.
    gap: bool,
    /// Whether a rule is due before more text.
    rule: bool,
    /// The level of the heading that was set last, from 1 to 3, if nothing has followed it.
    heading: Option<u8>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(page: &'a Document, measure: Measure) -> Self {
        Self { page, measure, lines: Vec::new(), bytes: 0, gap: false, rule: false, heading: None }
    }

    pub(super) fn finish(self) -> Vec<Line> {
        self.lines
    }

    /// Asks for a blank line before the next text. Asking twice gives one.
    pub(super) fn gap(&mut self) {
        self.gap = true;
    }

    /// Asks for a blank line, unless that would part the next text from a heading or label that leads to it.
    pub(super) fn gap_unless_led(&mut self) {
        self.gap |= self.lines.last().is_some_and(|line| !line.leads);
    }

    /// Asks for a rule before the next text. A heading divides the text already, so it has none on either side.
    pub(super) fn rule(&mut self) {
        self.rule = self.heading.is_none() && !self.lines.is_empty();
    }

    /// Keeps the last line on the page of the next.
    pub(super) fn lead(&mut self) {
        if let Some(last) = self.lines.last_mut() {
            last.leads = true;
        }
    }

    /// Sets a centred, cell-5 or cell-7 heading, and gives its first line (BF 4.3.3, 4.5.6, 4.6.2).
    pub(super) fn heading(&mut self, level: u8, text: &Text) -> Result<Option<usize>, Error> {
        if text.is_blank() {
            return Ok(None);
        }
        let level = level.min(3);
        self.rule = false;
        match (self.heading, level) {
            (Some(1), 1) | (Some(2), 2 | 3) => self.gap = false,
            (None, 3) => self.gap_unless_led(),
            _ => self.gap(),
        }
        let shape = if level == 1 { Shape::Centred } else { Shape::blocked(usize::from(level) * STEP) };
        let before = self.lines.len();
        self.set(text, shape, true)?;
        (self.heading, self.gap) = (Some(level), level == 1);
        let first = (before..self.lines.len()).find(|&index| !self.lines[index].cells.is_empty());
        if let Some(index) = first {
            self.lines[index].role = Role::Heading;
        }
        Ok(first)
    }

    /// Sets text in a shape. After a break it goes on at the runover, if that is further in than its start.
    pub(super) fn set(&mut self, text: &Text, mut shape: Shape, leads: bool) -> Done {
        let mut role = if matches!(shape, Shape::Literal { .. }) { Role::Inner } else { Role::Start };
        for cells in text.lines() {
            for cells in self.shaped(cells, shape) {
                self.push(Line { cells, leads, role: std::mem::take(&mut role) })?;
            }
            if let Shape::Filled { first, runover } = &mut shape
                && role == Role::Inner
            {
                *first = (*first).max(*runover);
            }
        }
        Ok(())
    }

    fn shaped(&self, cells: &[u8], shape: Shape) -> Vec<Vec<u8>> {
        match shape {
            Shape::Filled { first, runover } => self.measure.fill(cells, first, runover),
            Shape::Literal { margin } => self.measure.literal(cells, margin),
            Shape::Centred => {
                let narrow = Measure { width: self.measure.width - 2 * CENTRED_MARGIN, ..self.measure };
                narrow.fill(cells, 0, 0).iter().map(|line| centred(line, self.measure.width)).collect()
            }
        }
    }

    /// Adds a line that is already laid out.
    pub(super) fn push(&mut self, line: Line) -> Done {
        let gap = std::mem::take(&mut self.gap) && self.lines.last().is_some_and(|last| !last.cells.is_empty());
        self.lines.extend(gap.then(Line::default));
        if std::mem::take(&mut self.rule) {
            let cells = centred(&drawn_line(self.measure.width / 3), self.measure.width);
            self.bytes += cells.len();
            self.lines.push(Line { cells, leads: false, role: Role::Rule });
            self.lines.extend(gap.then(Line::default));
        }
        self.heading = None;
        self.bytes += line.cells.len();
        self.lines.push(line);
        self.page.check_size(self.bytes + size_of_val(self.lines.as_slice()))
    }
}

pub(super) fn centred(cells: &[u8], width: usize) -> Vec<u8> {
    [&vec![BLANK; width.saturating_sub(cells.len()) / 2], cells].concat()
}

/// A horizontal line in UEB's line mode (16.2).
pub(super) fn drawn_line(length: usize) -> Vec<u8> {
    std::iter::once(DOT_5).chain(std::iter::repeat(SOLID)).take(length).collect()
}

/// Fills a line to `end` with a blank cell and guide dots, or with blank cells if two dots would not fit (16.5.1).
pub(super) fn guide_to(line: &mut Vec<u8>, end: usize) {
    if line.len() + 3 <= end {
        line.push(BLANK);
        line.resize(end, DOT_5);
    }
    line.resize(end.max(line.len()), BLANK);
}
