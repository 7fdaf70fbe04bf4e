//! The title, author, language and identifier of a publication.

use sha2::{Digest, Sha256};

use crate::outline::{first_heading, language_tag, one_line};
use crate::{Document, Options};

/// What the caller says of the publication, in place of what the document says.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    title: Option<String>,
    author: Option<String>,
    language: Option<String>,
}

impl Given {
    pub(crate) fn new(options: &Options) -> Self {
        Self { title: options.title.clone(), author: options.author.clone(), language: options.language.clone() }
    }
}

pub(crate) struct Metadata {
    pub(crate) title: String,
    pub(crate) author: Option<String>,
    pub(crate) source: Option<String>,
    pub(crate) language: String,
    /// `ltr` or `rtl`.
    pub(crate) direction: Option<String>,
}

/// BCP 47's tag for a language that is not known.
const UNDETERMINED: &str = "und";

impl Metadata {
    pub(crate) fn new(page: &Document, given: &Given) -> Self {
        let words = |text: Option<&str>| text.map(one_line).filter(|text| !text.is_empty());
        let title = words(given.title.as_deref()).or_else(|| words(page.title())).or_else(|| first_heading(page));
        let language = given.language.as_deref().and_then(language_tag).or_else(|| page.stated_language());
        Self {
            title: title.unwrap_or_else(|| "Untitled".to_owned()),
            author: words(given.author.as_deref()).or_else(|| words(page.author())),
            source: words(page.source()),
            language: language.unwrap_or_else(|| UNDETERMINED.to_owned()),
            direction: page.direction().filter(|way| matches!(*way, "ltr" | "rtl")).map(str::to_owned),
        }
    }

    pub(crate) fn warning(&self) -> Option<String> {
        let warning =
            "the language is not stated, so a speech reader cannot choose its voice (give it with --language)";
        (self.language == UNDETERMINED).then(|| warning.to_owned())
    }

    /// A UUID that is made from the content, so that it is the same in every run and differs between books.
    pub(crate) fn identifier<'a>(&self, content: impl Iterator<Item = &'a str>) -> String {
        let mut hash = Sha256::new();
        for part in [&self.title, self.author.as_deref().unwrap_or_default(), &self.language] {
            hash.update(part);
            hash.update([0]);
        }
        content.for_each(|part| hash.update(part));
        let mut bytes = hash.finalize();
        // RFC 9562: version 8 is for UUIDs that are made in a way of one's own.
        bytes[6] = bytes[6] & 0x0f | 0x80;
        bytes[8] = bytes[8] & 0x3f | 0x80;
        let hex = |part: &[u8]| part.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
        format!("urn:uuid:{}", [0..4, 4..6, 6..8, 8..10, 10..16].map(|part| hex(&bytes[part])).join("-"))
    }
}
