//! Sees to it that no output takes the place of an input.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Result;
use html2x::archive::Input;

use super::args::Convert;
use super::usage;
use crate::batch::resolved;

/// Refuses outputs that are inputs. Gives the paths that the user named for output, resolved.
pub(super) fn check(arguments: &Convert, inputs: &[Input], to_folder: bool) -> Result<Vec<PathBuf>> {
    let outputs = [("-o", &arguments.output, !to_folder), ("--report", &arguments.report, true)];
    let mut paths = Vec::new();
    for (flag, given, is_file) in outputs {
        let Some(given) = given else { continue };
        let path = resolved(given);
        // A terminal or /dev/null can be read and written at once, and loses nothing by it.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            continue;
        }
        let is_below_input = || {
            is_file
                && !is_ours(&path)
                && inputs.iter().filter_map(Input::as_folder).any(|folder| path.starts_with(resolved(folder)))
        };
        let refusal = format!("{} is an input, and is never overwritten: give {flag} another name", given.display());
        if named(arguments, inputs).any(|input| input == path) {
            return usage(refusal);
        } else if is_below_input() {
            return usage(format!("{refusal} outside the input's folder, or remove it if an earlier run wrote it"));
        } else if paths.contains(&path) {
            return usage("-o and --report name the same file: give one of them another name");
        }
        paths.push(path);
    }
    Ok(paths)
}

/// The paths that no file of an output folder may take: the inputs, whatever links in them lead to, and the report.
pub(super) fn protected(arguments: &Convert, inputs: &[Input], outputs: &[PathBuf]) -> Vec<PathBuf> {
    let walks = inputs.iter().filter_map(Input::as_folder).flat_map(|folder| {
        let walk = walkdir::WalkDir::new(resolved(folder)).into_iter();
        walk.filter_entry(|entry| !outputs.iter().any(|output| output == entry.path()))
    });
    let linked = walks.flatten().filter(walkdir::DirEntry::path_is_symlink).map(|link| resolved(link.path()));
    // A link that was named is an input as much as the file behind it.
    let links = inputs
        .iter()
        .filter_map(Input::as_path)
        .filter_map(|path| Some(resolved(path.parent()?).join(path.file_name()?)));
    named(arguments, inputs).chain(links).chain(linked).chain(arguments.report.as_deref().map(resolved)).collect()
}

fn named<'a>(arguments: &'a Convert, inputs: &'a [Input]) -> impl Iterator<Item = PathBuf> + 'a {
    let paths = inputs.iter().map(|input| input.as_path().unwrap_or(Path::new("/dev/stdin")));
    paths.chain(arguments.dtd.as_deref()).map(resolved)
}

/// Whether a file is missing, empty, or the report or rows of an earlier run.
fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).is_ok();
    let is_rows = start.starts_with(b"{\"source\":\"") || start.starts_with(b"{\"version\":1,\"source\":\"");
    !path.exists() || (is_read && (start.is_empty() || is_rows))
}
