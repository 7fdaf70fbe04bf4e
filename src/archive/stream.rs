//! Buffered reading that can look far ahead, which telling formats apart and mending them both need.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::mem;
use std::sync::{Arc, Mutex};

use super::input::spool;
use super::{contained, lock};

/// A member up to this size is taken into memory. A larger one is read from its archive as it goes by.
pub(super) const LARGEST_HELD: usize = 4 << 20;
const FIRST_CAPACITY: usize = 64 << 10;
const LARGEST_GROWTH: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Stream {
    supply: Supply,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    consumed: u64,
    /// An error met while looking ahead. It is given once the bytes before it have been consumed.
    fault: Option<io::Error>,
}

#[derive(Default)]
enum Supply {
    #[default]
    Ended,
    /// One that `resumes` has more to give after an error.
    Reader {
        reader: Box<dyn Read + Send>,
        resumes: bool,
    },
    Later(Box<dyn FnOnce() -> io::Result<Stream> + Send>),
    Lent(Arc<Mutex<Loan>>),
}

impl Stream {
    fn supplied(supply: Supply) -> Self {
        Self { supply, ..Self::default() }
    }

    pub(super) fn new(reader: impl Read + Send + 'static) -> Self {
        Self::supplied(Supply::Reader { reader: Box::new(reader), resumes: false })
    }

    /// For a reader that goes on after damage.
    pub(super) fn resuming(reader: impl Read + Send + 'static) -> Self {
        Self::supplied(Supply::Reader { reader: Box::new(reader), resumes: true })
    }

    /// A stream that is opened when it is first read: on the thread that reads it, or never.
    pub(super) fn later(open: impl FnOnce() -> io::Result<Self> + Send + 'static) -> Self {
        Self::supplied(Supply::Later(Box::new(open)))
    }

    pub(super) fn held(buffer: Vec<u8>) -> Self {
        Self { end: buffer.len(), buffer, ..Self::default() }
    }

    /// Spares a small file a large buffer.
    pub(super) fn expecting(self, size: u64) -> Self {
        Self { buffer: vec![0; size.min(FIRST_CAPACITY as u64) as usize + 1], ..self }
    }

    /// Up to `wanted` bytes, not consumed. There are fewer only if the end or a fault comes first.
    pub(super) fn peek(&mut self, wanted: usize) -> &[u8] {
        while self.end - self.start < wanted && self.fault.is_none() && self.read_more() {}
        &self.buffered()[..wanted.min(self.end - self.start)]
    }

    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// How many bytes have been consumed.
    pub(super) fn consumed(&self) -> u64 {
        self.consumed
    }

    /// The fault that follows the bytes that are buffered.
    pub(super) fn fault(&self) -> Option<&io::Error> {
        self.fault.as_ref()
    }

    pub(super) fn take_fault(&mut self) -> Option<io::Error> {
        self.fault.take()
    }

    /// Tells whether it is worth trying again.
    fn read_more(&mut self) -> bool {
        match mem::take(&mut self.supply) {
            Supply::Reader { mut reader, resumes } => {
                self.make_room();
                let outcome = contained(|| reader.read(&mut self.buffer[self.end..]));
                let goes_on = match outcome {
                    Ok(Ok(count)) => {
                        self.end += count;
                        count > 0
                    }
                    Ok(Err(error)) if error.kind() == ErrorKind::Interrupted => true,
                    Ok(Err(error)) => {
                        self.fault = Some(error);
                        resumes
                    }
                    Err(panic) => {
                        self.fault = Some(panic);
                        false
                    }
                };
                if goes_on {
                    self.supply = Supply::Reader { reader, resumes };
                }
                goes_on
            }
            Supply::Later(open) => {
                *self =
                    contained(open).flatten().unwrap_or_else(|error| Self { fault: Some(error), ..Self::default() });
                true
            }
            supply @ (Supply::Ended | Supply::Lent(_)) => {
                self.supply = supply;
                false
            }
        }
    }

    fn make_room(&mut self) {
        // Bytes are moved only when as many have been consumed, which keeps a long look ahead linear.
        let held = self.end - self.start;
        if held == 0 || (self.end == self.buffer.len() && self.start >= held) {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, held);
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end + self.end.clamp(FIRST_CAPACITY, LARGEST_GROWTH), 0);
        }
    }

    /// The next line with its line feed, not consumed. One that is longer than `longest` comes in pieces.
    pub(super) fn peek_line(&mut self, longest: usize) -> &[u8] {
        let mut searched = 0;
        let length = loop {
            self.peek(searched + 1);
            let bytes = &self.buffered()[..longest.min(self.end - self.start)];
            match memchr::memchr(b'\n', &bytes[searched..]) {
                Some(at) => break searched + at + 1,
                None if bytes.len() == searched => break searched,
                None => searched = bytes.len(),
            }
        };
        &self.buffered()[..length]
    }

    /// The next `length` bytes as a stream of their own, which has a fault if they are not all there. Call
    /// [`Self::reclaim`] before reading on.
    pub(super) fn part(&mut self, length: u64) -> Self {
        if length > LARGEST_HELD as u64 {
            let loan = Arc::new(Mutex::new(Loan { stream: mem::take(self), left: length, last_fault: None }));
            self.supply = Supply::Lent(loan.clone());
            return Self::new(Borrower(loan));
        }
        let mut part = Self::held(self.peek(length as usize).to_vec());
        self.consume(part.end);
        if part.end < length as usize {
            let missing = length - part.end as u64;
            part.fault = Some(self.fault.take().map_or_else(|| cut_short(missing), io::Error::other));
        }
        part
    }

    /// Whether the last part is still being read from this stream.
    pub(super) fn is_lent(&self) -> bool {
        matches!(self.supply, Supply::Lent(_))
    }

    /// Moves past the last part. If its holder has not finished with it, the rest is stored for them. The error is one
    /// that the holder has not seen.
    pub(super) fn reclaim(&mut self) -> io::Result<()> {
        let Supply::Lent(shared) = &self.supply else { return Ok(()) };
        let shared = shared.clone();
        self.supply = Supply::Ended;
        let mut loan = lock(&shared);
        let mut rest = Loan { stream: mem::take(&mut loan.stream), left: loan.left, last_fault: None };
        if Arc::strong_count(&shared) > 1 && loan.left > 0 {
            match spool(&mut rest) {
                Ok(file) => loan.stream = Self::new(file),
                Err(error) => loan.last_fault = Some(error),
            }
        }
        let outcome = io::copy(&mut rest, &mut io::sink());
        *self = rest.stream;
        outcome.map(|_| ())
    }
}

impl BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let is_empty = self.peek(1).is_empty();
        match self.fault.take_if(|_| is_empty) {
            Some(fault) => Err(fault),
            None => Ok(self.buffered()),
        }
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.end - self.start);
        self.start += count;
        self.consumed += count as u64;
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}

pub(super) fn read_buffered(from: &mut impl BufRead, out: &mut [u8]) -> io::Result<usize> {
    let count = from.fill_buf()?.read(out)?;
    from.consume(count);
    Ok(count)
}

fn cut_short(missing: u64) -> io::Error {
    io::Error::other(format!("it is cut short: the input ends {missing} bytes too soon"))
}

/// An archive's stream, while a large member is read from it.
struct Loan {
    stream: Stream,
    left: u64,
    /// Why the rest could not be stored.
    last_fault: Option<io::Error>,
}

impl Read for Loan {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 || out.is_empty() {
            return Ok(0);
        }
        let fault = match self.stream.by_ref().take(self.left).read(out) {
            Ok(0) => self.last_fault.take().unwrap_or_else(|| cut_short(self.left)),
            Ok(count) => {
                self.left -= count as u64;
                return Ok(count);
            }
            Err(error) => io::Error::other(error),
        };
        self.left = 0;
        Err(fault)
    }
}

struct Borrower(Arc<Mutex<Loan>>);

impl Read for Borrower {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        lock(&self.0).read(out)
    }
}

/// A file that several read at once, each clone at a place of its own.
#[derive(Debug)]
pub(super) struct Shared<F> {
    pub(super) file: Arc<Mutex<F>>,
    position: u64,
}

impl<F> Shared<F> {
    pub(super) fn new(file: F) -> Self {
        Self { file: Arc::new(Mutex::new(file)), position: 0 }
    }

    pub(super) fn at(&self, position: u64) -> Self {
        Self { file: self.file.clone(), position }
    }
}

impl<F> Clone for Shared<F> {
    fn clone(&self) -> Self {
        self.at(self.position)
    }
}

impl<F: Read + Seek> Read for Shared<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(self.position))?;
        let count = file.read(out)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl<F: Seek> Seek for Shared<F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(self.position))?;
        self.position = file.seek(to)?;
        Ok(self.position)
    }
}
