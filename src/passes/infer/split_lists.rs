//! `<UL><LI>Oats</UL><UL><LI>Rye</UL>` is one list. Longer lists side by side may be groups, and stay apart.

use super::lines::{Page, Role};
use crate::tree::arena::Kind;

pub(super) fn infer(page: &mut Page<'_>) {
    for at in 0..page.lines.len() {
        if is_lone_item(page, at)
            && let Some(next) = page.next_sibling(at)
            && is_lone_item(page, next)
            && page.lines[next].depth == page.lines[at].depth
        {
            page.lines[next].role = Role::RestOfList;
        }
    }
}

/// Whether it is a plain list with one item, which begins with words.
fn is_lone_item(page: &Page<'_>, at: usize) -> bool {
    let list = &page.lines[at];
    if list.kind != Kind::Bullets || !matches!(list.role, Role::Plain | Role::RestOfList) {
        return false;
    }
    let [item, first, ..] = &page.lines[at + 1..list.next] else { return false };
    let has_attributes = page.document.part(list.block).attributes().next().is_some();
    item.next == list.next && first.content.has_words() && !has_attributes
}
