//! The names in an old zip, which are in the code page of the machine that made it.

use encoding_rs::SHIFT_JIS;
use oem_cp::code_table::DECODING_TABLE_CP437;

use crate::archive::member::Place;

#[derive(Clone, Copy)]
pub(super) enum Spelling {
    Cp437,
    ShiftJis,
    /// The bytes are kept. Links in the same encoding still find them.
    Unknown,
}

impl Spelling {
    /// One machine made all the names, so all are weighed together.
    pub(super) fn of<'a>(names: impl Iterator<Item = &'a [u8]>) -> Self {
        let names: Vec<_> = names.filter(|name| str::from_utf8(name).is_err()).collect();
        let as_japanese: Option<Vec<_>> =
            names.iter().map(|name| SHIFT_JIS.decode_without_bom_handling_and_without_replacement(name)).collect();
        // The accented letters of CP437. Its other characters draw boxes, and are in no name.
        let is_letter = |byte: &u8| matches!(byte, 0..=0xa7 | 0xe1);
        if as_japanese.is_some_and(|names| names.iter().any(|name| reads_as_japanese(name))) {
            Self::ShiftJis
        } else if names.iter().all(|name| name.iter().all(is_letter)) {
            Self::Cp437
        } else {
            Self::Unknown
        }
    }

    pub(super) fn place(self, stored: &[u8]) -> Place {
        let decoded = match self {
            _ if str::from_utf8(stored).is_ok() => None,
            Self::Cp437 => Some(oem_cp::decode_string_complete_table(stored, &DECODING_TABLE_CP437)),
            Self::ShiftJis => Some(SHIFT_JIS.decode_without_bom_handling(stored).0.into_owned()),
            Self::Unknown => None,
        };
        // Archivers for DOS wrote their own separator. In Shift_JIS that byte may be half of a character.
        let name = decoded.as_ref().map_or(stored, String::as_bytes);
        let name = name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
        Place::InArchive { name, stored: decoded.map(|_| stored.to_vec()) }
    }
}

/// `schön` in CP437 is also Shift_JIS, but then one kanji stands among Latin letters.
fn reads_as_japanese(name: &str) -> bool {
    let is_japanese = |c: char| matches!(c, '\u{3041}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}');
    let characters: Vec<_> = "/".chars().chain(name.chars()).chain("/".chars()).collect();
    characters.windows(3).any(|three| {
        let stands_alone = !three[0].is_ascii_alphabetic() && !three[2].is_ascii_alphabetic();
        is_japanese(three[1]) && (stands_alone || is_japanese(three[2]))
    })
}
