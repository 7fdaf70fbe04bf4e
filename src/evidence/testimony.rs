//! What a page says, as one who read its source reports it: words in order, and addresses, labels and anchors.

use std::ops::Range;

/// Stands for a tag that the tree may or may not part words at, as in `<B>T</B>ide`.
pub(crate) const SEAM: char = '\0';
/// Stands for a tag that ends a word.
pub(crate) const GAP: char = '\u{c}';
/// Stands for the start of a subscript or superscript, which is part of its word and must not be level with it.
pub(crate) const STEP: char = '\u{b}';

#[derive(Clone, Default)]
pub(crate) struct Testimony {
    /// The text as it stood, with a seam or a gap for each tag.
    pub(crate) words: String,
    places: Vec<Place>,
    /// Where in the words each change of lane comes.
    pub(crate) turns: Vec<(usize, Turn)>,
    pub(crate) marks: Vec<Mark>,
    /// The values of all marks.
    pub(crate) values: String,
    /// Text that the tree may have or lack, such as a title that is given twice.
    pub(crate) optional: String,
    /// How many characters the tree may add, such as the quotation marks of `Q`.
    pub(crate) generated: usize,
}

/// A run of text that is the same in the source, or else what one reference stands for.
#[derive(Clone, Copy)]
struct Place {
    in_words: u32,
    in_source: u32,
    length: u32,
}

/// Text that may move runs in a lane of its own, and must keep its order only within that.
#[derive(Clone, Copy)]
pub(crate) enum Turn {
    To(usize),
    /// A title begins, which may be the one that the tree starts with.
    Rewind,
    /// A table begins. This lane and the two after it, for its caption, head and foot, branch off here.
    Branch(usize),
    /// The table with those lanes has ended, so what comes now is after all of them.
    Merge(usize),
}

pub(crate) const BODY_LANE: usize = 0;
pub(crate) const TITLE_LANE: usize = 1;
pub(crate) const LANES_OF_A_TABLE: usize = 3;

/// Something that a visitor sees or follows, and that stands in an attribute.
#[derive(Clone)]
pub(crate) struct Mark {
    pub(crate) kind: MarkKind,
    pub(crate) value: Range<usize>,
    pub(crate) in_source: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum MarkKind {
    Link,
    /// A sound, film or object. Pages name it several times, for different browsers, and one link is enough.
    Medium,
    Image,
    /// An `ALT` text, or the value of a control.
    Label,
    Anchor,
    /// An `ID`, which counts as an anchor if the page links to it.
    Identifier,
    /// The `CONTENT` of a `META` refresh.
    Refresh,
}

impl Testimony {
    pub(crate) fn text(&mut self, text: &str, at: usize) {
        self.places.push(Place { in_words: self.words.len() as u32, in_source: at as u32, length: text.len() as u32 });
        self.words.push_str(text);
    }

    pub(crate) fn turn(&mut self, turn: Turn) {
        self.turns.push((self.words.len(), turn));
    }

    pub(crate) fn mark(&mut self, kind: MarkKind, value: &str, at: usize) {
        let value = kind.push_plain(value, &mut self.values);
        if !value.is_empty() {
            self.marks.push(Mark { kind, value, in_source: at });
        }
    }

    /// Makes some of the words optional. They become seams, so that every offset stays right.
    pub(crate) fn strike(&mut self, range: Range<usize>) {
        self.optional.push_str(&self.words[range.clone()]);
        let seams: String = std::iter::repeat_n(SEAM, range.len()).collect();
        self.words.replace_range(range, &seams);
    }

    /// Where in the words the text from this offset of the source on begins.
    pub(crate) fn words_from(&self, in_source: usize) -> usize {
        let index = self.places.partition_point(|place| (place.in_source as usize) < in_source);
        let next = self.places.get(index).map_or(self.words.len(), |place| place.in_words as usize);
        let Some(last) = self.places[..index].last() else { return next };
        let into_last = in_source - last.in_source as usize;
        if into_last < last.length as usize {
            self.words.floor_char_boundary(last.in_words as usize + into_last)
        } else {
            next
        }
    }

    /// About where in the source an offset of the words is.
    pub(crate) fn source_of(&self, in_words: usize) -> usize {
        let index = self.places.partition_point(|place| place.in_words as usize <= in_words);
        self.places[..index].last().map_or(0, |place| place.in_source as usize + in_words - place.in_words as usize)
    }
}

impl MarkKind {
    pub(crate) fn is_address(self) -> bool {
        matches!(self, Self::Link | Self::Medium | Self::Image | Self::Refresh)
    }

    /// Appends a value in the form in which it is compared: an address on one line and with slashes for backslashes, and
    /// any other with single spaces.
    pub(crate) fn push_plain(self, value: &str, out: &mut String) -> Range<usize> {
        let start = out.len();
        let value = value.trim_matches(|character| !is_shown(character));
        if value.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\') {
            out.push_str(value);
        } else if self.is_address() {
            let kept =
                value.chars().filter(|&character| (character == ' ' && self != Self::Refresh) || is_shown(character));
            out.extend(kept.map(|character| if character == '\\' { '/' } else { character }));
        } else {
            out.push_str(&readable(value));
        }
        start..out.len()
    }
}

/// The text with single spaces and no seams.
pub(crate) fn readable(text: &str) -> String {
    let words = text.split(char::is_whitespace).map(|word| word.replace(|character| !is_shown(character), ""));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Whether a character is one that the tree must keep. U+FFFD only says that there was none.
#[inline]
pub(crate) fn is_shown(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_graphic();
    }
    !(character.is_whitespace() || character.is_control() || matches!(character, '\u{feff}' | '\u{fffd}'..='\u{ffff}'))
}

/// Chinese and Japanese have no spaces between words, so each of their characters counts as one.
#[inline]
pub(crate) fn is_ideograph(character: char) -> bool {
    matches!(character, '\u{2e80}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff01}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

#[inline]
pub(crate) fn is_of_word(character: char) -> bool {
    character.is_alphanumeric() && !is_ideograph(character)
}

/// The runs of letters and digits in a text and each other character that shows, with their offsets.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(is_shown)?;
        let length = text[start..].find(|character| !is_of_word(character)).unwrap_or(text.len() - start);
        end = text.ceil_char_boundary(start + length.max(1));
        Some((start, &text[start..end]))
    })
}
