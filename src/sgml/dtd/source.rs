//! A DTD's text, and the grammars that are read from it.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::reader::Reader;
use super::{DtdError, Grammar, Variant, catalog, subset_length};
use crate::decode::{self, Hints};
use crate::error::Error;

/// A document type definition: the elements, attributes and entities of a page, and how each maps to ICADD.
///
/// The default is HTML 2.0. Clones share what has been read.
///
/// ```
/// let dtd = html2x::Dtd::parse("<!ELEMENT memo O O (#PCDATA)>")?;
/// let verdict = html2x::Reader::new().dtd(dtd).check(b"<!DOCTYPE memo SYSTEM>Lunch at one")?;
/// assert!(verdict.is_valid());
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dtd(Arc<Source>);

type Identifiers = (Option<String>, Option<String>);

#[derive(Debug, Default)]
struct Source {
    /// The name and text of the user's file, or none for the built-in DTD.
    file: Option<(String, String)>,
    /// The files that it refers to. They are read with it, so that no document can cause a file to be opened.
    externals: HashMap<Identifiers, (String, String)>,
    validating: [OnceLock<Arc<Grammar>>; 6],
    converting: [OnceLock<Arc<Grammar>>; 6],
    browsing: OnceLock<Arc<Grammar>>,
    /// The grammars for the internal subsets that were seen last. The pages of a site tend to share theirs.
    recent: Mutex<Vec<(Purpose, String, Arc<Grammar>)>>,
}

/// How many of those are kept.
const RECENT: usize = 8;

/// What a grammar is wanted for, which decides what is added to the DTD.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Purpose {
    /// Nothing.
    Validating(Variant),
    /// The entities that RFC 1866 proposes.
    Converting(Variant),
    /// Those, and the elements of earlier and later HTML.
    Browsing,
}

static BUILT_IN: LazyLock<Dtd> = LazyLock::new(|| Dtd(Arc::default()));

impl Default for Dtd {
    fn default() -> Self {
        BUILT_IN.clone()
    }
}

impl Dtd {
    /// Reads a DTD from a file.
    ///
    /// Files that it refers to are found through a `catalog` beside it, then by their system identifiers. HTML 2.0
    /// and its Latin-1 entities are built in.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let catalog = std::fs::read_to_string(folder.join("catalog")).unwrap_or_default();
        Self::new(read(path)?, |public, system| {
            let listed = public.and_then(|public| catalog::look_up(&catalog, public));
            listed.into_iter().chain(system).find_map(|file| read(&folder.join(file)).ok())
        })
    }

    /// Reads a DTD from its text. It can refer to HTML 2.0 by its public identifier, but to no file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::new(("<dtd>".to_owned(), clean(text.as_bytes())?), |_, _| None)
    }

    /// The text of the built-in DTD for HTML 2.0, with its entities, in one piece.
    pub fn html_text() -> String {
        catalog::HTML.replace("%ISOlat1;\n", &format!("\n{}\n", catalog::LATIN_1))
    }

    /// The text of the DTD that ICADD output is valid against.
    pub fn icadd_text() -> String {
        catalog::ICADD.to_owned()
    }

    fn new(
        file: (String, String),
        find: impl Fn(Option<&str>, Option<&str>) -> Option<(String, String)>,
    ) -> Result<Self, Error> {
        let mut externals = HashMap::default();
        let mut remember = |public: Option<&str>, system: Option<&str>| {
            let found = find(public, system)?;
            externals.insert(identifiers(public, system), found.clone());
            Some(found)
        };
        Reader::new(&mut remember).read_file(&file.0, &file.1)?;
        let dtd = Self(Arc::new(Source { file: Some(file), externals, ..Source::default() }));
        dtd.grammar(Purpose::Browsing, None)?;
        Ok(dtd)
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.0.file.is_none()
    }

    /// The grammar for a document. `subset` is the document's text and the offset of its internal subset.
    pub(crate) fn grammar(&self, purpose: Purpose, subset: Option<(&str, usize)>) -> Result<Arc<Grammar>, DtdError> {
        if let Some((document, start)) = subset {
            return self.with_subset(purpose, document, start);
        }
        let cache = match purpose {
            Purpose::Validating(variant) => &self.0.validating[variant.index()],
            Purpose::Converting(variant) => &self.0.converting[variant.index()],
            Purpose::Browsing => &self.0.browsing,
        };
        match cache.get() {
            Some(grammar) => Ok(grammar.clone()),
            None => self.read(purpose, None).map(|grammar| cache.get_or_init(|| grammar).clone()),
        }
    }

    fn with_subset(&self, purpose: Purpose, document: &str, start: usize) -> Result<Arc<Grammar>, DtdError> {
        let text = &document[start..start + subset_length(&document[start..]).unwrap_or(0)];
        let recent = || self.0.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., grammar)) = recent().iter().find(|known| known.0 == purpose && known.1 == text) {
            return Ok(grammar.clone());
        }
        let to_bracket = document.get(..=start + text.len()).unwrap_or(document);
        let grammar = self.read(purpose, Some((to_bracket, start)))?;
        let mut recent = recent();
        recent.truncate(RECENT - 1);
        recent.insert(0, (purpose, text.to_owned(), grammar.clone()));
        Ok(grammar)
    }

    fn read(&self, purpose: Purpose, subset: Option<(&str, usize)>) -> Result<Arc<Grammar>, DtdError> {
        let mut recall =
            |public: Option<&str>, system: Option<&str>| self.0.externals.get(&identifiers(public, system)).cloned();
        let mut reader = Reader::new(&mut recall);
        if let Some((document, start)) = subset {
            reader.read_subset(document, start)?;
            // The default values of a user's DTD may refer to the subset's entities.
            if self.is_built_in()
                && reader.grammar.has_only_entities()
                && let Some(grammar) = self.grammar(purpose, None)?.with_entities_of(&reader.grammar)
            {
                return Ok(Arc::new(grammar));
            }
        }
        if let (None, Purpose::Validating(variant) | Purpose::Converting(variant)) = (&self.0.file, purpose) {
            reader.read_file("html.dtd", &variant.switches())?;
        }
        let (name, text) = self.0.file.as_ref().map_or(("html.dtd", catalog::HTML), |(name, text)| (name, text));
        reader.read_file(name, text)?;
        if !matches!(purpose, Purpose::Validating(_)) {
            reader.read_supplement("proposed.ent", catalog::PROPOSED_ENTITIES)?;
        }
        if matches!(purpose, Purpose::Browsing) {
            reader.read_supplement("extensions.dtd", catalog::EXTENSIONS)?;
        }
        Ok(Arc::new(reader.grammar))
    }
}

/// The grammar that ICADD output must follow.
pub(crate) fn icadd() -> &'static Grammar {
    static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
        let mut nothing = |_: Option<&str>, _: Option<&str>| None;
        let mut reader = Reader::new(&mut nothing);
        reader.read_file("icadd.dtd", catalog::ICADD).expect("the built-in DTD is well formed");
        reader.grammar
    });
    &GRAMMAR
}

fn identifiers(public: Option<&str>, system: Option<&str>) -> Identifiers {
    (public.map(str::to_owned), system.map(str::to_owned))
}

fn read(path: &Path) -> Result<(String, String), Error> {
    Ok((path.display().to_string(), clean(&std::fs::read(path)?)?))
}

fn clean(bytes: &[u8]) -> Result<String, Error> {
    let mut text = decode::decode(bytes, Hints::default())?.text;
    decode::remove_controls(&mut text);
    Ok(text.into_owned())
}

impl From<DtdError> for Error {
    fn from(error: DtdError) -> Self {
        match error.file {
            Some(file) => Self::Dtd { file, line: error.line, message: error.message },
            None if error.exhausted => Self::EntityExpansion,
            None => Self::Dtd { file: "<subset>".to_owned(), line: error.line, message: error.message },
        }
    }
}
