//! Tree to tree: the decisions that need a whole construct in view, one rule to a file.

use foldhash::HashSet;

use crate::error::Error;
use crate::tree::Document;

/// What the reader was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) infer: bool,
    /// The fragments by which other pages link to this one, where the page is part of a site.
    pub(crate) targets: Option<HashSet<String>>,
}

pub(crate) fn run(document: &mut Document, _: &Options) -> Result<(), Error> {
    document.check_size(document.text.len() + document.attributes.values.len())
}
