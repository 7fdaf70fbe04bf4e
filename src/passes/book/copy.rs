//! Copies a page into the book, with its headings at their new levels and its links led to their new anchors.

use foldhash::HashSet;

use super::front::Usual;
use super::furniture::Furniture;
use super::names::Names;
use super::paths::{Paths, Target};
use super::{Inference, Page, Place};
use crate::outline::{self, DEEPEST, Levels, anchor_name, one_line};
use crate::{Block, BlockKind, Blocks, Builder, Part, Phrase, PhraseKind, Tag};

/// What is known of all pages.
pub(super) struct Site<'a> {
    pub(super) pages: &'a [Page],
    pub(super) paths: &'a Paths<'a>,
    pub(super) names: Names<'a>,
    pub(super) usual: Usual<'a>,
    pub(super) infer: bool,
}

struct Copier<'a> {
    site: &'a Site<'a>,
    number: usize,
    place: &'a mut Place,
    /// How many levels of heading are above the page's own.
    depth: u8,
    levels: Levels,
    furniture: std::slice::Iter<'a, Option<Furniture>>,
    /// The old names that have been met. A later anchor of the same name was never reached.
    met: HashSet<&'a str>,
    /// The anchors that go at the start of the next block.
    waiting: Vec<&'a str>,
}

impl Site<'_> {
    pub(super) fn copy(&self, number: usize, depth: u8, place: &mut Place, out: &mut Builder) {
        let page = &self.pages[number];
        let document = &page.document;
        let mut blocks = document.descendants().filter_map(Part::block);
        place.is_titled = !blocks.any(|block| outline::level(block).is_some());
        let title = document.title().map(one_line).filter(|title| !title.is_empty());

        let mut division = Tag::from(BlockKind::Division);
        let language = document.stated_language().filter(|tag| Some(tag) != self.usual.language.as_ref());
        let direction = Some(document.direction().unwrap_or("ltr")).filter(|&way| way != self.usual.direction);
        for (name, value) in [("title", title.as_deref()), ("lang", language.as_deref()), ("dir", direction)] {
            if let Some(value) = value {
                division = division.with(name, value);
            }
        }

        let start = self.names.start(number);
        let mut copier = Copier {
            site: self,
            number,
            place,
            depth,
            levels: Levels::default(),
            furniture: page.furniture.iter(),
            met: HashSet::default(),
            waiting: start.is_linked.then_some(start.name.as_str()).into_iter().collect(),
        };
        out.add(division, |out| {
            if copier.place.is_titled {
                out.add(BlockKind::Heading(depth + 1), |out| {
                    copier.put_waiting_anchors(out);
                    let path = Some(one_line(&page.path)).filter(|path| !path.is_empty());
                    out.text(title.as_deref().or(path.as_deref()).unwrap_or("Untitled"));
                });
            }
            copier.parts(document.blocks(), out);
            copier.put_waiting_anchors(out);
        });
    }
}

impl<'a> Copier<'a> {
    /// Walks the page as [`super::furniture::parts`] does.
    fn parts(&mut self, blocks: Blocks<'a>, out: &mut Builder) {
        for block in blocks {
            if block.kind() == BlockKind::Division {
                out.add(block, |out| self.parts(block.children(), out));
            } else if let Some(&Some(furniture)) = self.furniture.next() {
                self.leave_out(block, furniture);
            } else {
                if block.phrases().next().is_none() {
                    self.put_waiting_anchors(out);
                }
                self.block(block, out);
            }
        }
    }

    fn put_waiting_anchors(&mut self, out: &mut Builder) {
        self.waiting.drain(..).for_each(|name| out.add(PhraseKind::Anchor(name), |_| {}));
    }

    /// An anchor that a link leads to outlives the bar that it was in.
    fn leave_out(&mut self, block: Block<'a>, furniture: Furniture) {
        let mut quotation = block.text();
        for phrase in block.descendants().filter_map(Part::phrase) {
            for value in ["alt", "href", "src"].into_iter().filter_map(|name| phrase.attribute(name)) {
                quotation.extend([" ", value]);
            }
            let kept = self.new_name(phrase);
            self.waiting.extend(kept);
        }
        let quotation = one_line(&quotation);
        if !quotation.is_empty() {
            self.place.inferences.push(match furniture {
                Furniture::Navigation => Inference::navigation(quotation),
                Furniture::Footer => Inference::footer(quotation),
            });
        }
    }

    fn block(&mut self, block: Block<'a>, out: &mut Builder) {
        let mut tag = Tag::from(block);
        if let Some(level) = outline::level(block) {
            let level = (self.depth + self.levels.enter(level)).min(DEEPEST);
            tag = tag.renamed(BlockKind::Heading(level));
        } else if matches!(block.kind(), BlockKind::Heading(_)) {
            // A heading that is only a picture with no ALT cannot be listed in the contents.
            tag = tag.renamed(BlockKind::Paragraph);
        } else if let Some(action) = block.attribute("action").and_then(|address| self.file(address)) {
            tag = tag.with("action", action);
        }
        out.add(tag, |out| {
            self.put_waiting_anchors(out);
            block.children().for_each(|child| self.block(child, out));
            block.phrases().for_each(|phrase| self.phrase(phrase, out));
        });
    }

    fn phrase(&mut self, phrase: Phrase<'a>, out: &mut Builder) {
        let mut tag = Tag::from(phrase);
        if let PhraseKind::Link(address) = phrase.kind() {
            tag = match self.new_name(phrase) {
                Some(name) => tag.with("name", name),
                None => tag.without("name"),
            };
            if let Some(address) = self.new_address(address) {
                tag = tag.with("href", address);
            }
        } else if let PhraseKind::Anchor(_) = phrase.kind() {
            let Some(name) = self.new_name(phrase) else {
                return phrase.children().for_each(|child| self.phrase(child, out));
            };
            tag = tag.with("name", name);
        } else if let Some(address) = phrase.attribute("src").and_then(|address| self.file(address)) {
            tag = tag.with("src", address);
        }
        out.add(tag, |out| phrase.children().for_each(|child| self.phrase(child, out)));
    }

    /// The name that an anchor has in the book, if it stays one.
    fn new_name(&mut self, phrase: Phrase<'a>) -> Option<&'a str> {
        let old = anchor_name(phrase).filter(|&name| self.met.insert(name))?;
        let anchor = self.site.names.anchor(self.number, old);
        if self.site.infer && !anchor.is_linked {
            self.place.inferences.push(Inference::unlinked_anchor(old));
            return None;
        }
        Some(&anchor.name)
    }

    fn new_address(&mut self, address: &str) -> Option<String> {
        match self.site.paths.follow(self.number, address) {
            Target::Page(page, fragment) => Some(format!("#{}", self.site.names.anchor(page, fragment).name)),
            Target::File(address) => {
                self.place.files.insert(address.split('#').next().unwrap_or_default().to_owned());
                Some(address)
            }
            Target::Elsewhere => None,
        }
    }

    /// The address from the top of the site, of a picture or of where a form is sent.
    fn file(&self, address: &str) -> Option<String> {
        self.site.paths.address_from_top(self.number, address)
    }
}
