//! `<UL><LI>Oats<LI>Rye<HR><H2>Contact</H2>`: a list whose end tag never came ends before the next section.

use super::pass_over;
use crate::error::Error;
use crate::tree::{Block, BlockKind, Builder, Document, ListKind, Mark, Tag};

pub(super) fn run(document: &mut Document) -> Result<(), Error> {
    document.rewrite(|page, out| blocks(page.blocks(), out))
}

fn blocks<'a>(all: impl IntoIterator<Item = Block<'a>>, out: &mut Builder) {
    for block in all {
        if block.has_mark(Mark::Unclosed) {
            let rest = list(block, out);
            blocks(rest, out);
        } else {
            pass_over(block, Mark::Unclosed, out, blocks);
        }
    }
}

/// Writes a list, and gives the blocks at its end that belong after it.
fn list<'a>(list: Block<'a>, out: &mut Builder) -> Vec<Block<'a>> {
    let mut items = list.numbered_items().peekable();
    let mut tag = Tag::from(list).unmarked();
    // A list that counts down begins at the number of all its items, some of which may now follow a heading.
    if let Some((first, _)) = items.peek().filter(|_| list.attribute("reversed").is_some()) {
        tag = tag.with("start", first.to_string());
    }
    loop {
        let mut rest = Vec::new();
        out.add(tag.clone(), |out| {
            while rest.is_empty()
                && let Some((_, part)) = items.next()
            {
                if part.kind() == BlockKind::Term {
                    out.copy(part);
                } else {
                    out.add(part, |out| rest = item(part, items.peek().is_none(), out));
                }
            }
        });
        let Some(&(number, _)) = items.peek() else { return rest };
        // More items follow the section's heading, and their numbers go on.
        blocks(rest, out);
        tag = Tag::from(list).unmarked();
        if list.kind() == BlockKind::List(ListKind::Numbers) {
            tag = tag.with("start", number.to_string());
        }
    }
}

/// Writes an item's own content, and gives the rest.
fn item<'a>(item: Block<'a>, is_last: bool, out: &mut Builder) -> Vec<Block<'a>> {
    let mut own: Vec<_> = item.children().collect();
    let is_rule = |block: &Block<'_>| block.kind() == BlockKind::Rule;
    let starts_section = |block: &Block<'_>| {
        begins_with_heading(*block) || (is_last && (is_rule(block) || block.kind() == BlockKind::Address))
    };
    // `<LI><H3>` is the item's own heading.
    let first = own.iter().position(|block| !begins_with_heading(*block)).unwrap_or(own.len());
    let start = own.iter().skip(first).position(starts_section).map_or(own.len(), |place| first + place);
    let rules_before = own[..start].iter().rev().take_while(|block| is_rule(block)).count();
    let rest = own.split_off(if start < own.len() { start - rules_before } else { start });

    // A list that is left open inside this one hands its own rest on.
    let inner = own.pop_if(|last| rest.is_empty() && last.has_mark(Mark::Unclosed));
    blocks(own, out);
    inner.map_or(rest, |inner| list(inner, out))
}

fn begins_with_heading(block: Block<'_>) -> bool {
    let is_centred_heading =
        || block.kind() == BlockKind::Division && block.children().next().is_some_and(begins_with_heading);
    matches!(block.kind(), BlockKind::Heading(_)) || is_centred_heading()
}
