//! Elements whose text is no part of a paragraph: the title and the rest of the head, options, text areas, scripts.

use super::Builder;
use super::role::Role;
use crate::characters::is_unspaced;
use crate::repair::RepairKind;
use crate::sgml::lexer::Run;
use crate::tree::address;
use crate::tree::arena::{Kind, Slot};

/// Where text goes, if not into the open block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Capture {
    None,
    Hidden,
    Title,
    /// In a `SELECT`, and in no option.
    Select,
    Option(usize),
    TextArea(usize),
}

/// Appends `text` with single spaces between its words.
fn push_collapsed(out: &mut String, text: &str) {
    if text.is_ascii() {
        return text
            .split_ascii_whitespace()
            .for_each(|word| out.extend([if out.is_empty() { "" } else { " " }, word]));
    }
    for line in text.split(['\n', '\r']) {
        for (index, word) in line.split([' ', '\t']).filter(|word| !word.is_empty()).enumerate() {
            let joins = index == 0 && out.ends_with(is_unspaced) && word.starts_with(is_unspaced);
            if !out.is_empty() && !joins {
                out.push(' ');
            }
            out.push_str(word);
        }
    }
}

impl Builder<'_> {
    pub(super) fn capture_text(&mut self, text: &str) {
        match self.capture {
            Capture::Hidden => {}
            Capture::Select if text.trim_ascii().is_empty() => {}
            Capture::Select => {
                self.repair(RepairKind::ItemWithoutList);
                self.start_option(Slot::implied(Kind::Option));
                self.captured.push_str(text);
            }
            _ => self.captured.push_str(text),
        }
    }

    /// Whether a start tag is swallowed by what is being captured. If not, that has ended.
    #[inline(never)]
    pub(super) fn capture_takes_start(&mut self, role: Role) -> bool {
        match (self.capture, role) {
            (Capture::Hidden, _) | (_, Role::Phrase(_) | Role::Transparent) => return true,
            (_, Role::Break) => {
                self.capture_text("\n");
                return true;
            }
            (Capture::Select | Capture::Option(_), Role::Option) => self.end_capture(),
            // `<TITLE>Home<TITLE>` is a slip for the end tag.
            (Capture::Title, Role::Title) => {
                self.repair(RepairKind::MismatchedEndTag);
                self.end_title();
                return true;
            }
            _ => {
                self.end_capture();
                self.end_select();
            }
        }
        false
    }

    /// Whether an end tag is swallowed by what is being captured, or is its own.
    #[inline(never)]
    pub(super) fn capture_takes_end(&mut self, role: Role) -> bool {
        match (self.capture, role) {
            (Capture::Title, Role::Title) => self.end_title(),
            (Capture::Hidden, Role::Hidden) | (Capture::TextArea(_), Role::TextArea) | (_, Role::Option) => {
                self.end_capture()
            }
            (Capture::Hidden, _) | (_, Role::Phrase(_) | Role::Transparent | Role::Break) => {}
            _ => {
                self.end_capture();
                self.end_select();
                return role == Role::Select;
            }
        }
        true
    }

    pub(super) fn end_capture(&mut self) {
        match self.capture {
            Capture::Title => return self.cut_title(),
            Capture::Option(index) => {
                let mut text = String::new();
                push_collapsed(&mut text, &self.captured);
                self.writer.fill(index, &text);
            }
            Capture::TextArea(index) => {
                // As in SGML, the line ends next to the tags are not content.
                let text = self.captured.strip_prefix('\n').unwrap_or(&self.captured);
                let text = text.strip_suffix('\n').unwrap_or(text).replace('\r', "\n").replace('\t', " ");
                self.writer.fill(index, &text);
            }
            Capture::None | Capture::Hidden | Capture::Select => {}
        }
        self.captured.clear();
        self.capture = if self.select.is_some() { Capture::Select } else { Capture::None };
    }

    pub(super) fn start_select(&mut self, slot: Slot) {
        self.select = Some(self.object(slot));
        self.capture = Capture::Select;
    }

    pub(super) fn end_select(&mut self) {
        if let Some(index) = self.select.take() {
            self.writer.close(index);
            self.capture = Capture::None;
        }
    }

    pub(super) fn start_option(&mut self, slot: Slot) {
        if self.select.is_none() {
            self.repair(RepairKind::ItemWithoutList);
            self.start_select(Slot::implied(Kind::Select));
        }
        self.capture = Capture::Option(self.writer.open(slot));
    }

    pub(super) fn start_text_area(&mut self, slot: Slot) {
        self.capture = Capture::TextArea(self.object(slot));
    }

    pub(super) fn root(&mut self, slot: Slot) {
        self.boundary();
        if self.writer.document.root.attribute_count == 0 {
            self.writer.document.root = slot;
        }
    }

    pub(super) fn head_entry(&mut self, slot: Slot) {
        let attributes = &self.writer.document.attributes;
        if attributes.of(slot).iter().any(|attribute| address::redirects_to_script(attributes.value(attribute))) {
            self.repair(RepairKind::ScriptAddress);
        } else if slot.attribute_count > 0 {
            self.writer.document.head.push(slot);
        }
    }

    pub(super) fn start_title(&mut self) {
        self.capture = Capture::Title;
    }

    fn end_title(&mut self) {
        self.keep_title(self.captured.len());
    }

    /// A title that was never closed would have hidden the page, so it ends with its first line.
    fn cut_title(&mut self) {
        self.repair(RepairKind::UnclosedTitle);
        self.title_was_cut = true;
        let start = self.captured.len() - self.captured.trim_ascii_start().len();
        self.keep_title(self.captured[start..].find('\n').map_or(self.captured.len(), |length| start + length));
    }

    /// Makes the first `length` bytes of the captured text the title, and the rest text of the body.
    fn keep_title(&mut self, length: usize) {
        self.capture = Capture::None;
        let mut captured = std::mem::take(&mut self.captured);
        let mut body = &captured[length..];
        if self.writer.document.title.is_empty() {
            push_collapsed(&mut self.writer.document.title, &captured[..length]);
            if !body.is_empty() {
                self.move_evidence_to_body(body);
            }
        } else if self.writer.document.title.split(' ').eq(captured.split_ascii_whitespace()) {
            body = "";
            self.take_evidence(&captured);
        } else {
            self.repair(RepairKind::RepeatedTitle);
            body = &captured;
            self.move_evidence_to_body(body);
        }
        if !body.trim_ascii().is_empty() {
            self.end_leaf();
            self.content(Run::new(body));
            if length == captured.len() {
                self.end_leaf();
            }
        }
        captured.clear();
        self.captured = captured;
    }

    /// Takes the character data of `text`, which was recorded last, off that of the title. Breaks in it were not recorded.
    fn take_evidence(&mut self, text: &str) -> Option<String> {
        let title = &mut self.evidence.as_mut()?.title;
        let letters = text.bytes().filter(|&byte| byte > b' ').count();
        let start = title.bytes().enumerate().rev().filter(|&(_, byte)| byte > b' ').take(letters).last();
        Some(title.split_off(start.map_or(title.len(), |(at, _)| title.floor_char_boundary(at))))
    }

    fn move_evidence_to_body(&mut self, text: &str) {
        if let (Some(moved), Some(evidence)) = (self.take_evidence(text), &mut self.evidence) {
            evidence.body.push_str(&moved);
        }
    }

    /// The end tag of a title that a block had already ended, as in `<TITLE><H1>Home</H1></TITLE>`.
    pub(super) fn end_cut_title(&mut self) {
        if !std::mem::take(&mut self.title_was_cut) {
            return self.repair(RepairKind::StrayTag);
        }
        self.end_leaf();
    }
}
