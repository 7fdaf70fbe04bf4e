//! Nests the body in `level1` to `level6`, by its headings.

use super::super::layout::shape;
use super::super::publication::{self, Direction, Tag};
use super::{LANGUAGE, Writer};
use crate::outline::{self, Levels};
use crate::{Block, BlockKind, Error};

const LEVELS: [&str; 6] = ["level1", "level2", "level3", "level4", "level5", "level6"];

#[derive(Default)]
pub(super) struct Nesting {
    levels: Levels,
    /// How many levels are open.
    depth: u8,
    /// Where the output stood after the last heading or start tag of a level. No level may end there.
    bare_at: usize,
    /// Whether the open level was started for a page of a book, whose heading is still to come.
    awaits_heading: bool,
}

/// What the blocks that were taken apart, to free the headings in them, hand down to their content.
#[derive(Clone, Copy, Default)]
struct Around<'a> {
    direction: Direction<'a>,
    is_quoted: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn body(&mut self) -> Result<(), Error> {
        let is_book = self.page.is_book();
        for block in self.page.blocks() {
            // What a page has above its heading belongs with that heading, and not with the page before.
            if let Some(level) = level_within(block).filter(|_| publication::is_page(is_book, block)) {
                self.start_level(level);
                self.nesting.awaits_heading = true;
            }
            self.place(block, Around::default())?;
        }
        self.ensure_level();
        self.end_levels_to(0);
        Ok(())
    }

    fn place(&mut self, block: Block<'a>, around: Around<'a>) -> Result<(), Error> {
        let direction = around.direction.within(&block);
        if let Some(level) = outline::level(block) {
            if !std::mem::take(&mut self.nesting.awaits_heading) {
                self.start_level(level);
            }
            self.with_phrases(&Tag::new(shape::heading_name(self.nesting.depth)).directed(direction, LANGUAGE), block);
            self.nesting.bare_at = self.out.len();
        } else if level_within(block).is_some() {
            let is_quoted = around.is_quoted || block.kind() == BlockKind::Quote;
            block.children().try_for_each(|child| self.place(child, Around { direction, is_quoted }))?;
        } else if block.kind() != BlockKind::Rule {
            self.ensure_level();
            self.out.push_str(if around.is_quoted { "<blockquote>\n" } else { "" });
            self.block(block, around.direction)?;
            self.out.push_str(if around.is_quoted { "</blockquote>\n" } else { "" });
        }
        Ok(())
    }

    /// What comes before the first heading has a level with none.
    fn ensure_level(&mut self) {
        if self.nesting.depth == 0 {
            self.open_level(1);
        }
    }

    fn start_level(&mut self, authors_level: u8) {
        let depth = self.nesting.levels.enter(authors_level);
        self.end_levels_to(depth - 1);
        self.open_level(depth);
    }

    fn open_level(&mut self, depth: u8) {
        Tag::new(LEVELS[usize::from(depth - 1)]).push_start(&mut self.out);
        self.out.push('\n');
        (self.nesting.depth, self.nesting.bare_at) = (depth, self.out.len());
    }

    fn end_levels_to(&mut self, depth: u8) {
        while self.nesting.depth > depth {
            if self.nesting.bare_at == self.out.len() {
                self.out.push_str("<p></p>\n");
            }
            self.nesting.depth -= 1;
            Tag::new(LEVELS[usize::from(self.nesting.depth)]).push_end(&mut self.out);
            self.out.push('\n');
        }
    }
}

/// The level of the first heading in a block that can be taken apart. A list or a table cannot.
fn level_within(block: Block<'_>) -> Option<u8> {
    if !matches!(block.kind(), BlockKind::Division | BlockKind::Form | BlockKind::Quote | BlockKind::Address) {
        return None;
    }
    block.children().find_map(|child| outline::level(child).or_else(|| level_within(child)))
}
