//! Numbers the addresses of links, for a list at the end.

use foldhash::HashMap;

use crate::{Phrase, PhraseKind};

#[derive(Default)]
pub(crate) struct References<'a> {
    addresses: Vec<&'a str>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> References<'a> {
    /// The number of `address`, counted from 1. An address that comes again keeps its number.
    pub(crate) fn number(&mut self, address: &'a str) -> usize {
        // Most pages have so few links that looking through them beats hashing.
        if self.addresses.len() < 24 {
            if let Some(index) = self.addresses.iter().position(|known| *known == address) {
                return index + 1;
            }
            self.addresses.reserve_exact(24 - self.addresses.len());
            self.addresses.push(address);
            return self.addresses.len();
        }
        if self.numbers.is_empty() {
            self.numbers.reserve(112);
            self.numbers.extend(self.addresses.iter().copied().zip(1..));
        }
        *self.numbers.entry(address).or_insert_with(|| {
            self.addresses.push(address);
            self.addresses.len()
        })
    }

    /// In the order of their numbers.
    pub(crate) fn addresses(&self) -> &[&'a str] {
        &self.addresses
    }
}

/// Whether an address is of any use to a reader who cannot click it. A place in the same page is not.
pub(crate) fn leads_elsewhere(address: &str) -> bool {
    !address.is_empty() && !address.starts_with('#')
}

/// Whether a link's text spells its address, which then need not be written again. The text may have brackets round it,
/// and may leave out what a reader supplies: `mailto:`, `http://`, and the slash after a host.
#[inline]
pub(crate) fn is_own_text(address: &str, link: Phrase<'_>) -> bool {
    let mut children = link.children();
    let Some(first) = children.next() else { return false };
    let is_alone = children.next().is_none();
    match (first.kind(), is_alone) {
        (PhraseKind::Text(text), true) => spells(text, address),
        (PhraseKind::Text(text), false) if text.contains(' ') => false,
        (_, true) => is_own_text(address, first),
        (_, false) => spells(&link.text(), address),
    }
}

/// As [`is_own_text`], for a link that holds only `text`.
#[inline(always)]
pub(crate) fn spells(text: &str, address: &str) -> bool {
    const BRACKETS: usize = "<>.".len();
    const SUPPLIED: usize = "http:///".len();
    let (Some(&last), Some(&last_of_address)) = (text.as_bytes().last(), address.as_bytes().last()) else {
        return false;
    };
    let ends_alike = last == last_of_address || last_of_address == b'/' || !last.is_ascii_alphanumeric();
    let is_as_long = text.len() <= address.len() + BRACKETS && address.len() <= text.len() + SUPPLIED;
    ends_alike && is_as_long && spells_in_full(text, address)
}

fn spells_in_full(text: &str, address: &str) -> bool {
    let (mut bare, address) = (text.as_bytes(), address.as_bytes());
    while let [b'<' | b'(' | b'[', rest @ ..] | [rest @ .., b'>' | b')' | b']' | b'.' | b','] = bare {
        bare = rest;
    }
    let without_scheme = match address.split_at_checked("mailto:".len()) {
        Some((scheme, rest)) if scheme == b"http://" || scheme.eq_ignore_ascii_case(b"mailto:") => rest,
        _ => address,
    };
    let is_host = || address.starts_with(b"http") && address.iter().filter(|&&byte| byte == b'/').count() <= 3;
    let is_same = |address: &[u8]| match (address.strip_prefix(bare), bare.strip_prefix(address)) {
        (Some(b""), _) => true,
        (Some(b"/"), _) | (_, Some(b"/")) => is_host(),
        _ => false,
    };
    text.as_bytes() == address || (!bare.is_empty() && (is_same(address) || is_same(without_scheme)))
}
