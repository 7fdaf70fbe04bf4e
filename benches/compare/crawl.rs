//! A gzipped crawl to rows of text, by whole processes.

use std::io::{self, Write};
use std::path::Path;
use std::{env, fs};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::processes::seconds;

/// The pages are repeated to this many bytes, so that start-up counts for little.
const SIZE: usize = 100_000_000;
const ROUNDS: usize = 5;

/// One record, as a gzip member of its own, which is how crawlers write them.
fn record(number: usize, page: &[u8]) -> io::Result<Vec<u8>> {
    let http = "HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n";
    let mut member = GzEncoder::new(Vec::new(), Compression::default());
    write!(
        member,
        "WARC/1.0\r\nWARC-Type: response\r\nWARC-Record-ID: <urn:page:{number}>\r\nWARC-Date: 2001-01-01T00:00:00Z\r\n\
         WARC-Target-URI: http://example.org/{number}.html\r\nContent-Type: application/http; msgtype=response\r\n\
         Content-Length: {}\r\n\r\n{http}",
        http.len() + page.len()
    )?;
    member.write_all(page)?;
    member.write_all(b"\r\n\r\n")?;
    member.finish()
}

pub fn run(binary: &str, python: &str, pages: &[Vec<u8>]) -> io::Result<()> {
    let size: usize = pages.iter().map(Vec::len).sum();
    let copies = SIZE.div_ceil(size.max(1)).min(1000);
    let records = pages.iter().enumerate().map(|(number, page)| record(number, page));
    let crawl = env::temp_dir().join(format!("html2x-bench-{}.warc.gz", std::process::id()));
    fs::write(&crawl, records.collect::<io::Result<Vec<_>>>()?.concat().repeat(copies))?;
    let times = best_times(binary, python, &crawl);
    fs::remove_file(&crawl)?;

    println!("\n| Gzipped crawl to text | MB of HTML a second | Times the first |\n|---|--:|--:|");
    for (name, time) in &times {
        match time {
            Some(time) => {
                let ratio = times[0].1.map_or(String::new(), |peer| format!("{:.2}", peer / time));
                println!("| {name} | {:.0} | {ratio} |", (size * copies) as f64 / 1e6 / time);
            }
            None => println!("| {name} | failed, or not installed | |"),
        }
    }
    Ok(())
}

fn best_times(binary: &str, python: &str, crawl: &Path) -> Vec<(&'static str, Option<f64>)> {
    let contenders: [(&str, &[&str]); 3] = [
        ("FastWARC with Resiliparse", &[python, concat!(env!("CARGO_MANIFEST_DIR"), "/peer.py")]),
        ("html2x, one core", &[binary, "-t", "text", "--jsonl", "-j", "1"]),
        ("html2x, two cores", &[binary, "-t", "text", "--jsonl", "-j", "2"]),
    ];
    let mut times: Vec<_> = contenders.iter().map(|&(name, _)| (name, Some(f64::MAX))).collect();
    for _ in 0..ROUNDS {
        for ((_, command), (_, best)) in contenders.iter().zip(&mut times) {
            let outcome = seconds(command, crawl).ok().filter(|&(_, succeeded)| succeeded);
            *best = best.zip(outcome).map(|(best, (time, _))| best.min(time));
        }
    }
    times
}
