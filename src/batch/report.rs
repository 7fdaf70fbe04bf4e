//! The row of `--report` that says what happened to one file. docs/report.md describes it.

use std::collections::{BTreeMap, BTreeSet};

use html2x::Document;
use html2x::archive::Member;
use serde_json::{Map, Value, json};
use sha2::{Digest as _, Sha256};

use super::results::{Count, Results, label, printable};

/// Raised when a key is removed or changes its meaning, but not for a new key.
const VERSION: u32 = 1;

pub(crate) type Digest = [u8; 32];

pub(crate) fn digest(bytes: &[u8]) -> Digest {
    Sha256::digest(bytes).into()
}

/// What was done with a file. Its warnings and error are those of its member.
#[derive(Default)]
pub(crate) struct Row {
    /// What was done, if anything was.
    pub(crate) done: Option<Count>,
    pub(crate) output: Option<String>,
    pub(crate) encoding: Option<&'static str>,
    pub(crate) source_digest: Option<Digest>,
    pub(crate) output_digest: Option<Digest>,
    pub(crate) repairs: BTreeMap<&'static str, u64>,
    pub(crate) inferences: BTreeMap<&'static str, u64>,
    pub(crate) broken_links: BTreeSet<String>,
    pub(crate) verified: Option<bool>,
    /// Why it was skipped, or how it failed to verify.
    pub(crate) note: Option<String>,
    /// Further keys.
    pub(crate) more: Map<String, Value>,
}

impl Row {
    /// Takes the encoding of a page, and counts its repairs.
    pub(crate) fn describe(&mut self, page: &Document) {
        self.encoding = Some(page.encoding());
        for repair in page.repairs() {
            let counts = if repair.is_inference() { &mut self.inferences } else { &mut self.repairs };
            *counts.entry(repair.name()).or_default() += 1;
        }
    }

    fn status(&self, member: &Member) -> Count {
        if member.error.is_some() { Count::Failed } else { self.done.unwrap_or(Count::Skipped) }
    }

    /// Adds it to the tally, and what the user should know of it to the messages.
    pub(crate) fn account(&self, member: &Member, is_quiet: bool, results: &mut Results) {
        for warning in member.warnings.iter().filter(|_| !is_quiet) {
            results.say(&label(member), &format!("warning: {}", printable(warning)));
        }
        if let Some(error) = &member.error {
            results.say(&label(member), error);
        }
        if let (Some(false), Some(difference)) = (self.verified, &self.note) {
            results.say(&label(member), &format!("did not verify: {difference}"));
            results.tally[Count::Unverified] += 1;
        }
        results.tally[self.status(member)] += 1;
        results.tally[Count::Incomplete] += u64::from(self.done.is_some() && !member.is_complete);
        results.tally[Count::BrokenLinks] += self.broken_links.len() as u64;
    }

    pub(crate) fn write(&self, member: &Member, out: &mut Vec<u8>) {
        let about = json!({
            "source": member.source(),
            "url": member.url(),
            "date": member.date(),
            "message": member.error.as_ref().or(self.note.as_ref()),
            "complete": member.is_complete,
            "warnings": member.warnings,
        });
        self.write_about(&about, self.status(member), out);
    }

    fn write_about(&self, about: &Value, status: Count, out: &mut Vec<u8>) {
        let hex = |digest: Digest| {
            let digits = digest.into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
            digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect::<String>()
        };
        let status = match status {
            Count::Converted => "converted",
            Count::Current => "current",
            Count::Copied => "copied",
            Count::Skipped => "skipped",
            _ => "failed",
        };
        let mut row = json!({
            "version": VERSION,
            "source": about["source"],
            "url": about["url"],
            "date": about["date"],
            "status": status,
            "message": about["message"],
            "output": self.output,
            "encoding": self.encoding,
            "source_sha256": self.source_digest.map(hex),
            "output_sha256": self.output_digest.map(hex),
            "repairs": self.repairs,
            "inferences": self.inferences,
            "broken_links": self.broken_links,
            "verified": self.verified,
            "complete": about["complete"],
            "warnings": about["warnings"],
        });
        for (key, value) in &self.more {
            row[key] = value.clone();
        }
        out.extend_from_slice(row.to_string().as_bytes());
        out.push(b'\n');
    }
}

/// Writes a row that is about the whole run.
pub(crate) fn write_run_warning(source: &str, warning: &str, out: &mut Vec<u8>) {
    let about = json!({ "source": source, "message": warning, "warnings": [warning] });
    Row::default().write_about(&about, Count::Skipped, out);
}
