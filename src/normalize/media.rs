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
const LATE_SOURCES: [&str; 2] = ["data-src", "data-lazy-src"];
/// Other scripts keep a switch or a title in these, so they count only if they look like a file's address.
const POSSIBLE_SOURCES: [&str; 5] = ["data-original", "data-lazy", "data-original-src", "data-echo", "data-lazyload"];
const LATE_SETS: [&str; 2] = ["data-srcset", "data-lazy-srcset"];
/// What names a picture that has no `SRC` at all. The last two are SVG's.
const OTHER_SOURCES: [&str; 3] = ["srcset", "href", "xlink:href"];
/// The names of the `PARAM`s that players took their file from.
const FILE_PARAMETERS: [&str; 4] = ["movie", "src", "url", "filename"];

/// Pages name one file several times over, for different browsers.
#[derive(Default)]
pub(super) struct Media {
    /// The address of the last sound or film.
    last_file: String,
    /// That of the last picture, if it loads late, and the offset of its tag.
    late_picture: String,
    late_picture_at: usize,
}

impl Normalizer<'_> {
    #[inline]
    pub(super) fn image(&mut self, mut slot: Slot, attributes: &[Attribute<'_>]) {
        if attributes.len() > usize::from(slot.attribute_count) {
            slot = self.with_late_source(slot, attributes);
        }
        if !self.media.late_picture.is_empty() && self.repeats_late_picture(slot) {
            return;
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
        let possible = || first_of(&POSSIBLE_SOURCES).filter(|value| value.contains(['.', '/']));
        // A set that has the SRC among its sizes adds nothing to it.
        let set = || first_of(&LATE_SETS).filter(|set| has_none || !set.contains(early)).and_then(first_candidate);
        let Some(late) = first_of(&LATE_SOURCES).or_else(possible).or_else(set).or_else(other) else { return slot };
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
        (self.media.late_picture, self.media.late_picture_at) = (late.clone(), self.writer.at);
        self.with_attribute(slot, AttributeId::SRC, &late)
    }

    /// `<IMG DATA-SRC=quay.jpg><NOSCRIPT><IMG SRC=quay.jpg></NOSCRIPT>` showed one picture, with or without scripts.
    #[cold]
    fn repeats_late_picture(&mut self, slot: Slot) -> bool {
        if self.media.late_picture_at == self.writer.at {
            return false;
        }
        let late = std::mem::take(&mut self.media.late_picture);
        let last = self.writer.document.nodes.last().filter(|last| last.kind == Kind::Image);
        let alt = self.attribute(slot, AttributeId::ALT);
        let is_same = last.is_some_and(|&last| self.attribute(last, AttributeId::ALT) == alt)
            && self.attribute(slot, AttributeId::SRC) == Some(&late);
        if is_same {
            let both = format!("{late} {}", alt.unwrap_or_default());
            self.repair_quoting(RepairKind::UnshownContent, self.writer.at, both.trim_end());
        }
        is_same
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
    pub(super) fn reference(&mut self, source: Slot, reference: Reference, attributes: &[Attribute<'_>]) {
        let source = self.with_late_file(source, attributes);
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
            if self.media.last_file == address {
                return self.repair_quoting(RepairKind::UnshownContent, self.writer.at, &address);
            }
            self.media.last_file.clone_from(&address);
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

    /// `<IFRAME DATA-SRC=map.html>` is loaded late, as pictures are.
    fn with_late_file(&mut self, source: Slot, attributes: &[Attribute<'_>]) -> Slot {
        let Some(late) = LATE_SOURCES.iter().find_map(|name| written(attributes, name)) else { return source };
        let early = self.attribute(source, AttributeId::SRC).unwrap_or_default();
        if early == "about:blank" {
            self.repair_quoting(RepairKind::UnshownContent, self.writer.at, "about:blank");
        } else if !early.is_empty() {
            return source;
        }
        let late = self.address(late);
        self.with_attribute(source, AttributeId::SRC, &late)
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
