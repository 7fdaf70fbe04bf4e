//! Measures html2x beside its peers, in one run on the same pages.
//!
//! Arguments: [--only memory|processes|scaling] [--chart FILE] BINARY FOLDER...

mod chart;
mod memory;
mod processes;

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

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let mut option = |name: &str| {
        let at = arguments.iter().position(|argument| argument == name)?;
        arguments.drain(at..arguments.len().min(at + 2)).nth(1)
    };
    let (only, chart) = (option("--only"), option("--chart"));
    let [binary, folders @ ..] = arguments.as_slice() else { return Err("name the html2x binary and a folder".into()) };
    let mut paths = Vec::new();
    for folder in folders {
        collect(Path::new(folder), &mut paths).map_err(|error| format!("{folder}: {error}"))?;
    }
    paths.sort();
    let pages = paths.iter().map(fs::read).collect::<io::Result<Vec<_>>>()?;
    if pages.is_empty() {
        return Err("there are no .html files there".into());
    }
    println!("{} pages, {:.2} MB", pages.len(), pages.iter().map(Vec::len).sum::<usize>() as f64 / 1e6);

    let wanted = |part: &str| only.as_deref().is_none_or(|only| only == part);
    if wanted("memory") {
        let speeds = memory::run(&pages);
        if let Some(path) = chart {
            fs::write(path, chart::svg(&speeds))?;
        }
    }
    if wanted("processes") {
        processes::compare(binary, &paths, &pages)?;
    }
    if wanted("scaling") {
        processes::scaling(binary, &pages)?;
    }
    Ok(())
}
