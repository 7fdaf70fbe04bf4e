//! Warnings for what hinders a blind reader.

use super::{Diagnostic, Severity};
use crate::error::Error;
use crate::sgml::dtd::{ElementId, Grammar};
use crate::sgml::fault::Words;
use crate::sgml::lexer::{Attribute, Run};
use crate::sgml::prolog::Prolog;
use crate::sgml::{Data, Sink, lenient};

/// Link texts that say nothing when a screen reader lists the links alone.
const VAGUE: [&str; 6] = ["here", "click here", "this", "link", "this link", "more"];

pub(super) fn warnings(text: &str, grammar: &Grammar) -> Result<Vec<Diagnostic>, Error> {
    let mut audit = Audit { text, grammar, found: Vec::new(), link: None, title: Title::Missing, level: 0 };
    lenient::read(text, &Prolog::read(text), grammar, &mut audit)?;
    audit.end_link();
    if audit.title != Title::Given {
        let words = Words {
            code: "no-title",
            message: "the page has no title".to_owned(),
            help: "add a TITLE: it is the first thing that a screen reader says".to_owned(),
        };
        audit.found.push(Diagnostic::new(Severity::Warning, words, 0..0));
    }
    Ok(audit.found)
}

#[derive(PartialEq)]
enum Title {
    Missing,
    Open,
    Given,
}

struct Link {
    at: usize,
    text: String,
    /// It holds an image that has had its own warning.
    excused: bool,
}

struct Audit<'a> {
    text: &'a str,
    grammar: &'a Grammar,
    found: Vec<Diagnostic>,
    link: Option<Link>,
    title: Title,
    /// The level of the last heading.
    level: u8,
}

impl Audit<'_> {
    fn warn(&mut self, at: usize, code: &'static str, message: &str, help: &str) {
        let tag = self.text.as_bytes()[at..].iter().take(200).position(|&byte| byte == b'>').map_or(1, |end| end + 1);
        let words = Words { code, message: message.to_owned(), help: help.to_owned() };
        self.found.push(Diagnostic::new(Severity::Warning, words, at..at + tag));
    }

    fn words(&mut self, text: &str) {
        if let Some(link) = &mut self.link {
            link.text.push_str(text);
        }
        if self.title == Title::Open && !text.trim().is_empty() {
            self.title = Title::Given;
        }
    }

    fn end_link(&mut self) {
        let Some(link) = self.link.take().filter(|link| !link.excused) else { return };
        let text = link.text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        if text.is_empty() {
            self.warn(
                link.at,
                "empty-link",
                "this link has no text",
                "say where it leads, in text or in its image's ALT",
            );
        } else if VAGUE.contains(&text.as_str()) {
            let message = format!("\"{text}\" does not say where this link leads");
            self.warn(link.at, "vague-link", &message, "make the link of the words that name its target");
        }
    }

    fn picture(&mut self, alt: Option<&str>, at: usize) {
        match alt {
            Some(alt) => self.words(alt),
            None => {
                self.link.iter_mut().for_each(|link| link.excused = true);
                let help = "add ALT with what the image says, or ALT=\"\" if it only decorates";
                self.warn(at, "no-alt", "this image has no ALT text", help);
            }
        }
    }

    fn heading(&mut self, level: u8, at: usize) {
        let before = std::mem::replace(&mut self.level, level);
        if before > 0 && level > before + 1 {
            let help = format!("use H{}: readers move through a page by its heading levels", before + 1);
            self.warn(at, "skipped-heading", &format!("H{level} follows H{before}, skipping a level"), &help);
        }
    }
}

impl Sink for Audit<'_> {
    fn start(&mut self, element: ElementId, attributes: &[Attribute<'_>], _: bool, at: usize) {
        let value = |name: &str| {
            let found = attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name));
            found.map(|attribute| attribute.value.unwrap_or_default())
        };
        match self.grammar.element_name(element).as_bytes() {
            b"a" => {
                self.end_link();
                self.link = value("href").map(|_| Link { at, text: String::new(), excused: false });
            }
            b"img" | b"image" | b"area" => {
                self.picture(value("alt"), at);
                if value("ismap").is_some() && value("usemap").is_none() {
                    let help = "repeat the map's links as text";
                    self.warn(at, "image-map", "this image map can be used only by pointing", help);
                }
            }
            b"input" if value("type").is_some_and(|kind| kind.eq_ignore_ascii_case("image")) => {
                self.picture(value("alt"), at)
            }
            b"frame" | b"iframe" if value("title").or(value("name")).is_none() => {
                self.warn(at, "unnamed-frame", "this frame has no name", "add a TITLE that says what it holds");
            }
            b"title" if self.title == Title::Missing => self.title = Title::Open,
            [b'h', level @ b'1'..=b'6'] => self.heading(level - b'0', at),
            _ => {}
        }
    }

    fn end(&mut self, element: ElementId, _: usize) {
        match self.grammar.element_name(element) {
            "a" => self.end_link(),
            "title" if self.title == Title::Open => self.title = Title::Missing,
            _ => {}
        }
    }

    fn text(&mut self, text: Run<'_>, _: usize) {
        self.words(text.as_str());
    }

    fn data(&mut self, data: Data<'_>, _: usize) {
        match data {
            Data::Number(number) => self.words(&char::from_u32(number).map(String::from).unwrap_or_default()),
            Data::Text(text) | Data::Specific { text, .. } => self.words(text),
        }
    }
}
