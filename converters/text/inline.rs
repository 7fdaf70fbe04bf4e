//! Phrases as one string, with a line feed for each break.

use super::super::Links;
use super::super::layout::lines::push_number;
use super::super::layout::pictures::Naming;
use super::super::layout::references::{References, is_own_text, leads_elsewhere, spells};
use super::super::layout::{labels, shape};
use crate::{Phrase, PhraseKind, Phrases};

pub(super) struct Inline<'a> {
    text: String,
    links: Links,
    pub(super) references: References<'a>,
    /// For each of [`MARKS`], whether that emphasis is open, or would add nothing here.
    muted: [bool; 3],
    literal: bool,
    /// In literal text, how many columns the marks of this line have pushed it to the right.
    excess: usize,
    /// The text ends with an image's `ALT`, which the next word must not run into.
    after_image: bool,
    naming: Naming<'a>,
    /// The last emphasis to end, and where.
    closed_at: Option<(usize, usize)>,
    /// Where the last italic phrase to end has its first mark.
    opened_at: usize,
    /// The page's limit, and whether addresses written in line have taken a block past it.
    limit: usize,
    pub(super) is_full: bool,
}

const MARKS: [char; 3] = ['_', '*', '~'];
const ITALIC: usize = 0;
const BOLD: usize = 1;
const STRUCK: usize = 2;

impl<'a> Inline<'a> {
    pub(super) fn new(links: Links, limit: usize) -> Self {
        Self {
            text: String::with_capacity(1024),
            links,
            references: References::default(),
            muted: [false; 3],
            literal: false,
            excess: 0,
            after_image: false,
            naming: Naming::None,
            closed_at: None,
            opened_at: 0,
            limit,
            is_full: false,
        }
    }

    /// A header cell is bold already, so bold within it gets no marks. Gives the state to restore.
    pub(super) fn set_bold(&mut self, is_bold: bool) -> bool {
        std::mem::replace(&mut self.muted[BOLD], is_bold)
    }

    pub(super) fn restore_bold(&mut self, was_bold: bool) {
        self.muted[BOLD] = was_bold;
    }

    /// The text of a paragraph.
    #[inline(always)]
    pub(super) fn flowing(&mut self, phrases: Phrases<'a>) -> &str {
        if let Some(only) = shape::lone_text(phrases.clone()) {
            return only;
        }
        self.write(phrases);
        self.text.trim_ascii()
    }

    /// The text of a heading, between two of `mark`. It stands out already, so bold within it gets no marks.
    pub(super) fn heading(&mut self, phrases: Phrases<'a>, mark: &str) -> &str {
        let outer = std::mem::replace(&mut self.muted, [mark == "_", true, false]);
        self.write(phrases);
        self.muted = outer;
        if !mark.is_empty() && !self.text.trim_ascii().is_empty() {
            self.text = [mark, self.text.trim_ascii(), mark].concat();
        }
        self.text.trim_ascii()
    }

    /// In a cell, an underline would read as the table's own, so a heading is only bold.
    pub(super) fn cell_heading(&mut self, phrases: Phrases<'a>) -> &str {
        self.heading(phrases, if self.muted[BOLD] { "" } else { "*" })
    }

    /// Marks for emphasis would push the columns of literal text apart, so it has none.
    pub(super) fn literal(&mut self, phrases: Phrases<'a>) -> &str {
        let outer = std::mem::replace(&mut self.muted, [true; 3]);
        self.literal = true;
        self.write(phrases);
        (self.literal, self.excess, self.muted) = (false, 0, outer);
        self.text.trim_ascii_end()
    }

    #[inline]
    fn write(&mut self, phrases: Phrases<'a>) {
        self.text.clear();
        (self.after_image, self.closed_at) = (false, None);
        self.naming = Naming::InBlock(phrases.clone());
        self.phrases(phrases);
    }

    fn phrases(&mut self, mut phrases: Phrases<'a>) {
        while let Some(phrase) = phrases.next() {
            match phrase.kind() {
                PhraseKind::Text(text) => self.words(text),
                PhraseKind::Break => self.line_break(),
                PhraseKind::Emphasis | PhraseKind::Underline => self.marked(ITALIC, phrase),
                PhraseKind::Strong => self.marked(BOLD, phrase),
                PhraseKind::Strike => self.marked(STRUCK, phrase),
                PhraseKind::Subscript => self.script('_', phrase, phrases.clone().next()),
                PhraseKind::Superscript => self.script('^', phrase, phrases.clone().next()),
                PhraseKind::Link(address) => self.link(address, phrase, &mut phrases),
                PhraseKind::Image => self.image(phrase),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => self.control(phrase, &mut phrases),
                PhraseKind::Code | PhraseKind::Span | PhraseKind::Anchor(_) | PhraseKind::Option(_) => {
                    self.phrases(phrase.children());
                }
            }
        }
    }

    #[inline(always)]
    fn words(&mut self, mut text: &str) {
        if std::mem::take(&mut self.after_image)
            && text.starts_with(|first: char| first.is_alphanumeric() || first == '©')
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

    /// Takes the width of a link's number, or of a `^`, out of the next gap in the line, so that later columns still line up.
    #[cold]
    fn realign<'t>(&mut self, text: &'t str) -> &'t str {
        let line = &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())];
        let Some(gap) = line.as_bytes().windows(2).position(|pair| pair == b"  ") else {
            self.excess = if line.len() < text.len() { 0 } else { self.excess };
            return text;
        };
        let spare = line[gap..].len() - line[gap..].trim_start_matches(' ').len() - 1;
        self.text.push_str(&text[..gap]);
        &text[gap + spare.min(std::mem::take(&mut self.excess))..]
    }

    /// No-break spaces keep an empty box in one piece, and a box with the first word of its label.
    #[inline(never)]
    fn control(&mut self, control: Phrase<'a>, following: &mut Phrases<'a>) {
        let label = labels::control(control);
        self.text.push_str(&label.replace("( )", "(\u{a0})").replace("[ ]", "[\u{a0}]"));
        if matches!(&*label, "( )" | "(*)" | "[ ]" | "[x]")
            && !self.literal
            && let Some(PhraseKind::Text(text)) = following.clone().next().map(|next| next.kind())
            && let Some(words) = text.strip_prefix(' ').filter(|words| !words.is_empty())
        {
            following.next();
            self.text.push('\u{a0}');
            self.text.push_str(words);
        }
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
        if std::mem::replace(&mut self.muted[style], true) {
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
        if !joined && self.text[start..].chars().all(char::is_whitespace) {
            self.text.remove(start - 1);
        } else {
            // `<B><IMG SRC=pin.gif> Oats</B>` would begin with `* `, which reads as a bullet.
            if !joined
                && self.text[start..].starts_with(' ')
                && !self.text[..start - 1].ends_with(|last: char| !last.is_whitespace())
            {
                self.text.remove(start);
            }
            self.text.push(MARKS[style]);
            self.closed_at = Some((style, self.text.len()));
            if style == ITALIC && !joined {
                self.opened_at = start - 1;
            }
        }
        self.muted[style] = false;
    }

    /// `x^2`, but `x^(n+1)`, and `x^(2)3` where a digit follows.
    #[inline(never)]
    fn script(&mut self, mark: char, phrase: Phrase<'a>, next: Option<Phrase<'a>>) {
        let content = phrase.text();
        if content.trim().is_empty() || (mark == '^' && needs_no_raising(&self.text, &content)) {
            return self.phrases(phrase.children());
        }
        let is_digit = |character: char| character.is_ascii_digit();
        let runs_on =
            matches!(next.map(|next| next.kind()), Some(PhraseKind::Text(text)) if text.starts_with(is_digit));
        let is_simple = content.chars().all(char::is_alphanumeric) || !content.contains(char::is_alphanumeric);
        let is_enclosed = content.starts_with(['(', '[']) && content.ends_with([')', ']']);
        let (open, close) = if (is_simple && !runs_on) || is_enclosed { ("", "") } else { ("(", ")") };
        if mark == MARKS[ITALIC] {
            self.unmark_variable();
        }
        self.text.push(mark);
        self.text.push_str(open);
        self.after_image = false;
        let was_muted = self.muted[ITALIC];
        self.muted[ITALIC] |= mark == MARKS[ITALIC];
        self.phrases(phrase.children());
        self.muted[ITALIC] = was_muted;
        self.text.push_str(close);
        if self.literal {
            self.excess += 1 + open.len() + close.len();
        }
    }

    /// `<I>t</I><SUB>0</SUB>` is `t_0`, since the marks of `_t__0` cannot be told apart.
    fn unmark_variable(&mut self) {
        if self.closed_at != Some((ITALIC, self.text.len())) {
            return;
        }
        let Some(word) = self.text.get(self.opened_at..).and_then(|text| text.strip_prefix('_')?.strip_suffix('_'))
        else {
            return;
        };
        if word.chars().all(char::is_alphanumeric) {
            self.text.pop();
            self.text.remove(self.opened_at);
            self.closed_at = None;
        }
    }

    #[inline(never)]
    fn link(&mut self, address: &'a str, link: Phrase<'a>, following: &mut Phrases<'a>) {
        let start = self.text.len();
        let Some(text) = shape::lone_text(link.children()) else {
            let outer = std::mem::replace(&mut self.naming, Naming::InLink(link.children()));
            self.phrases(link.children());
            self.naming = outer;
            if leads_elsewhere(address) && !is_own_text(address, link) {
                self.address(address, start);
            }
            return;
        };
        self.words(text);
        if !leads_elsewhere(address) || spells(text, address) {
            return;
        }
        let rest = rest_of_word(text, following);
        if let Some((ending, _)) = rest {
            following.next();
            self.text.push_str(ending);
        }
        self.address(address, start);
        if let Some((_, after)) = rest {
            self.words(after);
        }
    }

    /// Follows the text of a link, which began at `start`.
    #[inline(never)]
    fn address(&mut self, address: &'a str, start: usize) {
        let end = self.text.len();
        match self.links {
            Links::None => {}
            Links::Footnote => {
                self.text.push('[');
                push_number(&mut self.text, self.references.number(address));
                self.text.push(']');
            }
            Links::Inline => self.address_in_line(address, start),
        }
        if self.literal {
            self.excess += self.text.len() - end;
        }
    }

    /// No-break spaces keep an address on one line.
    #[inline(never)]
    fn address_in_line(&mut self, address: &str, start: usize) {
        self.is_full |= self.text.len() > self.limit;
        if !self.is_full {
            let opening = if self.text.len() > start { " <" } else { "<" };
            self.text.extend([opening, &address.replace(' ', "\u{a0}"), ">"]);
        }
    }

    #[inline(never)]
    fn image(&mut self, image: Phrase<'a>) {
        if let Some(name) = self.naming.name_of(image) {
            return self.text.extend(["[", name, "]"]);
        }
        let Some(alt) = image.attribute("alt") else { return };
        if self.literal && alt.bytes().all(|byte| byte >= b' ') {
            // Directory listings line their columns up with the spaces in ALT.
            return self.text.push_str(alt);
        }
        let alt = labels::one_line(alt);
        if alt.is_empty() {
            return;
        }
        let ends_word = |last: char| last.is_alphanumeric() || matches!(last, '.' | ',' | ':' | ';' | '!' | '?');
        if self.text.ends_with(ends_word) || (self.after_image && !self.text.ends_with(MARKS)) {
            self.text.push(' ');
        }
        self.text.push_str(&alt);
        // A single capital is an initial that was drawn, and its word goes on.
        self.after_image = !matches!(alt.as_bytes(), [b'A'..=b'Z']);
    }
}

/// Of `<A HREF=…>tide</A>s rise`, gives `s` and ` rise`, so that the link's number can follow the whole word.
#[inline(always)]
pub(super) fn rest_of_word<'a>(link_text: &str, following: &Phrases<'a>) -> Option<(&'a str, &'a str)> {
    let PhraseKind::Text(text) = following.clone().next()?.kind() else { return None };
    let length = text.bytes().take_while(u8::is_ascii_lowercase).count();
    let ends_word = length > 0 && !text[length..].starts_with(char::is_alphanumeric);
    let is_letter = |character: char| character.is_ascii_alphabetic();
    (ends_word && link_text.ends_with(is_letter)).then(|| text.split_at(length))
}

/// `1st` and `Acme®` read the same on the line as above it.
fn needs_no_raising(before: &str, raised: &str) -> bool {
    let follows_number = before.ends_with(|last: char| last.is_ascii_digit());
    matches!(raised, "®" | "™" | "©" | "°") || (follows_number && matches!(raised, "st" | "nd" | "rd" | "th"))
}
