//! Lines with margins that nest: indentation, quotation marks, and the markers of list items.

pub(crate) struct Lines<'o> {
    pub(crate) out: &'o mut String,
    /// What every line starts with.
    margin: String,
    /// What the next line starts with instead, where it is the first of one or more items.
    first: String,
    blank_due: bool,
    /// How much of the margin has stayed since the last line, and so belongs on a blank one.
    kept: usize,
    started: bool,
    /// No margin so far has had anything but spaces.
    only_spaces: bool,
}

/// Undoes one [`Lines::indent`].
#[must_use]
pub(crate) struct Level {
    margin: usize,
    has_marker: bool,
}

impl<'o> Lines<'o> {
    pub(crate) fn new(out: &'o mut String) -> Self {
        Self {
            out,
            margin: String::with_capacity(64),
            first: String::with_capacity(64),
            blank_due: false,
            kept: 0,
            started: false,
            only_spaces: true,
        }
    }

    /// Margins are ASCII, so this is their width.
    pub(crate) fn margin_width(&self) -> usize {
        self.margin.len()
    }

    pub(crate) fn has_started(&self) -> bool {
        self.started
    }

    /// Whether the next line is the first of an item.
    pub(crate) fn has_marker(&self) -> bool {
        !self.first.is_empty()
    }

    /// Adds `text` to the margin.
    #[inline]
    pub(crate) fn indent(&mut self, text: &str) -> Level {
        let level = Level { margin: self.margin.len(), has_marker: false };
        self.margin.push_str(text);
        self.only_spaces &= text.bytes().all(|byte| byte == b' ');
        if self.has_marker() {
            self.first.push_str(text);
        }
        level
    }

    /// Starts the next line with `marker`, and those after it with `width` spaces.
    #[inline]
    pub(crate) fn hang(&mut self, marker: &str, width: usize) -> Level {
        let level = Level { margin: self.margin.len(), has_marker: true };
        if self.first.is_empty() {
            self.first.push_str(&self.margin);
        }
        self.first.push_str(marker);
        push_repeated(&mut self.margin, ' ', width);
        level
    }

    #[inline]
    pub(crate) fn outdent(&mut self, level: Level) {
        if level.has_marker && self.has_marker() {
            self.empty_line();
        }
        // A marker from further out is still to be written, less this level's part of it.
        self.first.truncate(self.first.len().saturating_sub(self.margin.len() - level.margin));
        self.margin.truncate(level.margin);
        self.kept = self.kept.min(level.margin);
    }

    /// Asks for a blank line before the next, unless that is the first of the page or of an item.
    #[inline]
    pub(crate) fn blank(&mut self) {
        self.blank_due |= self.started && !self.has_marker();
    }

    #[inline(always)]
    pub(crate) fn start_line(&mut self) {
        if std::mem::take(&mut self.blank_due) {
            if !self.only_spaces {
                self.write_margin_of_blank();
            }
            self.out.push('\n');
        }
        if self.has_marker() {
            self.out.push_str(&self.first);
            self.first.clear();
        } else if !self.margin.is_empty() {
            self.out.push_str(&self.margin);
        }
        (self.kept, self.started) = (self.margin.len(), true);
    }

    #[cold]
    fn write_margin_of_blank(&mut self) {
        self.out.push_str(self.margin[..self.kept].trim_ascii_end());
    }

    #[inline(always)]
    pub(crate) fn line(&mut self, text: &str) {
        if text.is_empty() {
            return self.empty_line();
        }
        self.start_line();
        self.out.push_str(text);
        self.out.push('\n');
    }

    #[inline(never)]
    fn empty_line(&mut self) {
        self.start_line();
        self.out.truncate(self.out.trim_end_matches(' ').len());
        self.out.push('\n');
    }
}

#[inline(always)]
pub(crate) fn push_repeated(out: &mut String, mark: char, count: usize) {
    let run = match mark {
        ' ' => "                ",
        '-' => "----------------",
        '=' => "================",
        '~' => "~~~~~~~~~~~~~~~~",
        _ => return (0..count).for_each(|_| out.push(mark)),
    };
    // Whole runs of a known length are copied without a call.
    let end = out.len() + count;
    while out.len() < end {
        out.push_str(run);
    }
    out.truncate(end);
}

/// Appends a number, without the machinery of `write!`.
#[inline(always)]
pub(crate) fn push_number(out: &mut String, number: usize) {
    if number >= 100 {
        push_hundreds(out, number / 100);
    }
    if number >= 10 {
        out.push(char::from(b'0' + (number / 10 % 10) as u8));
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

#[inline(never)]
fn push_hundreds(out: &mut String, hundreds: usize) {
    push_number(out, hundreds);
}
