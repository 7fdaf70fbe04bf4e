//! Three lines or more in a row that are each one link are a list.

use super::lines::{Numbering, Page, Place, USUAL_SIZE};
use super::runs::{Run, Sequel, may_be_item};
use crate::repair::RepairKind;

pub(super) const FEWEST_ITEMS: usize = 3;

pub(super) fn infer(page: &mut Page<'_>) {
    for at in 0..page.lines.len() {
        if is_link(page, at) {
            let run = Run::from(page, at, |_, next| if is_link(page, next) { Sequel::Item } else { Sequel::End });
            if run.items.len() >= FEWEST_ITEMS {
                run.make_list(page, RepairKind::InferredLinkItem, Numbering::Bullets);
            }
        }
    }
}

/// Links in bold or large type were set as a display, and stay as they were set.
fn is_link(page: &Page<'_>, at: usize) -> bool {
    let line = &page.lines[at];
    let is_plain_link = line.content.is_one_link() && !line.content.is_bold() && line.content.least_size <= USUAL_SIZE;
    is_plain_link && !line.content.has_control && line.place != Place::Item && line.depth == 0 && may_be_item(page, at)
}
