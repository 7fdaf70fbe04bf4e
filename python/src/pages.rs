//! The iterator over an archive.
//!
//! The library runs on threads that never touch Python. They send their pages to the thread that runs the loop, and ask
//! it for the bytes of a Python file. So Ctrl-C ends any wait, and the interpreter may exit while they run.

use std::io::{self, Cursor, Read};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use html2x::archive::{Entries, Page, PageReader, PageWriter};
use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyTuple};

use crate::errors::{OptionError, bug, exception};
use crate::options::{self, Keywords};
use crate::waiting::{receive, spawn};

/// How many bytes are asked of a Python file at a time.
const CHUNK: usize = 1 << 20;
/// How many messages may wait for the loop. With the library's own window, this bounds memory.
const BACKLOG: usize = 4;
const MOST_JOBS: i64 = 1024;

enum Message {
    Pages(Vec<Page>),
    Read(SyncSender<io::Result<Vec<u8>>>),
    End,
    Failed(PyErr),
}

/// `read` is the method of a Python file. Without it, `name` is a path.
#[pyfunction]
pub(crate) fn pages(
    name: PathBuf,
    read: Option<Py<PyAny>>,
    to: &str,
    jobs: Option<i64>,
    options: &Bound<'_, PyDict>,
) -> PyResult<Pages> {
    let format = options::format(to)?;
    if !format.is_text() {
        return Err(OptionError::new_err(format!("{to} is not text, so only `convert` writes it")));
    }
    if jobs.is_some_and(|jobs| !(1..=MOST_JOBS).contains(&jobs)) {
        return Err(OptionError::new_err(format!("jobs: give a number from 1 to {MOST_JOBS}")));
    }
    let jobs = jobs.and_then(|jobs| NonZeroUsize::new(jobs as usize));
    let keywords = Keywords::new(options)?;
    let reading = keywords.reading()?;
    let writer = PageWriter::new(keywords.converter(format)?).verify(reading.verify);
    keywords.refuse_the_rest()?;

    let for_page = PageReader::new(reading.for_one_page()?);
    let mut for_site = PageReader::new(reading.reader);
    if let Some(address) = &reading.base {
        for_site = for_site.site(address).map_err(exception)?;
    }
    let (sender, receiver) = sync_channel(BACKLOG);
    let entries = match read {
        Some(_) => Entries::from_reader(name, PythonFile { sender: sender.clone(), chunk: Cursor::default() }),
        None => Entries::open(name),
    };
    let mut entries = reading.language.into_iter().fold(entries.max_size(reading.max_size), Entries::language);
    let start = Box::new(move || {
        let work = AssertUnwindSafe(|| {
            let reader = if entries.holds_many() { for_site } else { for_page };
            send_all(entries.pages(reader, writer, jobs), &sender);
        });
        _ = sender.send(catch_unwind(work).map_or_else(|_| Message::Failed(bug()), |()| Message::End));
    });
    let state =
        State { start: Some(start), receiver: Some(receiver), read, unanswered: None, ready: Vec::new().into_iter() };
    Ok(Pages(Mutex::new(state)))
}

/// Sends together the pages that are ready together, since each message may have to wake the other thread.
fn send_all(mut pages: html2x::archive::Pages, sender: &SyncSender<Message>) {
    while let Some(first) = pages.next() {
        let (ready, _) = pages.size_hint();
        let batch = [first].into_iter().chain(pages.by_ref().take(ready)).collect();
        if sender.send(Message::Pages(batch)).is_err() {
            return;
        }
    }
}

/// A Python file as the library's threads see it.
struct PythonFile {
    sender: SyncSender<Message>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for PythonFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let (reply, answer) = sync_channel(1);
            _ = self.sender.send(Message::Read(reply));
            self.chunk = Cursor::new(answer.recv().map_err(|_| io::Error::other("the loop has ended"))??);
        }
        self.chunk.read(buffer)
    }
}

/// Gives the fields of each `Page` as a tuple. When it is dropped, its threads end.
#[pyclass(frozen, module = "html2x._native")]
pub(crate) struct Pages(Mutex<State>);

struct State {
    /// Nothing is read until the first page is asked for.
    start: Option<Box<dyn FnOnce() + Send>>,
    /// `None` after the last page.
    receiver: Option<Receiver<Message>>,
    read: Option<Py<PyAny>>,
    /// A request for bytes, kept so that the loop can go on if Ctrl-C interrupts the file.
    unanswered: Option<SyncSender<io::Result<Vec<u8>>>>,
    ready: std::vec::IntoIter<Page>,
}

#[pymethods]
impl Pages {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let mut state = self.0.try_lock().map_err(|_| PyValueError::new_err("another thread is taking a page"))?;
        let Some(Page { member, title, content, difference, .. }) = state.next_page(py)? else { return Ok(None) };
        let error = member.error.clone().or(difference.map(|difference| format!("did not verify: {difference}")));
        (member.source(), member.url(), member.date(), title, content, &member.warnings, error)
            .into_pyobject(py)
            .map(Some)
    }
}

impl State {
    fn next_page(&mut self, py: Python<'_>) -> PyResult<Option<Page>> {
        self.start.take().map(spawn).transpose()?;
        while self.ready.len() == 0 {
            self.answer(py)?;
            let Some(receiver) = &mut self.receiver else { break };
            match receive(py, receiver)? {
                Some(Message::Pages(pages)) => self.ready = pages.into_iter(),
                Some(Message::Read(reply)) => self.unanswered = Some(reply),
                Some(Message::End) | None => self.receiver = None,
                Some(Message::Failed(error)) => return Err(error),
            }
        }
        Ok(self.ready.next())
    }

    /// An error of the file goes to the library, which gives the pages before it and then one that tells of it.
    fn answer(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some((reply, read)) = self.unanswered.as_ref().zip(self.read.as_ref()) else { return Ok(()) };
        let bytes = read.call1(py, (CHUNK,)).and_then(|bytes| Ok(bytes.extract::<PyBackedBytes>(py)?.to_vec()));
        match bytes {
            Err(interrupt) if !interrupt.is_instance_of::<PyException>(py) => return Err(interrupt),
            bytes => _ = reply.send(bytes.map_err(|error| io::Error::other(error.to_string()))),
        }
        self.unanswered = None;
        Ok(())
    }
}
