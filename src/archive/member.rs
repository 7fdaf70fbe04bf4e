//! What is known of one file of the input, apart from its bytes.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::Arc;

use super::entries::Settings;
use super::paths;

/// An input, or a crawl inside one.
#[derive(Debug)]
pub(super) struct Origin {
    /// What the user would call it.
    pub(super) label: String,
    /// The last part of its path.
    pub(super) name: Vec<u8>,
    pub(super) settings: Arc<Settings>,
}

/// The description of an [`Entry`](super::Entry).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    pub(super) origin: Arc<Origin>,
    pub(super) place: Place,
    /// What it is.
    pub kind: Kind,
    /// Its place among the entries, counted from 0. It is the same each time that the input is read. A damaged stretch
    /// of an archive shares the number of the entry after it.
    pub number: usize,
    /// Whether all of it is there. Some faults show only once it has been read to its end.
    pub is_complete: bool,
    /// Doubts about it, in words for the user.
    pub warnings: Vec<String>,
    /// What went wrong. Unless the kind is [`Kind::Failed`], what remains can still be read.
    pub error: Option<String>,
}

/// What an entry is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A page or another file.
    File,
    /// The server sent the crawler on.
    #[non_exhaustive]
    Redirect {
        /// The absolute address, with any fragment.
        to: String,
        /// The HTTP status. The second name of a part in MHTML has none.
        status: Option<u16>,
    },
    /// A capture whose bytes the crawler had stored already.
    Revisit(Box<Original>),
    /// A link in a zip or tar.
    #[non_exhaustive]
    Link {
        /// The [path](Member::path) that it leads to.
        to: Vec<u8>,
        /// A hard link names an earlier member. A symbolic one names the last of that name, or a folder.
        is_hard: bool,
    },
    /// No part of the site, for this reason, such as `HTTP status 404`.
    Skipped(Cow<'static, str>),
    /// Nothing could be read. [`Member::error`] says why.
    Failed,
}

/// How a revisit names the capture that it repeats, besides by [`Member::digest`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Original {
    /// Its [`Member::record_id`].
    pub record_id: Option<String>,
    /// Its address.
    pub url: Option<String>,
    /// Its date.
    pub date: Option<String>,
    /// Whether the revisit has a successful HTTP status of its own. If not, it shares that of the capture.
    pub has_own_status: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Place {
    /// The input itself.
    Whole,
    /// A path with `/` between its parts, in no known encoding.
    InFolder(Vec<u8>),
    /// `stored` is the name as the archive has it, if it had to be decoded.
    InArchive {
        name: Vec<u8>,
        stored: Option<Vec<u8>>,
    },
    InCrawl(Capture),
}

/// What is not known is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Capture {
    pub(super) url: String,
    pub(super) date: String,
    pub(super) media_type: String,
    pub(super) record_id: String,
    pub(super) digest: String,
}

impl Member {
    pub(super) fn new(origin: &Arc<Origin>, place: Place) -> Self {
        let origin = origin.clone();
        Self { origin, place, kind: Kind::File, number: 0, is_complete: true, warnings: Vec::new(), error: None }
    }

    /// The input's path, with a member's name after it: `site.zip/news/1996.html`. For a capture it is the crawl's.
    /// Bytes that are not UTF-8 are written as `%E9`.
    pub fn source(&self) -> Cow<'_, str> {
        let label = &self.origin.label;
        match self.name() {
            Some(name) => format!("{}/{}", label.trim_end_matches('/'), legible(name)).into(),
            None => label.into(),
        }
    }

    /// Its name in a message: `crawl.warc: http://example.org/`. It comes from the input, and may hold any character.
    pub fn label(&self) -> String {
        let label = &self.origin.label;
        match &self.place {
            Place::Whole if label == "-" => "<stdin>".to_owned(),
            Place::Whole | Place::InFolder(_) => self.source().into_owned(),
            Place::InArchive { name, .. } => format!("{label}: {}", legible(name)),
            Place::InCrawl(capture) => format!("{label}: {}", capture.url),
        }
    }

    /// Its name in a folder, zip or tar, with `/` between the parts. It may start with `/` or hold `..`.
    pub fn name(&self) -> Option<&[u8]> {
        match &self.place {
            Place::InFolder(name) | Place::InArchive { name, .. } => Some(name),
            Place::Whole | Place::InCrawl(_) => None,
        }
    }

    /// Where it belongs in one tree of all inputs: a relative path with no empty part, `.` or `..`. A capture's is
    /// `host/path`, with `index` for a folder and the query after `@`.
    pub fn path(&self) -> Vec<u8> {
        match &self.place {
            Place::Whole => paths::below(b"", &self.origin.name),
            Place::InCrawl(capture) => paths::below(b"", &paths::of_capture(&capture.url)),
            Place::InFolder(name) | Place::InArchive { name, .. } => self.path_of(name),
        }
    }

    /// The path in the zip's own encoding, if that is not UTF-8. The site's links may spell it so.
    pub fn stored_path(&self) -> Option<Vec<u8>> {
        let Place::InArchive { stored, .. } = &self.place else { return None };
        Some(self.path_of(stored.as_ref()?))
    }

    /// The path of what has this name in the same folder or archive.
    pub(super) fn path_of(&self, name: &[u8]) -> Vec<u8> {
        let top = match self.place {
            _ if self.origin.settings.is_alone => b"",
            Place::InArchive { .. } => paths::archive_stem(&self.origin.name),
            Place::Whole | Place::InFolder(_) | Place::InCrawl(_) => self.origin.name.as_slice(),
        };
        paths::below(top, name)
    }

    pub(super) fn is_the_only_input(&self) -> bool {
        matches!(self.place, Place::Whole) && self.origin.settings.is_alone
    }

    pub(super) fn capture(&self) -> Option<&Capture> {
        if let Place::InCrawl(capture) = &self.place { Some(capture) } else { None }
    }

    /// The address of a capture.
    pub fn url(&self) -> Option<&str> {
        self.capture().map(|capture| capture.url.as_str())
    }

    /// The time of a capture, in ISO 8601.
    pub fn date(&self) -> Option<&str> {
        if_known(&self.capture()?.date)
    }

    /// The `Content-Type` of a capture, with its parameters.
    pub fn media_type(&self) -> Option<&str> {
        if_known(&self.capture()?.media_type)
    }

    /// The `WARC-Record-ID` of a capture.
    pub fn record_id(&self) -> Option<&str> {
        if_known(&self.capture()?.record_id)
    }

    /// The crawler's digest of a capture's payload, such as `sha1:3I42…`.
    pub fn digest(&self) -> Option<&str> {
        if_known(&self.capture()?.digest)
    }

    pub(super) fn fail(&mut self, error: impl ToString) {
        (self.kind, self.is_complete) = (Kind::Failed, false);
        self.error.get_or_insert_with(|| error.to_string());
    }

    pub(super) fn mark_partial(&mut self, warning: String) {
        self.is_complete = false;
        self.warnings.push(warning);
    }

    /// For what the user may have expected in the output.
    pub(super) fn skip_aloud(&mut self, reason: &'static str) {
        self.kind = Kind::Skipped(reason.into());
        self.warnings.push(format!("skipped: {reason}"));
    }

    /// Makes it a link to `target`, as an archive gives that.
    pub(super) fn link_to(&mut self, target: &[u8], is_hard: bool) {
        let name = self.name().filter(|_| !is_hard && !target.starts_with(b"/")).unwrap_or_default();
        match paths::beside(name, target) {
            Some(name) => self.kind = Kind::Link { to: self.path_of(&name), is_hard },
            None => self.skip_aloud("a link that leads out of its archive"),
        }
    }
}

fn if_known(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

/// Bytes that are not UTF-8 become `%E9` and the like, so that different names stay different.
pub fn legible(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            chunk.invalid().iter().for_each(|byte| _ = write!(text, "%{byte:02X}"));
        }
        text.into()
    })
}
