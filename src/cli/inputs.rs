//! Turns arguments into entries, and into the reader of their pages.

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use html2x::Reader;
use html2x::archive::{Entries, Input, PageReader};
use url::Url;

use super::args::Convert;
use super::{Usage, options};
use crate::batch::{Keep, Site, Survey};

/// No path at all means standard input, as `-` does.
pub(super) fn list(paths: &[PathBuf]) -> Vec<Input> {
    let stdin = || Input::reader("-", io::stdin());
    let one = |path: &PathBuf| if path.as_os_str() == "-" { stdin() } else { Input::path(path) };
    if paths.is_empty() { vec![stdin()] } else { paths.iter().map(one).collect() }
}

/// The run's own `outputs` are no part of a folder that holds them. In a site, a named file may be a picture.
pub(super) fn entries(arguments: &Convert, inputs: &[Input], outputs: &[PathBuf], is_site: bool) -> Entries {
    let entries = Entries::new(inputs.to_vec()).max_size(max_size(arguments));
    let entries = entries.leave_out(outputs.to_vec()).guess_inputs(is_site);
    arguments.from.into_iter().fold(entries, Entries::language)
}

fn max_size(arguments: &Convert) -> u64 {
    arguments.max_size.unwrap_or(Reader::DEFAULT_MAX_SIZE)
}

/// `--base` is the address of one page, but where there are many it is that of their top, and is left to the caller.
pub(super) fn reader(arguments: &Convert, is_many: bool) -> Result<PageReader> {
    let base = arguments.base.as_deref().filter(|_| !is_many);
    let reader = options::reader(arguments.encoding.as_deref(), base, arguments.dtd.as_deref())?;
    let reader = reader.syntax(arguments.syntax.unwrap_or_default()).max_size(max_size(arguments));
    Ok(PageReader::new(reader.verifiable(arguments.verify).infer(arguments.infer)))
}

/// The reader, told of any `--base` as the address of the top of a site.
pub(super) fn in_site(arguments: &Convert, reader: PageReader) -> Result<PageReader> {
    let Some(address) = &arguments.base else { return Ok(reader) };
    Ok(reader.site(address).map_err(|error| Usage(format!("--base: {error}")))?)
}

/// A survey that keeps its bytes in memory.
pub(super) fn survey(arguments: &Convert, reader: &PageReader, keep: Keep) -> Result<Survey> {
    let top = in_site(arguments, reader.clone())?.site_address().map(Url::parse).transpose()?;
    Ok(Survey { reader: reader.clone(), top, keep, mirror: None, jobs: arguments.jobs })
}

/// Every page and file of the inputs, in memory.
pub(super) fn site(arguments: &Convert, inputs: &[Input], outputs: &[PathBuf]) -> Result<Site> {
    let mut entries = entries(arguments, inputs, outputs, true);
    let reader = reader(arguments, entries.holds_many())?;
    Site::load(entries, &survey(arguments, &reader, Keep::Everything)?)
}
