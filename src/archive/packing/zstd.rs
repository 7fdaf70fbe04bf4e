//! Decodes a series of Zstandard frames, with the dictionary that a WARC file may start with, and goes on after a
//! frame that is damaged.

use std::io::{self, BufRead, ErrorKind, Read};

use zstd::stream::raw::{Decoder, InBuffer, Operation, OutBuffer};

use super::LOST_MEMBER;
use crate::archive::stream::Stream;

pub(super) const MAGIC: &[u8] = b"\x28\xb5\x2f\xfd";
const DICTIONARY_MAGIC: &[u8] = b"\x5d\x2a\x4d\x18";
/// Four times what the format asks every reader to allow.
const LARGEST_DICTIONARY: usize = 32 << 20;

pub(super) struct Unzstd {
    input: Stream,
    decoder: Decoder<'static>,
    is_within_frame: bool,
    /// Whether the frame has given any bytes.
    has_given: bool,
}

impl Unzstd {
    pub(super) fn new(mut input: Stream) -> io::Result<Self> {
        let decoder = dictionary(&mut input).and_then(|dictionary| Decoder::with_dictionary(&dictionary));
        let decoder =
            decoder.map_err(|error| io::Error::other(format!("its Zstandard dictionary is damaged: {error}")))?;
        Ok(Self { input, decoder, is_within_frame: false, has_given: false })
    }

    fn damage(&mut self, kind: ErrorKind, message: String) -> io::Error {
        let kind = if self.has_given { kind } else { LOST_MEMBER };
        // The decoder takes nothing of the bytes that it refuses, and they may be the damaged frame's own header.
        self.input.consume(usize::from(!self.is_within_frame));
        (self.is_within_frame, self.has_given) = (false, false);
        loop {
            self.input.peek(MAGIC.len());
            let bytes = self.input.buffered();
            match memchr::memmem::find(bytes, MAGIC) {
                Some(at) => break self.input.consume(at),
                None if bytes.len() < MAGIC.len() => break self.input.consume(bytes.len()),
                None => self.input.consume(bytes.len() + 1 - MAGIC.len()),
            }
        }
        self.decoder.reinit().err().unwrap_or_else(|| io::Error::new(kind, message))
    }
}

/// Reads the dictionary frame, if there is one.
fn dictionary(input: &mut Stream) -> io::Result<Vec<u8>> {
    let Some(&[a, b, c, d]) = input.peek(8).strip_prefix(DICTIONARY_MAGIC) else { return Ok(Vec::new()) };
    let length = u32::from_le_bytes([a, b, c, d]) as usize;
    if length > LARGEST_DICTIONARY {
        return Err(io::Error::other("it is too large"));
    }
    input.consume(8);
    let stored = input.peek(length);
    let mut dictionary = Vec::new();
    if stored.starts_with(MAGIC) {
        zstd::stream::read::Decoder::with_buffer(stored)?
            .take(LARGEST_DICTIONARY as u64)
            .read_to_end(&mut dictionary)?;
    } else {
        dictionary.extend_from_slice(stored);
    }
    input.consume(length);
    Ok(dictionary)
}

impl Read for Unzstd {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !out.is_empty() {
            let packed = self.input.fill_buf()?;
            if packed.is_empty() && !self.is_within_frame {
                break;
            }
            let (mut from, mut to) = (InBuffer::around(packed), OutBuffer::around(&mut *out));
            let outcome = self.decoder.run(&mut from, &mut to);
            let (taken, count) = (from.pos(), to.pos());
            match outcome {
                Err(error) => {
                    return Err(self.damage(ErrorKind::InvalidData, format!("the Zstandard data is damaged: {error}")));
                }
                Ok(_) if taken + count == 0 => {
                    return Err(self.damage(ErrorKind::UnexpectedEof, "the Zstandard data is cut short".to_owned()));
                }
                Ok(wanted) => {
                    self.input.consume(taken);
                    self.is_within_frame = wanted > 0;
                    self.has_given = self.is_within_frame && (self.has_given || count > 0);
                }
            }
            if count > 0 {
                return Ok(count);
            }
        }
        Ok(0)
    }
}
