//! Works through a source on many threads, and commits the results in the order of the input.
//!
//! Every thread does the same: read a batch, work on it, commit whatever is next in line. With no thread just for
//! reading or writing, one job is one core, and a batch stays in the cache of the core that read it.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use anyhow::{Result, anyhow};

use super::entry::Entry;
use super::load::Loader;
use super::results::Results;
use super::source::Source;

/// A batch ends at either of these. It is large enough that locks and writes are rare, and small enough for a cache.
const BATCH_BYTES: usize = 192 << 10;
const BATCH_ENTRIES: usize = 128;
/// How many finished batches may wait behind a slow one, for each thread. This is what bounds memory.
const WINDOW: usize = 4;
/// A buffer that one huge page has grown past this is given back.
const LARGEST_KEPT: usize = 8 << 20;

struct Pipeline<'a, C> {
    loader: Loader<'a>,
    /// With the number of the next batch.
    source: Mutex<(Source<'a>, u64)>,
    order: Mutex<Order<C>>,
    has_room: Condvar,
}

struct Order<C> {
    commit: C,
    next: u64,
    waiting: BTreeMap<u64, Results>,
    window: usize,
    spare: Vec<Results>,
    failure: Option<anyhow::Error>,
}

/// Each thread makes a worker, which is given entries with the buffer that they point into. An error from a worker or
/// from `commit` stops the run.
pub(crate) fn run<W: FnMut(Entry, &[u8], &mut Results) -> Result<()>>(
    source: Source<'_>,
    loader: Loader<'_>,
    jobs: Option<NonZeroUsize>,
    worker: impl Fn() -> W + Sync,
    commit: impl FnMut(&Results) -> Result<()> + Send,
) -> Result<()> {
    let order = Order { commit, next: 0, waiting: BTreeMap::new(), window: WINDOW, spare: Vec::new(), failure: None };
    let pipeline =
        Pipeline { loader, source: Mutex::new((source, 0)), order: Mutex::new(order), has_room: Condvar::new() };
    thread::scope(|scope| {
        // Threads are started only when the first batch leaves work over, so one page never pays for them.
        pipeline.work(worker(), || {
            let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
            lock(&pipeline.order).window = WINDOW * jobs;
            for _ in 1..jobs {
                // Where the system allows no more threads, those that there are do the work.
                _ = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, || pipeline.work(worker(), || {}));
            }
        });
    });
    lock(&pipeline.order).failure.take().map_or(Ok(()), Err)
}

impl<C: FnMut(&Results) -> Result<()>> Pipeline<'_, C> {
    fn work(&self, mut worker: impl FnMut(Entry, &[u8], &mut Results) -> Result<()>, on_more: impl FnOnce()) {
        let _guard = StopOnPanic(self);
        let mut on_more = Some(on_more);
        let (mut entries, mut buffer, mut results) = (Vec::new(), Vec::new(), Results::default());
        loop {
            let (number, is_last) = match self.read(&mut entries, &mut buffer) {
                Ok(_) if entries.is_empty() => return,
                Ok(batch) => batch,
                Err(error) => return self.stop(error),
            };
            if let Some(start_others) = on_more.take().filter(|_| !is_last) {
                start_others();
            }
            if let Err(error) = entries.drain(..).try_for_each(|entry| worker(entry, &buffer, &mut results)) {
                return self.stop(error);
            }
            buffer.clear();
            buffer.shrink_to(LARGEST_KEPT);
            let Some(empty) = self.hand_in(number, results) else { return };
            results = empty;
        }
    }

    /// Gives the number of the batch, and whether it is known to be the last.
    fn read(&self, entries: &mut Vec<Entry>, buffer: &mut Vec<u8>) -> Result<(u64, bool)> {
        let (source, batches) = &mut *lock(&self.source);
        while buffer.len() < BATCH_BYTES && entries.len() < BATCH_ENTRIES {
            let Some(entry) = self.loader.next(source, buffer)? else { break };
            entries.push(entry);
        }
        *batches += 1;
        Ok((*batches - 1, source.is_finished()))
    }

    /// Gives empty results for the next batch, once there is room for it. `None` means that the run has stopped.
    fn hand_in(&self, number: u64, results: Results) -> Option<Results> {
        let mut guard = lock(&self.order);
        let order = &mut *guard;
        order.waiting.insert(number, results);
        while let Some(mut results) = order.waiting.remove(&order.next).filter(|_| order.failure.is_none()) {
            order.failure = (order.commit)(&results).err();
            order.next += 1;
            results.clear();
            results.out.shrink_to(LARGEST_KEPT);
            order.spare.push(results);
        }
        self.has_room.notify_all();
        let is_full = |order: &mut Order<C>| order.failure.is_none() && order.waiting.len() >= order.window;
        let mut order = self.has_room.wait_while(guard, is_full).unwrap_or_else(PoisonError::into_inner);
        order.failure.is_none().then(|| order.spare.pop().unwrap_or_default())
    }
}

impl<C> Pipeline<'_, C> {
    fn stop(&self, error: anyhow::Error) {
        lock(&self.order).failure.get_or_insert(error);
        self.has_room.notify_all();
    }
}

/// Without this, the other threads would wait for ever for the batch of one that panicked.
struct StopOnPanic<'a, 'b, C>(&'a Pipeline<'b, C>);

impl<C> Drop for StopOnPanic<'_, '_, C> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop(anyhow!("a worker failed"));
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
