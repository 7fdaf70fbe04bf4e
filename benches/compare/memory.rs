//! Libraries in memory, on one thread, from bytes to bytes.

use std::borrow::Cow;
use std::hint::black_box;
use std::time::{Duration, Instant};

use html2x::{Format, Options, Output, Reader};

/// Contenders take turns, so that a busy spell slows all alike. Each one's best pass counts.
const ROUNDS: usize = 7;
/// A contender is run again and again within a round until it has had this long.
const TURN: Duration = Duration::from_millis(200);

type Convert = Box<dyn FnMut(&[u8]) -> usize>;

/// The peers take only text, so they get the cheapest decoding there is.
fn decoded(page: &[u8]) -> Cow<'_, str> {
    str::from_utf8(page).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(page).0, Cow::Borrowed)
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    Inferred,
    Verified,
}

fn ours(format: &str, mode: Mode) -> Convert {
    let verify = mode == Mode::Verified;
    let converter =
        Format::named(format).and_then(|format| format.converter(&Options::default()).ok()).expect("a format");
    let (mut reader, mut out) = (Reader::new().verifiable(verify).infer(mode == Mode::Inferred), Output::default());
    Box::new(move |bytes| {
        out.clear();
        if let Ok(page) = reader.read(bytes) {
            let rendered = converter.render(page, &mut out);
            black_box(
                rendered.is_ok() && verify && page.verify().is_ok() && converter.verify(page, &out.text).is_some(),
            );
        }
        out.text.len()
    })
}

/// No converter can beat finding each tag and copying what is between.
fn ceiling() -> Convert {
    let mut out = Vec::new();
    Box::new(move |page| {
        out.clear();
        let mut rest = page;
        while let Some(open) = memchr::memchr(b'<', rest) {
            out.extend_from_slice(&rest[..open]);
            rest = memchr::memchr(b'>', &rest[open..]).map_or(&[], |close| &rest[open + close + 1..]);
        }
        out.extend_from_slice(rest);
        out.len()
    })
}

/// Prints the table, and returns each contender's speed in MB/s.
pub fn run(pages: &[Vec<u8>]) -> Vec<(&'static str, f64)> {
    let mut contenders: Vec<(&str, Convert)> = vec![
        ("html2x Markdown", ours("markdown", Mode::Plain)),
        ("html2x text", ours("text", Mode::Plain)),
        ("html2x XHTML", ours("xhtml", Mode::Plain)),
        ("html2x ICADD", ours("icadd", Mode::Plain)),
        ("html2x Markdown, inferred", ours("markdown", Mode::Inferred)),
        ("html2x Markdown, verified", ours("markdown", Mode::Verified)),
        ("html2x text, verified", ours("text", Mode::Verified)),
        ("html2x XHTML, verified", ours("xhtml", Mode::Verified)),
        ("html2x ICADD, verified", ours("icadd", Mode::Verified)),
        ("mdream Markdown", Box::new(|page| mdream::html_to_markdown(&decoded(page), Default::default()).len())),
        ("mdream text", Box::new(|page| mdream::html_to_text(&decoded(page), Default::default()).len())),
        ("htmd Markdown", Box::new(|page| htmd::convert(&decoded(page)).map_or(0, |text| text.len()))),
        (
            "html-to-markdown-rs Markdown",
            Box::new(|page| usize::from(black_box(html_to_markdown_rs::convert(&decoded(page), None)).is_ok())),
        ),
        (
            "html2text text",
            Box::new(|page| html2text::from_read(decoded(page).as_bytes(), 72).map_or(0, |text| text.len())),
        ),
        ("scan and copy", ceiling()),
    ];
    let megabytes = pages.iter().map(Vec::len).sum::<usize>() as f64 / 1e6;
    let mut speeds: Vec<_> = contenders.iter().map(|&(name, _)| (name, 0.0_f64)).collect();
    for _ in 0..ROUNDS {
        for ((_, convert), (_, best)) in contenders.iter_mut().zip(&mut speeds) {
            let turn = Instant::now();
            while turn.elapsed() < TURN {
                let pass = Instant::now();
                pages.iter().for_each(|page| _ = black_box(convert(black_box(page))));
                *best = best.max(megabytes / pass.elapsed().as_secs_f64());
            }
        }
    }
    println!("\n| In memory, one thread | MB/s | Times mdream |\n|---|--:|--:|");
    for (name, speed) in &speeds {
        let yardstick = if name.contains(" text") { "mdream text" } else { "mdream Markdown" };
        let base = speeds.iter().find(|(other, _)| *other == yardstick).map_or(f64::NAN, |&(_, speed)| speed);
        println!("| {name} | {speed:.0} | {:.2} |", speed / base);
    }
    speeds
}
