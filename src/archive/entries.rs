//! The entries of all inputs, one after another.

use std::collections::VecDeque;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::contained;
use super::containers::{self, Container, Found};
use super::crawl::Captures;
use super::entry::Entry;
use super::input::Input;
use super::member::{Kind, Origin, Place};
use super::packing::Ahead;
use crate::{Language, Reader};

/// Beyond the size of the largest page, a file may inflate to this many times its packed size.
pub(super) const MOST_INFLATION: u64 = 32;

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) language: Option<Language>,
    pub(super) max_size: u64,
    pub(super) guesses_named: bool,
    pub(super) left_out: Vec<PathBuf>,
    /// Whether there is just one input, which needs no folder of its own.
    pub(super) is_alone: bool,
    /// How many bytes of the inputs have been passed.
    pub(super) position: Arc<AtomicU64>,
    pub(super) ahead: Arc<Ahead>,
}

impl Settings {
    pub(super) fn largest_inflated(&self, packed: u64) -> u64 {
        self.max_size.saturating_add(packed.saturating_mul(MOST_INFLATION))
    }
}

/// The files of folders, archives and crawls, in their order, read as they are asked for. The kind of an input is
/// known by its content. Set any option before the first entry is taken.
///
/// ```
/// use std::io::Read;
///
/// let crawl = "WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: http://example.org/\r\nContent-Length: 67\r\n\r\n\
///     HTTP/1.0 200 OK\r\nContent-Type: text/html\r\nContent-Length: 90\r\n\r\nEbb\r\n\r\n";
/// let mut entry = html2x::archive::Entries::from_reader("crawl.warc", crawl.as_bytes()).next().unwrap();
/// let mut body = String::new();
/// entry.read_to_string(&mut body)?;
/// assert_eq!((entry.member.url(), entry.member.media_type()), (Some("http://example.org/"), Some("text/html")));
/// assert_eq!((body.as_str(), entry.member.is_complete), ("Ebb", false));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Entries {
    inputs: std::vec::IntoIter<Input>,
    pub(super) settings: Arc<Settings>,
    /// The input that is being read, and then any crawl inside it.
    open: Vec<(Arc<Origin>, Box<dyn Container>)>,
    captures: Captures,
    ready: VecDeque<Entry>,
    count: usize,
}

impl Entries {
    /// The entries of several inputs.
    pub fn new(inputs: impl IntoIterator<Item = Input>) -> Self {
        let inputs: Vec<_> = inputs.into_iter().collect();
        let settings = Settings {
            language: None,
            max_size: Reader::DEFAULT_MAX_SIZE,
            guesses_named: false,
            left_out: Vec::new(),
            is_alone: inputs.len() == 1,
            position: Arc::default(),
            ahead: Arc::default(),
        };
        let (open, captures, ready) = Default::default();
        Self { inputs: inputs.into_iter(), settings: Arc::new(settings), open, captures, ready, count: 0 }
    }

    /// The entries of a file or a folder. If it cannot be read, its one entry says why.
    pub fn open(path: impl Into<PathBuf>) -> Self {
        Self::new([Input::path(path)])
    }

    /// The entries of a stream, which goes by this name.
    pub fn from_reader(name: impl Into<PathBuf>, reader: impl Read + Send + 'static) -> Self {
        Self::new([Input::reader(name, reader)])
    }

    /// Takes the files of this language for the pages. By default they are those in HTML, and a page that is itself an
    /// input goes by its extension.
    #[must_use]
    pub fn language(mut self, language: Language) -> Self {
        Arc::make_mut(&mut self.settings).language = Some(language);
        self
    }

    /// Refuses pages of more bytes than this, and other files that inflate to this and 32 times their packed size.
    #[must_use]
    pub fn max_size(mut self, bytes: u64) -> Self {
        Arc::make_mut(&mut self.settings).max_size = bytes.min(1 << 30);
        self
    }

    /// Tells pages from other files among several inputs as among the files of a folder. By default an input that is
    /// no archive is a page.
    #[must_use]
    pub fn guess_inputs(mut self, guess: bool) -> Self {
        Arc::make_mut(&mut self.settings).guesses_named = guess;
        self
    }

    /// Passes over these files and folders where a folder holds them. The paths must be canonical.
    #[must_use]
    pub fn leave_out(mut self, paths: impl IntoIterator<Item = PathBuf>) -> Self {
        Arc::make_mut(&mut self.settings).left_out.extend(paths);
        self
    }

    /// A count of the bytes of input that have been passed, for showing progress towards [`Input::total_size`].
    pub fn position(&self) -> Arc<AtomicU64> {
        self.settings.position.clone()
    }

    /// Whether the inputs are anything but a single page. Ask before the first entry is taken.
    pub fn holds_many(&mut self) -> bool {
        if self.settings.is_alone {
            self.open_next();
        }
        !self.settings.is_alone || self.open.first().is_some_and(|(_, container)| container.holds_many())
    }

    /// Whether the last entry is still being read from its archive, so that taking another would have to store it.
    pub(super) fn is_lending(&self) -> bool {
        self.open.last().is_some_and(|(_, container)| container.is_lending())
    }

    /// Whether the inputs are known to be one page.
    pub(super) fn is_one_page(&self) -> bool {
        self.settings.is_alone && self.open.iter().all(|(_, container)| !container.holds_many())
    }

    fn open_next(&mut self) -> bool {
        let Some(input) = self.inputs.next() else { return false };
        let origin = Arc::new(Origin { label: input.label(), name: input.name(), settings: self.settings.clone() });
        let container = contained(|| containers::open(&input, &origin)).flatten();
        let container = container.unwrap_or_else(|error| containers::single(Entry::damage(&origin, error)));
        self.open.push((origin, container));
        true
    }

    /// Takes one step, which may make any number of entries ready. Tells whether there are more steps.
    fn advance(&mut self) -> bool {
        let Some((origin, container)) = self.open.last_mut() else {
            return self.open_next() || self.captures.give_up_one(&mut self.ready);
        };
        let step = contained(|| {
            match container.next()? {
                Found::Entry(entry) => self.ready.push_back(entry),
                Found::Record(record) => self.captures.take(record, &mut self.ready),
                Found::Crawl(origin, crawl) => return Some(Some((origin, crawl))),
            }
            Some(None)
        });
        match step {
            Ok(Some(inner)) => self.open.extend(inner),
            Ok(None) => _ = self.open.pop(),
            Err(error) => {
                self.ready.push_back(Entry::damage(origin, error));
                self.open.pop();
            }
        }
        true
    }
}

impl Iterator for Entries {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while self.ready.is_empty() && self.advance() {}
        let mut entry = self.ready.pop_front()?;
        entry.member.number = self.count;
        // Whether damage in a large member is told apart from it depends on whether that was read.
        let is_damage = entry.member.kind == Kind::Failed && matches!(entry.member.place, Place::Whole);
        self.count += usize::from(!is_damage);
        Some(entry)
    }
}

impl std::fmt::Debug for Entries {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Entries").field("taken", &self.count).finish_non_exhaustive()
    }
}
