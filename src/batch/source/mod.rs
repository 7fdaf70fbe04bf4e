//! The members of all inputs, one after another. The kind of an input is known by its content.

mod crawl;
mod folder;
mod gunzip;
mod headers;
mod http;
mod input;
mod stream;
mod tar;
mod zip;

use std::io::{self, BufRead};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::entry::{Entry, Member, Origin, Place};
use crawl::Crawl;
use folder::Folder;
pub(crate) use input::Input;
use stream::{Counted, Stream};

/// Reads as much of a member as it needs. The number is the member's size, where that is known beforehand.
pub(super) type Load<'a> = dyn FnMut(Member, &mut dyn BufRead, Option<u64>) -> Entry + 'a;

/// How many bytes of the inputs have been passed.
pub(crate) type Position = Arc<AtomicU64>;

pub(crate) struct Source<'a> {
    inputs: &'a [Input],
    opened: usize,
    current: Option<Container>,
    /// The run's own outputs, which are no part of a folder that holds them.
    left_out: &'a [PathBuf],
    position: Position,
    count: usize,
}

enum Container {
    Page(Member, Stream, Option<u64>),
    Unreadable(Entry),
    Folder(Box<Folder>),
    Zip(zip::Zip),
    Tar(tar::Tar),
    Crawl(Crawl),
}

impl<'a> Source<'a> {
    pub(crate) fn new(inputs: &'a [Input], left_out: &'a [PathBuf]) -> Self {
        Self { inputs, opened: 0, current: None, left_out, position: Position::default(), count: 0 }
    }

    pub(crate) fn position(&self) -> Position {
        self.position.clone()
    }

    /// Whether the inputs are anything but a single page. Ask before the first member is read.
    pub(crate) fn holds_many(&mut self) -> bool {
        self.inputs.len() > 1 || !matches!(self.current(), Some(Container::Page(..) | Container::Unreadable(_)))
    }

    pub(super) fn is_finished(&self) -> bool {
        self.current.is_none() && self.opened == self.inputs.len()
    }

    pub(super) fn next(&mut self, load: &mut Load<'_>) -> Option<Entry> {
        loop {
            let entry = match self.current()? {
                Container::Folder(folder) => folder.next(load),
                Container::Zip(zip) => zip.next(load),
                Container::Tar(tar) => tar.next(load),
                Container::Crawl(crawl) => crawl.next(load),
                Container::Page(..) | Container::Unreadable(_) => match self.current.take()? {
                    Container::Page(member, mut stream, size) => Some(load(member, &mut stream, size)),
                    Container::Unreadable(entry) => Some(entry),
                    _ => None,
                },
            };
            match entry {
                Some(entry) => {
                    self.count += 1;
                    return Some(Entry { number: self.count - 1, ..entry });
                }
                None => self.current = None,
            }
        }
    }

    fn current(&mut self) -> Option<&mut Container> {
        if self.current.is_none() {
            let input = self.inputs.get(self.opened)?;
            self.opened += 1;
            let origin = Arc::new(input.origin(self.inputs.len() == 1));
            let unreadable = |error| Container::Unreadable(Entry::failed(Member::new(&origin, Place::Whole), error));
            self.current = Some(self.open(input, &origin).unwrap_or_else(unreadable));
        }
        self.current.as_mut()
    }

    fn open(&self, input: &Input, origin: &Arc<Origin>) -> io::Result<Container> {
        if let Some(path) = input.folder() {
            return Ok(Container::Folder(Box::new(Folder::new(path, origin, self.left_out, self.position())?)));
        }
        let before = self.position.load(Ordering::Relaxed);
        let (mut stream, is_gzip) = Stream::new(Counted::new(input.open()?, self.position())).unzipped()?;
        let start = stream.peek(512)?;
        Ok(if tar::is_tar(start) {
            Container::Tar(tar::Tar::new(stream, origin))
        } else if let Some(format) = crawl::Format::of(start) {
            Container::Crawl(Crawl::new(stream, format, origin))
        } else if zip::is_zip(start) {
            // A zip is read from its end, so one that comes as a stream has to be stored first.
            let file = match input.file()? {
                Some(file) if !is_gzip => file,
                _ => input::spool(&mut stream)?,
            };
            self.position.store(before, Ordering::Relaxed);
            Container::Zip(zip::Zip::new(file, origin, self.position())?)
        } else {
            Container::Page(Member::new(origin, Place::Whole), stream, input.size().filter(|_| !is_gzip))
        })
    }
}
