//! Holds the tree against its source: the bytes, what a browser finds in them, and what our lexer saw.

use super::excuses::Excuses;
use super::words::KeptWords;
use super::{decoding, json};
use crate::Reader;
use crate::error::Error;
use crate::evidence::testimony::Testimony;
use crate::evidence::{Evidence, KeptMarks, Reading, Recording};
use crate::scan::{Chunk, WIDTH};
use crate::tree::Document;

/// A difference between a tree and its source.
pub(super) struct Finding {
    /// What the tree does, as in "lacks a link".
    pub(super) fault: &'static str,
    /// The offset in the source.
    pub(super) at: Option<usize>,
    /// The difference, as a word diff.
    pub(super) shown: String,
}

impl Finding {
    /// `whose` ends the sentence, and names the reading that the tree was held against.
    fn into_error(self, whose: &str, source: &str) -> Error {
        let line = |at: usize| 1 + source.bytes().take(at).filter(|&byte| byte == b'\n').count();
        let place = self.at.filter(|_| !source.is_empty()).map(|at| format!(", at line {}", line(at)));
        Error::Mismatch(format!("the tree {} {whose}{}:\n{}", self.fault, place.unwrap_or_default(), self.shown))
    }
}

impl Document {
    /// Checks that the tree has all that its source had: each word, whole and in order, and each link, image, `ALT` text
    /// and anchor, except what a [repair](Self::repairs) [quotes](Self::quotation). A difference is an [`Error::Mismatch`].
    ///
    /// The tree is held against the page's bytes and against what the lexer saw. With the feature `witness` it is also
    /// held against what an HTML5 tokenizer finds, which shares no code with the reader. Addresses are compared as they
    /// were read, before a base or [`Self::rewrite_links`] changed them.
    ///
    /// ```
    /// let broken = b"<ul>broken<b><li>but</ul>whole";
    /// html2x::parse(broken)?.verify()?;
    /// html2x::Reader::new().verifiable(true).read(broken)?.verify()?;
    /// # Ok::<(), html2x::Error>(())
    /// ```
    ///
    /// The source must have been kept, as it is by [`parse`](crate::parse) and by a reader that is
    /// [`verifiable`](Reader::verifiable). [`Builder::like`](crate::Builder::like) hands it on. Any other
    /// tree gives [`Error::NoSource`].
    pub fn verify(&self) -> Result<(), Error> {
        match self.evidence.as_ref().ok_or(Error::NoSource)? {
            Evidence::Recorded(recording) => self.verify_against(recording),
            Evidence::Bytes(bytes) => match &Reader::new().verifiable(true).read(bytes)?.evidence {
                Some(Evidence::Recorded(recording)) => self.verify_against(recording),
                Some(Evidence::Bytes(_)) | None => Err(Error::NoSource),
            },
        }
    }

    fn verify_against(&self, recording: &Recording) -> Result<(), Error> {
        let decoded = recording.markdown.as_ref().unwrap_or(&recording.text);
        decoding::check_text(self, &recording.bytes, decoded)
            .map_err(|found| found.into_error("of the page", decoded))?;

        let trial = Trial { page: self, recording, words: KeptWords::of(self), marks: KeptMarks::of(self) };
        match &recording.reading {
            Reading::Json(start) => {
                trial.hear(json::testimony(&recording.text[*start..])?, Extent::All, "that the JSON has")
            }
            Reading::AsSgml(lexed) => trial.hear(lexed.clone(), Extent::All, "that the lexer saw"),
            Reading::AsBrowser(lexed) => {
                #[cfg(feature = "witness")]
                trial.call_witness()?;
                trial.hear(lexed.clone(), Extent::All, "that the lexer saw")
            }
        }
    }
}

/// How much of a page some testimony tells.
#[derive(PartialEq)]
enum Extent {
    All,
    /// We show more than a browser: text that it took for markup.
    #[cfg(feature = "witness")]
    AtLeast,
}

struct Trial<'a> {
    page: &'a Document,
    recording: &'a Recording,
    words: KeptWords,
    marks: KeptMarks,
}

impl Trial<'_> {
    #[cfg(feature = "witness")]
    fn call_witness(&self) -> Result<(), Error> {
        let (testimony, label) = super::witness::testimony(&self.recording.text, self.page);
        decoding::check_choice(self.page, self.recording, label.as_deref())
            .map_err(|found| found.into_error("of the page", ""))?;
        self.hear(testimony, Extent::AtLeast, "that a browser finds")
    }

    fn hear(&self, testimony: Testimony, extent: Extent, whose: &str) -> Result<(), Error> {
        // Markdown is read as the HTML that it makes, whose lines are not the user's.
        let has_lines = self.recording.markdown.is_none() && !matches!(self.recording.reading, Reading::Json(_));
        let source = if has_lines { self.recording.text.as_str() } else { "" };
        self.compare(testimony, extent).map_err(|found| found.into_error(whose, source))
    }

    fn compare(&self, mut testimony: Testimony, extent: Extent) -> Result<(), Finding> {
        let mut excuses = Excuses::gather(self.page, &self.recording.text, &mut testimony);
        self.words.follow(&testimony)?;
        self.marks.find(&self.recording.marks, &testimony, &mut excuses)?;
        self.words.count(&testimony, extent == Extent::All)
    }
}

/// The length of the start that two texts share.
#[inline]
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    common_prefix_by(a, b, |chunk| chunk)
}

#[inline(always)]
pub(super) fn common_prefix_by(a: &[u8], b: &[u8], fold: impl Fn(Chunk) -> Chunk) -> usize {
    let length = a.len().min(b.len());
    let mut at = 0;
    while at < length {
        let same = fold(Chunk::load(a, at)).equals(fold(Chunk::load(b, at))).bits().trailing_ones() as usize;
        at += same;
        if same < WIDTH {
            break;
        }
    }
    at.min(length)
}
