//! The title and the rest of the head, wherever in the page they stand.

use super::Normalizer;
use super::captures::{Capture, push_collapsed};
use crate::names::AttributeId;
use crate::repair::RepairKind;
use crate::tree::arena::Slot;
use crate::tree::{Mark, address};

impl Normalizer<'_> {
    /// `HTML` or `BODY`. The first to give a language or a direction decides it.
    pub(super) fn root(&mut self, slot: Slot) {
        self.boundary();
        for name in [AttributeId::LANG, AttributeId::DIR] {
            let root = self.writer.document.root;
            if let (None, Some(value)) = (self.attribute(root, name), self.attribute(slot, name)) {
                let value = value.replace(['\n', '\t'], " ");
                self.writer.document.root = self.with_attribute(root, name, &value);
            }
        }
    }

    pub(super) fn head_entry(&mut self, mut slot: Slot) {
        if slot.attribute_count == 0 {
            return;
        }
        // Open Graph says PROPERTY for NAME, and LaTeX2HTML said VALUE for CONTENT.
        slot = self.with_synonym(slot, AttributeId::NAME, "property");
        slot = self.with_synonym(slot, AttributeId::CONTENT, "value");
        let attributes = &self.writer.document.attributes;
        let mut values = attributes.of(slot).iter().map(|attribute| attributes.value(attribute));
        if let Some(script) = values.find(|value| address::redirects_to_script(value)).map(str::to_owned) {
            return self.repair_quoting(RepairKind::ScriptAddress, self.writer.at, &script);
        }
        if self.attribute_named(slot, "http-equiv").is_some_and(|name| name.eq_ignore_ascii_case("refresh")) {
            slot = self.writer.document.marked(slot, Mark::Redirect);
        }
        self.writer.document.head.push(slot);
    }

    /// Replaces the attribute `synonym` by the one that it stands for.
    pub(super) fn with_synonym(&mut self, slot: Slot, name: AttributeId, synonym: &str) -> Slot {
        let Some(synonym) = self.writer.document.vocabulary.attribute_named(synonym) else { return slot };
        let Some(value) = self.attribute(slot, synonym).map(str::to_owned) else { return slot };
        let slot = self.writer.document.attributes.without(slot, synonym);
        if self.attribute(slot, name).is_some() { slot } else { self.with_attribute(slot, name, &value) }
    }

    pub(super) fn start_title(&mut self) {
        if self.captures.drawings > 0 {
            self.start_annotation();
        } else {
            self.captures.current = Capture::Title;
        }
    }

    pub(super) fn end_title(&mut self) {
        self.keep_title(self.captures.text.len());
    }

    /// A title that was never closed would have hidden the page, so it ends with its first line.
    pub(super) fn cut_title(&mut self) {
        self.repair(RepairKind::UnclosedTitle);
        self.captures.title_was_cut = true;
        let text = &self.captures.text;
        let start = text.len() - text.trim_ascii_start().len();
        self.keep_title(text[start..].find('\n').map_or(text.len(), |length| start + length));
    }

    /// Makes the first `length` bytes of the captured text the title, and the rest text of the body.
    fn keep_title(&mut self, length: usize) {
        self.captures.current = Capture::None;
        let mut captured = std::mem::take(&mut self.captures.text);
        let mut body = &captured[length..];
        if self.writer.document.title.is_empty() {
            push_collapsed(&mut self.writer.document.title, &captured[..length]);
        } else if self.repeats_title(&captured) {
            body = "";
        } else {
            self.repair(RepairKind::RepeatedTitle);
            body = &captured;
        }
        if !body.trim_ascii().is_empty() {
            self.end_leaf();
            self.write(body);
            if length == captured.len() {
                self.end_leaf();
            }
        }
        captured.clear();
        self.captures.text = captured;
    }

    fn repeats_title(&self, text: &str) -> bool {
        let mut collapsed = String::new();
        push_collapsed(&mut collapsed, text);
        collapsed == self.writer.document.title
    }

    /// The end tag of a title that a block had already ended, as in `<TITLE><H1>Home</H1></TITLE>`.
    pub(super) fn end_cut_title(&mut self) {
        if std::mem::take(&mut self.captures.title_was_cut) {
            self.end_leaf();
        } else {
            self.repair(RepairKind::StrayTag);
        }
    }
}
