//! Runs the transcripts in tests/cases through the real binary. Adding a case takes no Rust:
//!
//! ```text
//! === what the case shows
//! $ html2x ARGUMENTS
//! the input
//! --- status 0
//! what is printed: standard output, then the messages
//! ```
//!
//! With `HTML2X_REWRITE=1` the files get the actual results instead, to be read before they are committed.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

fn run(arguments: &str, input: &str) -> String {
    let mut child = Command::new(env!("CARGO_BIN_EXE_html2x"))
        .args(shlex::split(arguments).unwrap())
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A run that fails at once does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    format!("{}\n{printed}", output.status.code().unwrap())
}

#[test]
fn every_transcript_holds() {
    let (mut count, mut failures) = (0, String::new());
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "txt") {
            continue;
        }
        let mut rewritten = String::new();
        for case in format!("\n{}", fs::read_to_string(&path).unwrap()).split("\n=== ").skip(1) {
            let (question, expected) = case.split_once("--- status ").unwrap_or((case, ""));
            let (name, rest) = question.split_once("\n$ html2x").unwrap();
            let (arguments, input) = rest.split_once('\n').unwrap();
            let actual = run(arguments, input);
            if actual.trim_end() != expected.trim_end() {
                failures +=
                    &format!("\n{}: {name}\nexpected status {expected}\nactual status {actual}", path.display());
            }
            rewritten += &format!("=== {question}--- status {actual}\n");
            count += 1;
        }
        if std::env::var_os("HTML2X_REWRITE").is_some() {
            fs::write(&path, rewritten.trim_end().to_owned() + "\n").unwrap();
        }
    }
    assert!(count > 0 && failures.is_empty(), "{failures}");
}
