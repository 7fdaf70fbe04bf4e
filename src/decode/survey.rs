//! One pass over a page that tells which of the closer looks it needs. Most pages need none.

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

/// The loop has no branch and keeps only bytes, so that the compiler makes vector code of it.
#[inline(always)]
fn survey(bytes: &[u8]) -> Survey {
    let (mut highest, mut returns, mut controls, mut odd, mut shifts) = (0, 0, 0, 0, 0);
    let mut note = |byte: u8, next: u8| {
        let mask = |is_so: bool| if is_so { u8::MAX } else { 0 };
        let is_space = (byte == b'\t') | (byte == b'\n') | (byte == b'\r');
        highest = byte.max(highest);
        returns |= mask(byte == b'\r');
        controls |= mask(((byte < b' ') & !is_space) | (byte == 0x7f));
        odd |= mask(((byte == 0xc2) & (next < 0xa0)) | (byte == 0xef));
        shifts |= mask((byte == b'~') & (next == b'{'));
    };
    if let [.., last] = *bytes {
        bytes.iter().zip(&bytes[1..]).for_each(|(&byte, &next)| note(byte, next));
        note(last, 0);
    }
    Survey {
        highest,
        has_return: returns != 0,
        has_control: controls != 0,
        has_odd_character: odd != 0,
        may_be_hz: shifts != 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_code_finds_what_the_portable_code_finds_at_every_offset() {
        for sign in ["\r", "\u{1b}", "\u{7f}", "\u{85}", "\u{feff}", "~{", "潮"] {
            for before in 0..300 {
                let page = format!("{}{sign}{}", "a".repeat(before), "\t\n~".repeat(300 - before));
                assert_eq!(Survey::of(page.as_bytes()), survey(page.as_bytes()));
                assert_eq!(
                    Survey::of(page.as_bytes()),
                    Survey { highest: page.bytes().max().unwrap(), ..survey(sign.as_bytes()) }
                );
            }
            assert!(!survey(sign.as_bytes()).is_plain() || survey(sign.as_bytes()).may_be_hz);
        }
    }
}
