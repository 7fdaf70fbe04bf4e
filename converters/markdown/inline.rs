//! Phrases. Text, breaks and emphasis are held back until it is known what follows them.

use std::borrow::Cow;

use super::super::layout::lines::{Lines, push_repeated};
use super::super::layout::{labels, shape, xml};
use super::emphasis::{Marks, Style};
use super::escape::{self, Place};
use crate::{Block, BlockKind, InputKind, Phrase, PhraseKind, Phrases};

#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Context {
    #[default]
    Paragraph,
    /// A paragraph in bold.
    Term,
    /// The rest of a line that has been started.
    Heading,
    Cell,
    HeaderCell,
}

#[derive(Default)]
pub(super) struct Inline<'a> {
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
    marks: Marks,
    code_depth: usize,
    /// How many links and HTML elements are open, inside which a paragraph cannot end.
    enclosed: usize,
    in_link: bool,
}

/// Whether a block writes anything at all.
pub(super) fn shows_something(block: Block<'_>) -> bool {
    match block.kind() {
        BlockKind::Paragraph | BlockKind::Term => block.phrases().any(shows),
        BlockKind::Item
        | BlockKind::Address
        | BlockKind::Division
        | BlockKind::Form
        | BlockKind::Glossary
        | BlockKind::Definition => block.children().any(shows_something),
        _ => true,
    }
}

fn shows(phrase: Phrase<'_>) -> bool {
    match phrase.kind() {
        PhraseKind::Text(text) => text != " ",
        PhraseKind::Input(InputKind::Hidden) => false,
        PhraseKind::Link(_) | PhraseKind::Anchor(_) | PhraseKind::Image | PhraseKind::Input(_) => true,
        PhraseKind::Select | PhraseKind::TextArea => true,
        _ => phrase.children().any(shows),
    }
}

impl<'a> Inline<'a> {
    /// Writes one block's phrases, short of the line's end. Tells whether they came to anything.
    #[inline]
    pub(super) fn write(&mut self, phrases: Phrases<'a>, context: Context, lines: &mut Lines<'_>) -> bool {
        if context == Context::Paragraph
            && let Some(only) = shape::lone_text(phrases.clone())
            && escape::is_plain(only)
            && escape::block_marker(only).is_none()
        {
            lines.start_line();
            lines.out.push_str(only);
            return true;
        }
        (self.context, self.start, self.breaks, self.changed) = (context, None, 0, true);
        if matches!(context, Context::Term | Context::HeaderCell) {
            self.wanted.push((Style::Strong, None));
        }
        self.phrases(phrases, lines);
        self.wanted.clear();
        self.finish(lines)
    }

    /// Writes a line that stands for something, such as the prompt of an index.
    pub(super) fn write_label(&mut self, label: &str, lines: &mut Lines<'_>) {
        (self.context, self.start, self.breaks, self.changed) = (Context::Paragraph, None, 0, true);
        self.hold(Cow::Owned(label.to_owned()), true, lines);
        self.finish(lines);
        lines.out.push('\n');
    }

    #[inline(always)]
    fn finish(&mut self, lines: &mut Lines<'_>) -> bool {
        let Some(start) = self.start else { return false };
        self.flush(self.open.is_empty(), lines.out);
        if !self.marks.is_empty() {
            self.close_down_to(0, lines.out);
            self.marks.apply(lines.out, start);
        }
        while lines.out.len() > start && lines.out.ends_with(' ') {
            lines.out.pop();
        }
        if self.context == Context::Heading && lines.out.ends_with('#') {
            // A run of `#` after a space would be taken for the heading's closing marks.
            let run = lines.out.trim_end_matches('#').len();
            if lines.out[..run].ends_with(' ') {
                lines.out.insert(run, '\\');
            }
        }
        true
    }

    fn phrases(&mut self, phrases: Phrases<'a>, lines: &mut Lines<'_>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.hold(Cow::Borrowed(text), self.code_depth > 0, lines),
                PhraseKind::Break => (self.breaks, self.changed) = (self.breaks + 1, true),
                PhraseKind::Emphasis => self.emphasis(Style::Emphasis, phrase, lines),
                PhraseKind::Strong => self.emphasis(Style::Strong, phrase, lines),
                PhraseKind::Strike => self.emphasis(Style::Strike, phrase, lines),
                PhraseKind::Code => {
                    self.code_depth += 1;
                    self.phrases(phrase.children(), lines);
                    self.code_depth -= 1;
                }
                PhraseKind::Underline if !self.in_link => self.html("u", phrase, lines),
                PhraseKind::Subscript => self.html("sub", phrase, lines),
                PhraseKind::Superscript => self.html("sup", phrase, lines),
                PhraseKind::Link(address) => self.link(address, phrase, lines),
                PhraseKind::Anchor(name) => {
                    self.anchor(name, lines);
                    self.phrases(phrase.children(), lines);
                }
                PhraseKind::Image => self.image(phrase, lines),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                    let label = labels::control(phrase);
                    self.hold(Cow::Owned(label.replace('\n', " ")), true, lines);
                }
                _ => self.phrases(phrase.children(), lines),
            }
        }
    }

    /// Italic inside italic adds nothing, but `EM` inside `EM` is kept.
    #[inline(never)]
    fn emphasis(&mut self, style: Style, phrase: Phrase<'a>, lines: &mut Lines<'_>) {
        let own = (style, phrase.element());
        if self.wanted.iter().any(|&outer| outer.0 == style && (outer != own || style == Style::Strike)) {
            return self.phrases(phrase.children(), lines);
        }
        self.wanted.push(own);
        self.changed = true;
        self.phrases(phrase.children(), lines);
        self.wanted.pop();
        self.changed = true;
    }

    #[inline(always)]
    fn hold(&mut self, mut text: Cow<'a, str>, is_code: bool, lines: &mut Lines<'_>) {
        // Something that shows nothing, such as a hidden field, may have stood before this space.
        if text.starts_with(' ') && (self.start.is_none() || self.breaks > 0 || self.held.ends_with(' ')) {
            text = Cow::Owned(text[1..].to_owned());
        }
        if text.is_empty() {
            return;
        }
        if self.changed {
            self.catch_up(lines);
        }
        if is_code != self.held_code {
            self.flush(false, lines.out);
            self.held_code = is_code;
        }
        if self.held.is_empty() { self.held = text } else { self.held.to_mut().push_str(&text) }
    }

    /// Makes ready for syntax to be written.
    #[inline]
    fn begin_syntax(&mut self, lines: &mut Lines<'_>) {
        if self.changed {
            self.catch_up(lines);
        }
        self.flush(false, lines.out);
    }

    /// Closes the emphasis that has ended, writes the breaks, and opens the emphasis that has begun.
    fn catch_up(&mut self, lines: &mut Lines<'_>) {
        self.changed = false;
        let is_paragraph = matches!(self.context, Context::Paragraph | Context::Term);
        let breaks = std::mem::take(&mut self.breaks);
        if self.start.is_none() {
            if is_paragraph {
                lines.start_line();
            }
            (self.start, self.line_start) = (Some(lines.out.len()), lines.out.len());
        } else if breaks > 1 && is_paragraph && self.enclosed == 0 {
            // Two breaks were how authors made a new paragraph.
            self.finish(lines);
            lines.out.push('\n');
            lines.blank();
            self.start = None;
            return self.catch_up(lines);
        } else {
            self.close_ended(lines.out);
            if breaks > 0 {
                self.flush(false, lines.out);
                self.line_breaks(if is_paragraph { 1 } else { breaks }, is_paragraph, lines);
            }
        }
        while let Some(&(style, _)) = self.wanted.get(self.open.len()) {
            self.flush(false, lines.out);
            self.open.push((style, self.marks.open(style, lines.out.len())));
        }
    }

    fn line_breaks(&mut self, count: usize, is_paragraph: bool, lines: &mut Lines<'_>) {
        if is_paragraph {
            lines.out.push_str("\\\n");
            lines.start_line();
            self.line_start = lines.out.len();
        } else {
            lines.out.push_str(&"<br>".repeat(count));
        }
    }

    #[inline]
    fn close_ended(&mut self, out: &mut String) {
        let kept = self.open.iter().zip(&self.wanted).take_while(|(open, wanted)| open.0 == wanted.0).count();
        if kept < self.open.len() {
            self.flush(false, out);
            self.close_down_to(kept, out);
        }
    }

    #[inline]
    fn close_down_to(&mut self, depth: usize, out: &str) {
        self.open.drain(depth..).rev().for_each(|(_, mark)| self.marks.close(mark, out, self.line_start));
    }

    fn in_cell(&self) -> bool {
        matches!(self.context, Context::Cell | Context::HeaderCell)
    }

    #[inline(always)]
    fn flush(&mut self, is_last: bool, out: &mut String) {
        if !self.held.is_empty() {
            let held = std::mem::take(&mut self.held);
            if self.held_code { self.push_code(&held, out) } else { self.push_text(&held, is_last, out) }
        }
    }

    #[inline(always)]
    fn push_text(&self, text: &str, is_last: bool, out: &mut String) {
        if escape::is_plain(text) && (out.len() != self.line_start || escape::block_marker(text).is_none()) {
            out.push_str(text);
        } else {
            self.push_escaped(text, is_last, out);
        }
    }

    #[inline(never)]
    fn push_escaped(&self, text: &str, is_last: bool, out: &mut String) {
        let after_mark = self.marks.is_at(out.len());
        let starts_line = out.len() == self.line_start && !after_mark;
        let mut place = Place {
            before: if after_mark { Some(escape::SYNTAX) } else { out.chars().next_back().filter(|_| !starts_line) },
            is_last,
            in_link: self.in_link,
            in_cell: self.in_cell(),
            in_span: !self.open.is_empty(),
            in_strike: self.open.iter().any(|&(style, _)| style == Style::Strike),
            after_bracket: self.start.and_then(|start| out.as_bytes().get(start).or(text.as_bytes().first()))
                == Some(&b'['),
        };
        let mut text = text;
        if starts_line
            && matches!(self.context, Context::Paragraph | Context::Term)
            && let Some(at) = escape::block_marker(text)
        {
            out.extend([&text[..at], "\\", &text[at..=at]]);
            (text, place.before) = (&text[at + 1..], Some(escape::SYNTAX));
        }
        escape::push_text(out, text, place);
    }

    fn push_code(&self, text: &str, out: &mut String) {
        let code = text.trim_matches(' ');
        let fence = escape::longest_backticks(code) + 1;
        let padding = if code.starts_with('`') || code.ends_with('`') { " " } else { "" };
        out.push_str(if text.starts_with(' ') { " " } else { "" });
        if code.is_empty() {
            return;
        }
        if self.start.is_some_and(|start| out[start..].starts_with('[')) && code.contains("]:") {
            // Backticks would not keep this from being read as the definition of a link.
            out.push_str("<code>");
            let place = Place {
                before: Some('>'),
                in_link: true,
                in_cell: self.in_cell(),
                in_strike: true,
                ..Place::default()
            };
            escape::push_text(out, code, place);
            return out.extend(["</code>", if text.ends_with(' ') { " " } else { "" }]);
        }
        push_repeated(out, '`', fence);
        out.push_str(padding);
        if self.in_cell() {
            out.push_str(&code.replace('|', "\\|"))
        } else {
            out.push_str(code)
        }
        out.push_str(padding);
        push_repeated(out, '`', fence);
        out.push_str(if text.ends_with(' ') { " " } else { "" });
    }

    /// Writes what is inside a link or an HTML element, which emphasis from inside must not outlast.
    #[inline]
    fn enclose(&mut self, phrase: Phrase<'a>, lines: &mut Lines<'_>) {
        self.enclosed += 1;
        self.phrases(phrase.children(), lines);
        self.close_ended(lines.out);
        self.flush(false, lines.out);
        self.enclosed -= 1;
    }

    #[inline(never)]
    fn html(&mut self, name: &str, phrase: Phrase<'a>, lines: &mut Lines<'_>) {
        if phrase.children().any(shows) {
            self.begin_syntax(lines);
            lines.out.extend(["<", name, ">"]);
            self.enclose(phrase, lines);
            lines.out.extend(["</", name, ">"]);
        } else {
            self.phrases(phrase.children(), lines);
        }
    }

    #[inline(never)]
    fn anchor(&mut self, name: &str, lines: &mut Lines<'_>) {
        self.begin_syntax(lines);
        let start = lines.out.len();
        lines.out.push_str("<a");
        xml::push_attribute(lines.out, "name", name);
        lines.out.push_str("></a>");
        if self.in_cell() && name.contains('|') {
            let tag = lines.out.split_off(start);
            lines.out.push_str(&tag.replace('|', "&#124;"));
        }
    }

    #[inline(never)]
    fn link(&mut self, address: &'a str, phrase: Phrase<'a>, lines: &mut Lines<'_>) {
        let (mut name, mut title) = ("", None);
        for (attribute, value) in phrase.attributes() {
            match attribute {
                "name" => name = value,
                "title" => title = Some(value).filter(|title| !title.is_empty()),
                _ => {}
            }
        }
        if !name.is_empty() {
            self.anchor(name, lines);
        }
        self.begin_syntax(lines);
        let out = &mut *lines.out;
        if let Some(text) = bare_address(address, phrase).filter(|_| title.is_none() && self.code_depth == 0) {
            return out.extend(["<", text, ">"]);
        }
        if out.ends_with('!') && !self.marks.is_at(out.len()) {
            out.insert(out.len() - 1, '\\');
        }
        out.push('[');
        self.in_link = true;
        self.enclose(phrase, lines);
        self.in_link = false;
        lines.out.push(']');
        escape::push_target(lines.out, address, title, self.in_cell());
    }

    #[inline(never)]
    fn image(&mut self, image: Phrase<'a>, lines: &mut Lines<'_>) {
        self.begin_syntax(lines);
        let place =
            Place { before: Some('['), in_link: true, in_cell: self.in_cell(), in_strike: true, ..Place::default() };
        lines.out.push_str("![");
        escape::push_text(lines.out, &labels::one_line(image.attribute("alt").unwrap_or_default()), place);
        lines.out.push(']');
        let title = image.attribute("title").filter(|title| !title.is_empty());
        escape::push_target(lines.out, image.attribute("src").unwrap_or_default(), title, self.in_cell());
    }
}

/// The text of a link that only repeats its address, where `<…>` can say both.
#[inline]
fn bare_address<'a>(address: &str, link: Phrase<'a>) -> Option<&'a str> {
    let text = shape::lone_text(link.children())?;
    let is_url =
        text == address && ["http://", "https://", "ftp://", "gopher://"].iter().any(|scheme| text.starts_with(scheme));
    let is_plain = || text.bytes().all(|byte| byte.is_ascii_graphic() && !b"<>&|\\`".contains(&byte));
    (is_url && is_plain()).then_some(text)
}
