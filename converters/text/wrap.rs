//! Breaks text into lines: at spaces, and between wide characters where Unicode allows.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::scan::{self, Chunk};

const NO_BREAK_SPACE: char = '\u{a0}';
const SOFT_HYPHEN: char = '\u{ad}';

#[inline]
pub(super) fn width_of(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { width_of_unicode(text) }
}

fn width_of_unicode(text: &str) -> usize {
    if is_narrow(text) { text.len() - continuations(text.as_bytes()) } else { text.width() }
}

/// Whether each character is sure to take one column: Latin, Greek and Russian letters, and the usual punctuation.
fn is_narrow(text: &str) -> bool {
    let is_doubtful = |chunk: Chunk| chunk.is(0xc2) | chunk.within(0xcb, 0xcd) | chunk.within(0xd2, 0xff);
    let mut at = 0;
    loop {
        at = scan::find(text.as_bytes(), at, is_doubtful);
        match text[at..].chars().next() {
            None => return true,
            Some(character @ ('\u{a0}'..='\u{ac}' | '\u{ae}'..='\u{bf}' | '‐'..='‧' | '‹' | '›' | '€' | '™')) =>
            {
                at += character.len_utf8();
            }
            Some(_) => return false,
        }
    }
}

/// How many of the bytes start no character.
fn continuations(bytes: &[u8]) -> usize {
    let in_chunk = |at| Chunk::load(bytes, at).within(0x80, 0xbf).bits();
    (0..bytes.len()).step_by(scan::WIDTH).map(in_chunk).filter(|&bits| bits != 0).map(u32::count_ones).sum::<u32>()
        as usize
}

/// The widths between which something can be set.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// That of the longest word.
    pub(super) least: usize,
    /// That of the longest line, if none is wrapped.
    pub(super) most: usize,
}

impl Extent {
    pub(super) fn of_flowing(text: &str) -> Self {
        let mut extent = Self::default();
        if text.is_ascii() {
            let (mut word, mut line) = (0, 0);
            for byte in text.bytes() {
                word = if byte <= b' ' { 0 } else { word + 1 };
                line = if byte == b'\n' { 0 } else { line + 1 };
                extent.include(Self { least: word, most: line });
            }
            return extent;
        }
        for line in text.split('\n') {
            let mut start = 0;
            for end in break_points(line) {
                extent.least = extent.least.max(width_of(line[start..end].trim_ascii_end()));
                start = end;
            }
            extent.most = extent.most.max(width_of(line));
        }
        extent
    }

    pub(super) fn of_literal(text: &str) -> Self {
        let widest = text.split('\n').map(width_of).max().unwrap_or(0);
        Self { least: widest, most: widest }
    }

    pub(super) fn beside(self, margin: usize) -> Self {
        if self.most == 0 { self } else { Self { least: self.least + margin, most: self.most + margin } }
    }

    pub(super) fn include(&mut self, other: Self) {
        *self = Self { least: self.least.max(other.least), most: self.most.max(other.most) };
    }
}

/// Once lines are broken, no-break spaces and soft hyphens have done their work.
pub(super) fn plain_spaces(text: &str) -> Cow<'_, str> {
    if !scan::any(text.as_bytes(), |chunk| chunk.is(0xc2)) {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    scan::push_replacing(
        &mut plain,
        text,
        |chunk| chunk.is(0xc2),
        |plain, at| match text[at..].chars().next() {
            Some(NO_BREAK_SPACE) => plain.push(' '),
            Some(SOFT_HYPHEN) | None => {}
            Some(other) => plain.push(other),
        },
    );
    Cow::Owned(plain)
}

/// Calls `each` for every line. A `width` of 0 breaks only at line feeds. A word is never divided.
#[inline(always)]
pub(super) fn wrap(text: &str, width: usize, mut each: impl FnMut(&str)) {
    let width = if width == 0 { usize::MAX } else { width };
    let mut rest = text;
    while !rest.is_empty() {
        let stop = scan::find(rest.as_bytes(), 0, |chunk: Chunk| chunk.is(b'\n') | chunk.non_ascii());
        let end = if rest.as_bytes().get(stop).is_some_and(|byte| !byte.is_ascii()) {
            let end = scan::find(rest.as_bytes(), stop, |chunk| chunk.is(b'\n'));
            wrap_unicode(&rest[..end], width, &mut |line| each(plain_spaces(line).trim_end_matches(' ')));
            end
        } else {
            wrap_ascii(&rest[..stop], width, &mut each);
            stop
        };
        rest = rest.get(end + 1..).unwrap_or_default();
    }
}

/// Jumps a line's width ahead and looks back for a space, so most bytes are never read.
#[inline(always)]
fn wrap_ascii(mut text: &str, width: usize, each: &mut impl FnMut(&str)) {
    loop {
        let bytes = text.as_bytes();
        let too_long = bytes.get(..width.saturating_add(1));
        let space = too_long.and_then(|line| last_space(line).or_else(|| memchr::memchr(b' ', bytes)));
        let space = space.map(|space| before_lone_stop(bytes, space));
        each(&text[..space.unwrap_or(text.len())]);
        let Some(space) = space else { return };
        text = &text[space + 1..];
    }
}

/// The `.` of `see the chart .` starts no line, so the break at `space` moves back a word if there is one.
#[inline(always)]
fn before_lone_stop(bytes: &[u8], space: usize) -> usize {
    match bytes[space + 1..] {
        [b'.' | b',' | b';' | b':' | b')' | b']'] | [b'.' | b',' | b';' | b':' | b')' | b']', b' ', ..] => {
            memchr::memrchr(b' ', &bytes[..space]).filter(|&earlier| earlier > 0).unwrap_or(space)
        }
        _ => space,
    }
}

#[inline(always)]
fn last_space(line: &[u8]) -> Option<usize> {
    scan::rfind(line, |chunk| chunk.is(b' '))
}

#[inline(never)]
fn wrap_unicode(text: &str, width: usize, each: &mut dyn FnMut(&str)) {
    // No character has more columns than bytes.
    if text.len() <= width {
        each(text);
    } else if is_narrow(text) {
        wrap_narrow(text, width, each);
    } else {
        wrap_by_words(text, width, each);
    }
}

/// As [`wrap_ascii`], but the jump is longer by each byte that starts no character.
fn wrap_narrow(mut text: &str, width: usize, each: &mut dyn FnMut(&str)) {
    loop {
        let bytes = text.as_bytes();
        let (mut counted, mut end) = (0, width + 1);
        while counted < end && end <= bytes.len() {
            (counted, end) = (end, end + continuations(&bytes[counted..end]));
        }
        let space = bytes.get(..end).and_then(|line| last_space(line).or_else(|| memchr::memchr(b' ', bytes)));
        let Some(space) = space else { return each(text) };
        each(&text[..space]);
        text = &text[space + 1..];
    }
}

fn wrap_by_words(text: &str, width: usize, each: &mut dyn FnMut(&str)) {
    let (mut start, mut used, mut last) = (0, 0, 0);
    for end in break_points(text) {
        let piece = &text[last..end];
        let word = width_of(piece.trim_end_matches(' '));
        if last > start && used + word > width {
            each(&text[start..last]);
            (start, used) = (last, 0);
        }
        used += word + usize::from(piece.ends_with(' '));
        last = end;
    }
    each(&text[start..]);
}

/// The offsets at which a line may start, and the end of the text.
fn break_points(text: &str) -> Box<dyn Iterator<Item = usize> + '_> {
    let end = std::iter::once(text.len());
    if text.bytes().all(|byte| byte < 0xe3) {
        return Box::new(memchr::memchr_iter(b' ', text.as_bytes()).map(|at| at + 1).chain(end));
    }
    let is_wide = |character: char| character.width() == Some(2);
    let mut allowed = unicode_linebreak::linebreaks(text).map(|(at, _)| at).peekable();
    let points = text.char_indices().filter(move |&(at, after)| {
        while allowed.next_if(|&point| point < at).is_some() {}
        // A link's number stays with its text.
        let by_unicode =
            allowed.peek() == Some(&at) && after != '[' && (is_wide(after) || text[..at].ends_with(is_wide));
        by_unicode || text[..at].ends_with(' ')
    });
    Box::new(points.map(|(at, _)| at).chain(end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_that_is_taken_for_narrow_is_one_column_wide() {
        let texts = ('\u{a0}'..=char::MAX).map(String::from).filter(|text| is_narrow(text));
        let wrong: Vec<_> = texts.filter(|text| text.width() != 1).collect();
        assert_eq!(wrong, [""; 0]);
    }

    #[test]
    fn jumping_ahead_breaks_lines_where_measuring_each_word_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut word = || (0..random.usize(1..9)).map(|_| random.choice(['a', 'é', 'ж', '—']).unwrap()).collect();
            let words: Vec<String> = (0..12).map(|_| word()).collect();
            let (text, width) = (words.join(" "), random.usize(1..40));
            let (mut jumped, mut measured) = (Vec::new(), Vec::new());
            wrap_narrow(&text, width, &mut |line| jumped.push(line.to_owned()));
            wrap_by_words(&text, width, &mut |line| measured.push(line.trim_end().to_owned()));
            assert_eq!(jumped, measured);
        }
    }
}
