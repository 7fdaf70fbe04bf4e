//! `html2x check`: validates pages, or looks for what hinders a blind reader.

use anyhow::Result;
use html2x::{Error, Reader, Severity, Verdict};
use serde_json::{Value, json};

use super::args::Check;
use super::console::{self, Progress, counted};
use super::{diagnostics, options};
use crate::batch::{Content, Count, Entry, Input, Loader, Results, Source, Tally, pipeline};

/// The version of the rows of `--json`. It is raised when a key is removed or changes its meaning.
const VERSION: u32 = 1;

/// Tells whether every page could be read and is valid.
pub(super) fn run(arguments: &Check) -> Result<bool> {
    let loader = Loader::of_pages(arguments.max_size);
    let reader = options::reader(arguments.encoding.as_deref(), None, arguments.dtd.as_deref())?;
    let checker = Checker { arguments, reader: reader.max_size(loader.max_size), in_colour: console::has_colour() };
    let inputs = Input::list(&arguments.inputs);
    let source = Source::new(&inputs, &[]);
    let mut progress = Progress::new("checking", &inputs, source.position(), !arguments.json && !arguments.esis);
    let mut tally = Tally::default();
    let worker = || {
        |entry: Entry, buffer: &[u8], results: &mut Results| {
            checker.handle(&entry, buffer, results);
            Ok(())
        }
    };
    pipeline::run(source, loader, None, worker, |results| {
        tally += results.tally;
        progress.tell(&results.messages);
        console::print(&results.out)
    })?;
    drop(progress);
    console::tell(&summary(&tally, arguments.access));
    Ok(tally[Count::Invalid] + tally[Count::Failed] == 0)
}

struct Checker<'a> {
    arguments: &'a Check,
    reader: Reader,
    in_colour: bool,
}

impl Checker<'_> {
    fn handle(&self, entry: &Entry, buffer: &[u8], results: &mut Results) {
        let outcome = match (&entry.error, &entry.content) {
            (Some(error), _) => Err(error.clone()),
            (None, Content::Page(range, _)) => {
                self.check(&buffer[range.clone()], results).map_err(|error| error.to_string())
            }
            (None, _) => return,
        };
        match &outcome {
            Ok(verdict) => {
                let warnings = verdict.diagnostics.iter().filter(|found| found.severity == Severity::Warning);
                results.tally[Count::Warnings] += warnings.count() as u64;
                results.tally[if verdict.is_valid() { Count::Valid } else { Count::Invalid }] += 1;
                if !self.arguments.json {
                    results.messages += &diagnostics::render(&entry.member.label(), verdict, self.in_colour);
                }
            }
            Err(error) => {
                results.tally[Count::Failed] += 1;
                results.say(&entry.member.label(), error);
            }
        }
        if self.arguments.json {
            let row = json!({
                "version": VERSION,
                "source": entry.member.source(),
                "url": entry.member.url(),
                "valid": outcome.as_ref().ok().filter(|_| !self.arguments.access).map(Verdict::is_valid),
                "error": outcome.as_ref().err(),
                "diagnostics": outcome.as_ref().map_or(Value::Array(Vec::new()), diagnostics::to_json),
            });
            results.out.extend(format!("{row}\n").bytes());
        }
    }

    fn check(&self, page: &[u8], results: &mut Results) -> Result<Verdict, Error> {
        if self.arguments.access {
            self.reader.check_access(page)
        } else if self.arguments.esis {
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
