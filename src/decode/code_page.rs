//! The code pages of DOS and the Macintosh that the WHATWG's list lacks.

use oem_cp::code_table as dos;

/// An encoding of one byte to a character, whose lower half is ASCII.
#[derive(PartialEq, Eq, Debug)]
pub(crate) struct CodePage {
    pub(super) name: &'static str,
    high: High,
}

/// The characters of the bytes from 128 on.
#[derive(PartialEq, Eq, Debug)]
enum High {
    Whole(&'static [char; 128]),
    Partial(&'static [Option<char>; 128]),
    Written(&'static str),
}

static ALL: [CodePage; 22] = [
    CodePage { name: "IBM437", high: High::Whole(&dos::DECODING_TABLE_CP437) },
    CodePage { name: "IBM720", high: High::Whole(&dos::DECODING_TABLE_CP720) },
    CodePage { name: "IBM737", high: High::Whole(&dos::DECODING_TABLE_CP737) },
    CodePage { name: "IBM775", high: High::Whole(&dos::DECODING_TABLE_CP775) },
    CodePage { name: "IBM850", high: High::Whole(&dos::DECODING_TABLE_CP850) },
    CodePage { name: "IBM852", high: High::Whole(&dos::DECODING_TABLE_CP852) },
    CodePage { name: "IBM855", high: High::Whole(&dos::DECODING_TABLE_CP855) },
    CodePage { name: "IBM857", high: High::Partial(&dos::DECODING_TABLE_CP857) },
    CodePage { name: "IBM858", high: High::Whole(&dos::DECODING_TABLE_CP858) },
    CodePage { name: "IBM860", high: High::Whole(&dos::DECODING_TABLE_CP860) },
    CodePage { name: "IBM861", high: High::Whole(&dos::DECODING_TABLE_CP861) },
    CodePage { name: "IBM862", high: High::Whole(&dos::DECODING_TABLE_CP862) },
    CodePage { name: "IBM863", high: High::Whole(&dos::DECODING_TABLE_CP863) },
    CodePage { name: "IBM864", high: High::Partial(&dos::DECODING_TABLE_CP864) },
    CodePage { name: "IBM865", high: High::Whole(&dos::DECODING_TABLE_CP865) },
    CodePage { name: "IBM869", high: High::Whole(&dos::DECODING_TABLE_CP869) },
    CodePage {
        name: "x-mac-ce",
        high: High::Written(
            "ÄĀāÉĄÖÜáąČäčĆćéŹźĎíďĒēĖóėôöõúĚěü†°Ę£§•¶ß®©™ę¨≠ģĮįĪ≤≥īĶ∂∑łĻļĽľĹĺŅ\
             ņŃ¬√ńŇ∆«»…\u{a0}ňŐÕőŌ–—“”‘’÷◊ōŔŕŘ‹›řŖŗŠ‚„šŚśÁŤťÍŽžŪÓÔūŮÚůŰűŲųÝýķŻŁżĢˇ",
        ),
    },
    CodePage {
        name: "x-mac-croatian",
        high: High::Written(
            "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®Š™´¨≠ŽØ∞±≤≥∆µ∂∑∏š∫ªºΩžø\
             ¿¡¬√ƒ≈Ć«Č…\u{a0}ÀÃÕŒœĐ—“”‘’÷◊\u{f8ff}©⁄€‹›Æ»–·‚„‰ÂćÁčÈÍÎÏÌÓÔđÒÚÛÙıˆ˜¯πË˚¸Êæˇ",
        ),
    },
    CodePage {
        name: "x-mac-greek",
        high: High::Written(
            "Ä¹²É³ÖÜ\u{385}àâä΄¨çéèêë£™îï•½‰ôö¦€ùûü†ΓΔΘΛΞΠß®©ΣΪ§≠°·Α±≤≥¥ΒΕΖΗΙΚΜΦΫΨΩ\
             άΝ¬ΟΡ≈Τ«»…\u{a0}ΥΧΆΈœ–―“”‘’÷ΉΊΌΎέήίόΏύαβψδεφγηιξκλμνοπώρστθωςχυζϊϋΐΰ\u{ad}",
        ),
    },
    CodePage {
        name: "x-mac-icelandic",
        high: High::Written(
            "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûüÝ°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø\
             ¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€ÐðÞþý·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ",
        ),
    },
    CodePage {
        name: "x-mac-romanian",
        high: High::Written(
            "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ĂȘ∞±≤≥¥µ∂∑∏π∫ªºΩăș\
             ¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€‹›Țț‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ",
        ),
    },
    CodePage {
        name: "x-mac-turkish",
        high: High::Written(
            "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø\
             ¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸĞğİıŞş‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙ\u{f8a0}ˆ˜¯˘˙˚¸˝˛ˇ",
        ),
    },
];

impl CodePage {
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|page| page.name.eq_ignore_ascii_case(name))
    }

    fn high(&self) -> Vec<char> {
        match self.high {
            High::Whole(table) => table.to_vec(),
            High::Partial(table) => table.map(|entry| entry.unwrap_or(char::REPLACEMENT_CHARACTER)).to_vec(),
            High::Written(table) => table.chars().collect(),
        }
    }

    pub(super) fn decode(&self, bytes: &[u8]) -> String {
        let high = self.high();
        bytes.iter().map(|&byte| if byte < 0x80 { char::from(byte) } else { high[usize::from(byte - 0x80)] }).collect()
    }

    /// A character that the page lacks becomes a numeric reference, as in a browser's forms.
    pub(super) fn encode(&self, text: &str) -> Vec<u8> {
        let high = self.high();
        let mut bytes = Vec::with_capacity(text.len());
        for character in text.chars() {
            match high.iter().position(|&known| known == character) {
                Some(index) => bytes.push(0x80 + index as u8),
                None if character.is_ascii() => bytes.push(character as u8),
                None => bytes.extend(format!("&#{};", u32::from(character)).bytes()),
            }
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_page_has_a_character_for_each_byte() {
        for page in &super::ALL {
            assert_eq!(page.high().len(), 128, "{}", page.name);
        }
    }
}
