//! Puts together what was stored in pieces: the ranges of a file, or the segments of a record.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use tempfile::SpooledTempFile;

use crate::archive::input::cannot_store;
use crate::archive::lock;
use crate::archive::stream::{Shared, Stream};

/// Pieces that come to more than this go to a temporary file.
const LARGEST_IN_MEMORY: usize = 256 << 10;

pub(super) struct Pieces {
    store: Shared<SpooledTempFile>,
    /// The places in the store of what has been joined, in order.
    joined: Vec<Range<u64>>,
    /// How far that reaches: in bytes of a file, or in segments of a record.
    covered: u64,
    /// The pieces beyond a gap, by their start and end.
    loose: BTreeMap<(u64, u64), Range<u64>>,
}

impl Pieces {
    pub(super) fn new() -> Self {
        let store = Shared::new(SpooledTempFile::new(LARGEST_IN_MEMORY));
        Self { store, joined: Vec::new(), covered: 0, loose: BTreeMap::new() }
    }

    /// Stores bytes, and gives their place. Where they cannot all be read, those before the fault are kept.
    pub(super) fn store(&mut self, bytes: &mut Stream) -> io::Result<Range<u64>> {
        let mut store = lock(&self.store.file);
        let start = store.seek(SeekFrom::End(0))?;
        let length = io::copy(&mut UpToFault(bytes), &mut *store).map_err(cannot_store)?;
        Ok(start..start + length)
    }

    /// Says what the bytes at a place cover.
    pub(super) fn add(&mut self, covers: Range<u64>, place: Range<u64>) {
        self.loose.insert((covers.start, covers.end), place);
        while self.loose.first_key_value().is_some_and(|(&(start, _), _)| start <= self.covered) {
            self.join_next();
        }
    }

    fn join_next(&mut self) {
        let Some(((start, end), place)) = self.loose.pop_first() else { return };
        if end > self.covered {
            let overlap = self.covered.saturating_sub(start);
            self.joined.push(place.start + overlap..place.end);
            self.covered = end;
        }
    }

    /// How far the pieces reach from the start without a gap.
    pub(super) fn covered(&self) -> u64 {
        self.covered
    }

    /// All that there is, with any gaps closed up, and its length.
    pub(super) fn join(mut self) -> (Stream, u64) {
        while !self.loose.is_empty() {
            self.join_next();
        }
        (self.read(self.joined.clone()), self.joined.iter().map(|place| place.end - place.start).sum())
    }

    pub(super) fn read(&self, places: Vec<Range<u64>>) -> Stream {
        Stream::new(Joined { store: self.store.clone(), places: places.into() })
    }
}

struct UpToFault<'a>(&'a mut Stream);

impl Read for UpToFault<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.read(out).unwrap_or(0))
    }
}

struct Joined {
    store: Shared<SpooledTempFile>,
    places: VecDeque<Range<u64>>,
}

impl Read for Joined {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.places.pop_front_if(|place| place.is_empty()).is_some() {}
        let Some(place) = self.places.front_mut() else { return Ok(0) };
        let count = self.store.at(place.start).take(place.end - place.start).read(out)?;
        place.start += count as u64;
        Ok(count)
    }
}
