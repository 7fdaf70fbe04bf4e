//! Shows a page's title, where it says more than the first heading.

use super::pictures;
use crate::scan;
use crate::{Block, BlockKind, Blocks, Document, PhraseKind, Phrases};

/// How a format with no place of its own for the title shows it, so that nothing is said twice and no word is lost.
///
/// | Title | First heading | `line` | `as_heading` |
/// |---|---|---|---|
/// | `Log` | `Tides` | `Log` | |
/// | `Tides` | `Tides for May` | | |
/// | `May: tides` | `Tides for May` | | |
/// | `Harbour Office: Tides` | `Tides` | `Harbour Office` | |
/// | `All tides for May` | `Tides` | | `All tides for May` |
#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub(crate) struct Title<'a> {
    /// The line to write before the page.
    pub(crate) line: Option<&'a str>,
    /// The text to write in place of the first heading's, which has only words.
    pub(crate) as_heading: Option<&'a str>,
}

/// A longer title or heading is running text. Two such are compared only for being the same.
const LONGEST: usize = 400;
/// A heading among this many blocks is near the top. A paragraph must be one of the first two.
const OPENING: usize = 5;

impl<'a> Title<'a> {
    pub(crate) fn of(page: &'a Document) -> Self {
        let Some(title) = page.title() else { return Self::default() };
        let shown = Self::beside_first_heading(title, page);
        if shown.line == Some(title) && opens_with(page, title) { Self::default() } else { shown }
    }

    fn beside_first_heading(title: &'a str, page: &'a Document) -> Self {
        let as_line = |line| Self { line: Some(line), as_heading: None };
        let mut search = Search { is_first: true, in_table: false };
        let Some(heading) = search.first_heading(page.blocks()) else { return as_line(title) };
        let mut said = String::with_capacity(64);
        let has_only_words = push_words(&mut said, heading.phrases());
        if said.eq_ignore_ascii_case(title) {
            return Self::default();
        }
        if said.len().max(title.len()) > LONGEST {
            return as_line(title);
        }
        if has_every_word(&said, title) {
            return Self::default();
        }
        // Further down, a heading may share a word with the title by chance.
        let repeats = search.is_first || 2 * said.len() >= title.len();
        let Some((before, after)) = repeats.then(|| around(title, &said)).flatten() else { return as_line(title) };
        // In `ch2-Tides`, the heading's words are part of a longer one.
        let is_in_word = before.strip_suffix('-').is_some_and(|start| start.ends_with(char::is_alphanumeric));
        match other_part(before, after) {
            Some(part) => as_line(part),
            None if has_only_words && !search.in_table && !is_in_word => Self { line: None, as_heading: Some(title) },
            None => as_line(title),
        }
    }
}

/// Whether a short line near the top has all of the title's words, as a second heading or a banner's `ALT` may.
fn opens_with(page: &Document, title: &str) -> bool {
    let mut said = String::with_capacity(64);
    page.blocks().take(OPENING).enumerate().any(|(index, mut block)| {
        while let Some(inner) = block.children().next().filter(|_| block.kind() == BlockKind::Division) {
            block = inner;
        }
        said.clear();
        let may_be_title =
            matches!(block.kind(), BlockKind::Heading(_)) || (block.kind() == BlockKind::Paragraph && index < 2);
        if may_be_title && block.text_size() <= 2 * title.len() {
            push_words(&mut said, block.phrases());
        }
        said.len() <= LONGEST.min(2 * title.len()) && has_every_word(&said, title)
    })
}

/// What was passed on the way to the first heading.
struct Search {
    /// No words come before it.
    is_first: bool,
    in_table: bool,
}

impl Search {
    fn first_heading<'a>(&mut self, mut blocks: Blocks<'a>) -> Option<Block<'a>> {
        blocks.find_map(|block| {
            if matches!(block.kind(), BlockKind::Heading(_)) {
                return Some(block);
            }
            if block.kind() == BlockKind::Paragraph && !self.is_first {
                return None;
            }
            self.is_first = self.is_first && !pictures::has_words(block.phrases());
            let heading = self.first_heading(block.children())?;
            self.in_table |= block.kind() == BlockKind::Table;
            Some(heading)
        })
    }
}

/// Appends the text and each `ALT`. Tells whether other text could stand for these phrases with no loss.
fn push_words(out: &mut String, phrases: Phrases<'_>) -> bool {
    let mut has_only_words = true;
    for phrase in phrases {
        let kind = phrase.kind();
        if let PhraseKind::Text(text) = kind {
            out.push_str(text);
            continue;
        }
        if matches!(kind, PhraseKind::Break | PhraseKind::Image) {
            out.extend([" ", phrase.attribute("alt").unwrap_or_default(), " "]);
        }
        has_only_words &= push_words(out, phrase.children());
        has_only_words &= !matches!(
            kind,
            PhraseKind::Link(_)
                | PhraseKind::Subscript
                | PhraseKind::Superscript
                | PhraseKind::Strike
                | PhraseKind::Input(_)
                | PhraseKind::Select
                | PhraseKind::TextArea
        );
    }
    has_only_words
}

/// Signs that part a site's name from a page's.
fn is_divider(character: char) -> bool {
    matches!(character, ':' | '|' | '-' | '/' | '>' | '–' | '—' | '·' | '•' | '»' | '«' | '：' | '｜')
}

#[inline]
fn is_gap(character: char) -> bool {
    let is_stop = matches!(character, '.' | ',' | ';' | '!' | '?' | '"');
    !character.is_ascii_alphabetic() && (character.is_whitespace() || is_divider(character) || is_stop)
}

/// The first word, and the text after it.
fn next_word(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start_matches(is_gap);
    // Letters are passed over as bytes, which is several times quicker.
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let length = text[letters..].find(is_gap).map_or(text.len(), |more| letters + more);
    (!text.is_empty()).then(|| text.split_at(length))
}

fn is_same_word(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) || (!one.is_ascii() && one.to_lowercase() == other.to_lowercase())
}

fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let word;
        (word, text) = next_word(text)?;
        Some(word)
    })
}

/// Whether `part` has words, and `whole` has them all, in any order.
fn has_every_word(whole: &str, part: &str) -> bool {
    let may_have = |wanted: &str| !wanted.is_ascii() || contains_ignoring_case(whole, wanted);
    let has = |wanted: &str| may_have(wanted) && words(whole).any(|word| is_same_word(word, wanted));
    let mut wanted = words(part);
    !whole.is_empty() && wanted.next().is_some_and(has) && wanted.all(has)
}

/// What `whole` has before and after the words of `part`, if it has them in a row.
fn around<'a>(whole: &'a str, part: &str) -> Option<(&'a str, &'a str)> {
    let (first, others) = next_word(part)?;
    if first.is_ascii() && !contains_ignoring_case(whole, first) {
        return None;
    }
    let mut rest = whole;
    loop {
        let (word, after) = next_word(rest)?;
        if is_same_word(word, first)
            && let Some(end) = after_words(after, others)
        {
            return Some((&whole[..whole.len() - after.len() - word.len()], end));
        }
        rest = after;
    }
}

fn contains_ignoring_case(text: &str, word: &str) -> bool {
    let initial = word.as_bytes()[0];
    let mut starts = memchr::memchr2_iter(initial.to_ascii_lowercase(), initial.to_ascii_uppercase(), text.as_bytes());
    starts.any(|start| scan::starts_ignoring_case(&text.as_bytes()[start..], word.as_bytes()))
}

/// The rest of `text`, if it starts with all of `words`.
fn after_words<'a>(mut text: &'a str, mut words: &str) -> Option<&'a str> {
    while let Some((wanted, others)) = next_word(words) {
        (_, text) = next_word(text).filter(|(word, _)| is_same_word(word, wanted))?;
        words = others;
    }
    Some(text)
}

/// `Harbour Office`, of `Harbour Office: Tides` or `Tides - Harbour Office` without `Tides`.
fn other_part<'a>(before: &'a str, after: &'a str) -> Option<&'a str> {
    let is_edge = |character: char| character.is_whitespace() || is_divider(character);
    let (part, gap) = match (next_word(before), next_word(after)) {
        (Some(_), None) => before.split_at(before.trim_end_matches(is_edge).len()),
        (None, Some(_)) => {
            let part = after.trim_start_matches(is_gap);
            (part, &after[..after.len() - part.len()])
        }
        (None, None) | (Some(_), Some(_)) => return None,
    };
    // The hyphen of `Sea-Tides` divides nothing.
    (gap.contains(is_divider) && !matches!(gap, "-" | "/")).then_some(part)
}
