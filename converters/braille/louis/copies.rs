//! Gives each busy thread a copy of liblouis to itself.
//!
//! The library is not safe for two threads at once. A second copy of its file has globals of its own, so one is loaded
//! whenever a thread finds all the others in use, up to one for each core. Where that cannot be done, threads take turns.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use super::library::Louis;
use crate::Error;

/// The library as it is installed.
static ORIGINAL: Mutex<Option<Louis>> = Mutex::new(None);
/// Its file, once it is loaded.
static FILE: OnceLock<PathBuf> = OnceLock::new();
static COPIES: LazyLock<Vec<Mutex<Slot>>> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    (1..cores).map(|_| Mutex::new(Slot::Empty)).collect()
});

enum Slot {
    Empty,
    Loaded(Louis),
    Failed,
}

thread_local! {
    /// The copy that this thread used last, whose tables its core has at hand. `None` is the original.
    static USUAL: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Runs `work` on a copy that no other thread is using.
pub(super) fn with_any<T>(mut work: impl FnMut(&mut Louis) -> Result<T, Error>) -> Result<T, Error> {
    if let Some(result) = USUAL.get().and_then(|index| try_copy(index, &mut work)) {
        return result;
    }
    if let Ok(mut original) = ORIGINAL.try_lock()
        && let Some(louis) = &mut *original
    {
        USUAL.set(None);
        return work(louis);
    }
    (0..COPIES.len()).find_map(|index| try_copy(index, &mut work)).unwrap_or_else(|| with_original(work))
}

/// Runs `work` on the library as it is installed, which is loaded if need be.
pub(super) fn with_original<T>(work: impl FnOnce(&mut Louis) -> Result<T, Error>) -> Result<T, Error> {
    let mut original = ORIGINAL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(louis) = &mut *original {
        return work(louis);
    }
    let louis = original.insert(Louis::find()?);
    if let Some(file) = louis.file() {
        louis.keep_installed_tables(FILE.get_or_init(|| file));
    }
    work(louis)
}

fn try_copy<T>(index: usize, work: impl FnOnce(&mut Louis) -> T) -> Option<T> {
    let mut slot = COPIES[index].try_lock().ok()?;
    if matches!(*slot, Slot::Empty) {
        *slot = load_copy(FILE.get()?).map_or(Slot::Failed, Slot::Loaded);
    }
    let Slot::Loaded(louis) = &mut *slot else { return None };
    USUAL.set(Some(index));
    Some(work(louis))
}

/// Loads the library from a file in memory, which leaves nothing on disk.
#[cfg(target_os = "linux")]
fn load_copy(original: &Path) -> Option<Louis> {
    use std::fs::File;
    use std::os::fd::{FromRawFd, IntoRawFd};

    // SAFETY: the name is a C string, and the result is only compared.
    let is_linked = unsafe { !libc::dlsym(libc::RTLD_DEFAULT, c"lou_translate".as_ptr()).is_null() };
    if is_linked {
        // The program has liblouis among its own symbols, so a copy's calls to itself would reach that one.
        return None;
    }
    // SAFETY: the name is a C string, and a descriptor that is not negative is new and has no other owner.
    let mut copy = unsafe {
        let descriptor = libc::memfd_create(c"liblouis".as_ptr(), libc::MFD_CLOEXEC);
        (descriptor >= 0).then(|| File::from_raw_fd(descriptor))?
    };
    std::io::copy(&mut File::open(original).ok()?, &mut copy).ok()?;
    // The loader knows a library by its path, so the descriptor stays open and its number is never used again.
    let mut louis = Louis::load(format!("/proc/self/fd/{}", copy.into_raw_fd()).as_ref())?;
    louis.keep_installed_tables(original);
    Some(louis)
}

#[cfg(not(target_os = "linux"))]
fn load_copy(_original: &Path) -> Option<Louis> {
    None
}
