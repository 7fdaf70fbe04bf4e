//! The [`Converter`] trait, and one module for each format.

mod braille;
mod formats;
mod icadd;
mod json;
mod layout;
mod markdown;
mod text;
mod xhtml;

use std::borrow::Cow;
use std::io::Write;

pub use braille::Braille;
pub use formats::{Format, Links, Options};
pub use icadd::Icadd;
pub use json::Json;
pub use markdown::Markdown;
pub use text::Text;
pub use xhtml::Xhtml;

use crate::{Document, Error};

/// Writes a [`Document`] in one format. Only [`Self::render`] has to be implemented.
pub trait Converter: Send + Sync {
    /// Appends the page to `out`.
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error>;

    /// Writes the page to `out`, and returns any warnings.
    fn convert(&self, page: &Document, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        let mut output = Output::default();
        self.render(page, &mut output)?;
        out.write_all(output.text.as_bytes())?;
        Ok(output.warnings)
    }

    /// Reads `output` back and compares it with the page, as far as the format carries it. A difference is an
    /// [`Error::Mismatch`]. `None` means that the format has no way to be read back.
    ///
    /// ```
    /// use html2x::{Converter, Markdown};
    ///
    /// let page = html2x::parse(b"High at <em>six</em>")?;
    /// assert!(Markdown::default().verify(&page, "High at *six*\n").unwrap().is_ok());
    /// assert!(Markdown::default().verify(&page, "High at\n").unwrap().is_err());
    /// # Ok::<(), html2x::Error>(())
    /// ```
    fn verify(&self, _page: &Document, _output: &str) -> Option<Result<(), Error>> {
        None
    }

    /// The fragment by which other pages reach the anchor that a link's `fragment` named in the source.
    fn fragment<'a>(&self, fragment: &'a str) -> Cow<'a, str> {
        Cow::Borrowed(fragment)
    }
}

/// What a converter has written. Clear it and use it again, to spare an allocation for each page.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// The result.
    pub text: String,
    /// What the format could not carry, in words for the user.
    pub warnings: Vec<String>,
}

impl Output {
    /// Empties it, and keeps its buffers.
    pub fn clear(&mut self) {
        self.text.clear();
        self.warnings.clear();
    }
}
