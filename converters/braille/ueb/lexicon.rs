//! Remembers how liblouis translated each word. A page repeats most of its words, and a site most of a page's.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::{PoisonError, RwLock};

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::super::louis::{Table, Traced, UNCONTRACTED};
use crate::Error;

/// In a key, this says that the rest takes no contractions.
pub(super) const NO_MORE_CONTRACTIONS: char = '\u{5}';

/// So many locks that two threads seldom want the same one.
const SHELVES: usize = 64;
/// A shelf that holds more bytes than this is emptied, so a crawl of any length takes about 32 MiB.
const SHELF_BYTES: usize = 512 << 10;
/// What the map and the allocator spend on an entry.
const OVERHEAD: usize = 80;

pub(super) struct Lexicon {
    table: Table,
    shelves: Box<[RwLock<Shelf>]>,
}

#[derive(Default)]
struct Shelf {
    words: HashMap<Box<str>, Box<[Traced]>>,
    bytes: usize,
}

impl Lexicon {
    pub(super) fn new(table: Table) -> Self {
        Self { table, shelves: (0..SHELVES).map(|_| RwLock::default()).collect() }
    }

    /// Puts the cells for `key` in `out`.
    pub(super) fn look_up(&self, key: &str, out: &mut Vec<Traced>) -> Result<(), Error> {
        out.clear();
        let shelf = &self.shelves[FixedState::default().hash_one(key) as usize % SHELVES];
        if let Some(cells) = shelf.read().unwrap_or_else(PoisonError::into_inner).words.get(key) {
            out.extend_from_slice(cells);
            return Ok(());
        }
        let text: Vec<_> = key.chars().filter(|&character| character != NO_MORE_CONTRACTIONS).collect();
        let mut typeforms = vec![0; key.chars().take_while(|&character| character != NO_MORE_CONTRACTIONS).count()];
        typeforms.resize(text.len(), UNCONTRACTED);
        let cells = self.table.trace(&text, &typeforms)?;
        out.extend_from_slice(&cells);

        let mut shelf = shelf.write().unwrap_or_else(PoisonError::into_inner);
        if shelf.bytes > SHELF_BYTES {
            *shelf = Shelf::default();
        }
        shelf.bytes += OVERHEAD + key.len() + size_of_val(cells.as_slice());
        shelf.words.insert(key.into(), cells.into());
        Ok(())
    }
}

impl fmt::Debug for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexicon").field("table", &self.table).finish_non_exhaustive()
    }
}
