//! Buffered reading that can look ahead, which telling formats apart and mending them both need.

use std::io::{self, BufRead, ErrorKind, Read};
use std::sync::atomic::Ordering;

use super::Position;

/// Also the longest line; a longer one comes in pieces.
const CAPACITY: usize = 64 << 10;

pub(super) struct Stream {
    inner: Box<dyn Read + Send>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    /// An error met while looking ahead. It is given once the bytes before it have been consumed.
    fault: Option<io::Error>,
}

impl Stream {
    pub(super) fn new(inner: impl Read + Send + 'static) -> Self {
        Self { inner: Box::new(inner), buffer: vec![0; CAPACITY].into(), start: 0, end: 0, fault: None }
    }

    /// At least `wanted` bytes, unless the end or a fault comes first.
    pub(super) fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        while self.end - self.start < wanted.min(CAPACITY) && self.fault.is_none() {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.inner.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => self.fault = Some(error),
            }
        }
        match self.fault.take_if(|_| self.start == self.end) {
            Some(fault) => Err(fault),
            None => Ok(&self.buffer[self.start..self.end]),
        }
    }

    /// The next line with its line feed, not consumed. It is empty at the end.
    pub(super) fn peek_line(&mut self) -> io::Result<&[u8]> {
        let mut searched = 0;
        let length = loop {
            let bytes = self.peek(searched + 1)?;
            match memchr::memchr(b'\n', &bytes[searched..]) {
                Some(at) => break searched + at + 1,
                None if bytes.len() == searched => break searched,
                None => searched = bytes.len(),
            }
        };
        Ok(&self.buffer[self.start..self.start + length])
    }

    /// The next `length` bytes as a stream of their own.
    pub(super) fn part(&mut self, length: u64) -> Part<'_> {
        Part { stream: self, left: length, fault: None }
    }
}

impl BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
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

/// A member of an archive. To end before its length is a fault, and a fault is final.
pub(super) struct Part<'a> {
    stream: &'a mut Stream,
    left: u64,
    fault: Option<String>,
}

impl Part<'_> {
    pub(super) fn left(&self) -> u64 {
        self.left
    }

    pub(super) fn peek_line(&mut self) -> io::Result<&[u8]> {
        if self.fill_buf()?.is_empty() {
            return Ok(&[]);
        }
        Ok(at_most(self.stream.peek_line()?, self.left))
    }

    pub(super) fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        if self.left == 0 {
            return Ok(&[]);
        }
        if self.fault.is_none() {
            self.fault = match self.stream.peek(1) {
                Ok([]) => Some(format!("it is cut short: the input ends {} bytes too soon", self.left)),
                Ok(_) => None,
                Err(error) => Some(error.to_string()),
            };
        }
        match &self.fault {
            Some(fault) => Err(io::Error::other(fault.clone())),
            None => Ok(at_most(self.stream.peek(wanted)?, self.left)),
        }
    }

    /// Passes what was not read, and tells of any fault in the whole part.
    pub(super) fn finish(mut self) -> Result<(), String> {
        while let Ok(count @ 1..) = self.fill_buf().map(<[u8]>::len) {
            self.consume(count);
        }
        self.fault.map_or(Ok(()), Err)
    }
}

fn at_most(bytes: &[u8], length: u64) -> &[u8] {
    &bytes[..length.min(bytes.len() as u64) as usize]
}

impl BufRead for Part<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.left -= count as u64;
        self.stream.consume(count);
    }
}

impl Read for Part<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}

/// Adds what is read to a position, for the progress bar.
pub(super) struct Counted<R> {
    inner: R,
    position: Position,
}

impl<R> Counted<R> {
    pub(super) fn new(inner: R, position: Position) -> Self {
        Self { inner, position }
    }
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.inner.read(out).inspect(|&count| _ = self.position.fetch_add(count as u64, Ordering::Relaxed))
    }
}
