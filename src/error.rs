//! The errors of the library.

use std::fmt;

/// Why a page could not be read or written. Bad markup is never one of the reasons.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The page is larger than [`Reader::max_size`](crate::Reader::max_size).
    #[error("the page is over the limit of {}", Size(*limit))]
    #[non_exhaustive]
    TooLarge {
        /// The limit, in bytes.
        limit: u64,
    },
    /// The page would grow past [`Document::limit`](crate::Document::limit), as a tree or in the output.
    #[error("the page would grow past its limit of {} MiB", limit >> 20)]
    #[non_exhaustive]
    Growth {
        /// The limit, in bytes.
        limit: u64,
    },
    /// The page's own entities expand to too much text, or refer to each other too deeply.
    #[error("its entities expand past the limit of {} or {} levels", Size(EXPANSION_LIMIT as u64), EXPANSION_DEPTH)]
    EntityExpansion,
    /// The input is a picture, a program or the like.
    #[error("this is {kind}, not HTML")]
    #[non_exhaustive]
    Binary {
        /// What it seems to be, such as `a GIF picture`.
        kind: &'static str,
    },
    /// No encoding has this label.
    #[error("`{0}` is not the label of a known encoding, such as utf-8, iso-8859-2 or shift_jis")]
    UnknownEncoding(String),
    /// A base address is not an absolute URL.
    #[error("`{0}` is not an absolute address, such as http://example.org/docs/")]
    InvalidBase(String),
    /// A DTD could not be read.
    #[error("{file}:{line}: {message}")]
    #[non_exhaustive]
    Dtd {
        /// The file that holds the fault.
        file: String,
        /// Its line, counted from 1.
        line: usize,
        /// What is wrong.
        message: String,
    },
    /// JSON input is malformed or breaks the rules of the tree.
    #[error("at {place}: {message}")]
    #[non_exhaustive]
    Json {
        /// A JSON pointer such as `/blocks/2/children/0`, or a line and column.
        place: String,
        /// What is wrong.
        message: String,
    },
    /// A [`Builder`](crate::Builder) was asked for a tree that breaks the rules. The text names the rule.
    #[error("{0}")]
    Tree(String),
    /// A [`Binder`](crate::Binder) has no pages, or not the start page that was asked for.
    #[error("{0}")]
    Book(String),
    /// The page cannot make the request that was asked for.
    #[error("{0}")]
    Request(String),
    /// liblouis or one of its tables is missing or failed.
    #[error("{0}")]
    Braille(String),
    /// The output does not say what the page said. The text shows the difference.
    #[error("{0}")]
    Mismatch(String),
    /// [`Document::verify`](crate::Document::verify) has nothing to compare the tree with.
    #[error("the page cannot be verified, as its source was not kept (read it with `Reader::verifiable(true)`)")]
    NoSource,
    /// Reading a file or writing the output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The error of a converter from outside this crate.
    #[error(transparent)]
    Other(#[from] Box<dyn std::error::Error + Send + Sync>),
}

/// The most text that the entities of one page may expand to, in bytes.
pub(crate) const EXPANSION_LIMIT: usize = 8 << 20;
/// How many entities may be open at once.
pub(crate) const EXPANSION_DEPTH: usize = 64;

struct Size(u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        match units.into_iter().find(|&(shift, _)| self.0 > 0 && self.0.trailing_zeros() >= shift) {
            Some((shift, unit)) => write!(f, "{} {unit}", self.0 >> shift),
            None => write!(f, "{} bytes", self.0),
        }
    }
}
