//! Events to tree. Every repair of structure happens here, so that no converter needs one.
//!
//! The events may be those of a valid document, with every tag inferred, or tags as they stood in a broken one. Both
//! take the same path.

mod attributes;
mod blocks;
mod captures;
mod lists;
mod phrases;
mod role;
mod tables;

use std::sync::Arc;

use crate::error::Error;
use crate::repair::{Repair, RepairKind};
use crate::scan;
use crate::sgml::dtd::{ElementId, Grammar};
use crate::sgml::lexer::{Attribute, Run};
use crate::sgml::reference::{self, Budget};
use crate::sgml::syntax::Dialect;
use crate::sgml::{Data, Sink};
use crate::tree::arena::{Kind, Slot};
use crate::tree::writer::{self, Writer};
use crate::tree::{Document, Lexed as Evidence};
use blocks::{Open, Preformatted};
use captures::Capture;
use role::Role;

/// For each element, by its number.
type Roles = Arc<[(Role, Kind)]>;

/// What a [`Builder`] keeps from page to page.
#[derive(Default)]
pub(crate) struct Workspace {
    /// The roles for the grammars that were used last.
    roles: Vec<(Arc<Grammar>, Roles)>,
    writer: writer::Buffers,
    open: Vec<Open>,
    captured: String,
}

impl Workspace {
    fn roles(&mut self, grammar: &Arc<Grammar>) -> Roles {
        if let Some((_, roles)) = self.roles.iter().find(|(known, _)| Arc::ptr_eq(known, grammar)) {
            return roles.clone();
        }
        self.roles.truncate(3);
        self.roles.push((grammar.clone(), Role::table(grammar).into()));
        self.roles(grammar)
    }
}

/// The page that a [`Builder`] is fed from.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) text: &'a str,
    pub(crate) grammar: &'a Arc<Grammar>,
    pub(crate) dialect: Dialect,
    /// The text is ASCII.
    pub(crate) plain: bool,
    /// The character data is to be recorded, so that the tree can be checked against it.
    pub(crate) with_evidence: bool,
}

pub(crate) struct Builder<'a> {
    source: Source<'a>,
    grammar: &'a Grammar,
    roles: Roles,
    workspace: &'a mut Workspace,
    writer: Writer,
    document: &'a mut Document,
    /// The offset of the event at hand.
    at: usize,
    open: Vec<Open>,
    /// Containers that were left out for their depth, and whose end tags are still to come.
    too_deep: usize,
    /// What the next block of phrases will be, if not loose text.
    paragraph: Option<Slot>,
    term: Option<Slot>,
    heading: blocks::Heading,
    preformatted: Preformatted,
    tables: tables::Tables,
    link: phrases::LinkState,
    capture: Capture,
    captured: String,
    /// The `SELECT` that is open.
    select: Option<usize>,
    /// Whether a title has ended early, so that its end tag is still to come.
    title_was_cut: bool,
    budget: Budget,
    ambiguous: bool,
    fragments: attributes::Fragments<'a>,
    evidence: Option<Evidence>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(source: Source<'a>, document: &'a mut Document, workspace: &'a mut Workspace) -> Self {
        document.clear(source.grammar.vocabulary());
        let mut evidence = document.lexed.take().unwrap_or_default();
        evidence.title.clear();
        evidence.body.clear();
        let mut writer = Writer::new(document.take(), std::mem::take(&mut workspace.writer));
        writer.unspaced_scripts = !source.plain && scan::any(source.text.as_bytes(), |chunk| chunk.within(0xe3, 0xff));
        Self {
            source,
            grammar: source.grammar,
            roles: workspace.roles(source.grammar),
            writer,
            document,
            at: 0,
            open: std::mem::take(&mut workspace.open),
            too_deep: 0,
            paragraph: None,
            term: None,
            heading: blocks::Heading::None,
            preformatted: Preformatted::default(),
            tables: tables::Tables::default(),
            link: phrases::LinkState::default(),
            capture: Capture::None,
            captured: std::mem::take(&mut workspace.captured),
            select: None,
            title_was_cut: false,
            budget: Budget::default(),
            ambiguous: false,
            fragments: attributes::Fragments::default(),
            evidence: source.with_evidence.then_some(evidence),
            workspace,
        }
    }

    /// Completes the document, and tells whether an attribute may read otherwise by SGML's rules.
    pub(crate) fn finish(mut self, _: u64) -> Result<bool, Error> {
        self.at = self.source.text.len();
        self.end_capture();
        self.end_select();
        self.abandon_link();
        self.end_leaf();
        self.place_waiting_anchors();
        self.close_down_to(0, true);
        if self.budget.is_exhausted() {
            return Err(Error::EntityExpansion);
        }
        self.writer.document.lexed = self.evidence;
        (self.workspace.open, self.workspace.captured) = (self.open, self.captured);
        (*self.document, self.workspace.writer) = self.writer.finish()?;
        Ok(self.ambiguous)
    }

    fn repair(&mut self, kind: RepairKind) {
        self.writer.document.repairs.push(Repair::new(kind, self.at));
    }

    #[inline(always)]
    fn content(&mut self, mut run: Run<'_>) {
        if self.capture != Capture::None {
            return self.capture_text(run.as_str());
        }
        if self.writer.leaf().is_none() {
            if !self.is_literal() {
                run = run.skip(run.leading_space());
                if run.length == 0 {
                    return;
                }
            }
            self.open_leaf();
        }
        self.writer.text(run);
    }

    #[inline(always)]
    fn character_data(&mut self, run: Run<'_>) {
        if let Some(evidence) = &mut self.evidence {
            match self.capture {
                Capture::Hidden => {}
                Capture::Title => evidence.title.push_str(run.as_str()),
                _ => evidence.body.push_str(run.as_str()),
            }
        }
        self.content(run);
    }
}

impl Sink for Builder<'_> {
    #[inline(always)]
    fn start(&mut self, element: ElementId, attributes: &[Attribute<'_>], _: bool, at: usize) {
        self.at = at;
        let (role, kind) = self.roles[usize::from(element.0)];
        if self.capture != Capture::None && self.capture_takes_start(role) {
            return;
        }
        let mut slot = Slot::new(kind, Some(element));
        if !attributes.is_empty() {
            slot = self.with_attributes(slot, role, element, attributes);
        }
        match role {
            Role::Transparent => {}
            Role::Phrase(_) => self.start_phrase(slot),
            Role::Anchor => self.start_anchor(slot),
            Role::Break => self.writer.line_break(slot),
            Role::Image | Role::Marker | Role::Input => _ = self.object(slot),
            Role::Reference => self.reference(slot),
            Role::Select => self.start_select(slot),
            Role::Option => self.start_option(slot),
            Role::TextArea => self.start_text_area(slot),
            Role::Hidden => self.capture = Capture::Hidden,
            Role::Root => self.root(slot),
            Role::Title => self.start_title(),
            Role::HeadEntry => self.head_entry(slot),
            Role::Boundary => self.boundary(),
            Role::Paragraph => self.start_paragraph(slot),
            Role::Heading(_) => self.start_heading(slot),
            Role::Literal => self.start_literal(slot),
            Role::Solitary(_) => self.solitary(slot),
            Role::Container(_) => self.start_container(slot),
            Role::List(_) => self.start_list(slot),
            Role::Item | Role::Term | Role::Definition => self.start_item(slot, element),
            Role::Table => self.start_table(slot),
            Role::Row => self.start_row(slot),
            Role::Cell(_) => self.start_cell(slot),
        }
    }

    #[inline(always)]
    fn end(&mut self, element: ElementId, at: usize) {
        self.at = at;
        let (role, _) = self.roles[usize::from(element.0)];
        if self.capture != Capture::None && self.capture_takes_end(role) {
            return;
        }
        match role {
            Role::Phrase(_) => self.end_phrase(element),
            Role::Anchor => self.end_anchor(),
            Role::Title => self.end_cut_title(),
            // Browsers have always read `</BR>` as `<BR>`. In a parse by SGML it is just the end of the element.
            Role::Break if self.source.dialect == Dialect::Browser => {
                self.writer.line_break(Slot::new(Kind::Break, Some(element)));
            }
            Role::Boundary | Role::Root => self.boundary(),
            Role::Paragraph => self.end_paragraph(),
            Role::Heading(_) => self.end_heading(element),
            Role::Literal => self.end_literal(),
            Role::Container(kind) => self.end_container(element, kind),
            Role::List(kind) => self.end_list(element, kind),
            Role::Item | Role::Term | Role::Definition => self.end_item(element),
            Role::Table => self.end_table(),
            Role::Row => self.end_row(),
            Role::Cell(_) => self.end_cell(),
            _ => {}
        }
    }

    #[inline(always)]
    fn text(&mut self, run: Run<'_>, at: usize) {
        self.at = at;
        self.character_data(run);
    }

    fn in_code(&self) -> bool {
        self.is_literal() || self.writer.phrases().iter().any(|phrase| phrase.slot.kind == Kind::Code)
    }

    fn data(&mut self, data: Data<'_>, at: usize) {
        self.at = at;
        let mut buffer = [0; 4];
        let text = shown(data, &mut buffer);
        self.writer.unspaced_scripts |= text.len() > 2 && text.starts_with(crate::characters::is_unspaced);
        self.character_data(Run::new(text));
    }
}

/// The text that a page shows for a reference.
fn shown<'a>(data: Data<'a>, buffer: &'a mut [u8; 4]) -> &'a str {
    match data {
        Data::Number(number) => reference::shown(number).map_or("", |character| character.encode_utf8(buffer)),
        Data::Specific { name, text } => reference::specific(name, text),
        Data::Text(text) => text,
    }
}
