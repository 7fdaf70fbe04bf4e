//! What a page was read from, kept so that its tree can be checked against it. Nothing edits it.

pub(crate) mod testimony;

use std::ops::Range;

use testimony::{MarkKind, Testimony};

#[derive(Clone)]
pub(crate) enum Evidence {
    /// The input of [`parse`](crate::parse), which is read again only if the page is verified.
    Bytes(Vec<u8>),
    Recorded(Box<Recording>),
}

/// The page at each stage of its reading.
#[derive(Clone)]
pub(crate) struct Recording {
    pub(crate) bytes: Vec<u8>,
    /// The user or a server named the encoding, so the page's own label need not be heeded.
    #[cfg_attr(not(feature = "witness"), expect(dead_code, reason = "only the witness finds the label"))]
    pub(crate) encoding_was_given: bool,
    /// The text that was decoded, where that was Markdown.
    pub(crate) markdown: Option<String>,
    /// The text that the tree was read from.
    pub(crate) text: String,
    pub(crate) reading: Reading,
    /// The tree's addresses, before a base or a caller changed any.
    pub(crate) marks: KeptMarks,
}

/// How the text was read, with what the lexer saw in it.
#[derive(Clone)]
pub(crate) enum Reading {
    AsBrowser(Testimony),
    /// By SGML's own syntax, or with entities or elements that only the page's DTD knows.
    AsSgml(Testimony),
    /// A JSON tree, which begins at this offset.
    Json(usize),
}

/// The addresses, labels and anchors of a tree.
#[derive(Clone, Default)]
pub(crate) struct KeptMarks {
    pub(crate) marks: Vec<(MarkKind, Range<usize>)>,
    pub(crate) values: String,
}
