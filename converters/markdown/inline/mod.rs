//! Phrases. Breaks and emphasis are held back until it is known what follows them.

mod runs;

use std::cell::Cell;

use super::super::layout::lines::Lines;
use super::super::layout::{labels, shape};
use super::budget::Budget;
use super::emphasis::{Marks, Style};
use super::shown::{has_text, is_all_bold, is_one_link, phrase_shows};
use crate::{Document, Error, Phrase, PhraseKind, Phrases};
use runs::Run;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Paragraph,
    /// The rest of a line that has been started.
    Heading,
    Cell,
}

/// What an [`Inline`] leaves to the next page on its thread, which then allocates nothing.
#[derive(Default)]
struct Buffers {
    scratch: String,
    wanted: Vec<(Style, bool)>,
    open: Vec<(Style, usize)>,
    marks: Marks,
}

thread_local!(static SPARE: Cell<Buffers> = Cell::default());

/// Writes the phrases of one paragraph, heading or cell at a time, from [`Self::begin`] to [`Self::end`].
pub(super) struct Inline<'o> {
    pub(super) lines: Lines<'o>,
    budget: Budget,
    context: Context,
    /// Where the block begins in the output, once it has.
    start: Option<usize>,
    line_start: usize,
    run: Run,
    run_start: usize,
    /// Holds a run while it is written again.
    scratch: String,
    breaks: usize,
    /// The emphasis that the next content is to have, and whether `EM` or `STRONG` asked for it.
    wanted: Vec<(Style, bool)>,
    /// The emphasis that is open in the output, with its marks.
    open: Vec<(Style, usize)>,
    /// Something other than more of the same run has to be done before the next content.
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

impl<'o> Inline<'o> {
    pub(super) fn new(lines: Lines<'o>, budget: Budget) -> Self {
        let Buffers { scratch, wanted, open, marks } = SPARE.try_with(Cell::take).unwrap_or_default();
        Self {
            lines,
            budget,
            context: Context::Paragraph,
            start: None,
            line_start: 0,
            run: Run::None,
            run_start: 0,
            scratch,
            breaks: 0,
            wanted,
            open,
            changed: false,
            marks,
            in_code: false,
            enclosed: 0,
            in_link: false,
            is_bold: false,
        }
    }

    /// Ends the page, and refuses it if it has outgrown its budget.
    pub(super) fn finish(self, page: &Document) -> Result<(), Error> {
        let Self { scratch, wanted, open, marks, .. } = self;
        // A thread that is ending has no use for them.
        let _ = SPARE.try_with(|spare| spare.set(Buffers { scratch, wanted, open, marks }));
        self.budget.check(page, self.lines.out)
    }

    #[inline(always)]
    pub(super) fn is_over_budget(&mut self) -> bool {
        self.budget.is_spent(self.lines.out)
    }

    #[inline]
    pub(super) fn begin(&mut self, context: Context) {
        (self.context, self.start, self.breaks, self.changed) = (context, None, 0, true);
    }

    /// Writes what is held back, short of the line's end. Tells whether the block came to anything.
    #[inline(always)]
    pub(super) fn end(&mut self) -> bool {
        let Some(start) = self.start else { return false };
        self.end_run(self.open.is_empty());
        if !self.marks.is_empty() {
            self.close_down_to(0);
            self.marks.apply(self.lines.out, start);
        }
        let out = &mut *self.lines.out;
        while out.ends_with(' ') && out.len() > start {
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

    pub(super) fn phrases(&mut self, phrases: Phrases<'_>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.add_text(text, self.in_code),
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
    pub(super) fn bold_phrases(&mut self, phrases: Phrases<'_>) {
        self.is_bold = is_all_bold(phrases.clone());
        self.phrases(phrases);
        self.is_bold = false;
    }

    /// Adds words that are not in the tree, such as the letter of an item.
    pub(super) fn text(&mut self, text: &str) {
        self.add_text(text, false);
    }

    pub(super) fn code_text(&mut self, text: &str) {
        self.add_text(text, true);
    }

    #[inline(never)]
    fn control(&mut self, control: Phrase<'_>) {
        if !self.is_over_budget() {
            let label = labels::control(control);
            self.code_text(&if control.kind() == PhraseKind::TextArea { label.replace('\n', " ") } else { label });
        }
    }

    #[inline(never)]
    pub(super) fn styled(&mut self, style: Style, element: Option<&str>, phrases: Phrases<'_>) {
        if shape::lone_text(phrases.clone()).map_or_else(|| has_text(phrases.clone()), |text| text != " ") {
            self.with_style(style, element, |inline| inline.phrases(phrases));
        } else {
            self.phrases(phrases);
        }
    }

    /// Italic inside italic adds nothing, but `EM` inside `EM` is kept, and `STRONG` inside `STRONG`.
    #[inline]
    pub(super) fn with_style(&mut self, style: Style, element: Option<&str>, write: impl FnOnce(&mut Self)) {
        let nests = matches!(element, Some("em" | "strong"));
        let is_same = |&(outer, outer_nests): &(Style, bool)| outer == style && !(nests && outer_nests);
        if self.wanted.iter().any(is_same) {
            return write(self);
        }
        self.wanted.push((style, nests));
        self.changed = true;
        write(self);
        self.wanted.pop();
        self.changed = true;
    }

    pub(super) fn has_style(&self, style: Style) -> bool {
        self.wanted.iter().any(|wanted| wanted.0 == style)
    }

    /// Makes ready for syntax to be written.
    #[inline(always)]
    pub(super) fn begin_syntax(&mut self) {
        if self.changed {
            self.catch_up();
        }
        self.end_run(false);
    }

    /// Makes ready for an anchor, which stays outside any emphasis that begins with it.
    pub(super) fn begin_anchor(&mut self) {
        if self.changed {
            self.close_and_break();
        }
        self.end_run(false);
    }

    /// Closes the emphasis that has ended, writes the breaks, and opens the emphasis that has begun.
    #[inline(always)]
    fn catch_up(&mut self) {
        self.changed = false;
        if self.start.is_none() && self.breaks == 0 {
            self.start_block();
        } else {
            self.close_and_break();
        }
        if self.wanted.len() > self.open.len() {
            self.open_wanted();
        }
    }

    #[inline(never)]
    fn start_block(&mut self) {
        if self.context == Context::Paragraph {
            self.lines.start_line();
        }
        self.line_start = self.lines.out.len();
        self.start = Some(self.line_start);
    }

    #[inline(never)]
    fn open_wanted(&mut self) {
        self.end_run(false);
        while let Some(&(style, _)) = self.wanted.get(self.open.len()) {
            self.open.push((style, self.marks.open(style, self.lines.out.len())));
        }
    }

    #[inline(never)]
    fn close_and_break(&mut self) {
        let mut breaks = std::mem::take(&mut self.breaks);
        if breaks > 0 && self.is_over_budget() {
            breaks = 0;
        }
        if breaks > 1 && self.context == Context::Paragraph && self.enclosed == 0 && self.end() {
            // Two breaks were how authors made a new paragraph.
            self.lines.out.push('\n');
            self.lines.blank();
            self.start = None;
        }
        if self.start.is_none() {
            self.start_block();
        } else {
            self.close_ended();
            if breaks > 0 {
                self.line_breaks(breaks);
            }
        }
    }

    fn line_breaks(&mut self, count: usize) {
        self.end_run(false);
        if self.context == Context::Paragraph {
            self.lines.out.push_str("\\\n");
            self.lines.start_line();
            self.line_start = self.lines.out.len();
        } else {
            self.lines.out.extend(std::iter::repeat_n("<br>", count));
        }
    }

    #[inline(always)]
    fn close_ended(&mut self) {
        let kept = self.open.iter().zip(&self.wanted).take_while(|(open, wanted)| open.0 == wanted.0).count();
        if kept < self.open.len() {
            self.end_run(false);
            self.close_down_to(kept);
        }
    }

    #[inline(never)]
    fn close_down_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some((_, mark)) = self.open.pop()
        {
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

    /// Writes what is inside a link or an HTML element, which emphasis from inside must not outlast.
    #[inline]
    pub(super) fn enclose(&mut self, phrase: Phrase<'_>) {
        self.enclosed += 1;
        self.phrases(phrase.children());
        self.close_ended();
        self.end_run(false);
        self.enclosed -= 1;
    }

    #[inline(never)]
    fn html(&mut self, name: &str, phrase: Phrase<'_>) {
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
