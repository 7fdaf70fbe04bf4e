//! The members of a tar archive. The `tar` crate reads each header; its own iterator could not move between threads,
//! nor go on after a damaged header.

use std::io::{self, BufRead, Read};
use std::sync::Arc;

use tar::{EntryType, Header, PaxExtensions};

use super::Load;
use super::stream::Stream;
use crate::batch::entry::{Entry, Member, Origin, Place};

const BLOCK: usize = 512;
/// The most that is read of a long name or an extended header.
const LONGEST_EXTENSION: u64 = 1 << 20;

/// The oldest archives have no magic number, but all have a checksum.
pub(super) fn is_tar(start: &[u8]) -> bool {
    let Some(block) = start.get(..BLOCK).filter(|block| block.contains(&0)) else { return false };
    let counted = block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]);
    Header::from_byte_slice(block).cksum().is_ok_and(|sum| sum == counted.map(|&byte| u32::from(byte)).sum::<u32>())
}

pub(super) struct Tar {
    stream: Stream,
    origin: Arc<Origin>,
    /// Damage has been told of, and the next sound header is being looked for.
    is_lost: bool,
    has_ended: bool,
}

impl Tar {
    pub(super) fn new(stream: Stream, origin: &Arc<Origin>) -> Self {
        Self { stream, origin: origin.clone(), is_lost: false, has_ended: false }
    }

    pub(super) fn next(&mut self, load: &mut Load<'_>) -> Option<Entry> {
        if self.has_ended {
            return None;
        }
        self.read(load).unwrap_or_else(|error| {
            self.has_ended = true;
            Some(Entry::failed(Member::new(&self.origin, Place::Whole), error))
        })
    }

    fn read(&mut self, load: &mut Load<'_>) -> io::Result<Option<Entry>> {
        let (mut long_name, mut long_size) = (None, None);
        // Blocks of zeros are passed over: archives may be joined, and gzip has its checksum at the very end.
        while let bytes @ [_, ..] = self.stream.peek(BLOCK)? {
            let block = &bytes[..bytes.len().min(BLOCK)];
            if !is_tar(block) {
                let (length, is_damage) = (block.len(), block.iter().any(|&byte| byte != 0));
                self.stream.consume(length);
                if is_damage && !std::mem::replace(&mut self.is_lost, true) {
                    let error = "a header is damaged or cut short, and its member is lost";
                    return Ok(Some(Entry::failed(Member::new(&self.origin, Place::Whole), error)));
                }
                continue;
            }
            let header = Header::from_byte_slice(block).clone();
            self.stream.consume(BLOCK);
            self.is_lost = false;
            let kind = header.entry_type();
            if matches!(
                kind,
                EntryType::GNULongName | EntryType::GNULongLink | EntryType::XHeader | EntryType::XGlobalHeader
            ) {
                let data = self.extension(header.entry_size()?)?;
                if kind == EntryType::GNULongName {
                    long_name = data.split(|&byte| byte == 0).next().map(<[u8]>::to_vec);
                }
                for field in PaxExtensions::new(&data).map_while(Result::ok).filter(|_| kind == EntryType::XHeader) {
                    match field.key_bytes() {
                        b"path" => long_name = Some(field.value_bytes().to_vec()),
                        b"size" => long_size = field.value().ok().and_then(|size| size.parse().ok()),
                        _ => {}
                    }
                }
                continue;
            }
            let path = long_name.take().unwrap_or_else(|| header.path_bytes().into_owned());
            let size = long_size.take().map_or_else(|| header.entry_size(), Ok)?;
            if kind != EntryType::Directory && !path.ends_with(b"/") {
                return Ok(Some(self.member(path, kind, size, load)));
            }
        }
        Ok(None)
    }

    fn member(&mut self, path: Vec<u8>, kind: EntryType, size: u64, load: &mut Load<'_>) -> Entry {
        let member = Member::new(&self.origin, Place::InArchive(path));
        let mut part = self.stream.part(size);
        let mut entry = match kind {
            EntryType::Regular | EntryType::Continuous => load(member, &mut part, Some(size)),
            EntryType::Link | EntryType::Symlink => {
                return Entry::skipped_aloud(member, "a link in an archive is not followed");
            }
            EntryType::GNUSparse => Entry::failed(member, "a sparse file cannot be read; unpack the archive first"),
            _ => Entry::skipped_aloud(member, "not a regular file"),
        };
        if let Err(fault) = part.finish().and_then(|()| self.stream.part(padding(size)).finish()) {
            self.has_ended = true;
            entry.error = Some(fault);
        }
        entry
    }

    fn extension(&mut self, size: u64) -> io::Result<Vec<u8>> {
        let (mut data, mut part) = (Vec::new(), self.stream.part(size));
        part.by_ref().take(LONGEST_EXTENSION).read_to_end(&mut data)?;
        part.finish().and_then(|()| self.stream.part(padding(size)).finish()).map_err(io::Error::other)?;
        Ok(data)
    }
}

fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK as u64
}
