//! Gives inferred headings levels that fit their sizes and the real headings round them.

use super::bylines::{TOP_LINES, is_at_top};
use super::credits::words_of;
use super::lines::{Line, Page, Role};

/// How a heading is set. The greater stands out more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Style {
    /// It is larger than the page's body text.
    pub(super) is_large: bool,
    pub(super) size: u8,
    pub(super) is_bold: bool,
}

impl Style {
    /// Browsers set `H1` in size 6 and `H6` in size 1. Any of them outranks a line that is merely bold.
    fn of_real(level: u8) -> Self {
        Self { is_large: true, size: 7 - level, is_bold: true }
    }
}

/// `headings` are lines, in order.
pub(super) fn assign(page: &mut Page<'_>, headings: &[(usize, Style)]) {
    let Some(&(last, _)) = headings.last() else { return };
    let title = title(page, headings[0].0);
    let mut styles: Vec<Style> = headings.iter().map(|&(_, style)| style).collect();
    // The highest level of a real heading other than the title.
    let mut highest_real = u8::MAX;
    for (at, line) in page.lines.iter().enumerate() {
        let Some(level) = line.real_level().filter(|_| line.breaks == 0) else { continue };
        styles.push(Style::of_real(level));
        if title != Some(at) {
            highest_real = highest_real.min(level);
        }
    }
    styles.sort_unstable();
    styles.dedup();

    // The sections that are open, from the outermost, each with its level.
    let mut open: Vec<(Style, u8)> = Vec::new();
    // What follows a title that has no real peer is below it, whatever its size.
    let mut highest = 1;
    let mut headings = headings.iter().peekable();
    for (at, line) in page.lines[..=last].iter_mut().enumerate() {
        if let Some(level) = line.real_level() {
            open.retain(|&(_, outer)| outer < level);
            open.push((Style::of_real(level), level));
        } else if let Some(&(_, style)) = headings.next_if(|&&(line, _)| line == at) {
            let peer = open.iter().find(|&&(other, _)| other == style).map(|&(_, level)| level);
            open.retain(|&(outer, _)| outer > style);
            let below_outer = open.last().map(|&(_, outer)| outer + 1);
            let level = peer.or(below_outer).unwrap_or_else(|| outermost_level(style, &styles));
            let level = level.max(highest).min(6);
            open.push((style, level));
            line.role = Role::Heading(level);
        }
        if let Some(&(_, level)) = open.last().filter(|&&(_, level)| title == Some(at) && level < highest_real) {
            highest = level + 1;
        }
    }
}

/// The page's first heading, if it is at the top and is real or says what `TITLE` does.
fn title(page: &Page<'_>, first_inferred: usize) -> Option<usize> {
    let above = &page.lines[..first_inferred.min(TOP_LINES)];
    let real = above.iter().position(|line| line.kind.is_heading());
    let at = real.unwrap_or(first_inferred);
    (is_at_top(page, at) && (real.is_some() || echoes_title(page, &page.lines[at]))).then_some(at)
}

/// Whether most of its words are in `TITLE`.
fn echoes_title(page: &Page<'_>, line: &Line) -> bool {
    let (text, title) = (page.text(line), page.document.title().unwrap_or_default());
    let shared = words_of(&text).filter(|word| words_of(title).any(|other| other.eq_ignore_ascii_case(word)));
    2 * shared.count() > words_of(&text).count()
}

/// The level of a heading that is in no section. Only the page's largest type is level 1.
fn outermost_level(style: Style, styles: &[Style]) -> u8 {
    if styles.last() == Some(&style) && style.is_large { 1 } else { 2 }
}
