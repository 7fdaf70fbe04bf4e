//! Many pages at once: what their outputs are called, where their links lead, and what happened to each.
//!
//! For a folder of output, a first pass makes the [`Catalog`] of all files, and the [`Plan`] gives them names. Then a
//! [`Worker`] on each thread converts or copies them.

mod addresses;
mod catalog;
mod contents;
mod convert;
mod files;
mod json;
mod links;
mod mirror;
mod names;
mod originals;
mod plan;
mod report;
mod results;
mod site;
mod spelling;

pub(crate) use catalog::{Catalog, Keep, Survey};
pub(crate) use contents::Contents;
pub(crate) use convert::{Destination, Job, Worker, beside};
pub(crate) use files::{Volumes, WholeFile, resolved, write_volumes};
pub(crate) use links::Link;
pub(crate) use mirror::Mirror;
pub(crate) use plan::Plan;
pub(crate) use report::{Digest, Row, digest, write_run_warning};
pub(crate) use results::{Count, Results, Tally, contained, label, printable};
pub(crate) use site::{Site, SiteFile};
