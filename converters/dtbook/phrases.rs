//! Text, and what flows with it.

use super::super::layout::{labels, xml};
use super::super::publication::{Destination, Direction, Tag, escaped};
use super::{LANGUAGE, Writer};
use crate::{Phrase, PhraseKind, Phrases};

impl<'a> Writer<'a> {
    pub(super) fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            let span = |class| Tag::new("span").with("class", class);
            let tag = match (phrase.kind(), phrase.element()) {
                (PhraseKind::Text(text), _) => {
                    xml::push_text(&mut self.out, text);
                    continue;
                }
                (PhraseKind::Break, _) => {
                    self.out.push_str("<br/>");
                    continue;
                }
                (PhraseKind::Image, _) => {
                    self.picture(phrase);
                    continue;
                }
                (PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea, _) => {
                    xml::push_text(&mut self.out, &labels::control(phrase));
                    continue;
                }
                (PhraseKind::Link(_) | PhraseKind::Anchor(_), _) => match self.anchor(phrase) {
                    Some(tag) => tag,
                    None => {
                        self.phrases(phrase.children());
                        continue;
                    }
                },
                (PhraseKind::Emphasis, Some("cite")) => Tag::new("cite"),
                (PhraseKind::Emphasis, Some("dfn")) => Tag::new("dfn"),
                (PhraseKind::Emphasis, _) => Tag::new("em"),
                (PhraseKind::Strong, _) => Tag::new("strong"),
                (PhraseKind::Code, Some("kbd")) => Tag::new("kbd"),
                (PhraseKind::Code, Some("samp")) => Tag::new("samp"),
                (PhraseKind::Code, _) => Tag::new("code"),
                (PhraseKind::Underline, _) => span("underline"),
                (PhraseKind::Strike, _) => span("strike"),
                (PhraseKind::Subscript, _) => Tag::new("sub"),
                (PhraseKind::Superscript, _) => Tag::new("sup"),
                (PhraseKind::Span | PhraseKind::Option(_), _) => Tag::new("span"),
            };
            let tag = tag.directed(Direction::of(&phrase), LANGUAGE);
            tag.push_start(&mut self.out);
            self.phrases(phrase.children());
            tag.push_end(&mut self.out);
        }
    }

    /// No tag is left of a link that leads nowhere and is no target.
    fn anchor(&mut self, phrase: Phrase<'a>) -> Option<Tag> {
        let id = self.links.take_id(phrase);
        let tag = Tag::new("a").maybe("id", id.as_ref());
        match self.links.destination(phrase) {
            Some(Destination::Inside(id)) => Some(tag.with("href", &format!("#{id}"))),
            Some(Destination::Outside(address)) => Some(tag.with("href", &address).with("external", "true")),
            None => id.map(|_| tag),
        }
    }

    /// `alt` is required. Where the author gave none it is the file's name, and a class tells the producer so.
    fn picture(&mut self, image: Phrase<'a>) {
        let tag = Tag::new("img").with("src", &escaped(image.attribute("src").unwrap_or_default()));
        let tag = match (image.attribute("alt"), labels::image_name(&image)) {
            (None, Some(name)) => tag.with("alt", name).with("class", "undescribed"),
            (alt, _) => tag.with("alt", alt.unwrap_or_default()),
        };
        tag.push_empty(&mut self.out);
    }
}
