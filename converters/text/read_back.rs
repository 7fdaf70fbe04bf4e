//! Checks text against the page: every word in its order, every address, and no other word.

use super::super::Links;
use super::super::layout::pictures::Naming;
use super::super::layout::references::{References, is_own_text, leads_elsewhere};
use super::super::layout::{Follower, labels, shape};
use super::inline::rest_of_word;
use super::{REFERENCES, Text};
use crate::{Block, BlockKind, Document, Error, Grid, ListKind, Phrase, PhraseKind, Phrases};

pub(super) fn verify(options: &Text, page: &Document, output: &str) -> Result<(), Error> {
    let title = options.title(page);
    let mut check = Check {
        follower: Follower::default(),
        links: options.links,
        references: References::default(),
        first_heading: title.as_heading,
    };
    check.follower.words(title.line.unwrap_or_default());
    page.blocks().for_each(|block| check.block(block));
    for (index, address) in check.references.addresses().iter().enumerate() {
        let heading = if index == 0 { REFERENCES } else { "" };
        check.follower.words(&format!(" {heading} [{}] {address}", index + 1));
    }
    check.follower.follow(output)
}

struct Check<'a> {
    follower: Follower,
    links: Links,
    references: References<'a>,
    first_heading: Option<&'a str>,
}

impl<'a> Check<'a> {
    fn block(&mut self, block: Block<'a>) {
        let kind = block.kind();
        self.follower.gap();
        if let Some(title) = self.first_heading.take_if(|_| matches!(kind, BlockKind::Heading(_))) {
            self.follower.words(title);
        } else if kind == BlockKind::Table {
            self.table(block);
        } else if kind == BlockKind::List(ListKind::Numbers) {
            self.numbered_items(block);
        } else if kind == BlockKind::Index {
            self.follower.words(&labels::index_label(block));
        } else {
            self.phrases(block.phrases(), &mut Naming::InBlock(block.phrases()));
            block.children().for_each(|child| self.block(child));
        }
    }

    fn numbered_items(&mut self, list: Block<'a>) {
        for (ordinal, item) in labels::ordinals(list) {
            let mut label = String::from(" ");
            ordinal.push_to(&mut label);
            self.follower.words(&label);
            self.block(item);
        }
    }

    fn table(&mut self, table: Block<'a>) {
        shape::caption(table).for_each(|block| self.block(block));
        for row in Grid::new(table).rows() {
            self.follower.start_row();
            for cell in row {
                self.follower.start_cell();
                self.block(cell.block);
            }
            self.follower.end_row();
        }
    }

    fn phrases(&mut self, mut phrases: Phrases<'a>, naming: &mut Naming<'a>) {
        while let Some(phrase) = phrases.next() {
            match phrase.kind() {
                PhraseKind::Text(text) => self.follower.words(text),
                PhraseKind::Break => self.follower.gap(),
                PhraseKind::Image => {
                    let shown = naming.name_of(phrase).or_else(|| phrase.attribute("alt"));
                    self.follower.words(shown.unwrap_or_default().trim_ascii());
                }
                PhraseKind::Link(address) => {
                    self.phrases(phrase.children(), &mut Naming::InLink(phrase.children()));
                    let rest = shape::lone_text(phrase.children()).and_then(|text| rest_of_word(text, &phrases));
                    if rest.is_some() {
                        phrases.next();
                    }
                    let (ending, after) = rest.unwrap_or_default();
                    self.follower.words(ending);
                    self.address(address, phrase);
                    self.follower.words(after);
                }
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                    self.follower.words(&labels::control(phrase));
                }
                PhraseKind::Emphasis
                | PhraseKind::Strong
                | PhraseKind::Code
                | PhraseKind::Underline
                | PhraseKind::Strike
                | PhraseKind::Subscript
                | PhraseKind::Superscript
                | PhraseKind::Span
                | PhraseKind::Anchor(_)
                | PhraseKind::Option(_) => self.phrases(phrase.children(), naming),
            }
        }
    }

    fn address(&mut self, address: &'a str, link: Phrase<'a>) {
        match self.links {
            Links::Footnote | Links::Inline if !leads_elsewhere(address) || is_own_text(address, link) => {}
            Links::Footnote => self.follower.words(&format!("[{}]", self.references.number(address))),
            Links::Inline => self.follower.words(address),
            Links::None => {}
        }
    }
}
