//! Lines and columns for byte offsets.

use std::sync::OnceLock;

use crate::repair::Repair;

/// To keep a copy of a larger page would add too much to the memory that it takes.
const LARGEST_DEFERRED: usize = 1 << 20;

/// Gives a page's repairs their order, lines and columns. Most callers never ask for them, and a modern page has hundreds,
/// so that waits for the first who does.
#[derive(Clone, Default)]
pub(crate) struct Places {
    /// The source, if the work is deferred.
    source: String,
    located: OnceLock<Vec<Repair>>,
}

impl Places {
    pub(crate) fn clear(&mut self) {
        self.source.clear();
        self.located.take();
    }

    pub(crate) fn locate_or_defer(&mut self, repairs: &mut [Repair], source: &str) {
        let Some(last) = repairs.iter().map(|repair| repair.offset as usize).max() else { return };
        match &source[..source.ceil_char_boundary(last)] {
            needed if (1..=LARGEST_DEFERRED).contains(&needed.len()) => self.source.push_str(needed),
            _ => locate(repairs, source),
        }
    }

    pub(crate) fn of<'a>(&'a self, repairs: &'a [Repair]) -> &'a [Repair] {
        if self.source.is_empty() {
            return repairs;
        }
        self.located.get_or_init(|| {
            let mut repairs = repairs.to_vec();
            locate(&mut repairs, &self.source);
            repairs
        })
    }
}

fn locate(repairs: &mut [Repair], source: &str) {
    repairs.sort_by_key(|repair| repair.offset);
    let mut locator = Locator::new(source);
    for repair in repairs {
        let (line, column) = locator.locate(repair.offset as usize);
        (repair.line, repair.column) = (line as u32, column as u32);
    }
}

/// Turns offsets into lines and columns, both counted from 1. Offsets in rising order cost one pass in all.
pub(crate) struct Locator<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
    column: usize,
    /// The first line feed from `offset` on, or the end. On a modern page, one line may hold thousands of offsets.
    line_end: usize,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let text = text.as_bytes();
        Self { text, offset: 0, line: 1, column: 1, line_end: memchr::memchr(b'\n', text).unwrap_or(text.len()) }
    }

    pub(crate) fn locate(&mut self, offset: usize) -> (usize, usize) {
        let offset = offset.min(self.text.len());
        if offset < self.offset {
            (self.offset, self.line, self.column) = (0, 1, 1);
            self.line_end = memchr::memchr(b'\n', self.text).unwrap_or(self.text.len());
        }
        if offset > self.line_end {
            let passed = &self.text[self.line_end..offset];
            self.line += memchr::memchr_iter(b'\n', passed).count();
            self.offset = self.line_end + memchr::memrchr(b'\n', passed).map_or(0, |last| last + 1);
            self.column = 1;
            self.line_end = memchr::memchr(b'\n', &self.text[offset..]).map_or(self.text.len(), |end| offset + end);
        }
        let line = &self.text[self.offset..offset];
        self.column +=
            if line.is_ascii() { line.len() } else { line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() };
        self.offset = offset;
        (self.line, self.column)
    }
}
