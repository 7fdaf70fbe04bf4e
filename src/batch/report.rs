//! The row of `--report` that says what happened to one file. docs/report.md describes it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;

use super::entry::{Digest, Member};
use super::results::Count;

/// Raised when a key is removed or changes its meaning, but not for a new key.
const VERSION: u32 = 1;

#[derive(Default)]
pub(super) struct Row {
    /// What was done, if anything was.
    pub(super) done: Option<Count>,
    pub(super) output: Option<String>,
    pub(super) encoding: Option<&'static str>,
    pub(super) source_digest: Option<Digest>,
    pub(super) output_digest: Option<Digest>,
    pub(super) repairs: BTreeMap<&'static str, u64>,
    pub(super) inferences: BTreeMap<&'static str, u64>,
    pub(super) broken_links: BTreeSet<String>,
    pub(super) verified: Option<bool>,
    pub(super) warnings: Vec<String>,
    pub(super) error: Option<String>,
    /// Why it was skipped, or how it failed to verify.
    pub(super) note: Option<String>,
}

impl Row {
    pub(super) fn status(&self) -> Count {
        if self.error.is_some() { Count::Failed } else { self.done.unwrap_or(Count::Skipped) }
    }

    pub(super) fn write(&self, member: &Member, out: &mut Vec<u8>) {
        let hex = |digest: Digest| {
            let digits = digest.into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
            digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect::<String>()
        };
        let status = match self.status() {
            Count::Converted => "converted",
            Count::Current => "current",
            Count::Copied => "copied",
            Count::Skipped => "skipped",
            _ => "failed",
        };
        let row = json!({
            "version": VERSION,
            "source": member.source(),
            "url": member.url(),
            "date": member.date(),
            "status": status,
            "message": self.error.as_ref().or(self.note.as_ref()),
            "output": self.output,
            "encoding": self.encoding,
            "source_sha256": self.source_digest.map(hex),
            "output_sha256": self.output_digest.map(hex),
            "repairs": self.repairs,
            "inferences": self.inferences,
            "broken_links": self.broken_links,
            "verified": self.verified,
            "warnings": self.warnings,
        });
        out.extend_from_slice(row.to_string().as_bytes());
        out.push(b'\n');
    }
}
