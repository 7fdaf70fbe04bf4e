//! Elements whose text is no part of a paragraph: options, text areas, scripts and the like.

use super::Normalizer;
use super::attributes::written;
use super::formula::Formula;
use super::role::Role;
use crate::characters::is_unspaced;
use crate::repair::RepairKind;
use crate::sgml::lexer::Attribute;
use crate::tree::Document;
use crate::tree::arena::{Kind, Slot};

/// Where text goes, if not into the open block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Capture {
    None,
    /// In a script or a style sheet.
    Code,
    /// In a `COMMENT`, a template or Word's settings.
    Unshown,
    Title,
    /// In a `SELECT`, and in no option.
    Select,
    Option,
    TextArea,
    Formula,
    Annotation {
        in_formula: bool,
    },
}

pub(super) struct Captures {
    pub(super) current: Capture,
    /// What has been captured.
    pub(super) text: String,
    /// Where that began in the source, or for an option or text area the index of its node.
    pub(super) start: usize,
    /// The `SELECT` that is open.
    select: Option<usize>,
    /// The label of a group of options, until its first option has taken it.
    group: String,
    /// A title has ended early, so that its end tag is still to come.
    pub(super) title_was_cut: bool,
    pub(super) formula: Formula,
    /// Where that began in the source.
    pub(super) formula_start: usize,
    /// A tag that begins before this offset comes right after a formula.
    pub(super) after_formula: usize,
    /// How many `SVG` elements are open.
    pub(super) drawings: usize,
}

impl Captures {
    #[inline(always)]
    pub(super) fn is_on(&self) -> bool {
        !matches!(self.current, Capture::None)
    }

    pub(super) fn new(mut text: String) -> Self {
        text.clear();
        Self {
            current: Capture::None,
            text,
            start: 0,
            select: None,
            group: String::new(),
            title_was_cut: false,
            formula: Formula::default(),
            formula_start: 0,
            after_formula: 0,
            drawings: 0,
        }
    }
}

/// `text` with single spaces between its words.
pub(super) fn push_collapsed(out: &mut String, text: &str) {
    out.reserve(text.len());
    for line in text.split(['\n', '\r']) {
        for (index, word) in line.split_ascii_whitespace().enumerate() {
            let joins = index == 0 && word.starts_with(is_unspaced) && out.ends_with(is_unspaced);
            if !out.is_empty() && !joins {
                out.push(' ');
            }
            out.push_str(word);
        }
    }
}

/// An option with no `VALUE` sends its text. This keeps that the same when the text is about to change.
fn keep_value(document: &mut Document, option: usize, text: &str) {
    let slot = document.nodes[option];
    if let Some(value) = document.vocabulary.attribute_named("value")
        && document.attributes.get(slot, value).is_none()
    {
        document.nodes[option] = document.attributes.with(slot, value, text);
    }
}

impl Normalizer<'_> {
    pub(super) fn capture_text(&mut self, text: &str) {
        match self.captures.current {
            Capture::None | Capture::Code => {}
            Capture::Formula => self.captures.formula.text(text),
            Capture::Select if text.trim_ascii().is_empty() => {}
            Capture::Select => {
                self.repair(RepairKind::ItemWithoutList);
                self.start_option(Slot::implied(Kind::Option));
                self.captures.text.push_str(text);
            }
            Capture::Unshown | Capture::Title | Capture::Option | Capture::TextArea | Capture::Annotation { .. } => {
                self.captures.text.push_str(text);
            }
        }
    }

    /// Whether a start tag is swallowed by what is being captured. If not, that has ended.
    #[inline(never)]
    pub(super) fn capture_takes_start(&mut self, role: Role) -> bool {
        let current = self.captures.current;
        if current == Capture::Formula {
            return self.formula_takes(role, true);
        }
        // An option or a title has only text, and `10<SUP>3</SUP>` is not 103.
        let is_power = matches!(role, Role::Phrase { kind: Kind::Superscript, .. })
            && matches!(current, Capture::Title | Capture::Option)
            && self.captures.text.ends_with(|last: char| last.is_ascii_digit());
        if is_power {
            self.captures.text.push('^');
        }
        if matches!(current, Capture::Code | Capture::Unshown) || role.only_styles() {
            return true;
        }
        if role == Role::Break {
            self.capture_text("\n");
            return true;
        }
        // `<TITLE>Home<TITLE>` is a slip for the end tag.
        if current == Capture::Title && role == Role::Title {
            self.repair(RepairKind::MismatchedEndTag);
            self.end_title();
            return true;
        }
        self.end_capture();
        // A script may write some of the options.
        if !matches!(role, Role::Option | Role::OptionGroup | Role::Code | Role::Unshown) {
            self.end_select();
        }
        self.captures.current == Capture::Formula && self.formula_takes(role, true)
    }

    /// Whether an end tag is swallowed by what is being captured, or is its own.
    #[inline(never)]
    pub(super) fn capture_takes_end(&mut self, role: Role) -> bool {
        let current = self.captures.current;
        let is_own = match current {
            Capture::Formula => return self.formula_takes(role, false),
            Capture::Code => role == Role::Code,
            Capture::Unshown => role == Role::Unshown,
            Capture::Title | Capture::Annotation { .. } => role == Role::Title,
            Capture::Select | Capture::Option => matches!(role, Role::Option | Role::OptionGroup),
            Capture::TextArea => role == Role::TextArea,
            Capture::None => false,
        };
        if is_own && current == Capture::Title {
            self.end_title();
        } else if is_own {
            self.end_capture();
        } else if !(matches!(current, Capture::Code | Capture::Unshown) || role.only_styles() || role == Role::Break) {
            self.end_capture();
            self.end_select();
            return role == Role::Select
                || (self.captures.current == Capture::Formula && self.formula_takes(role, false));
        }
        true
    }

    pub(super) fn end_capture(&mut self) {
        let Self { captures, writer, .. } = self;
        match captures.current {
            Capture::Title => return self.cut_title(),
            Capture::Formula => return self.end_formula(),
            Capture::Annotation { in_formula } => return self.end_annotation(in_formula),
            Capture::Option => {
                let mut text = String::new();
                push_collapsed(&mut text, &captures.text);
                if !captures.group.is_empty() {
                    keep_value(&mut writer.document, captures.start, &text);
                    text = format!("{}: {text}", std::mem::take(&mut captures.group)).trim_end().to_owned();
                }
                writer.fill(captures.start, &text);
            }
            Capture::TextArea => {
                // As in SGML, the line ends next to the tags are not content.
                let text = captures.text.strip_prefix('\n').unwrap_or(&captures.text);
                let text = text.strip_suffix('\n').unwrap_or(text).replace('\r', "\n").replace('\t', " ");
                writer.fill(captures.start, &text);
            }
            Capture::Unshown if !captures.text.trim_ascii().is_empty() => {
                let repair = writer.document.quoting(RepairKind::UnshownContent, captures.start, &captures.text);
                writer.document.repairs.push(repair);
            }
            Capture::None | Capture::Code | Capture::Unshown | Capture::Select => {}
        }
        captures.text.clear();
        captures.current = if captures.select.is_some() { Capture::Select } else { Capture::None };
    }

    pub(super) fn start_unshown(&mut self) {
        (self.captures.current, self.captures.start) = (Capture::Unshown, self.writer.at);
    }

    pub(super) fn start_select(&mut self, slot: Slot) {
        self.captures.select = Some(self.object(slot));
        self.captures.current = Capture::Select;
    }

    pub(super) fn end_select(&mut self) {
        if let Some(index) = self.captures.select.take() {
            self.writer.close(index);
            self.captures.group.clear();
            self.captures.current = Capture::None;
        }
    }

    /// `<OPTGROUP LABEL=North><OPTION>Hull` is the option `North: Hull`.
    #[cold]
    pub(super) fn start_option_group(&mut self, attributes: &[Attribute<'_>]) {
        let label = self.value(written(attributes, "label").unwrap_or_default());
        self.captures.group.clear();
        push_collapsed(&mut self.captures.group, label.trim_end_matches([':', ' ']));
    }

    pub(super) fn start_option(&mut self, slot: Slot) {
        if self.captures.select.is_none() {
            self.repair(RepairKind::ItemWithoutList);
            self.start_select(Slot::implied(Kind::Select));
        }
        (self.captures.current, self.captures.start) = (Capture::Option, self.writer.open(slot));
    }

    pub(super) fn start_text_area(&mut self, slot: Slot) {
        self.captures.start = self.object(slot);
        self.captures.current = Capture::TextArea;
    }
}
