//! What the author meant by markup that only says how things look.
//!
//! Some passes pick nodes for [`prune`] to take out. The others read the page as the
//! [`lines`] that a browser showed, and give some of them a role. [`rebuild`] then carries out all of those at once, so
//! a page is copied once however many guesses are made, and not at all if none is.

mod anchors;
mod bullet_terms;
mod bylines;
mod cells;
mod clutter;
mod counters;
mod credits;
mod empty_items;
mod false_headings;
mod headings;
mod hidden;
mod indents;
mod levels;
mod lines;
mod link_lists;
mod looks;
mod picture_bullets;
mod pictures;
mod prune;
mod rebuild;
mod repeated_links;
mod rules;
mod runs;
mod spare_rules;
mod split_lists;
mod survey;
mod typed_items;
mod word_lists;
mod wording;

use super::Options;
use crate::error::Error;
use crate::tree::arena::Kind;
use crate::tree::{Document, Mark};
use cells::Labels;

/// Runs ahead of the default passes, while every cell is still there.
pub(super) fn before(document: &mut Document) -> Result<Labels, Error> {
    prune::run(document, hidden::find(document))?;
    Ok(if document.marks.has(Mark::Undecided) { Labels::of(document) } else { Labels::default() })
}

pub(super) fn after(document: &mut Document, options: &Options, labels: &Labels) -> Result<(), Error> {
    // Several passes look for one kind of node, and most pages lack some of those.
    let kinds = document.nodes.iter().fold(0_u64, |kinds, slot| kinds | 1 << slot.kind as u8);
    let has = |kind: Kind| kinds & 1 << kind as u8 != 0;

    let mut cuts = if has(Kind::Image) { clutter::sort_out(document) } else { Vec::new() };
    if has(Kind::Image) && has(Kind::Glossary) {
        cuts.extend(bullet_terms::rename(document));
    }
    cuts.extend(repeated_links::find(document));
    if let Some(targets) = &options.targets {
        cuts.extend(anchors::find(document, targets));
    }
    prune::run(document, cuts)?;
    if has(Kind::Glossary) {
        indents::join_definitions(document);
    }

    let mut page = survey::lines_of(document, labels);
    rules::infer(&mut page);
    false_headings::infer(&mut page);
    word_lists::infer(&mut page);
    headings::infer(&mut page);
    if has(Kind::Image) {
        picture_bullets::infer(&mut page);
    }
    typed_items::infer(&mut page);
    link_lists::infer(&mut page);
    indents::infer(&mut page);
    empty_items::infer(&mut page);
    split_lists::infer(&mut page);
    spare_rules::infer(&mut page);
    let lines = page.lines;
    rebuild::run(document, &lines)?;

    if has(Kind::Span) || looks::are_in_attributes(document) {
        looks::remove(document);
    }
    Ok(())
}
