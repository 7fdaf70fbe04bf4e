//! The main job: sets up a run from the arguments, and writes what its workers make.

use std::io::{self, IsTerminal};
use std::path::{Path, is_separator};

use anyhow::{Context, Result};
use html2x::Reader;

use super::args::Convert;
use super::console::{self, Progress, counted};
use super::{options, overwriting, usage};
use crate::batch::{Count, Destination, Input, Job, Loader, Mirror, Plan, Source, Tally, WholeFile, pipeline};

/// Tells whether every input went well.
pub(super) fn run(arguments: &Convert) -> Result<bool> {
    if arguments.book {
        return super::book::run(arguments);
    }
    let mut inputs = Input::list(&arguments.inputs);
    let output = arguments.output.as_deref().filter(|path| path.as_os_str() != "-");
    // A path may turn out to be a folder, and a folder takes two passes.
    let path = output.filter(|_| !arguments.jsonl);
    if path.is_some() {
        inputs.iter_mut().try_for_each(Input::make_repeatable).context("cannot read the input")?;
    }
    let is_many = path.is_some() && Source::new(&inputs, &[]).holds_many();
    let folder = path.filter(|path| is_many || names_a_folder(path));
    if let Some(file) = folder.filter(|folder| folder.exists() && !folder.is_dir()) {
        return usage(format!("{} is a file, but many pages need a folder: name one, or add --jsonl", file.display()));
    } else if let Some(folder) = output.filter(|path| arguments.jsonl && names_a_folder(path)) {
        return usage(format!("--jsonl writes one file, but {} is a folder: name a file", folder.display()));
    }

    let format = options::format(arguments, path.filter(|_| folder.is_none()))?;
    let converter = options::converter(arguments, format)?;
    let max_size = arguments.max_size.unwrap_or(Reader::DEFAULT_MAX_SIZE);
    // The links of a site are resolved while they are rewritten, each against its own page's address.
    let (site_base, page_base) = (arguments.base.as_deref(), arguments.base.as_deref().filter(|_| !is_many));
    let reader = options::reader(arguments.encoding.as_deref(), page_base, arguments.dtd.as_deref())?;
    let site = site_base.map(options::site).transpose()?;

    let outputs = overwriting::check(arguments, &inputs, folder.is_some())?;
    let mut source = Source::new(&inputs, &outputs);
    let is_many = is_many || (path.is_none() && source.holds_many());
    if is_many && folder.is_none() && !arguments.jsonl {
        // A mistyped name or subcommand is the likelier mistake.
        for input in arguments.inputs.iter().filter(|input| input.as_os_str() != "-") {
            input.metadata().with_context(|| input.display().to_string())?;
        }
        return usage(
            "there is more than one page to write: add -o FOLDER for a file each, or --jsonl for a line each",
        );
    }

    let mirror = folder.map(Mirror::create).transpose()?;
    let report = arguments.report.as_deref().map(WholeFile::create).transpose()?;
    let lines = output.filter(|_| arguments.jsonl).map(WholeFile::create).transpose()?;
    let loader = Loader { language: arguments.from, max_size, hashes: report.is_some(), mirror: mirror.as_ref() };
    let plan = mirror.as_ref().map(|mirror| {
        let source = Source::new(&inputs, &outputs);
        let mut progress = Progress::new("listing", &inputs, source.position(), !arguments.quiet);
        let protected = overwriting::protected(arguments, &inputs, &outputs);
        Plan::new(source, loader, mirror, format.extension(), &protected, || progress.update())
    });
    let job = Job {
        reader: reader
            .syntax(arguments.syntax.unwrap_or_default())
            .max_size(max_size)
            .verifiable(arguments.verify)
            .infer(arguments.infer),
        converter: &*converter,
        destination: match (mirror.as_ref().zip(plan.as_ref()), path) {
            (Some((mirror, plan)), _) => Destination::Folder(mirror, plan),
            (None, Some(path)) => Destination::File(path),
            (None, None) if arguments.jsonl => Destination::Lines,
            (None, None) => Destination::Stream,
        },
        site,
        verify: arguments.verify,
        update: arguments.update,
        report: report.is_some(),
        quiet: arguments.quiet,
        verbose: arguments.verbose,
    };

    let shows_bar = is_many && !arguments.quiet && (output.is_some() || !io::stdout().is_terminal());
    let progress = Progress::new("converting", &inputs, source.position(), shows_bar);
    let tally = write(arguments, source, loader, &job, progress, [lines, report])?;
    if is_many && !arguments.quiet {
        console::tell(&summary(&tally));
    }
    Ok(tally[Count::Failed] + tally[Count::Unverified] == 0)
}

fn names_a_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().to_string_lossy().ends_with(is_separator)
}

fn write(
    arguments: &Convert,
    source: Source<'_>,
    loader: Loader<'_>,
    job: &Job<'_>,
    mut progress: Progress<'_>,
    [mut lines, mut report]: [Option<WholeFile>; 2],
) -> Result<Tally> {
    let mut tally = Tally::default();
    pipeline::run(
        source,
        loader,
        arguments.jobs,
        || job.worker(),
        |results| {
            tally += results.tally;
            progress.tell(&results.messages);
            lines.as_mut().map_or_else(|| console::print(&results.out), |file| file.write(&results.out))?;
            report.as_mut().map_or(Ok(()), |file| file.write(&results.report))
        },
    )?;
    lines.into_iter().chain(report).try_for_each(WholeFile::finish)?;
    Ok(tally)
}

fn summary(tally: &Tally) -> String {
    let rest = [
        (Count::Current, "current"),
        (Count::Copied, "copied"),
        (Count::Skipped, "skipped"),
        (Count::Failed, "failed"),
        (Count::Unverified, "did not verify"),
    ];
    let mut line = format!("html2x: {} converted", counted(tally[Count::Converted], "page"));
    for (count, words) in rest.into_iter().filter(|&(count, _)| tally[count] > 0) {
        line += &format!(", {} {words}", tally[count]);
    }
    if tally[Count::BrokenLinks] > 0 {
        line += &format!("; {}", counted(tally[Count::BrokenLinks], "broken link"));
    }
    line + "\n"
}
