//! What repairs and inferences have quoted. The tree may lack that, and nothing else.

use std::hash::Hash;
use std::ops::Range;

use foldhash::HashMap;

use crate::evidence::testimony::{SEAM, STEP, Testimony, is_of_word, is_shown, tokens};
use crate::repair::{Repair, RepairKind};
use crate::tree::Document;

/// These quote an address, a name or an `ALT`. In `<A HREF="javascript:print()">print</A>`, the text is not what went.
const QUOTE_NO_WORDS: [RepairKind; 8] = [
    RepairKind::ScriptAddress,
    RepairKind::InferredButton,
    RepairKind::InferredDecoration,
    RepairKind::InferredEmptyLink,
    RepairKind::InferredPictureItem,
    RepairKind::InferredRepeatedLink,
    RepairKind::InferredSpacer,
    RepairKind::InferredUnlinkedAnchor,
];

/// What excuses the lack of a mark.
#[derive(Default)]
pub(super) struct Excuses<'a> {
    /// The parts of the source that are quoted as they stood, markup and all, in order and apart.
    spans: Vec<Range<usize>>,
    /// How often each token is quoted otherwise.
    tokens: HashMap<&'a str, usize>,
}

impl<'a> Excuses<'a> {
    /// Strikes from the testimony the words that are quoted, where their repair stands. Keeps the rest for the marks.
    pub(super) fn gather(page: &'a Document, source: &str, testimony: &mut Testimony) -> Self {
        let mut excuses = Self::default();
        // An inference quotes the tree, from which the repairs inside its text had already taken theirs.
        for inferences in [false, true] {
            let mut striker = Striker { testimony, struck_to: 0, next_shown: 0 };
            for repair in page.repairs().iter().filter(|repair| repair.is_inference() == inferences) {
                let Some(quotation) = page.quotation(repair) else { continue };
                let span = repair.offset as usize..repair.offset as usize + quotation.len();
                if quotes_source(repair) && source.get(span.clone()) == Some(quotation) {
                    striker.strike_span(&span);
                    excuses.add_span(repair, quotation, span);
                } else {
                    if !QUOTE_NO_WORDS.contains(&repair.kind) {
                        striker.strike_words(repair, quotation);
                    }
                    tokens(quotation).for_each(|(_, token)| *excuses.tokens.entry(token).or_default() += 1);
                }
            }
        }
        excuses
    }

    fn add_span(&mut self, repair: &Repair, quotation: &str, span: Range<usize>) {
        // Where the words in a tag or a value are quoted, the tag is still read.
        if quotation.starts_with('<') && repair.kind != RepairKind::WordsInTag {
            let start = self.spans.last().map_or(span.start, |last| last.end.max(span.start));
            self.spans.push(start..span.end.max(start));
        }
    }

    /// Whether a mark with this value, at this offset of the source, is quoted. Each quotation serves once.
    pub(super) fn cover(&mut self, value: &str, at: usize) -> bool {
        let before = self.spans.partition_point(|span| span.start <= at);
        let is_in_span = self.spans[..before].last().is_some_and(|span| at < span.end);
        is_in_span || tokens(value).all(|(_, token)| take(self.tokens.get_mut(token)))
    }
}

/// Whether a repair quotes the source as it was typed, and not what was read from it.
fn quotes_source(repair: &Repair) -> bool {
    let others = [RepairKind::ScriptAddress, RepairKind::SymbolFont, RepairKind::UnshownContent];
    !(repair.is_inference() || others.contains(&repair.kind))
}

/// Goes through the words once, as the repairs come in the order of the source.
struct Striker<'a> {
    testimony: &'a mut Testimony,
    struck_to: usize,
    /// Nothing shows between the last repair and here.
    next_shown: usize,
}

impl Striker<'_> {
    fn strike(&mut self, range: Range<usize>) {
        self.struck_to = range.end;
        self.testimony.strike(range);
    }

    fn strike_span(&mut self, span: &Range<usize>) {
        let start = self.testimony.words_from(span.start).max(self.struck_to);
        self.strike(start..self.testimony.words_from(span.end).max(start));
    }

    fn strike_words(&mut self, repair: &Repair, quotation: &str) {
        let words = &self.testimony.words;
        let mut start = self.testimony.words_from(repair.offset as usize).max(self.struck_to);
        self.next_shown = shown_from(words, self.next_shown.max(start));
        let mut end = end_of_quoted(words, self.next_shown, quotation);
        if end == self.next_shown {
            return;
        }
        if repair.kind == RepairKind::SymbolFont {
            // Other signs stand here, and may be part of the word before or after: `20 <FONT FACE=Symbol>m</FONT>s`.
            start = self.struck_to + words[self.struck_to..start].trim_end_matches(|c| !is_shown(c)).len();
            end = shown_from(words, end);
            self.testimony.generated += quotation.chars().count();
        } else if repair.kind == RepairKind::UnshownContent {
            end = words.len() - words[end..].trim_start_matches([' ', '\t', '\n']).len();
        }
        self.strike(start..end);
    }
}

/// The end of the words from `start` on that a quotation has. Their order may differ, as rows may have been moved, and the
/// quotation may have more: addresses, names, and text that was generated.
fn end_of_quoted(words: &str, start: usize, quotation: &str) -> usize {
    let mut quoted = counts(tokens(quotation).map(|(_, token)| token));
    let mut letters = counts(quotation.chars());
    let (mut end, mut next) = (start, start);
    // No more of a word is read than the quotation could have.
    while let Some((_, token)) = tokens(&words[next..words.ceil_char_boundary(next + quotation.len() + 1)]).next() {
        let is_quoted = is_part_of_word(words, next..next + token.len()) || take(quoted.get_mut(token));
        if !(is_quoted && token.chars().all(|letter| take(letters.get_mut(&letter)))) {
            break;
        }
        end = next + token.len();
        next = shown_from(words, end);
    }
    end
}

/// The quotation of `<B>T</B>ide` is one word, so its parts are known only by their letters.
fn is_part_of_word(words: &str, part: Range<usize>) -> bool {
    const MOST_TAGS: usize = 32;
    let is_letter = |character: Option<char>| character.is_some_and(is_of_word);
    let is_text = |character: &char| ![SEAM, STEP].contains(character);
    is_letter(words[part.clone()].chars().next())
        && (is_letter(words[..part.start].chars().rev().take(MOST_TAGS).find(is_text))
            || is_letter(words[part.end..].chars().take(MOST_TAGS).find(is_text)))
}

fn shown_from(words: &str, at: usize) -> usize {
    words[at..].find(is_shown).map_or(words.len(), |length| at + length)
}

fn counts<T: Hash + Eq>(items: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::default();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

/// Takes one off a count, if it has one.
fn take(count: Option<&mut usize>) -> bool {
    count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
}
