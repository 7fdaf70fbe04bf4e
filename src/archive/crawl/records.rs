//! Cuts a crawl into its records. A stated length is believed only if it leads to the next record.

use std::io::{self, BufRead};
use std::mem;
use std::sync::Arc;

use super::format::{Format, LONGEST_LINE, Record};
use crate::archive::containers::{Container, Found};
use crate::archive::entry::Entry;
use crate::archive::member::Origin;
use crate::archive::packing::LOST_MEMBER;
use crate::archive::stream::{LARGEST_HELD, Stream};

/// Real crawlers are off by a byte or two.
pub(super) const SLACK: u64 = 2;
/// What follows the block of a WARC record.
const SEPARATOR: &[u8] = b"\r\n\r\n";

pub(in crate::archive) struct Crawl {
    stream: Stream,
    format: Format,
    origin: Arc<Origin>,
    /// Damage has been told of, and the start of the next record is being looked for.
    is_lost: bool,
    /// Damage that was met before the crawl was known for one.
    pending: Option<io::Error>,
    /// The address of the last record, to say where damage is.
    last: String,
}

impl Container for Crawl {
    fn next(&mut self) -> Option<Found> {
        loop {
            match self.pending.take().map_or_else(|| self.record(), Err) {
                Ok(record) => return record.map(Found::Record),
                Err(_) if mem::replace(&mut self.is_lost, true) => {}
                Err(error) => {
                    let place =
                        if self.last.is_empty() { "at its start".into() } else { format!("after {}", self.last) };
                    return Some(Found::Entry(Entry::damage(&self.origin, format!("{place}: {error}"))));
                }
            }
        }
    }

    fn is_lending(&self) -> bool {
        self.stream.is_lent()
    }
}

impl Crawl {
    pub(in crate::archive) fn new(
        stream: Stream,
        format: Format,
        origin: &Arc<Origin>,
        damage: Option<io::Error>,
    ) -> Self {
        Self { stream, format, origin: origin.clone(), is_lost: false, pending: damage, last: String::new() }
    }

    /// How many bytes tell whether a record starts.
    fn sight(&self) -> usize {
        match self.format {
            Format::Warc => 64,
            Format::Arc => LONGEST_LINE,
        }
    }

    fn record(&mut self) -> io::Result<Option<Record>> {
        self.stream.reclaim()?;
        if !self.find_record()? {
            return Ok(None);
        }
        let header = self.format.read_header(&mut self.stream);
        // A fault that cut the header short is the better explanation.
        let mut header = header.map_err(|error| self.stream.fill_buf().err().unwrap_or(error))?;
        self.is_lost = false;
        let is_first_of_arc = header.capture.url.starts_with("filedesc:");
        let mut error;
        (header.length, error) = self.measure(header.length);
        let mut block = self.stream.part(header.length);
        if let Some(fault) = block.take_fault().or_else(|| self.fault_at_end()) {
            header.length = block.buffered().len() as u64;
            (error, self.is_lost) = (Some(fault.to_string()), true);
        }
        if !header.capture.url.is_empty() && !is_first_of_arc {
            self.last.clone_from(&header.capture.url);
        }
        // The stated length of an ARC's first record may leave out its last line, which names the fields.
        Ok(Some(Record { origin: self.origin.clone(), header, block, error: error.filter(|_| !is_first_of_arc) }))
    }

    /// Moves to the start of a record, and tells whether there is one.
    fn find_record(&mut self) -> io::Result<bool> {
        loop {
            let bytes = self.stream.fill_buf()?;
            match bytes.iter().position(|&byte| !is_blank(byte)) {
                _ if bytes.is_empty() => return Ok(false),
                Some(0) => {}
                blanks => {
                    let count = blanks.unwrap_or(bytes.len());
                    self.stream.consume(count);
                    continue;
                }
            }
            let (format, sight) = (self.format, self.sight());
            let bytes = self.stream.peek(sight);
            if format.starts_record(bytes) {
                return Ok(true);
            }
            let is_harmless =
                bytes.starts_with(b"\xef\xbb\xbf") || (format == Format::Arc && bytes.starts_with(b"URL "));
            let bytes = self.stream.peek(2 * sight + LONGEST_LINE);
            let searched = if bytes.len() < 2 * sight + LONGEST_LINE { bytes.len() } else { sight + LONGEST_LINE };
            let count = format.first_record(bytes, searched).filter(|&at| at > 0).unwrap_or(searched);
            self.stream.consume(count);
            if !is_harmless {
                let fault = self.stream.fill_buf().err();
                return Err(fault.unwrap_or_else(|| io::Error::other("what should be the start of a record is not")));
            }
        }
    }

    /// The true length of the block that comes next, and what is wrong with the stated one.
    fn measure(&mut self, stated: u64) -> (u64, Option<String>) {
        let Some(found) = self.find_end(stated) else { return (stated, None) };
        let error = || format!("its record is {found} bytes long, and not {stated} as it says");
        (found, (found.abs_diff(stated) > SLACK).then(error))
    }

    /// Where the block ends, if that is not where it should.
    fn find_end(&mut self, stated: u64) -> Option<u64> {
        let (format, sight) = (self.format, self.sight());
        let length = stated.min(LARGEST_HELD as u64) as usize;
        let bytes = self.stream.peek(length + SEPARATOR.len() + sight);
        if stated > LARGEST_HELD as u64 {
            // Its end is out of sight. The first record in sight is the next, unless the block is a crawl itself, which
            // starts right after the HTTP head.
            let at = format.first_record(bytes, length)?;
            let block = without_separator(format, &bytes[..at])?;
            let is_next =
                bytes.len() < length || (format == Format::Warc && memchr::memmem::find(block, SEPARATOR).is_some());
            return is_next.then_some(block.len() as u64);
        }
        let after = bytes.get(length..);
        let rest = after.map(|after| &after[after.iter().take_while(|&&byte| is_blank(byte)).count()..]);
        let is_start =
            |rest: &[u8]| format.starts_record(rest) || (format == Format::Warc && b"WARC/1.".starts_with(rest));
        if rest.is_some_and(|rest| rest.is_empty() || is_start(rest)) {
            // The last byte or two of a block may look like padding.
            let is_end = |more: &usize| bytes[length + more..].starts_with(separator(format));
            let more = (0..=(SLACK as usize).min(bytes.len() - length)).find(is_end)?;
            return (more > 0).then_some(stated + more as u64);
        }
        let is_separated = after.is_some_and(|after| after.starts_with(separator(format)));
        let next = match format.first_record(bytes, length + SEPARATOR.len()) {
            Some(at) => at,
            // The block is cut short, or it is what follows that is damaged.
            None if after.is_none() || is_separated => return None,
            None => self.find_next_record(length),
        };
        let block = self.stream.peek(next);
        Some(without_separator(format, block).unwrap_or(block).len().min(LARGEST_HELD) as u64)
    }

    /// The offset of the first record after `from`, or of the end of what can be held.
    fn find_next_record(&mut self, from: usize) -> usize {
        let (format, sight, mut end) = (self.format, self.sight(), from);
        loop {
            end = (end + (end - from).max(sight)).min(LARGEST_HELD);
            let bytes = self.stream.peek(end + sight);
            match format.first_record(&bytes[from..], end - from) {
                Some(at) => return from + at,
                None if bytes.len() <= end || end == LARGEST_HELD => return bytes.len().min(end),
                None => {}
            }
        }
    }

    /// A fault right after a block is that of its checksum, unless it is of a member that gave no bytes.
    fn fault_at_end(&mut self) -> Option<io::Error> {
        let is_at_end = self.stream.peek(2 * SEPARATOR.len()).iter().all(|&byte| is_blank(byte))
            && self.stream.buffered().len() < 2 * SEPARATOR.len();
        let is_own =
            self.stream.fault().is_some_and(|fault| fault.kind() != LOST_MEMBER && fault.raw_os_error().is_none());
        if is_at_end && is_own { self.stream.take_fault() } else { None }
    }
}

fn is_blank(byte: u8) -> bool {
    byte == 0 || byte.is_ascii_whitespace()
}

fn separator(format: Format) -> &'static [u8] {
    match format {
        Format::Warc => SEPARATOR,
        Format::Arc => b"\n",
    }
}

fn without_separator(format: Format, block: &[u8]) -> Option<&[u8]> {
    block.strip_suffix(separator(format))
}
