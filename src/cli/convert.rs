//! The main job: sets up a run from the arguments, and writes what its workers make.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;

use anyhow::{Context, Result};
use html2x::Format;
use html2x::archive::{Entries, Input, PageWriter};

use super::args::Convert;
use super::console::{self, Progress, counted};
use super::{inputs, options, overwriting, usage};
use crate::batch::{
    Catalog, Contents, Count, Destination, Job, Keep, Mirror, Plan, Results, Survey, Tally, WholeFile, Worker,
    printable, write_run_warning,
};

pub(super) const NO_PAGE: &str = "no page was found in the input";

/// Tells whether every input went well.
pub(super) fn run(arguments: &Convert) -> Result<bool> {
    if arguments.book {
        return super::book::run(arguments);
    }
    let mut inputs = inputs::list(&arguments.inputs);
    let output = arguments.output.as_deref().filter(|path| path.as_os_str() != "-");
    // A path may turn out to be a folder, and a folder takes two passes.
    let path = output.filter(|_| !arguments.jsonl);
    if path.is_some() {
        inputs.iter_mut().try_for_each(Input::store).context("cannot read the input")?;
    }
    let is_many = path.is_some() && inputs::entries(arguments, &inputs, &[], false).holds_many();
    let folder = path.filter(|path| is_many || names_a_folder(path));
    refuse_wrong_output(arguments, output, folder)?;

    let format = options::format(arguments, path.filter(|_| folder.is_none()))?;
    let writer = PageWriter::new(options::converter(arguments, format)?).verify(arguments.verify);
    let takes_files = writer.converter().takes_files();
    if takes_files {
        inputs.iter_mut().try_for_each(Input::store).context("cannot read the input")?;
    }
    // The links of a site are resolved while they are rewritten, each against its own page's address.
    let reader = inputs::reader(arguments, is_many)?;
    let outputs = overwriting::check(arguments, &inputs, folder.is_some())?;
    let run = Run { arguments, inputs: &inputs, outputs: &outputs, is_to_folder: folder.is_some() };
    let mut entries = run.entries();
    let is_many = is_many || (path.is_none() && entries.holds_many());
    if is_many && folder.is_none() && !arguments.jsonl {
        // A mistyped name or subcommand is the likelier mistake.
        for input in inputs.iter().filter_map(Input::as_path) {
            input.metadata().with_context(|| input.display().to_string())?;
        }
        return usage(
            "the input is not one page: add -o FOLDER for a file each, --jsonl for a line each, or --book for one document",
        );
    }

    let survey = inputs::survey(arguments, &reader, if takes_files { Keep::Pictures } else { Keep::Nothing })?;
    if let Some(folder) = folder.filter(|folder| !arguments.quiet && is_named_like_a_file(folder)) {
        console::warn(folder, "this is a folder, with a file for each page (for one file, add --book or --jsonl)");
    }
    let mirror = folder.map(Mirror::create).transpose()?.map(Arc::new);
    let report = arguments.report.as_deref().map(WholeFile::create).transpose()?;
    let lines = output.filter(|_| arguments.jsonl).map(WholeFile::create).transpose()?;
    let surroundings = (takes_files && mirror.is_none()).then(|| run.surroundings(&survey)).transpose()?;
    let extension = arguments.extension.as_deref().unwrap_or(format.extension());
    let job = Arc::new(Job {
        destination: match (mirror, path) {
            (Some(mirror), _) => Destination::Folder(Box::new(run.plan(survey, mirror, extension)?)),
            (None, Some(path)) => Destination::File(path.to_owned()),
            (None, None) if arguments.jsonl => Destination::Lines,
            (None, None) => Destination::Stream,
        },
        surroundings,
        is_site: is_many,
        index: arguments.index,
        update: arguments.update,
        report: report.is_some(),
        quiet: arguments.quiet,
        verbose: arguments.verbose,
    });
    let is_below_base = arguments.jsonl && is_many && arguments.base.is_some();
    let reader = if is_below_base { inputs::in_site(arguments, inputs::reader(arguments, true)?)? } else { reader };

    let shows_bar = is_many && !arguments.quiet && (output.is_some() || !io::stdout().is_terminal());
    let progress = Progress::new("converting", &inputs, entries.position(), shows_bar);
    let mut sink = Sink { progress, lines, report, tally: Tally::default(), contents: Contents::default() };
    let mut worker = Worker { job: job.clone(), reader, writer: writer.clone() };
    let mut batches = entries.batches(arguments.jobs, move |entry, results| worker.handle(entry, results));
    let outcome = batches.by_ref().try_for_each(|results| sink.take(results));
    // A worker that writes files must not outlive the run. Any other may be waiting for a pipe.
    if job.plan().is_some() {
        batches.finish();
    }
    outcome?;
    let (tally, contents) = sink.finish(&inputs, arguments.quiet)?;
    let index = job.plan().filter(|_| arguments.index).map(|plan| {
        contents.write(&job, plan, writer.converter()).map(|name| folder.unwrap_or(Path::new("")).join(name))
    });
    let index = index.transpose().context("cannot write the index")?;
    if is_many && !arguments.quiet {
        console::tell(&summary(&tally, index.as_deref()));
    }
    Ok(tally[Count::Failed] + tally[Count::Unverified] == 0)
}

fn names_a_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().to_string_lossy().ends_with(is_separator)
}

/// `-o manual.epub` for many pages was most likely meant with `--book`.
fn is_named_like_a_file(folder: &Path) -> bool {
    let extension = folder.extension().unwrap_or_default().to_string_lossy();
    !names_a_folder(folder) && (extension == "jsonl" || Format::any_for_extension(&extension).is_some())
}

fn refuse_wrong_output(arguments: &Convert, output: Option<&Path>, folder: Option<&Path>) -> Result<()> {
    if let Some(file) = folder.filter(|folder| folder.exists() && !folder.is_dir()) {
        usage(format!("{} is a file, but many pages need a folder: name one, or add --jsonl", file.display()))
    } else if let Some(folder) = output.filter(|path| arguments.jsonl && names_a_folder(path)) {
        usage(format!("--jsonl writes one file, but {} is a folder: name a file", folder.display()))
    } else if folder.is_none() && (arguments.index || arguments.extension.is_some()) {
        let flag = if arguments.index { "--index" } else { "--extension" };
        usage(format!("{flag} is for a folder of output: end the name after -o with /, or leave it out"))
    } else {
        Ok(())
    }
}

/// What it takes to read the inputs, as often as need be.
struct Run<'a> {
    arguments: &'a Convert,
    inputs: &'a [Input],
    outputs: &'a [PathBuf],
    is_to_folder: bool,
}

impl Run<'_> {
    fn entries(&self) -> Entries {
        inputs::entries(self.arguments, self.inputs, self.outputs, self.is_to_folder)
    }

    fn plan(&self, survey: Survey, mirror: Arc<Mirror>, extension: &str) -> Result<Plan> {
        let entries = self.entries();
        let mut progress = Progress::new("listing", self.inputs, entries.position(), !self.arguments.quiet);
        let survey = Survey { mirror: Some(mirror.clone()), ..survey };
        let catalog = Catalog::new(entries, Some(self.entries()), &survey, || progress.update())?;
        Ok(Plan::new(catalog, mirror, extension, &overwriting::protected(self.arguments, self.inputs, self.outputs)))
    }

    /// Where the pictures of a single page may be.
    fn surroundings(&self, survey: &Survey) -> Result<(Catalog, Option<PathBuf>)> {
        let folder = self.inputs.first().and_then(Input::as_path).and_then(Path::parent);
        Ok((Catalog::new(self.entries(), None, survey, || {})?, folder.map(Path::to_owned)))
    }
}

/// Where results go, in the order of the input.
struct Sink<'a> {
    progress: Progress<'a>,
    lines: Option<WholeFile>,
    report: Option<WholeFile>,
    tally: Tally,
    contents: Contents,
}

impl Sink<'_> {
    fn take(&mut self, results: Results) -> Result<()> {
        self.tally += results.tally;
        self.contents.append(results.contents);
        self.progress.tell(&results.messages);
        results.failure.map_or(Ok(()), Err)?;
        self.lines.as_mut().map_or_else(|| console::print(&results.out), |file| file.write(&results.out))?;
        self.report.as_mut().map_or(Ok(()), |file| file.write(&results.report))
    }

    fn finish(mut self, inputs: &[Input], is_quiet: bool) -> Result<(Tally, Contents)> {
        if self.tally[Count::Pages] + self.tally[Count::Failed] == 0 {
            let mut results = Results::default();
            let source = inputs.first().and_then(Input::as_path).unwrap_or(Path::new("-"));
            write_run_warning(&source.to_string_lossy(), NO_PAGE, &mut results.report);
            results.messages = if is_quiet { String::new() } else { format!("html2x: warning: {NO_PAGE}\n") };
            self.take(results)?;
        }
        self.lines.into_iter().chain(self.report).try_for_each(WholeFile::finish)?;
        Ok((self.tally, self.contents))
    }
}

fn summary(tally: &Tally, index: Option<&Path>) -> String {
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
    if tally[Count::Incomplete] > 0 {
        line += &format!("; {} incomplete", tally[Count::Incomplete]);
    }
    if tally[Count::BrokenLinks] > 0 {
        line += &format!("; {}", counted(tally[Count::BrokenLinks], "broken link"));
    }
    if let Some(index) = index {
        line += &format!("; the index is {}", printable(&index.to_string_lossy()));
    }
    line + "\n"
}
