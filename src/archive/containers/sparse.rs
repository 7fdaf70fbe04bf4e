//! A sparse file in a tar: a map of the stretches that hold data, and zeros between them. GNU tar has had four ways to
//! store the map.

use std::io::{self, BufRead, Read};

use tar::{GnuExtSparseHeader, GnuSparseHeader, Header};

use super::tar::BLOCK;
use crate::archive::stream::Stream;

/// The most numbers that a map may have.
const LONGEST_MAP: usize = 1 << 21;

#[derive(Default)]
pub(super) struct Sparse {
    /// The file's own name. The header has another, so that an older tar would not unpack it wrongly in its place.
    pub(super) name: Option<Vec<u8>>,
    /// The size with the holes. `None` means that the file is not sparse.
    pub(super) size: Option<u64>,
    /// An offset and a length for each stretch.
    map: Vec<u64>,
    is_map_in_data: bool,
}

impl Sparse {
    pub(super) fn read_pax(&mut self, key: &[u8], value: &[u8]) {
        match key.strip_prefix(b"GNU.sparse.").unwrap_or_default() {
            b"name" => self.name = Some(value.to_vec()),
            b"size" | b"realsize" => self.size = number(value),
            b"major" => self.is_map_in_data = true,
            b"offset" | b"numbytes" | b"map" if self.map.len() < LONGEST_MAP => {
                self.map.extend(value.split(|&byte| byte == b',').filter_map(number));
            }
            _ => {}
        }
    }

    /// Reads the oldest kind of map, which starts in the header and may go on in blocks after it.
    pub(super) fn read_header(&mut self, header: &Header, stream: &mut Stream) -> io::Result<()> {
        let header = header.as_gnu().ok_or_else(damaged)?;
        self.size = Some(header.real_size()?);
        self.add(&header.sparse)?;
        let mut goes_on = header.is_extended();
        while goes_on {
            let mut block = GnuExtSparseHeader::new();
            stream.read_exact(block.as_mut_bytes())?;
            self.add(block.sparse())?;
            goes_on = block.is_extended();
        }
        Ok(())
    }

    fn add(&mut self, stretches: &[GnuSparseHeader]) -> io::Result<()> {
        for stretch in stretches.iter().filter(|stretch| !stretch.is_empty()) {
            self.map.extend([stretch.offset()?, stretch.length()?]);
        }
        if self.map.len() > LONGEST_MAP { Err(damaged()) } else { Ok(()) }
    }

    /// Reads the newest kind: a count and the numbers, each on a line, up to the end of a block.
    fn read_lines(&mut self, data: &mut Stream) -> io::Result<()> {
        let mut taken = 0usize;
        let mut next = |data: &mut Stream| {
            let line = data.peek_line(32);
            let (length, value) = (line.len(), number(line));
            data.consume(length);
            taken += length;
            value.ok_or_else(damaged)
        };
        let count = Some(next(data)?).filter(|&count| count < LONGEST_MAP as u64 / 2).ok_or_else(damaged)?;
        self.map = (0..2 * count).map(|_| next(data)).collect::<io::Result<_>>()?;
        data.read_exact(&mut [0; BLOCK][..taken.wrapping_neg() % BLOCK])
    }

    /// The whole file, from its stretches.
    pub(super) fn filled(mut self, mut data: Stream) -> io::Result<Stream> {
        if self.is_map_in_data {
            self.read_lines(&mut data)?;
        }
        self.map.extend([self.size.unwrap_or_default(), 0]);
        let (mut steps, mut end) = (Vec::new(), 0);
        for pair in self.map.chunks(2) {
            let &[offset, length] = pair else { return Err(damaged()) };
            steps.push((offset.checked_sub(end).ok_or_else(damaged)?, length));
            end = offset.checked_add(length).ok_or_else(damaged)?;
        }
        steps.reverse();
        Ok(Stream::new(Filled { data, steps }))
    }
}

fn number(text: &[u8]) -> Option<u64> {
    str::from_utf8(text).ok()?.trim().parse().ok()
}

fn damaged() -> io::Error {
    io::Error::other("the map of a sparse file is damaged")
}

struct Filled {
    data: Stream,
    /// How many zeros are to come and then how many bytes of data, the next last.
    steps: Vec<(u64, u64)>,
}

impl Read for Filled {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.steps.pop_if(|step| *step == (0, 0)).is_some() {}
        let (left, count) = match self.steps.last_mut() {
            None => return Ok(0),
            Some((0, left)) => {
                let count = self.data.by_ref().take(*left).read(out)?;
                (left, count)
            }
            Some((zeros, _)) => {
                let count = io::repeat(0).take(*zeros).read(out)?;
                (zeros, count)
            }
        };
        *left -= count as u64;
        if count == 0 && !out.is_empty() { Err(damaged()) } else { Ok(count) }
    }
}
