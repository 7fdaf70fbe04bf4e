//! The tree itself, for filters and back ends in other languages.

use super::{Converter, Output};
use crate::{Document, Error, Language, Reader};

/// Writes the tree as versioned JSON, which [`Language::Json`] reads back.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Json {}

impl Converter for Json {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        crate::tree::json::write(page, &mut out.text);
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        let mut reader = Reader::new().language(Language::Json).max_size(u64::MAX);
        Some(match reader.read(output.as_bytes()) {
            Ok(read) => crate::verify::same_tree(page, read),
            Err(error) => Err(Error::Mismatch(format!("the output cannot be read back: {error}"))),
        })
    }
}
