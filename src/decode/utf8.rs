//! UTF-8 that was cut, or had bytes of another encoding pasted into it.

use encoding_rs::WINDOWS_1252;

use super::detect::non_ascii_runs;

/// What the non-ASCII bytes of a page look like when they are read as UTF-8.
#[derive(Default)]
pub(super) struct Tally {
    characters: usize,
    /// Western letters and punctuation, whose bytes (`Ã©`, `â€™`) spell nothing in any other encoding.
    pub(super) telling: usize,
    faults: usize,
}

impl Tally {
    pub(super) fn of(bytes: &[u8]) -> Self {
        let mut tally = Self::default();
        for run in non_ascii_runs(bytes).map(|run| &bytes[run]) {
            for chunk in run.utf8_chunks() {
                tally.characters += chunk.valid().chars().count();
                // A dash or a quotation mark whose last byte some editor has replaced is a sign of UTF-8 all the same.
                tally.faults += usize::from(!chunk.invalid().is_empty() && run != b"\xe2\x80");
                // Part of a run of Chinese or Russian may be valid by chance.
                if chunk.valid().len() == run.len() {
                    tally.telling += chunk.valid().chars().filter(|&character| is_telling(character)).count();
                }
            }
        }
        tally
    }

    /// Whether the faults are so few that damage must be their cause.
    pub(super) fn is_utf8(&self) -> bool {
        self.characters > 0 && (self.characters >= 3 * self.faults || self.telling >= self.faults)
    }
}

fn is_telling(character: char) -> bool {
    matches!(character, '\u{a0}'..='\u{17f}' | '\u{2000}'..='\u{2122}')
}

/// Whether valid UTF-8 is so by more than chance: `É` and a no-break space in Latin-1 are the UTF-8 for `ɠ`.
pub(super) fn is_convincing(text: &str) -> bool {
    let characters = non_ascii_runs(text.as_bytes()).flat_map(|run| text[run].chars());
    characters.enumerate().any(|(index, character)| is_telling(character) || character.len_utf8() > 2 || index >= 2)
}

/// A stray byte was most often pasted in from a Windows editor, and is read as that wrote it. What is left of a character
/// that lost its end becomes U+FFFD.
pub(super) fn mend(bytes: &[u8], warnings: &mut Vec<String>) -> String {
    let mut text = String::with_capacity(bytes.len());
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let follows_utf8 = chunk.valid().ends_with(|last: char| !last.is_ascii());
        match chunk.invalid() {
            [first, _, ..] if *first == 0xe2 || follows_utf8 => text.push(char::REPLACEMENT_CHARACTER),
            stray => {
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(stray).0);
                strays += stray.len();
            }
        }
    }
    match strays {
        0 => {}
        1 => warnings.push("one byte is not UTF-8, and is read as windows-1252".to_owned()),
        _ => warnings.push(format!("{strays} bytes are not UTF-8, and are read as windows-1252")),
    }
    text
}
