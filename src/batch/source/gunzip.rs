//! Inflates a series of gzip members, and goes on after one that is damaged.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use super::stream::{Stream, read_buffered};

pub(super) const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// The kind of error for a member that gave no bytes, and so casts no doubt on what was read before it.
pub(super) const LOST_MEMBER: ErrorKind = ErrorKind::InvalidInput;

pub(super) struct Gunzip {
    decoder: GzDecoder<Lent>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    AtStart,
    Within,
    Between,
    AfterDamage,
    Ended,
}

/// Resetting a decoder spares its allocations but takes a new reader, so ours has to be movable out of it.
struct Lent(Option<Stream>);

impl Stream {
    /// The stream without its gzip, and whether it had any.
    pub(super) fn unzipped(mut self) -> io::Result<(Self, bool)> {
        let is_gzip = self.peek(MAGIC.len())?.starts_with(MAGIC);
        Ok((if is_gzip { Self::new(Gunzip::new(self)) } else { self }, is_gzip))
    }
}

impl Gunzip {
    pub(super) fn new(stream: Stream) -> Self {
        Self { decoder: GzDecoder::new(Lent(Some(stream))), state: State::AtStart }
    }

    /// Moves to the next member, and tells whether anything but padding lay before it.
    fn advance(&mut self) -> io::Result<bool> {
        self.state = State::Ended;
        let Some(mut stream) = self.decoder.get_mut().0.take() else { return Ok(false) };
        let mut junk = false;
        loop {
            let bytes = stream.peek(MAGIC.len())?;
            if bytes.is_empty() {
                return Ok(junk);
            } else if bytes.starts_with(MAGIC) {
                self.decoder.reset(Lent(Some(stream)));
                self.state = State::AtStart;
                return Ok(junk);
            }
            let count = memchr::memchr(MAGIC[0], &bytes[1..]).map_or(bytes.len(), |at| at + 1);
            junk |= bytes[..count].iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace());
            stream.consume(count);
        }
    }
}

impl Read for Gunzip {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.state != State::Ended && !out.is_empty() {
            if let before @ (State::Between | State::AfterDamage) = self.state {
                if self.advance()? && before == State::Between {
                    return Err(io::Error::new(LOST_MEMBER, "the gzip data is damaged: a member has no header"));
                }
                continue;
            }
            match self.decoder.read(out) {
                Ok(0) => self.state = State::Between,
                Ok(count) => {
                    self.state = State::Within;
                    return Ok(count);
                }
                Err(error) => {
                    let kind = if self.state == State::AtStart { LOST_MEMBER } else { ErrorKind::InvalidData };
                    // A disk that fails would fail again; only bad data can be passed over.
                    self.state = if error.raw_os_error().is_some() { State::Ended } else { State::AfterDamage };
                    return Err(io::Error::new(kind, format!("the gzip data is damaged: {error}")));
                }
            }
        }
        Ok(0)
    }
}

impl BufRead for Lent {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.as_mut().map_or(Ok(&[]), Stream::fill_buf)
    }

    fn consume(&mut self, count: usize) {
        if let Some(stream) = &mut self.0 {
            stream.consume(count);
        }
    }
}

impl Read for Lent {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}
