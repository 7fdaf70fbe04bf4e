//! Gives inferred headings levels that fit their sizes and the real headings round them.

use super::lines::{Page, Role};
use crate::tree::arena::Kind;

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
    let real = page.lines.iter().filter_map(|line| real_level(line.kind)).map(Style::of_real);
    let mut styles: Vec<Style> = headings.iter().map(|&(_, style)| style).chain(real).collect();
    styles.sort_unstable();
    styles.dedup();

    // The sections that are open, from the outermost, each with its level.
    let mut open: Vec<(Style, u8)> = Vec::new();
    let mut headings = headings.iter().peekable();
    for (at, line) in page.lines[..=last].iter_mut().enumerate() {
        if let Some(level) = real_level(line.kind) {
            open.retain(|&(_, outer)| outer < level);
            open.push((Style::of_real(level), level));
        } else if let Some(&(_, style)) = headings.next_if(|&&(line, _)| line == at) {
            let peer = open.iter().find(|&&(other, _)| other == style).map(|&(_, level)| level);
            open.retain(|&(outer, _)| outer > style);
            let below_outer = open.last().map(|&(_, outer)| outer + 1);
            let level = peer.or(below_outer).unwrap_or_else(|| outermost_level(style, &styles)).min(6);
            open.push((style, level));
            line.role = Role::Heading(level);
        }
    }
}

/// The level of a heading that is in no section. Only the page's largest type is level 1.
fn outermost_level(style: Style, styles: &[Style]) -> u8 {
    if styles.last() == Some(&style) && style.is_large { 1 } else { 2 }
}

fn real_level(kind: Kind) -> Option<u8> {
    Kind::HEADINGS.iter().position(|&heading| heading == kind).map(|place| place as u8 + 1)
}
