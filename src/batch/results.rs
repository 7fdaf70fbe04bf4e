//! What a worker makes of a batch of entries, ready to be written.

use std::fmt::Write;
use std::ops::{AddAssign, Index, IndexMut};

#[derive(Default)]
pub(crate) struct Results {
    /// For standard output, or the file that stands in for it.
    pub(crate) out: Vec<u8>,
    pub(crate) report: Vec<u8>,
    /// Whole lines for standard error.
    pub(crate) messages: String,
    pub(crate) tally: Tally,
}

impl Results {
    /// `text` may have several lines, as a diff does.
    pub(crate) fn say(&mut self, label: &str, text: &str) {
        let lines: Vec<_> = text.lines().map(printable).collect();
        _ = writeln!(self.messages, "html2x: {label}: {}", lines.join("\n  "));
    }

    pub(super) fn clear(&mut self) {
        self.out.clear();
        self.report.clear();
        self.messages.clear();
        self.tally = Tally::default();
    }
}

/// Names and text come from the input, which must not be able to command a terminal or to reorder what it shows.
pub(crate) fn printable(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(is_unsafe, "\u{fffd}")
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Count {
    Converted,
    Current,
    Copied,
    Skipped,
    Failed,
    Unverified,
    BrokenLinks,
    Valid,
    Invalid,
    Warnings,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally([u64; Count::Warnings as usize + 1]);

impl Index<Count> for Tally {
    type Output = u64;

    fn index(&self, count: Count) -> &u64 {
        &self.0[count as usize]
    }
}

impl IndexMut<Count> for Tally {
    fn index_mut(&mut self, count: Count) -> &mut u64 {
        &mut self.0[count as usize]
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum += more);
    }
}
