//! What a title page says of a document. It is kept in `META` entries, so that it survives JSON and XHTML.

use crate::Document;
use crate::outline::language_tag;

/// The `META` entry that marks a bound book, and names what it was bound from.
pub(crate) const BOUND_FROM: &str = "bound-from";

impl Document {
    /// Whether this is a book that was bound from pages. Its headings then make one outline with no skipped level.
    pub fn is_book(&self) -> bool {
        self.meta(&[BOUND_FROM]).is_some()
    }

    /// The author, where a `META` entry names one.
    ///
    /// ```
    /// assert_eq!(html2x::parse(b"<META NAME=Author CONTENT='Ann Lee'>")?.author(), Some("Ann Lee"));
    /// # Ok::<(), html2x::Error>(())
    /// ```
    pub fn author(&self) -> Option<&str> {
        self.meta(&["author", "dc.creator", "dcterms.creator"])
    }

    /// What the document was made from: for a book, the name or address of its site.
    pub fn source(&self) -> Option<&str> {
        self.meta(&[BOUND_FROM, "dc.source", "dcterms.source"])
    }

    /// The language that `<HTML LANG>` or a `META` entry states, as a well-formed tag.
    pub(crate) fn stated_language(&self) -> Option<String> {
        let in_meta = self.meta(&["content-language", "dc.language", "dcterms.language", "language"]);
        self.language().and_then(language_tag).or_else(|| language_tag(in_meta?))
    }

    /// The content of the first `META` entry that has one of these names and is not empty.
    pub(crate) fn meta(&self, names: &[&str]) -> Option<&str> {
        self.head().find_map(|entry| {
            let name = entry.attribute("name").or(entry.attribute("http-equiv"))?.trim();
            let content = entry.attribute("content")?.trim();
            let is_wanted = names.iter().any(|wanted| wanted.eq_ignore_ascii_case(name));
            (is_wanted && !content.is_empty()).then_some(content)
        })
    }
}
