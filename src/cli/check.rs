//! `html2x check`.

use anyhow::{Context, Result};

use super::args::Check;
use super::{diagnostics, options};

pub(super) fn run(arguments: &Check) -> Result<bool> {
    let reader = options::reader(arguments.encoding.as_deref(), None, arguments.dtd.as_deref())?;
    let (name, bytes) = super::read(arguments.inputs.first())?;
    let (verdict, esis) = match (arguments.access, arguments.esis) {
        (true, _) => reader.check_access(&bytes).map(|verdict| (verdict, String::new())),
        (_, true) => reader.check_with_esis(&bytes),
        _ => reader.check(&bytes).map(|verdict| (verdict, String::new())),
    }
    .context(name.clone())?;
    print!("{esis}");
    if arguments.json {
        println!("{}", diagnostics::to_json(&verdict));
    } else {
        eprint!("{}", diagnostics::render(&name, &verdict, false));
    }
    Ok(verdict.is_valid())
}
