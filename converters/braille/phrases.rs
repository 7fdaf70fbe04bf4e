//! Phrases as print, with transcriber's notes for images and controls.

use super::super::Links;
use super::super::layout::labels;
use super::super::layout::references::{References, leads_elsewhere};
use super::print::{Print, Style};
use crate::{InputKind, Phrase, PhraseKind, Phrases};

pub(super) struct Inline<'a> {
    links: Links,
    pub(super) references: References<'a>,
}

impl<'a> Inline<'a> {
    pub(super) fn new(links: Links) -> Self {
        Self { links, references: References::default() }
    }

    pub(super) fn write(&mut self, out: &mut Print, phrases: Phrases<'a>, style: Style) {
        for phrase in phrases {
            let inner = phrase.children();
            match phrase.kind() {
                PhraseKind::Text(text) => out.push(text, style),
                PhraseKind::Break => out.push("\n", style),
                PhraseKind::Emphasis => self.write(out, inner, style | Style::ITALIC),
                PhraseKind::Strong => self.write(out, inner, style | Style::BOLD),
                PhraseKind::Underline => self.write(out, inner, style | Style::UNDERLINE),
                PhraseKind::Code => self.write(out, inner, style | Style::UNCONTRACTED),
                PhraseKind::Strike => {
                    out.note("struck out:");
                    out.separate();
                    self.write(out, inner, style);
                    out.note("end");
                }
                PhraseKind::Subscript => self.script(out, "_", phrase, style),
                PhraseKind::Superscript => self.script(out, "^", phrase, style),
                PhraseKind::Link(address) => {
                    self.write(out, inner, style);
                    self.address(out, address, phrase, style);
                }
                PhraseKind::Image => image(out, phrase),
                PhraseKind::Input(kind) => input(out, kind, phrase),
                PhraseKind::Select => select(out, phrase),
                PhraseKind::TextArea => out.note(&named("text area", phrase.text().trim())),
                _ => self.write(out, inner, style),
            }
        }
    }

    fn script(&mut self, out: &mut Print, mark: &str, phrase: Phrase<'a>, style: Style) {
        let is_word = phrase.text().chars().all(char::is_alphanumeric);
        out.push(mark, style);
        out.push(if is_word { "" } else { "(" }, style);
        self.write(out, phrase.children(), style);
        out.push(if is_word { "" } else { ")" }, style);
    }

    /// The address takes the style around it, so as not to end a passage of emphasis and start another.
    fn address(&mut self, out: &mut Print, address: &'a str, link: Phrase<'a>, style: Style) {
        match self.links {
            _ if !leads_elsewhere(address) => {}
            Links::Footnote => out.push(&format!("[{}]", self.references.number(address)), style),
            Links::Inline if link.text() != address => {
                out.separate();
                out.push(&format!("<{address}>"), style | Style::UNCONTRACTED);
            }
            Links::Inline | Links::None => {}
        }
    }
}

fn image(out: &mut Print, image: Phrase<'_>) {
    match (image.attribute("alt").map(labels::one_line), labels::image_name(&image)) {
        (Some(alt), _) if !alt.is_empty() => out.note(&named("image", &alt)),
        (None, Some(name)) => out.note(&named("image file", name)),
        // The author said that it is decoration, or it is a spacer.
        _ => {}
    }
}

fn input(out: &mut Print, kind: InputKind, input: Phrase<'_>) {
    match kind {
        InputKind::Hidden => {}
        InputKind::Text => {
            out.note(&named("text field", &labels::one_line(input.attribute("value").unwrap_or_default())));
        }
        InputKind::Password => out.note("password field"),
        InputKind::Checkbox(on) => out.note(if on { "check box, checked" } else { "check box" }),
        InputKind::Radio(on) => out.note(if on { "radio button, selected" } else { "radio button" }),
        _ => out.note(&named("button", &labels::button_text(input))),
    }
}

fn select(out: &mut Print, select: Phrase<'_>) {
    let describe = |option: Phrase<'_>| match option.kind() {
        PhraseKind::Option(true) => option.text() + " (selected)",
        _ => option.text(),
    };
    let options = select.children().map(describe).collect::<Vec<_>>().join("; ");
    out.note(&named(if select.attribute("multiple").is_some() { "choose any" } else { "choose one" }, &options));
}

pub(super) fn named(what: &str, content: &str) -> String {
    if content.is_empty() { what.to_owned() } else { format!("{what}: {content}") }
}
