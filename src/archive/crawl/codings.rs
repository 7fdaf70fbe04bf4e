//! Undoes the codings of an HTTP body. Crawlers often decode a body and keep the header that says it is coded, so a
//! coding is undone only where the bytes bear it out.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::{DeflateDecoder, ZlibDecoder};

use super::fields;
use crate::archive::packing::Packing;
use crate::archive::stream::Stream;

/// How much of a body is tried, where a coding has no magic number.
const SAMPLE: usize = 4096;
/// No server stacks more codings, and each costs memory.
const MOST_CODINGS: usize = 4;
const LONGEST_SIZE_LINE: usize = 1024;

/// The codings that change the bytes, the outermost first.
fn packings(codings: &str) -> impl Iterator<Item = &str> {
    let names = codings.rsplit([',', ' ', ';']).map(|name| name.trim_start_matches("x-"));
    let is_packing = |name: &&str| matches!(*name, "gzip" | "deflate" | "br" | "zstd" | "compress" | "bzip2" | "xz");
    names.filter(is_packing).take(MOST_CODINGS)
}

pub(super) fn names_packing(codings: &str) -> bool {
    !codings.is_empty() && packings(codings).next().is_some()
}

/// The body without these codings. Nothing is done until it is read.
pub(super) fn decoded(body: Stream, codings: &str) -> Stream {
    if codings.is_empty() {
        return body;
    }
    let codings = codings.to_owned();
    Stream::later(move || {
        let body = if codings.contains("chunked") { Stream::new(Chunks { body, state: State::First }) } else { body };
        Ok(packings(&codings).fold(body, unpacked))
    })
}

fn unpacked(mut body: Stream, coding: &str) -> Stream {
    // A script may print an empty line before it starts to pack its output.
    let start = body.peek(16);
    if start.trim_ascii_start().starts_with(b"\x1f\x8b\x08") {
        let blanks = start.len() - start.trim_ascii_start().len();
        body.consume(blanks);
    }
    if let Some(packing) = Packing::of(&mut body) {
        return packing.undo(body, None);
    }
    let sample = body.peek(SAMPLE);
    let is_zlib =
        matches!(*sample, [method, flags, ..] if method & 15 == 8 && u16::from_be_bytes([method, flags]) % 31 == 0);
    if is_zlib && bears_out(sample, ZlibDecoder::new(sample)) {
        Stream::new(Labelled(ZlibDecoder::new(body), "deflate"))
    } else if coding == "deflate" && bears_out(sample, DeflateDecoder::new(sample)) {
        Stream::new(Labelled(DeflateDecoder::new(body), "deflate"))
    } else if coding == "br" && bears_out(sample, brotli_decompressor::Decompressor::new(sample, SAMPLE)) {
        Stream::new(Labelled(brotli_decompressor::Decompressor::new(body, SAMPLE), "Brotli"))
    } else {
        body
    }
}

/// Whether the start of a body is in the coding of `decoder`, which reads that start.
fn bears_out(sample: &[u8], mut decoder: impl Read) -> bool {
    let mut out = Vec::new();
    let has_ended = decoder.by_ref().take(64 * SAMPLE as u64).read_to_end(&mut out).is_ok();
    if is_text(sample) {
        // A very short stream can be without control characters by chance, but text never decodes to its end.
        has_ended && !out.is_empty() && sample.len() < 256 && is_text(&out)
    } else {
        // A picture may decode to a few bytes before it makes no sense, where a stream that is cut has given more.
        (has_ended && (!out.is_empty() || sample.len() < 16)) || out.len() >= sample.len() / 2
    }
}

/// Whether the bytes are free of the control characters that packed data is full of. Any encoding passes.
pub(super) fn is_text(bytes: &[u8]) -> bool {
    let is_utf_16 = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    let controls = bytes.iter().filter(|&&byte| byte < b' ' && !byte.is_ascii_whitespace() && byte != 0x1b);
    is_utf_16 || controls.count() * 64 < bytes.len().max(1)
}

/// Names the coding in a decoder's errors.
struct Labelled<R>(R, &'static str);

impl<R: Read> Read for Labelled<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| {
            io::Error::new(ErrorKind::UnexpectedEof, format!("the {} data is damaged or cut short: {error}", self.1))
        })
    }
}

struct Chunks {
    body: Stream,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    First,
    Within(u64),
    /// What should have been a size was not, so the rest is taken as it stands.
    Unchunked,
    Ended,
}

impl Chunks {
    fn read_size(&mut self, is_first: bool) -> io::Result<State> {
        if !is_first {
            let line = self.body.peek_line(LONGEST_SIZE_LINE);
            let length = if line.trim_ascii().is_empty() { line.len() } else { 0 };
            self.body.consume(length);
        }
        let line = self.body.peek_line(LONGEST_SIZE_LINE);
        let (length, is_cut) = (line.len(), !line.ends_with(b"\n") && line.len() < LONGEST_SIZE_LINE);
        let digits = line.split(|&byte| byte == b';').next().unwrap_or_default().trim_ascii();
        let size = str::from_utf8(digits).ok().and_then(|digits| u64::from_str_radix(digits, 16).ok());
        let state = match size {
            _ if is_first && is_cut => return Ok(State::Unchunked),
            None if length > 0 => return Ok(State::Unchunked),
            Some(0) if is_first && !self.ends_after(length) => return Ok(State::Unchunked),
            Some(0) => State::Ended,
            Some(size) if !is_cut => State::Within(size),
            _ => return Err(self.broken_off()),
        };
        self.body.consume(length);
        Ok(state)
    }

    /// Whether at most a trailer follows a line of this length. If not, its `0` is the first word of the body.
    fn ends_after(&mut self, length: usize) -> bool {
        let rest = self.body.peek(length + LONGEST_SIZE_LINE)[length..].trim_ascii_start();
        rest.is_empty() || fields::is_field(fields::split_line(rest).0)
    }

    /// A message that lacks its last chunk is incomplete (RFC 9112, section 8).
    fn broken_off(&mut self) -> io::Error {
        let missing =
            || io::Error::new(ErrorKind::UnexpectedEof, "its last chunk is missing, so the download broke off");
        self.body.take_fault().unwrap_or_else(missing)
    }
}

impl Read for Chunks {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            self.state = match self.state {
                State::Ended => return Ok(0),
                State::Unchunked => return self.body.read(out),
                State::First => self.read_size(true)?,
                State::Within(0) => self.read_size(false)?,
                State::Within(left) => {
                    let count = self.body.by_ref().take(left).read(out)?;
                    self.state = State::Within(left - count as u64);
                    return if count == 0 && !out.is_empty() { Err(self.broken_off()) } else { Ok(count) };
                }
            };
        }
    }
}
