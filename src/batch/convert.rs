//! What a worker does with one entry: convert or copy it, write it, and say what happened.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use html2x::archive::{Entry, Kind, Member, PageReader, PageWriter};
use percent_encoding::percent_decode_str;
use sha2::{Digest as _, Sha256};

use super::catalog::{Catalog, Kept};
use super::files::Volumes;
use super::links::Context;
use super::plan::Plan;
use super::report::{Row, digest};
use super::results::{Count, Results, contained, label};
use super::{files, json};

/// About what the rows of a batch come to. To reserve it spares copies as they grow.
const ROWS_OF_BATCH: usize = 256 << 10;

pub(crate) enum Destination {
    /// One page, as it is, in the results.
    Stream,
    /// A line of JSON for each page in the results.
    Lines,
    File(PathBuf),
    Folder(Box<Plan>),
}

pub(crate) struct Job {
    pub(crate) destination: Destination,
    /// For one page in a format that carries pictures: the other parts of its MHTML file, and the folder that it is in.
    pub(crate) surroundings: Option<(Catalog, Option<PathBuf>)>,
    /// Whether the pages are those of a site, which may link to each other's anchors.
    pub(crate) is_site: bool,
    pub(crate) index: bool,
    pub(crate) update: bool,
    pub(crate) report: bool,
    pub(crate) quiet: bool,
    pub(crate) verbose: bool,
}

impl Job {
    pub(crate) fn plan(&self) -> Option<&Plan> {
        if let Destination::Folder(plan) = &self.destination { Some(plan) } else { None }
    }

    /// Writes bytes to the output folder. A fault that concerns this name alone is the inner error.
    pub(super) fn put(&self, plan: &Plan, name: &str, mut bytes: &[u8]) -> Result<Result<Count, String>> {
        if self.update && files::holds(&plan.mirror.root().join(name), bytes.len() as u64, bytes) {
            return Ok(Ok(Count::Current));
        }
        let staged = plan.mirror.stage(&mut bytes, |_| {})?;
        Ok(plan.mirror.place(&staged, name)?.map(|()| Count::Converted))
    }

    fn copy(&self, entry: &mut Entry, row: &mut Row) -> Result<()> {
        let mut hash = self.report.then(Sha256::new);
        let mut add = |bytes: &[u8]| hash.iter_mut().for_each(|hash| hash.update(bytes));
        let Some(plan) = self.plan() else {
            if self.report {
                files::pass(entry, |bytes| {
                    add(bytes);
                    Ok(())
                })?;
                row.source_digest = hash.map(|hash| hash.finalize().into());
                row.note = Some("not a page".to_owned());
            }
            return Ok(());
        };
        let staged = plan.mirror.stage(entry, add)?;
        if entry.member.kind == Kind::Failed {
            _ = fs::remove_file(staged);
            return Ok(());
        }
        row.source_digest = hash.map(|hash| hash.finalize().into());
        let name = &plan.names[plan.expect(&entry.member)?];
        let is_same = |file: File| {
            file.metadata().is_ok_and(|new| files::holds(&plan.mirror.root().join(name), new.len(), &file))
        };
        let outcome = if self.update && File::open(&staged).is_ok_and(is_same) && fs::remove_file(&staged).is_ok() {
            Ok(Count::Current)
        } else {
            plan.mirror.place(&staged, name)?.map(|()| Count::Copied)
        };
        row.output_digest = row.source_digest;
        note_outcome(outcome, name, &mut entry.member, row);
        Ok(())
    }

    /// Says why there is nothing to write.
    fn skip(&self, member: &mut Member, row: &mut Row) {
        let (reason, is_warned_of) = match (&member.kind, self.plan()) {
            (Kind::Skipped(reason), _) => (reason.to_string(), false),
            (Kind::Redirect { status: Some(status), .. }, _) => (format!("HTTP status {status}"), false),
            (Kind::Redirect { to, .. }, _) => (format!("another name for {to}"), false),
            (Kind::Revisit(_), None) => ("a revisit of an earlier capture".to_owned(), false),
            (Kind::Revisit(_), Some(_)) => ("a revisit of no page or file in the input".to_owned(), true),
            (Kind::Link { .. }, None) => ("a link in an archive is followed only with -o FOLDER".to_owned(), true),
            (Kind::Link { to, .. }, Some(plan)) if plan.is_folder(to) => ("a link to a folder".to_owned(), false),
            (Kind::Link { .. }, Some(_)) => ("a link to nothing in its archive".to_owned(), true),
            _ => return,
        };
        member.warnings.extend(is_warned_of.then(|| format!("skipped: {reason}")));
        row.note = Some(reason);
    }

    /// The file that an address in the page `from` names.
    fn read_file(&self, from: Option<usize>, context: &Context, address: &str) -> Option<Vec<u8>> {
        if let Some(plan) = self.plan() {
            return plan.catalog.read(from?, context, address);
        }
        let (catalog, folder) = self.surroundings.as_ref()?;
        let page = catalog.files.iter().position(|file| file.language.is_some())?;
        catalog.read(page, context, address).or_else(|| beside(folder.as_ref()?, address))
    }
}

/// The file at a relative address from a folder on disk.
pub(crate) fn beside(folder: &Path, address: &str) -> Option<Vec<u8>> {
    let path = percent_decode_str(address.split(['?', '#']).next()?).decode_utf8().ok()?;
    let path = Some(Path::new(&*path)).filter(|path| path.is_relative()).map(|path| folder.join(path));
    Kept::Staged(path.filter(|path| path.is_file())?).read()
}

fn note_outcome(outcome: Result<Count, String>, name: &str, member: &mut Member, row: &mut Row) {
    match outcome {
        Ok(done) => (row.done, row.output) = (Some(done), Some(name.to_owned())),
        Err(error) => (member.error, row.output_digest) = (Some(error), None),
    }
}

#[derive(Clone)]
pub(crate) struct Worker {
    pub(crate) job: Arc<Job>,
    pub(crate) reader: PageReader,
    pub(crate) writer: PageWriter,
}

impl Worker {
    pub(crate) fn handle(&mut self, entry: Entry, results: &mut Results) {
        if results.failure.is_none() {
            results.failure = self.try_handle(entry, results).err();
        }
    }

    /// A fault of the entry goes in its member. The error is one that ends the run.
    fn try_handle(&mut self, mut entry: Entry, results: &mut Results) -> Result<()> {
        let mut row = Row::default();
        let place = self.job.plan().and_then(|plan| plan.place(&entry.member));
        let listed = self.job.plan().zip(place).map(|(plan, place)| &plan.catalog.files[place]);
        if let Some((original, kept)) = listed.and_then(|file| file.original.as_ref().zip(file.kept.as_ref())) {
            entry = Entry::restored(entry.member, original, kept.open()?);
        }
        let refusal = listed.and_then(|file| file.refusal.clone());
        if entry.load_page().is_some() && refusal.is_none() {
            row.source_digest = self.job.report.then(|| digest(entry.loaded()));
            match contained(|| self.convert(&mut entry, place, &mut row, results)) {
                Ok(outcome) => outcome?,
                Err(error) => entry.member.error = Some(error),
            }
        } else if entry.member.kind == Kind::File {
            entry.member.error = entry.member.error.take().or(refusal);
            self.job.copy(&mut entry, &mut row)?;
        } else {
            self.job.skip(&mut entry.member, &mut row);
        }
        row.account(&entry.member, self.job.quiet, results);
        if self.job.report {
            row.write(&entry.member, &mut results.report);
        }
        if self.job.index {
            results.contents.add_any_failure(&entry.member, &row);
        }
        Ok(())
    }

    fn convert(&mut self, entry: &mut Entry, place: Option<usize>, row: &mut Row, results: &mut Results) -> Result<()> {
        let Self { job, reader, writer } = self;
        let planned = job
            .plan()
            .map(|plan| anyhow::Ok((plan, place.map_or_else(|| plan.expect(&entry.member), Ok)?)))
            .transpose()?;
        if let Some((plan, place)) = planned.filter(|_| job.is_site) {
            reader.set_targets(&plan.catalog.files[place].targets);
        }
        let Some(page) = reader.read(entry) else { return Ok(()) };
        let member = &mut entry.member;
        if job.report {
            row.describe(page);
        }
        if job.verbose {
            results.list_repairs(&label(member), page);
        }
        let context = (planned.is_some() || job.surroundings.is_some()).then(|| Context::of(page));
        if let Some(((plan, place), context)) = planned.zip(context.as_ref()) {
            row.broken_links = plan.rewrite(place, page, context, writer.converter());
        }
        let files = |address: &str| job.read_file(place, context.as_ref()?, address);
        let Some(written) = writer.write(page, &files, member) else { return Ok(()) };
        let output = written.output;
        row.verified = written.verified.as_ref().map(Result::is_ok);
        row.note = written.verified.and_then(Result::err).map(|error| error.to_string());
        (row.done, row.output_digest) = (Some(Count::Converted), job.report.then(|| digest(output.as_bytes())));
        results.tally[Count::Pages] += 1;
        match &job.destination {
            Destination::Stream => results.out = writer.take_bytes(),
            Destination::Lines => {
                results.out.reserve(ROWS_OF_BATCH.saturating_sub(results.out.len()));
                json::write_page(&mut results.out, member, page.title(), &output.text);
            }
            Destination::File(path) => {
                let Volumes { paths, is_current, warning } = files::write_volumes(path, output, job.update)?;
                member.warnings.extend(warning);
                row.output = paths.first().map(|path| path.display().to_string());
                row.done = Some(if is_current { Count::Current } else { Count::Converted });
            }
            Destination::Folder(plan) => {
                let name = &plan.names[plan.expect(member)?];
                note_outcome(job.put(plan, name, output.as_bytes())?, name, member, row);
                if job.index && row.output.is_some() {
                    results.contents.add_page(name, page.title(), member);
                }
            }
        }
        Ok(())
    }
}
