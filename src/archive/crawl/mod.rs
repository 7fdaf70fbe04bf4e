//! WARC files (ISO 28500) and their forerunner, the Internet Archive's ARC: from bytes to records, and from records to
//! captures.

mod captures;
mod codings;
pub(super) mod fields;
mod format;
mod http;
mod pieces;
mod records;

pub(super) use captures::Captures;
pub(super) use format::{Format, Record};
pub(super) use records::Crawl;
