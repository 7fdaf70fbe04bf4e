//! `<H1>Annual<P>Report</H1>` is one heading of two lines, and in `<H1><IMG><HR>Report</H1>` the heading is the words.

use super::literal_items::{flowing, is_aligned};
use super::pass_over;
use crate::error::Error;
use crate::tree::{Block, BlockKind, Blocks, Builder, Document, Mark, PhraseKind, Tag};

/// More bytes of text than this were not all meant as the heading: its end tag was misplaced.
const LONGEST: usize = 300;
/// Literal text of more lines is a drawing or a listing that the heading made large.
const MOST_LINES: usize = 5;

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn blocks(all: Blocks<'_>, out: &mut Builder) {
    for block in all {
        if !block.has_mark(Mark::HeadingGroup) {
            pass_over(block, Mark::HeadingGroup, out, blocks);
        } else if join(block, out).is_none() {
            // Its first block of phrases is the heading already.
            out.copy_children(block);
        }
    }
}

/// A block of phrases or a rule, with the `CENTER` or `DIV` that it is in.
#[derive(Clone, Copy)]
struct Line<'a> {
    block: Block<'a>,
    division: Option<Block<'a>>,
}

impl Line<'_> {
    fn is_rule(&self) -> bool {
        self.block.kind() == BlockKind::Rule
    }

    fn fits_heading(&self) -> bool {
        let is_literal = self.block.kind() == BlockKind::Literal;
        !is_literal || (!is_aligned(&self.block.text()) && self.block.text().lines().count() <= MOST_LINES)
    }

    /// Adds what `fill` does, aligned as this line was.
    fn in_place(&self, out: &mut Builder, fill: impl FnOnce(&mut Builder)) {
        match self.division {
            Some(division) => out.add(division, fill),
            None => fill(out),
        }
    }

    fn write_as_body(&self, out: &mut Builder) {
        let is_heading = matches!(self.block.kind(), BlockKind::Heading(_));
        let tag = Tag::from(self.block);
        let tag = if is_heading { tag.renamed(BlockKind::Paragraph) } else { tag };
        self.in_place(out, |out| out.add(tag, |out| out.copy_children(self.block)));
    }
}

/// `None` if there is a list, table or the like among the blocks.
fn collect<'a>(parent: Block<'a>, division: Option<Block<'a>>, lines: &mut Vec<Line<'a>>) -> Option<()> {
    for block in parent.children() {
        if block.kind() == BlockKind::Division {
            collect(block, Some(block), lines)?;
        } else if block.kind() == BlockKind::Rule || block.phrases().next().is_some() {
            lines.push(Line { block, division });
        } else {
            return None;
        }
    }
    Some(())
}

/// Makes a heading of the first lines with words, up to a rule. Writes nothing and gives `None` where that is not right.
fn join(group: Block<'_>, out: &mut Builder) -> Option<()> {
    let mut lines = Vec::new();
    collect(group, None, &mut lines)?;
    let worded = lines.iter().position(|line| line.block.text_size() > 0)?;
    let start = lines[..worded].iter().rposition(Line::is_rule).map_or(0, |rule| rule + 1);
    let end = lines[worded..].iter().position(Line::is_rule).map_or(lines.len(), |length| worded + length);
    let fits = |lines: &[Line<'_>]| {
        lines.iter().map(|line| line.block.text_size()).sum::<usize>() <= LONGEST
            && lines.iter().all(Line::fits_heading)
    };
    let end = [end, worded + 1].into_iter().find(|&end| fits(&lines[start..end]))?;
    let level = group.element()?.strip_prefix('h')?.parse().ok()?;

    lines[..start].iter().for_each(|line| line.write_as_body(out));
    let heading = Tag::from(group).renamed(BlockKind::Heading(level)).element(group.element()?).unmarked();
    lines[worded].in_place(out, |out| {
        out.add(heading, |out| {
            for line in &lines[start..end] {
                flowing(line.block.phrases(), out);
                out.add(PhraseKind::Break, |_| {});
            }
        });
    });
    lines[end..].iter().for_each(|line| line.write_as_body(out));
    Some(())
}
