//! Converts HTML 2.0 (RFC 1866), and the early web around it, to plain text, Markdown, XHTML, EPUB, DTBook, ICADD and
//! braille.
//!
//! A [`Reader`] turns any page, however broken, into a [`Document`]: a tree of [`Block`]s and [`Phrase`]s. A
//! [`Converter`] writes that tree out, and can read its own output back to show that nothing was lost.
//!
//! ```
//! use html2x::{Converter, Markdown};
//!
//! let page = html2x::parse(b"<H1>Tides</H1><UL><LI>High at <EM>six</EM></UL>")?;
//! Markdown::default().convert(&page, &mut std::io::stdout())?;
//! # Ok::<(), html2x::Error>(())
//! ```
//!
//! A [`Builder`] makes or rewrites a tree, and a [`Binder`] makes one book of many. A reader also validates
//! ([`Reader::check`]), and a document computes the requests that its forms would make ([`Document::submit`]).
//!
//! # A format of your own
//!
//! ```
#![doc = include_str!("../examples/gemtext.rs")]
//! ```

// So that a new kind of node makes the compiler name each place that must handle it.
#![warn(clippy::wildcard_enum_match_arm)]

#[cfg(feature = "archive")]
pub mod archive;
mod blank;
mod characters;
mod check;
#[path = "../converters/mod.rs"]
mod converters;
mod declarations;
mod decode;
mod error;
mod evidence;
mod from_markdown;
mod names;
mod normalize;
mod outline;
mod passes;
mod position;
mod read;
mod repair;
mod request;
mod scan;
mod sgml;
mod tree;
mod verify;

pub use check::{Diagnostic, Severity, Verdict};
pub use converters::{
    Braille, Converter, Dtbook, Epub, Files, Format, Icadd, Json, Links, Markdown, Options, Output, Text, Xhtml,
};
pub use declarations::{AttributeDeclaration, Declaration, Declarations};
pub use error::Error;
pub use passes::book::{Binder, Book, Inference, Place};
pub use read::{Language, Reader, Syntax, parse};
pub use repair::Repair;
pub use request::Request;
pub use sgml::dtd::Dtd;
pub use tree::{
    Block, BlockKind, Blocks, Builder, Document, Grid, GridCell, InputKind, ListKind, Node, Part, Phrase, PhraseKind,
    Phrases, Tag,
};
