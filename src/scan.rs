//! Searches sixteen bytes at a time.
//!
//! A page of the period has a tag every 35 bytes. At that length a call to `memchr` costs more than the search,
//! and it knows no ranges, so the hot loops inline these instead. They compile to SSE2 and NEON, which every x86-64
//! and 64-bit ARM machine has.

use wide::u8x16;

/// The number of bytes in a [`Chunk`].
pub(crate) const WIDTH: usize = 16;

/// Sixteen bytes. A test gives one bit for each, the first byte in the lowest bit.
#[derive(Clone, Copy)]
pub(crate) struct Chunk(u8x16);

/// The outcome of a test on a [`Chunk`].
#[derive(Clone, Copy)]
pub(crate) struct Hits(u8x16);

impl Chunk {
    /// The bytes from `at` on, padded with zeros past the end.
    #[inline(always)]
    pub(crate) fn load(bytes: &[u8], at: usize) -> Self {
        match bytes.get(at..at.wrapping_add(WIDTH)).and_then(|whole| whole.try_into().ok()) {
            Some(whole) => Self(u8x16::from_array(whole)),
            None => Self(u8x16::from_array(padded(bytes.get(at..).unwrap_or_default()))),
        }
    }

    /// Eight bytes, the first in the lowest bits, and eight zeros.
    #[inline(always)]
    pub(crate) fn of_word(word: u64) -> Self {
        Self(u8x16::from_array(u128::from(word).to_le_bytes()))
    }

    #[inline(always)]
    pub(crate) fn is(self, byte: u8) -> Hits {
        Hits(self.0.simd_eq(u8x16::splat(byte)))
    }

    #[inline(always)]
    pub(crate) fn equals(self, other: Self) -> Hits {
        Hits(self.0.simd_eq(other.0))
    }

    #[inline(always)]
    pub(crate) fn within(self, low: u8, high: u8) -> Hits {
        let offset = self.0 - u8x16::splat(low);
        Hits(offset.min(u8x16::splat(high - low)).simd_eq(offset))
    }

    /// Spaces and control characters.
    #[inline(always)]
    pub(crate) fn blank(self) -> Hits {
        self.within(0, b' ')
    }

    #[inline(always)]
    pub(crate) fn non_ascii(self) -> Hits {
        self.within(0x80, 0xff)
    }

    /// Lower case for letters; digits, `.`, `-` and `:` are unchanged.
    #[inline(always)]
    pub(crate) fn folded(self) -> Self {
        Self(self.0 | u8x16::splat(0x20))
    }

    /// Every control character turned into a space.
    #[inline(always)]
    pub(crate) fn spaced(self) -> Self {
        Self(self.0.max(u8x16::splat(b' ')))
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; WIDTH] {
        self.0.to_array()
    }
}

/// Fewer than sixteen bytes, by two overlapping loads: a `memcpy` of unknown length is several times slower.
#[inline]
fn padded(bytes: &[u8]) -> [u8; WIDTH] {
    let length = bytes.len();
    let wide = if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << (8 * (length - 8))
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4)))
    } else if length > 0 {
        let byte = |at: usize| u32::from(bytes[at]) << (8 * at);
        u128::from(byte(0) | byte(length / 2) | byte(length - 1))
    } else {
        0
    };
    wide.to_le_bytes()
}

impl Hits {
    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        self.0.to_bitmask()
    }
}

impl std::ops::BitOr for Hits {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::Not for Hits {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// The offset of the first byte from `from` on that passes `test`, or the length if none does.
#[inline(always)]
pub(crate) fn find(bytes: &[u8], from: usize, test: impl Fn(Chunk) -> Hits) -> usize {
    let mut rest = bytes.get(from..).unwrap_or_default();
    // Most runs end within 32 bytes, so testing that many at once leaves the loop at a predictable point.
    while let Some((whole, after)) = rest.split_first_chunk::<{ 2 * WIDTH }>() {
        let bits = test(Chunk::load(whole, 0)).bits() | test(Chunk::load(whole, WIDTH)).bits() << WIDTH;
        if bits != 0 {
            return bytes.len() - rest.len() + bits.trailing_zeros() as usize;
        }
        rest = after;
    }
    if let Some((&whole, after)) = rest.split_first_chunk() {
        let bits = test(Chunk(u8x16::from_array(whole))).bits();
        if bits != 0 {
            return bytes.len() - rest.len() + bits.trailing_zeros() as usize;
        }
        rest = after;
    }
    // The last sixteen bytes overlap some that have been seen, whose bits are shifted out.
    let bits = match bytes.last_chunk() {
        Some(&last) => test(Chunk(u8x16::from_array(last))).bits() >> (WIDTH - rest.len()),
        None => test(Chunk(u8x16::from_array(padded(rest)))).bits(),
    };
    bytes.len() - rest.len() + (bits | 1 << rest.len()).trailing_zeros() as usize
}

/// The offset of the last byte that passes `test`, which zero must not.
#[inline(always)]
pub(crate) fn rfind(mut bytes: &[u8], test: impl Fn(Chunk) -> Hits) -> Option<usize> {
    while !bytes.is_empty() {
        let start = bytes.len().saturating_sub(WIDTH);
        if let Some(last) = test(Chunk::load(bytes, start)).bits().checked_ilog2() {
            return Some(start + last as usize);
        }
        bytes = &bytes[..start];
    }
    None
}

/// Whether any byte passes `test`. Made for long input where few do.
#[inline(always)]
pub(crate) fn any(bytes: &[u8], test: impl Fn(Chunk) -> Hits) -> bool {
    let (blocks, rest) = bytes.as_chunks::<{ 4 * WIDTH }>();
    blocks.iter().any(|block| {
        let hits = |index: usize| test(Chunk::load(block, index * WIDTH));
        (hits(0) | hits(1) | hits(2) | hits(3)).bits() != 0
    }) || find(rest, 0, test) < rest.len()
}

/// Appends `text`, and lets `replace` write each character whose first byte passes `test`.
#[inline(always)]
pub(crate) fn push_replacing(
    out: &mut String,
    text: &str,
    test: impl Fn(Chunk) -> Hits,
    mut replace: impl FnMut(&mut String, usize),
) {
    let mut from = 0;
    loop {
        let at = find(text.as_bytes(), from, &test);
        out.push_str(&text[from..at]);
        if at == text.len() {
            return;
        }
        replace(out, at);
        from = text.ceil_char_boundary(at + 1);
    }
}

/// The offset of `needle` from `from` on, in any letter case.
pub(crate) fn find_ignoring_case(bytes: &[u8], from: usize, needle: &[u8]) -> Option<usize> {
    let first = needle.first()?;
    memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), bytes.get(from..)?)
        .map(|at| from + at)
        .find(|&at| starts_ignoring_case(&bytes[at..], needle))
}

/// What is before the first `byte`, which is ASCII, and what is after it. Without one, all of `text` is before it.
#[inline]
pub(crate) fn split_at_byte(text: &str, byte: u8) -> (&str, &str) {
    let (before, rest) = text.split_at(find(text.as_bytes(), 0, |chunk| chunk.is(byte)));
    (before, &rest[rest.len().min(1)..])
}

/// The words of `text` with one space between each two.
pub(crate) fn single_spaced(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

pub(crate) fn starts_ignoring_case(bytes: &[u8], prefix: &[u8]) -> bool {
    bytes.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// A run of text together with what follows it, so that it can be read in whole chunks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run<'a> {
    pub(crate) onward: &'a str,
    pub(crate) length: usize,
}

impl<'a> Run<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { onward: text, length: text.len() }
    }

    pub(crate) fn as_str(self) -> &'a str {
        &self.onward[..self.length]
    }

    /// The run from `start` on.
    pub(crate) fn skip(self, start: usize) -> Self {
        Self { onward: &self.onward[start..], length: self.length - start }
    }

    /// The length of the white space that it starts with.
    #[inline(always)]
    pub(crate) fn leading_space(self) -> usize {
        let bytes = self.onward.as_bytes();
        let mut length = 0;
        loop {
            let more = Chunk::load(bytes, length).blank().bits().trailing_ones() as usize;
            length += more;
            if more < WIDTH || length >= self.length {
                return length.min(self.length);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_found_at_every_offset_of_every_length() {
        for length in 0..150 {
            let mut bytes = vec![b'a'; length];
            assert_eq!(find(&bytes, 0, Chunk::blank), length, "the padding is no hit");
            assert!(!any(&bytes, Chunk::blank));
            for at in 0..length {
                bytes[at] = b'\t';
                assert_eq!(find(&bytes, 0, Chunk::blank), at);
                assert_eq!(rfind(&bytes, |chunk| chunk.is(b'\t')), Some(at));
                assert!(any(&bytes, Chunk::blank));
                bytes[at] = b'a';
            }
        }
    }
}
