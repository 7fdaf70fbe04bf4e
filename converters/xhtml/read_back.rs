//! Checks XHTML against the page: words, links, anchors, images, controls and the nesting of blocks.

use super::super::layout::shape;
use super::super::layout::xml::{self, Piece};
use super::anchors::{self, Anchors};
use crate::verify::Account;
use crate::{Block, BlockKind, Blocks, Document, Error, PhraseKind, Phrases};

pub(super) fn verify(page: &Document, output: &str, body_only: bool) -> Result<(), Error> {
    let mut expected = Expected { account: Account::with_capacity(output.len()), anchors: Anchors::new(page) };
    if !body_only {
        expected.account.words(page.title().unwrap_or_default());
        expected.account.block("body");
    }
    expected.blocks(page.blocks());
    expected.account.compare(&read(output)?)
}

fn read(output: &str) -> Result<Account, Error> {
    let mut found = Account::with_capacity(output.len());
    let mut literal = 0;
    xml::read(output, true, |piece| match piece {
        Piece::Text(text) if literal > 0 => found.literal(text),
        // Line ends stand only next to the tags of blocks and breaks.
        Piece::Text(text) => found.words(text.trim_matches('\n')),
        Piece::Start(tag) => match tag.name().0 {
            "a" => {
                let [href, name] = xml::values(tag, ["href", "name"]);
                name.inspect(|name| found.mark("name", name));
                href.inspect(|href| found.mark("link", href));
            }
            "img" => xml::values(tag, ["src", "alt"]).iter().flatten().for_each(|value| found.mark("image", value)),
            name @ ("input" | "select" | "textarea") => {
                literal += usize::from(name == "textarea");
                found.mark("field", xml::values(tag, ["name"])[0].as_deref().unwrap_or_default());
            }
            "br" | "p" | "div" | "center" | "address" | "form" | "caption" | "option" if literal == 0 => found.gap(),
            name => {
                literal += usize::from(name == "pre");
                structure(name).inspect(|name| found.block(name));
            }
        },
        Piece::End("a") => found.mark("end", ""),
        Piece::End("textarea") => literal -= 1,
        Piece::End("p" | "div" | "center" | "address" | "form" | "caption") => found.gap(),
        Piece::End(name) => {
            literal -= usize::from(name == "pre");
            structure(name).filter(|&name| name != "body").inspect(|_| found.block("end"));
        }
    })?;
    Ok(found)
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
            BlockKind::Table => "table",
            BlockKind::Row => "tr",
            BlockKind::Cell => "td",
            BlockKind::HeaderCell => "th",
            kind if let Some(name) = shape::common_name(kind) => name,
            _ => {
                self.phrases(block.phrases(), false);
                self.account.gap();
                return self.blocks(block.children());
            }
        };
        self.account.block(name);
        if name == "table" {
            shape::caption(block).for_each(|paragraph| self.block(paragraph));
        }
        self.phrases(block.phrases(), name == "pre");
        self.blocks(block.children());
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
                    self.account.mark("field", attribute("name"));
                    if kind == PhraseKind::Select && phrase.children().next().is_none() && !literal {
                        self.account.gap();
                    }
                    self.phrases(phrase.children(), literal || kind == PhraseKind::TextArea);
                }
                kind => {
                    if matches!(kind, PhraseKind::Option(_)) && !literal {
                        self.account.gap();
                    }
                    self.phrases(phrase.children(), literal);
                }
            }
        }
    }
}
