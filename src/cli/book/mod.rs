//! `--book`: binds all pages of the input into one document.

mod account;
mod shelf;

use std::path::Path;

use anyhow::{Context, Result};
use html2x::archive::Input;
use html2x::{Binder, Book, Error, Output};

use super::args::Convert;
use super::{console, inputs, options, overwriting, usage};
use crate::batch::{Count, Site, Volumes, WholeFile, digest, write_volumes};
use account::{Account, Outcome};
use shelf::Shelf;

/// Tells whether every input went well.
pub(super) fn run(arguments: &Convert) -> Result<bool> {
    let path = arguments.output.as_deref().filter(|path| path.as_os_str() != "-");
    refuse_folders(arguments, path)?;
    let format = options::format(arguments, path)?;
    let converter = options::converter(arguments, format)?;
    let mut inputs = inputs::list(&arguments.inputs);
    inputs.iter_mut().try_for_each(Input::store).context("cannot read the input")?;
    let outputs = overwriting::check(arguments, &inputs, false)?;
    let mut report = arguments.report.as_deref().map(WholeFile::create).transpose()?;
    let mut site = inputs::site(arguments, &inputs, &outputs)?;
    let label = inputs[0].as_path().map_or("<stdin>".into(), Path::to_string_lossy);

    let top = inputs::in_site(arguments, inputs::reader(arguments, true)?)?;
    let shelf = Shelf::new(&site, top.site_address());
    let mut account = Account::new(arguments, &label, matches!(format.name(), "epub" | "dtbook"));
    let mut binder = binder(arguments, &site, &inputs);
    for number in 0..site.files.len() {
        if let Some(mut page) = site.files[number].page.take() {
            let broken_links = shelf.lead_links(&site, number, &mut page);
            account.add_page(number, &site.files[number], &page, broken_links);
            binder.add(&site.files[number].path, page);
        }
    }

    let mut output = Output::default();
    let outcome = bind(binder, account.has_pages()).and_then(|book| {
        converter.render_with(book.document(), &|address: &str| shelf.read(&site, address), &mut output)?;
        let compare =
            || book.verify().and_then(|()| converter.verify_output(book.document(), &output).unwrap_or(Ok(())));
        let verified = arguments.verify.then(compare);
        let Volumes { paths, is_current, warning } = write(&output, path, arguments.update)?;
        output.warnings.extend(warning);
        let written = paths.iter().map(|path| path.display().to_string()).collect();
        let done = if is_current { Count::Current } else { Count::Converted };
        let digest = report.is_some().then(|| digest(output.as_bytes()));
        account.add_book(&book, &site, &Outcome { written, done, digest, verified, warnings: &output.warnings });
        Ok(())
    });
    let results = account.finish(&site, &shelf);
    console::tell(&results.messages);
    report.as_mut().map(|file| file.write(&results.report)).transpose()?;
    outcome.with_context(|| label.to_string())?;
    report.map(WholeFile::finish).transpose()?;
    Ok(results.tally[Count::Failed] + results.tally[Count::Unverified] == 0)
}

fn refuse_folders(arguments: &Convert, output: Option<&Path>) -> Result<()> {
    if let Some(folder) =
        output.filter(|path| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator))
    {
        return usage(format!("--book writes one file, but {} is a folder: name a file", folder.display()));
    }
    if arguments.index || arguments.extension.is_some() {
        return usage("--index and --extension are for a folder of output, and --book writes one file: leave them out");
    }
    Ok(())
}

fn binder(arguments: &Convert, site: &Site, inputs: &[Input]) -> Binder {
    let mut binder =
        Binder::new(&arguments.base.clone().unwrap_or_else(|| source(site, inputs))).infer(arguments.infer);
    if let Some(start) = &arguments.start {
        // A crawl's page is named by its address, and a shell completes a file's name with its folder.
        let is_meant =
            |member: &html2x::archive::Member| member.url().map_or(member.source() == *start, |url| url == start);
        let file = site.files.iter().find(|file| is_meant(&file.member));
        binder = binder.start(file.map_or(start, |file| &file.path));
    }
    let given = [
        (&arguments.title, Binder::title as fn(_, &str) -> _),
        (&arguments.author, Binder::author),
        (&arguments.language, Binder::language),
    ];
    for (value, set) in given {
        if let Some(value) = value {
            binder = set(binder, value);
        }
    }
    binder
}

/// What a title page is to cite: the host of a crawl, or else the name of the input without the folders around it.
fn source(site: &Site, inputs: &[Input]) -> String {
    let address = site.files.iter().filter(|file| file.page.is_some()).find_map(|file| file.member.url());
    let host = address.and_then(|address| url::Url::parse(address).ok()?.join("/").ok()).map(String::from);
    let path = inputs[0].as_path().map(crate::batch::resolved);
    let named = path.as_deref().and_then(|path| if inputs.len() > 1 { path.parent() } else { Some(path) });
    let name = named.and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
    host.or(name).unwrap_or_else(|| "web pages".to_owned())
}

fn bind(binder: Binder, has_pages: bool) -> Result<Book> {
    match binder.bind() {
        Err(Error::Book(cause)) if has_pages => usage(format!("--start: {cause}")),
        outcome => Ok(outcome?),
    }
}

fn write(output: &Output, path: Option<&Path>, update: bool) -> Result<Volumes> {
    let Some(path) = path else {
        console::print(output.as_bytes())?;
        return Ok(Volumes { paths: Vec::new(), is_current: false, warning: None });
    };
    write_volumes(path, output, update)
}
