//! A line that is only `<IMG SRC=line.gif>` or `__________` is a rule.

use super::lines::{Line, Page, Role};
use crate::tree::arena::Kind;

pub(super) fn infer(page: &mut Page<'_>) {
    for at in 0..page.lines.len() {
        let line = &page.lines[at];
        let may_be_rule = (line.kind == Kind::Paragraph || line.kind.is_heading()) && !line.content.has_words();
        if may_be_rule && (is_drawn(page, line) || (is_typed(page, line) && !is_blank_to_fill(page, at))) {
            page.lines[at].role = Role::Rule;
        }
    }
}

fn is_drawn(page: &Page<'_>, line: &Line) -> bool {
    let is_alone = line.content.pictures == 1 && line.content.first_text.is_none();
    let is_rule = || page.first_picture(line).is_some_and(|picture| picture.is_rule(true));
    (line.content.is_wide_rule || (is_alone && is_rule())) && is_inert(page, line)
}

/// Whether a text is so long a rule that what follows it went to the next line.
pub(super) fn fills_line(text: &str) -> bool {
    text.len() >= 40 && text.trim_ascii().bytes().all(|stroke| b"-_=".contains(&stroke))
}

/// `-----`, `=-=-=-=` and `* * *`, but not `...` or `???`.
fn is_typed(page: &Page<'_>, line: &Line) -> bool {
    let is_stroke = |sign: char| "-_=*~#+—–―─━═•·".contains(sign);
    if line.content.pictures > 0 || !page.first_text(line).trim_start().starts_with(is_stroke) {
        return false;
    }
    let text = page.text(line);
    let signs = || text.chars().filter(|sign| !sign.is_whitespace());
    let least = if text.starts_with('*') { 3 } else { 4 };
    signs().all(is_stroke) && signs().count() >= least && is_inert(page, line)
}

/// Whether it has no link or control, which a rule could not keep.
fn is_inert(page: &Page<'_>, line: &Line) -> bool {
    let mut parts = page.document.parts(line.nodes.clone());
    !line.content.has_control
        && !line.content.starts_with_whole_link
        && parts.all(|part| part.stored_kind() != Kind::Link)
}

/// `Name:<BR>__________` is a form on paper.
fn is_blank_to_fill(page: &Page<'_>, at: usize) -> bool {
    let line = &page.lines[at];
    line.breaks == 1 && page.first_text(line).contains('_') && page.text(&page.lines[at - 1]).ends_with(':')
}
