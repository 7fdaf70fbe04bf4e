//! Checks text against the page: every word in its order, and every address.

use super::super::Links;
use super::super::layout::references::leads_elsewhere;
use super::super::layout::shape;
use super::Text;
use crate::verify::{self, Follower};
use crate::{Block, BlockKind, Blocks, Document, Error, Grid, PhraseKind, Phrases};

pub(super) const REFERENCES: &str = "References";

pub(super) fn verify(options: &Text, page: &Document, output: &str) -> Result<(), Error> {
    let mut check = Check { follower: Follower::new(output), links: options.links, addresses: Vec::new() };
    let mut listed = Vec::new();
    if options.links == Links::Footnote
        && let Some((body, list)) = output.rsplit_once(&format!("{REFERENCES}\n\n[1] "))
    {
        let rest = list.lines().skip(1).filter_map(|line| Some(line.split_once("] ")?.1));
        listed = list.lines().take(1).chain(rest).collect();
        // A page may have such a list of its own, and no links.
        check.follower = Follower::new(if has_links(page.blocks()) { body } else { output });
    }
    check.follower.expect(options.title(page).unwrap_or_default());
    check.blocks(page.blocks());
    check.follower.finish(page)?;

    let listed: foldhash::HashSet<_> = listed.into_iter().collect();
    match check.addresses.into_iter().find(|address| !listed.contains(address)) {
        Some(address) => Err(verify::mismatch("the output lacks a link", address, "")),
        None => Ok(()),
    }
}

fn has_links(mut blocks: Blocks<'_>) -> bool {
    fn among(mut phrases: Phrases<'_>) -> bool {
        phrases.any(|phrase| {
            matches!(phrase.kind(), PhraseKind::Link(to) if leads_elsewhere(to)) || among(phrase.children())
        })
    }
    blocks.any(|block| among(block.phrases()) || has_links(block.children()))
}

struct Check<'a> {
    follower: Follower<'a>,
    links: Links,
    addresses: Vec<&'a str>,
}

impl<'a> Check<'a> {
    fn blocks(&mut self, blocks: impl Iterator<Item = Block<'a>>) {
        for block in blocks {
            if block.kind() == BlockKind::Table {
                self.table(block);
            } else {
                self.phrases(block.phrases());
                self.blocks(block.children());
            }
        }
    }

    /// The lines of a row's cells take turns, so each cell is followed from the start of its row.
    fn table(&mut self, table: Block<'a>) {
        for paragraph in shape::caption(table) {
            self.phrases(paragraph.phrases());
        }
        for row in Grid::new(table).rows() {
            let (start, mut end) = (self.follower.place(), self.follower.place());
            for cell in row {
                self.follower.go_to(start);
                self.blocks(cell.block.children());
                end = end.max(self.follower.place());
            }
            self.follower.go_to(end);
        }
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => self.follower.expect(text),
                PhraseKind::Image => self.follower.expect(phrase.attribute("alt").unwrap_or_default()),
                PhraseKind::Link(address) if leads_elsewhere(address) => {
                    self.phrases(phrase.children());
                    match self.links {
                        Links::Footnote => self.addresses.push(address),
                        Links::Inline if !phrase.text().contains(address) => self.follower.expect(address),
                        _ => {}
                    }
                }
                _ => self.phrases(phrase.children()),
            }
        }
    }
}
