//! What may stand in a page's text, and how it is spaced.

use encoding_rs::WINDOWS_1252;

/// What stands for `character` in a page's text: nothing for a control character.
pub(crate) fn printable(character: char) -> Option<char> {
    match character {
        '\t' | '\n' => Some(character),
        '\r' => Some('\n'),
        '\u{b}' | '\u{c}' => Some(' '),
        // Authors who wrote these numbers meant the characters that Windows has there.
        '\u{80}'..='\u{9f}' => {
            let byte = [character as u8];
            WINDOWS_1252.decode_without_bom_handling(&byte).0.chars().next().filter(|windows| !windows.is_control())
        }
        '\u{feff}' | '\u{fffe}' | '\u{ffff}' => None,
        _ => (!character.is_control()).then_some(character),
    }
}

/// Whether a character belongs to a script that puts no spaces between words.
pub(crate) fn is_unspaced(character: char) -> bool {
    matches!(character,
        '\u{2e80}'..='\u{312f}' | '\u{3190}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff01}'..='\u{ff9f}'
        | '\u{20000}'..='\u{3ffff}')
}
