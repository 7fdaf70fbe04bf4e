//! Interns the names of elements and attributes, so that they are compared as integers.

use std::sync::Arc;

use crate::scan::{Chunk, WIDTH};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct ElementId(pub(crate) u16);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct AttributeId(pub(crate) u16);

/// These have the same number in every grammar.
impl AttributeId {
    pub(crate) const HREF: Self = Self(0);
    pub(crate) const SRC: Self = Self(1);
    pub(crate) const ACTION: Self = Self(2);
    pub(crate) const NAME: Self = Self(3);
    pub(crate) const ID: Self = Self(4);
    pub(crate) const ALT: Self = Self(5);
    pub(crate) const TITLE: Self = Self(6);
    pub(crate) const STYLE: Self = Self(7);
    pub(crate) const LANG: Self = Self(8);
    pub(crate) const DIR: Self = Self(9);
    pub(crate) const HIDDEN: Self = Self(10);
    pub(crate) const FACE: Self = Self(11);
    pub(crate) const SIZE: Self = Self(12);
    pub(crate) const CONTENT: Self = Self(13);
    pub(crate) const COLSPAN: Self = Self(14);
    pub(crate) const ROWSPAN: Self = Self(15);
    pub(crate) const ALIGN: Self = Self(16);
    pub(crate) const NAMES: [&str; 17] = [
        "href", "src", "action", "name", "id", "alt", "title", "style", "lang", "dir", "hidden", "face", "size",
        "content", "colspan", "rowspan", "align",
    ];

    pub(crate) fn is_address(self) -> bool {
        self.0 <= Self::ACTION.0
    }
}

/// The first sixteen bytes of a name, in lower case.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(crate) struct Key(u128);

impl Key {
    /// The key of the name that fills the first `length` bytes of `chunk`.
    #[inline(always)]
    pub(crate) fn of_chunk(chunk: Chunk, length: usize) -> Self {
        const KEPT: [[u8; WIDTH]; 2] = [[0xff; WIDTH], [0; WIDTH]];
        let mask = Chunk::load(KEPT.as_flattened(), WIDTH - length.min(WIDTH));
        Self(u128::from_le_bytes(chunk.folded().bytes()) & u128::from_le_bytes(mask.bytes()))
    }

    pub(crate) fn of(name: &str) -> Self {
        Self::of_chunk(Chunk::load(name.as_bytes(), 0), name.len())
    }

    #[inline(always)]
    fn hash(self) -> usize {
        let folded = self.0 as u64 ^ ((self.0 >> 64) as u64).rotate_left(29);
        (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as usize
    }
}

/// A set of names that ignores letter case. Each has the index at which it was added. Clones share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Arc<Table>);

#[derive(Clone, Debug)]
struct Table {
    /// An open-addressed table, kept sparse so that nearly every look-up takes one probe.
    slots: Vec<u16>,
    keys: Vec<Key>,
    names: Vec<Box<str>>,
}

const VACANT: u16 = u16::MAX;
/// More names than this are refused.
pub(crate) const CAPACITY: usize = 2048;

impl Default for Table {
    fn default() -> Self {
        Self { slots: vec![VACANT; 2 * CAPACITY], keys: Vec::new(), names: Vec::new() }
    }
}

impl Names {
    #[inline(always)]
    fn probe(&self, key: Key, name: &str) -> Result<u16, usize> {
        let mut slot = key.hash();
        loop {
            slot %= 2 * CAPACITY;
            let index = self.0.slots[slot];
            let Some(&found) = self.0.keys.get(usize::from(index)) else { return Err(slot) };
            if found == key && (name.len() < WIDTH || self.name(index).eq_ignore_ascii_case(name)) {
                return Ok(index);
            }
            slot += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: Key, name: &str) -> Option<u16> {
        self.probe(key, name).ok()
    }

    /// The index of `name`, which is added in lower case if it is new and there is room.
    pub(crate) fn intern(&mut self, name: &str) -> Option<u16> {
        let key = Key::of(name);
        match self.probe(key, name) {
            Ok(index) => Some(index),
            Err(_) if self.0.names.len() == CAPACITY => None,
            Err(slot) => {
                let table = Arc::make_mut(&mut self.0);
                table.slots[slot] = table.names.len() as u16;
                table.keys.push(key);
                table.names.push(name.to_ascii_lowercase().into());
                Some(table.slots[slot])
            }
        }
    }

    #[inline]
    pub(crate) fn name(&self, index: u16) -> &str {
        &self.0.names[usize::from(index)]
    }
}

/// A fixed set of words of up to fifteen letters and digits, in any letter case.
pub(crate) struct WordList {
    /// In order, with zeros in front.
    keys: [u128; Self::CAPACITY],
}

impl WordList {
    const CAPACITY: usize = 128;

    /// `words` are in lower case, with one space between each two.
    pub(crate) const fn new(words: &str) -> Self {
        let mut keys = [0; Self::CAPACITY];
        let (mut rest, mut key, mut length) = (words.as_bytes(), 0, 0);
        while let [byte, after @ ..] = rest {
            rest = after;
            key |= (*byte as u128) << (8 * length);
            length += 1;
            if matches!(rest, [] | [b' ', ..]) {
                assert!(keys[0] == 0 && length < WIDTH, "too many words, or one too long");
                let mut place = 0;
                while place + 1 < Self::CAPACITY && keys[place + 1] < key {
                    keys[place] = keys[place + 1];
                    place += 1;
                }
                keys[place] = key;
                (key, length) = (0, 0);
                if let [_, after @ ..] = rest {
                    rest = after;
                }
            }
        }
        Self { keys }
    }

    pub(crate) fn contains(&self, word: &str) -> bool {
        !word.is_empty() && self.keys.binary_search(&Key::of(word).0).is_ok()
    }
}

/// The names of up to seven bytes, each found with one multiplication and one comparison. Where too many fall together
/// some are left out, so not finding a name here means nothing.
#[derive(Clone, Debug)]
pub(crate) struct ShortNames(Box<[(u64, u16); Self::SLOTS]>);

impl ShortNames {
    const SLOTS: usize = 512;

    /// `value` gives what [`Self::find`] is to give for the name with an index, unless it is to be left out.
    pub(crate) fn new(names: &Names, value: impl Fn(u16) -> Option<u16>) -> Self {
        let is_plain = |name: &str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        let mut slots = Box::new([(0, 0); Self::SLOTS]);
        for (index, name) in (0..names.0.names.len() as u16).zip(&names.0.names).rev() {
            if name.len() < 8
                && is_plain(name)
                && let Some(value) = value(index)
            {
                let key = Self::key(names.0.keys[usize::from(index)].0 as u64);
                let slot = Self::slot(key);
                // The earlier name comes last, and moves a later one next door.
                let moved = std::mem::replace(&mut slots[slot], (key, value));
                if slots[slot ^ 1].0 == 0 {
                    slots[slot ^ 1] = moved;
                }
            }
        }
        Self(slots)
    }

    /// Lower case, and never zero.
    #[inline(always)]
    fn key(name: u64) -> u64 {
        name | u64::from_le_bytes([0x20; 8])
    }

    #[inline(always)]
    fn slot(key: u64) -> usize {
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::SLOTS.ilog2())) as usize
    }

    /// `name` has its bytes from the lowest up, then zeros.
    #[inline(always)]
    pub(crate) fn find(&self, name: u64) -> Option<u16> {
        let key = Self::key(name);
        let slot = Self::slot(key);
        [slot, slot ^ 1].into_iter().find_map(|slot| (self.0[slot].0 == key).then_some(self.0[slot].1))
    }
}
