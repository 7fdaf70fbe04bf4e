//! `You are visitor number <IMG SRC=/cgi-bin/Count.cgi> since May.` says nothing once its counter is gone.

use super::credits::words_of;
use crate::names::WordList;
use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

/// In bytes, and in nodes on each side of the counter.
const LONGEST: usize = 120;
const REACH: usize = 8;

static COUNTED: WordList = WordList::new("visitor visitors visits visited accessed accesses hits times");
/// A line with one of these says something else too.
static OTHER_MATTER: WordList =
    WordList::new("updated update modified revised changed copyright maintained comments mail");

/// The texts on the line of the counter at the node `counter`, if they are only its caption.
pub(super) fn caption<'a>(page: &'a Document, counter: Part<'a>) -> Vec<Part<'a>> {
    let is_on_line = |index: &usize| page.nodes[*index].kind.is_phrase() && page.nodes[*index].kind != Kind::Break;
    let (first, end) = (counter.index(), counter.span().end.max(counter.index() + 1));
    let before = (0..first).rev().take(REACH).take_while(is_on_line).count();
    let after = (end..page.nodes.len()).take(REACH).take_while(is_on_line).count();
    let line = || page.parts(first - before..first).chain(page.parts(end..end + after));
    if before == REACH || after == REACH || line().any(|part| part.stored_kind() == Kind::Link) {
        return Vec::new();
    }
    let texts = || line().filter(|part| !part.own_text().trim().is_empty());
    let has = |list: &WordList| texts().flat_map(|part| words_of(part.own_text())).any(|word| list.contains(word));
    let is_short = texts().map(|part| part.own_text().len()).sum::<usize>() <= LONGEST;
    // `We sail in May. Visitors: <IMG …>` has a sentence of its own.
    let is_one_sentence = || texts().all(|part| !part.own_text().trim_end().contains(". "));
    if is_short && has(&COUNTED) && !has(&OTHER_MATTER) && is_one_sentence() { texts().collect() } else { Vec::new() }
}
