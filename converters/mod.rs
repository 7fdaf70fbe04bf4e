//! The [`Converter`] trait, and one module for each format.

pub(crate) mod about;
mod braille;
mod dtbook;
mod epub;
mod formats;
mod icadd;
mod json;
mod layout;
mod markdown;
mod output;
mod publication;
mod text;
mod xhtml;

use std::borrow::Cow;
use std::io::Write;

pub use braille::Braille;
pub use dtbook::Dtbook;
pub use epub::Epub;
pub use formats::{Format, Links, Options};
pub use icadd::Icadd;
pub use json::Json;
pub use markdown::Markdown;
pub use output::{Files, Output};
pub use text::Text;
pub use xhtml::Xhtml;

use crate::{Document, Error};

/// Writes a [`Document`] in one format. Only [`Self::render`] has to be implemented.
///
/// A format that is not text writes to [`Output::bytes`], and one that carries pictures reads them from [`Files`]:
///
/// ```
/// use html2x::{Converter, Document, Error, Files, Output};
///
/// /// The site's logo, and nothing else.
/// struct Logo;
///
/// impl Converter for Logo {
///     fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
///         self.render_with(page, &|_: &str| None, out)
///     }
///
///     fn render_with(&self, _: &Document, files: &dyn Files, out: &mut Output) -> Result<(), Error> {
///         out.bytes.extend(files.read("logo.gif").unwrap_or_default());
///         Ok(())
///     }
///
///     fn takes_files(&self) -> bool {
///         true
///     }
/// }
///
/// let mut out = Output::default();
/// Logo.render_with(&html2x::parse(b"")?, &|_: &str| Some(b"GIF89a".to_vec()), &mut out)?;
/// assert_eq!(out.as_bytes(), b"GIF89a");
/// # Ok::<(), Error>(())
/// ```
pub trait Converter: Send + Sync {
    /// Appends the page to `out`.
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error>;

    /// As [`Self::render`], for a caller who has the files beside the page.
    fn render_with(&self, page: &Document, _files: &dyn Files, out: &mut Output) -> Result<(), Error> {
        self.render(page, out)
    }

    /// Whether [`Self::render_with`] reads any file. If not, a caller need keep none at hand.
    fn takes_files(&self) -> bool {
        false
    }

    /// Writes the page to `out`, and returns any warnings.
    fn convert(&self, page: &Document, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        let mut output = Output::default();
        self.render(page, &mut output)?;
        out.write_all(output.as_bytes())?;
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

    /// As [`Self::verify`], for any format, whether it is text or not.
    fn verify_output(&self, page: &Document, output: &Output) -> Option<Result<(), Error>> {
        self.verify(page, &output.text)
    }

    /// The fragment by which other pages reach the anchor that a link's `fragment` named in the source.
    fn fragment<'a>(&self, fragment: &'a str) -> Cow<'a, str> {
        Cow::Borrowed(fragment)
    }
}
