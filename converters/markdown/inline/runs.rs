//! Text is written as it comes. The few runs of it that need escapes or backticks are written again once they are
//! whole, since `&<FONT>amp;` needs an escape that neither of its parts does.

use super::super::emphasis::Style;
use super::super::escape::{self, Place};
use super::{Context, Inline};

/// The run of text at the end of the output.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Run {
    /// The output ends with syntax.
    None,
    Plain,
    /// It may need escapes.
    Suspect,
    Code,
}

impl Inline<'_> {
    #[inline(always)]
    pub(super) fn add_text(&mut self, mut text: &str, is_code: bool) {
        // Something that shows nothing, such as a hidden field, may have stood before this space.
        if let Some(rest) = text.strip_prefix(' ')
            && (self.start.is_none() || self.breaks > 0 || (self.run != Run::None && self.lines.out.ends_with(' ')))
        {
            text = rest;
        }
        let Some(&first) = text.as_bytes().first() else { return };
        if self.changed {
            self.catch_up();
        }
        if is_code != (self.run == Run::Code) {
            self.end_run(false);
        }
        if self.run == Run::None {
            self.run_start = self.lines.out.len();
            let may_start_block = self.run_start == self.line_start && escape::may_start_block(first);
            self.run = match (is_code, may_start_block) {
                (true, _) => Run::Code,
                (false, true) => Run::Suspect,
                (false, false) => Run::Plain,
            };
        }
        if self.run == Run::Plain && !escape::is_plain(text) {
            self.run = Run::Suspect;
        }
        self.lines.out.push_str(text);
    }

    /// `is_last` says that nothing follows the run in its block.
    #[inline(always)]
    pub(super) fn end_run(&mut self, is_last: bool) {
        if matches!(self.run, Run::Suspect | Run::Code) {
            self.write_run_again(is_last);
        }
        self.run = Run::None;
    }

    #[inline(never)]
    fn write_run_again(&mut self, is_last: bool) {
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        text.push_str(&self.lines.out[self.run_start..]);
        self.lines.out.truncate(self.run_start);
        if self.run == Run::Code {
            self.push_code(&text);
        } else {
            self.push_escaped(&text, is_last);
        }
        self.scratch = text;
    }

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
}
