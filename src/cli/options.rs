//! Turns arguments into a reader and a converter, and refuses those that would have no effect.

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Context, Result};
use html2x::{Converter, Dtd, Format, Language, Options, Output, Reader};

use super::args::Convert;
use super::{Usage, console, usage};

pub(super) fn reader(encoding: Option<&str>, base: Option<&str>, dtd: Option<&Path>) -> Result<Reader> {
    let mut reader = Reader::new();
    if let Some(label) = encoding {
        reader = reader.encoding(label).map_err(|error| Usage(format!("--encoding: {error}")))?;
    }
    if let Some(address) = base {
        reader = reader.base(address).map_err(|error| Usage(format!("--base: {error}")))?;
    }
    if let Some(path) = dtd {
        reader = reader.dtd(match Dtd::load(path) {
            // This one names its own file and line.
            Err(error @ html2x::Error::Dtd { .. }) => return Err(error).context("cannot use the DTD"),
            loaded => loaded.with_context(|| format!("cannot use the DTD {}", path.display()))?,
        });
    }
    Ok(reader)
}

/// The format that is asked for, or else the one that the name of the output `file` suggests.
pub(super) fn format(arguments: &Convert, file: Option<&Path>) -> Result<Format> {
    let extension = file.and_then(Path::extension).map(|extension| extension.to_string_lossy());
    if let Some(format) = arguments.to.or_else(|| Format::any_for_extension(extension.as_deref()?)) {
        return Ok(format);
    }
    if let Some((file, extension)) = file.zip(extension).filter(|_| !arguments.quiet) {
        let names: Vec<_> = Format::every().map(|format| format.name()).collect();
        let names = names.join(", ");
        console::warn(file, &format!(".{extension} is none of our formats, so this is plain text (-t takes {names})"));
    }
    Format::named("text").context("name a format with --to")
}

pub(super) fn converter(arguments: &Convert, format: Format) -> Result<Box<dyn Converter>> {
    refuse_pointless(arguments, format)?;
    let mut options = Options::default();
    options.body_only = arguments.body_only;
    options.width = arguments.width.map_or(options.width, usize::from);
    options.links = arguments.links.unwrap_or(options.links);
    options.cells = arguments.cells.map_or(options.cells, usize::from);
    options.lines = arguments.lines.map_or(options.lines, usize::from);
    options.table = arguments.table.clone().unwrap_or(options.table);
    options.table_by_language = arguments.table.is_none();
    options.absolute_links_only = arguments.links.is_none();
    options.volume_pages = arguments.volume_pages.map(usize::from);
    options.duplex = arguments.duplex;
    options.title = arguments.title.clone();
    options.author = arguments.author.clone();
    options.language = arguments.language.clone();
    let converter = format.converter(&options)?;
    if arguments.verify && !can_verify(&*converter)? {
        return usage(format!("{} cannot be read back, so leave out --verify or choose another format", format.name()));
    }
    Ok(converter)
}

fn can_verify(converter: &dyn Converter) -> Result<bool> {
    let (page, mut output) = (html2x::parse(b"")?, Output::default());
    converter.render(&page, &mut output)?;
    Ok(converter.verify_output(&page, &output).is_some())
}

fn refuse_pointless(arguments: &Convert, format: Format) -> Result<()> {
    let particular = [
        ("width", arguments.width.is_some()),
        ("links", arguments.links.is_some()),
        ("table", arguments.table.is_some()),
        ("cells", arguments.cells.is_some()),
        ("lines", arguments.lines.is_some()),
        ("volume_pages", arguments.volume_pages.is_some()),
        ("duplex", arguments.duplex),
        ("body_only", arguments.body_only),
    ];
    let described = [
        ("title", arguments.title.is_some()),
        ("author", arguments.author.is_some()),
        ("language", arguments.language.is_some()),
    ];
    let name = format.name();
    let is_unused = |&(option, is_given): &(&str, bool)| is_given && !format.takes(option);
    if let Some((option, _)) = particular.into_iter().find(is_unused) {
        let flag = option.replace('_', "-");
        let takers: Vec<_> = Format::every().filter(|other| other.takes(option)).map(|other| other.name()).collect();
        return usage(format!("--{flag} has no effect on {name}: leave it out, or use -t {}", takers.join(" or -t ")));
    }
    if let Some((flag, _)) = described.into_iter().find(is_unused).filter(|_| !arguments.book) {
        return usage(format!("--{flag} has no effect on a page in {name}: leave it out, or add --book"));
    }
    if !format.is_text() && arguments.jsonl {
        return usage(format!("{name} is not text, so it cannot go in --jsonl: use -o PATH instead"));
    }
    let is_to_file = arguments.output.as_ref().is_some_and(|path| path.as_os_str() != "-");
    if !format.is_text() && !is_to_file && io::stdout().is_terminal() {
        return usage(format!("{name} is not text, so a terminal cannot show it: add -o book.{}", format.extension()));
    }
    if arguments.syntax.is_some() && arguments.from.is_some_and(|language| language != Language::Html) {
        return usage("--syntax is for HTML input: leave it out, or leave out --from");
    }
    if arguments.update && (arguments.jsonl || !is_to_file) {
        return usage("--update compares with the files of an earlier run: use it with -o PATH, and without --jsonl");
    }
    Ok(())
}
