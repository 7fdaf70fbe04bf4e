//! Lines and columns for byte offsets.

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
