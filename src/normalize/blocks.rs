//! Paragraphs, headings, literal text, and the stack of blocks that hold other blocks.

use super::Builder;
use crate::repair::RepairKind;
use crate::sgml::dtd::ElementId;
use crate::tree::arena::{Kind, Slot};
use crate::tree::rules::DEEPEST_BLOCK;

/// Room that is kept below the limit for a list's item or a table's row and cell, and for the paragraph in those.
const HEADROOM: usize = 6;

/// How many bytes ahead a heading's end tag is looked for.
const HEADING_SIGHT: usize = 600;

/// An open block that holds blocks.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub(super) slot: Slot,
    /// A list or table has no node until its first item or row, and an unaligned `DIV` never has one.
    pub(super) index: Option<usize>,
    /// How text was read outside it.
    outer: Preformatted,
    /// It is an item whose end tag has come. It stays open for whatever stands before the next.
    pub(super) ended: bool,
}

/// `PRE` is a way of reading text more than a block: authors put headings, rules and lists inside it.
#[derive(Clone, Copy, Default)]
pub(super) struct Preformatted {
    slot: Option<Slot>,
    depth: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Heading {
    None,
    /// Its start tag has come, and no content yet.
    Due(Slot),
    /// It is the open block of phrases.
    Open(Slot),
    /// A block has ended it, and its end tag has not come.
    Interrupted(Slot),
}

impl Builder<'_> {
    #[inline]
    pub(super) fn is_literal(&self) -> bool {
        self.preformatted.slot.is_some() && self.term.is_none() && !matches!(self.heading, Heading::Due(_))
    }

    /// Starts the block of phrases that content has come for.
    #[inline(never)]
    pub(super) fn open_leaf(&mut self) {
        let slot = match (self.heading, self.term.take()) {
            (Heading::Due(slot), term) => {
                self.make_room_for_heading(term.is_some());
                self.heading = Heading::Open(slot);
                slot
            }
            (_, Some(term)) if self.open.last().is_some_and(|open| open.slot.kind == Kind::Glossary) => {
                self.materialize();
                term
            }
            _ => {
                self.make_room();

                self.preformatted.slot.or(self.paragraph).unwrap_or(Slot::implied(Kind::Paragraph))
            }
        };
        self.tables.note_block(slot.kind);
        self.writer.open_leaf(slot);
    }

    #[inline]
    pub(super) fn ensure_leaf(&mut self) {
        if self.writer.leaf().is_none() {
            self.open_leaf();
        }
    }

    /// Ends the block of phrases, because some block starts or ends.
    #[inline]
    pub(super) fn end_leaf(&mut self) {
        self.paragraph = None;
        if self.writer.leaf().is_some() {
            if !self.writer.phrases().is_empty() {
                self.carry_phrases_over();
            }
            self.writer.drop_spacer();
            self.writer.close_leaf();
            if let Heading::Open(slot) = self.heading {
                self.heading = Heading::Interrupted(slot);
            }
        }
    }

    /// Ends the block of phrases because a block starts, which no heading can hold.
    #[inline]
    pub(super) fn interrupt(&mut self) {
        if let Heading::Open(_) = self.heading {
            self.repair(RepairKind::BlockInHeading);
        }
        self.end_leaf();
    }

    pub(super) fn boundary(&mut self) {
        if !self.writer.in_literal() {
            self.end_leaf();
        }
    }

    /// Lists, glossaries, tables and rows hold only their own parts. This opens a part for anything else.
    #[inline]
    pub(super) fn make_room(&mut self) {
        match self.open.last() {
            Some(open) if open.ended => self.adopt_into_last_item(),
            Some(Open { slot, index, .. }) => match slot.kind {
                Kind::Bullets | Kind::Numbers | Kind::Menu | Kind::Directory | Kind::Glossary => {
                    self.make_room_in_list(index.is_some());
                }
                Kind::Table | Kind::Row => self.make_room_in_table(),
                _ => {}
            },
            None => {}
        }
    }

    /// Gives the innermost open block its node, if it has none yet.
    #[inline]
    pub(super) fn materialize(&mut self) {
        if let Some(open @ Open { index: None, .. }) = self.open.last_mut() {
            open.index = Some(self.writer.open(open.slot));
            self.tables.note_block(open.slot.kind);
        }
    }

    #[inline]
    pub(super) fn push(&mut self, slot: Slot) {
        self.open.push(Open { slot, index: None, outer: self.preformatted, ended: false });
    }

    /// Whether there is room for one more container. If not, it is left out and its content stays.
    pub(super) fn may_nest(&mut self) -> bool {
        let fits = self.open.len() + HEADROOM < DEEPEST_BLOCK;
        if !fits {
            self.too_deep += 1;
            if self.too_deep == 1 {
                self.repair(RepairKind::TooDeep);
            }
        }
        fits
    }

    /// Whether an end tag belongs to a container that was left out for its depth.
    pub(super) fn ends_flattened(&mut self) -> bool {
        let flattened = self.too_deep > 0;
        if flattened {
            self.too_deep -= 1;
            self.end_leaf();
        }
        flattened
    }

    /// The innermost open block that `wanted` accepts. Nothing outside a table's cell can be reached from inside.
    #[inline]
    pub(super) fn innermost(&self, wanted: impl Fn(&Open) -> bool) -> Option<usize> {
        let floor = self.tables.floor();
        self.open[floor..].iter().rposition(wanted).map(|depth| floor + depth)
    }

    /// Closes open blocks until `depth` remain. `all_unclosed` says that not even the outermost had its end tag.
    #[inline]
    pub(super) fn close_down_to(&mut self, depth: usize, all_unclosed: bool) {
        self.term = None;
        while self.open.len() > depth {
            let Some(open) = self.open.pop() else { return };
            let may_omit = open.slot.element().is_none_or(|id| self.grammar.element(id).omit_end);
            if !may_omit && (all_unclosed || self.open.len() > depth) {
                self.repair(RepairKind::UnclosedElement);
            }
            self.too_deep = 0;
            self.close(open);
        }
    }

    #[inline]
    fn close(&mut self, open: Open) {
        match (open.slot.kind, open.index) {
            (Kind::Table, _) => {
                self.close_table(open.index);
                self.preformatted = open.outer;
            }
            (Kind::Cell | Kind::HeaderCell | Kind::Caption, Some(index)) => {
                self.close_cell(index);
                self.preformatted = Preformatted::default();
            }
            (Kind::Item | Kind::Row | Kind::Form, Some(index)) => self.writer.close(index),
            (_, Some(index)) => self.writer.close_unless_empty(index),
            (_, None) => {}
        }
        let ends_literal = matches!(open.slot.kind, Kind::Quote | Kind::Bullets | Kind::Numbers | Kind::Glossary);
        if ends_literal && open.outer.depth < self.preformatted.depth {
            self.preformatted = open.outer;
        }
    }

    #[inline]
    pub(super) fn start_paragraph(&mut self, slot: Slot) {
        if self.writer.in_literal() {
            // RFC 1866, 5.5.2: in PRE it is a line break, and with a line end after it still only one.
            let after = self.source.text.as_bytes().get(self.at + "<P>".len());
            if after != Some(&b'\n') {
                self.writer.line_break(slot);
            }
            return;
        }
        if !self.breaks_heading() {
            self.interrupt();
            self.paragraph = Some(slot);
        }
    }

    #[inline]
    pub(super) fn end_paragraph(&mut self) {
        if !self.writer.in_literal() {
            if !self.breaks_heading() {
                self.end_leaf();
            }
        } else if !self.writer.at_line_start()
            && self.source.text.as_bytes().get(self.at + "</P>".len()) != Some(&b'\n')
        {
            self.writer.line_break(Slot::implied(Kind::Break));
        }
    }

    /// `<H1>Annual<P>Report</H1>` and `<H1><CENTER>…</CENTER></H1>`: where the heading's end tag is in sight, a paragraph
    /// or division inside it only breaks its line.
    #[inline]
    fn breaks_heading(&mut self) -> bool {
        if !matches!(self.heading, Heading::Due(_) | Heading::Open(_)) {
            return false;
        }
        let ahead = self.source.text.as_bytes().get(self.at..).unwrap_or_default();
        let is_end =
            memchr::memchr_iter(b'<', &ahead[..ahead.len().min(HEADING_SIGHT)]).find_map(|at| match ahead[at + 1..] {
                [b'h' | b'H', b'1'..=b'6', ..] => Some(false),
                [b'/', b'h' | b'H', b'1'..=b'6', ..] => Some(true),
                _ => None,
            });
        if is_end == Some(true) {
            self.repair(RepairKind::BlockInHeading);
            self.writer.end_line(Slot::implied(Kind::Break));
        }
        is_end == Some(true)
    }

    pub(super) fn start_heading(&mut self, slot: Slot) {
        self.interrupt();
        self.heading = Heading::Due(slot);
    }

    /// Any heading's end tag ends any heading.
    pub(super) fn end_heading(&mut self, element: ElementId) {
        let slot = match std::mem::replace(&mut self.heading, Heading::None) {
            Heading::None => return self.repair(RepairKind::StrayTag),
            Heading::Due(slot) | Heading::Open(slot) | Heading::Interrupted(slot) => slot,
        };
        if slot.element() != Some(element) {
            self.repair(RepairKind::MismatchedEndTag);
        }
        self.end_leaf();
    }

    pub(super) fn start_literal(&mut self, slot: Slot) {
        self.interrupt();
        self.term = None;
        if let Heading::Due(_) = self.heading
            && slot.element().is_some_and(|id| self.grammar.element_name(id) != "pre")
        {
            self.heading = Heading::None;
        }
        self.preformatted = Preformatted { slot: Some(slot), depth: self.preformatted.depth + 1 };
    }

    pub(super) fn end_literal(&mut self) {
        if self.preformatted.depth == 0 {
            return self.repair(RepairKind::StrayTag);
        }
        self.end_leaf();
        self.preformatted.depth -= 1;
        let outer = || Slot::new(Kind::Literal, self.grammar.element_named("pre"));
        self.preformatted.slot = (self.preformatted.depth > 0).then(outer);
    }

    /// Text in a table is not literal, whatever is around the table.
    pub(super) fn suspend_literal(&mut self) {
        self.preformatted = Preformatted::default();
    }

    pub(super) fn solitary(&mut self, slot: Slot) {
        self.interrupt();
        self.term = None;
        self.leave_implied_list();
        self.make_room();
        self.tables.note_block(slot.kind);
        self.writer.open(slot);
    }

    pub(super) fn start_container(&mut self, slot: Slot) {
        if matches!(self.heading, Heading::Open(_)) && self.is_alignment(slot) && self.breaks_heading() {
            return;
        }
        self.interrupt();
        if slot.kind == Kind::Form {
            self.end_form();
        }
        if !self.may_nest() {
            return;
        }
        if slot.kind == Kind::Form && self.start_form_between_cells(slot) {
            return;
        }
        let is_bare_div =
            slot.attribute_count == 0 && slot.element().map(|id| self.grammar.element_name(id)) == Some("div");
        if slot.kind == Kind::Address {
            self.leave_implied_list();
        }
        self.term = None;
        self.make_room();
        self.push(slot);
        // In a cell, centring is the table's business, and would hide that the cell holds only text.
        let is_idle = is_bare_div || (self.tables.floor() > 0 && self.is_alignment(slot));
        if !is_idle || slot.element().is_some_and(|id| self.grammar.is_mapped(id)) {
            self.materialize();
        }
    }

    fn is_alignment(&self, slot: Slot) -> bool {
        slot.element().is_some_and(|id| matches!(self.grammar.element_name(id), "div" | "center"))
    }

    pub(super) fn end_container(&mut self, element: ElementId, kind: Kind) {
        if kind == Kind::Division
            && self.innermost(|open| open.slot.element() == Some(element)).is_none()
            && self.breaks_heading()
        {
            return;
        }
        if self.ends_flattened() {
            return;
        }
        self.end_leaf();
        if kind == Kind::Form && self.end_form() {
            return;
        }
        match self.innermost(|open| open.slot.element() == Some(element)) {
            Some(depth) => self.close_down_to(depth, false),
            None => self.repair(RepairKind::StrayTag),
        }
    }
}
