//! Breaks text into lines: at spaces, and between wide characters where Unicode allows.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::scan::{self, Chunk};

const NO_BREAK_SPACE: char = '\u{a0}';
const SOFT_HYPHEN: char = '\u{ad}';

#[inline]
pub(super) fn width_of(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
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
    if memchr::memchr(0xc2, text.as_bytes()).is_none() {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().filter(|&c| c != SOFT_HYPHEN).map(|c| if c == NO_BREAK_SPACE { ' ' } else { c }).collect())
}

/// Calls `each` for every line. A `width` of 0 breaks only at line feeds. A word is never divided.
#[inline]
pub(super) fn wrap(text: &str, width: usize, mut each: impl FnMut(&str)) {
    let width = if width == 0 { usize::MAX } else { width };
    let mut rest = text;
    while !rest.is_empty() {
        let stop = scan::find(rest.as_bytes(), 0, |chunk: Chunk| chunk.is(b'\n') | chunk.non_ascii());
        let end = if rest.as_bytes().get(stop).is_some_and(|byte| !byte.is_ascii()) {
            let end = rest.find('\n').unwrap_or(rest.len());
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
#[inline]
fn wrap_ascii(mut text: &str, width: usize, each: &mut impl FnMut(&str)) {
    while text.len() > width {
        let bytes = text.as_bytes();
        let space = last_space(&bytes[..=width]);
        let Some(space) = space.or_else(|| memchr::memchr(b' ', bytes)) else { break };
        each(&text[..space]);
        text = &text[space + 1..];
    }
    each(text);
}

#[inline(always)]
fn last_space(line: &[u8]) -> Option<usize> {
    let start = line.len().saturating_sub(scan::WIDTH);
    let near = Chunk::load(line, start).is(b' ').bits().checked_ilog2().map(|at| start + at as usize);
    near.or_else(|| memchr::memrchr(b' ', line))
}

fn wrap_unicode(text: &str, width: usize, each: &mut dyn FnMut(&str)) {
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
