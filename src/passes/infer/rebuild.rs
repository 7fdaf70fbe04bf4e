//! Writes the page again with the roles that the passes gave its lines. Blocks with none are copied whole.

use std::ops::Range;

use super::lines::{Line, Marker, Numbering, Role};
use super::survey::is_padded_anchor;
use crate::error::Error;
use crate::repair::RepairKind;
use crate::tree::arena::Kind;
use crate::tree::{BlockKind, Builder, Document, ListKind, Part, PhraseKind, Tag};

/// In bytes. An item that is no longer reads as a line, and needs no blank line round it.
const SHORT_ITEM: usize = 160;
/// In bytes. A longer definition is a paragraph.
const SHORT_LINE: usize = 80;

pub(super) fn run(document: &mut Document, lines: &[Line]) -> Result<(), Error> {
    if !lines.iter().any(is_changed) {
        return Ok(());
    }
    document.rewrite(|page, out| Rebuild { page, lines, out }.siblings(0..lines.len()))
}

fn is_changed(line: &Line) -> bool {
    has_new_start(line) || line.was_heading || line.content.is_padded || line.content.has_padded_anchor
}

fn has_new_start(line: &Line) -> bool {
    line.role != Role::Plain || line.marker.is_some()
}

struct Rebuild<'a> {
    page: &'a Document,
    lines: &'a [Line],
    out: &'a mut Builder,
}

impl<'a> Rebuild<'a> {
    /// Writes lines that have one parent, in the lists that their depths call for.
    fn siblings(&mut self, range: Range<usize>) {
        let (mut at, mut open_lists) = (range.start, 0);
        let mut phrases = Vec::new();
        while at < range.end {
            let line = &self.lines[at];
            self.enter_item(line, &mut open_lists);
            at = if self.is_bare_line(at) && at + 1 < range.end && self.is_bare_line(at + 1) {
                self.bare_lines(at..range.end)
            } else if line.kind.holds_phrases() {
                self.piece(at, &mut phrases)
            } else {
                self.container(at)
            };
        }
        (0..2 * open_lists).for_each(|_| self.out.end());
    }

    /// Whether it is all of a short `DD` that is unwrapped. A browser left no room between those.
    fn is_bare_line(&self, at: usize) -> bool {
        let line = &self.lines[at];
        let is_unwrapped =
            |parent: usize| self.lines[parent].kind == Kind::Definition && self.lines[parent].role == Role::Indent;
        if !line.parent.is_some_and(is_unwrapped) || !line.is_free() || line.depth > 0 || is_changed(line) {
            return false;
        }
        let is_whole = line.breaks == 0 && self.lines.get(at + 1).is_none_or(|next| next.breaks == 0);
        let is_short = line.content.has_words() && line.content.length <= SHORT_LINE;
        is_whole && is_short && self.page.part(line.block).element().is_none()
    }

    /// `<DD>Ann Weir<DD>2 Quay Street` is one paragraph of two lines. Gives the line after it.
    fn bare_lines(&mut self, range: Range<usize>) -> usize {
        let end = range.clone().find(|&at| !self.is_bare_line(at)).unwrap_or(range.end);
        self.out.begin(self.page.part(self.lines[range.start].block));
        for at in range.start..end {
            if at > range.start {
                self.out.add(PhraseKind::Break, |_| {});
            }
            self.page.part(self.lines[at].block).children().for_each(|phrase| self.out.copy(phrase));
        }
        self.out.end();
        end
    }

    /// Each open list has an open item.
    fn enter_item(&mut self, line: &Line, open_lists: &mut u8) {
        let starts = if let Role::Item { starts, .. } = line.role { starts } else { None };
        while *open_lists > line.depth - u8::from(starts.is_some()) {
            self.out.end();
            self.out.end();
            *open_lists -= 1;
        }
        if let Some(numbering) = starts {
            self.out.begin(list_tag(numbering));
            *open_lists += 1;
        } else if line.is_item() {
            self.out.end();
        }
        if line.is_item() {
            self.out.begin(Tag::from(BlockKind::Item).element("li"));
        }
    }

    /// Writes a block that holds no phrases, and gives the line after it.
    fn container(&mut self, at: usize) -> usize {
        let line = &self.lines[at];
        let (block, inside) = (self.page.part(line.block), at + 1..line.next);
        if self.is_continued(at) {
            return self.joined_lists(at);
        }
        if line.role == Role::SpareRule {
            self.out.note(RepairKind::InferredSpareRule, &block);
        } else if line.role == Role::Empty {
            self.out.note(RepairKind::InferredEmptyItem, &block);
        } else if line.role == Role::Indent {
            if line.kind != Kind::Definition {
                self.out.note(RepairKind::InferredIndent, &block);
            }
            // A language or direction needs a block to be on.
            if block.attribute("lang").or(block.attribute("dir")).is_some() {
                let division = Tag::from(block).renamed(BlockKind::Division).without("cite").without("compact");
                self.within(division, inside);
            } else {
                self.siblings(inside);
            }
        } else if self.lines[inside.clone()].iter().any(is_changed) {
            self.within(block.into(), inside);
        } else {
            self.out.copy(block);
        }
        line.next
    }

    fn is_continued(&self, at: usize) -> bool {
        let line = &self.lines[at];
        self.lines.get(line.next).is_some_and(|next| next.role == Role::RestOfList && next.parent == line.parent)
    }

    /// Writes as one the list at `at` and those that go on with it, and gives the line after them.
    fn joined_lists(&mut self, mut at: usize) -> usize {
        self.out.begin(self.page.part(self.lines[at].block));
        self.siblings(at + 1..self.lines[at].next);
        while self.is_continued(at) {
            at = self.lines[at].next;
            self.out.note(RepairKind::InferredSplitList, &self.page.part(self.lines[at].block));
            self.siblings(at + 1..self.lines[at].next);
        }
        self.out.end();
        self.lines[at].next
    }

    fn within(&mut self, tag: Tag<'_>, lines: Range<usize>) {
        self.out.begin(tag);
        self.siblings(lines);
        self.out.end();
    }

    /// Writes as one block the lines from `at` on that belong together, and gives the line after them. `phrases` are
    /// those that the last piece of the same block left open.
    fn piece(&mut self, at: usize, phrases: &mut Vec<Part<'a>>) -> usize {
        let line = &self.lines[at];
        let block = self.page.part(line.block);
        let end = at + 1 + self.lines[at + 1..].iter().take_while(|next| continues(line, next)).count();
        let is_whole = line.breaks == 0 && self.lines.get(end).is_none_or(|next| next.breaks == 0);
        let nodes = line.nodes.start..self.lines[end - 1].nodes.end;
        let content = [line.content.first_picture, line.content.first_text].into_iter().flatten().next();
        let start = content.map_or(block, |node| self.page.part(node as usize));
        let mut tag = Tag::from(block);
        if line.was_heading {
            self.out.note(RepairKind::InferredParagraph, &block);
        }
        let was_heading = line.kind != block.stored_kind();
        let is_short_item = line.is_item() && end == at + 1 && line.content.length <= SHORT_ITEM;
        // Text with no `P` of its own leaves a list tight.
        let starts_item =
            was_heading && line.parent.is_some_and(|parent| self.lines[parent].kind == Kind::Item && parent + 1 == at);
        let loses_element =
            (is_short_item || starts_item) && block.element().is_some() && block.attributes().next().is_none();
        if loses_element {
            tag = Tag::from(BlockKind::Paragraph).at(&block);
        } else if was_heading {
            tag = tag.renamed(BlockKind::Paragraph).element("p");
        }
        match line.role {
            Role::Rule | Role::SpareRule => {
                self.rule(at, start, phrases);
                return end;
            }
            Role::Heading(level) => {
                self.out.note(RepairKind::InferredHeading, &start);
                tag = tag.renamed(BlockKind::Heading(level)).element(HEADINGS[usize::from(level - 1)]);
            }
            Role::Item { why, .. } if line.marker.is_none() => self.out.note(why, &start),
            Role::Item { .. } | Role::Plain | Role::RestOfHeading | Role::Indent | Role::Empty | Role::RestOfList => {}
        }

        let is_padded = self.lines[end - 1].content.is_padded;
        let has_new_tag = was_heading || loses_element || matches!(line.role, Role::Heading(_));
        let has_padding = is_padded || self.lines[at..end].iter().any(|line| line.content.has_padded_anchor);
        if is_whole && line.marker.is_none() && !has_new_tag && !has_padding {
            self.out.copy(block);
        } else {
            self.out.begin(tag);
            self.phrases(line, nodes, is_padded, phrases);
            self.out.end();
        }
        end
    }

    /// The anchors on a rule's line go before it.
    fn rule(&mut self, at: usize, start: Part<'a>, phrases: &mut Vec<Part<'a>>) {
        let line = &self.lines[at];
        let why = if line.role == Role::Rule { RepairKind::InferredRule } else { RepairKind::InferredSpareRule };
        let mut typed = String::new();
        for part in self.page.parts(line.nodes.clone()) {
            typed.push_str(part.own_text());
            phrases.retain(|phrase| phrase.span().contains(&part.index()));
            if part.stored_kind() == Kind::Anchor {
                self.out.add(part, |_| {});
            }
            if !part.span().is_empty() {
                phrases.push(part);
            }
        }
        if start.stored_kind() == Kind::Image {
            self.out.leave_out(why, start);
        } else {
            self.out.note_quoting(why, &start, typed.trim());
        }
        if line.role == Role::Rule {
            self.out.add(Tag::from(BlockKind::Rule).element("hr"), |_| {});
        }
    }

    /// Copies a range of a block's descendants, without the line's marker and the space at its ends.
    fn phrases(&mut self, line: &Line, nodes: Range<usize>, is_padded: bool, open: &mut Vec<Part<'a>>) {
        // A heading is bold by nature, and sizes have done their work.
        let is_heading = matches!(line.role, Role::Heading(_));
        let is_idle = |phrase: &Part<'_>| is_heading && matches!(phrase.stored_kind(), Kind::Strong | Kind::Underline);
        // A name marks one place, so an anchor is not begun again.
        open.retain(|phrase| phrase.span().contains(&nodes.start) && phrase.stored_kind() != Kind::Anchor);
        open.iter().filter(|phrase| !is_idle(phrase)).for_each(|&phrase| self.out.begin(phrase));

        let trim_from = if is_padded { self.last_shown(nodes.clone()) } else { nodes.end };
        let (mut is_at_start, mut copied_to) = (has_new_start(line), 0);
        let mut has_bullets_link = false;
        for part in self.page.parts(nodes) {
            while let Some(phrase) = open.pop_if(|phrase| !phrase.span().contains(&part.index())) {
                if !is_idle(&phrase) {
                    self.out.end();
                }
            }
            let marker = line.marker.filter(|marker| marker.node as usize == part.index());
            if part.index() < copied_to {
                continue;
            } else if let Some(marker) = marker {
                let rest = self.drop_marker(line, part, marker).trim_start();
                is_at_start = rest.is_empty();
                self.text(part, rest, part.index() >= trim_from);
            } else if part.stored_kind() == Kind::Text && (is_at_start || part.index() >= trim_from) {
                let text = if is_at_start { part.own_text().trim_start() } else { part.own_text() };
                is_at_start &= text.is_empty();
                self.text(part, text, part.index() >= trim_from);
            } else if part.stored_kind() == Kind::Anchor && is_padded_anchor(part) {
                self.out.note(RepairKind::InferredPadding, &part);
                self.out.add(part, |_| {});
                self.out.text(" ");
                copied_to = part.span().end;
            } else if part.stored_kind() == Kind::Link && self.holds_bullet(part, line) {
                // It is left open, to hold the words in the bullet's place.
                self.out.begin(part);
                has_bullets_link = true;
            } else if part.span().is_empty() || matches!(part.stored_kind(), Kind::Select | Kind::TextArea) {
                is_at_start &= matches!(part.stored_kind(), Kind::Anchor | Kind::Break);
                copied_to = part.span().end;
                self.out.copy(part);
            } else {
                if !is_idle(&part) {
                    self.out.begin(part);
                }
                open.push(part);
            }
        }
        open.iter().filter(|phrase| !is_idle(phrase)).for_each(|_| self.out.end());
        if has_bullets_link {
            self.out.end();
        }
    }

    /// Whether all that a link shows is the picture that its line loses.
    fn holds_bullet(&self, link: Part<'_>, line: &Line) -> bool {
        let bullet = line.marker.map(|marker| marker.node).filter(|&node| Some(node) == line.content.first_picture);
        line.content.starts_with_whole_link && bullet.is_some_and(|node| link.span().contains(&(node as usize)))
    }

    /// The last of these nodes that is more than space, or else the first.
    fn last_shown(&self, nodes: Range<usize>) -> usize {
        let is_shown = |part: &Part<'_>| {
            let kind = part.stored_kind();
            let is_control = matches!(kind, Kind::Input | Kind::InputOn | Kind::Select | Kind::TextArea);
            kind == Kind::Image || is_control || !part.own_text().trim().is_empty()
        };
        self.page.parts(nodes.clone()).filter(is_shown).last().map_or(nodes.start, |part| part.index())
    }

    /// Writes what is left of a part's text.
    fn text(&mut self, part: Part<'_>, text: &str, trims_end: bool) {
        let kept = if trims_end { text.trim_end() } else { text };
        if text[kept.len()..].contains('\u{a0}') {
            self.out.note(RepairKind::InferredPadding, &part);
        }
        self.out.text(kept);
    }

    /// Notes that a marker goes, and gives the rest of its text.
    fn drop_marker(&mut self, line: &Line, part: Part<'a>, marker: Marker) -> &'a str {
        let why = if let Role::Item { why, .. } = line.role { why } else { RepairKind::InferredBullet };
        let (typed, rest) = part.own_text().split_at(marker.length as usize);
        if part.stored_kind() == Kind::Image {
            self.out.leave_out(why, part);
        } else {
            self.out.note_quoting(why, &part, typed.trim());
        }
        rest
    }
}

const HEADINGS: [&str; 6] = ["h1", "h2", "h3", "h4", "h5", "h6"];

/// Whether a later line of a block goes into the piece that begins with `first`.
fn continues(first: &Line, next: &Line) -> bool {
    let fits = match first.role {
        Role::Heading(_) => next.role == Role::RestOfHeading,
        Role::Plain | Role::Item { .. } => next.role == Role::Plain && next.depth == first.depth,
        Role::RestOfHeading | Role::Rule | Role::SpareRule | Role::Indent | Role::Empty | Role::RestOfList => false,
    };
    next.breaks > 0 && fits && next.marker.is_none()
}

fn list_tag(numbering: Numbering) -> Tag<'static> {
    let Numbering::Numbers { style, start } = numbering else {
        return Tag::from(BlockKind::List(ListKind::Bullets)).element("ul");
    };
    let mut tag = Tag::from(BlockKind::List(ListKind::Numbers)).element("ol");
    if style != "1" {
        tag = tag.with("type", style);
    }
    if start != 1 {
        tag = tag.with("start", start.to_string());
    }
    tag
}
