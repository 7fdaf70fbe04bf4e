//! What a publication says, taken once from the tree and once from the markup, so that the two can be compared.
//!
//! A transcript has the words, every line and space of literal text, emphasis, anchors, links, pictures, and the start
//! of each heading, item, term, row and cell.

use quick_xml::events::BytesStart;

use super::super::layout::xml::{self, Piece};
use super::super::layout::{labels, shape};
use super::{Destination, Links};
use crate::outline::one_line;
use crate::verify::Account;
use crate::{Block, BlockKind, Document, Error, Phrase, PhraseKind, Phrases};

#[derive(Default)]
pub(crate) struct Transcript {
    account: Account,
    is_literal: bool,
    /// No word has come since a picture. That counts as a gap, so a space that a writer adds after it changes nothing.
    is_after_picture: bool,
}

impl Transcript {
    pub(crate) fn of(page: &Document) -> Self {
        let (mut transcript, mut links) = (Self::default(), Links::new(page));
        page.blocks().for_each(|block| transcript.block(block, &mut links));
        transcript
    }

    pub(crate) fn compare(&self, read_back: &Self) -> Result<(), Error> {
        self.account.compare(&read_back.account)
    }

    fn gap(&mut self) {
        if !self.is_after_picture {
            self.account.gap();
        }
    }

    fn text(&mut self, text: &str) {
        if self.is_literal {
            self.is_after_picture &= text.is_empty();
            for (index, line) in text.split('\n').enumerate() {
                if index > 0 {
                    self.account.block("line");
                }
                self.account.literal(line);
            }
            return;
        }
        for (index, word) in text.split([' ', '\n', '\t']).enumerate() {
            if index > 0 {
                self.gap();
            }
            self.is_after_picture &= word.is_empty();
            self.account.words(word);
        }
    }

    fn picture(&mut self, alt: &str) {
        self.gap();
        self.account.mark("picture", &one_line(alt));
        self.account.gap();
        self.is_after_picture = true;
    }

    fn block<'a>(&mut self, block: Block<'a>, links: &mut Links<'a>) {
        self.gap();
        match block.kind() {
            BlockKind::Heading(_) => self.account.block("heading"),
            BlockKind::Item => self.account.block("item"),
            BlockKind::Term => self.account.block("term"),
            BlockKind::Row => self.account.block("row"),
            BlockKind::Cell | BlockKind::HeaderCell => self.account.block("cell"),
            BlockKind::Index => self.text(&labels::index_label(block)),
            BlockKind::Table => shape::caption(block).for_each(|part| self.block(part, links)),
            BlockKind::Caption => return,
            BlockKind::Literal => self.is_literal = true,
            BlockKind::Paragraph
            | BlockKind::Quote
            | BlockKind::Address
            | BlockKind::Division
            | BlockKind::Form
            | BlockKind::List(_)
            | BlockKind::Glossary
            | BlockKind::Definition
            | BlockKind::Rule => {}
        }
        self.phrases(block.phrases(), links);
        self.is_literal = false;
        block.children().for_each(|child| self.block(child, links));
        self.gap();
    }

    fn phrases<'a>(&mut self, phrases: Phrases<'a>, links: &mut Links<'a>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.text(text),
                PhraseKind::Break => self.gap(),
                PhraseKind::Image => self.picture(phrase.attribute("alt").unwrap_or_default()),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => self.text(&labels::control(phrase)),
                PhraseKind::Link(_) | PhraseKind::Anchor(_) => self.anchor(phrase, links),
                PhraseKind::Span | PhraseKind::Option(_) => self.phrases(phrase.children(), links),
                PhraseKind::Emphasis => self.styled("em", phrase, links),
                PhraseKind::Strong => self.styled("strong", phrase, links),
                PhraseKind::Code => self.styled("code", phrase, links),
                PhraseKind::Underline => self.styled("underline", phrase, links),
                PhraseKind::Strike => self.styled("strike", phrase, links),
                PhraseKind::Subscript => self.styled("sub", phrase, links),
                PhraseKind::Superscript => self.styled("sup", phrase, links),
            }
        }
    }

    fn styled<'a>(&mut self, style: &str, phrase: Phrase<'a>, links: &mut Links<'a>) {
        self.account.mark(style, "");
        self.phrases(phrase.children(), links);
        self.account.mark("end", "");
    }

    fn anchor<'a>(&mut self, phrase: Phrase<'a>, links: &mut Links<'a>) {
        if let Some(id) = links.take_id(phrase) {
            self.account.mark("anchor", &id);
        }
        let address = links.destination(phrase).map(|destination| match destination {
            Destination::Inside(id) => format!("#{id}"),
            Destination::Outside(address) => address,
        });
        if let Some(address) = &address {
            self.account.mark("link", address);
        }
        self.phrases(phrase.children(), links);
        if address.is_some() {
            self.account.mark("end", "");
        }
    }

    /// Adds what stands inside the element `root` of XHTML or DTBook. `follow` gives `#id` for an address within the
    /// publication, and any other as it is.
    pub(crate) fn read(&mut self, markup: &str, root: &str, follow: impl Fn(&str) -> String) -> Result<(), Error> {
        let mut open = Vec::new();
        // The text so far of the stand-in for a picture.
        let mut alt = None;
        xml::read(markup, true, |piece| match piece {
            Piece::Start(tag) if !open.is_empty() || tag.name().0 == root => {
                let ending = self.start(tag, &follow);
                if ending == Some(Ending::Picture) || ending == Some(Ending::Undescribed) {
                    alt = Some(String::new());
                }
                open.extend(ending);
            }
            Piece::Text(text) if !open.is_empty() => match &mut alt {
                Some(alt) => alt.push_str(text),
                None => self.text(text),
            },
            Piece::End(_) => match open.pop() {
                Some(Ending::Gap) => self.gap(),
                Some(Ending::Mark) => self.account.mark("end", ""),
                Some(Ending::Literal) => {
                    self.is_literal = false;
                    self.gap();
                }
                Some(Ending::Picture) => self.picture(&alt.take().unwrap_or_default()),
                Some(Ending::Undescribed) => {
                    alt = None;
                    self.picture("");
                }
                Some(Ending::Nothing) | None => {}
            },
            Piece::Start(_) | Piece::Text(_) => {}
        })
    }

    /// Takes a start tag. An element that is always empty has no ending.
    fn start(&mut self, tag: &BytesStart<'_>, follow: impl Fn(&str) -> String) -> Option<Ending> {
        let [class, id, href, alt, added] = xml::values(tag, ["class", "id", "href", "alt", "data-continued"]);
        let class = class.as_deref().unwrap_or_default();
        let style = match (tag.name().0, class) {
            ("img", _) => {
                self.picture(alt.as_deref().filter(|_| class != "undescribed").unwrap_or_default());
                return None;
            }
            ("br" | "hr", _) => {
                self.gap();
                return None;
            }
            ("a", _) => {
                id.inspect(|id| self.account.mark("anchor", id));
                let Some(href) = href else { return Some(Ending::Nothing) };
                self.account.mark("link", &follow(&href));
                return Some(Ending::Mark);
            }
            ("span", "picture") => return Some(Ending::Picture),
            ("span", "undescribed") => return Some(Ending::Undescribed),
            ("pre", _) | ("code", "preformatted") => {
                self.gap();
                self.is_literal = true;
                return Some(Ending::Literal);
            }
            ("em" | "i" | "cite" | "var" | "dfn", _) => "em",
            ("strong" | "b", _) => "strong",
            ("code" | "samp" | "kbd", _) => "code",
            ("u" | "ins", _) | ("span", "underline") => "underline",
            ("s" | "del", _) | ("span", "strike") => "strike",
            (name @ ("sub" | "sup"), _) => name,
            ("span", _) => return Some(Ending::Nothing),
            (name, _) => {
                match block_mark(name, class).filter(|_| added.is_none() && class != "filler") {
                    Some(mark) => self.account.block(mark),
                    None => self.gap(),
                }
                return Some(Ending::Gap);
            }
        };
        self.account.mark(style, "");
        Some(Ending::Mark)
    }
}

/// What the end of an element adds to the transcript.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Nothing,
    Gap,
    Mark,
    Literal,
    Picture,
    Undescribed,
}

fn block_mark(name: &str, class: &str) -> Option<&'static str> {
    match (name, class) {
        ("h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "bridgehead", _) | ("p", "heading") => Some("heading"),
        ("li", _) => Some("item"),
        ("dt", _) => Some("term"),
        ("tr", _) => Some("row"),
        ("td" | "th", _) => Some("cell"),
        _ => None,
    }
}
