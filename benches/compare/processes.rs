//! Whole processes: time with start-up, and peak memory as GNU `time` reports it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, io};

/// How many pages are converted by a process each.
const SAMPLE: usize = 60;

/// How long the command takes on a file, and whether it succeeds.
pub fn seconds(command: &[&str], file: &Path) -> io::Result<(f64, bool)> {
    let start = Instant::now();
    let status =
        Command::new(command[0]).args(&command[1..]).arg(file).stdout(Stdio::null()).stderr(Stdio::null()).status()?;
    Ok((start.elapsed().as_secs_f64(), status.success()))
}

fn peak_mebibytes(command: &[&str], page: &Path) -> io::Result<f64> {
    let output = Command::new("time").args(["-f", "%M"]).args(command).arg(page).stdout(Stdio::null()).output()?;
    let kibibytes = String::from_utf8_lossy(&output.stderr).lines().last().and_then(|line| line.parse::<f64>().ok());
    kibibytes.map(|size| size / 1024.0).ok_or_else(|| io::Error::other("GNU time is needed to measure memory"))
}

pub fn compare(binary: &str, paths: &[PathBuf], pages: &[Vec<u8>]) -> io::Result<()> {
    let contenders: [(&str, &[&str]); 7] = [
        ("html2x text", &[binary, "-t", "text"]),
        ("w3m text", &["w3m", "-dump"]),
        ("lynx text", &["lynx", "-dump"]),
        ("html2x Markdown", &[binary, "-t", "markdown"]),
        ("pandoc Markdown", &["pandoc", "-f", "html", "-t", "gfm"]),
        ("html2x XHTML", &[binary, "-t", "xhtml"]),
        ("tidy XHTML", &["tidy", "-q", "-asxhtml", "--force-output", "yes"]),
    ];
    let sample: Vec<_> = paths.iter().step_by(paths.len().div_ceil(SAMPLE)).collect();
    let largest = paths.iter().zip(pages).max_by_key(|(_, page)| page.len()).map_or(&paths[0], |(path, _)| path);
    println!("\n| One process a page | ms a page | Peak MiB, largest page |\n|---|--:|--:|");
    for (name, command) in contenders {
        match sample.iter().map(|page| Ok(seconds(command, page)?.0)).sum::<io::Result<f64>>() {
            Ok(total) => {
                println!(
                    "| {name} | {:.1} | {:.1} |",
                    1000.0 * total / sample.len() as f64,
                    peak_mebibytes(command, largest)?
                );
            }
            Err(_) => println!("| {name} | not installed | |"),
        }
    }
    Ok(())
}

/// One page of 5 MB and one of 50, each made of the pages end to end.
pub fn scaling(binary: &str, pages: &[Vec<u8>]) -> io::Result<()> {
    // PLAINTEXT would turn all that follows into literal text.
    let is_plaintext = |page: &[u8]| page.windows(10).any(|tag| tag.eq_ignore_ascii_case(b"<plaintext"));
    let markup: Vec<u8> = pages.iter().filter(|page| !is_plaintext(page)).flatten().copied().take(5_000_000).collect();
    let small: Vec<u8> = markup.into_iter().cycle().take(5_000_000).collect();
    let files = [1, 10]
        .map(|copies| (env::temp_dir().join(format!("html2x-bench-{}-{copies}.html", std::process::id())), copies));
    files.iter().try_for_each(|(path, copies)| fs::write(path, small.repeat(*copies)))?;
    println!(
        "\n| One large page | 5 MB, ms | 50 MB, ms | Times as long | Peak memory, times the 50 MB |\n|---|--:|--:|--:|--:|"
    );
    for format in ["text", "markdown", "xhtml", "icadd"] {
        let command = [binary, "-t", format];
        let best = |path| (0..5).try_fold(f64::MAX, |best, _| seconds(&command, path).map(|(time, _)| time.min(best)));
        let (short, long) = (best(&files[0].0)?, best(&files[1].0)?);
        let memory = peak_mebibytes(&command, &files[1].0)? * 1.048_576 / 50.0;
        println!("| {format} | {:.0} | {:.0} | {:.1} | {memory:.1} |", short * 1000.0, long * 1000.0, long / short);
    }
    files.iter().try_for_each(|(path, _)| fs::remove_file(path))
}
