//! One file of the input with its bytes, and the limits on reading them.

use std::io::{self, BufRead, ErrorKind, Read};
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::entries::MOST_INFLATION;
use super::guess::{self, Guess};
use super::member::{Kind, Member, Origin, Place};
use super::packing::{self, LOST_MEMBER};
use super::stream::{Stream, read_buffered};
use crate::Language;

/// What is read of a file to tell whether it is a page.
const START: usize = 1024;

/// A file, a member of an archive or a capture. Read it for its bytes, which are free of any HTTP coding.
///
/// An error in reading is noted in [`Self::member`] too. Entries may be kept and read in any order; a large member of
/// a stream is then stored in a temporary file.
pub struct Entry {
    /// Its address, date, type and state.
    pub member: Member,
    body: Stream,
    /// Its size, where that is known beforehand.
    size: Option<u64>,
    /// What it takes up in its archive.
    packed: u64,
    consumed: u64,
}

impl Entry {
    pub(super) fn new(member: Member, body: Stream, size: Option<u64>, packed: u64) -> Self {
        Self { member, body, size, packed, consumed: 0 }
    }

    pub(super) fn empty(member: Member) -> Self {
        Self::new(member, Stream::default(), None, 0)
    }

    pub(super) fn failed(mut member: Member, error: impl ToString) -> Self {
        member.fail(error);
        Self::empty(member)
    }

    /// A stretch of an archive in which no member can be named.
    pub(super) fn damage(origin: &Arc<Origin>, error: impl ToString) -> Self {
        Self::failed(Member::new(origin, Place::Whole), error)
    }

    /// A revisit or a link as a file of its own, given the entry that it stands for and the bytes of that.
    pub fn restored(mut member: Member, original: &Member, bytes: impl Read + Send + 'static) -> Self {
        member.kind = Kind::File;
        if let (Place::InCrawl(capture), Some(media_type)) = (&mut member.place, original.media_type())
            && capture.media_type.is_empty()
        {
            media_type.clone_into(&mut capture.media_type);
        }
        if !original.is_complete {
            member.mark_partial("the capture that it repeats is not whole".to_owned());
        }
        Self::new(member, Stream::new(bytes), None, u64::MAX)
    }

    /// The language of a page, or `None` for anything else. It goes by the type, the name and the first bytes, so ask
    /// before reading.
    pub fn language(&mut self) -> Option<Language> {
        let (guess, language) = guess::of(&self.member);
        let is_page = match guess {
            _ if self.member.kind != Kind::File => false,
            Guess::Page => true,
            Guess::Other => false,
            Guess::AskContent => guess::looks_like_html(self.peek(START)),
        };
        is_page.then_some(language)
    }

    /// Takes a page into memory, unpacked, for [`Self::loaded`]. It gives `None` for what is no page, and for a page
    /// that fails, as one over [`Entries::max_size`](super::Entries::max_size) does.
    pub fn load_page(&mut self) -> Option<Language> {
        let language = self.language()?;
        let limit = self.member.origin.settings.max_size;
        if let Some(size) = self.size.filter(|&size| size > limit) {
            self.refuse(&in_units(size));
            return None;
        }
        self.body = packing::unpacked(mem::take(&mut self.body), None).0;
        let length = self.body.peek(limit as usize + 1).len();
        if length as u64 > limit {
            self.refuse("the page");
        } else if let Some(fault) = self.body.take_fault() {
            self.note(&fault, length == 0);
            self.body = Stream::held(self.loaded().to_vec());
        }
        (self.member.kind == Kind::File).then_some(language)
    }

    /// The bytes of the page that [`Self::load_page`] took in.
    pub fn loaded(&self) -> &[u8] {
        self.body.buffered()
    }

    /// Its first bytes, not consumed.
    pub(super) fn peek(&mut self, wanted: usize) -> &[u8] {
        if self.check_size().is_ok() { self.body.peek(wanted) } else { &[] }
    }

    /// About how many bytes it brings into memory.
    pub(super) fn weight(&self) -> u64 {
        self.size.unwrap_or(self.packed).min(u32::MAX.into())
    }

    /// Its bytes, for an archive inside an archive.
    pub(super) fn into_stream(self) -> Stream {
        Stream::new(self)
    }

    fn refuse(&mut self, what: &str) {
        let limit = in_units(self.member.origin.settings.max_size);
        self.member.fail(format!("{what} is over the limit of {limit} (raise it with --max-size)"));
        self.body = Stream::default();
    }

    /// Stops a few packed bytes from filling a disk.
    fn check_size(&mut self) -> io::Result<()> {
        let settings = &self.member.origin.settings;
        let most = |packed: u64| settings.largest_inflated(packed);
        // A member of a packed stream has no packed size of its own, but that is less than all that was read.
        let is_stated_over = self.size.is_some_and(|size| size > most(self.packed));
        if !is_stated_over && self.consumed <= most(self.packed.min(settings.position.load(Ordering::Relaxed))) {
            return Ok(());
        }
        let error = format!(
            "it inflates past the limit of {} and {MOST_INFLATION} times its packed size (raise it with --max-size)",
            in_units(settings.max_size)
        );
        self.member.fail(&error);
        self.body = Stream::default();
        Err(io::Error::other(error))
    }

    /// The part of a capture that arrived is all that there is of it, so it is kept. A file can be had again.
    fn note(&mut self, fault: &io::Error, is_empty: bool) {
        let error = format!("cannot be read: {fault}");
        if self.member.capture().is_none() || is_empty {
            self.member.fail(error);
        } else if matches!(fault.kind(), ErrorKind::UnexpectedEof | LOST_MEMBER) {
            self.member.mark_partial(fault.to_string());
        } else {
            self.member.is_complete = false;
            self.member.error.get_or_insert(error);
        }
    }
}

impl BufRead for Entry {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.check_size()?;
        if let Err(fault) = self.body.fill_buf() {
            self.note(&fault, self.consumed == 0);
            self.body = Stream::default();
            return Err(fault);
        }
        Ok(self.body.buffered())
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count as u64;
        self.body.consume(count);
    }
}

impl Read for Entry {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}

impl std::fmt::Debug for Entry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Entry").field("member", &self.member).finish_non_exhaustive()
    }
}

/// Rounded up, so that a size over a limit never reads the same as the limit.
fn in_units(bytes: u64) -> String {
    match [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|&(shift, _)| bytes >> shift >= 10 || (bytes >> shift > 0 && bytes.trailing_zeros() >= shift))
    {
        Some((shift, unit)) => format!("{} {unit}", bytes.div_ceil(1 << shift)),
        None => format!("{bytes} bytes"),
    }
}
