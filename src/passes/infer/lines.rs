//! The page as a browser showed it: a row of lines, each with its looks, to which the passes give roles.

use std::ops::Range;

use super::pictures::Picture;
use crate::repair::RepairKind;
use crate::tree::Document;
use crate::tree::arena::Kind;

/// The size of text that asks for none, on the scale of `FONT`, which runs from 1 to 7.
pub(super) const USUAL_SIZE: u8 = 3;

pub(super) struct Page<'a> {
    pub(super) document: &'a Document,
    pub(super) lines: Vec<Line>,
    /// The size that most of the text has.
    pub(super) body_size: u8,
}

/// A line of a paragraph or heading. Any other block counts as one line, and is followed by the lines inside it.
#[derive(Clone)]
pub(super) struct Line {
    /// The index of its block among the nodes, and the block's kind.
    pub(super) block: usize,
    pub(super) kind: Kind,
    /// The line's share of the block's descendants.
    pub(super) nodes: Range<usize>,
    /// The first line that is not inside this one.
    pub(super) next: usize,
    /// The line that it is inside.
    pub(super) parent: Option<usize>,
    pub(super) place: Place,
    /// How many breaks part it from the line before it in its block. None for the block's first.
    pub(super) breaks: u8,
    pub(super) content: Content,
    pub(super) role: Role,
    /// How many inferred lists it is in, below its parent.
    pub(super) depth: u8,
    /// The bullet or number that it loses.
    pub(super) marker: Option<Marker>,
    /// It is the first line of a heading that is taken for a paragraph.
    pub(super) was_heading: bool,
}

/// The innermost block round a line that gives it a meaning.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Body,
    /// A cell that had another beside it, in a table that only laid out the page.
    Label,
    /// An item, or a definition that has a term.
    Item,
    Address,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Content {
    /// In bytes of text.
    pub(super) length: usize,
    /// The node of its first text that is not blank.
    pub(super) first_text: Option<u32>,
    /// The node of a picture that comes before any text.
    pub(super) first_picture: Option<u32>,
    /// The first of those two is all that some link holds.
    pub(super) starts_with_whole_link: bool,
    pub(super) pictures: u8,
    /// Links that have words.
    pub(super) links: u8,
    /// The least and greatest size of its words. Both are 0 if it has none.
    pub(super) least_size: u8,
    pub(super) greatest_size: u8,
    pub(super) has_light_words: bool,
    pub(super) has_unlinked_words: bool,
    pub(super) has_control: bool,
    /// It is a picture or a typed line so long that a browser gave it a line to itself.
    pub(super) is_wide_rule: bool,
    /// It is the last line of its block, and ends with a no-break space.
    pub(super) is_padded: bool,
    /// It has `<A NAME=…>&nbsp;</A>`, since some browsers could not find an anchor that was empty.
    pub(super) has_padded_anchor: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It stays as it is.
    Plain,
    Heading(u8),
    /// A further line of the heading before it.
    RestOfHeading,

    Rule,
    /// A rule that is left out, or a typed line under a heading.
    SpareRule,
    /// `starts` describes the list, if this item is its first.
    Item {
        why: RepairKind,
        starts: Option<Numbering>,
    },
    /// A block that only indents.
    Indent,
    /// An item with nothing in it, or a list of those.
    Empty,
    /// A list whose item belongs to the list before it.
    RestOfList,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Numbering {
    Bullets,
    /// `style` is a `TYPE` of `OL`.
    Numbers {
        style: &'static str,
        start: u32,
    },
}

/// A picture, or the first `length` bytes of a text.
#[derive(Clone, Copy)]
pub(super) struct Marker {
    pub(super) node: u32,
    pub(super) length: u32,
}

impl Content {
    pub(super) fn has_words(&self) -> bool {
        self.greatest_size > 0
    }

    pub(super) fn is_bold(&self) -> bool {
        self.has_words() && !self.has_light_words
    }

    /// Whether all of its words are in one link.
    pub(super) fn is_one_link(&self) -> bool {
        self.links == 1 && !self.has_unlinked_words
    }
}

impl Line {
    /// Whether it is a line of a paragraph, and no pass has given it a role.
    pub(super) fn is_free(&self) -> bool {
        self.kind == Kind::Paragraph && self.role == Role::Plain
    }

    pub(super) fn is_rule(&self) -> bool {
        self.kind == Kind::Rule || self.role == Role::Rule
    }

    pub(super) fn is_heading(&self) -> bool {
        (self.kind.is_heading() && self.role != Role::Rule)
            || matches!(self.role, Role::Heading(_) | Role::RestOfHeading)
    }

    /// The level of the heading that the markup makes it.
    pub(super) fn real_level(&self) -> Option<u8> {
        Kind::HEADINGS.iter().position(|&heading| heading == self.kind).map(|place| place as u8 + 1)
    }

    pub(super) fn is_item(&self) -> bool {
        matches!(self.role, Role::Item { .. })
    }
}

impl<'a> Page<'a> {
    /// The line after this one in the same parent.
    pub(super) fn next_sibling(&self, at: usize) -> Option<usize> {
        let line = &self.lines[at];
        self.lines.get(line.next).filter(|next| next.parent == line.parent).map(|_| line.next)
    }

    /// A line's first text that is not blank, or "".
    pub(super) fn first_text(&self, line: &Line) -> &'a str {
        line.content.first_text.map_or("", |node| self.document.part(node as usize).own_text())
    }

    pub(super) fn first_picture(&self, line: &Line) -> Option<Picture<'a>> {
        line.content.first_picture.map(|node| Picture::of(self.document.part(node as usize)))
    }

    /// All of a line's text, without the space at its ends.
    pub(super) fn text(&self, line: &Line) -> String {
        let text: String = self.document.parts(line.nodes.clone()).map(|part| part.own_text()).collect();
        text.trim().to_owned()
    }

    /// Whether all of a line's words are larger than the body's.
    pub(super) fn is_large(&self, line: &Line) -> bool {
        line.content.least_size > self.body_size.max(USUAL_SIZE)
    }
}
