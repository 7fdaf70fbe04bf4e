//! What a worker makes of a batch of entries, ready to be written.

use std::fmt::Write;
use std::ops::{AddAssign, Index, IndexMut};
use std::panic::{AssertUnwindSafe, catch_unwind};

use html2x::Document;
use html2x::archive::Member;

use super::contents::Contents;

#[derive(Default)]
pub(crate) struct Results {
    /// For standard output, or the file that stands in for it.
    pub(crate) out: Vec<u8>,
    pub(crate) report: Vec<u8>,
    /// Whole lines for standard error.
    pub(crate) messages: String,
    pub(crate) tally: Tally,
    /// What `--index` is to list.
    pub(crate) contents: Contents,
    /// An error that ends the run.
    pub(crate) failure: Option<anyhow::Error>,
}

impl Results {
    /// `text` may have several lines, as a diff does.
    pub(crate) fn say(&mut self, label: &str, text: &str) {
        let lines: Vec<_> = text.lines().map(printable).collect();
        _ = writeln!(self.messages, "html2x: {label}: {}", lines.join("\n  "));
    }

    /// Lists the repairs of a page, for `-v`.
    pub(crate) fn list_repairs(&mut self, label: &str, page: &Document) {
        for repair in page.repairs() {
            let (line, column) = (repair.line(), repair.column());
            _ = write!(self.messages, "{label}:{line}:{column}: {}: {}", repair.name(), repair.description());
            if let Some(quotation) = page.quotation(repair).filter(|quotation| !quotation.is_empty()) {
                let words: Vec<_> = quotation.split_whitespace().collect();
                _ = write!(self.messages, ": \"{}\"", printable(&words.join(" ")));
            }
            self.messages.push('\n');
        }
    }
}

/// Turns a panic into an error. A bug that one page in a million meets must not cost the rest of the crawl.
pub(crate) fn contained<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| "html2x failed on this page; please report it as a bug".to_owned())
}

/// The name of an entry in messages.
pub(crate) fn label(member: &Member) -> String {
    printable(&member.label())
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
    /// The pages that were written or found current, whatever else is said of them.
    Pages,
    Incomplete,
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
