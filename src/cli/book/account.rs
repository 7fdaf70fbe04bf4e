//! The messages and the report of a book: its pages in order, then the other files.

use std::collections::BTreeSet;
use std::fmt::Write;

use html2x::archive::{Kind, Member};
use html2x::{Book, Document, Error, Place};

use super::super::args::Convert;
use super::super::console::counted;
use super::shelf::{Shelf, is_input};
use crate::batch::{Count, Digest, Results, Row, Site, SiteFile, label, printable};

/// What became of the book.
pub(super) struct Outcome<'a> {
    /// The name of each volume. There are none on standard output.
    pub(super) written: Vec<String>,
    pub(super) done: Count,
    pub(super) digest: Option<Digest>,
    pub(super) verified: Option<Result<(), Error>>,
    pub(super) warnings: &'a [String],
}

/// What is known of a page before it is bound.
struct Leaf {
    file: usize,
    row: Row,
    repairs: String,
}

pub(super) struct Account<'a> {
    arguments: &'a Convert,
    /// The name of the book in messages.
    label: &'a str,
    /// Whether the format keeps only the text of a link to a file that is not in the book.
    drops_links: bool,
    /// In the order in which the binder got them.
    leaves: Vec<Leaf>,
    volumes: Vec<String>,
    results: Results,
}

impl<'a> Account<'a> {
    pub(super) fn new(arguments: &'a Convert, label: &'a str, drops_links: bool) -> Self {
        Self { arguments, label, drops_links, leaves: Vec::new(), volumes: Vec::new(), results: Results::default() }
    }

    pub(super) fn has_pages(&self) -> bool {
        !self.leaves.is_empty()
    }

    pub(super) fn add_page(&mut self, number: usize, file: &SiteFile, page: &Document, broken_links: BTreeSet<String>) {
        let mut row = Row { source_digest: file.source_digest, broken_links, ..Row::default() };
        row.describe(page);
        if self.arguments.verify {
            row.note = page.verify().err().map(|error| error.to_string());
            row.verified = Some(row.note.is_none());
        }
        let mut listed = Results::default();
        if self.arguments.verbose {
            listed.list_repairs(&label(&file.member), page);
        }
        self.leaves.push(Leaf { file: number, row, repairs: listed.messages });
    }

    pub(super) fn add_book(&mut self, book: &Book, site: &Site, outcome: &Outcome<'_>) {
        let difference = outcome.verified.as_ref().and_then(|verified| verified.as_ref().err()).map(Error::to_string);
        self.volumes.clone_from(&outcome.written);
        let first = outcome.written.first();
        for (place, number) in book.places().iter().zip(1_u64..) {
            let Leaf { file, row, repairs } = &mut self.leaves[place.index];
            let member = &site.files[*file].member;
            (row.done, row.output, row.output_digest) = (Some(outcome.done), first.cloned(), outcome.digest);
            place.inferences.iter().for_each(|inference| *row.inferences.entry(inference.name).or_default() += 1);
            row.more.extend([("place".to_owned(), number.into()), ("reason".to_owned(), place.reason.clone().into())]);
            if self.drops_links {
                row.more.insert("dropped_links".to_owned(), place.files.iter().cloned().collect());
            }
            if self.arguments.verbose {
                self.results.messages += &story(&label(member), number, place, repairs, self.drops_links);
            }
            row.account(member, self.arguments.quiet, &mut self.results);
            self.results.tally[Count::Pages] += 1;
            if difference.is_some() && row.note.is_none() {
                (row.verified, row.note) = (Some(false), difference.clone());
            }
            // The report has a row for each file, so the first page's speaks for the book.
            let mut member = member.clone();
            member.warnings.extend(outcome.warnings.iter().filter(|_| number == 1).cloned());
            row.write(&member, &mut self.results.report);
        }
        let name = printable(first.map_or(self.label, String::as_str));
        for warning in outcome.warnings.iter().filter(|_| !self.arguments.quiet) {
            self.results.say(&name, &format!("warning: {warning}"));
        }
        if let Some(difference) = difference {
            self.results.say(&name, &format!("did not verify: {difference}"));
            self.results.tally[Count::Unverified] += 1;
        }
    }

    /// Adds what is no page of the book, and the summary.
    pub(super) fn finish(mut self, site: &Site, shelf: &Shelf) -> Results {
        let pages: BTreeSet<_> = self.leaves.iter().map(|leaf| leaf.file).collect();
        let others = site.files.iter().enumerate().filter(|(number, _)| !pages.contains(number));
        let others = others.map(|(number, file)| {
            let done = shelf.was_taken(number).then_some(Count::Copied);
            let note = done.is_none().then(|| "not a page".to_owned());
            let mut member = file.member.clone();
            if done.is_none() && is_named_document(&member) {
                member.warnings.push("it is not taken for a page, so it is left out of the book".to_owned());
            }
            (member, Row { done, note, source_digest: file.source_digest, ..Row::default() })
        });
        let skipped =
            site.others.iter().map(|member| (member.clone(), Row { note: why_skipped(member), ..Row::default() }));
        for (member, row) in others.chain(skipped) {
            row.account(&member, self.arguments.quiet, &mut self.results);
            row.write(&member, &mut self.results.report);
        }
        if self.results.tally[Count::Pages] > 0 && !self.arguments.quiet {
            self.results.messages += &self.summary();
        }
        self.results
    }

    fn summary(&self) -> String {
        let tally = &self.results.tally;
        let mut line = format!("html2x: {} bound", counted(tally[Count::Pages], "page"));
        if tally[Count::Copied] > 0 {
            line += &format!(", with {}", counted(tally[Count::Copied], "picture"));
        }
        for (count, words) in
            [(Count::Failed, "failed"), (Count::Unverified, "did not verify"), (Count::Incomplete, "incomplete")]
        {
            if tally[count] > 0 {
                line += &format!(", {} {words}", tally[count]);
            }
        }
        let inferences = self.leaves.iter().flat_map(|leaf| leaf.row.inferences.values()).sum();
        for (count, noun) in [(inferences, "inference"), (tally[Count::BrokenLinks], "broken link")] {
            if count > 0 {
                line += &format!("; {}", counted(count, noun));
            }
        }
        if let [first, .., last] = &self.volumes[..] {
            line += &format!("; {} volumes, {} to {}", self.volumes.len(), printable(first), printable(last));
        }
        line + "\n"
    }
}

/// Whether the user named this very file, and may have meant it for a page. In `site/*` the pictures are named too.
fn is_named_document(member: &Member) -> bool {
    const PICTURES: [&str; 8] = [".bmp", ".gif", ".jpeg", ".jpg", ".png", ".svg", ".webp", ".xbm"];
    let name = member.source().to_ascii_lowercase();
    is_input(member) && member.error.is_none() && !PICTURES.iter().any(|ending| name.ends_with(ending))
}

fn why_skipped(member: &Member) -> Option<String> {
    match &member.kind {
        Kind::Skipped(reason) => Some(reason.to_string()),
        Kind::Redirect { to, .. } => Some(format!("another name for {to}")),
        Kind::Revisit(_) => Some("a revisit of no page or file in the input".to_owned()),
        Kind::Link { .. } => Some("a link to no file in its archive".to_owned()),
        // The enum is the library's, and may grow.
        _ => None,
    }
}

/// What `-v` tells of a page.
fn story(label: &str, number: u64, place: &Place, repairs: &str, drops_links: bool) -> String {
    let mut lines = format!("{label}: page {number}: {}\n{repairs}", printable(&place.reason));
    for inference in &place.inferences {
        let quotation = printable(&inference.quotation);
        _ = writeln!(lines, "{label}: {}: {}: \"{quotation}\"", inference.name, inference.description);
    }
    for address in place.files.iter().filter(|_| drops_links) {
        _ = writeln!(lines, "{label}: the link to {} keeps only its text", printable(address));
    }
    lines
}
