//! Cuts lines into numbered pages.

use super::cells::BLANK;
use super::lines::{Line, Role};
use super::wording::{Part, Wording};
use crate::{Document, Error};

/// The blank cells between text and the page number, at least.
const BEFORE_NUMBER: usize = 3;
/// A shorter page cannot spare a blank line between its running head and a heading.
const ROOMY_PAGE: usize = 10;

/// The rows of cells on one page.
pub(super) type Page = Vec<Vec<u8>>;

/// The cells of a line and the lines of a page.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) cells: usize,
    pub(super) lines: usize,
}

/// Pages that are numbered together.
pub(super) struct Section {
    part: Part,
    pub(super) pages: Vec<Page>,
    /// For each page, the first of the lines that it was made from.
    pub(super) starts: Vec<usize>,
    /// What the pages take of the document's budget.
    pub(super) bytes: usize,
}

/// What all pages of a document share.
pub(super) struct Frame<'a> {
    pub(super) document: &'a Document,
    pub(super) size: Size,
    pub(super) running_head: Option<Vec<u8>>,
}

impl Section {
    pub(super) fn new(part: Part) -> Self {
        Self { part, pages: Vec::new(), starts: Vec::new(), bytes: 0 }
    }

    /// Adds the lines, from the top of a new page.
    pub(super) fn add(
        &mut self,
        mut lines: Vec<Line>,
        frame: &Frame<'_>,
        wording: &mut Wording<'_>,
    ) -> Result<(), Error> {
        let Size { cells: width, lines: height } = frame.size;
        let opens_page = |line: &Line| !line.cells.is_empty() && line.role != Role::Rule;
        let mut next = 0;
        while let Some(skipped) = lines[next..].iter().position(opens_page) {
            let rest = &mut lines[next + skipped..];
            let mut number = wording.page_number(self.part, self.pages.len() + 1)?;
            number.drain(..number.len().saturating_sub(width));
            let number_at = width - number.len();

            let mut page = Page::with_capacity(height);
            // The title page and page 1 have the title in full.
            if let Some(head) =
                frame.running_head.as_ref().filter(|_| self.part == Part::Contents || !self.pages.is_empty())
            {
                page.push(head.clone());
                page.extend((rest[0].role == Role::Heading && height >= ROOMY_PAGE).then(Vec::new));
            }
            let count = lines_that_fit(rest, height - page.len(), number_at.saturating_sub(BEFORE_NUMBER));
            page.extend(rest[..count].iter_mut().map(|line| std::mem::take(&mut line.cells)));
            page.resize(height, Vec::new());
            page[height - 1].resize(number_at, BLANK);
            page[height - 1].extend(number);

            self.bytes += page.iter().map(|row| size_of_val(row) + row.len()).sum::<usize>();
            frame.document.check_size(self.bytes)?;
            self.pages.push(page);
            self.starts.push(next + skipped);
            next += skipped + count;
        }
        Ok(())
    }

    /// The number of the page that a line went to.
    pub(super) fn page_of(&self, line: usize) -> usize {
        self.starts.partition_point(|&start| start <= line)
    }
}

/// How many lines go on a page whose last line has only `last_room` cells for text.
fn lines_that_fit(lines: &[Line], height: usize, last_room: usize) -> usize {
    let shares_last = lines.get(height - 1).is_none_or(|line| line.cells.len() <= last_room);
    let most = if shares_last { height } else { height - 1 };
    if lines.len() <= most {
        return lines.len();
    }
    // Headings move to the next page, unless there is nothing else on this one.
    let last_text = lines[..most].iter().rposition(|line| !line.leads && !line.cells.is_empty());
    last_text.map_or(most, |last| last + 1)
}
