//! Changes the addresses in a finished tree.

use std::ops::Range;

use super::arena::Slot;
use super::{Document, Node, address};
use crate::error::Error;
use crate::names::AttributeId;

impl Document {
    /// Passes each address in the page to `rewrite`, and replaces it with what that returns. These are the addresses of
    /// links, images, forms, `LINK` and a `META` refresh. If any is replaced, `BASE` is removed, since it would misdirect them.
    ///
    /// ```
    /// let mut page = html2x::parse(b"<a href=next.html>Next</a>")?;
    /// page.rewrite_links(|address| Some(address.replace(".html", ".md")));
    /// let link = page.blocks().flat_map(|block| block.phrases()).next().unwrap();
    /// assert_eq!(link.kind(), html2x::PhraseKind::Link("next.md"));
    /// # Ok::<(), html2x::Error>(())
    /// ```
    pub fn rewrite_links(&mut self, mut rewrite: impl FnMut(&str) -> Option<String>) {
        if self.replace_addresses(|address| rewrite(address).map(|new| address::sanitized(&new))) {
            let base = self.vocabulary.element_named("base");
            self.head.retain(|slot| slot.element() != base);
        }
    }

    /// Tells whether any address was replaced.
    pub(crate) fn replace_addresses(&mut self, mut replace: impl FnMut(&str) -> Option<String>) -> bool {
        let mut changed = false;
        for (index, range) in self.addresses() {
            let old = self.attributes.value(&self.attributes.slots[index]);
            let Some(address) = replace(&old[range.clone()]) else { continue };
            let new = [&old[..range.start], &address, &old[range.end..]].concat();
            let start = self.attributes.values.len();
            if let Ok(end) = u32::try_from(start + new.len()) {
                self.attributes.values.push_str(&new);
                (self.attributes.slots[index].start, self.attributes.slots[index].end) = (start as u32, end);
                changed = true;
            }
        }
        changed
    }

    /// Each attribute that holds an address, once, with the place of the address in its value. The pieces of a link
    /// that spans blocks share their attributes, and those of nodes that a pass left out are still stored.
    fn addresses(&self) -> Vec<(usize, Range<usize>)> {
        let mut found = Vec::new();
        let base = self.head().position(|entry| entry.element() == Some("base"));
        let head = self.head.iter().enumerate().filter(|&(place, _)| Some(place) != base).map(|(_, slot)| slot);
        let with_attributes = head.chain(&self.nodes).filter(|slot| slot.attribute_count > 0);
        for index in with_attributes.flat_map(|slot| slot.attributes()) {
            let attribute = self.attributes.slots[index];
            if attribute.name.is_address() {
                found.push((index, 0..self.attributes.value(&attribute).len()));
            }
        }
        found.extend(self.head().find(Node::is_refresh).and_then(|entry| self.redirection(entry.slot)));
        found.sort_by_key(|(index, _)| *index);
        found.dedup();
        found
    }

    fn redirection(&self, refresh: Slot) -> Option<(usize, Range<usize>)> {
        let index = refresh.attributes().find(|&index| self.attributes.slots[index].name == AttributeId::CONTENT)?;
        Some((index, address::redirection(self.attributes.value(&self.attributes.slots[index]))?))
    }

    /// Makes relative addresses absolute, by `BASE` or else by `given`. A link within the page stays one.
    pub(crate) fn resolve_links(&mut self, given: Option<&url::Url>) -> Result<(), Error> {
        let element = self.head().find(|node| node.element() == Some("base"));
        let own = element.and_then(|node| node.attribute_by_id(AttributeId::HREF));
        let own = own.and_then(|href| url::Url::options().base_url(given).parse(href).ok());
        self.base = own.filter(address::can_be_base).or_else(|| given.cloned());
        let Some(base) = self.base.clone() else { return Ok(()) };
        let addresses = self.attributes.slots.iter().filter(|attribute| attribute.name.is_address()).count();
        self.check_size(addresses.saturating_mul(base.as_str().len()))?;
        self.replace_addresses(|address| address::resolve(&base, address));
        Ok(())
    }
}

impl Node<'_> {
    /// Whether it is `<META HTTP-EQUIV=Refresh>`.
    pub(crate) fn is_refresh(&self) -> bool {
        self.attribute("http-equiv").is_some_and(|name| name.eq_ignore_ascii_case("refresh"))
    }
}
