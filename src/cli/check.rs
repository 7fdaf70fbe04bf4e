//! `html2x check`: validates pages, or looks for what hinders a blind reader.

use anyhow::Result;
use html2x::archive::{Entries, Entry};
use html2x::{Error, Language, Reader, Severity, Verdict};
use serde_json::{Value, json};

use super::args::Check;
use super::console::{self, Progress, counted};
use super::convert::NO_PAGE;
use super::{diagnostics, inputs, options};
use crate::batch::{Count, Results, Tally, contained, label};

/// The version of the rows of `--json`. It is raised when a key is removed or changes its meaning.
const VERSION: u32 = 1;

/// Tells whether every page could be read and is valid.
pub(super) fn run(arguments: &Check) -> Result<bool> {
    let max_size = arguments.max_size.unwrap_or(Reader::DEFAULT_MAX_SIZE);
    let reader = options::reader(arguments.encoding.as_deref(), None, arguments.dtd.as_deref())?.max_size(max_size);
    let &Check { access, json, esis, .. } = arguments;
    let checker = Checker { reader, access, json, esis, in_colour: console::has_colour() };
    let inputs = inputs::list(&arguments.inputs);
    let entries = Entries::new(inputs.clone()).language(Language::Html).max_size(max_size);
    let mut progress = Progress::new("checking", &inputs, entries.position(), !json && !esis);
    let mut tally = Tally::default();
    for results in entries.batches(None, move |entry, results| checker.handle(entry, results)) {
        let Results { out, messages, tally: more, .. } = results;
        tally += more;
        progress.tell(&messages);
        console::print(&out)?;
    }
    drop(progress);
    if tally[Count::Valid] + tally[Count::Invalid] + tally[Count::Failed] == 0 {
        console::tell(&format!("html2x: warning: {NO_PAGE}\n"));
    }
    console::tell(&summary(&tally, arguments.access));
    Ok(tally[Count::Invalid] + tally[Count::Failed] == 0)
}

#[derive(Clone)]
struct Checker {
    reader: Reader,
    access: bool,
    json: bool,
    esis: bool,
    in_colour: bool,
}

impl Checker {
    fn handle(&self, mut entry: Entry, results: &mut Results) {
        let is_page = entry.load_page().is_some();
        let outcome = match &entry.member.error {
            Some(error) => Err(error.clone()),
            None if is_page => {
                contained(|| self.check(entry.loaded(), results).map_err(|error| error.to_string())).flatten()
            }
            None => return,
        };
        match &outcome {
            Ok(verdict) => {
                let warnings = verdict.diagnostics.iter().filter(|found| found.severity == Severity::Warning);
                results.tally[Count::Warnings] += warnings.count() as u64;
                results.tally[if verdict.is_valid() { Count::Valid } else { Count::Invalid }] += 1;
                if !self.json {
                    results.messages += &diagnostics::render(&label(&entry.member), verdict, self.in_colour);
                }
            }
            Err(error) => {
                results.tally[Count::Failed] += 1;
                results.say(&label(&entry.member), error);
            }
        }
        if self.json {
            let row = json!({
                "version": VERSION,
                "source": entry.member.source(),
                "url": entry.member.url(),
                "valid": outcome.as_ref().ok().filter(|_| !self.access).map(Verdict::is_valid),
                "error": outcome.as_ref().err(),
                "diagnostics": outcome.as_ref().map_or(Value::Array(Vec::new()), diagnostics::to_json),
            });
            results.out.extend(format!("{row}\n").bytes());
        }
    }

    fn check(&self, page: &[u8], results: &mut Results) -> Result<Verdict, Error> {
        if self.access {
            self.reader.check_access(page)
        } else if self.esis {
            let (verdict, esis) = self.reader.check_with_esis(page)?;
            results.out.extend(esis.bytes());
            Ok(verdict)
        } else {
            self.reader.check(page)
        }
    }
}

fn summary(tally: &Tally, is_access: bool) -> String {
    let (valid, invalid, warnings) = (tally[Count::Valid], tally[Count::Invalid], tally[Count::Warnings]);
    let parts = [
        (!is_access).then(|| format!("{valid} valid, {invalid} invalid")),
        (is_access || warnings > 0).then(|| counted(warnings, "warning")),
        (tally[Count::Failed] > 0).then(|| format!("{} could not be read", tally[Count::Failed])),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    format!("html2x: {} checked: {}\n", counted(valid + invalid, "page"), parts.join(", "))
}
