//! `<H4><UL><LI>Oats<LI>Rye</UL></H4>` only made the list bold. Where just one item or cell has words, as beside a
//! logo, those are the heading.

use foldhash::HashMap;

use super::pass_over;
use crate::error::Error;
use crate::tree::{Block, BlockKind, Blocks, Builder, Document, Mark, Part, PhraseKind, Tag};

/// For each block that is part of a heading with one line of words, that heading, and whether this block is the line.
type Sole<'a> = HashMap<usize, (Block<'a>, bool)>;

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), &sole_lines(page), false, out))
}

fn is_heading(block: &Block<'_>) -> bool {
    matches!(block.kind(), BlockKind::Heading(_))
}

fn sole_lines(page: &Document) -> Sole<'_> {
    let marked: Vec<_> =
        page.descendants().filter_map(Part::block).filter(|block| block.has_mark(Mark::InHeading)).collect();
    let has_words = |block: &Block<'_>| block.text_size() > 0;
    let mut sole = Sole::default();
    // The normalizer made the first block of each a heading.
    for lines in marked.chunk_by(|_, next| !is_heading(next)) {
        if is_heading(&lines[0]) && lines.iter().filter(|line| has_words(line)).count() == 1 {
            sole.extend(lines.iter().map(|line| (line.index(), (lines[0], has_words(line)))));
        }
    }
    sole
}

fn blocks(all: Blocks<'_>, sole: &Sole<'_>, in_table: bool, out: &mut Builder) {
    for block in all {
        // `<H4><DL><DT>Oats<DT>Rye</DL></H4>`: the first term is one like the others.
        let only_child = block.children().next().filter(|_| block.children().nth(1).is_none());
        let term = only_child.filter(|child| block.has_mark(Mark::TermHeading) && child.has_mark(Mark::InHeading));
        if let Some(term) = term.filter(|term| !sole.contains_key(&term.index())) {
            out.add(Tag::from(BlockKind::Term).at(&term), |out| out.copy_children(term));
        } else if block.has_mark(Mark::InHeading) {
            line(block, sole, in_table, out);
        } else {
            let in_table = in_table || block.kind() == BlockKind::Table;
            pass_over(block, Mark::InHeading, out, |children, out| blocks(children, sole, in_table, out));
        }
    }
}

fn line(block: Block<'_>, sole: &Sole<'_>, in_table: bool, out: &mut Builder) {
    let is_term = block.kind() == BlockKind::Term;
    let tag = match sole.get(&block.index()) {
        Some(&(heading, true)) if !is_term => Tag::from(heading).at(&block),
        _ if is_heading(&block) => Tag::from(block).renamed(BlockKind::Paragraph),
        _ => Tag::from(block),
    };
    // A table did not inherit the heading's type.
    let is_bold = !(in_table || is_term || sole.contains_key(&block.index()));
    out.add(tag.unmarked(), |out| {
        if is_bold {
            out.add(Tag::from(PhraseKind::Strong).element("b"), |out| out.copy_children(block));
        } else {
            out.copy_children(block);
        }
    });
}
