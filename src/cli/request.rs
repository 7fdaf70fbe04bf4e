//! `html2x request`: what a browser would have asked for.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, anyhow};
use html2x::{Document, Error};

use super::args::Request;
use super::{options, usage};
use crate::batch::{Input, Loader, Source};

pub(super) fn compute(arguments: &Request) -> Result<html2x::Request> {
    let mut reader = options::reader(arguments.encoding.as_deref(), arguments.base.as_deref(), None)?;
    let inputs = Input::list(arguments.input.as_slice());
    let (mut source, mut buffer) = (Source::new(&inputs, &[]), Vec::new());
    if source.holds_many() {
        return usage("request takes one page: name the page itself, not a folder or archive");
    }
    let entry = Loader::of_pages(None).next(&mut source, &mut buffer)?.context("there is no page to read")?;
    let outcome = match entry.error {
        Some(error) => Err(anyhow!(error)),
        None => reader.read(&buffer).and_then(|page| ask(page, arguments)).map_err(Into::into),
    };
    outcome.context(entry.member.label())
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
