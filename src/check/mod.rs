//! Validation: what is wrong with a page, where, and how to mend it.

mod access;

use std::ops::Range;

use crate::error::Error;
use crate::position::Locator;
use crate::read::Reader;
use crate::sgml::dtd::{DtdError, Purpose};
use crate::sgml::esis::Esis;
use crate::sgml::fault::{Fault, Flaw, Words};
use crate::sgml::parser::{self, Patience};
use crate::sgml::prolog::Prolog;
use crate::sgml::record_ends::RecordEnds;
use crate::sgml::syntax::Dialect;
use crate::sgml::{Ignore, Sink};

/// The outcome of checking a page.
///
/// ```
/// let verdict = html2x::Reader::new().check(b"<title>Tides</title>\n<img alt=Buoy>")?;
/// assert!(!verdict.is_valid());
/// let fault = &verdict.diagnostics[0];
/// assert_eq!((fault.line, fault.column, fault.message.as_str()), (2, 1, "IMG needs the attribute SRC"));
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The decoded page, which the diagnostics point into.
    pub source: String,
    /// In the order of the source. A page gives at most 1,000 errors.
    pub diagnostics: Vec<Diagnostic>,
}

/// One thing that is wrong with a page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it makes the page invalid.
    pub severity: Severity,
    /// A stable name for its kind, such as `missing-end-tag`.
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: String,
    /// The bytes of [`Verdict::source`] that it is about.
    pub span: Range<usize>,
    /// The line on which those start, counted from 1.
    pub line: usize,
    /// The column, in characters, counted from 1.
    pub column: usize,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The page is not valid.
    Error,
    /// The page may be valid all the same.
    Warning,
}

impl Diagnostic {
    fn of(Fault { span, flaw }: Fault) -> Self {
        Self::new(if flaw.is_warning() { Severity::Warning } else { Severity::Error }, flaw.words(), span)
    }

    fn new(severity: Severity, Words { code, message, help }: Words, span: Range<usize>) -> Self {
        Self { severity, code, message, help, span, line: 0, column: 0 }
    }
}

impl Verdict {
    fn new(source: String, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let mut locator = Locator::new(&source);
        for diagnostic in &mut diagnostics {
            let start = source.floor_char_boundary(diagnostic.span.start);
            diagnostic.span = start..source.ceil_char_boundary(diagnostic.span.end).max(start);
            (diagnostic.line, diagnostic.column) = locator.locate(start);
        }
        Self { source, diagnostics }
    }

    /// Whether there is no error.
    pub fn is_valid(&self) -> bool {
        self.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error)
    }
}

impl Reader {
    /// Validates a page against the variant of HTML 2.0 that its doctype names, or against this reader's DTD.
    pub fn check(&self, bytes: &[u8]) -> Result<Verdict, Error> {
        self.validate(bytes, None)
    }

    /// As [`Self::check`], and also gives the parse in the format of `onsgmls`.
    pub fn check_with_esis(&self, bytes: &[u8]) -> Result<(Verdict, String), Error> {
        let mut esis = String::new();
        Ok((self.validate(bytes, Some(&mut esis))?, esis))
    }

    /// Warns of what hinders a blind reader, in any page, valid or not.
    pub fn check_access(&self, bytes: &[u8]) -> Result<Verdict, Error> {
        let source = self.decode(bytes, "")?.text.into_owned();
        let warnings = access::warnings(&source, &*self.settings.dtd.grammar(Purpose::Browsing, None)?)?;
        Ok(Verdict::new(source, warnings))
    }

    fn validate(&self, bytes: &[u8], esis: Option<&mut String>) -> Result<Verdict, Error> {
        let text = self.decode(bytes, "")?.text.into_owned();
        let (prolog, dtd) = (Prolog::read(&text), &self.settings.dtd);
        let purpose = Purpose::Validating(prolog.variant().unwrap_or_default());
        let mut faults: Vec<_> = foreign_character(&text, dtd.is_built_in()).into_iter().collect();
        let grammar = match dtd.grammar(purpose, prolog.subset().map(|start| (text.as_str(), start))) {
            Ok(grammar) => grammar,
            Err(error) if error.exhausted => return Err(Error::EntityExpansion),
            // Whatever else were reported would follow from the declarations that are missing.
            Err(error) => {
                let fault = Diagnostic::of(subset_fault(error, &prolog));
                return Ok(Verdict::new(text, vec![fault]));
            }
        };
        let mut diagnostics = Vec::new();
        if let Some(doctype) = &prolog.doctype {
            if doctype.malformed {
                let flaw = Flaw::BadDeclaration("this is not `<!DOCTYPE HTML PUBLIC \"…\">`".to_owned());
                faults.push(Fault { span: doctype.span.clone(), flaw });
            } else if dtd.is_built_in() && prolog.variant().is_none() {
                diagnostics.push(other_doctype(doctype.public, doctype.span.clone()));
            } else if grammar.element_named(doctype.name).is_none() {
                let flaw = Flaw::UnknownElement(doctype.name.to_ascii_uppercase());
                faults.push(Fault { span: doctype.span.clone(), flaw });
            }
        }
        let mut writer = Esis::new(&grammar);
        let found = match esis {
            Some(_) => parse(&text, &prolog, &grammar, &mut RecordEnds::new(&mut writer)),
            None => parse(&text, &prolog, &grammar, &mut Ignore),
        };
        // A DTD of the user's comes with an SGML declaration of its own, most often for all of Unicode.
        faults.extend(
            found?.into_iter().filter(|fault| dtd.is_built_in() || !matches!(fault.flaw, Flaw::NumberOutsideLatin1(_))),
        );
        if let Some(esis) = esis {
            *esis = writer.finish(faults.iter().all(|fault| fault.flaw.is_warning()));
        }
        diagnostics.extend(faults.into_iter().map(Diagnostic::of));
        Ok(Verdict::new(text, diagnostics))
    }
}

fn parse(
    text: &str,
    prolog: &Prolog<'_>,
    grammar: &crate::sgml::dtd::Grammar,
    sink: &mut impl Sink,
) -> Result<Vec<Fault>, Error> {
    Ok(parser::parse(text, prolog, grammar, (Dialect::Sgml, Patience::Never), sink)?.faults)
}

/// The first character that the document character set lacks. The rest most likely have the same cause.
fn foreign_character(text: &str, latin_1_only: bool) -> Option<Fault> {
    let is_foreign = |c: char| (c.is_control() && c != '\t' && c != '\n') || (latin_1_only && c > '\u{ff}');
    let (at, found) = text.char_indices().find(|&(_, character)| is_foreign(character))?;
    Some(Fault { span: at..at + found.len_utf8(), flaw: Flaw::NonSgmlCharacter(found) })
}

fn subset_fault(error: DtdError, prolog: &Prolog<'_>) -> Fault {
    match error.file {
        None => Fault { span: error.offset..error.offset + 1, flaw: Flaw::BadDeclaration(error.message) },
        Some(file) => {
            let start = prolog.subset().unwrap_or(1);
            let message = format!("the internal subset clashes with {file}:{}: {}", error.line, error.message);
            Fault { span: start - 1..start, flaw: Flaw::BadDeclaration(message) }
        }
    }
}

fn other_doctype(public: Option<&str>, span: Range<usize>) -> Diagnostic {
    let named = public.map_or("this doctype".to_owned(), |public| format!("\"{}\"", public.escape_debug()));
    let words = Words {
        code: "other-doctype",
        message: format!("{named} is not one of HTML 2.0's, so the page is checked against HTML 2.0 instead"),
        help: "use \"-//IETF//DTD HTML 2.0//EN\", or check against the page's own DTD with --dtd".to_owned(),
    };
    Diagnostic::new(Severity::Warning, words, span)
}
