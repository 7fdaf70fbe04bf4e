//! Work without the interpreter's lock, and waiting that Ctrl-C can end.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::errors::{bug, exception};

/// A page up to this size is done in a moment, even as braille, so it is not worth a thread.
const SMALL_PAGE: usize = 512 << 10;
/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);
const STACK: usize = 8 << 20;

/// Works on a page of `size` bytes. After Ctrl-C, the work on a large one runs to its end unheeded.
pub(crate) fn unlocked<T: Send + 'static>(
    py: Python<'_>,
    size: usize,
    work: impl FnOnce() -> Result<T, html2x::Error> + Send + 'static,
) -> PyResult<T> {
    let outcome = if size <= SMALL_PAGE {
        py.detach(|| catch_unwind(AssertUnwindSafe(work)).ok())
    } else {
        let (sender, mut receiver) = sync_channel(1);
        spawn(move || _ = sender.send(work()))?;
        receive(py, &mut receiver)?
    };
    outcome.ok_or_else(bug)?.map_err(exception)
}

pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    thread::Builder::new().name("html2x".to_owned()).stack_size(STACK).spawn(work)?;
    Ok(())
}

/// Gives `None` once the senders are gone.
pub(crate) fn receive<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>) -> PyResult<Option<T>> {
    loop {
        py.check_signals()?;
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}
