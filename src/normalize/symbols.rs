//! The Symbol and Wingdings fonts, which drew other signs in the places of letters: `m` in Symbol is μ.

use encoding_rs::WINDOWS_1252;

use crate::scan::starts_ignoring_case;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Face {
    Ordinary,
    Symbol,
    Wingdings,
}

/// The signs for the codes from 0x20 up, sixteen to a row. A space stands where the font has none.
const SYMBOL: [&str; 14] = [
    " !∀#∃%&∋()∗+,−./",
    "0123456789:;<=>?",
    "≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟ",
    "ΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
    "‾αβχδεφγηιϕκλμνο",
    "πθρστυϖωξψζ{|}∼ ",
    "                ",
    "                ",
    " ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓",
    "°±″≥×∝∂•÷≠≡≈…⏐⎯↵",
    "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉",
    "∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓",
    "◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪",
    " ⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭ ",
];

/// Where Unicode has several signs that are alike, this is the one that most fonts can show.
const WINGDINGS: [&str; 14] = [
    " ✏✂✁👓🔔📖🕯☎✆✉🖃📪📫📬📭",
    "📁📂📄🗏🗐🗄⌛⌨🖰🖲💻🖴🖫🖬✇✍",
    "🖎✌👌👍👎☜☞☝☟🖐☺😐☹💣☠⚐",
    "🏱✈☼💧❄✝✞🕈✠✡☪☯🕉☸♈♉",
    "♊♋♌♍♎♏♐♑♒♓🙰🙵●❍■□",
    "◻❑❒⬧⧫◆❖⬥⌧⮹⌘❀✿❝❞ ",
    "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹",
    "❺❻❼❽❾❿🙢🙠🙡🙣🙞🙜🙝🙟·•",
    " ○⭕🞈◉◎❍▪◻🟂✦★✶✴✹✵",
    "⯐⌖⟡⌑⯑✪✰🕐🕑🕒🕓🕔🕕🕖🕗🕘",
    "🕙🕚🕛⮰⮱⮲⮳⮴⮵⮶⮷🙪🙫🙕🙔🙗",
    "🙖🙐🙑🙒🙓⌫⌦⮘➢⮙⮛⮈➲⮉⮋←",
    "→↑↓↖↗↙↘⬅➔⬆⬇⬉⬈⬋⬊⇦",
    "⇨⇧⇩⬄⇳⬁⬀⬃⬂▭▫✗✓☒☑⊞",
];

impl Face {
    /// The face that the first of a list of font names stands for.
    pub(super) fn named(families: &str) -> Self {
        let first = families.trim_start_matches("&quot;").trim_start_matches(['"', '\'', ' ']);
        let is = |name: &str| {
            let rest = first.get(name.len()..).filter(|_| starts_ignoring_case(first.as_bytes(), name.as_bytes()));
            // "Wingdings 2" is another font.
            rest.is_some_and(|rest| !rest.trim_start().starts_with(|next: char| next.is_alphanumeric()))
        };
        if is("symbol") || is("symbol mt") || is("symbolmt") {
            Self::Symbol
        } else if is("wingdings") {
            Self::Wingdings
        } else {
            Self::Ordinary
        }
    }

    /// What `text` showed in this face.
    pub(super) fn show(self, text: &str) -> String {
        let rows = match self {
            Self::Ordinary => return text.to_owned(),
            Self::Symbol => &SYMBOL,
            Self::Wingdings => &WINGDINGS,
        };
        let sign = |typed: char| {
            let place = usize::from(code_of(typed)?.checked_sub(0x20)?);
            rows[place / 16].chars().nth(place % 16).filter(|&sign| sign != ' ')
        };
        text.chars().map(|typed| sign(typed).unwrap_or(typed)).collect()
    }
}

/// The byte that the author typed. Word saved it in the private use area.
fn code_of(typed: char) -> Option<u8> {
    match u32::from(typed) {
        code @ (0..=0xff | 0xf020..=0xf0ff) => Some(code as u8),
        _ => {
            let mut buffer = [0; 4];
            let (bytes, _, is_unmappable) = WINDOWS_1252.encode(typed.encode_utf8(&mut buffer));
            (!is_unmappable).then(|| bytes[0])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_has_sixteen_signs() {
        for row in SYMBOL.iter().chain(&WINGDINGS) {
            assert_eq!(row.chars().count(), 16, "{row}");
        }
    }

    #[test]
    fn letters_become_the_signs_that_they_showed() {
        assert_eq!(Face::Symbol.show("a W £ \u{f0b7} 5\u{a0}π"), "α Ω ≤ • 5\u{a0}π");
        assert_eq!(Face::Wingdings.show("J ü à § Ÿ"), "☺ ✓ → ▪ •");
    }

    #[test]
    fn only_the_first_family_counts() {
        assert_eq!(Face::named("&quot;Symbol&quot;, serif"), Face::Symbol);
        assert_eq!(Face::named("WINGDINGS;color:red"), Face::Wingdings);
        for other in ["Arial, Symbol", "Wingdings 2", "Symbola", "Segoe UI Symbol"] {
            assert_eq!(Face::named(other), Face::Ordinary, "{other}");
        }
    }
}
