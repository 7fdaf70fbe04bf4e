//! `html2x request`: what a browser would have asked for.

use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use html2x::{Document, Error};

use super::args::Request;
use super::options;

pub(super) fn compute(arguments: &Request) -> Result<html2x::Request> {
    let mut reader = options::reader(arguments.encoding.as_deref(), arguments.base.as_deref(), None)?;
    let (name, bytes) = super::read(arguments.input.as_ref())?;
    reader.read(&bytes).and_then(|page| ask(page, arguments)).context(name)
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
