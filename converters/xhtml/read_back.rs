//! Checks XHTML against the page: words, `META`, links, anchors, images, controls and the nesting of blocks.
//! Words or elements that are added are differences too.

use quick_xml::events::BytesStart;

use super::super::layout::shape;
use super::super::layout::xml::{self, Piece};
use super::anchors::{self, Anchors};
use super::has_plain_caption;
use crate::verify::Account;
use crate::{Block, BlockKind, Blocks, Document, Error, ListKind, PhraseKind, Phrases};

pub(super) fn verify(page: &Document, output: &str, body_only: bool) -> Result<(), Error> {
    let mut expected = Expected { account: Account::with_capacity(output.len()), anchors: Anchors::new(page) };
    if !body_only {
        expected.account.words(page.title().unwrap_or_default());
        for entry in page.head().filter(|entry| shape::meta_name(entry).is_some()) {
            expected.account.mark("meta", entry.attribute("content").unwrap_or_default());
        }
        expected.account.block("body");
    }
    expected.blocks(page.blocks());
    expected.account.compare(&read(output)?)
}

fn read(output: &str) -> Result<Account, Error> {
    let mut found = Found { account: Account::with_capacity(output.len()), literal: 0 };
    xml::read(output, true, |piece| match piece {
        Piece::Text(text) if found.literal > 0 => found.account.literal(text),
        // Line ends stand only next to the tags of blocks and breaks.
        Piece::Text(text) => found.account.words(text.trim_matches('\n')),
        Piece::Start(tag) => found.start(tag),
        Piece::End(name) => found.end(name),
    })?;
    Ok(found.account)
}

struct Found {
    account: Account,
    /// How many `pre` and `textarea` elements are open.
    literal: usize,
}

impl Found {
    fn start(&mut self, tag: &BytesStart<'_>) {
        let (account, name) = (&mut self.account, tag.name().0);
        match name {
            "a" => {
                let [href, name] = xml::values(tag, ["href", "name"]);
                if let Some(name) = name {
                    account.mark("name", &name);
                }
                if let Some(href) = href {
                    account.mark("link", &href);
                }
            }
            "img" => xml::values(tag, ["src", "alt"]).iter().flatten().for_each(|value| account.mark("image", value)),
            "input" | "select" | "textarea" => {
                let values = xml::values(tag, ["name", "value"]);
                values.iter().for_each(|value| account.mark("field", value.as_deref().unwrap_or_default()));
            }
            "meta" => match xml::values(tag, ["http-equiv", "content"]) {
                [Some(header), _] if header == "Content-Type" => {}
                [_, content] => account.mark("meta", &content.unwrap_or_default()),
            },
            "option" if self.literal > 0 => {}
            "br" | "option" => account.gap(),
            _ if parts_words(name) => account.gap(),
            _ if is_silent(name) => {}
            _ if let Some(name) = structure(name) => account.block(name),
            _ => account.mark(name, ""),
        }
        self.literal += usize::from(matches!(name, "pre" | "textarea"));
    }

    fn end(&mut self, name: &str) {
        self.literal -= usize::from(matches!(name, "pre" | "textarea") && self.literal > 0);
        match name {
            "a" | "sub" | "sup" => self.account.mark("end", ""),
            "body" => {}
            _ if parts_words(name) => self.account.gap(),
            _ if structure(name).is_some() => self.account.block("end"),
            _ => {}
        }
    }
}

fn parts_words(element: &str) -> bool {
    matches!(element, "p" | "div" | "center" | "address" | "form" | "caption")
}

/// The frame of the page, and phrases that only change the face of their text.
fn is_silent(element: &str) -> bool {
    matches!(element, "html" | "head" | "title" | "base" | "link" | "span" | "bdo")
        || matches!(element, "em" | "i" | "cite" | "var" | "dfn" | "strong" | "b" | "u" | "ins")
        || matches!(element, "code" | "tt" | "samp" | "kbd" | "strike" | "s" | "del")
}

fn structure(name: &str) -> Option<&str> {
    match name {
        "dir" | "menu" => Some("ul"),
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "pre" | "blockquote" | "ul" | "ol" | "li" | "dl" | "dt" | "dd"
        | "table" | "tr" | "td" | "th" | "hr" | "isindex" | "body" => Some(name),
        _ => None,
    }
}

struct Expected<'a> {
    account: Account,
    anchors: Anchors<'a>,
}

impl<'a> Expected<'a> {
    fn blocks(&mut self, blocks: Blocks<'a>) {
        blocks.for_each(|block| self.block(block));
    }

    fn block(&mut self, block: Block<'a>) {
        let name = match block.kind() {
            BlockKind::Caption => return,
            BlockKind::Rule => return self.account.block("hr"),
            BlockKind::Index => return self.account.block("isindex"),
            BlockKind::Glossary => "dl",
            BlockKind::Term => "dt",
            BlockKind::Definition => "dd",
            BlockKind::Table => return self.table(block),
            BlockKind::Row => "tr",
            BlockKind::Cell => "td",
            BlockKind::HeaderCell => "th",
            BlockKind::Heading(level) => shape::heading_name(level),
            BlockKind::Literal => "pre",
            BlockKind::Quote => "blockquote",
            BlockKind::List(ListKind::Numbers) => "ol",
            BlockKind::List(_) => "ul",
            BlockKind::Item => "li",
            BlockKind::Paragraph | BlockKind::Address | BlockKind::Division | BlockKind::Form => {
                self.phrases(block.phrases(), false);
                self.account.gap();
                return self.blocks(block.children());
            }
        };
        self.account.block(name);
        self.phrases(block.phrases(), name == "pre");
        self.blocks(block.children());
        self.account.block("end");
    }

    fn table(&mut self, table: Block<'a>) {
        if has_plain_caption(table) {
            self.account.block("table");
            shape::caption(table).for_each(|block| self.block(block));
        } else {
            shape::caption(table).for_each(|block| self.block(block));
            self.account.block("table");
        }
        self.blocks(table.children());
        self.account.block("end");
    }

    fn phrases(&mut self, phrases: Phrases<'a>, literal: bool) {
        for phrase in phrases {
            let attribute = |name| phrase.attribute(name).unwrap_or_default();
            match phrase.kind() {
                PhraseKind::Text(text) if literal => self.account.literal(text),
                PhraseKind::Text(text) => self.account.words(text),
                PhraseKind::Break => self.account.gap(),
                kind @ (PhraseKind::Link(_) | PhraseKind::Anchor(_)) => {
                    if !attribute("name").is_empty() {
                        self.account.mark("name", &self.anchors.name(attribute("name")));
                    }
                    if let PhraseKind::Link(address) = kind {
                        self.account.mark("link", &anchors::address(address));
                    }
                    self.phrases(phrase.children(), literal);
                    self.account.mark("end", "");
                }
                PhraseKind::Image => {
                    ["src", "alt"].into_iter().for_each(|name| self.account.mark("image", attribute(name)))
                }
                kind @ (PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea) => {
                    ["name", "value"].into_iter().for_each(|name| self.account.mark("field", attribute(name)));
                    if kind == PhraseKind::Select && phrase.children().next().is_none() && !literal {
                        self.account.gap();
                    }
                    self.phrases(phrase.children(), literal || kind == PhraseKind::TextArea);
                }
                kind @ (PhraseKind::Subscript | PhraseKind::Superscript) => {
                    self.account.mark(if kind == PhraseKind::Subscript { "sub" } else { "sup" }, "");
                    self.phrases(phrase.children(), literal);
                    self.account.mark("end", "");
                }
                PhraseKind::Option(_) if !literal => {
                    self.account.gap();
                    self.phrases(phrase.children(), literal);
                }
                PhraseKind::Option(_)
                | PhraseKind::Emphasis
                | PhraseKind::Strong
                | PhraseKind::Code
                | PhraseKind::Underline
                | PhraseKind::Strike
                | PhraseKind::Span => self.phrases(phrase.children(), literal),
            }
        }
    }
}
