//! A document to start from. It knows HTML 2.0's DTD, which the tree itself cannot read.

use crate::sgml::dtd::{Dtd, Purpose};
use crate::tree::{Builder, Document};

impl Builder {
    /// Starts an empty document.
    pub fn new() -> Self {
        let grammar = Dtd::default().grammar(Purpose::Browsing, None).expect("the built-in DTD is well formed");
        Self::onto(Document::new(grammar.vocabulary().clone()))
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}
