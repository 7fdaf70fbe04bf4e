//! Phrases as one string, with a line feed for each break.

use super::super::Links;
use super::super::layout::lines::push_number;
use super::super::layout::references::{References, leads_elsewhere};
use super::super::layout::{labels, shape};
use crate::{Phrase, PhraseKind, Phrases};

pub(super) struct Inline<'a> {
    text: String,
    links: Links,
    pub(super) references: References<'a>,
    /// The marks of the emphasis that is open, or that would add nothing here.
    muted: Muted,
    literal: bool,
    /// In literal text, how many columns the marks of this line have pushed it to the right.
    excess: usize,
    /// The text ends with an image's `ALT`, which the next word must not run into.
    after_image: bool,
    /// The last emphasis to end, and where.
    closed_at: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Default)]
struct Muted([bool; 3]);

const MARKS: [char; 3] = ['_', '*', '~'];

impl<'a> Inline<'a> {
    pub(super) fn new(links: Links) -> Self {
        let (text, references) = (String::with_capacity(1024), References::default());
        Self {
            text,
            links,
            references,
            muted: Muted::default(),
            literal: false,
            excess: 0,
            after_image: false,
            closed_at: None,
        }
    }

    /// The text of a paragraph, between two of `mark` if it has any.
    #[inline]
    pub(super) fn flowing(&mut self, phrases: Phrases<'a>, mark: &str) -> &str {
        if let Some(only) = shape::lone_text(phrases.clone()).filter(|_| mark.is_empty()) {
            return only;
        }
        self.marked_up(phrases, mark)
    }

    fn marked_up(&mut self, phrases: Phrases<'a>, mark: &str) -> &str {
        self.text.clear();
        (self.after_image, self.closed_at) = (false, None);
        self.phrases(phrases);
        self.text.truncate(self.text.trim_ascii_end().len());
        if !mark.is_empty() && !self.text.is_empty() {
            self.text.insert_str(0, mark);
            self.text.push_str(mark);
        }
        self.text.trim_ascii_start()
    }

    /// A heading stands out already, so bold within it gets no marks.
    pub(super) fn heading(&mut self, phrases: Phrases<'a>, mark: &str) -> &str {
        self.muted = Muted([mark == "_", true, false]);
        self.marked_up(phrases, mark);
        self.muted = Muted::default();
        self.text.trim_ascii_start()
    }

    /// Marks for emphasis would push the columns of literal text apart, so it has none.
    pub(super) fn literal(&mut self, phrases: Phrases<'a>) -> &str {
        self.text.clear();
        (self.literal, self.excess, self.muted, self.after_image) = (true, 0, Muted([true; 3]), false);
        self.phrases(phrases);
        (self.literal, self.excess, self.muted) = (false, 0, Muted::default());
        self.text.trim_ascii_end()
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.words(text),
                PhraseKind::Break => self.line_break(),
                PhraseKind::Emphasis | PhraseKind::Underline => self.marked(0, phrase),
                PhraseKind::Strong => self.marked(1, phrase),
                PhraseKind::Strike => self.marked(2, phrase),
                PhraseKind::Subscript if !self.literal => self.script('_', phrase),
                PhraseKind::Superscript if !self.literal => self.script('^', phrase),
                PhraseKind::Link(address) => self.link(address, phrase),
                PhraseKind::Image => self.image(phrase),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                    self.control(phrase);
                }
                _ => self.phrases(phrase.children()),
            }
        }
    }

    #[inline(always)]
    fn words(&mut self, mut text: &str) {
        if std::mem::take(&mut self.after_image)
            && text.starts_with(char::is_alphanumeric)
            && !self.text.ends_with(MARKS)
        {
            self.text.push(' ');
        }
        if self.excess > 0 {
            text = self.realign(text);
        } else if matches!(self.text.as_bytes(), [.., b' ' | b'\n']) && text.starts_with(' ') && !self.literal {
            // Something that shows nothing stood between two spaces.
            text = &text[1..];
        }
        self.text.push_str(text);
    }

    /// Takes the width of a link's number out of the next gap in the line, so that later columns still line up.
    #[cold]
    fn realign<'t>(&mut self, text: &'t str) -> &'t str {
        let line = text.split('\n').next().unwrap_or_default();
        let Some(gap) = line.find("  ") else {
            self.excess = if line.len() < text.len() { 0 } else { self.excess };
            return text;
        };
        let spare = line[gap..].len() - line[gap..].trim_start_matches(' ').len() - 1;
        self.text.push_str(&text[..gap]);
        &text[gap + spare.min(std::mem::take(&mut self.excess))..]
    }

    /// No-break spaces keep an empty box in one piece.
    #[inline(never)]
    fn control(&mut self, control: Phrase<'a>) {
        let label = labels::control(control);
        self.text.push_str(&label.replace("( )", "(\u{a0})").replace("[ ]", "[\u{a0}]"));
    }

    /// Any run of breaks leaves at most one blank line.
    #[inline(never)]
    fn line_break(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
        self.after_image = false;
    }

    #[inline(never)]
    fn marked(&mut self, style: usize, phrase: Phrase<'a>) {
        if std::mem::replace(&mut self.muted.0[style], true) {
            return self.phrases(phrase.children());
        }
        // Two phrases that touch read as one.
        let joined = self.text.ends_with(MARKS[style]) && self.closed_at == Some((style, self.text.len()));
        if joined {
            self.text.truncate(self.text.len() - 1)
        } else {
            self.text.push(MARKS[style])
        }
        let start = self.text.len();
        self.phrases(phrase.children());
        if !joined && self.text[start..].trim_start().is_empty() {
            self.text.remove(start - 1);
        } else {
            self.text.push(MARKS[style]);
            self.closed_at = Some((style, self.text.len()));
        }
        self.muted.0[style] = false;
    }

    /// `x^2`, but `x^(n+1)`.
    #[inline(never)]
    fn script(&mut self, mark: char, phrase: Phrase<'a>) {
        let content = phrase.text();
        let is_simple = content.chars().all(char::is_alphanumeric) || !content.contains(char::is_alphanumeric);
        let is_enclosed = content.starts_with(['(', '[']) && content.ends_with([')', ']']);
        let (open, close) = if is_simple || is_enclosed { ("", "") } else { ("(", ")") };
        self.text.push(mark);
        self.text.push_str(open);
        self.phrases(phrase.children());
        self.text.push_str(close);
    }

    #[inline(never)]
    fn link(&mut self, address: &'a str, phrase: Phrase<'a>) {
        let start = self.text.len();
        self.phrases(phrase.children());
        if self.links == Links::None || !leads_elsewhere(address) {
            return;
        }
        let end = self.text.len();
        if self.links == Links::Footnote {
            self.text.push('[');
            push_number(&mut self.text, self.references.number(address));
            self.text.push(']');
        } else if self.text.get(start..) != Some(address) {
            // No-break spaces keep an address on one line.
            self.text.extend([if end > start { " <" } else { "<" }, &address.replace(' ', "\u{a0}"), ">"]);
        }
        self.excess += if self.literal { self.text.len() - end } else { 0 };
    }

    #[inline(never)]
    fn image(&mut self, image: Phrase<'a>) {
        if let Some(alt) = image.attribute("alt").filter(|alt| self.literal && !alt.contains(['\n', '\t'])) {
            // Directory listings line their columns up with the spaces in ALT.
            return self.text.push_str(alt);
        }
        match image.attribute("alt").map(labels::one_line) {
            Some(alt) if alt.is_empty() => {}
            Some(alt) => {
                if self.text.ends_with(char::is_alphanumeric) || (self.after_image && !self.text.ends_with(MARKS)) {
                    self.text.push(' ');
                }
                self.text.push_str(&alt);
                // A single capital is an initial that was drawn, and its word goes on.
                self.after_image = !matches!(alt.as_bytes(), [b'A'..=b'Z']);
            }
            None => labels::image_name(&image).into_iter().for_each(|name| self.text.extend(["[", name, "]"])),
        }
    }
}
