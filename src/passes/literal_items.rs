//! `<PRE><UL><LI>Oats<LI>Rye</UL></PRE>` is a list of words, not of code blocks. An item whose spaces line up columns
//! stays literal.

use super::pass_over;
use crate::error::Error;
use crate::tree::{BlockKind, Blocks, Builder, Document, Mark, PhraseKind, Phrases, Tag};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn blocks(all: Blocks<'_>, out: &mut Builder) {
    for block in all {
        if !block.has_mark(Mark::Inherited) {
            pass_over(block, Mark::Inherited, out, blocks);
            continue;
        }
        let text = block.text();
        if is_aligned(&text) && text.trim().contains('\n') {
            out.add(Tag::from(block).unmarked(), |out| out.copy_children(block));
        } else {
            out.add(Tag::from(BlockKind::Paragraph).at(&block), |out| flowing(block.phrases(), out));
        }
    }
}

/// Whether literal text has a gap within a line that is wider than the two spaces after a sentence.
pub(super) fn is_aligned(text: &str) -> bool {
    text.lines().any(|line| line.trim().contains("   "))
}

/// Adds the phrases of literal text to a block whose text flows, with a break for each line end.
pub(super) fn flowing(phrases: Phrases<'_>, out: &mut Builder) {
    for phrase in phrases {
        if let PhraseKind::Text(text) = phrase.kind() {
            let mut offset = phrase.offset();
            for line in text.split_inclusive('\n') {
                out.text_at(line, offset);
                offset += line.len();
                if line.ends_with('\n') {
                    out.add(PhraseKind::Break, |_| {});
                }
            }
        } else if phrase.kind() == PhraseKind::TextArea {
            out.copy(phrase);
        } else {
            out.add(phrase, |out| flowing(phrase.children(), out));
        }
    }
}
