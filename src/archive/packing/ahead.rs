//! Inflates the small members of a gzip file ahead of its reader, on any thread.
//!
//! Nothing in a gzip file says where a member ends. So the file is cut wherever a header seems to start, and each
//! stretch is tried as one member. It is one if it inflates to the size and checksum in its last eight bytes. The
//! reader decodes any other stretch by itself, so a wrong guess costs only time.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, Weak};

use memchr::memmem::Finder;

use crate::archive::lock;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b\x08";
/// The most that is inflated ahead from one chunk.
const MOST_INFLATED: usize = 6 << 20;
/// No deflate stream gives more bytes than this for one.
const BEST_RATIO: usize = 1032;
/// libdeflate leaves its fast loop when it has less room than this, and many pages are not much longer.
const SLACK: usize = 512;

/// The chunks that wait for a thread.
#[derive(Debug, Default)]
pub(in crate::archive) struct Ahead {
    waiting: Mutex<VecDeque<Weak<Chunk>>>,
    depth: AtomicUsize,
}

impl Ahead {
    pub(in crate::archive) fn set_threads(&self, threads: usize) {
        self.depth.store(if threads > 1 { 2 * threads + 2 } else { 0 }, Ordering::Relaxed);
    }

    /// How many chunks a reader should keep beyond the one that it is in.
    pub(super) fn depth(&self) -> usize {
        self.depth.load(Ordering::Relaxed)
    }

    pub(super) fn offer(&self, chunk: &Arc<Chunk>) {
        let mut waiting = lock(&self.waiting);
        while waiting.front().is_some_and(|passed| passed.strong_count() == 0) {
            waiting.pop_front();
        }
        waiting.push_back(Arc::downgrade(chunk));
    }

    /// Inflates what is waiting.
    pub(in crate::archive) fn help(&self) {
        for _ in 0..self.depth() {
            let Some(chunk) = lock(&self.waiting).pop_front() else { return };
            if let Some(chunk) = chunk.upgrade() {
                chunk.inflated();
            }
        }
    }
}

/// A stretch of the file.
#[derive(Debug)]
pub(super) struct Chunk {
    /// Where it starts in the file.
    pub(super) offset: u64,
    pub(super) packed: Vec<u8>,
    inflated: OnceLock<Inflated>,
}

#[derive(Debug)]
pub(super) struct Inflated {
    pub(super) bytes: Vec<u8>,
    pub(super) members: Vec<Whole>,
}

/// A member that lies within one chunk, and is sound.
#[derive(Clone, Debug)]
pub(super) struct Whole {
    pub(super) packed: Range<usize>,
    pub(super) inflated: Range<usize>,
}

impl Chunk {
    pub(super) fn new(offset: u64, packed: Vec<u8>) -> Self {
        Self { offset, packed, inflated: OnceLock::new() }
    }

    /// The first to ask does the work, and any other waits for it.
    pub(super) fn inflated(&self) -> &Inflated {
        self.inflated.get_or_init(|| inflate(&self.packed))
    }
}

/// Where members may start.
pub(super) fn member_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    static FINDER: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(MAGIC));
    FINDER.find_iter(bytes).filter(|at| bytes.get(at + MAGIC.len()).is_some_and(|flags| flags & 0xe0 == 0))
}

fn inflate(packed: &[u8]) -> Inflated {
    let starts: Vec<_> = member_starts(packed).chain([packed.len()]).collect();
    let (mut guesses, mut total) = (Vec::new(), 0);
    for stretch in starts.windows(2).map(|pair| pair[0]..pair[1]) {
        let Some(parts) = Parts::of(&packed[stretch.clone()]) else { continue };
        if parts.size <= (MOST_INFLATED - total).min(parts.deflated.len() * BEST_RATIO) {
            total += parts.size;
            guesses.push((stretch, parts));
        }
    }
    let (mut bytes, mut members, mut filled) = (vec![0; total + SLACK], Vec::with_capacity(guesses.len()), 0);
    let mut decoder = libdeflater::Decompressor::new();
    for (stretch, Parts { deflated, checksum, size }) in guesses {
        let out = &mut bytes[filled..filled + size + SLACK];
        if decoder.deflate_decompress(deflated, out) == Ok(size) && libdeflater::crc32(&out[..size]) == checksum {
            members.push(Whole { packed: stretch, inflated: filled..filled + size });
            filled += size;
        }
    }
    Inflated { bytes, members }
}

/// A member, as RFC 1952 lays it out.
struct Parts<'a> {
    deflated: &'a [u8],
    checksum: u32,
    size: usize,
}

impl<'a> Parts<'a> {
    const HAS_CHECK: u8 = 2;
    const HAS_EXTRA: u8 = 4;
    const HAS_NAME: u8 = 8;
    const HAS_COMMENT: u8 = 16;

    fn of(member: &'a [u8]) -> Option<Self> {
        let (&[_, _, _, flags, ..], rest) = member.split_first_chunk::<10>()?;
        let (rest, &size) = rest.split_last_chunk()?;
        let (mut rest, &checksum) = rest.split_last_chunk()?;
        if flags & Self::HAS_EXTRA != 0 {
            let (&length, extra) = rest.split_first_chunk()?;
            rest = extra.get(u16::from_le_bytes(length).into()..)?;
        }
        for _ in 0..(flags & (Self::HAS_NAME | Self::HAS_COMMENT)).count_ones() {
            rest = &rest[memchr::memchr(0, rest)? + 1..];
        }
        if flags & Self::HAS_CHECK != 0 {
            rest = rest.get(2..)?;
        }
        Some(Self { deflated: rest, checksum: u32::from_le_bytes(checksum), size: u32::from_le_bytes(size) as usize })
    }
}
