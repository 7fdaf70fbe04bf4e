//! Inflates a series of gzip members, and goes on after one that is damaged.

use std::collections::VecDeque;
use std::io::{self, BufRead, ErrorKind, Read};
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use flate2::{Decompress, FlushDecompress, Status};

use super::LOST_MEMBER;
use super::ahead::{Ahead, Chunk, MAGIC, member_starts};
use crate::archive::stream::Stream;

/// A chunk ends where the first member starts after this many bytes, or else at the largest size.
const CHUNK: usize = 48 << 10;
const LARGEST_CHUNK: usize = 768 << 10;
/// How many chunks back a damaged member may have swallowed sound ones.
const CHUNKS_KEPT: usize = 2;

pub(super) struct Gunzip {
    chunks: Chunks,
    state: State,
    /// Damage has been told of, and the next member is being looked for.
    is_lost: bool,
    /// Nothing before this offset is read again, which keeps the time linear.
    last_damage: u64,
}

enum State {
    Between,
    /// In a member that was inflated ahead.
    Copying(Arc<Chunk>, Range<usize>),
    /// In one that is large or damaged, and started at this offset.
    Decoding(Box<Decompress>, u64),
    /// The bytes before the damage have been given.
    Damaged(io::Error),
}

impl Gunzip {
    pub(super) fn new(input: Stream, ahead: Option<Arc<Ahead>>) -> Self {
        let chunks = Chunks { input, ahead, kept: VecDeque::new(), current: 0, at: 0, offset: 0 };
        Self { chunks, state: State::Between, is_lost: false, last_damage: 0 }
    }

    /// Enters the next member, or passes some of what is none. Tells whether there was anything.
    fn enter_member(&mut self) -> io::Result<bool> {
        let Some(chunk) = self.chunks.current()? else { return Ok(false) };
        let (at, members) = (self.chunks.at, &chunk.inflated().members);
        let rest = &chunk.packed[at..];
        if let Ok(index) = members.binary_search_by_key(&at, |member| member.packed.start) {
            let member = members[index].clone();
            (self.chunks.at, self.is_lost) = (member.packed.end, false);
            self.state = State::Copying(chunk, member.inflated);
        } else if rest.starts_with(MAGIC) {
            self.state = State::Decoding(Box::new(Decompress::new_gzip(15)), self.chunks.position());
        } else {
            let junk = &rest[..member_starts(rest).next().unwrap_or(rest.len())];
            self.chunks.at += junk.len();
            let is_padding = junk.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace());
            if !is_padding && !mem::replace(&mut self.is_lost, true) {
                return Err(io::Error::new(LOST_MEMBER, "the gzip data is damaged: a member has no header"));
            }
        }
        Ok(true)
    }

    fn decode(&mut self, mut decoder: Box<Decompress>, start: u64, out: &mut [u8]) -> io::Result<usize> {
        let chunk = self.chunks.current()?;
        let packed = chunk.as_ref().map_or(&[][..], |chunk| &chunk.packed[self.chunks.at..]);
        let (taken, given) = (decoder.total_in(), decoder.total_out());
        let outcome = decoder.decompress(packed, out, FlushDecompress::None);
        self.chunks.at += (decoder.total_in() - taken) as usize;
        let count = (decoder.total_out() - given) as usize;
        let (kind, message) = match outcome {
            Ok(Status::StreamEnd) => {
                self.is_lost = false;
                return Ok(count);
            }
            Ok(_) if count > 0 || decoder.total_in() > taken => {
                self.state = State::Decoding(decoder, start);
                return Ok(count);
            }
            Ok(_) => (ErrorKind::UnexpectedEof, "the gzip data is cut short".to_owned()),
            Err(error) => {
                let cause = error.message().unwrap_or("it cannot be inflated");
                (ErrorKind::InvalidData, format!("the gzip data is damaged: {cause}"))
            }
        };
        // A member that was cut short takes those after it for its own data, until that makes no sense.
        let damage = self.chunks.position();
        self.chunks.return_to_sound_member(self.last_damage.max(start + 1));
        (self.last_damage, self.is_lost) = (self.last_damage.max(damage), true);
        self.chunks.at += usize::from(damage == start);
        self.state = State::Damaged(io::Error::new(if decoder.total_out() == 0 { LOST_MEMBER } else { kind }, message));
        Ok(count)
    }
}

impl Read for Gunzip {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        while count == 0 && !out.is_empty() {
            match mem::replace(&mut self.state, State::Between) {
                State::Between if self.enter_member()? => {}
                State::Between => break,
                State::Copying(chunk, range) => {
                    count = (&chunk.inflated().bytes[range.clone()]).read(out)?;
                    if count < range.len() {
                        self.state = State::Copying(chunk, range.start + count..range.end);
                    }
                }
                State::Decoding(decoder, start) => count = self.decode(decoder, start, out)?,
                State::Damaged(error) => return Err(error),
            }
        }
        Ok(count)
    }
}

/// The packed file, in chunks: a few behind the reader, and as many ahead as there is help for.
struct Chunks {
    input: Stream,
    ahead: Option<Arc<Ahead>>,
    kept: VecDeque<Arc<Chunk>>,
    /// The reader's chunk among those, and its place in that.
    current: usize,
    at: usize,
    /// Where the input has been cut up to.
    offset: u64,
}

impl Chunks {
    /// The chunk that has the next byte.
    fn current(&mut self) -> io::Result<Option<Arc<Chunk>>> {
        if self.kept.get(self.current).is_some_and(|chunk| self.at >= chunk.packed.len()) {
            (self.current, self.at) = (self.current + 1, 0);
        }
        if self.current > CHUNKS_KEPT {
            self.kept.pop_front();
            self.current -= 1;
        }
        let depth = self.ahead.as_ref().map_or(0, |ahead| ahead.depth());
        while self.kept.len() <= self.current + depth && !self.input.peek(1).is_empty() {
            let chunk = Arc::new(self.cut());
            if let Some(ahead) = self.ahead.as_ref().filter(|_| depth > 0) {
                ahead.offer(&chunk);
            }
            self.kept.push_back(chunk);
        }
        match self.kept.get(self.current) {
            Some(chunk) => Ok(Some(chunk.clone())),
            None => self.input.take_fault().map_or(Ok(None), Err),
        }
    }

    fn cut(&mut self) -> Chunk {
        let mut from = CHUNK;
        let length = loop {
            // The few bytes more let a header be seen that starts at the very end.
            let wanted = from + CHUNK / 2 + MAGIC.len();
            let bytes = self.input.peek(wanted);
            match member_starts(bytes.get(from..).unwrap_or_default()).next() {
                Some(at) => break from + at,
                None if bytes.len() < wanted => break bytes.len(),
                None if from >= LARGEST_CHUNK => break from + CHUNK / 2,
                None => from += CHUNK / 2,
            }
        };
        let chunk = Chunk::new(self.offset, self.input.peek(length).to_vec());
        self.input.consume(length);
        self.offset += length as u64;
        chunk
    }

    fn position(&self) -> u64 {
        self.kept.get(self.current).map_or(self.offset, |chunk| chunk.offset + self.at as u64)
    }

    /// Goes back to the first sound member that starts at `earliest` or later, if one was passed.
    fn return_to_sound_member(&mut self, earliest: u64) {
        let position = self.position();
        for (index, chunk) in self.kept.iter().enumerate().take(self.current + 1) {
            let members = &chunk.inflated().members;
            let first = members.partition_point(|member| chunk.offset + (member.packed.start as u64) < earliest);
            if let Some(member) =
                members.get(first).filter(|member| chunk.offset + (member.packed.start as u64) < position)
            {
                (self.current, self.at) = (index, member.packed.start);
                return;
            }
        }
    }
}
