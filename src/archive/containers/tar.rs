//! The members of a tar archive. The `tar` crate reads each header; its own iterator could not move between threads,
//! nor go on after a damaged header.

use std::io::{self, BufRead, Read};
use std::mem;
use std::sync::Arc;

use tar::{Header, PaxExtensions};

use super::sparse::Sparse;
use super::{Container, Found, entry_or_crawl};
use crate::archive::entry::Entry;
use crate::archive::member::{Kind, Member, Origin, Place};
use crate::archive::stream::Stream;

pub(super) const BLOCK: usize = 512;
/// The most that is read of a long name or an extended header.
const LONGEST_EXTENSION: u64 = 4 << 20;
/// Where the magic number stands in a header.
const MAGIC_AT: usize = 257;

/// The oldest archives have no magic number, but all have a checksum. Sun's and HP's tar summed signed bytes.
pub(super) fn is_header(start: &[u8]) -> bool {
    let Some(block) = start.get(..BLOCK).filter(|block| block.contains(&0)) else { return false };
    let Ok(stated) = Header::from_byte_slice(block).cksum() else { return false };
    let counted = || block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]);
    stated == counted().map(|&byte| u32::from(byte)).sum::<u32>()
        || stated.cast_signed() == counted().map(|&byte| i32::from(byte.cast_signed())).sum::<i32>()
}

/// Whether any block is a header.
pub(super) fn holds_header(bytes: &[u8]) -> bool {
    bytes.chunks(BLOCK).any(is_header)
}

pub(super) struct Tar {
    stream: Stream,
    origin: Arc<Origin>,
    /// What fills the last block of the member before.
    padding: usize,
    /// Damage has been told of, and the next sound header is being looked for.
    is_lost: bool,
    /// No block of zeros has come since the last header.
    lacks_end: bool,
}

/// What the headers before a member's own say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
    size: Option<u64>,
    sparse: Sparse,
}

impl Container for Tar {
    fn next(&mut self) -> Option<Found> {
        loop {
            match self.read() {
                Ok(entry) => return Some(entry_or_crawl(entry?, || None)),
                Err(_) if mem::replace(&mut self.is_lost, true) => {}
                Err(error) => return Some(Found::Entry(Entry::damage(&self.origin, error))),
            }
        }
    }

    fn is_lending(&self) -> bool {
        self.stream.is_lent()
    }
}

impl Tar {
    pub(super) fn new(stream: Stream, origin: &Arc<Origin>) -> Self {
        Self { stream, origin: origin.clone(), padding: 0, is_lost: false, lacks_end: false }
    }

    fn read(&mut self) -> io::Result<Option<Entry>> {
        let mut extensions = Extensions::default();
        while let Some(header) = self.header()? {
            let kind = header.entry_type().as_byte();
            // A label has no size at all.
            let own_size = if kind == b'V' { header.entry_size().unwrap_or(0) } else { header.entry_size()? };
            match kind {
                b'L' => extensions.name = Some(up_to_nul(self.extension(own_size)?)),
                b'K' => extensions.target = Some(up_to_nul(self.extension(own_size)?)),
                b'x' | b'X' => extensions.read_pax(&self.extension(own_size)?),
                b'g' | b'A' => _ = self.data(own_size),
                b'5' => extensions = Extensions::default(),
                // A label, the names in a folder of an incremental archive, and an obsolete list of long names.
                b'V' | b'D' | b'N' => {
                    self.data(mem::take(&mut extensions).size.unwrap_or(own_size));
                }
                _ => match self.member(&header, own_size, mem::take(&mut extensions))? {
                    Some(entry) => return Ok(Some(entry)),
                    None => continue,
                },
            }
        }
        // Downloads break off at round sizes, and so often between two members. Only the missing zeros tell of that.
        if mem::take(&mut self.lacks_end) && !self.is_lost {
            let mut member = Member::new(&self.origin, Place::Whole);
            member.is_complete = false;
            member.kind = Kind::Skipped("the end of the tar is missing".into());
            member.warnings.push("the tar has no end mark, so it may be cut short".to_owned());
            return Ok(Some(Entry::empty(member)));
        }
        Ok(None)
    }

    /// Blocks of zeros are passed over: archives may be joined, and gzip has its checksum at the very end.
    fn header(&mut self) -> io::Result<Option<Header>> {
        let padding = mem::take(&mut self.padding);
        self.stream.reclaim()?;
        self.stream.peek(padding);
        self.stream.consume(padding);
        while !self.stream.fill_buf()?.is_empty() {
            let bytes = self.stream.peek(2 * BLOCK);
            if is_header(bytes) {
                let header = Header::from_byte_slice(&bytes[..BLOCK]).clone();
                self.stream.consume(BLOCK);
                (self.is_lost, self.lacks_end) = (false, true);
                return Ok(Some(header));
            }
            // Where bytes were lost or added, the next header is out of step with the blocks.
            let magics = memchr::memmem::find_iter(bytes.get(MAGIC_AT..).unwrap_or_default(), b"ustar");
            let next = magics.take_while(|&at| at < BLOCK).find(|&at| is_header(&bytes[at..]));
            let length = next.unwrap_or(BLOCK).min(bytes.len());
            let is_damage = bytes[..length].iter().any(|&byte| byte != 0);
            self.stream.consume(length);
            self.lacks_end = false;
            if is_damage && !self.is_lost {
                return Err(io::Error::other("a header is damaged or cut short, and its member is lost"));
            }
        }
        Ok(None)
    }

    fn data(&mut self, size: u64) -> Stream {
        self.padding = (size.wrapping_neg() % BLOCK as u64) as usize;
        self.stream.part(size)
    }

    fn extension(&mut self, size: u64) -> io::Result<Vec<u8>> {
        let mut data = Vec::new();
        self.data(size).take(LONGEST_EXTENSION).read_to_end(&mut data)?;
        Ok(data)
    }

    /// Gives nothing for a folder.
    fn member(&mut self, header: &Header, own_size: u64, extensions: Extensions) -> io::Result<Option<Entry>> {
        let Extensions { name, target, size, mut sparse } = extensions;
        let name = sparse.name.take().or(name).unwrap_or_else(|| header.path_bytes().into_owned());
        if name.ends_with(b"/") {
            return Ok(None);
        }
        let (kind, size) = (header.entry_type().as_byte(), size.unwrap_or(own_size));
        let mut member = Member::new(&self.origin, Place::InArchive { name, stored: None });
        match kind {
            b'1' | b'2' => {
                let target = target.or_else(|| header.link_name_bytes().map(Vec::from)).unwrap_or_default();
                member.link_to(&target, kind == b'1');
                return Ok(Some(Entry::empty(member)));
            }
            b'3' | b'4' | b'6' => {
                member.skip_aloud("not a regular file");
                return Ok(Some(Entry::empty(member)));
            }
            b'M' => member.fail("it is the rest of a file that starts in another volume"),
            b'S' => sparse.read_header(header, &mut self.stream)?,
            // POSIX has any other kind read as a regular file.
            _ => {}
        }
        let mut data = self.data(size);
        if let Some(fault) = data.take_fault() {
            self.is_lost = true;
            return Ok(Some(Entry::failed(member, fault)));
        }
        Ok(Some(match sparse.size {
            Some(whole) => Entry::new(member, Stream::later(move || sparse.filled(data)), Some(whole), size),
            None => Entry::new(member, data, Some(size), size),
        }))
    }
}

impl Extensions {
    fn read_pax(&mut self, data: &[u8]) {
        for field in PaxExtensions::new(data).map_while(Result::ok) {
            match field.key_bytes() {
                b"path" => self.name = Some(field.value_bytes().to_vec()),
                b"linkpath" => self.target = Some(field.value_bytes().to_vec()),
                b"size" => self.size = field.value().ok().and_then(|size| size.parse().ok()),
                key => self.sparse.read_pax(key, field.value_bytes()),
            }
        }
    }
}

fn up_to_nul(mut name: Vec<u8>) -> Vec<u8> {
    name.truncate(memchr::memchr(0, &name).unwrap_or(name.len()));
    name
}
