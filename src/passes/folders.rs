//! `<DT><H3>` made a heading, not a term, so the glossary stops before it and starts again after. In a bookmark file it
//! names a folder, and the `DL` after it holds the folder's links; there the glossary becomes a list of nested items.

use super::pass_over;
use crate::error::Error;
use crate::tree::{Block, BlockKind, Blocks, Builder, Document, ListKind, Mark, PhraseKind, Tag};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn has_heading(part: &Block<'_>) -> bool {
    part.has_mark(Mark::TermHeading)
}

fn blocks(all: Blocks<'_>, out: &mut Builder) {
    for block in all {
        if block.kind() != BlockKind::Glossary || !block.children().any(|part| has_heading(&part)) {
            pass_over(block, Mark::TermHeading, out, blocks);
        } else if holds_only_bookmarks(block) && block.children().any(is_folder) {
            as_list(block, out);
        } else {
            split_at_headings(block, out);
        }
    }
}

fn is_folder(part: Block<'_>) -> bool {
    has_heading(&part)
        && part.children().any(|inner| inner.kind() == BlockKind::Glossary && holds_only_bookmarks(inner))
}

/// Whether every term is a link.
fn holds_only_bookmarks(glossary: Block<'_>) -> bool {
    let mut terms = glossary.children().filter(|part| part.kind() == BlockKind::Term);
    terms.all(|term| term.phrases().all(|phrase| matches!(phrase.kind(), PhraseKind::Link(_))))
}

fn as_list(glossary: Block<'_>, out: &mut Builder) {
    let mut parts = glossary.children().peekable();
    let is_description = |part: &Block<'_>| part.kind() == BlockKind::Definition && !has_heading(part);
    out.add(Tag::from(glossary).renamed(BlockKind::List(ListKind::Bullets)), |out| {
        while let Some(part) = parts.next() {
            out.add(Tag::from(BlockKind::Item).at(&part), |out| {
                out.add(Tag::from(BlockKind::Paragraph).at(&part), |out| {
                    part.phrases().for_each(|phrase| out.copy(phrase))
                });
                blocks(part.children(), out);
                while let Some(description) = parts.next_if(is_description) {
                    blocks(description.children(), out);
                }
            });
        }
    });
}

fn split_at_headings(glossary: Block<'_>, out: &mut Builder) {
    let mut parts = glossary.children().peekable();
    while parts.peek().is_some() {
        out.add(glossary, |out| {
            while let Some(part) = parts.next_if(|part| !has_heading(part)) {
                pass_over(part, Mark::TermHeading, out, blocks);
            }
        });
        if let Some(part) = parts.next() {
            blocks(part.children(), out);
        }
    }
}
