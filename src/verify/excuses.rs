//! What repairs and inferences have quoted. The tree may lack that, and nothing else.

use std::ops::Range;

use foldhash::HashMap;

use super::testimony::{GAP, SEAM, Testimony, is_of_word, is_shown, tokens};
use crate::tree::Document;

const TAGS: [char; 2] = [SEAM, GAP];

#[derive(Default)]
pub(super) struct Excuses<'a> {
    /// The parts of the source that are quoted as they stood, markup and all, in order and apart.
    spans: Vec<Range<usize>>,
    /// How often each token is quoted otherwise, less how often that has excused a mark.
    for_marks: HashMap<&'a str, usize>,
    /// The same, for those that did not stand where their repair does.
    for_words: HashMap<&'a str, usize>,
}

impl<'a> Excuses<'a> {
    /// Gathers the quotations of a page, and strikes from the testimony the words that stand where their repair does.
    pub(super) fn gather(page: &'a Document, source: &str, testimony: &mut Testimony) -> Self {
        let mut excuses = Self::default();
        let (mut struck_to, mut next_shown) = (0, 0);
        for repair in page.repairs() {
            let Some(quotation) = page.quotation(repair) else { continue };
            let at = repair.offset as usize;
            let start = testimony.words_from(at).max(struck_to);
            if source.get(at..).is_some_and(|rest| rest.starts_with(quotation)) {
                let span = at..at + quotation.len();
                struck_to = end_of_span(&span, source, testimony).max(start);
                // Where words in a tag are quoted, the tag is still read.
                if quotation.starts_with('<') && repair.name() != "words-in-tag" {
                    let from = excuses.spans.last().map_or(at, |last| last.end.max(at));
                    excuses.spans.push(from..span.end.max(from));
                }
            } else {
                tokens(quotation).for_each(|(_, token)| *excuses.for_marks.entry(token).or_default() += 1);
                let elsewhere = |token| *excuses.for_words.entry(token).or_default() += 1;
                next_shown = shown_from(&testimony.words, next_shown.max(start));
                let length = match_in_place(quotation, &testimony.words[next_shown..], elsewhere);
                struck_to = if length > 0 { next_shown + length } else { start };
            }
            testimony.strike(start..struck_to);
            if repair.name() == "symbol-font" {
                testimony.generated += quotation.chars().count();
            }
        }
        excuses
    }

    /// Whether a mark with this value, at this offset of the source, is quoted. Each quotation serves once.
    pub(super) fn cover(&mut self, value: &str, at: usize) -> bool {
        let before = self.spans.partition_point(|span| span.start <= at);
        if self.spans[..before].last().is_some_and(|span| at < span.end) {
            return true;
        }
        tokens(value).all(|(_, token)| {
            take(&mut self.for_words, token);
            take(&mut self.for_marks, token)
        })
    }

    /// A list's typed bullets are quoted together, so which `*` went is not known. All that are like them are struck from
    /// the testimony, to be counted and not followed. Gives those, and what was quoted.
    pub(super) fn strike_the_rest(mut self, testimony: &mut Testimony) -> (String, String) {
        self.for_words.retain(|_, count| *count > 0);
        let excused: String = self.for_words.iter().map(|(token, &count)| format!("{token} ").repeat(count)).collect();
        let mut unordered = String::new();
        if excused.is_empty() {
            return (unordered, excused);
        }
        let words = &testimony.words;
        let letters: foldhash::HashSet<char> = excused.chars().collect();
        let is_quoted = |&(start, token): &(usize, &str)| {
            // The quotation of `<B>T</B>ide` is one word.
            let follows_letter = words[..start].trim_end_matches(TAGS).ends_with(is_of_word);
            let precedes_letter = words[start + token.len()..].trim_start_matches(TAGS).starts_with(is_of_word);
            let is_fragment = token.starts_with(is_of_word) && (follows_letter || precedes_letter);
            self.for_words.contains_key(token) || (is_fragment && token.chars().all(|letter| letters.contains(&letter)))
        };
        let quoted: Vec<_> = tokens(words).filter(is_quoted).map(|(start, token)| start..start + token.len()).collect();
        let mut struck_to = 0;
        for range in quoted {
            unordered.extend([&testimony.words[range.clone()], " "]);
            // Spaces inside the tags around it may have gone with it.
            let words = &testimony.words;
            let start = struck_to + words[struck_to..range.start].trim_end_matches([' ', '\n', '\t', '\u{a0}']).len();
            let end = words.len() - words[range.end..].trim_start_matches([' ', '\n', '\t', '\u{a0}']).len();
            testimony.strike(start..end);
            struck_to = end;
        }
        (unordered, excused)
    }
}

/// Where the words end that stand in a span of the source. Its last run of text may go on past it.
fn end_of_span(span: &Range<usize>, source: &str, testimony: &Testimony) -> usize {
    let Some(last) = testimony.last_place_before(span.end) else { return 0 };
    let rest = source.get(last.in_source as usize..span.end).filter(|_| last.in_source as usize >= span.start);
    let run = last.in_words as usize..testimony.words_from(span.end);
    match rest {
        Some(rest) if rest.ends_with('>') => run.end,
        Some(rest) => run.start + match_in_place(rest, testimony.words.get(run).unwrap_or_default(), |_| {}),
        None => 0,
    }
}

/// The length of the start of `words` that a quotation has, in order. Its other tokens, such as those of the addresses
/// among its words, go to `elsewhere`.
fn match_in_place<'a>(quotation: &'a str, words: &str, mut elsewhere: impl FnMut(&'a str)) -> usize {
    let (mut taken, mut next) = (0, shown_from(words, 0));
    for (_, token) in tokens(quotation) {
        match starts_with_token(&words[next..], token) {
            Some(length) => (taken, next) = (next + length, shown_from(words, next + length)),
            None => elsewhere(token),
        }
    }
    taken
}

fn shown_from(words: &str, at: usize) -> usize {
    words[at..].find(is_shown).map_or(words.len(), |length| at + length)
}

fn take(counts: &mut HashMap<&str, usize>, token: &str) -> bool {
    let count = counts.get_mut(token).filter(|count| **count > 0);
    count.map(|count| *count -= 1).is_some()
}

/// The length of `token` at the start of `words`, where a few tags may stand between its letters.
fn starts_with_token(words: &str, token: &str) -> Option<usize> {
    const MOST_TAGS: usize = 16;
    let mut rest = words;
    for letter in token.chars() {
        let tags = rest.chars().take(MOST_TAGS).take_while(|&character| TAGS.contains(&character)).count();
        rest = rest[tags..].strip_prefix(letter)?;
    }
    let goes_on = token.ends_with(is_of_word) && rest.starts_with(is_of_word);
    (!goes_on).then_some(words.len() - rest.len())
}
