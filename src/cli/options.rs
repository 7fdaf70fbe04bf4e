//! Turns arguments into a reader and a converter, and refuses those that would have no effect.

use std::path::Path;

use anyhow::{Context, Result};
use html2x::{Converter, Dtd, Error, Format, Language, Options, Output, Reader};
use url::Url;

use super::args::Convert;
use super::{Usage, usage};

const BRAILLE: &[&str] = &["brf", "pef", "braille"];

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
    let suggested = || Format::for_extension(file?.extension()?.to_str()?);
    arguments.to.or_else(suggested).or_else(|| Format::named("text")).context("name a format with --to")
}

/// `--base` as the address of a folder.
pub(super) fn site(address: &str) -> Result<Url> {
    let url = Url::parse(address).ok().filter(|url| !url.cannot_be_a_base());
    let Some(mut url) = url else { return usage(format!("--base: {}", Error::InvalidBase(address.to_owned()))) };
    let name = url.path().rsplit('/').next().unwrap_or_default();
    if !name.is_empty() && !name.contains('.') {
        url.set_path(&format!("{}/", url.path()));
    }
    Ok(url.join(".")?)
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
    let converter = format.converter(&options)?;
    if arguments.verify && !can_verify(&*converter)? {
        return usage(format!("{} cannot be read back, so leave out --verify or choose another format", format.name()));
    }
    Ok(converter)
}

fn can_verify(converter: &dyn Converter) -> Result<bool> {
    let (page, mut output) = (html2x::parse(b"")?, Output::default());
    converter.render(&page, &mut output)?;
    Ok(converter.verify(&page, &output.text).is_some())
}

fn refuse_pointless(arguments: &Convert, format: Format) -> Result<()> {
    let particular: [(&str, bool, &[&str]); 5] = [
        ("--width", arguments.width.is_some(), &["text"]),
        ("--links", arguments.links.is_some(), &["text", "brf", "pef", "braille"]),
        ("--table", arguments.table.is_some(), BRAILLE),
        ("--cells", arguments.cells.is_some(), BRAILLE),
        ("--lines", arguments.lines.is_some(), &["brf", "pef"]),
    ];
    let name = format.name();
    if let Some((flag, _, formats)) = particular.iter().find(|(_, given, formats)| *given && !formats.contains(&name)) {
        return usage(format!("{flag} has no effect on {name}: leave it out, or use -t {}", formats.join(" or -t ")));
    }
    if arguments.body_only && name == "json" {
        return usage("--body-only has no effect on json, which is the whole tree: leave it out");
    }
    if arguments.syntax.is_some() && arguments.from.is_some_and(|language| language != Language::Html) {
        return usage("--syntax is for HTML input: leave it out, or leave out --from");
    }
    if arguments.update && (arguments.jsonl || arguments.output.as_ref().is_none_or(|path| path.as_os_str() == "-")) {
        return usage("--update compares with the files of an earlier run: use it with -o PATH, and without --jsonl");
    }
    Ok(())
}
