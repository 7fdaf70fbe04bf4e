//! Opens and closes nodes, each only where the rules allow it.

use super::{Builder, Tag};
use crate::scan::{Run, single_spaced};
use crate::tree::arena::{Kind, Slot};
use crate::tree::rules::{self, Content, DEEPEST_BLOCK, DEEPEST_PHRASE, Verdict};
use crate::tree::{Blocks, Grid, Mark};

/// An open node.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    kind: Kind,
    state: State,
    /// What the next child is in: this node, or if it was left out, the nearest that was not.
    holder: Kind,
    /// How many blocks are open, or for a phrase how many phrases, with this one.
    depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// It is at this index, and so far has no children.
    Node(usize),
    Leaf,
    Phrase {
        may_be_empty: bool,
    },
    /// A break, which the writer has taken, or a node that is nested too deep.
    Absent,
}

impl Builder {
    const BODY: Frame = Frame { kind: Kind::Head, state: State::Leaf, holder: Kind::Head, depth: 0 };

    #[inline]
    fn top(&self) -> Frame {
        self.frames.last().copied().unwrap_or(Self::BODY)
    }

    /// The kind of node that the next one will be in.
    pub(crate) fn holder(&self) -> Kind {
        self.top().holder
    }

    pub(crate) fn in_literal(&self) -> bool {
        self.writer.in_literal()
    }

    pub(crate) fn open(&mut self, tag: &Tag<'_>) -> Verdict {
        let slot = self.slot(tag)?;
        self.writer.at = slot.at as usize;
        let frame = if slot.kind.is_phrase() { self.open_phrase(slot, tag.is_marker)? } else { self.open_block(slot)? };
        self.frames.push(frame);
        Ok(())
    }

    /// Checks that a block may come next, and ends the paragraph of any loose text before it.
    #[inline]
    pub(super) fn make_room_for_block(&mut self, kind: Kind) -> Verdict {
        rules::check_parent(kind, self.holder())?;
        self.writer.close_leaf();
        Ok(())
    }

    /// Whether blocks that are `height` deep can be added here as they are.
    #[inline]
    pub(super) fn has_room_for(&self, height: usize) -> bool {
        let top = self.top();
        top.state != State::Absent && top.depth + height <= DEEPEST_BLOCK
    }

    fn open_block(&mut self, mut slot: Slot) -> Result<Frame, String> {
        let (top, kind) = (self.top(), slot.kind);
        let is_flattened = top.state == State::Absent && !top.kind.is_phrase();
        if is_flattened {
            rules::check_parent(kind, top.kind)?;
            self.writer.close_leaf();
        } else {
            self.make_room_for_block(kind)?;
        }
        if kind.holds_phrases() {
            if is_flattened && kind == Kind::Term {
                slot = Slot::implied(Kind::Paragraph);
            }
            self.writer.open_leaf(slot);
            return Ok(Frame { kind, state: State::Leaf, holder: kind, depth: 0 });
        }
        // A list needs room for an item and the paragraph in it.
        let height = match kind.content() {
            Content::Parts(_) if kind == Kind::Table => 4,
            Content::Parts(_) => 3,
            Content::Blocks | Content::Phrases | Content::Text => 2,
            Content::Nothing => 1,
        };
        if !self.has_room_for(height) && kind.content() != Content::Nothing {
            return Ok(Frame { kind, state: State::Absent, ..top });
        }
        Ok(Frame { kind, state: State::Node(self.writer.open(slot)), holder: kind, depth: top.depth + 1 })
    }

    /// Checks that a phrase may come next, and gives loose text a paragraph.
    #[inline]
    fn make_room_for_phrase(&mut self, kind: Kind) -> Verdict {
        if self.holder().content() != Content::Blocks {
            return rules::check_parent(kind, self.holder());
        }
        rules::check_parent(kind, Kind::Paragraph)?;
        if self.writer.leaf().is_none() {
            self.writer.open_leaf(Slot::implied(Kind::Paragraph));
        }
        Ok(())
    }

    fn open_phrase(&mut self, slot: Slot, is_marker: bool) -> Result<Frame, String> {
        let kind = slot.kind;
        let is_link = |kind| matches!(kind, Kind::Link | Kind::Anchor);
        if is_link(kind) {
            let in_link = self.writer.phrases().iter().any(|phrase| is_link(phrase.slot.kind));
            rules::check_link(&self.writer.document, slot, in_link)?;
        }
        self.make_room_for_phrase(kind)?;
        let depth = self.writer.phrases().len();
        let state = if kind == Kind::Break {
            self.writer.line_break(slot);
            State::Absent
        } else if self.holder() == Kind::Select {
            State::Node(self.writer.open(slot))
        } else if kind.content() != Content::Phrases {
            State::Node(self.writer.object(slot))
        } else if is_link(kind) || is_marker || depth + 2 < DEEPEST_PHRASE {
            self.writer.open_phrase(slot);
            State::Phrase { may_be_empty: is_link(kind) || is_marker }
        } else {
            // The last two levels are kept for a link and a picture in it.
            State::Absent
        };
        // What is put into a copy of an empty element could otherwise nest without end.
        let holder = if is_marker && depth + 2 >= DEEPEST_PHRASE { Kind::Image } else { kind };
        Ok(Frame { kind, state, holder, depth })
    }

    /// `text` must have no control characters but tabs and line feeds.
    #[inline]
    pub(crate) fn push_text(&mut self, text: &str) -> Verdict {
        if self.holder().content() == Content::Text {
            self.field.push_str(text);
        } else if !text.is_empty() {
            self.make_room_for_phrase(Kind::Text)?;
            self.writer.text(Run::new(text));
        }
        Ok(())
    }

    /// Closes the innermost node. A table that breaks the rules is unwrapped, and the error says why.
    pub(crate) fn close(&mut self) -> Verdict {
        let Some(Frame { kind, state, .. }) = self.frames.pop() else { return Ok(()) };
        if !kind.is_phrase() {
            self.writer.close_leaf();
        }
        match state {
            State::Node(index) if kind.content() == Content::Text => self.close_field(kind, index),
            State::Node(index) if kind.is_phrase() || kind.may_be_empty() => self.writer.close(index),
            State::Node(index) => {
                self.writer.close_unless_empty(index);
                if kind == Kind::Table {
                    return self.check_table(index);
                }
            }
            State::Phrase { may_be_empty } => {
                let last = self.writer.phrases().len() - 1;
                if may_be_empty && !self.writer.is_written(last) {
                    self.writer.force_phrase(last);
                }
                self.writer.close_phrase(last);
            }
            State::Leaf | State::Absent => {}
        }
        Ok(())
    }

    fn close_field(&mut self, kind: Kind, index: usize) {
        let field = std::mem::take(&mut self.field);
        let text = if kind == Kind::TextArea { field.replace('\t', " ") } else { single_spaced(&field) };
        self.writer.fill(index, &text);
    }

    fn check_table(&mut self, index: usize) -> Verdict {
        let document = &mut self.writer.document;
        let table = Blocks::between(document, index, index + 1).next();
        if let Some(undecided) = table.filter(|table| table.has_mark(Mark::Undecided)) {
            // Were it unwrapped with nothing in its cells, it would leave its parent empty.
            if undecided.slots().iter().all(|slot| slot.kind.is_part_of_table()) {
                document.nodes.truncate(index);
            }
            return Ok(());
        }
        let verdict = table.map_or(Ok(()), |table| rules::check_grid(&Grid::new(table)));
        if verdict.is_err() {
            document.dissolve_table(index);
            self.writer.drop_dissolved_tail(index);
        }
        verdict
    }
}
