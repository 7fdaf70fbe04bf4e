//! The one way for a caller, a pass or the JSON reader to make a tree.

mod frames;
mod rewrite;
mod slots;
mod tag;

use std::fmt;

pub use tag::Tag;

use super::arena::Kind;
use super::rules::{Stage, Verdict};
use super::writer::{Buffers, Writer};
use super::{Document, Part};
use crate::characters::printable;
use crate::error::Error;
use crate::scan::single_spaced;
use frames::Frame;

/// Makes a [`Document`], from nothing or from the parts of others.
///
/// It cannot make a tree that breaks the rules listed at [`Document`]. What has one right form is mended: white space
/// is collapsed, control characters and empty nodes are left out, loose text gets a paragraph, nesting past the limit is
/// flattened, and a table that is too wide or mostly holes is unwrapped. Anything else, such as a list inside a link or
/// an address that runs a script, makes [`Self::finish`] fail with an [`Error::Tree`].
///
/// ```
/// use html2x::{BlockKind, Builder, Converter, Markdown, PhraseKind};
///
/// let forecast = html2x::parse(b"<ul><li>Rain<li>Wind</ul>")?;
/// let mut out = Builder::new();
/// out.add(BlockKind::Heading(1), |out| {
///     out.text("At ");
///     out.add(PhraseKind::Link("quay.html"), |out| out.text("the quay"));
/// });
/// out.add(BlockKind::Quote, |out| forecast.blocks().for_each(|block| out.copy(block)));
///
/// let mut markdown = Vec::new();
/// Markdown::default().convert(&out.finish()?, &mut markdown)?;
/// assert_eq!(markdown, b"# At [the quay](quay.html)\n\n> - Rain\n> - Wind\n");
/// # Ok::<(), html2x::Error>(())
/// ```
///
/// # A filter
///
/// ```
#[doc = include_str!("../../../examples/filter.rs")]
/// ```
pub struct Builder {
    writer: Writer,
    /// The nodes that are open, from the outermost.
    frames: Vec<Frame>,
    /// The text of the open option or text area.
    field: String,
    /// The address of a document whose text and attributes are at the same offsets as this one's.
    twin: Option<usize>,
    /// The first rule that was broken.
    refusal: Option<String>,
}

impl Builder {
    /// Adds to a document that has no blocks.
    pub(crate) fn onto(document: Document) -> Self {
        let writer = Writer::new(document, Buffers::default());
        Self { writer, frames: Vec::new(), field: String::new(), twin: None, refusal: None }
    }

    /// Starts a document with all that `page` has but its blocks: its title, head, language, repairs, and the source
    /// that [`Document::verify`] compares it with.
    pub fn like(page: &Document) -> Self {
        Self::onto(Document { nodes: Vec::new(), text: String::new(), ..page.clone() })
    }

    /// Sets the title.
    pub fn title(&mut self, title: &str) {
        self.writer.document.title = single_spaced(&without_controls(title));
    }

    /// Sets the language of the whole, such as `en-GB`.
    pub fn language(&mut self, language: &str) {
        let outcome = self.set_on_root("lang", language);
        self.remember(outcome);
    }

    /// Sets the direction of the script, `ltr` or `rtl`.
    pub fn direction(&mut self, direction: &str) {
        let outcome = self.set_on_root("dir", direction);
        self.remember(outcome);
    }

    /// Adds an element to the head, such as `meta` with a `name` and a `content`.
    pub fn head<'a>(&mut self, element: &'a str, attributes: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let tag = Tag::new(Kind::Head).element(element);
        let tag = attributes.into_iter().fold(tag, |tag, (name, value)| tag.with(name, value));
        let outcome = self.add_to_head(&tag);
        self.remember(outcome);
    }

    /// Adds a node, and inside it whatever `fill` adds. `tag` is a [`BlockKind`](crate::BlockKind), a
    /// [`PhraseKind`](crate::PhraseKind), a block or phrase of any document, or a [`Tag`].
    pub fn add<'a>(&mut self, tag: impl Into<Tag<'a>>, fill: impl FnOnce(&mut Self)) {
        let tag = tag.into();
        if tag.kind == Kind::Text {
            self.text(tag.text);
            return fill(self);
        }
        let outcome = self.open(&tag);
        if self.remember(outcome) {
            fill(self);
            // A table that cannot stay one has been unwrapped, which is no reason to fail.
            let _ = self.close();
        }
    }

    /// Adds text.
    pub fn text(&mut self, text: &str) {
        let is_clean = text.chars().all(|character| printable(character) == Some(character));
        let outcome = if is_clean { self.push_text(text) } else { self.push_text(&without_controls(text)) };
        self.remember(outcome);
    }

    /// Adds a block or phrase of any document, with all that is in it.
    pub fn copy<'a>(&mut self, part: impl Into<Part<'a>>) {
        let part = part.into();
        if part.slot.kind == Kind::Text {
            self.writer.at = part.offset();
            let outcome = self.push_text(part.document.text_of(part.slot));
            self.remember(outcome);
        } else if !self.copy_from_twin(part) {
            self.add(part, |out| out.copy_children(part));
        }
    }

    /// Adds what is in a block or phrase, without the node itself.
    pub fn copy_children<'a>(&mut self, parent: impl Into<Part<'a>>) {
        parent.into().children().for_each(|child| self.copy(child));
    }

    /// The document, or the first rule that was broken.
    pub fn finish(mut self) -> Result<Document, Error> {
        // No source sets the limit of what a caller made, so the tree itself does.
        self.writer.document.size = self.writer.document.size.max(self.writer.size());
        let document = self.into_document()?;
        document.debug_check("the builder", Stage::Finished)?;
        Ok(document)
    }

    pub(crate) fn into_document(mut self) -> Result<Document, Error> {
        if let Some(rule) = self.refusal {
            return Err(Error::Tree(rule));
        }
        self.writer.close_leaf();
        Ok(self.writer.finish()?.0)
    }

    /// Keeps the first refusal for the end. Tells whether all was well.
    #[inline]
    fn remember(&mut self, outcome: Verdict) -> bool {
        let Err(rule) = outcome else { return true };
        self.refusal.get_or_insert(rule);
        false
    }
}

fn without_controls(text: &str) -> String {
    text.chars().filter_map(printable).collect()
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("depth", &self.frames.len()).finish_non_exhaustive()
    }
}
