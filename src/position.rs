//! Lines and columns for byte offsets.

/// Turns offsets into lines and columns, both counted from 1. Offsets in rising order cost one pass in all.
pub(crate) struct Locator<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1, column: 1 }
    }

    pub(crate) fn locate(&mut self, offset: usize) -> (usize, usize) {
        let offset = offset.min(self.text.len());
        if offset < self.offset {
            (self.offset, self.line, self.column) = (0, 1, 1);
        }
        let passed = &self.text[self.offset..offset];
        let line = passed.iter().rposition(|&byte| byte == b'\n').map_or(passed, |last| &passed[last + 1..]);
        if line.len() < passed.len() {
            self.line += memchr::memchr_iter(b'\n', passed).count();
            self.column = 1;
        }
        self.column +=
            if line.is_ascii() { line.len() } else { line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() };
        self.offset = offset;
        (self.line, self.column)
    }
}
