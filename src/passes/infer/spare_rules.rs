//! `<HR><HR>` parts no more than one rule does, and a rule at the top or foot of a page parts nothing.

use super::lines::{Line, Page, Role};
use crate::tree::arena::Kind;

pub(super) fn infer(page: &mut Page<'_>) {
    let mut shown = page.lines.iter_mut().filter(|line| is_shown(line)).peekable();
    let (mut is_first, mut after_rule) = (true, false);
    while let Some(line) = shown.next() {
        let is_rule = line.is_rule();
        let is_at_edge = is_first != shown.peek().is_none();
        if is_rule && (after_rule || is_at_edge) {
            line.role = Role::SpareRule;
        }
        (is_first, after_rule) = (false, is_rule);
    }
}

/// A wrapper shows nothing itself, and nor does a paragraph that is only an anchor.
fn is_shown(line: &Line) -> bool {
    let content = &line.content;
    let is_blank = content.first_text.is_none() && content.pictures == 0 && !content.has_control;
    let is_wrapper = matches!(line.kind, Kind::Division | Kind::Definition | Kind::Glossary | Kind::Quote);
    !(is_wrapper || (line.kind == Kind::Paragraph && is_blank))
}
