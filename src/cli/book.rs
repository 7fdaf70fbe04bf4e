//! `--book`: binds all pages of the input into one document.

use anyhow::Result;

use super::args::Convert;
use super::usage;

/// Tells whether every input went well.
pub(super) fn run(_arguments: &Convert) -> Result<bool> {
    usage("--book is not available yet")
}
