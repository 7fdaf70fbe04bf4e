//! Where lines of text go: the page, or a cell of a table.

use super::super::layout::lines::{Lines, push_repeated};
use super::wrap::{Extent, plain_spaces, width_of, wrap};

/// The width of rules and of centring when lines are not wrapped.
const USUAL_WIDTH: usize = 72;
/// A rule or a centred line would look absurd beyond this, whatever the width.
const WIDEST: usize = 1000;
/// Deep margins leave this much of a page's line.
const LEAST_ROOM: usize = 10;

pub(super) struct Sheet<'o> {
    pub(super) lines: Lines<'o>,
    /// Where lines are wrapped, or 0 for nowhere.
    width: usize,
    /// The width of a rule at no margin.
    measure: usize,
    /// The margin past which nesting adds no more.
    deepest: usize,
    pub(super) is_cell: bool,
    /// Present on a trial sheet, which is written only to learn how wide a cell needs to be.
    pub(super) needs: Option<Extent>,
    /// The length of the output at the page's limit. Past it nothing more is written, and the page is refused.
    full: usize,
    is_refused: bool,
}

impl<'o> Sheet<'o> {
    pub(super) fn page(out: &'o mut String, width: usize, limit: usize) -> Self {
        let measure = if width == 0 { USUAL_WIDTH } else { width.min(WIDEST) };
        let full = out.len().saturating_add(limit);
        let (lines, deepest) = (Lines::new(out), measure * 2 / 3);
        Self { lines, width, measure, deepest, is_cell: false, needs: None, full, is_refused: false }
    }

    /// A sheet for a cell of this width. All of `out` counts towards the limit.
    pub(super) fn cell<'c>(&self, out: &'c mut String, width: usize) -> Sheet<'c> {
        Sheet {
            lines: Lines::new(out),
            width: if self.wraps() { width } else { 0 },
            measure: width,
            deepest: self.deepest,
            is_cell: true,
            needs: None,
            full: self.bytes_left(),
            is_refused: false,
        }
    }

    pub(super) fn trial<'c>(&self, out: &'c mut String) -> Sheet<'c> {
        Sheet { needs: Some(Extent::default()), ..self.cell(out, 0) }
    }

    pub(super) fn wraps(&self) -> bool {
        self.width > 0
    }

    /// The width that is left for text, or 0 not to wrap.
    #[inline]
    pub(super) fn room(&self) -> usize {
        let least = if self.is_cell { 1 } else { LEAST_ROOM };
        self.width.saturating_sub(self.lines.margin_width()).max(self.width.min(least))
    }

    /// The width in which text is centred.
    pub(super) fn measure(&self) -> usize {
        match (self.wraps(), self.is_cell) {
            (true, _) => self.room().min(WIDEST),
            (false, true) => self.measure.saturating_sub(self.lines.margin_width()),
            (false, false) => self.measure,
        }
    }

    /// Whether margins have taken so much of the line that further nesting adds none.
    #[inline]
    pub(super) fn is_cramped(&self) -> bool {
        self.lines.margin_width() > self.deepest
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.lines.out.len() > self.full || self.is_refused
    }

    pub(super) fn bytes_left(&self) -> usize {
        self.full.saturating_sub(self.lines.out.len())
    }

    pub(super) fn refuse(&mut self) {
        self.is_refused = true;
    }

    /// Counts a layout that is held in memory towards the limit, and tells whether there is room for it.
    pub(super) fn can_hold(&mut self, bytes: usize) -> bool {
        self.is_refused |= bytes > self.bytes_left();
        !self.is_full()
    }

    /// On a trial sheet, records what something needs beside the margin.
    #[inline]
    pub(super) fn need(&mut self, extent: impl FnOnce() -> Extent) {
        if let Some(needs) = &mut self.needs {
            needs.include(extent().beside(self.lines.margin_width()));
        }
    }

    #[inline(always)]
    pub(super) fn line(&mut self, line: &str) {
        if self.lines.out.len() <= self.full {
            self.lines.line(line);
        }
    }

    #[inline]
    pub(super) fn wrapped(&mut self, text: &str) {
        self.need(|| Extent::of_flowing(text));
        wrap(
            text,
            self.room(),
            #[inline(always)]
            |line| self.line(line),
        );
    }

    /// Wraps text and sets each line in the middle of `measure`. Gives the width of the widest.
    pub(super) fn centred(&mut self, text: &str, measure: usize) -> usize {
        let mut widest = 0;
        wrap(text, self.room(), |line| {
            let width = width_of(line);
            widest = widest.max(width);
            if line.is_empty() || self.is_full() {
                return self.line(line);
            }
            self.start_centred(width, measure);
            self.lines.out.push_str(line);
            self.lines.out.push('\n');
        });
        widest
    }

    pub(super) fn rule(&mut self, mark: char, length: usize, measure: usize) {
        self.start_centred(length, measure);
        push_repeated(self.lines.out, mark, length);
        self.lines.out.push('\n');
    }

    #[inline]
    fn start_centred(&mut self, width: usize, measure: usize) {
        self.lines.start_line();
        push_repeated(self.lines.out, ' ', measure.saturating_sub(width) / 2);
    }

    /// Writes text whose lines stay as they are.
    pub(super) fn verbatim(&mut self, text: &str) {
        let text = plain_spaces(text);
        self.need(|| Extent::of_literal(&text));
        if self.lines.margin_width() == 0 {
            self.line(&text)
        } else {
            text.split('\n').for_each(|line| self.line(line))
        }
    }
}
