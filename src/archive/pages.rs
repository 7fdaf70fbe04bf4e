//! From entries to converted pages: reading one, writing one, and the iterator that does both for all.

use std::num::NonZeroUsize;
use std::sync::Arc;

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use url::Url;

use super::entries::Entries;
use super::entry::Entry;
use super::member::Member;
use super::{contained, wayback};
use crate::{Converter, Document, Error, Files, Language, Output, Reader};

/// What would not be itself in the path of an address. `Url` escapes the rest.
const RESERVED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'?').add(b'#').add(b':').add(b'\\');

/// Reads the page in an entry: in the encoding that it was served in, and in a site free of what the Wayback Machine
/// added.
///
/// ```
/// use html2x::archive::{Entries, PageReader};
///
/// let mut reader = PageReader::new(html2x::Reader::new());
/// let mut entry = Entries::open("samples/tides.html").next().unwrap();
/// assert_eq!(reader.read(&mut entry).unwrap().title(), Some("Tides"));
/// ```
#[derive(Clone, Debug)]
pub struct PageReader {
    reader: Reader,
    /// What the reader is set to, once we have set it.
    language: Option<Language>,
    /// The address of the top of a folder or archive. It ends with `/`.
    site: Option<Url>,
    /// The last page made the reader panic, so its buffers may be in any state.
    is_spoilt: bool,
}

impl PageReader {
    /// Reads with the options of `reader`, in each entry's own language.
    pub fn new(reader: Reader) -> Self {
        Self { reader, language: None, site: None, is_spoilt: false }
    }

    /// Gives the top of a folder, zip or tar this address, and resolves the links of each page against its own.
    pub fn site(mut self, address: &str) -> Result<Self, Error> {
        let invalid = || Error::InvalidBase(address.to_owned());
        let mut url = Url::parse(address).ok().filter(|url| !url.cannot_be_a_base()).ok_or_else(invalid)?;
        let name = url.path().rsplit('/').next().unwrap_or_default();
        if !name.is_empty() && !name.contains('.') {
            url.set_path(&format!("{}/", url.path()));
        }
        self.site = Some(url.join(".").map_err(|_| invalid())?);
        Ok(self)
    }

    /// The address of the top of the site, which ends with `/`.
    pub fn site_address(&self) -> Option<&str> {
        self.site.as_ref().map(Url::as_str)
    }

    /// As [`Reader::targets`], for the page that is read next.
    pub fn set_targets(&mut self, fragments: impl IntoIterator<Item = impl Into<String>>) {
        self.reader = std::mem::take(&mut self.reader).targets(fragments);
    }

    /// Gives `None` for what is no page, and for a page that fails. Errors and warnings go to the entry's member.
    pub fn read(&mut self, entry: &mut Entry) -> Option<&mut Document> {
        let language = entry.load_page()?;
        if self.is_spoilt || self.language != Some(language) {
            (self.reader, self.language) = (self.reader.clone().language(language), Some(language));
        }
        // With no site round a page, its links to the Wayback Machine are the only ones that lead anywhere.
        let is_in_site = language == Language::Html && !entry.member.is_the_only_input();
        let replayed = is_in_site.then(|| wayback::as_archived(entry.loaded())).flatten();
        let is_replayed = replayed.is_some();
        let Self { reader, site, .. } = self;
        let outcome = contained(|| {
            let reader = reader;
            let bytes = replayed.as_deref().unwrap_or(entry.loaded());
            let page = reader.read_served(bytes, entry.member.media_type().unwrap_or_default())?;
            if is_replayed {
                page.rewrite_links(wayback::own_address);
            }
            if let Some(site) = site.as_ref().filter(|_| entry.member.url().is_none()) {
                let own = site.join(&percent_encode(&entry.member.path(), RESERVED).to_string()).ok();
                page.resolve_links(own.as_ref())?;
            }
            Ok(page)
        });
        self.is_spoilt = outcome.is_err();
        let page = noted(outcome, &mut entry.member)?;
        if is_replayed {
            entry
                .member
                .warnings
                .push("the Wayback Machine's toolbar and its changes to links are left out".to_owned());
        }
        entry.member.warnings.extend_from_slice(page.warnings());
        Some(page)
    }
}

/// Gives the value, or notes the error or the panic.
fn noted<T>(outcome: std::io::Result<Result<T, Error>>, member: &mut Member) -> Option<T> {
    let outcome = outcome.unwrap_or_else(|panic| Err(panic.into()));
    outcome.map_err(|error| _ = member.error.get_or_insert(error.to_string())).ok()
}

/// Converts pages one after another into the same buffer. The example is at [`archive`](super).
#[derive(Clone)]
pub struct PageWriter {
    converter: Arc<dyn Converter>,
    verify: bool,
    output: Output,
}

/// What a [`PageWriter`] made of a page.
#[derive(Debug)]
#[non_exhaustive]
pub struct Written<'a> {
    /// The result. Its warnings have been moved to the member.
    pub output: &'a Output,
    /// The outcome of [`PageWriter::verify`], if that was asked for.
    pub verified: Option<Result<(), Error>>,
}

impl PageWriter {
    /// Writes with this converter.
    pub fn new(converter: Box<dyn Converter>) -> Self {
        Self { converter: converter.into(), verify: false, output: Output::default() }
    }

    /// Holds each page against its source, and each result against its page. The reader has to be
    /// [verifiable](Reader::verifiable).
    #[must_use]
    pub fn verify(mut self, verify: bool) -> Self {
        self.verify = verify;
        self
    }

    /// The converter.
    pub fn converter(&self) -> &dyn Converter {
        &*self.converter
    }

    /// Gives `None` if the page fails. Errors and warnings go to `member`.
    pub fn write(&mut self, page: &Document, files: &dyn Files, member: &mut Member) -> Option<Written<'_>> {
        let Self { converter, verify, output } = self;
        output.clear();
        let outcome = contained(|| {
            converter.render_with(page, files, output)?;
            let compare = || page.verify().and_then(|()| converter.verify_output(page, output).unwrap_or(Ok(())));
            Ok(verify.then(compare))
        });
        let verified = noted(outcome, member)?;
        member.warnings.append(&mut output.warnings);
        Some(Written { output, verified })
    }

    /// Moves the last result out, which spares a large one a copy.
    pub fn take_bytes(&mut self) -> Vec<u8> {
        let Output { text, bytes, .. } = std::mem::take(&mut self.output);
        if bytes.is_empty() { text.into_bytes() } else { bytes }
    }
}

impl std::fmt::Debug for PageWriter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PageWriter").field("verify", &self.verify).finish_non_exhaustive()
    }
}

/// A converted page, or anything that failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// Its source, address and date, its warnings and any error.
    pub member: Member,
    /// The text of `TITLE`.
    pub title: Option<String>,
    /// The result, in a format that is text. What remains of a damaged capture has both this and an error.
    pub content: Option<String>,
    /// How it failed to [verify](PageWriter::verify).
    pub difference: Option<String>,
}

/// The iterator of [`Entries::pages`].
pub struct Pages(Box<dyn Iterator<Item = Page> + Send>);

impl Entries {
    /// Converts the pages, on `jobs` threads or else one for each core. They come in the order of the input, and only a
    /// few are made ahead of the caller, so memory does not grow with the input. The example is at [`archive`](super).
    pub fn pages(self, mut reader: PageReader, mut writer: PageWriter, jobs: Option<NonZeroUsize>) -> Pages {
        let convert = move |mut entry: Entry, pages: &mut Vec<Page>| {
            let (mut title, mut content, mut difference) = (None, None, None);
            if let Some(page) = reader.read(&mut entry)
                && let Some(written) = writer.write(page, &|_: &str| None, &mut entry.member)
            {
                (title, content) = (page.title().map(str::to_owned), Some(written.output.text.clone()));
                difference = written.verified.and_then(Result::err).map(|error| error.to_string());
            }
            if content.is_some() || entry.member.error.is_some() {
                pages.push(Page { member: entry.member, title, content, difference });
            }
        };
        Pages(Box::new(self.batches(jobs, convert).flatten()))
    }
}

impl Iterator for Pages {
    type Item = Page;

    fn next(&mut self) -> Option<Page> {
        self.0.next()
    }

    /// The lower bound counts pages that can be taken without waiting.
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl std::fmt::Debug for Pages {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pages").finish_non_exhaustive()
    }
}
