//! The symbols of UEB that a reader of ordinary prose may not know, and which of them a volume uses.

use super::cells::{BLANK, is_prefix, to_ascii};
use super::lines::Line;

/// In braille ASCII, with their meanings.
const UNCOMMON: &[(&str, &str)] = &[
    ("@.<", "Opening transcriber's note indicator"),
    ("@.>", "Closing transcriber's note indicator"),
    (".2", "Italic symbol indicator"),
    (".1", "Italic word indicator"),
    (".7", "Italic passage indicator"),
    (".'", "Italic terminator"),
    ("^2", "Bold symbol indicator"),
    ("^1", "Bold word indicator"),
    ("^7", "Bold passage indicator"),
    ("^'", "Bold terminator"),
    ("_2", "Underline symbol indicator"),
    ("_1", "Underline word indicator"),
    ("_7", "Underline passage indicator"),
    ("_'", "Underline terminator"),
    ("\"\"=", "Dot locator, before an indicator on a line of its own"),
    (";;;", "Grade 1 passage indicator"),
    (";'", "Grade 1 terminator"),
    (";5", "Subscript indicator"),
    (";9", "Superscript indicator"),
    ("\"", "At the end of a line, line continuation indicator"),
    ("\"\"", "At the end of a line, line continuation indicator with a space"),
    ("\"3", "Start of a horizontal line"),
    (".<", "Opening square bracket"),
    (".>", "Closing square bracket"),
    ("_<", "Opening brace"),
    ("_>", "Closing brace"),
    ("@<", "Less-than sign, or opening angle bracket"),
    ("@>", "Greater-than sign, or closing angle bracket"),
    (",7", "Nondirectional double quotation mark"),
    ("_4", "Bullet"),
    ("_/", "Slash"),
    ("_*", "Backslash"),
    ("_\\", "Vertical bar"),
    (".-", "Underscore"),
    ("_?", "Number sign, or hash"),
    ("@A", "At sign"),
    ("@&", "Ampersand"),
    ("@5", "Caret"),
    ("@9", "Tilde"),
    (".*", "Grave accent alone"),
    ("\"9", "Asterisk"),
    ("\"6", "Plus sign"),
    ("\"-", "Minus sign"),
    ("\"7", "Equals sign"),
    ("\"8", "Multiplication sign"),
    ("\"/", "Division sign"),
    (".0", "Percent sign"),
    ("@S", "Dollar sign"),
    ("@L", "Pound sign"),
    ("@E", "Euro sign"),
    ("@C", "Cent sign"),
    ("@Y", "Yen sign"),
    ("^C", "Copyright sign"),
    ("^R", "Registered sign"),
    ("^T", "Trademark sign"),
    ("^J", "Degree sign"),
    ("^S", "Section sign"),
    ("^P", "Paragraph sign"),
    ("^/", "Acute accent on the next letter"),
    ("^*", "Grave accent on the next letter"),
    ("^%", "Circumflex on the next letter"),
    ("^3", "Umlaut on the next letter"),
    ("^]", "Tilde on the next letter"),
    ("^&", "Cedilla under the next letter"),
    ("^$", "Ring above the next letter"),
];

pub(super) fn find(lines: &[Line]) -> Vec<(&'static str, &'static str)> {
    let mut seen = foldhash::HashSet::default();
    // A symbol is any number of prefixes and one root (UEB 2.2), so a line can be cut into symbols without being read.
    let symbols = lines.iter().flat_map(|line| line.cells.split_inclusive(|&cell| !is_prefix(cell)));
    seen.extend(symbols.filter(|symbol| is_prefix(symbol[0]) && symbol.last() != Some(&BLANK)));
    let seen: Vec<String> = seen.iter().map(|symbol| symbol.iter().copied().map(to_ascii).collect()).collect();
    // The indicators of grade 1 and of capitals are prefixes too.
    let is_form_of = |found: &str, symbol: &str| {
        found.strip_suffix(symbol).is_some_and(|before| before.bytes().all(|prefix| matches!(prefix, b';' | b',')))
    };
    UNCOMMON.iter().copied().filter(|(symbol, _)| seen.iter().any(|found| is_form_of(found, symbol))).collect()
}
