//! Formulas and drawings in a page, whose elements follow other rules than HTML's.

use super::Normalizer;
use super::attributes::written;
use super::captures::Capture;
use super::role::{Foreign, Role};
use crate::repair::RepairKind;
use crate::sgml::lexer::Attribute;
use crate::tree::arena::{Kind, Slot};

impl Normalizer<'_> {
    pub(super) fn in_foreign_content(&self) -> bool {
        self.captures.drawings > 0 || matches!(self.captures.current, Capture::Formula | Capture::Annotation { .. })
    }

    pub(super) fn start_drawing(&mut self, attributes: &[Attribute<'_>]) {
        self.note_icon_label(attributes);
        self.captures.drawings += 1;
    }

    pub(super) fn end_drawing(&mut self) {
        self.captures.drawings = self.captures.drawings.saturating_sub(1);
    }

    pub(super) fn start_formula(&mut self, slot: Slot) {
        self.captures.formula.is_displayed = self.attribute_named(slot, "display") == Some("block");
        if self.captures.formula.is_displayed {
            self.separate();
        }
        self.captures.current = Capture::Formula;
        self.captures.formula_start = self.writer.at;
        self.captures.formula.start(Foreign::Row, Default::default());
    }

    pub(super) fn end_formula(&mut self) {
        self.captures.current = Capture::None;
        let line = self.captures.formula.finish();
        let end = std::mem::replace(&mut self.writer.at, self.captures.formula_start);
        self.write(&line);
        if self.captures.formula.is_displayed {
            self.separate();
        }
        self.writer.at = end;
        self.captures.after_formula = end + "</math></span><".len();
    }

    /// KaTeX follows a formula with the same signs placed by a style sheet, which in a row would read `x^2x2`.
    pub(super) fn copies_formula(&self, attributes: &[Attribute<'_>]) -> bool {
        self.writer.at < self.captures.after_formula && written(attributes, "aria-hidden") == Some("true")
    }

    /// Whether a formula takes one of HTML's own tags. Any other ends it, since it may have been left open.
    pub(super) fn formula_takes(&mut self, role: Role, is_start: bool) -> bool {
        let script = if let Role::Phrase { kind, .. } = role { Some(kind) } else { None };
        let script =
            [(Kind::Subscript, '_'), (Kind::Superscript, '^')].into_iter().find(|(kind, _)| Some(*kind) == script);
        match script {
            Some((_, sign)) if is_start => self.captures.formula.start(Foreign::Script(sign), Default::default()),
            Some((_, sign)) => self.captures.formula.end(Foreign::Script(sign)),
            None if role == Role::Break => self.captures.formula.start(Foreign::Sign(" "), Default::default()),
            None if role.only_styles() => {}
            None => {
                self.end_formula();
                return role == Role::Formula && !is_start;
            }
        }
        true
    }

    pub(super) fn start_foreign(&mut self, element: Foreign, attributes: &[Attribute<'_>]) {
        let current = self.captures.current;
        if element == Foreign::Annotation && matches!(current, Capture::None | Capture::Formula) {
            self.start_annotation();
        } else if current == Capture::Formula {
            let mut fence = |name, usual| self.value(written(attributes, name).unwrap_or(usual)).into_owned();
            let fences =
                if element == Foreign::Fenced { (fence("open", "("), fence("close", ")")) } else { Default::default() };
            let is_zero = |width: &str| width.starts_with('0') && !width.contains(|digit| matches!(digit, '1'..='9'));
            let is_stack = element == Foreign::Fraction && written(attributes, "linethickness").is_some_and(is_zero);
            self.captures.formula.start(if is_stack { Foreign::Stack } else { element }, fences);
        } else {
            self.part_words(element);
        }
    }

    pub(super) fn end_foreign(&mut self, element: Foreign) {
        let current = self.captures.current;
        if element == Foreign::Annotation && matches!(current, Capture::Annotation { .. }) {
            self.end_capture();
        } else if current == Capture::Formula && element != Foreign::Annotation {
            self.captures.formula.end(element);
        } else {
            self.part_words(element);
        }
    }

    /// The lines of a drawing, and the parts of an annotation, are words of their own.
    fn part_words(&mut self, element: Foreign) {
        if self.captures.current != Capture::None {
            self.captures.text.push(' ');
        } else if element == Foreign::Caption {
            self.separate();
        }
    }

    /// A drawing's `TITLE` or `DESC`, or a formula's source in TeX.
    pub(super) fn start_annotation(&mut self) {
        self.captures.start = self.writer.at;
        self.captures.text.clear();
        self.captures.current = Capture::Annotation { in_formula: self.captures.current == Capture::Formula };
    }

    pub(super) fn end_annotation(&mut self, in_formula: bool) {
        let text = std::mem::take(&mut self.captures.text);
        self.captures.current = if in_formula { Capture::Formula } else { Capture::None };
        if text.trim_ascii().is_empty() {
            return;
        }
        self.repair_quoting(RepairKind::UnshownContent, self.captures.start, &text);
        // It is what a screen reader calls a link that is only an icon.
        if !in_formula && self.open_anchor().is_some() && self.phrases.link.label.is_empty() {
            self.phrases.link.label = text;
        }
    }
}
