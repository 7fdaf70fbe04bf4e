//! The pipeline from bytes to tree, and its options.

use std::borrow::Cow;
use std::sync::Arc;

use url::Url;

use crate::decode::{self, Decoded, Encoding, Hints, Survey};
use crate::error::Error;
use crate::evidence::testimony::Testimony;
use crate::evidence::{Evidence, KeptMarks, Reading, Recording};
use crate::normalize::{Normalizer, Setup, Workspace};
use crate::passes;
use crate::repair::{Quote, Repair, RepairKind};
use crate::sgml::dtd::{Dtd, Grammar, Purpose};
use crate::sgml::parser::{self, Patience};
use crate::sgml::prolog::Prolog;
use crate::sgml::record_ends::RecordEnds;
use crate::sgml::syntax::Dialect;
use crate::sgml::{Ignore, Sink, lenient};
use crate::tree::{Document, address, json};
use crate::verify::Recorder;

/// Which rules HTML is read by.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Syntax {
    /// A valid document as SGML says, and any other as a browser showed it.
    #[default]
    Auto,
    /// ISO 8879 and section 4.2.1 of RFC 1866, to the letter.
    Sgml,
}

/// The language of the input.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Language {
    /// HTML of any age and quality.
    #[default]
    Html,
    /// CommonMark, with GitHub's tables and strikethrough, and YAML front matter.
    Markdown,
    /// A tree that the format `json` wrote.
    Json,
}

/// Reads pages. It keeps its buffers from one to the next, so use one for each thread.
///
/// ```
/// let mut reader = html2x::Reader::new().base("http://example.org/d/")?.encoding("koi8-r")?;
/// let page = reader.read(b"<title>\xcd\xc9\xd2</title>")?;
/// assert_eq!(page.title(), Some("мир"));
/// # Ok::<(), html2x::Error>(())
/// ```
pub struct Reader {
    pub(crate) settings: Settings,
    workspace: Workspace,
    document: Option<Document>,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    language: Language,
    syntax: Syntax,
    encoding: Option<Encoding>,
    base: Option<Url>,
    pub(crate) dtd: Dtd,
    max_size: u64,
    verifiable: bool,
    passes: passes::Options,
}

/// Reads one page with the default options. The tree keeps a copy of the bytes, for [`Document::verify`].
///
/// ```
/// use html2x::{Converter, Markdown};
///
/// let page = html2x::parse(b"<h1>Tides</h1>High at <em>six</em>")?;
/// let mut out = Vec::new();
/// Markdown::default().convert(&page, &mut out)?;
/// assert_eq!(out, b"# Tides\n\nHigh at *six*\n");
/// # Ok::<(), html2x::Error>(())
/// ```
pub fn parse(bytes: &[u8]) -> Result<Document, Error> {
    let mut reader = Reader::new();
    let mut document = reader.take_document()?;
    reader.read_into(&mut document, bytes, "")?;
    document.evidence = Some(Evidence::Bytes(bytes.to_vec()));
    Ok(document)
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

/// A clone has the same options, and buffers of its own.
impl Clone for Reader {
    fn clone(&self) -> Self {
        Self { settings: self.settings.clone(), workspace: Workspace::default(), document: None }
    }
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("language", &self.settings.language).finish_non_exhaustive()
    }
}

impl Reader {
    /// The size of the largest page that is read, unless [`Self::max_size`] says otherwise: 64 MiB.
    pub const DEFAULT_MAX_SIZE: u64 = 64 << 20;

    /// A reader for HTML.
    pub fn new() -> Self {
        let settings = Settings {
            language: Language::Html,
            syntax: Syntax::Auto,
            encoding: None,
            base: None,
            dtd: Dtd::default(),
            max_size: Self::DEFAULT_MAX_SIZE,
            verifiable: false,
            passes: passes::Options::default(),
        };
        Self { settings, workspace: Workspace::default(), document: None }
    }

    /// Sets the language of the input.
    #[must_use]
    pub fn language(mut self, language: Language) -> Self {
        self.settings.language = language;
        self
    }

    /// Sets the rules that HTML is read by.
    #[must_use]
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.settings.syntax = syntax;
        self
    }

    /// Reads every page in this encoding, whatever the page says.
    pub fn encoding(mut self, label: &str) -> Result<Self, Error> {
        let encoding = Encoding::for_label(label);
        self.settings.encoding = Some(encoding.ok_or_else(|| Error::UnknownEncoding(label.to_owned()))?);
        Ok(self)
    }

    /// Resolves links against this address, in pages that have no `BASE` of their own.
    pub fn base(mut self, address: &str) -> Result<Self, Error> {
        let base = Url::parse(address).ok().filter(address::can_be_base);
        self.settings.base = Some(base.ok_or_else(|| Error::InvalidBase(address.to_owned()))?);
        Ok(self)
    }

    /// Uses this DTD instead of HTML 2.0.
    #[must_use]
    pub fn dtd(mut self, dtd: Dtd) -> Self {
        self.settings.dtd = dtd;
        self
    }

    /// Refuses pages of more bytes than this. No more than 1 GiB is ever read.
    #[must_use]
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.settings.max_size = bytes.min(1 << 30);
        self
    }

    /// Keeps each page's source, and a record of what the lexer saw in it, without which [`Document::verify`] fails.
    #[must_use]
    pub fn verifiable(mut self, verifiable: bool) -> Self {
        self.settings.verifiable = verifiable;
        self
    }

    /// Reads headings, lists and rules from how a page looks, and leaves out what it hid. Each guess is among the
    /// page's [repairs](Document::repairs).
    #[must_use]
    pub fn infer(mut self, infer: bool) -> Self {
        self.settings.passes.infer = infer;
        self
    }

    /// Names the fragments by which the other pages of a site link to the page that is read next. An `ID` among them
    /// becomes an anchor, and with [`Self::infer`] an anchor that nothing links to is left out.
    #[must_use]
    pub fn targets(mut self, fragments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.passes.targets = Some(fragments.into_iter().map(Into::into).collect());
        self
    }

    /// Reads a page. The document is overwritten by the next; clone it to keep it.
    pub fn read(&mut self, bytes: &[u8]) -> Result<&mut Document, Error> {
        self.read_served(bytes, "")
    }

    /// Reads a page that came with an HTTP `Content-Type`, whose `charset` is heeded.
    pub fn read_served(&mut self, bytes: &[u8], content_type: &str) -> Result<&mut Document, Error> {
        let mut document = self.take_document()?;
        let outcome = self.read_into(&mut document, bytes, content_type);
        let document = self.document.insert(document);
        outcome.map(|()| document)
    }

    fn take_document(&mut self) -> Result<Document, Error> {
        match self.document.take() {
            Some(document) => Ok(document),
            None => Ok(Document::new(self.settings.dtd.grammar(Purpose::Browsing, None)?.vocabulary().clone())),
        }
    }

    pub(crate) fn decode<'a>(&self, bytes: &'a [u8], content_type: &str) -> Result<Decoded<'a>, Error> {
        if bytes.len() as u64 > self.settings.max_size {
            return Err(Error::TooLarge { limit: self.settings.max_size });
        }
        let is_utf8 = self.settings.language != Language::Html && std::str::from_utf8(bytes).is_ok();
        decode::decode(
            bytes,
            Hints { forced: self.settings.encoding.or(is_utf8.then_some(Encoding::UTF_8)), content_type },
        )
    }

    fn read_into(&mut self, document: &mut Document, bytes: &[u8], content_type: &str) -> Result<(), Error> {
        let Decoded { mut text, encoding, warnings, malformed, mut survey } = self.decode(bytes, content_type)?;
        let mut markdown = None;
        if self.settings.language == Language::Markdown {
            let html = crate::from_markdown::to_html(&text[decode::header_length(&text)..]);
            markdown = Some(std::mem::replace(&mut text, Cow::Owned(html)));
            survey = Survey::of(text.as_bytes());
        }
        let needs_cleaning = survey.may_have_controls() && self.settings.language != Language::Json;
        let control = if needs_cleaning { decode::remove_controls(&mut text) } else { None };
        document.size = bytes.len();
        let reading = if self.settings.language == Language::Json {
            let start = decode::header_length(&text);
            document.clear(self.settings.dtd.grammar(Purpose::Browsing, None)?.vocabulary());
            *document = json::read(&text[start..], document.take())?;
            self.settings.verifiable.then_some(Reading::Json(start))
        } else {
            self.read_html(document, &text, survey)?
        };
        passes::run(document, &self.settings.passes)?;
        document.evidence = reading.map(|reading| {
            Evidence::Recorded(Box::new(Recording {
                bytes: bytes.to_vec(),
                encoding_was_given: self.settings.encoding.is_some() || content_type.contains('='),
                markdown: markdown.map(Cow::into_owned),
                text: text.to_string(),
                reading,
                marks: KeptMarks::of(document),
            }))
        });
        document.encoding = encoding.name();
        document.warnings.splice(0..0, warnings);
        document.resolve_links(self.settings.base.as_ref())?;

        let unreadable = malformed.then(|| text.find(char::REPLACEMENT_CHARACTER)).flatten();
        document.repairs.extend(unreadable.map(|at| Repair::new(RepairKind::BadCharacter, at)));
        document.repairs.extend(control.map(|at| Repair::new(RepairKind::ControlCharacter, at)));
        copy_quotations(document, &text);
        document.places.locate_or_defer(&mut document.repairs, &text);
        Ok(())
    }

    /// Gives the record of the reading, if the reader is verifiable.
    fn read_html(&mut self, document: &mut Document, text: &str, survey: Survey) -> Result<Option<Reading>, Error> {
        let prolog = Prolog::read(text);
        let unspaced_scripts = survey.may_have_unspaced_scripts();
        let keeps_looks = self.settings.passes.infer;
        let mut first_reading = None;
        let dialect = if self.settings.syntax == Syntax::Sgml {
            Dialect::Sgml
        } else {
            let (grammar, whole) = self.grammar(Purpose::Browsing, text, &prolog)?;
            let setup = Setup { grammar: &grammar, dialect: Dialect::Browser, unspaced_scripts, keeps_looks };
            let (ambiguous, lexed) = self.build(document, text, setup, &prolog, whole)?;
            // Only a DTD knows where the omitted tags of its own elements go.
            let is_custom = prolog.subset().is_some() || !self.settings.dtd.is_built_in();
            first_reading = lexed.map(if is_custom { Reading::AsSgml } else { Reading::AsBrowser });
            if self.settings.language != Language::Html || !(ambiguous || is_custom) {
                return Ok(first_reading);
            }
            Dialect::SgmlWithSlashes
        };

        let (grammar, whole) =
            self.grammar(Purpose::Converting(prolog.variant().unwrap_or_default()), text, &prolog)?;
        if dialect == Dialect::SgmlWithSlashes && !(whole && is_valid(text, &prolog, &grammar)?) {
            return Ok(first_reading);
        }
        let setup = Setup { grammar: &grammar, dialect, unspaced_scripts, keeps_looks };
        let (_, lexed) = self.build(document, text, setup, &prolog, whole)?;
        Ok(lexed.map(Reading::AsSgml))
    }

    /// Builds the tree by one dialect. Tells whether SGML may read the page otherwise and, if the reader is verifiable,
    /// what the lexer saw.
    fn build(
        &mut self,
        document: &mut Document,
        text: &str,
        setup: Setup<'_>,
        prolog: &Prolog<'_>,
        whole: bool,
    ) -> Result<(bool, Option<Testimony>), Error> {
        let mut normalizer = Normalizer::new(setup, document.take(), &mut self.workspace);
        let (outcome, lexed) = if self.settings.verifiable {
            let mut recorder = Recorder::new(&mut normalizer, setup.grammar, setup.dialect);
            (feed(&mut recorder, text, setup, prolog)?, Some(recorder.finish()))
        } else {
            (feed(&mut normalizer, text, setup, prolog)?, None)
        };
        let ambiguous;
        (*document, ambiguous) = normalizer.finish(text.len(), &mut self.workspace)?;
        document.repairs.extend(prolog.repairs(whole).chain(outcome.repairs));
        Ok((ambiguous || outcome.ambiguous, lexed))
    }

    /// The grammar for a page, and whether it includes the page's internal subset. One that cannot be read is left out.
    fn grammar(&self, purpose: Purpose, text: &str, prolog: &Prolog<'_>) -> Result<(Arc<Grammar>, bool), Error> {
        match self.settings.dtd.grammar(purpose, prolog.subset().map(|start| (text, start))) {
            Ok(grammar) => Ok((grammar, true)),
            Err(error) if error.exhausted => Err(Error::EntityExpansion),
            Err(_) => Ok((self.settings.dtd.grammar(purpose, None)?, false)),
        }
    }
}

/// Passes the page to a sink, by the rules of its dialect.
fn feed(sink: &mut impl Sink, text: &str, setup: Setup<'_>, prolog: &Prolog<'_>) -> Result<lenient::Outcome, Error> {
    let Setup { grammar, dialect, .. } = setup;
    let rules = (dialect, Patience::Never);
    let parsed = match dialect {
        Dialect::Browser => return lenient::read(text, prolog, grammar, sink),
        Dialect::Sgml => parser::parse(text, prolog, grammar, rules, &mut RecordEnds::new(sink))?,
        Dialect::SgmlWithSlashes => parser::parse(text, prolog, grammar, rules, sink)?,
    };
    Ok(lenient::Outcome { repairs: parsed.repairs, ambiguous: false })
}

/// The second look, for a page that SGML may read otherwise than a browser.
fn is_valid(text: &str, prolog: &Prolog<'_>, grammar: &Grammar) -> Result<bool, Error> {
    let rules = (Dialect::SgmlWithSlashes, Patience::FirstFault);
    Ok(parser::parse(text, prolog, grammar, rules, &mut Ignore)?.faults.is_empty())
}

fn copy_quotations(document: &mut Document, text: &str) {
    for index in 0..document.repairs.len() {
        if let Repair { kind, offset, quote: Quote::InSource { end }, .. } = document.repairs[index] {
            let swallowed = text.get(offset as usize..end as usize).unwrap_or_default();
            document.repairs[index] = document.quoting(kind, offset as usize, swallowed);
        }
    }
}
