//! `<UL><LI>Oats<LI></UL>` has one item. In a numbered list an empty item holds its number, and stays.

use super::lines::{Page, Role};
use crate::tree::arena::Kind;

pub(super) fn infer(page: &mut Page<'_>) {
    for at in 0..page.lines.len() {
        let line = &page.lines[at];
        let is_empty_item = line.kind == Kind::Item && line.next == at + 1;
        let Some(list) = line.parent.filter(|&list| is_empty_item && page.lines[list].kind == Kind::Bullets) else {
            continue;
        };
        page.lines[at].role = Role::Empty;
        let is_last = page.lines[list].next == at + 1;
        if is_last && page.lines[list + 1..at].iter().all(|item| item.role == Role::Empty) {
            page.lines[list].role = Role::Empty;
        }
    }
}
