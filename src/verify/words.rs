//! Holds the tree's words against testimony: first their order and their edges, then a count of every character.

use foldhash::HashMap;

use super::diff::difference;
use super::source::{Finding, common_prefix_by};
use crate::evidence::testimony::{
    BODY_LANE, GAP, LANES_OF_A_TABLE, TITLE_LANE, Testimony, Turn, is_ideograph, is_of_word, is_shown, readable, tokens,
};
use crate::scan::Chunk;
use crate::tree::{Blocks, Document, PhraseKind, Phrases};

/// After this many bytes in step, text that was passed over was an addition and not the sign of a loss.
const BACK_IN_STEP: usize = 40;
/// Up to this length, a word is sought even where it overlaps a match that was no good.
const SHORT_WORD: usize = 32;

/// The text of a tree, its title first.
pub(super) struct KeptWords {
    text: String,
    body: usize,
    /// The text of links that stand for a frame, a sound or the like, which comes from their attributes.
    labels: String,
}

impl KeptWords {
    pub(super) fn of(page: &Document) -> Self {
        let text = format!("{} ", page.title().unwrap_or_default());
        let mut kept = Self { body: text.len(), text, labels: String::new() };
        kept.blocks(page.blocks());
        kept
    }

    fn blocks(&mut self, blocks: Blocks<'_>) {
        for block in blocks {
            self.phrases(block.phrases());
            self.text.push(' ');
            self.blocks(block.children());
        }
    }

    fn phrases(&mut self, phrases: Phrases<'_>) {
        use PhraseKind as Kind;
        for phrase in phrases {
            let kind = phrase.kind();
            if let Kind::Text(text) = kind {
                self.text.push_str(text);
                continue;
            }
            let stands_apart = matches!(kind, Kind::Break | Kind::Option(_) | Kind::Select | Kind::TextArea)
                || matches!(kind, Kind::Subscript | Kind::Superscript);
            let start = self.text.len();
            self.text.extend(stands_apart.then_some(' '));
            self.phrases(phrase.children());
            self.text.extend(stands_apart.then_some(' '));
            if matches!(kind, Kind::Link(_)) && phrase.element() != Some("a") {
                self.labels.push_str(&self.text[start..]);
            }
        }
    }

    /// Every word of the testimony must be here, whole and in the order of its lane.
    pub(super) fn follow(&self, testimony: &Testimony) -> Result<(), Finding> {
        let mut lanes = vec![Lane::at(self.body), Lane::at(0)];
        let (mut current, mut start) = (BODY_LANE, 0);
        for &(end, turn) in testimony.turns.iter().chain(&[(testimony.words.len(), Turn::To(BODY_LANE))]) {
            if let Err(parting) = lanes[current].follow(&testimony.words[..end], start, &self.text) {
                return Err(self.show_loss(testimony, parting));
            }
            start = end;
            match turn {
                Turn::To(lane) => current = lane,
                Turn::Rewind => lanes[TITLE_LANE] = Lane::at(0),
                Turn::Merge(first) => {
                    let furthest = lanes.drain(first..).map(|lane| lane.at).max();
                    lanes[current].at = lanes[current].at.max(furthest.unwrap_or(0));
                }
                Turn::Branch(first) => {
                    let branch = Lane::at(lanes[current].at);
                    lanes.resize(first + LANES_OF_A_TABLE, branch);
                }
            }
        }
        Ok(())
    }

    fn show_loss(&self, testimony: &Testimony, Parting { in_words, in_tree }: Parting) -> Finding {
        let (before, found) = self.text.split_at(in_tree);
        let before = &before[before.floor_char_boundary(in_tree.saturating_sub(200))..];
        let onward = |text: &str| readable(&format!("{before}{}", &text[..text.floor_char_boundary(2000)]));
        let first = in_words + testimony.words[in_words..].find(is_shown).unwrap_or(0);
        let shown = difference(&onward(&testimony.words[in_words..]), &onward(found));
        Finding { fault: "lacks, joins or changes words", at: Some(testimony.source_of(first)), shown }
    }

    /// Each character must be here as often as in the testimony, since two lanes may have found the same word. If `exact`,
    /// the tree may not have more than was seen.
    pub(super) fn count(&self, testimony: &Testimony, exact: bool) -> Result<(), Finding> {
        let mut balance = Tally::default();
        balance.add(&testimony.words, 1);
        balance.add(&self.text, -1);
        if balance.counts().any(|count| count > 0) {
            let words = surplus(&testimony.words, &[&self.text], |character| balance.of(character) > 0);
            return Err(Finding { fault: "lacks words", at: None, shown: format!("  [-{words}-]") });
        }
        if !exact {
            return Ok(());
        }
        balance.add(&testimony.optional, 1);
        balance.add(&self.labels, 1);
        if balance.counts().map(|count| count.min(0).unsigned_abs()).sum::<usize>() > testimony.generated {
            let allowed = [&testimony.words, &testimony.optional, &self.labels].map(String::as_str);
            let words = surplus(&self.text, &allowed, |character| balance.of(character) < 0);
            return Err(Finding { fault: "has more than the words", at: None, shown: format!("  {{+{words}+}}") });
        }
        Ok(())
    }
}

/// How far one lane of the testimony has been found in the tree.
#[derive(Clone, Copy)]
struct Lane {
    at: usize,
    space: Space,
    /// Where the two were last in step, if text of the tree has lately been passed over.
    doubt: Option<Parting>,
    in_step: usize,
}

#[derive(Clone, Copy)]
struct Parting {
    in_words: usize,
    in_tree: usize,
}

/// What stands between two pieces of text, from the weakest to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Space {
    Seam,
    Blank,
    /// It may vanish between two ideographs.
    LineEnd,
    Block,
}

/// The space that `text` starts with, and its length.
fn leading_space(text: &str) -> (Space, usize) {
    let length = text.find(is_shown).unwrap_or(text.len());
    let kinds = text[..length].chars().map(|character| match character {
        GAP => Space::Block,
        '\n' | '\r' => Space::LineEnd,
        _ if character.is_whitespace() => Space::Blank,
        _ => Space::Seam,
    });
    (kinds.max().unwrap_or(Space::Seam), length)
}

impl Lane {
    fn at(at: usize) -> Self {
        Self { at, space: Space::Seam, doubt: None, in_step: 0 }
    }

    /// Finds each piece of `words` from `from` on, as early in the tree as it can be.
    fn follow(&mut self, words: &str, mut from: usize, tree: &str) -> Result<(), Parting> {
        loop {
            let here = Parting { in_words: from, in_tree: self.at };
            let (space, length) = leading_space(&words[from..]);
            self.space = self.space.max(space);
            from += length;
            if from == words.len() {
                return Ok(());
            }
            let end = words[from..].find(|character| !is_shown(character)).map_or(words.len(), |length| from + length);
            let ends_word = leading_space(&words[end..]).0 != Space::Seam;
            let next = self.at + leading_space(&tree[self.at..]).1;
            let found = self.find(&words[from..end], ends_word, next, tree).ok_or(self.doubt.unwrap_or(here))?;
            if found > next {
                self.doubt.get_or_insert(here);
                self.in_step = 0;
            }
            // From there the two mostly agree for a long way. That counts up to the last space that both have.
            let same = common_prefix_by(&words.as_bytes()[from..], &tree.as_bytes()[found..], Chunk::spaced);
            let whole = words.as_bytes()[from..from + same].iter().rposition(|&byte| byte <= b' ').unwrap_or(0);
            let taken = words[from..from + whole].trim_end_matches(|c| !is_shown(c)).len().max(end - from);
            (from, self.at, self.space) = (from + taken, found + taken, Space::Seam);
            self.in_step += taken;
            if self.in_step >= BACK_IN_STEP {
                self.doubt = None;
            }
        }
    }

    /// The first place from `next` on where `piece` stands, with no letter against an edge at which the page had a space.
    fn find(&self, piece: &str, ends_word: bool, mut next: usize, tree: &str) -> Option<usize> {
        let fits = |at: usize| {
            let (before, after) = (&tree[..at], &tree[at + piece.len()..]);
            let may_touch = match self.space {
                Space::Seam => true,
                Space::LineEnd => before.ends_with(is_ideograph) && piece.starts_with(is_ideograph),
                Space::Blank | Space::Block => false,
            };
            let touches_last = at == self.at && before.ends_with(is_shown);
            let joins_before = touches_last || (before.ends_with(is_of_word) && piece.starts_with(is_of_word));
            let joins_after = ends_word && piece.ends_with(is_of_word) && after.starts_with(is_of_word);
            (may_touch || !joins_before) && !joins_after
        };
        if tree[next..].starts_with(piece) && fits(next) {
            return Some(next);
        }
        let finder = memchr::memmem::Finder::new(piece);
        loop {
            let at = next + finder.find(tree.as_bytes().get(next..)?)?;
            if fits(at) {
                return Some(at);
            }
            next = at + if piece.len() <= SHORT_WORD { 1 } else { piece.len() };
        }
    }
}

/// A count for each character that shows.
struct Tally {
    ascii: [isize; 128],
    others: HashMap<char, isize>,
}

impl Default for Tally {
    fn default() -> Self {
        Self { ascii: [0; 128], others: HashMap::default() }
    }
}

impl Tally {
    fn add(&mut self, text: &str, each: isize) {
        for character in text.chars() {
            match self.ascii.get_mut(character as usize) {
                Some(count) => *count += each,
                None if is_shown(character) => *self.others.entry(character).or_default() += each,
                None => {}
            }
        }
    }

    fn of(&self, character: char) -> isize {
        self.ascii.get(character as usize).or_else(|| self.others.get(&character)).copied().unwrap_or(0)
    }

    fn counts(&self) -> impl Iterator<Item = isize> {
        self.ascii[usize::from(b'!')..=usize::from(b'~')].iter().chain(self.others.values()).copied()
    }
}

/// The first words that are more often in `some` than in `others`, among those that have a `suspect` character.
fn surplus(some: &str, others: &[&str], suspect: impl Fn(char) -> bool) -> String {
    let mut spare = HashMap::<&str, usize>::default();
    for (_, word) in others.iter().flat_map(|text| tokens(text)) {
        *spare.entry(word).or_default() += 1;
    }
    let mut is_surplus = |word: &str| match spare.get_mut(word) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => word.contains(&suspect),
    };
    let words = tokens(some).map(|(_, word)| word);
    words.filter(|word| is_surplus(word)).take(12).collect::<Vec<_>>().join(" ")
}
