//! The document tree, where every reader ends and every converter starts.

pub(crate) mod address;
pub(crate) mod arena;
mod block;
mod controls;
mod grid;
pub(crate) mod json;
mod node;
mod phrase;
mod vocabulary;
pub(crate) mod writer;

use std::fmt;
use std::sync::Arc;

use arena::{Attributes, Kind, Slot};
pub use block::{Block, BlockKind, Blocks, ListKind};
pub use grid::{Grid, GridCell};
pub use node::Node;
pub use phrase::{InputKind, Phrase, PhraseKind, Phrases};

pub(crate) use vocabulary::Vocabulary;

use crate::error::Error;
use crate::evidence::Evidence;
use crate::repair::{Quote, Repair, RepairKind};
use crate::sgml::dtd::{AttributeId, Grammar};

/// How deep blocks may nest.
pub(crate) const DEEPEST_BLOCK: usize = 100;
/// How deep phrases may nest.
pub(crate) const DEEPEST_PHRASE: usize = 16;

/// A page, normalized. A converter can rely on all of this:
///
/// - A block holds blocks or phrases, never both, and a phrase never holds a block. Loose text is in paragraphs.
/// - Lists hold only items, glossaries only terms and definitions, tables only captions and rows, rows only cells, and
///   cells and captions only paragraphs.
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
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) vocabulary: Arc<Vocabulary>,
    pub(crate) nodes: Vec<Slot>,
    pub(crate) text: String,
    pub(crate) attributes: Attributes,
    pub(crate) title: String,
    /// The `HTML` element, for its attributes.
    pub(crate) root: Slot,
    pub(crate) head: Vec<Slot>,
    pub(crate) base: Option<url::Url>,
    pub(crate) encoding: &'static str,
    pub(crate) repairs: Vec<Repair>,
    /// The text that repairs quote.
    pub(crate) quotations: String,
    pub(crate) warnings: Vec<String>,
    /// The size of the source in bytes, which sets the limit.
    pub(crate) size: usize,
    /// The character data that the lexer saw, if it was asked for.
    pub(crate) lexed: Option<Lexed>,
    pub(crate) evidence: Option<Evidence>,
}

/// Character data, recorded before any repair could touch it.
#[derive(Clone, Default)]
pub(crate) struct Lexed {
    pub(crate) title: String,
    pub(crate) body: String,
}

impl Document {
    pub(crate) fn new(grammar: Arc<Grammar>) -> Self {
        Self {
            vocabulary: grammar.vocabulary().clone(),
            grammar,
            nodes: Vec::new(),
            text: String::new(),
            attributes: Attributes::default(),
            title: String::new(),
            root: Slot::implied(Kind::Head),
            head: Vec::new(),
            base: None,
            encoding: "UTF-8",
            repairs: Vec::new(),
            quotations: String::new(),
            warnings: Vec::new(),
            size: 0,
            lexed: None,
            evidence: None,
        }
    }

    /// Empties the document and keeps its buffers.
    pub(crate) fn clear(&mut self, grammar: &Arc<Grammar>) {
        if !Arc::ptr_eq(&self.grammar, grammar) {
            self.grammar = grammar.clone();
        }
        if !Arc::ptr_eq(&self.vocabulary, grammar.vocabulary()) {
            self.vocabulary = grammar.vocabulary().clone();
        }
        self.nodes.clear();
        self.text.clear();
        self.attributes.slots.clear();
        self.attributes.values.clear();
        self.title.clear();
        self.root = Slot::implied(Kind::Head);
        self.head.clear();
        self.base = None;
        self.repairs.clear();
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
        &self.repairs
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

    /// Passes each address in the page to `rewrite`, and replaces it with what that returns. These are the addresses of
    /// links, images, forms, `LINK` and a `META` refresh. If any is replaced, `BASE` is removed, since it would misdirect them.
    ///
    /// ```
    /// let mut page = html2x::parse(b"<a href=next.html>Next</a>")?;
    /// page.rewrite_links(|address| Some(address.replace(".html", ".md")));
    /// let link = page.blocks().flat_map(|block| block.phrases()).next().unwrap();
    /// assert_eq!(link.kind(), html2x::PhraseKind::Link("next.md"));
    /// # Ok::<(), html2x::Error>(())
    /// ```
    pub fn rewrite_links(&mut self, mut rewrite: impl FnMut(&str) -> Option<String>) {
        if self.replace_addresses(|address| rewrite(address).map(|new| address::sanitized(&new))) {
            let base = self.vocabulary.element_named("base");
            self.head.retain(|slot| slot.element() != base);
        }
    }

    /// Tells whether any address was replaced.
    pub(crate) fn replace_addresses(&mut self, mut replace: impl FnMut(&str) -> Option<String>) -> bool {
        let base = self.vocabulary.element_named("base");
        let bases: Vec<_> =
            self.head.iter().filter(|slot| slot.element() == base).map(|slot| slot.attributes()).collect();
        let content = self.vocabulary.attribute_named("content");
        let is_refresh =
            |entry: &Node<'_>| entry.attribute("http-equiv").is_some_and(|name| name.eq_ignore_ascii_case("refresh"));
        let refresh = self.head().find(is_refresh).map_or(0..0, |entry| entry.slot.attributes());
        let mut changed = false;
        for index in 0..self.attributes.slots.len() {
            let slot = self.attributes.slots[index];
            let old = self.attributes.value(&slot);
            let address = if Some(slot.name) == content && refresh.contains(&index) {
                address::redirection(old)
            } else {
                (slot.name.is_address() && !bases.first().is_some_and(|base| base.contains(&index)))
                    .then_some(0..old.len())
            };
            let new =
                address.and_then(|at| Some([&old[..at.start], &replace(&old[at.clone()])?, &old[at.end..]].concat()));
            let Some(new) = new else { continue };
            let start = self.attributes.values.len();
            if let Ok(end) = u32::try_from(start + new.len()) {
                self.attributes.values.push_str(&new);
                (self.attributes.slots[index].start, self.attributes.slots[index].end) = (start as u32, end);
                changed = true;
            }
        }
        changed
    }

    /// Makes relative addresses absolute, by `BASE` or else by `given`. A link within the page stays one.
    pub(crate) fn resolve_links(&mut self, given: Option<&url::Url>) {
        let element = self.head().find(|node| node.element() == Some("base"));
        let own = element.and_then(|node| node.attribute_by_id(AttributeId::HREF));
        let own = own.and_then(|href| url::Url::options().base_url(given).parse(href).ok());
        self.base = own.filter(address::can_be_base).or_else(|| given.cloned());
        if let Some(base) = self.base.clone() {
            self.replace_addresses(|address| address::resolve(&base, address));
        }
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("title", &self.title()).field("blocks", &self.blocks()).finish()
    }
}
