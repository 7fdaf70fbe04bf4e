//! Holds the output to the page's [limit](Document::limit).

use crate::{Document, Error};

/// The writer asks before each piece, and skips the rest of the page once the limit has been passed.
pub(super) struct Budget {
    /// The length of the output before this page.
    start: usize,
    /// The length that it may reach. Zero once it has been longer.
    end: usize,
}

impl Budget {
    pub(super) fn new(page: &Document, out: &str) -> Self {
        Self { start: out.len(), end: out.len().saturating_add(page.limit()) }
    }

    #[inline(always)]
    pub(super) fn is_spent(&mut self, out: &str) -> bool {
        let is_spent = out.len() > self.end;
        if is_spent {
            self.end = 0;
        }
        is_spent
    }

    /// Refuses a page that was cut short, or whose last piece passed the limit.
    pub(super) fn check(&self, page: &Document, out: &str) -> Result<(), Error> {
        page.check_size(if self.end == 0 { usize::MAX } else { out.len() - self.start })
    }
}
