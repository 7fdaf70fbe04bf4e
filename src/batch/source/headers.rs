//! Lines of `Name: value`, as WARC and HTTP both have them.

use std::io::{self, BufRead};

use super::stream::Part;

/// The most that is kept of a value that is folded over many lines.
const LONGEST_VALUE: usize = 64 << 10;

/// Reads up to the empty line, and puts the values of the `wanted` names in `values`, whose buffers are reused.
pub(super) fn read<const N: usize>(
    part: &mut Part<'_>,
    wanted: &[&str; N],
    values: &mut [String; N],
) -> io::Result<()> {
    values.iter_mut().for_each(String::clear);
    let mut current = None;
    loop {
        let line = part.peek_line()?;
        let (length, text) = (line.len(), line.trim_ascii());
        let is_last = text.is_empty();
        let value = if matches!(line.first(), Some(b' ' | b'\t')) {
            text
        } else {
            let is_named = |name: &&str| {
                text.get(name.len()) == Some(&b':') && text[..name.len()].eq_ignore_ascii_case(name.as_bytes())
            };
            current = wanted.iter().position(is_named);
            current.map_or(text, |index| {
                values[index].clear();
                text[wanted[index].len() + 1..].trim_ascii_start()
            })
        };
        if let Some(kept) =
            current.map(|index| &mut values[index]).filter(|kept| !is_last && kept.len() < LONGEST_VALUE)
        {
            *kept += if kept.is_empty() { "" } else { " " };
            *kept += &crate::batch::entry::legible(value);
        }
        part.consume(length);
        if is_last {
            return Ok(());
        }
    }
}
