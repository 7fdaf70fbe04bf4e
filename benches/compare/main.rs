//! Measures html2x beside its peers, in one run on the same pages.
//!
//! Arguments: [--only memory|crawl|processes|scaling] [--chart FILE] [--python FILE] [--modern FOLDER]... BINARY FOLDER...

mod chart;
mod crawl;
mod memory;
mod processes;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, pages: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let is_page =
            path.extension().is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"));
        if path.is_dir() {
            collect(&path, pages)?;
        } else if is_page {
            pages.push(path);
        }
    }
    Ok(())
}

/// The pages in some folders.
struct Corpus {
    paths: Vec<PathBuf>,
    pages: Vec<Vec<u8>>,
}

impl Corpus {
    fn read(name: &str, folders: &[String]) -> Result<Self, Box<dyn Error>> {
        let mut paths = Vec::new();
        for folder in folders {
            collect(Path::new(folder), &mut paths).map_err(|error| format!("{folder}: {error}"))?;
        }
        paths.sort();
        let pages = paths.iter().map(fs::read).collect::<io::Result<Vec<_>>>()?;
        if pages.is_empty() {
            return Err(format!("there are no .html files in {}", folders.join(", ")).into());
        }
        println!("\n{} {name}, {:.2} MB", pages.len(), pages.iter().map(Vec::len).sum::<usize>() as f64 / 1e6);
        Ok(Self { paths, pages })
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let mut option = |name: &str| {
        let at = arguments.iter().position(|argument| argument == name)?;
        arguments.drain(at..arguments.len().min(at + 2)).nth(1)
    };
    let (only, chart) = (option("--only"), option("--chart"));
    let python = option("--python").unwrap_or_else(|| "python3".to_owned());
    let modern: Vec<_> = std::iter::from_fn(|| option("--modern")).collect();
    let [binary, folders @ ..] = arguments.as_slice() else { return Err("name the html2x binary and a folder".into()) };

    let wanted = |part: &str| only.as_deref().is_none_or(|only| only == part);
    let Corpus { paths, pages } = Corpus::read("pages", folders)?;
    if wanted("memory") {
        let speeds = memory::run(&pages);
        if let Some(path) = chart {
            fs::write(path, chart::svg(&speeds))?;
        }
    }
    if wanted("crawl") {
        crawl::run(binary, &python, &pages)?;
    }
    if wanted("processes") {
        processes::compare(binary, &paths, &pages)?;
    }
    if wanted("scaling") {
        processes::scaling(binary, &pages)?;
    }
    if !modern.is_empty() {
        let Corpus { pages, .. } = Corpus::read("modern pages", &modern)?;
        if wanted("memory") {
            memory::run(&pages);
        }
        if wanted("crawl") {
            crawl::run(binary, &python, &pages)?;
        }
    }
    Ok(())
}
