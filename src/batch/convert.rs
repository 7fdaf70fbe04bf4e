//! What a worker does with one entry: convert or copy it, write it, and say what happened.

use std::fmt::Write;
use std::fs::{self, File};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::Result;
use html2x::{Converter, Document, Error, Language, Output, Reader};
use sha2::{Digest as _, Sha256};
use url::Url;

use super::entry::{Content, Digest, Entry, Place};
use super::files::{self, WholeFile};
use super::links::{self, Linker};
use super::mirror::Mirror;
use super::plan::Plan;
use super::report::Row;
use super::results::{Count, Results};
use super::{json, names, printable};

#[derive(Clone, Copy)]
pub(crate) enum Destination<'a> {
    /// One page, as it is, in the results.
    Stream,
    /// A line of JSON for each page in the results.
    Lines,
    File(&'a Path),
    Folder(&'a Mirror, &'a Plan),
}

pub(crate) struct Job<'a> {
    pub(crate) reader: Reader,
    pub(crate) converter: &'a dyn Converter,
    pub(crate) destination: Destination<'a>,
    /// The address of the top of a folder or archive. It ends with `/`.
    pub(crate) site: Option<Url>,
    pub(crate) verify: bool,
    pub(crate) update: bool,
    pub(crate) report: bool,
    pub(crate) quiet: bool,
    pub(crate) verbose: bool,
}

struct Worker<'a> {
    job: &'a Job<'a>,
    reader: Reader,
    output: Output,
}

impl Job<'_> {
    pub(crate) fn worker(&self) -> impl FnMut(Entry, &[u8], &mut Results) -> Result<()> {
        let mut worker = Worker { job: self, reader: self.reader.clone(), output: Output::default() };
        move |entry, buffer, results| worker.handle(entry, buffer, results)
    }

    fn digest(&self, bytes: &[u8]) -> Option<Digest> {
        self.report.then(|| Sha256::digest(bytes).into())
    }

    fn account(&self, entry: &Entry, row: &Row, results: &mut Results) {
        for warning in row.warnings.iter().filter(|_| !self.quiet) {
            results.say(&entry.member.label(), &format!("warning: {}", printable(warning)));
        }
        if let Some(error) = &row.error {
            results.say(&entry.member.label(), error);
        }
        if let (Some(false), Some(difference)) = (row.verified, &row.note) {
            results.say(&entry.member.label(), &format!("did not verify: {difference}"));
            results.tally[Count::Unverified] += 1;
        }
        results.tally[row.status()] += 1;
        results.tally[Count::BrokenLinks] += row.broken_links.len() as u64;
        if self.report {
            row.write(&entry.member, &mut results.report);
        }
    }

    fn note_repairs(&self, entry: &Entry, page: &Document, row: &mut Row, results: &mut Results) {
        if self.report {
            for repair in page.repairs() {
                let counts = if repair.is_inference() { &mut row.inferences } else { &mut row.repairs };
                *counts.entry(repair.name()).or_default() += 1;
            }
        }
        if self.verbose {
            let label = entry.member.label();
            for repair in page.repairs() {
                let (line, column) = (repair.line(), repair.column());
                _ = write!(results.messages, "{label}:{line}:{column}: {}: {}", repair.name(), repair.description());
                if let Some(quotation) = page.quotation(repair).filter(|quotation| !quotation.is_empty()) {
                    let words: Vec<_> = quotation.split_whitespace().collect();
                    _ = write!(results.messages, ": \"{}\"", printable(&words.join(" ")));
                }
                results.messages.push('\n');
            }
        }
    }

    /// Writes the output of an entry, if it goes to a file of its own.
    fn write(&self, entry: &Entry, bytes: &[u8], done: Count, row: &mut Row) -> Result<()> {
        let is_current = |path: &Path| self.update && files::holds(path, bytes.len() as u64, bytes);
        (row.done, row.output_digest) = (Some(done), self.digest(bytes));
        match self.destination {
            Destination::Stream | Destination::Lines => {}
            Destination::File(path) => {
                row.output = Some(path.display().to_string());
                if is_current(path) {
                    row.done = Some(Count::Current);
                } else {
                    let mut file = WholeFile::create(path)?;
                    file.write(bytes).and_then(|()| file.finish())?;
                }
            }
            Destination::Folder(mirror, plan) => {
                let (_, name) = plan.of(entry)?;
                let staged = if is_current(&mirror.root().join(name)) { None } else { Some(mirror.stage(bytes)?) };
                place(mirror, staged.as_deref(), name, row)?;
            }
        }
        Ok(())
    }

    fn copy_large(&self, entry: &Entry, staged: &Path, row: &mut Row) -> Result<()> {
        let Destination::Folder(mirror, plan) = self.destination else { return Ok(()) };
        let (_, name) = plan.of(entry)?;
        let is_same =
            |file: File| file.metadata().is_ok_and(|new| files::holds(&mirror.root().join(name), new.len(), &file));
        let is_current = self.update && File::open(staged).is_ok_and(is_same) && fs::remove_file(staged).is_ok();
        (row.done, row.output_digest) = (Some(Count::Copied), row.source_digest);
        place(mirror, Some(staged).filter(|_| !is_current), name, row)
    }
}

/// With nothing staged, the file that is there is current.
fn place(mirror: &Mirror, staged: Option<&Path>, name: &str, row: &mut Row) -> Result<()> {
    match staged.map(|staged| mirror.place(staged, name)).transpose()? {
        Some(Err(error)) => (row.error, row.output_digest) = (Some(error), None),
        Some(Ok(())) => row.output = Some(name.to_owned()),
        None => (row.output, row.done) = (Some(name.to_owned()), Some(Count::Current)),
    }
    Ok(())
}

impl Worker<'_> {
    fn handle(&mut self, mut entry: Entry, buffer: &[u8], results: &mut Results) -> Result<()> {
        let job = self.job;
        let mut row =
            Row { error: entry.error.take(), warnings: entry.warning.take().into_iter().collect(), ..Row::default() };
        match &entry.content {
            Content::Page(range, language) => {
                let bytes = &buffer[range.clone()];
                row.source_digest = job.digest(bytes);
                // A bug that one page in a million meets must not cost the rest of the crawl.
                match catch_unwind(AssertUnwindSafe(|| self.convert(&entry, bytes, *language, &mut row, results))) {
                    Ok(outcome) => outcome?,
                    Err(_) => {
                        row.error = Some("html2x failed on this page; please report it as a bug".to_owned());
                        self.reader = job.reader.clone();
                    }
                }
            }
            Content::Other(range) => {
                row.source_digest = job.digest(&buffer[range.clone()]);
                match job.destination {
                    Destination::Folder(..) => job.write(&entry, &buffer[range.clone()], Count::Copied, &mut row)?,
                    _ => row.note = Some("not a page".to_owned()),
                }
            }
            Content::Large(staged, digest) => {
                row.source_digest = *digest;
                match staged {
                    Some(staged) => job.copy_large(&entry, staged, &mut row)?,
                    None => row.note = Some("not a page".to_owned()),
                }
            }
            Content::Skipped(reason) => row.note = job.report.then(|| reason.to_string()),
            Content::Unreadable => {}
        }
        job.account(&entry, &row, results);
        Ok(())
    }

    /// A fault of the page goes in the row. The error is one that ends the run.
    fn convert(
        &mut self,
        entry: &Entry,
        bytes: &[u8],
        language: Language,
        row: &mut Row,
        results: &mut Results,
    ) -> Result<()> {
        let job = self.job;
        let mut special = self.special_reader(entry, language);
        let content_type = entry.member.capture().map_or("", |capture| &capture.content_type);
        let page = match special.as_mut().unwrap_or(&mut self.reader).read_served(bytes, content_type) {
            Ok(page) => page,
            Err(error) => {
                row.error.get_or_insert(error.to_string());
                return Ok(());
            }
        };
        row.encoding = Some(page.encoding());
        row.warnings.extend_from_slice(page.warnings());
        job.note_repairs(entry, page, row, results);
        if let Destination::Folder(_, plan) = job.destination {
            let (site_path, name) = plan.of(entry)?;
            let url = entry.member.url().and_then(|url| Url::parse(url).ok());
            let linker =
                Linker { index: &plan.index, converter: job.converter, site_path, name, url, base: job.site.as_ref() };
            row.broken_links = linker.rewrite(page);
        }
        self.output.clear();
        if let Err(error) = job.converter.render(page, &mut self.output) {
            row.error.get_or_insert(error.to_string());
            return Ok(());
        }
        row.warnings.append(&mut self.output.warnings);
        if job.verify {
            let outcome: Result<(), Error> =
                page.verify().and_then(|()| job.converter.verify_output(page, &self.output).unwrap_or(Ok(())));
            (row.verified, row.note) = (Some(outcome.is_ok()), outcome.err().map(|error| error.to_string()));
        }
        job.write(entry, self.output.as_bytes(), Count::Converted, row)?;
        match job.destination {
            Destination::Stream => results.out = self.output.as_bytes().to_vec(),
            Destination::Lines => json::write_page(&mut results.out, &entry.member, page.title(), &self.output.text),
            Destination::File(_) | Destination::Folder(..) => {}
        }
        Ok(())
    }

    /// A reader for a page that differs from the rest of the run in its language or its address.
    fn special_reader(&self, entry: &Entry, language: Language) -> Option<Reader> {
        let is_in_site = matches!(entry.member.place, Place::InFolder(_) | Place::InArchive(_));
        let site = self.job.site.as_ref().filter(|_| is_in_site && matches!(self.job.destination, Destination::Lines));
        match site.and_then(|site| links::address_below(site, &names::site_path(&entry.member))) {
            Some(address) => self.job.reader.clone().language(language).base(address.as_str()).ok(),
            None => (language != Language::Html).then(|| self.job.reader.clone().language(language)),
        }
    }
}
