//! Pictures, and the frames, sounds and films that become links.

use super::Normalizer;
use super::attributes::written;
use super::role::Reference;
use crate::names::AttributeId;
use crate::repair::RepairKind;
use crate::sgml::lexer::Attribute;
use crate::tree::address;
use crate::tree::arena::{Kind, Slot};

/// Where scripts find the picture that they load once it comes into view.
const LATE_SOURCES: [&str; 4] = ["data-src", "data-original", "data-lazy-src", "data-lazy"];
/// What names a picture that has no `SRC` at all. The last two are SVG's.
const OTHER_SOURCES: [&str; 4] = ["srcset", "data-srcset", "href", "xlink:href"];
/// The names of the `PARAM`s that players took their file from.
const FILE_PARAMETERS: [&str; 4] = ["movie", "src", "url", "filename"];

impl Normalizer<'_> {
    #[inline]
    pub(super) fn image(&mut self, mut slot: Slot, attributes: &[Attribute<'_>]) {
        if attributes.len() > usize::from(slot.attribute_count) {
            slot = self.with_late_source(slot, attributes);
        }
        self.object(slot.with_element(self.roles.image.or(slot.element())));
    }

    /// `<IMG SRC=blank.gif DATA-SRC=quay.jpg>` showed quay.jpg.
    #[inline(never)]
    fn with_late_source(&mut self, slot: Slot, attributes: &[Attribute<'_>]) -> Slot {
        let first_of = |names: &[&str]| {
            names.iter().filter_map(|name| written(attributes, name)).find(|value| !value.trim().is_empty())
        };
        let early = self.attribute(slot, AttributeId::SRC).unwrap_or_default();
        let has_none = early.is_empty() || early.starts_with("data:");
        let other = || first_of(&OTHER_SOURCES).filter(|_| has_none).and_then(first_candidate);
        let Some(late) = first_of(&LATE_SOURCES).or_else(other) else { return slot };
        let (early, late) = (early.to_owned(), self.address(late));
        if late == early || late.is_empty() || address::runs_script(&late) {
            return slot;
        }
        if !has_none {
            // It may be a smaller copy, which an archive has where it lacks the other.
            let mut placeholder = Slot::new(Kind::Image, self.roles.image);
            placeholder = self.with_attribute(placeholder, AttributeId::SRC, &early);
            placeholder = self.with_attribute(placeholder, AttributeId::ALT, "");
            placeholder = self.as_hidden(placeholder);
            self.object(placeholder);
        } else if !early.is_empty() {
            self.repair_quoting(RepairKind::UnshownContent, self.writer.at, &early);
        }
        self.with_attribute(slot, AttributeId::SRC, &late)
    }

    /// HTML 3.0's `FIG` is a picture, and then the blocks that describe it.
    pub(super) fn start_figure(&mut self, slot: Slot) {
        self.boundary();
        if self.attribute(slot, AttributeId::SRC).is_some() {
            self.object(slot.with_element(self.roles.image));
            self.boundary();
        }
    }

    /// Adds a link to the file that an element names, with the best text that its attributes allow.
    pub(super) fn reference(&mut self, source: Slot, reference: Reference) {
        if reference == Reference::Frame {
            self.end_leaf();
        }
        if let Some(poster) = self.address_in(source, "poster") {
            let picture = self.with_attribute(Slot::new(Kind::Image, self.roles.image), AttributeId::SRC, &poster);
            self.object(picture);
        }
        let Some(address) = self.address_of(source, reference) else {
            // An area that led nowhere, or only to a script.
            if let Some(text) = self.attribute(source, AttributeId::ALT).map(str::to_owned) {
                self.repair_quoting(RepairKind::UnshownContent, self.writer.at, &text);
            }
            return;
        };
        if matches!(reference, Reference::Medium | Reference::Parameter) {
            if self.phrases.link.last_medium == address {
                return;
            }
            self.phrases.link.last_medium.clone_from(&address);
        }
        let value = |name| self.attribute(source, name).map(str::trim).filter(|value| !value.is_empty());
        let names = [AttributeId::ALT, AttributeId::TITLE, AttributeId::NAME];
        let label = names.into_iter().find_map(value).filter(|_| reference != Reference::Parameter);
        let label = label.unwrap_or(&address).to_owned();

        let mut link = self.with_attribute(Slot::new(Kind::Link, source.element()), AttributeId::HREF, &address);
        if self.is_out_of_sight(source) {
            link = self.as_hidden(link);
        }
        self.insert_link(link, &label);
        if reference == Reference::Frame {
            self.end_leaf();
        }
    }

    fn address_of(&mut self, source: Slot, reference: Reference) -> Option<String> {
        if reference != Reference::Parameter {
            return ["href", "src", "data"].into_iter().find_map(|name| self.address_in(source, name));
        }
        let name = self.attribute(source, AttributeId::NAME)?;
        FILE_PARAMETERS.iter().find(|known| known.eq_ignore_ascii_case(name))?;
        self.address_in(source, "value")
    }

    /// The value of an attribute, made safe to stand as an address.
    fn address_in(&mut self, source: Slot, name: &str) -> Option<String> {
        let value = self.attribute_named(source, name)?.trim().replace(['\n', '\t'], "");
        if address::runs_script(&value) {
            self.repair_quoting(RepairKind::ScriptAddress, self.writer.at, &value);
            return None;
        }
        Some(address::with_slashes(&value)).filter(|address| !address.is_empty())
    }

    /// Whether it is hidden, or has no size.
    fn is_out_of_sight(&self, source: Slot) -> bool {
        let is_tiny =
            |name| matches!(self.attribute_named(source, name).map(str::trim), Some("0" | "1" | "0px" | "1px"));
        self.attribute(source, AttributeId::HIDDEN).is_some() || is_tiny("width") || is_tiny("height")
    }
}

/// The first address of a set such as `quay.jpg 1x, quay-large.jpg 2x`.
fn first_candidate(set: &str) -> Option<&str> {
    set.split_ascii_whitespace().next().map(|address| address.trim_end_matches(','))
}
