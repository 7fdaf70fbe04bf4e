//! Cuts lines into numbered pages.

use super::lines::Line;
use super::print::Style;
use super::translate::Translator;
use crate::Error;

/// The blank cells between text and the page number, at least.
const BEFORE_NUMBER: usize = 3;

/// The rows of cells on one page.
pub(super) type Page = Vec<Vec<u8>>;

/// The cells of a line and the lines of a page.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) cells: usize,
    pub(super) lines: usize,
}

pub(super) fn paginate(mut lines: Vec<Line>, size: Size, translator: &mut Translator<'_>) -> Result<Vec<Page>, Error> {
    let mut pages = Vec::new();
    let mut rest = lines.as_mut_slice();
    while let Some(first) = rest.iter().position(|line| !line.cells.is_empty()) {
        let digits: Vec<_> = (pages.len() + 1).to_string().chars().map(|digit| (digit, Style::PLAIN)).collect();
        let mut number = translator.translate(&digits)?;
        number.drain(..number.len().saturating_sub(size.cells));
        let number_at = size.cells - number.len();

        let count = lines_that_fit(&rest[first..], size.lines, number_at.saturating_sub(BEFORE_NUMBER));
        let (own, later) = rest[first..].split_at_mut(count);
        let mut page: Page = own.iter_mut().map(|line| std::mem::take(&mut line.cells)).collect();
        page.resize(size.lines, Vec::new());
        if let Some(last) = page.last_mut() {
            last.resize(number_at, 0);
            last.extend(number);
        }
        pages.push(page);
        rest = later;
    }
    Ok(pages)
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
