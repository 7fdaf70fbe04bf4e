//! Works through entries on many threads, and gives the results in the order of the input.
//!
//! Every thread does the same, the caller's too: it takes a batch of entries, inflates some gzip that lies ahead, and
//! works on the batch. With no thread just for reading or writing, one job is one core.

use std::any::Any;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use super::entries::Entries;
use super::entry::Entry;
use super::lock;
use super::packing::Ahead;

/// A batch ends at either of these. It is large enough that locks and writes are rare, and small enough for a cache.
const BATCH_BYTES: u64 = 192 << 10;
const BATCH_ENTRIES: usize = 128;
/// How many batches may be begun and not yet given, for each thread. This is what bounds memory.
const WINDOW: usize = 6;
const STACK: usize = 8 << 20;

/// The iterator of [`Entries::batches`]. When it is dropped, its threads end after the batch that they are on.
pub struct Batches<B, W> {
    shared: Arc<Shared<B>>,
    worker: W,
    jobs: Option<NonZeroUsize>,
    /// `None` until they are started.
    threads: Option<Vec<JoinHandle<()>>>,
}

struct Shared<B> {
    /// With the number of the next batch.
    source: Mutex<(Entries, u64)>,
    ahead: Arc<Ahead>,
    order: Mutex<Order<B>>,
    has_changed: Condvar,
}

struct Order<B> {
    next: u64,
    /// The number after that of the last batch, once that is known.
    end: Option<u64>,
    finished: BTreeMap<u64, B>,
    /// How many more batches may be begun.
    room: usize,
    is_stopped: bool,
    panic: Option<Box<dyn Any + Send>>,
}

impl Entries {
    /// Gives each entry to a clone of `worker`, on `jobs` threads or else one for each core. A worker adds to the result
    /// of a batch of entries, and the results come in the order of the input. Only a few are made ahead of the caller.
    ///
    /// ```
    /// use html2x::archive::{Entries, Entry};
    ///
    /// let count = |mut entry: Entry, pages: &mut usize| *pages += usize::from(entry.language().is_some());
    /// assert_eq!(Entries::open("samples/site").batches(None, count).sum::<usize>(), 5);
    /// ```
    pub fn batches<B, W>(self, jobs: Option<NonZeroUsize>, worker: W) -> Batches<B, W>
    where
        B: Default + Send + 'static,
        W: FnMut(Entry, &mut B) + Clone + Send + 'static,
    {
        let order = Order { next: 0, end: None, finished: BTreeMap::new(), room: 1, is_stopped: false, panic: None };
        let shared = Shared {
            ahead: self.settings.ahead.clone(),
            source: Mutex::new((self, 0)),
            order: Mutex::new(order),
            has_changed: Condvar::new(),
        };
        Batches { shared: Arc::new(shared), worker, jobs, threads: None }
    }
}

impl<B, W> Batches<B, W> {
    /// Stops, and waits until no worker is running.
    pub fn finish(mut self) {
        let threads = self.threads.take();
        drop(self);
        threads.into_iter().flatten().for_each(|thread| _ = thread.join());
    }
}

impl<B, W> Drop for Batches<B, W> {
    fn drop(&mut self) {
        self.shared.change(|order| order.is_stopped = true);
    }
}

impl<B, W> Iterator for Batches<B, W>
where
    B: Default + Send + 'static,
    W: FnMut(Entry, &mut B) + Clone + Send + 'static,
{
    type Item = B;

    fn next(&mut self) -> Option<B> {
        let Self { shared, worker, jobs, threads } = self;
        loop {
            let mut order = shared.wait_until(|order| {
                let has_result = order.finished.contains_key(&order.next) || order.end == Some(order.next);
                has_result || order.is_stopped || order.has_work()
            });
            let next = order.next;
            if let Some(panic) = order.panic.take() {
                resume_unwind(panic);
            } else if let Some(batch) = order.finished.remove(&next) {
                (order.next, order.room) = (next + 1, order.room + 1);
                shared.has_changed.notify_all();
                return Some(batch);
            } else if order.is_stopped || !order.has_work() {
                return None;
            }
            order.room -= 1;
            drop(order);
            // Threads are started only when the first batch leaves work over, so one page never pays for them.
            shared.work(worker, |worker| _ = threads.get_or_insert_with(|| start(shared, worker, *jobs)));
        }
    }
}

fn start<B, W>(shared: &Arc<Shared<B>>, worker: &W, jobs: Option<NonZeroUsize>) -> Vec<JoinHandle<()>>
where
    B: Default + Send + 'static,
    W: FnMut(Entry, &mut B) + Clone + Send + 'static,
{
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    shared.ahead.set_threads(jobs);
    keep_freed_memory();
    lock(&shared.order).room += WINDOW * jobs;
    let spawn = |_| {
        let (shared, mut worker) = (shared.clone(), worker.clone());
        let help = move || {
            while shared.take_room() {
                shared.work(&mut worker, |_| {});
            }
        };
        // Where the system allows no more threads, those that there are do the work.
        thread::Builder::new().stack_size(STACK).spawn(help).ok()
    };
    (1..jobs).filter_map(spawn).collect()
}

/// glibc gives the buffers of each batch back to the system, and takes a page fault for every 4 KiB of the next, which
/// costs large pages a twentieth of their time. Once it has seen a larger block freed, it keeps those. The block is never
/// touched, and other allocators take no notice.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}

impl<B> Order<B> {
    fn has_work(&self) -> bool {
        self.end.is_none() && self.room > 0
    }
}

impl<B> Shared<B> {
    fn change(&self, change: impl FnOnce(&mut Order<B>)) {
        change(&mut lock(&self.order));
        self.has_changed.notify_all();
    }

    fn wait_until(&self, is_ready: impl Fn(&Order<B>) -> bool) -> MutexGuard<'_, Order<B>> {
        self.has_changed.wait_while(lock(&self.order), |order| !is_ready(order)).unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until a batch may be begun. Tells whether there is any.
    fn take_room(&self) -> bool {
        let mut order = self.wait_until(|order| order.is_stopped || order.end.is_some() || order.room > 0);
        let has_work = !order.is_stopped && order.has_work();
        order.room -= usize::from(has_work);
        has_work
    }
}

impl<B: Default> Shared<B> {
    /// Makes one batch. A worker's panic is passed on to the caller, who would otherwise wait for the batch for ever.
    fn work<W: FnMut(Entry, &mut B)>(&self, worker: &mut W, on_more: impl FnOnce(&W)) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.make_batch(worker, on_more))) {
            self.change(|order| (order.panic, order.is_stopped) = (Some(panic), true));
        }
    }

    fn make_batch<W: FnMut(Entry, &mut B)>(&self, worker: &mut W, on_more: impl FnOnce(&W)) {
        let mut source = lock(&self.source);
        let (entries, mut taken) = (&mut source.0, Vec::new());
        let (mut weight, mut is_lending) = (0u64, false);
        while weight < BATCH_BYTES && taken.len() < BATCH_ENTRIES && !is_lending {
            let Some(entry) = entries.next() else { break };
            weight = weight.saturating_add(entry.weight());
            is_lending = entries.is_lending();
            taken.push(entry);
        }
        let has_more = (weight >= BATCH_BYTES || taken.len() == BATCH_ENTRIES || is_lending) && !entries.is_one_page();
        let number = source.1;
        if taken.is_empty() {
            return self.change(|order| order.end = Some(number));
        }
        source.1 += 1;
        // A large member is read from its archive as it goes by, so nobody else may move on in that.
        let _source = is_lending.then_some(source);
        if has_more {
            on_more(worker);
        }
        self.ahead.help();
        let mut batch = B::default();
        taken.into_iter().for_each(|entry| worker(entry, &mut batch));
        self.change(|order| _ = order.finished.insert(number, batch));
    }
}
