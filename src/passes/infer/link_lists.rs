//! Three lines or more in a row that are each one link are a list.

use super::credits::{names_institution, names_unit};
use super::lines::{Numbering, Page, Place, USUAL_SIZE};
use super::runs::{Run, Sequel, may_be_item};
use super::wording::is_contact;
use crate::repair::RepairKind;

pub(super) const FEWEST_ITEMS: usize = 3;
const LONGEST_ADDRESS: usize = 5;

pub(super) fn infer(page: &mut Page<'_>) {
    let mut address_end = 0;
    for at in 0..page.lines.len() {
        if at >= address_end && is_link(page, at) {
            let run = Run::from(page, at, |_, next| if is_link(page, next) { Sequel::Item } else { Sequel::End });
            if run.items.len() < FEWEST_ITEMS {
                continue;
            }
            if is_address(page, &run.items) {
                address_end = at + run.items.len();
            } else {
                run.make_list(page, RepairKind::InferredLinkItem, Numbering::Bullets);
            }
        }
    }
}

/// A name, a department and its university, each a link, are the lines of an address. Several universities are a list.
fn is_address(page: &Page<'_>, lines: &[usize]) -> bool {
    if lines.len() > LONGEST_ADDRESS || lines[1..].iter().any(|&at| page.lines[at].breaks != 1) {
        return false;
    }
    let texts = || lines.iter().map(|&at| page.first_text(&page.lines[at]));
    let units = texts().filter(|text| names_unit(text)).count();
    let institutions = texts().filter(|text| names_institution(text)).count();
    let contacts = texts().filter(|text| is_contact(text)).count();
    (1..=2).contains(&institutions) && units + contacts > 0 && 2 * (units + institutions + contacts) > lines.len()
}

/// Links in bold or large type were set as a display, and stay as they were set.
fn is_link(page: &Page<'_>, at: usize) -> bool {
    let line = &page.lines[at];
    let is_plain_link = line.content.is_one_link() && !line.content.is_bold() && line.content.least_size <= USUAL_SIZE;
    is_plain_link && !line.content.has_control && line.place != Place::Item && line.depth == 0 && may_be_item(page, at)
}
