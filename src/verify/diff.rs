//! Shows where two texts part, as a word diff.

use similar::{ChangeTag, TextDiff};

use crate::error::Error;

/// How much is shown before the first difference, and how much is compared after it, in bytes.
const BEFORE: usize = 60;
const AFTER: usize = 2000;
/// How many words of a run that is the same, or of one that differs, are shown.
const WORDS: usize = 12;

/// The error that says `what` went wrong, and shows the difference.
pub(crate) fn mismatch(what: &str, expected: &str, found: &str) -> Error {
    Error::Mismatch(format!("{what}:\n{}", difference(expected, found)))
}

/// What is missing from `found` shows as `[-word-]`, and what is added as `{+word+}`.
pub(super) fn difference(expected: &str, found: &str) -> String {
    let same = expected.bytes().zip(found.bytes()).take_while(|(a, b)| a == b).count();
    let start = expected.floor_char_boundary(same.saturating_sub(BEFORE));
    let start = expected[..start].rfind(' ').filter(|space| start - space < BEFORE).map_or(start, |space| space + 1);
    let excerpt = |text: &str| {
        let text = &text[start..text.floor_char_boundary(same + AFTER)];
        text.replace('\u{1}', "‹").replace('\u{2}', "›").replace('\n', "⏎ ")
    };
    let (expected, found) = (excerpt(expected), excerpt(found));
    let words = |text| str::split(text, ' ').collect::<Vec<_>>();
    let (expected, found) = (words(&expected), words(&found));
    let diff = TextDiff::from_slices(&expected, &found);
    let changes: Vec<_> = diff.iter_all_changes().map(|change| (change.tag(), change.value())).collect();
    let mut shown = " ".to_owned();
    for (index, run) in changes.chunk_by(|a, b| a.0 == b.0).take(6).enumerate() {
        let words: Vec<_> = run.iter().map(|&(_, word)| word).collect();
        let cut = words.len() > WORDS && (index > 0 || run[0].0 != ChangeTag::Equal);
        let text = if cut { words[..WORDS].join(" ") + " …" } else { words.join(" ") };
        shown += &match run[0].0 {
            ChangeTag::Equal => format!(" {text}"),
            _ if text.is_empty() => String::new(),
            ChangeTag::Delete => format!(" [-{text}-]"),
            ChangeTag::Insert => format!(" {{+{text}+}}"),
        };
        if cut && run[0].0 == ChangeTag::Equal {
            break;
        }
    }
    shown
}
