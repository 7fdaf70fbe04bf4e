//! Chooses a table for a language, by the metadata of the tables that liblouis has.

use std::cmp::Reverse;
use std::ffi::CStr;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::code::Code;
use super::louis;
use crate::Document;
use crate::outline::language_code;

/// It has a sign for the accented letters of most languages, and no contraction to misread.
pub(super) const FALLBACK: &str = "en-ueb-g1.ctb";

/// As much of a language tag as can choose a table: `de` and `CH`, of `de-CH-1996`.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(super) struct Tag {
    pub(super) language: String,
    region: Option<String>,
}

impl Tag {
    /// `None` if the text names no language.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut parts = text.trim().split(['-', '_']);
        let is_letters = |part: &&str| part.bytes().all(|byte| byte.is_ascii_alphabetic());
        let code = language_code(parts.next()?);
        let first = Some(code.as_str()).filter(|part| (2..=8).contains(&part.len())).filter(is_letters)?;
        let region = parts.filter(is_letters).find(|part| part.len() == 2).map(str::to_ascii_uppercase);
        let language = match first {
            "und" | "mul" | "zxx" => return None,
            "us" => "en".to_owned(),
            "iw" => "he".to_owned(),
            "nb" | "nn" => "no".to_owned(),
            other => other.to_owned(),
        };
        Some(Self { language, region })
    }

    /// The language that a page declares, by `LANG` or else in a `META` entry.
    pub(super) fn of(page: &Document) -> Option<Self> {
        let in_meta = || {
            page.meta(&["content-language", "dc.language", "dcterms.language", "language"])
                .filter(|tags| !tags.contains(','))
        };
        page.language().and_then(Self::parse).or_else(|| Self::parse(in_meta()?).filter(|tag| tag.language.len() <= 3))
    }

    pub(super) fn is_english(&self) -> bool {
        self.language == "en"
    }

    /// Braille spells Chinese as it is spoken, so liblouis files its tables under the spoken languages.
    fn in_metadata(&self) -> &str {
        match (self.language.as_str(), self.region.as_deref()) {
            ("zh", Some("HK" | "MO")) => "yue",
            ("zh", _) => "cmn",
            (language, _) => language,
        }
    }
}

/// The codes that one converter has opened.
#[derive(Debug)]
pub(super) struct Codes {
    six_dots: bool,
    by_language: Mutex<HashMap<String, Arc<[Candidate]>>>,
    /// `None` for a table that cannot be used.
    by_file: Mutex<HashMap<String, Option<Arc<Code>>>>,
}

#[derive(Debug)]
struct Candidate {
    file: String,
    region: Option<String>,
    is_installed: bool,
    has_eight_dots: bool,
    contraction: u8,
    is_variant: bool,
    version: Option<String>,
}

impl Candidate {
    fn read(file: String) -> Self {
        let about = |key: &CStr| louis::metadata(&file, key);
        let own_folders = std::env::var("LOUIS_TABLEPATH").unwrap_or_default();
        Self {
            region: about(c"region").and_then(|tag| Some(tag.rsplit('-').next()?.to_ascii_uppercase())),
            is_installed: !own_folders.split(',').any(|folder| Path::new(&file).parent() == Some(folder.as_ref())),
            has_eight_dots: about(c"dots").is_some_and(|dots| dots == "8"),
            contraction: match about(c"contraction").as_deref() {
                Some("no") => 0,
                Some("partial") => 2,
                Some(_) => 3,
                None => 1,
            },
            is_variant: about(c"variant").is_some(),
            version: about(c"version"),
            file,
        }
    }

    /// The best is the least. Every reader of a language knows its uncontracted braille, so that is preferred.
    fn rank(&self, tag: &Tag) -> impl Ord {
        let distance = match &self.region {
            // English is written in UEB everywhere; the regional tables are its forerunners.
            Some(_) if self.region == tag.region && !tag.is_english() => 0,
            None => 1,
            Some(region) if region == "CN" => 2,
            Some(_) => 3,
        };
        let kind = (self.is_installed, self.has_eight_dots, distance, self.contraction, self.is_variant);
        (kind, Reverse(self.version.clone()), self.file.clone())
    }
}

impl Codes {
    pub(super) fn new(six_dots: bool) -> Self {
        Self { six_dots, by_language: Mutex::default(), by_file: Mutex::default() }
    }

    pub(super) fn for_language(&self, tag: &Tag) -> Option<Arc<Code>> {
        let all = self.candidates(tag.in_metadata());
        let mut ranked: Vec<_> = all.iter().filter(|table| !(self.six_dots && table.has_eight_dots)).collect();
        ranked.sort_by_cached_key(|table| table.rank(tag));
        ranked.iter().find_map(|table| self.open(&table.file))
    }

    fn candidates(&self, language: &str) -> Arc<[Candidate]> {
        if let Some(known) = lock(&self.by_language).get(language) {
            return known.clone();
        }
        let files = louis::find_tables(&format!("language:{language} type:literary"));
        let found: Arc<[_]> = files.into_iter().map(Candidate::read).collect();
        // A crawl can hold any number of made-up languages, so those with no table are not remembered.
        if !found.is_empty() {
            lock(&self.by_language).insert(language.to_owned(), found.clone());
        }
        found
    }

    pub(super) fn open(&self, file: &str) -> Option<Arc<Code>> {
        if let Some(known) = lock(&self.by_file).get(file) {
            return known.clone();
        }
        // A table for another script may leave Latin letters, which notes and addresses need, to a second one.
        let alone = Code::open(file, self.six_dots).ok();
        let code = match alone {
            Some(code) if code.has_ascii('a') => Some(code),
            _ => Code::open(&format!("{file},{FALLBACK}"), self.six_dots).ok(),
        };
        lock(&self.by_file).entry(file.to_owned()).or_insert(code.map(Arc::new)).clone()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The name of the language that a page seems to be in, if that is surely not English.
pub(super) fn seeming_language(page: &Document) -> Option<&'static str> {
    const SAMPLE: usize = 400;
    const COMMONEST: [&str; 8] = ["the", "and", "of", "with", "that", "this", "you", "from"];
    let mut sample = Vec::new();
    for block in page.blocks() {
        sample.extend(block.text().split_whitespace().take(SAMPLE - sample.len()).map(str::to_lowercase));
        if sample.len() == SAMPLE {
            break;
        }
    }
    // This spares most pages the slower test.
    if 50 * sample.iter().filter(|word| COMMONEST.contains(&word.as_str())).count() >= sample.len() {
        return None;
    }
    let guess = whatlang::detect(&sample.join(" ")).filter(whatlang::Info::is_reliable)?;
    (guess.lang() != whatlang::Lang::Eng).then(|| guess.lang().eng_name())
}
