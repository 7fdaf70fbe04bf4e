//! Weighs a page's labels against its bytes. A label stands unless the evidence against it is strong.

use encoding_rs::{GBK, ISO_8859_8};

use super::label::{self, Label};
use super::utf8::{self, Tally};
use super::{Encoding, Survey, detect, seven_bit};

/// The label of the header that a page came with, then the page's own.
pub(super) struct Labels<'a>([Option<Label<'a>>; 2]);

impl<'a> Labels<'a> {
    pub(super) fn new(served: Option<Label<'a>>, bytes: &'a [u8], ascii: bool) -> Self {
        Self([served, label::in_page(bytes, ascii)])
    }

    fn known(&self) -> impl Iterator<Item = Encoding> {
        self.0.into_iter().flatten().filter_map(|label| label.encoding)
    }

    /// The encoding of bytes that are all ASCII. Even where they read alike in all, it is that of the page's forms.
    pub(super) fn choose_for_ascii(&self, bytes: &[u8], survey: Survey) -> Encoding {
        if let Some(announced) = survey.may_have_controls().then(|| detect::iso_2022(bytes)).flatten() {
            return announced;
        }
        // Servers stamped a default on every page, so the page's word counts where it alone changes the reading.
        let shifting = self.known().find(|label| matches!(label, Encoding::Hz | Encoding::Utf7 | Encoding::Iso2022Kr));
        let is_hz = || survey.may_be_hz && seven_bit::is_hz(bytes);
        match shifting.or_else(|| self.known().find(|label| label.is_ascii_compatible())) {
            None if bytes.starts_with(b"+/v8") => Encoding::Utf7,
            label if label.is_none_or(|label| label == Encoding::Web(GBK)) && is_hz() => Encoding::Hz,
            label => label.unwrap_or(Encoding::LATIN_1),
        }
    }

    /// The encoding of any other bytes. `utf8` is their text, if they are valid UTF-8.
    pub(super) fn choose(&self, bytes: &[u8], utf8: Option<&str>) -> Encoding {
        let first = self.known().next();
        let is_utf8 = match utf8 {
            Some(text) => first.is_none_or(|label| label == Encoding::UTF_8) || utf8::is_convincing(text),
            None => {
                let tally = Tally::of(bytes);
                let bears_out_label = first == Some(Encoding::UTF_8) && tally.telling > 0;
                tally.is_utf8() || (bears_out_label && !detect::has_other_script(bytes))
            }
        };
        if is_utf8 {
            return Encoding::UTF_8;
        }
        // Editors and servers stamped Latin-1 on every page, whatever was typed into it.
        let holds = |&label: &Encoding| match label {
            _ if label == Encoding::LATIN_1 => !detect::has_other_script(bytes),
            _ if label == Encoding::UTF_8 => utf8.is_some(),
            Encoding::Web(_) | Encoding::CodePage(_) => {
                label.is_ascii_compatible() && !detect::is_garbled(bytes, label)
            }
            Encoding::Iso2022Kr | Encoding::Hz | Encoding::Utf7 => false,
        };
        self.known().find(holds).unwrap_or_else(|| Encoding::Web(detect::guess(bytes)))
    }

    /// Names each label that we do not know, and each that would have given another text.
    pub(super) fn warn(&self, chosen: Encoding, reads_alike: bool, warnings: &mut Vec<String>) {
        for (label, whose) in self.0.iter().zip(["its header", "the page"]) {
            let Some(Label { written, encoding }) = label else { continue };
            let fault = match encoding {
                None => "which is no known encoding, so",
                Some(encoding) if *encoding != chosen && !reads_alike => "but",
                Some(_) => continue,
            };
            let name = chosen.name();
            warnings
                .push(format!("{whose} says {written}, {fault} it is read as {name} (set another with --encoding)"));
        }
    }
}

/// Whether Hebrew was typed from left to right, for browsers that could not turn it. The label ISO-8859-8 says so, and
/// so do final letters at the start of words.
pub(super) fn is_visual_hebrew(text: &str, encoding: Encoding) -> bool {
    if !matches!(encoding.name(), "ISO-8859-8" | "ISO-8859-8-I" | "windows-1255" | "IBM862") {
        return false;
    }
    const FINAL: [char; 5] = ['ך', 'ם', 'ן', 'ף', 'ץ'];
    let words = || text.split(|letter| !matches!(letter, 'א'..='ת')).filter(|word| word.chars().count() > 1);
    if encoding == Encoding::Web(ISO_8859_8) {
        return words().next().is_some();
    }
    words().filter(|word| word.starts_with(FINAL)).count() > words().filter(|word| word.ends_with(FINAL)).count()
}
