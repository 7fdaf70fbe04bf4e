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

#[inline]
fn spells(text: &str, address: &str) -> bool {
    const BRACKETS: usize = "<>.".len();
    const SUPPLIED: usize = "http:///".len();
    if text.len() > address.len() + BRACKETS + 1 || text.len() + SUPPLIED < address.len() {
        return false;
    }
    let bare = text.trim_start_matches(['<', '(', '[']).trim_end_matches(['>', ')', ']', '.', ',']);
    let without_scheme = match address.split_at_checked("mailto:".len()) {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("mailto:") || scheme == "http://" => rest,
        _ => address,
    };
    let is_host = address.starts_with("http") && address.bytes().filter(|&byte| byte == b'/').count() <= 3;
    let is_same =
        |address: &str| bare == address || (is_host && bare.trim_end_matches('/') == address.trim_end_matches('/'));
    text == address || (!bare.is_empty() && (is_same(address) || is_same(without_scheme)))
}
