//! `html2x request`: what a browser would have asked for.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, anyhow};
use html2x::archive::{Entries, Entry, PageReader};
use html2x::{Document, Error, Language};

use super::args::Request;
use super::{inputs, options, usage};
use crate::batch::label;

pub(super) fn compute(arguments: &Request) -> Result<html2x::Request> {
    let mut reader = PageReader::new(options::reader(arguments.encoding.as_deref(), arguments.base.as_deref(), None)?);
    let mut entries = Entries::new(inputs::list(arguments.input.as_slice())).language(Language::Html);
    if entries.holds_many() {
        return usage("request takes one page: name the page itself, not a folder or archive");
    }
    let is_wanted = |entry: &mut Entry| entry.language().is_some() || entry.member.error.is_some();
    let mut entry =
        entries.find_map(|mut entry| is_wanted(&mut entry).then_some(entry)).context("there is no page to read")?;
    let outcome = match reader.read(&mut entry) {
        Some(page) => ask(page, arguments).map_err(Into::into),
        None => Err(anyhow!(entry.member.error.take().unwrap_or_default())),
    };
    outcome.context(label(&entry.member))
}

fn ask(page: &Document, arguments: &Request) -> Result<html2x::Request, Error> {
    if !arguments.keyword.is_empty() {
        return page.search(&arguments.keyword.iter().map(String::as_str).collect::<Vec<_>>());
    }
    let index = |number: Option<NonZeroUsize>| number.map_or(0, |number| number.get() - 1);
    let fields: Vec<_> = arguments.field.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    let submit = || page.submit(index(arguments.form), &fields, arguments.point);
    match arguments.point {
        Some(point) if arguments.map.is_some() => page.click(index(arguments.map), point),
        // On a page with no map, a bare point can only be meant for an image button.
        Some(point) if arguments.form.is_none() && fields.is_empty() => {
            page.click(0, point).or_else(|no_map| submit().map_err(|_| no_map))
        }
        _ => submit(),
    }
}
