//! Cuts a page into lines and measures each, in one walk.

use super::cells::Labels;
use super::lines::{Content, Line, Page, Place, Role, USUAL_SIZE};
use super::pictures::Picture;
use super::rules::fills_line;
use crate::names::{AttributeId, ElementId};
use crate::scan::Chunk;
use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

/// With fewer bytes of text than this, a page's largest share may well be its title.
const ENOUGH_TEXT: usize = 200;

pub(super) fn lines_of<'a>(document: &'a Document, labels: &Labels) -> Page<'a> {
    let lines = Vec::with_capacity(document.nodes.len() / 2);
    let mut survey = Survey {
        document,
        area: document.vocabulary.element_named("area"),
        labels,
        lines,
        bytes_by_size: [0; 8],
        breaks: 0,
    };
    document.blocks().for_each(|block| survey.block(block.into(), None, Place::Body));

    let sizes = (1..=7).zip(&survey.bytes_by_size[1..]);
    let commonest = sizes.max_by_key(|&(_, &bytes)| bytes).filter(|&(_, &bytes)| bytes >= ENOUGH_TEXT);
    Page { document, lines: survey.lines, body_size: commonest.map_or(USUAL_SIZE, |(size, _)| size) }
}

struct Survey<'a> {
    document: &'a Document,
    area: Option<ElementId>,
    labels: &'a Labels,
    lines: Vec<Line>,
    bytes_by_size: [usize; 8],
    /// How many breaks have come since the last content of the block.
    breaks: u8,
}

/// What the phrases round a text do to it.
#[derive(Clone, Copy)]
struct Look {
    size: u8,
    is_bold: bool,
    /// The index of the link, and whether that holds just one thing.
    link: Option<(usize, bool)>,
}

impl Survey<'_> {
    fn block(&mut self, block: Part<'_>, parent: Option<usize>, mut place: Place) {
        let (at, kind) = (self.lines.len(), block.stored_kind());
        if kind == Kind::Paragraph && place == Place::Body && self.labels.has(block) {
            place = Place::Label;
        }
        self.lines.push(Line {
            block: block.index(),
            kind,
            nodes: block.span(),
            next: at + 1,
            parent,
            place,
            breaks: 0,
            content: Content::default(),
            role: Role::Plain,
            depth: 0,
            marker: None,
            was_heading: false,
        });
        if matches!(kind, Kind::Literal | Kind::Table) {
            // What is in these is data, and is left as it is.
            self.lines[at].content.length = block.text_size();
        } else if kind.holds_phrases() {
            self.breaks = 0;
            self.phrases(block, Look { size: USUAL_SIZE, is_bold: false, link: None }, &mut None);
        } else {
            let inner = place_inside(block, place);
            block.children().for_each(|child| self.block(child, Some(at), inner));
            self.lines[at].next = self.lines.len();
        }
    }

    /// `counted` is the last link that was counted.
    fn phrases(&mut self, holder: Part<'_>, look: Look, counted: &mut Option<usize>) {
        for part in holder.children() {
            let kind = part.stored_kind();
            if kind == Kind::Text {
                self.text(part, look, counted);
            } else if kind == Kind::Break {
                // A link stays in one piece.
                self.breaks = self.breaks.saturating_add(u8::from(look.link.is_none()));
            } else if kind == Kind::Image {
                self.picture(part, look);
            } else if matches!(kind, Kind::Input | Kind::InputOn | Kind::Select | Kind::TextArea) {
                let content = self.line_for(part.index(), false);
                (content.has_control, content.is_padded) = (true, false);
            } else {
                // The links of a map were in no line, and are each given one.
                let is_area = kind == Kind::Link
                    && self.area.is_some()
                    && self.document.nodes[part.index()].element() == self.area;
                self.breaks = self.breaks.max(u8::from(is_area));
                if kind == Kind::Link || (kind == Kind::Anchor && self.breaks > 0) {
                    self.line_for(part.index(), false);
                }
                if let Some(line) = self.lines.last_mut().filter(|_| kind == Kind::Anchor && is_padded_anchor(part)) {
                    line.content.has_padded_anchor = true;
                }
                self.phrases(part, look.inside(part), counted);
                self.breaks = self.breaks.max(u8::from(is_area));
            }
        }
    }

    fn text(&mut self, part: Part<'_>, look: Look, counted: &mut Option<usize>) {
        let text = part.own_text();
        let has_words = has_words(text);
        if !has_words && text.trim_start().is_empty() {
            if let Some(line) = self.lines.last_mut() {
                line.content.is_padded |= text.contains('\u{a0}');
            }
            return;
        }
        self.bytes_by_size[usize::from(look.size)] += text.len();
        let content = self.line_for(part.index(), false);
        if content.first_text.is_none() {
            content.first_text = Some(part.index() as u32);
            content.starts_with_whole_link |= content.pictures == 0 && look.fills_link();
            content.is_wide_rule = !has_words && content.pictures == 0 && look.link.is_none() && fills_line(text);
        }
        content.length += text.len();
        content.is_padded = text.ends_with('\u{a0}');
        if !has_words {
            return;
        }
        content.least_size = if content.has_words() { content.least_size.min(look.size) } else { look.size };
        content.greatest_size = content.greatest_size.max(look.size);
        content.has_light_words |= !look.is_bold;
        content.has_unlinked_words |= look.link.is_none();
        if let Some((link, _)) = look.link.filter(|&(link, _)| *counted != Some(link)) {
            content.links = content.links.saturating_add(1);
            *counted = Some(link);
        }
    }

    fn picture(&mut self, image: Part<'_>, look: Look) {
        // One that is as wide as the window has a line to itself, with or without breaks.
        let starts_heading = self.lines.last().is_some_and(|line| line.kind.is_heading() && !line.content.has_words());
        let is_rule = look.link.is_none() && !starts_heading && Picture::of(image).is_rule(false);
        let content = self.line_for(image.index(), is_rule);
        if content.first_text.is_none() && content.pictures == 0 {
            content.first_picture = Some(image.index() as u32);
            content.starts_with_whole_link = look.fills_link();
        }
        content.pictures = content.pictures.saturating_add(1);
        (content.is_wide_rule, content.is_padded) = (is_rule, false);
    }

    /// The content of the line that the node at `index` is on, which is a new one after a break.
    #[inline(always)]
    fn line_for(&mut self, index: usize, stands_alone: bool) -> &mut Content {
        if self.breaks > 0 || stands_alone || self.lines.last().is_some_and(|line| line.content.is_wide_rule) {
            self.break_line(index, stands_alone);
        }
        let at = self.lines.len() - 1;
        &mut self.lines[at].content
    }

    fn break_line(&mut self, index: usize, stands_alone: bool) {
        let (at, breaks) = (self.lines.len() - 1, std::mem::take(&mut self.breaks));
        let last = &mut self.lines[at];
        let Content { first_text, pictures, has_control, is_wide_rule, .. } = last.content;
        let is_blank = first_text.is_none() && pictures == 0 && !has_control;
        if is_blank && last.breaks > 0 {
            last.breaks = last.breaks.saturating_add(breaks);
        } else if !is_blank && (breaks > 0 || stands_alone || is_wide_rule) && last.kind != Kind::Term {
            last.content.is_padded = false;
            let nodes = index..std::mem::replace(&mut last.nodes.end, index);
            let line = Line { nodes, next: at + 2, breaks: breaks.max(1), content: Content::default(), ..*last };
            self.lines.push(line);
        }
    }
}

pub(super) fn is_padded_anchor(anchor: Part<'_>) -> bool {
    anchor.span().len() == 1 && anchor.children().all(|only| only.own_text() == "\u{a0}")
}

/// Nearly every text has a letter or digit of ASCII among its first few bytes.
#[inline]
fn has_words(text: &str) -> bool {
    let start = Chunk::load(text.as_bytes(), 0);
    (start.folded().within(b'a', b'z') | start.within(b'0', b'9')).bits() != 0 || text.contains(char::is_alphanumeric)
}

impl Look {
    fn inside(mut self, phrase: Part<'_>) -> Self {
        let kind = phrase.stored_kind();
        self.is_bold |= kind == Kind::Strong;
        if kind == Kind::Link {
            let things = phrase.slots().iter().filter(|slot| matches!(slot.kind, Kind::Text | Kind::Image));
            self.link = Some((phrase.index(), things.count() == 1));
        } else if kind == Kind::Span {
            self.size = size_inside(phrase, self.size).clamp(1, 7) as u8;
        }
        self
    }

    fn fills_link(self) -> bool {
        self.link.is_some_and(|(_, holds_one)| holds_one)
    }
}

/// `BIG` and `SMALL` go by the size round them, and `SIZE=+1` by the usual size.
fn size_inside(span: Part<'_>, outer: u8) -> i16 {
    let outer = i16::from(outer);
    match (span.attribute_by_id(AttributeId::SIZE), span.element()) {
        (Some(size), _) => {
            let base = if size.starts_with(['+', '-']) { i16::from(USUAL_SIZE) } else { 0 };
            size.parse::<i8>().map_or(outer, |number| base + i16::from(number))
        }
        (None, Some("big")) => outer + 1,
        (None, Some("small")) => outer - 1,
        (None, _) => outer,
    }
}

fn place_inside(block: Part<'_>, outer: Place) -> Place {
    let kind = block.stored_kind();
    if kind == Kind::Address || outer == Place::Address {
        Place::Address
    } else if kind.is_list() && !super::indents::has_no_terms(block) {
        Place::Item
    } else {
        outer
    }
}
