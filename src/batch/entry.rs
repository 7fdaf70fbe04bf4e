//! One file of the input: where it was found, and what was read of it.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use html2x::Language;

pub(super) type Digest = [u8; 32];

/// An input, or a crawl inside a folder.
pub(super) struct Origin {
    /// What the user would call it.
    pub(super) label: String,
    /// The last part of its path.
    pub(super) name: Vec<u8>,
    /// Whether it is the only input, and so needs no folder of its own in the output.
    pub(super) is_alone: bool,
}

pub(crate) struct Member {
    pub(super) origin: Arc<Origin>,
    pub(super) place: Place,
}

pub(super) enum Place {
    /// The input itself.
    Whole,
    /// A path with `/` between its parts, in no known encoding.
    InFolder(Vec<u8>),
    InArchive(Vec<u8>),
    InCrawl(Capture),
}

#[derive(Default)]
pub(super) struct Capture {
    pub(super) url: String,
    pub(super) date: String,
    pub(super) content_type: String,
    /// The address that a redirect leads to, or that a revisit repeats.
    pub(super) stands_for: Option<String>,
    /// The crawler's digest of the payload, by which a revisit may name its original.
    pub(super) digest: String,
}

impl Member {
    pub(super) fn new(origin: &Arc<Origin>, place: Place) -> Self {
        Self { origin: origin.clone(), place }
    }

    /// The name in rows of JSON. A crawl's pages are told apart by their addresses.
    pub(crate) fn source(&self) -> Cow<'_, str> {
        let label = &self.origin.label;
        match &self.place {
            Place::Whole | Place::InCrawl(_) => label.into(),
            Place::InFolder(path) | Place::InArchive(path) => {
                format!("{}/{}", label.trim_end_matches('/'), legible(path)).into()
            }
        }
    }

    /// The name in messages.
    pub(crate) fn label(&self) -> String {
        let label = &self.origin.label;
        let whole = match &self.place {
            Place::Whole if label == "-" => "<stdin>".to_owned(),
            Place::Whole | Place::InFolder(_) => self.source().into_owned(),
            Place::InArchive(path) => format!("{label}: {}", legible(path)),
            Place::InCrawl(capture) => format!("{label}: {}", capture.url),
        };
        super::printable(&whole)
    }

    pub(super) fn capture(&self) -> Option<&Capture> {
        if let Place::InCrawl(capture) = &self.place { Some(capture) } else { None }
    }

    pub(crate) fn url(&self) -> Option<&str> {
        self.capture().map(|capture| capture.url.as_str())
    }

    pub(super) fn date(&self) -> Option<&str> {
        self.capture().map(|capture| capture.date.as_str()).filter(|date| !date.is_empty())
    }
}

pub(crate) struct Entry {
    pub(crate) member: Member,
    pub(crate) content: Content,
    /// Its place in the run, counted from 0.
    pub(super) number: usize,
    pub(crate) warning: Option<String>,
    /// A fault does not always leave nothing: what remains of a damaged capture is still converted.
    pub(crate) error: Option<String>,
}

/// Ranges are in the buffer that the entry was loaded into.
pub(crate) enum Content {
    Page(Range<usize>, Language),
    /// A file that is no page.
    Other(Range<usize>),
    /// One that is too large to hold. It has been copied to a temporary file and hashed, where those are wanted.
    Large(Option<PathBuf>, Option<Digest>),
    /// Nothing, for this reason.
    Skipped(Cow<'static, str>),
    Unreadable,
}

impl Entry {
    pub(super) fn new(member: Member, content: Content) -> Self {
        Self { member, content, number: 0, warning: None, error: None }
    }

    pub(super) fn skipped(member: Member, reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(member, Content::Skipped(reason.into()))
    }

    /// For what the user may have expected in the output.
    pub(super) fn skipped_aloud(member: Member, reason: &'static str) -> Self {
        Self { warning: Some(format!("skipped: {reason}")), ..Self::skipped(member, reason) }
    }

    pub(super) fn failed(member: Member, error: impl ToString) -> Self {
        Self { error: Some(error.to_string()), ..Self::new(member, Content::Unreadable) }
    }
}

/// Bytes that are not UTF-8 become `%E9` and the like, so that different names stay different.
pub(super) fn legible(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            chunk.invalid().iter().for_each(|byte| _ = write!(text, "%{byte:02X}"));
        }
        text.into()
    })
}
