//! What releases wrote, kept in tests/stored, still opens whole and is still written with the same keys.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use html2x::{Converter, Json, Language, Output, Reader};
use serde_json::Value;
use support::{Sandbox, rows};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(name)
}

#[test]
fn stored_trees_read_back_to_the_byte() {
    for name in ["1995.json", "1997.json", "version-2.json"] {
        let tree = fs::read_to_string(stored(name)).unwrap();
        let mut again = Output::default();
        Json::default()
            .render(Reader::new().language(Language::Json).read(tree.as_bytes()).unwrap(), &mut again)
            .unwrap();
        assert_eq!(again.text, tree, "{name}");
    }
}

/// Every key of `old` is in `new`, with the same value.
fn assert_keeps(old: &Value, new: &Value) {
    for (key, value) in old.as_object().unwrap() {
        assert_eq!(new.get(key), Some(value), "{key}");
    }
}

#[test]
fn rows_reports_and_diagnostics_keep_their_keys() {
    let old = |name| rows(&fs::read_to_string(stored(name)).unwrap()).remove(0);
    let site = Sandbox::with(&[("samples/tides.html", include_str!("../samples/tides.html"))]);
    let lines = site.run("-t markdown --jsonl samples/tides.html --report report.jsonl").ok().out;
    assert_keeps(&old("rows.jsonl"), &rows(&lines)[0]);
    assert_keeps(&old("report.jsonl"), &rows(&site.read("report.jsonl"))[0]);
    let diagnostics = site.pipe("check --json", "<title>T</title><p><img>\n").out;
    assert_keeps(&old("diagnostics.jsonl"), &rows(&diagnostics)[0]);
}
