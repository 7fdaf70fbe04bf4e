//! Lists. Markdown counts only in digits, so a lettered list has bullets, and each item starts with its letter.

use super::super::layout::lines::{Level, push_number};
use super::super::layout::{labels, shape};
use super::shown::block_shows;
use super::{Last, Writer};
use crate::{Block, BlockKind, ListKind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Counting {
    None,
    Digits,
    /// Letters or Roman numerals.
    Letters,
}

pub(super) fn counting(list: Block<'_>) -> Counting {
    let is_lettered = |block: Block<'_>| matches!(block.attribute("type"), Some("a" | "A" | "i" | "I"));
    if list.kind() != BlockKind::List(ListKind::Numbers) {
        Counting::None
    } else if is_lettered(list) || list.children().any(is_lettered) {
        Counting::Letters
    } else {
        Counting::Digits
    }
}

/// `b. ` for the second item of a lettered list.
pub(super) fn label(ordinal: labels::Ordinal<'_>) -> String {
    let mut label = String::new();
    ordinal.push_to(&mut label);
    label + ". "
}

impl Writer<'_> {
    #[inline(never)]
    pub(super) fn list(&mut self, list: Block<'_>, in_tight: bool) {
        let loose = shape::is_loose(list);
        match counting(list) {
            Counting::None => self.bulleted(list, in_tight, loose),
            Counting::Digits => self.numbered(list, in_tight, loose),
            Counting::Letters => self.lettered(list, in_tight, loose),
        }
    }

    /// Only a list that `can_interrupt` may follow a paragraph directly: its first line has content, and any number is 1.
    fn begin_list(&mut self, can_interrupt: bool) {
        self.separate(can_interrupt && self.last != Last::Other);
    }

    /// A change of marker is what keeps two lists apart, and what keeps `- - -` from being a rule.
    pub(super) fn begin_bullets(&mut self, can_interrupt: bool) -> char {
        self.begin_list(can_interrupt);
        if matches!(self.last, Last::List('-') | Last::Marker('-')) { '*' } else { '-' }
    }

    #[inline(always)]
    pub(super) fn begin_item(&mut self, bullet: char, after_blank: bool) -> Level {
        if after_blank {
            self.lines().blank();
        }
        self.last = Last::Marker(bullet);
        self.lines().hang(if bullet == '-' { "- " } else { "* " }, 2)
    }

    fn bulleted(&mut self, list: Block<'_>, in_tight: bool, loose: bool) {
        let bullet = self.begin_bullets(in_tight && list.children().next().is_some_and(|first| block_shows(&first)));
        for (index, item) in list.children().enumerate() {
            if self.inline.is_over_budget() {
                break;
            }
            let level = self.begin_item(bullet, loose && index > 0);
            self.blocks(item.children(), !loose);
            self.lines().outdent(level);
        }
        self.last = Last::List(bullet);
    }

    fn numbered(&mut self, list: Block<'_>, in_tight: bool, loose: bool) {
        let is_one = |(number, first)| number == 1 && block_shows(&first);
        self.begin_list(in_tight && list.numbered_items().next().is_some_and(is_one));
        let mut marker = if self.last == Last::List('.') { ')' } else { '.' };
        let (mut label, mut previous) = (String::new(), None);
        for (number, item) in list.numbered_items() {
            if self.inline.is_over_budget() {
                break;
            }
            // A reader counts on from a list's first number, so a jump or a step down takes a new list.
            let jumps = previous.is_some_and(|previous| number != previous + 1);
            if jumps {
                marker = if marker == '.' { ')' } else { '.' };
            }
            if previous.is_some() && (loose || jumps) {
                self.lines().blank();
            }
            previous = Some(number);
            label.clear();
            push_number(&mut label, number as usize);
            label.push(marker);
            label.push(' ');
            let level = self.lines().hang(&label, label.len());
            self.last = Last::Marker(marker);
            self.blocks(item.children(), !loose);
            self.lines().outdent(level);
        }
        self.last = Last::List(marker);
    }

    fn lettered(&mut self, list: Block<'_>, in_tight: bool, loose: bool) {
        let bullet = self.begin_bullets(in_tight);
        for (index, (ordinal, item)) in labels::ordinals(list).enumerate() {
            if self.inline.is_over_budget() {
                break;
            }
            let level = self.begin_item(bullet, loose && index > 0);
            self.open_paragraph(!loose);
            self.inline.text(&label(ordinal));
            let mut blocks = item.children();
            if let Some(first) = blocks.clone().next().filter(|first| first.kind() == BlockKind::Paragraph) {
                self.inline.phrases(first.phrases());
                blocks.next();
            }
            self.close_paragraph();
            self.blocks(blocks, !loose);
            self.lines().outdent(level);
        }
        self.last = Last::List(bullet);
    }
}
