//! An HTTP response as a crawler stored it. Crawlers often decode a body and keep the header that says it is coded, so
//! a coding is undone only where the bytes bear it out.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::{DeflateDecoder, GzDecoder, ZlibDecoder};

use super::stream::{Part, read_buffered};
use super::{Load, gunzip, headers};
use crate::batch::entry::{Entry, Member};

const FIELDS: [&str; 4] = ["content-type", "location", "transfer-encoding", "content-encoding"];

#[derive(Default)]
pub(super) struct Head {
    /// `None` where the block has no HTTP header, as in HTTP/0.9 or FTP.
    pub(super) status: Option<u16>,
    values: [String; 4],
}

impl Head {
    pub(super) fn clear(&mut self) {
        self.status = None;
        self.values.iter_mut().for_each(String::clear);
    }

    pub(super) fn read(&mut self, part: &mut Part<'_>) -> io::Result<()> {
        // An interim response, such as `100 Continue`, has the real one after it.
        while self.status.is_none_or(|status| status < 200) && part.peek(5)?.starts_with(b"HTTP/") {
            let line = part.peek_line()?;
            let code = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).nth(1);
            self.status = Some(code.and_then(|code| str::from_utf8(code).ok()?.parse().ok()).unwrap_or(200));
            headers::read(part, &FIELDS, &mut self.values)?;
        }
        Ok(())
    }

    pub(super) fn content_type(&self) -> &str {
        &self.values[0]
    }

    pub(super) fn location(&self) -> Option<&str> {
        Some(self.values[1].as_str()).filter(|location| !location.is_empty())
    }

    pub(super) fn load_body(&self, member: Member, part: &mut Part<'_>, load: &mut Load<'_>) -> Entry {
        let [.., transfer, content] = &self.values;
        let size = part.left();
        if transfer.is_empty() && content.is_empty() {
            return load(member, part, Some(size));
        }
        let codings = format!("{content},{transfer}").to_ascii_lowercase();
        let body: Box<dyn BufRead> =
            if codings.contains("chunked") { Box::new(Chunks { part, state: State::AtSize }) } else { Box::new(part) };
        // No server stacks many codings, and each costs memory.
        match codings.rsplit(',').map(str::trim).take(4).try_fold(body, decoded) {
            Ok(mut body) => load(member, &mut body, None),
            Err(error) => Entry::failed(member, error),
        }
    }
}

fn decoded<'a>(mut body: Box<dyn BufRead + 'a>, coding: &str) -> io::Result<Box<dyn BufRead + 'a>> {
    if !matches!(coding, "gzip" | "x-gzip" | "deflate" | "br" | "zstd" | "compress" | "x-compress") {
        return Ok(body);
    }
    let mut start = Vec::new();
    body.by_ref().take(32).read_to_end(&mut start)?;
    let is_gzip = start.starts_with(gunzip::MAGIC);
    let is_zlib =
        matches!(start[..], [method, flags, ..] if method & 15 == 8 && u16::from_be_bytes([method, flags]) % 31 == 0);
    let is_text = start.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let is_unknown = start.starts_with(b"\x28\xb5\x2f\xfd") || start.starts_with(b"\x1f\x9d");
    let body = io::Cursor::new(start).chain(body);
    Ok(match coding {
        _ if is_gzip => Box::new(BufReader::new(GzDecoder::new(body))),
        _ if is_unknown => return Err(io::Error::other(format!("its content coding, {coding}, is not supported"))),
        "deflate" if is_zlib && !is_text => Box::new(BufReader::new(ZlibDecoder::new(body))),
        "deflate" if !is_text => Box::new(BufReader::new(DeflateDecoder::new(body))),
        "br" if !is_text => Box::new(BufReader::new(brotli_decompressor::Decompressor::new(body, 4096))),
        _ => Box::new(body),
    })
}

struct Chunks<'a, 'b> {
    part: &'a mut Part<'b>,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    AtSize,
    Within(u64),
    /// What should have been a size was not, so the rest is taken as it stands.
    Unchunked,
    Ended,
}

impl BufRead for Chunks<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        loop {
            self.state = match self.state {
                State::Ended => return Ok(&[]),
                State::Unchunked => return self.part.fill_buf(),
                State::Within(0) => {
                    let line = self.part.peek_line()?;
                    let length = if line.trim_ascii().is_empty() { line.len() } else { 0 };
                    self.part.consume(length);
                    State::AtSize
                }
                State::Within(left) => {
                    let bytes = self.part.fill_buf()?;
                    return Ok(&bytes[..left.min(bytes.len() as u64) as usize]);
                }
                State::AtSize => {
                    let line = self.part.peek_line()?;
                    let (size, length) = (chunk_size(line), line.len());
                    self.part.consume(size.map_or(0, |_| length));
                    size.map_or(State::Unchunked, |size| if size == 0 { State::Ended } else { State::Within(size) })
                }
            };
        }
    }

    fn consume(&mut self, count: usize) {
        if let State::Within(left) = &mut self.state {
            *left -= count as u64;
        }
        self.part.consume(count);
    }
}

impl Read for Chunks<'_, '_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}

fn chunk_size(line: &[u8]) -> Option<u64> {
    let digits = line.strip_suffix(b"\n")?.split(|&byte| byte == b';').next()?.trim_ascii();
    u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}
