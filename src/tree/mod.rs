//! The document tree, where every reader ends and every converter starts.

pub(crate) mod address;
pub(crate) mod arena;
mod block;
mod builder;
mod controls;
mod grid;
pub(crate) mod json;
mod links;
mod mark;
mod node;
mod part;
mod phrase;
pub(crate) mod rules;
mod vocabulary;
pub(crate) mod writer;

use std::fmt;
use std::sync::Arc;

use arena::{Attributes, Kind, Slot};
pub use block::{Block, BlockKind, Blocks, ListKind};
pub use builder::{Builder, Tag};
pub use grid::{Grid, GridCell};
pub(crate) use mark::Mark;
pub use node::Node;
pub use part::Part;
pub use phrase::{InputKind, Phrase, PhraseKind, Phrases};

pub(crate) use vocabulary::Vocabulary;

use crate::error::Error;
use crate::evidence::Evidence;
use crate::position::Places;
use crate::repair::{Quote, Repair, RepairKind};

/// A page, normalized. A converter can rely on all of this:
///
/// - A block holds blocks or phrases, never both, and a phrase never holds a block. Loose text is in paragraphs.
/// - Lists hold only items, glossaries only terms and definitions, tables only captions and rows, and rows only cells.
///   A table has at most 256 columns, and cells in about an eighth of its places or more.
/// - Only an item, cell, caption, form, rule or index may be an empty block.
/// - Outside literal blocks, white space is single spaces, and neither it nor a break starts or ends a block or phrase.
/// - Text has no control character, except line feeds in literal blocks and text areas. References are decoded.
/// - A link or anchor never holds another, and no address runs a script.
/// - Blocks nest at most 100 deep, and phrases 16.
///
/// ```
/// use html2x::BlockKind;
///
/// let page = html2x::parse(b"<title>Tides</title><h1>Today</h1>High at <em>six</em>")?;
/// assert_eq!(page.title(), Some("Tides"));
/// let blocks: Vec<_> = page.blocks().map(|block| (block.kind(), block.text())).collect();
/// assert_eq!(blocks, [(BlockKind::Heading(1), "Today".into()), (BlockKind::Paragraph, "High at six".into())]);
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone)]
pub struct Document {
    pub(crate) vocabulary: Arc<Vocabulary>,
    pub(crate) nodes: Vec<Slot>,
    pub(crate) text: String,
    pub(crate) attributes: Attributes,
    pub(crate) marks: mark::Marks,
    pub(crate) title: String,
    /// The `HTML` element, for its attributes.
    pub(crate) root: Slot,
    pub(crate) head: Vec<Slot>,
    pub(crate) base: Option<url::Url>,
    pub(crate) encoding: &'static str,
    pub(crate) repairs: Vec<Repair>,
    pub(crate) places: Places,
    /// The text that repairs quote.
    pub(crate) quotations: String,
    pub(crate) warnings: Vec<String>,
    /// The size of the source in bytes, which sets the limit.
    pub(crate) size: usize,
    pub(crate) evidence: Option<Evidence>,
}

impl Document {
    pub(crate) fn new(vocabulary: Arc<Vocabulary>) -> Self {
        Self {
            vocabulary,
            nodes: Vec::new(),
            text: String::new(),
            attributes: Attributes::default(),
            marks: mark::Marks::default(),
            title: String::new(),
            root: Slot::implied(Kind::Head),
            head: Vec::new(),
            base: None,
            encoding: "UTF-8",
            repairs: Vec::new(),
            places: Places::default(),
            quotations: String::new(),
            warnings: Vec::new(),
            size: 0,
            evidence: None,
        }
    }

    /// Moves the document out, and leaves an empty one.
    pub(crate) fn take(&mut self) -> Self {
        let empty = Self::new(self.vocabulary.clone());
        std::mem::replace(self, empty)
    }

    /// Empties the document and keeps its buffers.
    pub(crate) fn clear(&mut self, vocabulary: &Arc<Vocabulary>) {
        if !Arc::ptr_eq(&self.vocabulary, vocabulary) {
            self.vocabulary = vocabulary.clone();
        }
        self.nodes.clear();
        self.text.clear();
        self.attributes.slots.clear();
        self.attributes.values.clear();
        self.marks = mark::Marks::default();
        self.title.clear();
        self.root = Slot::implied(Kind::Head);
        self.head.clear();
        self.base = None;
        self.repairs.clear();
        self.places.clear();
        self.quotations.clear();
        self.warnings.clear();
    }

    /// The text of `TITLE`, if there is any.
    pub fn title(&self) -> Option<&str> {
        Some(self.title.as_str()).filter(|title| !title.is_empty())
    }

    /// The page's language, where `<HTML LANG>` gives it.
    pub fn language(&self) -> Option<&str> {
        Node::detached(self, self.root).attribute("lang").filter(|language| !language.is_empty())
    }

    /// The direction of the page's script, `ltr` or `rtl`, where `<HTML DIR>` or `<BODY DIR>` gives it.
    pub fn direction(&self) -> Option<&str> {
        Node::detached(self, self.root).attribute("dir").filter(|direction| matches!(*direction, "ltr" | "rtl"))
    }

    /// The `META`, `LINK`, `BASE` and `NEXTID` elements, in order.
    pub fn head(&self) -> impl Iterator<Item = Node<'_>> + Clone {
        self.head.iter().map(|&slot| Node::detached(self, slot))
    }

    /// The blocks of the body.
    #[inline]
    pub fn blocks(&self) -> Blocks<'_> {
        Blocks::between(self, 0, self.nodes.len())
    }

    /// The name of the encoding that the page was read in.
    pub fn encoding(&self) -> &'static str {
        self.encoding
    }

    /// What was mended to make this tree, in the order of the source.
    pub fn repairs(&self) -> &[Repair] {
        self.places.of(&self.repairs)
    }

    /// What a repair took away or replaced: the markup that swallowed some words, or all the words, addresses, `ALT`
    /// texts and names of what was left out. `repair` must be one of this page's.
    pub fn quotation(&self, repair: &Repair) -> Option<&str> {
        match repair.quote {
            Quote::Kept { start, end } => self.quotations.get(start as usize..end as usize),
            Quote::None | Quote::InSource { .. } => None,
        }
    }

    /// A repair at an offset of the source that quotes `text`.
    pub(crate) fn quoting(&mut self, kind: RepairKind, at: usize, text: &str) -> Repair {
        let start = self.quotations.len() as u32;
        self.quotations.push_str(text);
        Repair { quote: Quote::Kept { start, end: self.quotations.len() as u32 }, ..Repair::new(kind, at) }
    }

    /// Doubts about the input, such as a label of its encoding that cannot be right, in words for the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The most bytes that this page may grow to, as a tree or in any format: 32 MiB, and 32 times its own size.
    pub fn limit(&self) -> usize {
        self.size.saturating_mul(32).saturating_add(32 << 20)
    }

    /// Refuses a size that is past [`Self::limit`]. A converter calls this as its output grows.
    ///
    /// ```
    /// let page = html2x::parse(b"<p>Calm")?;
    /// assert!(page.check_size(1000).is_ok());
    /// assert!(page.check_size(1 << 30).unwrap_err().to_string().contains("limit"));
    /// # Ok::<(), html2x::Error>(())
    /// ```
    #[inline]
    pub fn check_size(&self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.limit() { Ok(()) } else { Err(Error::Growth { limit: self.limit() as u64 }) }
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("title", &self.title()).field("blocks", &self.blocks()).finish()
    }
}
