//! Converts a page.

use std::io::Write;

use anyhow::{Context, Result};
use html2x::{Language, Output, Reader};

use super::args::Convert;
use super::options;

pub(super) fn run(arguments: &Convert) -> Result<bool> {
    let converter = options::converter(arguments, options::format(arguments, arguments.output.as_deref())?)?;
    let mut reader = options::reader(arguments.encoding.as_deref(), arguments.base.as_deref(), arguments.dtd.as_deref())?
        .syntax(arguments.syntax.unwrap_or_default())
        .language(arguments.from.unwrap_or(Language::Html))
        .max_size(arguments.max_size.unwrap_or(Reader::DEFAULT_MAX_SIZE))
        .verifiable(arguments.verify);
    let (name, bytes) = super::read(arguments.inputs.first())?;
    let (page, mut output) = (reader.read(&bytes).context(name.clone())?, Output::default());
    for repair in page.repairs().iter().filter(|_| arguments.verbose) {
        eprintln!("{name}:{}:{}: {}: {}", repair.line(), repair.column(), repair.name(), repair.description());
    }
    converter.render(page, &mut output)?;
    output.warnings.iter().for_each(|warning| eprintln!("html2x: {name}: warning: {warning}"));
    match &arguments.output {
        Some(path) => std::fs::write(path, &output.text)?,
        None => std::io::stdout().write_all(output.text.as_bytes())?,
    }
    let verified = arguments.verify.then(|| converter.verify(page, &output.text)).flatten().unwrap_or(Ok(()));
    Ok(verified.map_err(|error| eprintln!("html2x: {name}: {error}")).is_ok())
}
