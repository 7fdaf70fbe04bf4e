//! Print text with its styles, as it waits to be translated.

/// These stand in print for what has no character. No text of a page has a control character.
pub(super) const LOWER: char = '\u{1}';
pub(super) const RAISE: char = '\u{2}';
/// Ends what [`LOWER`] or [`RAISE`] began.
pub(super) const RETURN: char = '\u{3}';
/// A space inside one number, as in `1&nbsp;000`.
pub(super) const NUMERIC_SPACE: char = '\u{4}';

pub(super) fn is_sign(character: char) -> bool {
    (LOWER..=NUMERIC_SPACE).contains(&character)
}

pub(super) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\n')
}

/// One way in which text can be set.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Face {
    Italic,
    Bold,
    Underline,
    /// Displayed code, whose spaces count.
    Literal,
    /// Words of another language that stay in the code around them, and so take none of its contractions.
    Foreign,
    /// A transcriber's note: words that describe the page and are not its own.
    Note,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub(super) struct Style {
    faces: u8,
    /// Which of the page's braille codes it is in. The page's own is 0.
    pub(super) code: u16,
}

impl Style {
    pub(super) const PLAIN: Self = Self { faces: 0, code: 0 };

    pub(super) fn has(self, face: Face) -> bool {
        self.faces & (1 << face as u8) != 0
    }

    pub(super) fn with(self, face: Face) -> Self {
        Self { faces: self.faces | (1 << face as u8), ..self }
    }

    pub(super) fn without(self, face: Face) -> Self {
        Self { faces: self.faces & !(1 << face as u8), ..self }
    }

    pub(super) fn in_code(self, code: u16) -> Self {
        Self { code, ..self }
    }

    pub(super) fn unemphasized(self) -> Self {
        self.without(Face::Italic).without(Face::Bold).without(Face::Underline)
    }
}

pub(super) type Styled = (char, Style);

/// The text of one block. A line feed in it starts a new line.
#[derive(Default)]
pub(super) struct Print(Vec<Styled>);

impl Print {
    pub(super) fn of(text: &str, style: Style) -> Self {
        let mut print = Self::default();
        print.push(text, style);
        print
    }

    pub(super) fn push(&mut self, text: &str, style: Style) {
        // In print, the edge of an image or control was enough to part it from the next word.
        let leaves_note = !style.has(Face::Note) && self.0.last().is_some_and(|(_, last)| last.has(Face::Note));
        if leaves_note && text.starts_with(char::is_alphanumeric) {
            self.separate(style);
        }
        self.0.reserve(text.len());
        for (at, character) in text.char_indices() {
            let shown = match character {
                '\n' | ' '..='~' => character,
                _ if is_invisible(character) => continue,
                _ if !style.has(Face::Literal) && parts_thousands(text, at, character) => NUMERIC_SPACE,
                // Tables differ on which spaces they know, and braille has only one.
                _ if character.is_whitespace() || character.is_control() => ' ',
                _ => character,
            };
            self.0.push((shown, style));
        }
    }

    pub(super) fn sign(&mut self, sign: char, style: Style) {
        self.0.push((sign, style));
    }

    pub(super) fn note(&mut self, text: &str, around: Style) {
        self.separate(around);
        self.push(text, around.unemphasized().with(Face::Note));
    }

    /// Adds a space unless the line is empty or ends in one.
    pub(super) fn separate(&mut self, style: Style) {
        if self.0.last().is_some_and(|&(character, _)| !is_space(character)) {
            self.0.push((' ', style));
        }
    }

    /// Removes the blank lines at both ends, and keeps the indent of the first line of text.
    pub(super) fn trim_blank_lines(&mut self) {
        while self.0.pop_if(|(character, _)| is_space(*character)).is_some() {}
        let blank = self.0.iter().take_while(|&&(character, _)| is_space(character)).count();
        self.0.drain(..self.0[..blank].iter().rposition(|&(character, _)| character == '\n').map_or(0, |end| end + 1));
    }

    pub(super) fn characters(&self) -> &[Styled] {
        &self.0
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &[Styled]> {
        self.0.split(|&(character, _)| character == '\n')
    }
}

/// A fixed space with one to three digits before it and three after is clearly inside a number (UEB 6.6).
fn parts_thousands(text: &str, at: usize, space: char) -> bool {
    if !matches!(space, '\u{A0}' | '\u{2007}' | '\u{2009}' | '\u{202F}') {
        return false;
    }
    let before = text[..at].bytes().rev().take_while(u8::is_ascii_digit).count();
    let after = text[at + space.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count();
    (1..=3).contains(&before) && after == 3
}

/// The soft hyphen, zero-width characters, marks of direction and variation selectors, none of which print shows.
pub(super) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
        || matches!(character, '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
}
