//! A quick look over a page that tells which of the closer looks it needs. Most pages need none.

use multiversion::multiversion;

/// What kinds of byte a page has.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub(crate) struct Survey {
    highest: u8,
    pub(super) has_return: bool,
    /// One of ASCII's control characters other than tab and the line ends.
    has_control: bool,
    /// In UTF-8, U+0080 to U+009F or one from U+F000 to U+FFFF, among which are those that are never shown.
    has_odd_character: bool,
    /// `~{`
    pub(super) may_be_hz: bool,
}

impl Survey {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        widest_survey(bytes)
    }

    pub(super) fn is_ascii(self) -> bool {
        self.highest.is_ascii()
    }

    /// Whether there is only printable ASCII, with tabs and line feeds.
    pub(super) fn is_plain(self) -> bool {
        self.is_ascii() && !self.has_control && !self.has_return
    }

    /// Whether UTF-8 whose line ends are mended may have work for [`remove_controls`](super::remove_controls).
    pub(crate) fn may_have_controls(self) -> bool {
        self.has_control || self.has_odd_character
    }

    /// Whether UTF-8 may have Chinese or Japanese text.
    pub(crate) fn may_have_unspaced_scripts(self) -> bool {
        self.highest >= 0xe3
    }
}

/// Takes 32 bytes at a time where the processor can.
#[multiversion(targets("x86_64+avx2"))]
fn widest_survey(bytes: &[u8]) -> Survey {
    survey(bytes)
}

#[inline(always)]
fn survey(bytes: &[u8]) -> Survey {
    let [inverse_of_highest, lowest, from_page_marks, from_shift] =
        least(bytes, |byte, next| [!byte, byte, byte.wrapping_sub(0x0b), (byte ^ b'~') | (next ^ b'{')]);
    let mut survey = Survey { highest: !inverse_of_highest, may_be_hz: from_shift == 0, ..Survey::default() };
    survey.has_control = lowest < b'\t';
    if from_page_marks < b' ' - 0x0b || survey.highest >= 0x7f {
        let [from_return, from_page_marks, from_others, from_delete, from_c1, from_last] =
            least(bytes, |byte, next| {
                let from_c1 = (byte ^ 0xc2) | (next & 0x20);
                [byte ^ b'\r', byte.wrapping_sub(0x0b), byte.wrapping_sub(0x0e), byte ^ 0x7f, from_c1, byte ^ 0xef]
            });
        survey.has_return = from_return == 0;
        survey.has_control |= from_page_marks < 2 || from_others < b' ' - 0x0e || from_delete == 0;
        survey.has_odd_character = from_c1 == 0 || from_last == 0;
    }
    survey
}

/// The least of each distance that `measure` gives for a byte and the next. A page has a byte if its distance from that
/// byte is ever zero. Put like that, and not as a test, the compiler makes vector code of it.
#[inline(always)]
fn least<const N: usize>(bytes: &[u8], measure: impl Fn(u8, u8) -> [u8; N]) -> [u8; N] {
    let [.., last] = *bytes else { return [u8::MAX; N] };
    let mut least = measure(last, u8::MAX);
    for (&byte, &next) in bytes.iter().zip(&bytes[1..]) {
        let distances = measure(byte, next);
        for index in 0..N {
            least[index] = least[index].min(distances[index]);
        }
    }
    least
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_find_each_kind_of_byte_at_every_offset() {
        let signs =
            (0..=0xa0).filter_map(char::from_u32).map(String::from).chain(["~{", "\u{feff}", "潮"].map(String::from));
        for sign in signs {
            let is_control = |character: char| character.is_control() && !"\t\n\r".contains(character);
            let expected = Survey {
                highest: sign.bytes().fold(b'a', u8::max),
                has_return: sign == "\r",
                has_control: sign.is_ascii() && sign.contains(is_control),
                has_odd_character: sign == "\u{feff}" || (!sign.is_ascii() && sign.contains(is_control)),
                may_be_hz: sign == "~{",
            };
            for before in 1..200 {
                let page = format!("{}{sign}{}", "a".repeat(before), "\n".repeat(199 - before));
                assert_eq!((Survey::of(page.as_bytes()), survey(page.as_bytes())), (expected, expected), "{page:?}");
            }
        }
    }
}
