//! Chooses the delimiters for emphasis so that CommonMark's rules read them as they were meant.
//!
//! Every span starts with asterisks. The rules are then played through, and a span that they would misread moves on to
//! underscores, and from there to HTML.

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Style {
    Emphasis,
    Strong,
    Strike,
    /// Code that has markup inside it, which backticks cannot hold. It is always HTML.
    Code,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Usual,
    Underscore,
    Html,
}

/// One end of a span, at an offset of text that has no delimiters yet.
#[derive(Clone, Copy)]
struct Mark {
    at: usize,
    style: Style,
    opens: bool,
    partner: usize,
    form: Form,
}

impl Mark {
    fn text(self) -> &'static str {
        match (self.style, self.form, self.opens) {
            (Style::Emphasis, Form::Usual, _) => "*",
            (Style::Emphasis, Form::Underscore, _) => "_",
            (Style::Emphasis, _, true) => "<em>",
            (Style::Emphasis, _, false) => "</em>",
            (Style::Strong, Form::Usual, _) => "**",
            (Style::Strong, Form::Underscore, _) => "__",
            (Style::Strong, _, true) => "<strong>",
            (Style::Strong, _, false) => "</strong>",
            (Style::Strike, Form::Usual, _) => "~~",
            (Style::Strike, _, true) => "<del>",
            (Style::Strike, _, false) => "</del>",
            (Style::Code, _, true) => "<code>",
            (Style::Code, _, false) => "</code>",
        }
    }

    fn symbol(self) -> u8 {
        self.text().as_bytes()[0]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Space,
    Punctuation,
    Letter,
    /// Punctuation to some readers and a letter to others: symbols beyond ASCII, and the tilde.
    Unsure,
}

#[inline]
#[expect(clippy::wildcard_enum_match_arm, reason = "the categories are another crate's")]
fn class(character: Option<char>) -> Class {
    match character {
        None | Some(' ' | '\n') => Class::Space,
        Some('~') => Class::Unsure,
        Some(ascii) if ascii.is_ascii_alphanumeric() => Class::Letter,
        Some(ascii) if ascii.is_ascii() => Class::Punctuation,
        Some(other) if other.is_whitespace() => Class::Space,
        Some(other) => match other.general_category_group() {
            GeneralCategoryGroup::Punctuation => Class::Punctuation,
            GeneralCategoryGroup::Symbol => Class::Unsure,
            _ => Class::Letter,
        },
    }
}

/// Neighbouring delimiters of one symbol that have opened spans.
struct Opener {
    first: usize,
    symbol: u8,
    length: usize,
    left: usize,
    can_close: bool,
}

/// After this many changes in one group of spans, all of them become HTML.
const MOST_CHANGES: usize = 24;

#[derive(Default)]
pub(super) struct Marks {
    marks: Vec<Mark>,
    openers: Vec<Opener>,
    tail: String,
}

impl Marks {
    /// Starts a span, and gives the number by which to close it.
    pub(super) fn open(&mut self, style: Style, at: usize) -> usize {
        let form = if style == Style::Code { Form::Html } else { Form::Usual };
        self.marks.push(Mark { at, style, opens: true, partner: 0, form });
        self.marks.len() - 1
    }

    /// Ends a span at the end of `text`. White space at its edges, such as no-break spaces, is left outside it.
    pub(super) fn close(&mut self, opener: usize, text: &str, line_start: usize) {
        let Mark { at: start, style, form, .. } = self.marks[opener];
        let inner = self.marks.get(opener + 1..).and_then(|inner| Some((inner.first()?.at, inner.last()?.at)));
        let (first, last) = inner.unwrap_or((text.len(), start));
        let start = first - text[start..first].trim_start().len();
        let floor = last.max(start).max(line_start);
        let end = floor + text[floor..].trim_end().len();
        if start == end && inner.is_none() {
            return self.marks.truncate(opener);
        }
        self.marks[opener] = Mark { at: start, partner: self.marks.len(), ..self.marks[opener] };
        self.marks.push(Mark { at: end, style, opens: false, partner: opener, form });
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    pub(super) fn is_at(&self, at: usize) -> bool {
        self.marks.last().is_some_and(|mark| mark.at == at)
    }

    /// Inserts the delimiters into the block that began at `start` of `out`.
    pub(super) fn apply(&mut self, out: &mut String, start: usize) {
        let Some(first) = self.marks.first().map(|mark| mark.at) else { return };
        let mut group = 0;
        while group < self.marks.len() {
            let mut end = self.marks[group].partner + 1;
            while self.marks.get(end).is_some_and(|next| next.at == self.marks[end - 1].at) {
                end = self.marks[end].partner + 1;
            }
            if end > group + 2 || !self.is_plain(group, out.as_bytes()) {
                self.choose_forms(group..end, out, start);
            }
            group = end;
        }
        self.tail.clear();
        self.tail.push_str(&out[first..]);
        out.truncate(first);
        let mut from = 0;
        for mark in self.marks.drain(..) {
            out.push_str(&self.tail[from..mark.at - first]);
            out.push_str(mark.text());
            from = mark.at - first;
        }
        out.push_str(&self.tail[from..]);
    }

    /// Whether a span that holds no other is the usual `*word*`, which any reader pairs rightly.
    #[inline]
    fn is_plain(&self, opener: usize, text: &[u8]) -> bool {
        let (start, end) = (self.marks[opener].at, self.marks[opener + 1].at);
        let is_space = |at: usize| matches!(text.get(at), None | Some(b' ' | b'\n'));
        let opens =
            text[start].is_ascii_alphanumeric() || (text[start].is_ascii_graphic() && is_space(start.wrapping_sub(1)));
        let closes = text[end - 1].is_ascii_alphanumeric() || (text[end - 1].is_ascii_graphic() && is_space(end));
        opens && closes
    }

    /// Chooses the forms for spans that nest in or touch each other.
    fn choose_forms(&mut self, group: std::ops::Range<usize>, text: &str, start: usize) {
        for _ in 0..MOST_CHANGES {
            let mut unsure = false;
            let mut misread = self.misread(group.clone(), (text, start), Class::Punctuation, &mut unsure);
            if misread.is_none() && unsure {
                misread = self.misread(group.clone(), (text, start), Class::Letter, &mut unsure);
            }
            let Some(index) = misread else { return };
            let Mark { style, form, partner, .. } = self.marks[index];
            let form = if form == Form::Usual && style != Style::Strike { Form::Underscore } else { Form::Html };
            (self.marks[index].form, self.marks[partner].form) = (form, form);
        }
        self.marks[group].iter_mut().for_each(|mark| mark.form = Form::Html);
    }

    /// The first mark that a reader would not pair as meant, if what is unsure counts as `reading`.
    fn misread(
        &mut self,
        group: std::ops::Range<usize>,
        (text, start): (&str, usize),
        reading: Class,
        unsure: &mut bool,
    ) -> Option<usize> {
        let (marks, openers) = (&self.marks, &mut self.openers);
        openers.clear();
        let mut next = group.start;
        while next < group.end {
            let (first, mark) = (next, marks[next]);
            let in_run = |other: &&Mark| other.at == mark.at && other.symbol() == mark.symbol();
            next += marks[first..group.end].iter().take_while(in_run).count();
            if mark.form == Form::Html {
                continue;
            }
            let touching = |index: usize| {
                marks.get(index).filter(|other| other.at == mark.at).map(|other| char::from(other.symbol()))
            };
            let before = touching(first.wrapping_sub(1)).or_else(|| text[start..mark.at].chars().next_back());
            let after = touching(next).or_else(|| text[mark.at..].chars().next());
            let [before, after] = [class(before), class(after)].map(|class| {
                *unsure |= class == Class::Unsure;
                if class == Class::Unsure { reading } else { class }
            });
            let (can_open, can_close) = abilities(mark.symbol(), before, after);
            let length: usize = marks[first..next].iter().map(|mark| mark.text().len()).sum();
            // The rule of three keeps `**a*b*c**` from closing early.
            let pairs = |opener: &Opener| {
                let is_ruled_out = (opener.can_close || can_open)
                    && (opener.length + length).is_multiple_of(3)
                    && !length.is_multiple_of(3);
                opener.symbol == mark.symbol() && !is_ruled_out
            };
            if marks[first..next].iter().any(|other| other.opens != mark.opens)
                || (mark.symbol() == b'~' && length != 2)
            {
                return Some(next - 1);
            }
            if mark.opens {
                if !can_open || (can_close && openers.iter().any(pairs)) {
                    return Some(first);
                }
                openers.push(Opener { first, symbol: mark.symbol(), length, left: length, can_close });
                continue;
            }
            let mut left = length;
            for (index, closer) in marks.iter().enumerate().take(next).skip(first) {
                let own = closer.text().len();
                let Some(opener) = openers.last_mut().filter(|opener| can_close && pairs(opener)) else {
                    return Some(index);
                };
                if opener.first > closer.partner || opener.left.min(left).min(2) != own {
                    return Some(index);
                }
                (opener.left, left) = (opener.left - own, left - own);
                openers.pop_if(|opener| opener.left == 0);
            }
        }
        None
    }
}

/// Whether a run of delimiters can open and close a span, by the flanking rules.
fn abilities(symbol: u8, before: Class, after: Class) -> (bool, bool) {
    let flanks = |inner, outer| inner != Class::Space && (inner != Class::Punctuation || outer != Class::Letter);
    let (left, right) = (flanks(after, before), flanks(before, after));
    if symbol == b'_' {
        (left && (!right || before == Class::Punctuation), right && (!left || after == Class::Punctuation))
    } else {
        (left, right)
    }
}
