//! Text, and what flows with it.

use super::super::layout::pictures::{has_words, stand_alone};
use super::super::layout::{labels, xml};
use super::super::publication::{Destination, Direction, Tag};
use super::{LANGUAGE, Writer};
use crate::{Block, BlockKind, Phrase, PhraseKind, Phrases};

/// What the phrases of one block need to know of each other.
#[derive(Default)]
pub(super) struct Flow {
    /// Whether a missing picture with no `ALT` shows its file's name.
    names_pictures: bool,
    /// `dfn` may not hold another.
    is_in_definition: bool,
    /// Literal text has only the spaces that its author gave it.
    is_literal: bool,
    last: Last,
}

/// What came last. The words that stand for a picture must not run into their neighbours.
#[derive(Clone, Copy, Default, PartialEq)]
enum Last {
    #[default]
    Gap,
    Word,
    Picture,
}

impl<'a> Writer<'a> {
    /// Writes the phrases of a block. A paragraph or literal text that overfills the chapter goes on in the next.
    pub(super) fn content(&mut self, block: Block<'a>) {
        let is_literal = block.kind() == BlockKind::Literal;
        self.flow = Flow { names_pictures: stand_alone(block.phrases()), is_literal, ..Flow::default() };
        let can_split = self.tables == 0 && (is_literal || block.kind() == BlockKind::Paragraph);
        for phrase in block.phrases() {
            if let (PhraseKind::Text(text), true) = (phrase.kind(), can_split) {
                self.long_text(text, if is_literal { b'\n' } else { b' ' });
                continue;
            }
            self.phrase(phrase);
            if can_split && phrase.kind() == PhraseKind::Break {
                self.split_if_full();
            }
        }
    }

    /// Writes text, and ends each chapter that it fills after a `divider`.
    fn long_text(&mut self, mut text: &str, divider: u8) {
        // An escape is five times as long as its character at most.
        while let Some(after) = text.as_bytes().get(self.chapters.room() / 5..)
            && let Some(at) = memchr::memchr(divider, after)
        {
            let (part, rest) = text.split_at(text.len() - after.len() + at + 1);
            self.text(part);
            if self.chapters.room() == 0 {
                self.chapters.split();
            }
            text = rest;
        }
        self.text(text);
    }

    fn text(&mut self, text: &str) {
        self.part_from_picture(text);
        xml::push_text(self.chapters.out(), text);
        self.flow.last = if text.ends_with(char::is_alphanumeric) { Last::Word } else { Last::Gap };
    }

    fn part_from_picture(&mut self, next: &str) {
        if self.flow.last == Last::Picture && !self.flow.is_literal && next.starts_with(char::is_alphanumeric) {
            self.chapters.out().push(' ');
            self.flow.last = Last::Gap;
        }
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        phrases.for_each(|phrase| self.phrase(phrase));
    }

    fn phrase(&mut self, phrase: Phrase<'a>) {
        // The space belongs outside a link or emphasis.
        if let Some(PhraseKind::Text(first)) = phrase.children().next().map(|first| first.kind()) {
            self.part_from_picture(first);
        }
        let name = match (phrase.kind(), phrase.element()) {
            (PhraseKind::Text(text), _) => return self.text(text),
            (PhraseKind::Break, _) => {
                self.flow.last = Last::Gap;
                return self.chapters.out().push_str("<br/>\n");
            }
            (PhraseKind::Image, _) => return self.picture(phrase),
            (PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea, _) => return self.control(phrase),
            (PhraseKind::Link(_) | PhraseKind::Anchor(_), _) => return self.anchor(phrase),
            (PhraseKind::Emphasis, Some("i")) => "i",
            (PhraseKind::Emphasis, Some("cite")) => "cite",
            (PhraseKind::Emphasis, Some("var")) => "var",
            (PhraseKind::Emphasis, Some("dfn")) if !self.flow.is_in_definition => "dfn",
            (PhraseKind::Emphasis, _) => "em",
            (PhraseKind::Strong, Some("b")) => "b",
            (PhraseKind::Strong, _) => "strong",
            (PhraseKind::Code, Some("kbd")) => "kbd",
            (PhraseKind::Code, Some("samp")) => "samp",
            (PhraseKind::Code, _) => "code",
            (PhraseKind::Underline, Some("ins")) => "ins",
            (PhraseKind::Underline, _) => "u",
            (PhraseKind::Strike, Some("del")) => "del",
            (PhraseKind::Strike, _) => "s",
            (PhraseKind::Subscript, _) => "sub",
            (PhraseKind::Superscript, _) => "sup",
            (PhraseKind::Span | PhraseKind::Option(_), _) => "span",
        };
        let was_in_definition = self.flow.is_in_definition;
        self.flow.is_in_definition |= name == "dfn";
        self.chapters.open(Tag::new(name).directed(Direction::of(&phrase), LANGUAGE));
        self.phrases(phrase.children());
        self.chapters.close();
        self.flow.is_in_definition = was_in_definition;
    }

    fn control(&mut self, control: Phrase<'a>) {
        let state = labels::control(control);
        if !state.is_empty() {
            self.chapters.open(Tag::new("span").with("class", "control"));
            self.text(&state);
            self.chapters.close();
        }
    }

    fn anchor(&mut self, phrase: Phrase<'a>) {
        let (id, destination) = (self.links.take_id(phrase), self.links.destination(phrase));
        let has_tag = id.is_some() || destination.is_some();
        let mut tag = Tag::new("a");
        let mut names_pictures = self.flow.names_pictures;
        if let PhraseKind::Link(address) = phrase.kind() {
            names_pictures = stand_alone(phrase.children());
            let title = phrase.attribute("title").filter(|title| !title.trim().is_empty());
            // A listener would otherwise hear only "link".
            let label = (!has_words(phrase.children())).then(|| title.unwrap_or(address));
            if destination.is_some() {
                tag = tag.maybe("title", title).maybe("aria-label", label);
            }
        }
        match &destination {
            Some(Destination::Inside(target)) => self.chapters.open_with(tag, id.as_deref(), Some(target)),
            Some(Destination::Outside(address)) => {
                self.chapters.open_with(tag.with("href", address), id.as_deref(), None)
            }
            None if has_tag => self.chapters.open_with(tag, id.as_deref(), None),
            None => {}
        }
        let outer = std::mem::replace(&mut self.flow.names_pictures, names_pictures);
        self.phrases(phrase.children());
        self.flow.names_pictures = outer;
        if has_tag {
            self.chapters.close();
        }
    }

    /// A picture with no `ALT` gets no `alt`: an empty one would claim that it says nothing.
    fn picture(&mut self, image: Phrase<'a>) {
        let name = labels::image_name(&image);
        let alt = image.attribute("alt").or(name.is_none().then_some(""));
        if let Some(file) = self.pictures.show(image.attribute("src").unwrap_or_default(), alt) {
            let is_pixels = |size: &&str| (1..5).contains(&size.len()) && size.bytes().all(|b| b.is_ascii_digit());
            let size = |name| image.attribute(name).filter(is_pixels);
            let tag = Tag::new("img").with("src", file).maybe("alt", alt);
            return tag.maybe("width", size("width")).maybe("height", size("height")).push_empty(self.chapters.out());
        }
        let (class, words) = match (alt, name) {
            (Some(alt), _) => ("picture", labels::one_line(alt).into_owned()),
            (None, Some(name)) if self.flow.names_pictures => ("undescribed", format!("[{name}]")),
            (None, _) => ("undescribed", String::new()),
        };
        let out = self.chapters.out();
        if self.flow.last != Last::Gap && !self.flow.is_literal && !words.is_empty() {
            out.push(' ');
        }
        out.extend(["<span class=\"", class, "\">"]);
        xml::push_text(out, &words);
        out.push_str("</span>");
        // A single capital is an initial that was drawn, and its word goes on.
        match words.as_bytes() {
            [] => {}
            [b'A'..=b'Z'] => self.flow.last = Last::Word,
            _ => self.flow.last = Last::Picture,
        }
    }
}
