//! Runs the commands that the README shows, and compares what they print.

#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Output};

const README: &str = include_str!("../README.md");

/// Runs a line of the README in a folder that has the samples.
fn run(folder: &Path, line: &str) -> Output {
    let binary = Path::new(env!("CARGO_BIN_EXE_html2x"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap()
}

fn folder_with_samples() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("samples"), folder.path().join("samples"))
        .unwrap();
    folder
}

#[test]
fn every_example_prints_what_is_shown() {
    let examples: Vec<_> =
        README.split("```console\n$ ").skip(1).map(|block| block.split_once("```").unwrap().0).collect();
    assert!(examples.len() >= 9);
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap();
        let output = run(folder_with_samples().path(), line);
        assert_eq!(String::from_utf8_lossy(&output.stdout), shown, "{line}");
        assert!(output.status.success(), "{line}");
    }
}

#[test]
fn the_first_command_converts_the_samples() {
    let line = README.lines().find_map(|line| line.strip_prefix("cargo run --release --")).unwrap();
    let folder = folder_with_samples();
    assert!(run(folder.path(), &format!("html2x {line}")).status.success());
    let page = std::fs::read_to_string(folder.path().join("out/tides.md")).unwrap();
    assert!(page.contains("# Tides") && folder.path().join("out/site/index.md").exists());
}
