//! What the author meant by markup that only says how things look.

use super::Options;
use crate::error::Error;
use crate::tree::Document;

/// Runs ahead of the default passes, while every cell is still there.
pub(super) fn before(_: &mut Document, _: &Options) -> Result<(), Error> {
    Ok(())
}

pub(super) fn after(_: &mut Document, _: &Options) -> Result<(), Error> {
    Ok(())
}
