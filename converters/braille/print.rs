//! Print text with its styles, as it waits to be translated.

use std::ops::BitOr;

/// A set of styles.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub(super) struct Style(u8);

impl Style {
    pub(super) const PLAIN: Self = Self(0);
    pub(super) const ITALIC: Self = Self(1);
    pub(super) const BOLD: Self = Self(2);
    pub(super) const UNDERLINE: Self = Self(4);
    pub(super) const UNCONTRACTED: Self = Self(8);
    /// A transcriber's note: words that describe the page and are not its own.
    pub(super) const NOTE: Self = Self(16);

    pub(super) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Style {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The text of one block. A line feed in it starts a new line.
#[derive(Default)]
pub(super) struct Print(Vec<(char, Style)>);

impl Print {
    pub(super) fn of(text: &str, style: Style) -> Self {
        let mut print = Self::default();
        print.push(text, style);
        print
    }

    pub(super) fn push(&mut self, text: &str, style: Style) {
        // In print, the edge of an image or control was enough to part it from the next word.
        let leaves_note = !style.has(Style::NOTE) && self.0.last().is_some_and(|(_, last)| last.has(Style::NOTE));
        if leaves_note && text.starts_with(char::is_alphanumeric) {
            self.separate();
        }
        let shown = text.chars().filter(|&character| !is_invisible(character)).map(|character| match character {
            '\n' => '\n',
            // Tables differ on which spaces they know, and braille has only one.
            space if space.is_whitespace() || space.is_control() => ' ',
            other => other,
        });
        self.0.extend(shown.map(|character| (character, style)));
    }

    pub(super) fn note(&mut self, text: &str) {
        self.separate();
        self.push(text, Style::NOTE);
    }

    /// Adds a space unless the line is empty or ends in one.
    pub(super) fn separate(&mut self) {
        if self.0.last().is_some_and(|(character, _)| !character.is_whitespace()) {
            self.0.push((' ', Style::PLAIN));
        }
    }

    /// Removes the blank lines at both ends, and keeps the indent of the first line of text.
    pub(super) fn trim_blank_lines(&mut self) {
        while self.0.pop_if(|(character, _)| character.is_whitespace()).is_some() {}
        let blank = self.0.iter().take_while(|(character, _)| character.is_whitespace()).count();
        self.0.drain(..self.0[..blank].iter().rposition(|&(character, _)| character == '\n').map_or(0, |end| end + 1));
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &[(char, Style)]> {
        self.0.split(|&(character, _)| character == '\n')
    }
}

/// The soft hyphen, zero-width characters, marks of direction and variation selectors, none of which print shows.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
        || matches!(character, '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
}
