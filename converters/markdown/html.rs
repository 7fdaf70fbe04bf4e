//! Raw HTML, for phrases that stand where Markdown is not read: in `<pre>`, and in the cells of a `<table>`.

use super::super::layout::{labels, xml};
use super::inline::Inline;
use super::shown::phrase_shows;
use crate::{Phrase, PhraseKind, Phrases};

impl Inline<'_> {
    pub(super) fn html_phrases(&mut self, phrases: Phrases<'_>, literal: bool) {
        for phrase in phrases {
            if self.is_over_budget() {
                return;
            }
            match phrase.kind() {
                PhraseKind::Text(text) => xml::push_text(self.lines.out, text),
                PhraseKind::Break => self.lines.out.push_str("<br>"),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => self.html_control(phrase, literal),
                PhraseKind::Link(_) | PhraseKind::Anchor(_) => {
                    self.start_tag("a", phrase, ["name", "href", "title"]);
                    self.html_phrases(phrase.children(), literal);
                    self.lines.out.push_str("</a>");
                }
                PhraseKind::Image => self.start_tag("img", phrase, ["src", "alt", "title"]),
                PhraseKind::Emphasis => self.element("em", phrase, literal),
                PhraseKind::Strong => self.element("strong", phrase, literal),
                PhraseKind::Strike => self.element("del", phrase, literal),
                PhraseKind::Underline => self.element("u", phrase, literal),
                PhraseKind::Subscript => self.element("sub", phrase, literal),
                PhraseKind::Superscript => self.element("sup", phrase, literal),
                PhraseKind::Code if !literal => self.element("code", phrase, literal),
                PhraseKind::Code | PhraseKind::Span | PhraseKind::Option(_) => {
                    self.html_phrases(phrase.children(), literal);
                }
            }
        }
    }

    fn start_tag(&mut self, name: &str, phrase: Phrase<'_>, attributes: [&str; 3]) {
        let out = &mut *self.lines.out;
        out.extend(["<", name]);
        for (attribute, value) in phrase.attributes().filter(|(attribute, _)| attributes.contains(attribute)) {
            xml::push_attribute(out, attribute, value);
        }
        out.push('>');
    }

    fn element(&mut self, name: &str, phrase: Phrase<'_>, literal: bool) {
        if phrase_shows(phrase) {
            self.lines.out.extend(["<", name, ">"]);
            self.html_phrases(phrase.children(), literal);
            self.lines.out.extend(["</", name, ">"]);
        } else {
            self.html_phrases(phrase.children(), literal);
        }
    }

    fn html_control(&mut self, control: Phrase<'_>, literal: bool) {
        let (out, label) = (&mut *self.lines.out, labels::control(control));
        if literal {
            xml::push_text(out, &label);
        } else if !label.is_empty() {
            out.push_str("<code>");
            xml::push_text(out, &label.replace('\n', " "));
            out.push_str("</code>");
        }
    }
}
