//! The encodings that we read: those of today's browsers, and those of the period that they have dropped.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, GBK, UTF_8, WINDOWS_1252, X_USER_DEFINED};

use super::code_page::CodePage;
use super::seven_bit;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Encoding {
    Web(&'static encoding_rs::Encoding),
    CodePage(&'static CodePage),
    Iso2022Kr,
    Hz,
    Utf7,
}

impl Encoding {
    pub(crate) const UTF_8: Self = Self::Web(UTF_8);
    /// Browsers read Latin-1 as this superset of it.
    pub(super) const LATIN_1: Self = Self::Web(WINDOWS_1252);

    /// The encoding of a label, with the spellings of the period that browsers have since forgotten.
    pub(crate) fn for_label(label: &str) -> Option<Self> {
        Self::of_the_web(label).or_else(|| Self::respelt(label))
    }

    fn of_the_web(label: &str) -> Option<Self> {
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        (found != X_USER_DEFINED).then_some(Self::Web(found))
    }

    /// `CP_850`, `x-ibm-850` and `850` are all one.
    #[cold]
    fn respelt(label: &str) -> Option<Self> {
        let mut label = label.trim().to_ascii_lowercase();
        if label.starts_with("x-") {
            label.drain(..2);
        }
        if let Some(found) = Self::of_the_web(&label) {
            return Some(found);
        }
        label.retain(|character| character.is_ascii_alphanumeric());
        let (family, number) = label.split_at(label.find(|c: char| c.is_ascii_digit()).unwrap_or(label.len()));
        let name = match (family, number) {
            ("iso" | "csiso", "2022kr") => return Some(Self::Iso2022Kr),
            ("hz" | "hzgb", "" | "2312") => return Some(Self::Hz),
            ("utf", "7") | ("unicode" | "csunicode", "11utf7" | "20utf7") => return Some(Self::Utf7),
            ("jis", "") | ("iso" | "csiso", "2022jp" | "2022jp1" | "2022jp2") => "iso-2022-jp",
            ("iso", "10646ucs2") | ("ucs", "2") | ("utf", "16") => "utf-16",
            ("shiftjis", "") => "shift_jis",
            ("eucjp", "") => "euc-jp",
            ("euckr" | "uhc", "") => "euc-kr",
            ("euccn", "") | ("gb", "2312") => "gbk",
            ("koi", "8r") => "koi8-r",
            ("koi", "8u") => "koi8-u",
            ("macroman", "") => "macintosh",
            ("maccyrillic" | "macukrainian", "") => "x-mac-cyrillic",
            ("macce" | "maccentraleurope" | "maccentraleurroman" | "maccenteuro", "") | ("maclatin", "2") => "x-mac-ce",
            ("maciceland", "") => "x-mac-icelandic",
            ("cspc", "8codepage437") | ("ibmpc", "") => "ibm437",
            ("cspc", "850multilingual") => "ibm850",
            (_, "") if family.starts_with("mac") => &format!("x-mac-{}", &family[3..]),
            ("latin" | "isolatin", _) => &format!("latin{number}"),
            ("iso" | "", _) if number.starts_with("8859") => &format!("iso-8859-{}", &number[4..]),
            ("" | "cp" | "ibm" | "csibm" | "cspcp" | "dos" | "oem" | "ms" | "win" | "windows" | "ansi" | "iso", _) => {
                &Self::numbered(number.parse().ok()?)
            }
            _ => &label,
        };
        Self::of_the_web(name).or_else(|| CodePage::named(name).map(Self::CodePage))
    }

    /// The name of the code page that IBM and Microsoft gave this number.
    fn numbered(number: u16) -> String {
        match number {
            932 => "shift_jis".to_owned(),
            936 => "gbk".to_owned(),
            950 => "big5".to_owned(),
            874 | 949 | 1250..=1258 => format!("windows-{number}"),
            _ => format!("ibm{number}"),
        }
    }

    /// [`Self::for_label`] knows each of these names.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::CodePage(page) => page.name,
            Self::Iso2022Kr => "ISO-2022-KR",
            Self::Hz => "HZ-GB-2312",
            Self::Utf7 => "UTF-7",
        }
    }

    /// Whether ASCII bytes always stand for themselves.
    pub(super) fn is_ascii_compatible(self) -> bool {
        match self {
            Self::Web(encoding) => encoding.is_ascii_compatible(),
            Self::CodePage(_) => true,
            Self::Iso2022Kr | Self::Hz | Self::Utf7 => false,
        }
    }

    pub(super) fn is_utf16(self) -> bool {
        self == Self::Web(encoding_rs::UTF_16LE) || self == Self::Web(encoding_rs::UTF_16BE)
    }

    /// The text, and whether some bytes were not valid.
    pub(super) fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        let text = match self {
            Self::Web(encoding) => return encoding.decode_without_bom_handling(bytes),
            Self::CodePage(page) => page.decode(bytes),
            Self::Iso2022Kr => seven_bit::iso_2022_kr(bytes),
            Self::Hz => seven_bit::hz(bytes),
            Self::Utf7 => seven_bit::utf7(bytes),
        };
        let malformed = text.contains(char::REPLACEMENT_CHARACTER);
        (Cow::Owned(text), malformed)
    }

    /// The bytes that a form on a page in this encoding sends. Those of seven bits were for mail, and forms used their
    /// eight-bit kin.
    pub(crate) fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Web(encoding) => encoding.encode(text).0,
            Self::CodePage(page) => Cow::Owned(page.encode(text)),
            Self::Iso2022Kr => EUC_KR.encode(text).0,
            Self::Hz => GBK.encode(text).0,
            Self::Utf7 => Cow::Borrowed(text.as_bytes()),
        }
    }
}
