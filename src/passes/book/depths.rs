//! How deep each page stands in the outline of the book.

use super::Page;
use super::order::{Position, Reason};
use super::signposts::Signposts;
use crate::outline::first_level;

/// A page that is deeper than this would have too few levels left for its own headings.
const DEEPEST: usize = 3;

/// For each position, how many levels of heading are above the page's own. Every page is a part of the start
/// page, so that alone puts none a level down.
pub(super) fn of(positions: &[Position], signposts: &[Signposts], pages: &[Page]) -> Vec<u8> {
    let mut parts = vec![0; pages.len()];
    positions.iter().filter_map(|position| position.parent).for_each(|parent| parts[parent] += 1);
    let level = |page: usize| first_level(pages[page].document.blocks()).unwrap_or(1);
    // The pages whose sections are open, each with its author's level; and where each page stood among them.
    let (mut open, mut stood) = (vec![(positions[0].page, level(positions[0].page))], vec![usize::MAX; pages.len()]);
    let mut depths = vec![0];
    for &Position { page, reason, parent } in &positions[1..] {
        let place = |outer: usize| open.get(stood[outer]).filter(|entry| entry.0 == outer).map(|_| stood[outer]);
        let (up, own) = (signposts[page].up, level(page));
        let depth = if let Some(at) = up.and_then(place) {
            at + 1
        } else if let Some((parent, at)) = parent.and_then(|parent| Some((parent, place(parent)?))) {
            // A page that leads on to just one other is more likely continued by it than divided.
            at + usize::from(parts[parent] > 1)
        } else if up.is_none() && matches!(reason, Reason::NextOf(_)) {
            // A text that was cut into pages keeps its author's levels: H1 for a chapter, and H2 for a section.
            open.iter().take(DEEPEST).take_while(|&&(_, outer)| outer < own).count()
        } else {
            0
        };
        open.truncate(depth);
        open.push((page, own));
        stood[page] = depth;
        depths.push(depth.min(DEEPEST) as u8);
    }
    depths
}
