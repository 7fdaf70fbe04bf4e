//! Braille cells. A cell is a byte with a bit for each dot, as in Unicode.

/// North American braille ASCII, in the order of Unicode's patterns.
const ASCII: &[u8; 64] = b" A1B'K2L@CIF/MSP\"E3H9O6R^DJG>NTQ,*5<-U8V.%[$+X!&;:4\\0Z7(_?W]#Y)=";

pub(super) const BLANK: u8 = 0;
/// UEB's line continuation indicator, guide dot and numeric space, and the start of a drawn line.
pub(super) const DOT_5: u8 = cell(b'"');
/// One cell of a drawn line.
pub(super) const SOLID: u8 = cell(b'3');
pub(super) const HYPHEN: u8 = cell(b'-');
pub(super) const NUMBER_SIGN: u8 = cell(b'#');
pub(super) const DOTS_7_AND_8: u8 = 0xC0;

/// The cell for a character of braille ASCII.
pub(super) const fn from_ascii(character: u8) -> Option<u8> {
    let mut dots = 0;
    while dots < ASCII.len() {
        if ASCII[dots] == character {
            return Some(dots as u8);
        }
        dots += 1;
    }
    None
}

/// As [`from_ascii`], for constants.
pub(super) const fn cell(character: u8) -> u8 {
    from_ascii(character).expect("the constant is braille ASCII")
}

/// The cells for a constant in braille ASCII.
pub(super) fn cells(ascii: &str) -> impl Iterator<Item = u8> + Clone {
    ascii.bytes().map(cell)
}

pub(super) fn to_ascii(cell: u8) -> char {
    char::from(ASCII[usize::from(cell & !DOTS_7_AND_8)])
}

pub(super) fn has_eight_dots(cells: &[u8]) -> bool {
    cells.iter().any(|cell| cell & DOTS_7_AND_8 != 0)
}

/// Whether a cell only modifies the one after it.
pub(super) fn is_prefix(cell: u8) -> bool {
    const LEFT_DOTS: u8 = 0x07;
    cell != BLANK && (cell & LEFT_DOTS == 0 || cell == NUMBER_SIGN)
}

pub(super) fn words(cells: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    cells.split(|&cell| cell == BLANK).filter(|word| !word.is_empty())
}

pub(super) fn trim_start(cells: &[u8]) -> &[u8] {
    &cells[cells.iter().take_while(|&&cell| cell == BLANK).count()..]
}

pub(super) fn trim_end(cells: &[u8]) -> &[u8] {
    &cells[..cells.iter().rposition(|&cell| cell != BLANK).map_or(0, |last| last + 1)]
}

/// Translated text, with the breaks that the print had.
#[derive(Clone, Default, Debug)]
pub(super) struct Text {
    pub(super) cells: Vec<u8>,
    /// Where each line but the first starts.
    breaks: Vec<usize>,
}

impl Text {
    pub(super) fn of(cells: impl IntoIterator<Item = u8>) -> Self {
        Self { cells: cells.into_iter().collect(), breaks: Vec::new() }
    }

    pub(super) fn new_line(&mut self) {
        self.breaks.push(self.cells.len());
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &[u8]> + Clone {
        let starts = std::iter::once(0).chain(self.breaks.iter().copied());
        let ends = self.breaks.iter().copied().chain([self.cells.len()]);
        starts.zip(ends).map(|(start, end)| &self.cells[start..end])
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.lines().flat_map(words)
    }

    pub(super) fn is_blank(&self) -> bool {
        self.cells.iter().all(|&cell| cell == BLANK)
    }

    /// Adds `other` to the last line, after so many blank cells.
    pub(super) fn run_on(&mut self, blanks: usize, other: &Self) {
        if other.is_blank() {
            return;
        }
        if !self.is_blank() {
            self.cells.extend(std::iter::repeat_n(BLANK, blanks));
        }
        self.breaks.extend(other.breaks.iter().map(|at| at + self.cells.len()));
        self.cells.extend(&other.cells);
    }

    /// With one blank cell between words, and none at the ends of a line.
    pub(super) fn single_spaced(&self) -> Self {
        let mut text = Self { cells: Vec::with_capacity(self.cells.len()), breaks: Vec::new() };
        for (number, line) in self.lines().enumerate() {
            if number > 0 {
                text.new_line();
            }
            for (index, word) in words(line).enumerate() {
                text.cells.extend((index > 0).then_some(BLANK));
                text.cells.extend_from_slice(word);
            }
        }
        text
    }
}
