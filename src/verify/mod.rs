//! Proof that nothing was lost: the tree against its source, and the means to hold an output against the tree.

mod account;
mod decoding;
mod diff;
mod excuses;
mod follower;
mod json;
mod marks;
mod recorder;
mod scribe;
mod source;
#[cfg(test)]
mod tests;
#[cfg(feature = "witness")]
mod witness;
mod words;

pub(crate) use account::Account;
pub(crate) use diff::mismatch;
pub(crate) use follower::Follower;
pub(crate) use recorder::Recorder;

use crate::error::Error;
use crate::tree::Document;

/// Compares two trees in every detail.
pub(crate) fn same_tree(page: &Document, read_back: &Document) -> Result<(), Error> {
    let describe = |page: &Document| format!("{:?} {:?} {page:?}", page.language(), page.head().collect::<Vec<_>>());
    // Text that is in two pieces in one tree may be in one in the other.
    let (expected, found) = (describe(page).replace("\", \"", ""), describe(read_back).replace("\", \"", ""));
    if expected == found { Ok(()) } else { Err(mismatch("the output differs from the page", &expected, &found)) }
}
