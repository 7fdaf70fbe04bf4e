//! Numbers the addresses of links, for a list at the end.

use foldhash::HashMap;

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
