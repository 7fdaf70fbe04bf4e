//! Folders, archives and crawls, as entries or as converted pages. It needs the feature `archive`.
//!
//! An input is a folder, a page, or a zip, tar, WARC, WACZ, ARC or MHTML file, perhaps packed by gzip, Zstandard,
//! bzip2, xz or compress. Damage is an item with an error, and the items after it still come.
//!
//! [`Entries::pages`] converts every page, on many threads and in the order of the input:
//!
//! ```
//! use html2x::archive::{Entries, PageReader, PageWriter};
//! use html2x::{Reader, Text};
//!
//! let (reader, writer) = (PageReader::new(Reader::new()), PageWriter::new(Box::new(Text::default())));
//! for page in Entries::open("samples/site").pages(reader, writer, None) {
//!     match &page.member.error {
//!         Some(error) => eprintln!("{}: {error}", page.member.label()),
//!         None => println!("{}: {}", page.member.source(), page.content.unwrap_or_default()),
//!     }
//! }
//! ```
//!
//! [`Entries`] itself gives every file, with its bytes as a stream.

mod batches;
mod containers;
mod crawl;
mod entries;
mod entry;
mod guess;
mod input;
mod member;
mod packing;
mod pages;
mod paths;
mod stream;
mod wayback;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use batches::Batches;
pub use entries::Entries;
pub use entry::Entry;
pub use guess::stem;
pub use input::Input;
pub use member::{Kind, Member, Original, legible};
pub use pages::{Page, PageReader, PageWriter, Pages, Written};

/// A file or folder whose name starts with this is an unfinished output, and no part of the folder that holds it.
pub const TEMPORARY_PREFIX: &str = ".html2x-partial";

/// Turns a panic into an error. A bug that one file in a million meets must not cost the rest of the crawl.
fn contained<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| std::io::Error::other("html2x failed on this; please report it as a bug"))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
