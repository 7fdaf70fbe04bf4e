//! Phrases. Text, breaks and emphasis are held back until it is known what follows them.

use std::borrow::Cow;

use super::super::layout::lines::Lines;
use super::super::layout::{labels, shape};
use super::budget::Budget;
use super::emphasis::{Marks, Style};
use super::escape::{self, Place};
use super::shown::{has_text, is_all_bold, is_one_link, phrase_shows};
use crate::{Phrase, PhraseKind, Phrases};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Paragraph,
    /// The rest of a line that has been started.
    Heading,
    Cell,
}

/// Writes the phrases of one paragraph, heading or cell at a time, from [`Self::begin`] to [`Self::end`].
pub(super) struct Inline<'a, 'o> {
    pub(super) lines: Lines<'o>,
    pub(super) budget: Budget,
    context: Context,
    /// Where the block begins in the output, once it has.
    start: Option<usize>,
    line_start: usize,
    /// Text that is not written yet, and whether it is code.
    held: Cow<'a, str>,
    held_code: bool,
    breaks: usize,
    /// The emphasis that the next content is to have, with the element that asked for each.
    wanted: Vec<(Style, Option<&'a str>)>,
    /// The emphasis that is open in the output, with its marks.
    open: Vec<(Style, usize)>,
    /// Something other than more of the held text has to be done before the next content.
    changed: bool,
    pub(super) marks: Marks,
    /// Text goes between backticks.
    pub(super) in_code: bool,
    /// How many links and HTML elements are open, inside which a paragraph cannot end.
    enclosed: usize,
    pub(super) in_link: bool,
    /// The block is bold without any marks.
    is_bold: bool,
}

impl<'a, 'o> Inline<'a, 'o> {
    pub(super) fn new(lines: Lines<'o>, budget: Budget) -> Self {
        Self {
            lines,
            budget,
            context: Context::Paragraph,
            start: None,
            line_start: 0,
            held: Cow::Borrowed(""),
            held_code: false,
            breaks: 0,
            wanted: Vec::new(),
            open: Vec::new(),
            changed: false,
            marks: Marks::default(),
            in_code: false,
            enclosed: 0,
            in_link: false,
            is_bold: false,
        }
    }

    #[inline(always)]
    pub(super) fn is_over_budget(&mut self) -> bool {
        self.budget.is_spent(self.lines.out)
    }

    /// Writes a whole paragraph, short of the line's end. Tells whether it came to anything.
    #[inline]
    pub(super) fn paragraph(&mut self, phrases: Phrases<'a>) -> bool {
        if let Some(only) = shape::lone_text(phrases.clone())
            && escape::is_plain(only)
            && escape::block_marker(only).is_none()
        {
            self.lines.start_line();
            self.lines.out.push_str(only);
            return true;
        }
        self.begin(Context::Paragraph);
        self.phrases(phrases);
        self.end()
    }

    #[inline]
    pub(super) fn begin(&mut self, context: Context) {
        (self.context, self.start, self.breaks, self.changed) = (context, None, 0, true);
    }

    /// Writes what is held, short of the line's end. Tells whether the block came to anything.
    #[inline(always)]
    pub(super) fn end(&mut self) -> bool {
        let Some(start) = self.start else { return false };
        self.flush(self.open.is_empty());
        if !self.marks.is_empty() {
            self.close_down_to(0);
            self.marks.apply(self.lines.out, start);
        }
        let out = &mut *self.lines.out;
        while out.len() > start && out.ends_with(' ') {
            out.pop();
        }
        if self.context == Context::Heading && out.ends_with('#') {
            // A run of `#` after a space would be taken for the heading's closing marks.
            let run = out.trim_end_matches('#').len();
            if out[..run].ends_with(' ') {
                out.insert(run, '\\');
            }
        }
        true
    }

    /// Puts what comes next on a line of its own, with emphasis of its own.
    pub(super) fn new_line(&mut self) {
        self.close_ended();
        (self.breaks, self.changed) = (1, true);
    }

    pub(super) fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.hold(Cow::Borrowed(text), self.in_code),
                PhraseKind::Break => (self.breaks, self.changed) = (self.breaks + 1, true),
                PhraseKind::Emphasis => self.styled(Style::Emphasis, phrase.element(), phrase.children()),
                PhraseKind::Strong if self.is_bold => self.phrases(phrase.children()),
                PhraseKind::Strong => self.styled(Style::Strong, phrase.element(), phrase.children()),
                PhraseKind::Strike => self.styled(Style::Strike, None, phrase.children()),
                PhraseKind::Code => self.code(phrase),
                PhraseKind::Underline if !self.in_link && !is_one_link(phrase.children()) => self.html("u", phrase),
                PhraseKind::Subscript => self.html("sub", phrase),
                PhraseKind::Superscript => self.html("sup", phrase),
                PhraseKind::Link(address) => self.link(address, phrase),
                PhraseKind::Anchor(name) => {
                    self.anchor(name);
                    self.phrases(phrase.children());
                }
                PhraseKind::Image => self.image(phrase),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => self.control(phrase),
                PhraseKind::Underline | PhraseKind::Span | PhraseKind::Option(_) => self.phrases(phrase.children()),
            }
        }
    }

    /// The phrases of a heading or of a table's top row. Renderers make those bold, so bold on the whole is left out.
    pub(super) fn bold_phrases(&mut self, phrases: Phrases<'a>) {
        self.is_bold = is_all_bold(phrases.clone());
        self.phrases(phrases);
        self.is_bold = false;
    }

    /// Adds words that are not in the tree, such as the letter of an item.
    pub(super) fn text(&mut self, text: Cow<'a, str>) {
        self.hold(text, false);
    }

    pub(super) fn code_text(&mut self, text: Cow<'a, str>) {
        self.hold(text, true);
    }

    #[inline(never)]
    fn control(&mut self, control: Phrase<'a>) {
        if !self.is_over_budget() {
            self.code_text(labels::control(control).replace('\n', " ").into());
        }
    }

    #[inline(never)]
    pub(super) fn styled(&mut self, style: Style, element: Option<&'a str>, phrases: Phrases<'a>) {
        if has_text(phrases.clone()) {
            self.with_style(style, element, |inline| inline.phrases(phrases));
        } else {
            self.phrases(phrases);
        }
    }

    /// Italic inside italic adds nothing, but `EM` inside `EM` is kept, and `STRONG` inside `STRONG`.
    #[inline]
    pub(super) fn with_style(&mut self, style: Style, element: Option<&'a str>, write: impl FnOnce(&mut Self)) {
        let nests = |outer: Option<&str>| outer == element && matches!(element, Some("em" | "strong"));
        let is_same = |outer: &(Style, Option<&str>)| outer.0 == style && !nests(outer.1);
        if self.wanted.iter().any(is_same) {
            return write(self);
        }
        self.wanted.push((style, element));
        self.changed = true;
        write(self);
        self.wanted.pop();
        self.changed = true;
    }

    pub(super) fn has_style(&self, style: Style) -> bool {
        self.wanted.iter().any(|wanted| wanted.0 == style)
    }

    #[inline(always)]
    fn hold(&mut self, mut text: Cow<'a, str>, is_code: bool) {
        // Something that shows nothing, such as a hidden field, may have stood before this space.
        if text.starts_with(' ') && (self.start.is_none() || self.breaks > 0 || self.held.ends_with(' ')) {
            text = Cow::Owned(text[1..].to_owned());
        }
        if text.is_empty() {
            return;
        }
        if self.changed {
            self.catch_up();
        }
        if is_code != self.held_code {
            self.flush(false);
            self.held_code = is_code;
        }
        if self.held.is_empty() { self.held = text } else { self.held.to_mut().push_str(&text) }
    }

    /// Makes ready for syntax to be written.
    #[inline]
    pub(super) fn begin_syntax(&mut self) {
        if self.changed {
            self.catch_up();
        }
        self.flush(false);
    }

    /// Makes ready for an anchor, which stays outside any emphasis that begins with it.
    pub(super) fn begin_anchor(&mut self) {
        if self.changed {
            self.close_and_break();
        }
        self.flush(false);
    }

    /// Closes the emphasis that has ended, writes the breaks, and opens the emphasis that has begun.
    fn catch_up(&mut self) {
        self.changed = false;
        self.close_and_break();
        while let Some(&(style, _)) = self.wanted.get(self.open.len()) {
            self.flush(false);
            self.open.push((style, self.marks.open(style, self.lines.out.len())));
        }
    }

    fn close_and_break(&mut self) {
        let is_paragraph = self.context == Context::Paragraph;
        let mut breaks = std::mem::take(&mut self.breaks);
        if breaks > 0 && self.is_over_budget() {
            breaks = 0;
        }
        if breaks > 1 && is_paragraph && self.enclosed == 0 && self.end() {
            // Two breaks were how authors made a new paragraph.
            self.lines.out.push('\n');
            self.lines.blank();
            self.start = None;
        }
        if self.start.is_none() {
            if is_paragraph {
                self.lines.start_line();
            }
            self.line_start = self.lines.out.len();
            self.start = Some(self.line_start);
        } else {
            self.close_ended();
            if breaks > 0 {
                self.line_breaks(breaks);
            }
        }
    }

    fn line_breaks(&mut self, count: usize) {
        self.flush(false);
        if self.context == Context::Paragraph {
            self.lines.out.push_str("\\\n");
            self.lines.start_line();
            self.line_start = self.lines.out.len();
        } else {
            self.lines.out.extend(std::iter::repeat_n("<br>", count));
        }
    }

    #[inline]
    fn close_ended(&mut self) {
        let kept = self.open.iter().zip(&self.wanted).take_while(|(open, wanted)| open.0 == wanted.0).count();
        if kept < self.open.len() {
            self.flush(false);
            self.close_down_to(kept);
        }
    }

    #[inline]
    fn close_down_to(&mut self, depth: usize) {
        for (_, mark) in self.open.drain(depth..).rev() {
            self.marks.close(mark, self.lines.out, self.line_start);
        }
    }

    pub(super) fn in_cell(&self) -> bool {
        self.context == Context::Cell
    }

    /// Whether the block starts with `[`, so that a `]:` would make it the definition of a link.
    pub(super) fn is_after_bracket(&self, next: &str) -> bool {
        let first = self.start.and_then(|start| self.lines.out.as_bytes().get(start).or(next.as_bytes().first()));
        first == Some(&b'[')
    }

    #[inline(always)]
    fn flush(&mut self, is_last: bool) {
        if !self.held.is_empty() {
            let held = std::mem::take(&mut self.held);
            if self.held_code { self.push_code(&held) } else { self.push_text(&held, is_last) }
        }
    }

    #[inline(always)]
    fn push_text(&mut self, text: &str, is_last: bool) {
        let starts_line = self.lines.out.len() == self.line_start;
        if escape::is_plain(text) && (!starts_line || escape::block_marker(text).is_none()) {
            self.lines.out.push_str(text);
        } else {
            self.push_escaped(text, is_last);
        }
    }

    #[inline(never)]
    fn push_escaped(&mut self, mut text: &str, is_last: bool) {
        let out = &*self.lines.out;
        let after_mark = self.marks.is_at(out.len());
        let starts_line = out.len() == self.line_start && !after_mark;
        let mut place = Place {
            before: if after_mark { Some(escape::SYNTAX) } else { out.chars().next_back().filter(|_| !starts_line) },
            is_last,
            has_marks: !self.marks.is_empty(),
            in_link: self.in_link,
            in_cell: self.in_cell(),
            in_span: !self.open.is_empty(),
            in_strike: self.open.iter().any(|&(style, _)| style == Style::Strike),
            after_bracket: self.is_after_bracket(text),
        };
        if starts_line
            && self.context == Context::Paragraph
            && let Some(at) = escape::block_marker(text)
        {
            self.lines.out.extend([&text[..at], "\\", &text[at..=at]]);
            (text, place.before) = (&text[at + 1..], Some(escape::SYNTAX));
        }
        escape::push_text(self.lines.out, text, place);
    }

    /// Writes what is inside a link or an HTML element, which emphasis from inside must not outlast.
    #[inline]
    pub(super) fn enclose(&mut self, phrase: Phrase<'a>) {
        self.enclosed += 1;
        self.phrases(phrase.children());
        self.close_ended();
        self.flush(false);
        self.enclosed -= 1;
    }

    #[inline(never)]
    fn html(&mut self, name: &str, phrase: Phrase<'a>) {
        if phrase.children().any(phrase_shows) {
            self.begin_syntax();
            self.lines.out.extend(["<", name, ">"]);
            self.enclose(phrase);
            self.lines.out.extend(["</", name, ">"]);
        } else {
            self.phrases(phrase.children());
        }
    }
}
