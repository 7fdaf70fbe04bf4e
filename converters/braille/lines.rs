//! Breaks translated text into lines.

/// Dot 5, UEB's line continuation indicator. Twice, it says that the line was divided at a space.
const CONTINUED: u8 = 0x10;
/// The blank cells on each side of a centred line, at least.
const CENTRED_MARGIN: usize = 3;

/// One line of cells, without blank ones at its end.
#[derive(Default)]
pub(super) struct Line {
    pub(super) cells: Vec<u8>,
    /// Whether it must be on the same page as the next line of text.
    pub(super) leads: bool,
}

/// How text is set. Margins count the blank cells before it, so BANA's "3-1" is 2 and 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Filled {
        first: usize,
        runover: usize,
    },
    Centred,
    /// Spaces count, and a line that runs over is marked.
    Literal {
        margin: usize,
    },
}

/// The lines of a whole document, before it is cut into pages.
pub(super) struct Lines {
    width: usize,
    lines: Vec<Line>,
    /// Whether a blank line is due before more text.
    gap: bool,
}

impl Lines {
    pub(super) fn new(width: usize) -> Self {
        Self { width, lines: Vec::new(), gap: false }
    }

    pub(super) fn finish(self) -> Vec<Line> {
        self.lines
    }

    /// Asks for a blank line before the next text. Asking twice gives one.
    pub(super) fn gap(&mut self) {
        self.gap = true;
    }

    /// Asks for a blank line, unless that would part the next text from a heading or label that leads to it.
    pub(super) fn gap_unless_led(&mut self) {
        self.gap |= self.lines.last().is_some_and(|line| !line.leads);
    }

    pub(super) fn set(&mut self, cells: &[u8], shape: Shape, leads: bool) {
        let start = self.lines.len();
        match shape {
            Shape::Filled { first, runover } => {
                self.fill(cells, self.limited(first), self.limited(runover), self.width)
            }
            Shape::Literal { margin } => self.literal(trim_end(cells), margin),
            Shape::Centred => {
                self.fill(cells, 0, 0, self.width - 2 * CENTRED_MARGIN);
                for line in self.lines[start..].iter_mut().filter(|line| !line.cells.is_empty()) {
                    line.cells.splice(..0, std::iter::repeat_n(0, (self.width - line.cells.len()) / 2));
                }
            }
        }
        self.lines[start..].iter_mut().for_each(|line| line.leads = leads);
    }

    /// A horizontal line in UEB's line mode, across the middle third of the page.
    pub(super) fn rule(&mut self) {
        const LINE_MODE: u8 = 0x10;
        const SOLID: u8 = 0x12;
        let mut cells = vec![SOLID; self.width / 3];
        cells[0] = LINE_MODE;
        self.set(&cells, Shape::Centred, false);
    }

    /// However deep the nesting, half of the line is left for text.
    fn limited(&self, margin: usize) -> usize {
        margin.min(self.width / 2)
    }

    fn push(&mut self, cells: Vec<u8>) {
        if std::mem::take(&mut self.gap) && self.lines.last().is_some_and(|line| !line.cells.is_empty()) {
            self.lines.push(Line::default());
        }
        self.lines.push(Line { cells, leads: false });
    }

    fn fill(&mut self, cells: &[u8], first: usize, runover: usize, width: usize) {
        let mut line = vec![0; first];
        let mut started = false;
        for mut word in cells.split(|&cell| cell == 0).filter(|word| !word.is_empty()) {
            if started {
                // A word that has to be divided anyway starts here, so that a bullet is not left alone on its line.
                let starts_here = runover + word.len() > width && line.len() < width * 3 / 4 && line.len() + 3 < width;
                if line.len() + 1 + word.len() <= width || starts_here {
                    line.push(0);
                } else {
                    self.push(std::mem::replace(&mut line, vec![0; runover]));
                }
            }
            while line.len() + word.len() > width {
                let (head, tail) = divide(word, width - line.len() - 1);
                line.extend(head.iter().chain(&[CONTINUED]));
                self.push(std::mem::replace(&mut line, vec![0; runover]));
                word = tail;
            }
            line.extend(word);
            started = true;
        }
        if started {
            self.push(line);
        }
    }

    fn literal(&mut self, cells: &[u8], margin: usize) {
        let mut rest = trim_start(cells);
        if rest.is_empty() {
            return self.push(Vec::new());
        }
        let mut line = vec![0; self.limited(margin + cells.len() - rest.len())];
        let runover = self.limited(line.len() + 2);
        while line.len() + rest.len() > self.width {
            let room = self.width - line.len();
            let (head, tail, marks) = match rest[..room - 1].iter().rposition(|&cell| cell == 0) {
                Some(space) => (trim_end(&rest[..space]), &rest[space..], 2),
                None => {
                    // A word that ends just here leaves no room for the double mark, so its end moves down.
                    let (head, tail) = divide(rest, if rest[room - 1] == 0 { room - 2 } else { room - 1 });
                    (head, tail, 1)
                }
            };
            line.extend(head.iter().chain(&[CONTINUED; 2][..marks]));
            self.push(std::mem::replace(&mut line, vec![0; runover]));
            rest = trim_start(tail);
        }
        line.extend(rest);
        self.push(line);
    }
}

/// Cuts a word after at most `room` cells: after a slash or hyphen if one is near, and never between a prefix and the
/// cell that it modifies.
fn divide(word: &[u8], room: usize) -> (&[u8], &[u8]) {
    const LEFT_DOTS: u8 = 0x07;
    const NUMBER_SIGN: u8 = 0x3C;
    const SLASH: [u8; 2] = [0x38, 0x0C];
    const HYPHEN: u8 = 0x24;
    let joint = (room / 2..=room).rev().find(|&end| word[..end].ends_with(&SLASH) || word[..end].ends_with(&[HYPHEN]));
    let last_root = || word[..room].iter().rposition(|&cell| cell & LEFT_DOTS != 0 && cell != NUMBER_SIGN);
    word.split_at(joint.or_else(|| last_root().map(|root| root + 1)).unwrap_or(room))
}

fn trim_start(cells: &[u8]) -> &[u8] {
    &cells[cells.iter().take_while(|&&cell| cell == 0).count()..]
}

fn trim_end(cells: &[u8]) -> &[u8] {
    &cells[..cells.iter().rposition(|&cell| cell != 0).map_or(0, |last| last + 1)]
}
