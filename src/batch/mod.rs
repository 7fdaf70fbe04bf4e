//! Many pages at once: where they come from, what their outputs are called, and what happened to each.
//!
//! A [`Source`] lists the members of the inputs, a [`Loader`] reads them, and the [`pipeline`] hands them to workers
//! and puts the results back in order. For a folder of output, a first pass makes the [`Plan`] of all names.

mod convert;
mod entry;
mod files;
mod json;
mod kind;
mod links;
mod load;
mod mirror;
mod names;
pub(crate) mod pipeline;
mod plan;
mod report;
mod results;
mod source;

pub(crate) use convert::{Destination, Job};
pub(crate) use entry::{Content, Entry};
pub(crate) use files::{WholeFile, resolved};
pub(crate) use load::Loader;
pub(crate) use mirror::Mirror;
pub(crate) use plan::Plan;
pub(crate) use results::{Count, Results, Tally, printable};
pub(crate) use source::{Input, Position, Source};
