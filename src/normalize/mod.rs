//! Events to tree: the repair of nesting, and what each element means.
//!
//! The events may be those of a valid document, with every tag inferred, or tags as they stood in a broken one. Both
//! take the same path. What cannot be judged until more has been seen is [marked](crate::tree::Mark) for a pass.

mod attributes;
mod blocks;
mod captures;
mod foreign;
mod formula;
mod head;
mod headings;
mod links;
mod lists;
mod literal;
mod looks;
mod media;
mod phrases;
mod punctuation;
mod role;
mod symbols;
mod tables;

use std::sync::Arc;

use crate::characters::is_unspaced;
use crate::error::Error;
use crate::names::ElementId;
use crate::repair::{Repair, RepairKind};
use crate::scan::Run;
use crate::sgml::dtd::Grammar;
use crate::sgml::lexer::Attribute;
use crate::sgml::reference::{self, Budget};
use crate::sgml::syntax::Dialect;
use crate::sgml::{Data, Sink, pass_text_up_to_markup};
use crate::tree::arena::{Kind, Slot};
use crate::tree::writer::{self, Writer};
use crate::tree::{Document, Mark};
use captures::Capture;
use role::{Role, Roles};
use symbols::Face;

/// What a [`Normalizer`] keeps from page to page.
#[derive(Default)]
pub(crate) struct Workspace {
    /// The roles for the grammars that were used last.
    roles: Vec<(Arc<Grammar>, Arc<Roles>)>,
    writer: writer::Buffers,
    open: Vec<blocks::Open>,
    scopes: Vec<phrases::Scope>,
    captured: String,
}

impl Workspace {
    fn roles(&mut self, grammar: &Arc<Grammar>) -> Arc<Roles> {
        if let Some((_, roles)) = self.roles.iter().find(|(known, _)| Arc::ptr_eq(known, grammar)) {
            return roles.clone();
        }
        let roles = Arc::new(Roles::of(grammar));
        self.roles.truncate(3);
        self.roles.push((grammar.clone(), roles.clone()));
        roles
    }
}

/// How a page's events are to be taken.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) grammar: &'a Arc<Grammar>,
    pub(crate) dialect: Dialect,
    /// The page may have Chinese or Japanese text.
    pub(crate) unspaced_scripts: bool,
    /// Sizes of type and hiding stay in the tree, for the passes that infer.
    pub(crate) keeps_looks: bool,
}

pub(crate) struct Normalizer<'a> {
    setup: Setup<'a>,
    roles: Arc<Roles>,
    writer: Writer,
    blocks: blocks::Stack,
    /// What the next block of phrases will be.
    next: blocks::NextLeaf,
    phrases: phrases::Phrases,
    captures: captures::Captures,
    looks: looks::Looks,
    media: media::Media,
    /// What the entities in attribute values have expanded to.
    expansion: Budget,
    /// An attribute may read otherwise by SGML's rules.
    ambiguous: bool,
}

impl<'a> Normalizer<'a> {
    pub(crate) fn new(setup: Setup<'a>, mut document: Document, workspace: &mut Workspace) -> Self {
        document.clear(setup.grammar.vocabulary());
        let mut writer = Writer::new(document, std::mem::take(&mut workspace.writer));
        writer.unspaced_scripts = setup.unspaced_scripts;
        Self {
            setup,
            roles: workspace.roles(setup.grammar),
            writer,
            blocks: blocks::Stack::new(std::mem::take(&mut workspace.open)),
            next: blocks::NextLeaf::default(),
            phrases: phrases::Phrases::new(std::mem::take(&mut workspace.scopes)),
            captures: captures::Captures::new(std::mem::take(&mut workspace.captured)),
            looks: looks::Looks::default(),
            media: media::Media::default(),
            expansion: Budget::default(),
            ambiguous: false,
        }
    }

    /// Completes the document of a page that ends at `end`, and tells whether an attribute may read otherwise by SGML's
    /// rules.
    pub(crate) fn finish(mut self, end: usize, workspace: &mut Workspace) -> Result<(Document, bool), Error> {
        self.writer.at = end;
        self.end_capture();
        self.end_select();
        // The end of an annotation leaves its formula open.
        self.end_capture();
        self.abandon_phrases_from(0);
        self.end_leaf();
        self.close_down_to(0, true);
        self.place_waiting_anchors();
        if self.expansion.is_exhausted() {
            return Err(Error::EntityExpansion);
        }
        (workspace.open, workspace.scopes, workspace.captured) =
            (self.blocks.open, self.phrases.scopes, self.captures.text);
        let document;
        (document, workspace.writer) = self.writer.finish()?;
        Ok((document, self.ambiguous))
    }

    fn repair(&mut self, kind: RepairKind) {
        self.writer.document.repairs.push(Repair::new(kind, self.writer.at));
    }

    /// A repair that takes `text` away.
    #[cold]
    fn repair_quoting(&mut self, kind: RepairKind, at: usize, text: &str) {
        let repair = self.writer.document.quoting(kind, at, text);
        self.writer.document.repairs.push(repair);
    }

    /// Adds the page's own text.
    #[inline(always)]
    fn character_data(&mut self, run: Run<'_>) {
        if !self.captures.is_on() && self.phrases.face == Face::Ordinary {
            self.flow(run);
        } else {
            self.divert(run.as_str());
        }
    }

    /// Whether text goes to the body as it is, with its white space collapsed.
    #[inline(always)]
    fn flows_plainly(&self) -> bool {
        let is_literal = self.writer.in_literal() || self.next.preformatted.slot.is_some();
        !self.captures.is_on() && self.phrases.face == Face::Ordinary && !is_literal && !self.writer.unspaced_scripts
    }

    #[inline(never)]
    fn divert(&mut self, text: &str) {
        if self.captures.is_on() {
            return self.capture_text(text);
        }
        let signs = self.phrases.face.show(text);
        if signs != text {
            self.repair_quoting(RepairKind::SymbolFont, self.writer.at, text);
        }
        self.write(&signs);
    }

    /// Adds text to the body.
    #[inline(always)]
    fn flow(&mut self, mut run: Run<'_>) {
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

    /// As [`Self::flow`], for the rare text that does not come straight from the source.
    #[inline(never)]
    fn write(&mut self, text: &str) {
        self.writer.unspaced_scripts |= !text.is_ascii() && text.contains(is_unspaced);
        self.flow(Run::new(text));
    }

    /// Keeps what comes next from running into what came before.
    fn separate(&mut self) {
        if self.writer.leaf().is_some() && !(self.writer.in_literal() && self.writer.at_word_start()) {
            self.write(" ");
        }
    }
}

impl Sink for Normalizer<'_> {
    #[inline(always)]
    fn start(&mut self, element: ElementId, attributes: &[Attribute<'_>], _: bool, at: usize) {
        self.writer.at = at;
        let (role, kind) = self.roles.of_element(element);
        if self.captures.is_on() && self.capture_takes_start(role) {
            return;
        }
        let mut slot = Slot::new(kind, Some(element));
        slot.at = at as u32;
        if !attributes.is_empty() {
            slot = self.with_attributes(slot, role, element, attributes);
        }
        match role {
            Role::Transparent | Role::Font | Role::Size => self.start_plain(slot, role, element),
            Role::Phrase { nests, .. } => self.start_phrase(slot, element, nests),
            Role::Anchor => self.start_anchor(slot),
            Role::Break => self.writer.line_break(slot),
            Role::Image => self.image(slot, attributes),
            Role::Marker | Role::Input => _ = self.object(slot),
            Role::Reference(reference) => self.reference(slot, reference, attributes),
            Role::Apart => self.separate(),
            Role::Punctuated(punctuated) => self.start_punctuated(punctuated),
            Role::Select => self.start_select(slot),
            Role::OptionGroup => self.start_option_group(attributes),
            Role::Option => self.start_option(slot),
            Role::TextArea => self.start_text_area(slot),
            Role::Code => self.captures.current = Capture::Code,
            Role::Unshown => self.start_unshown(),
            Role::Drawing => self.start_drawing(attributes),
            Role::Formula => self.start_formula(slot),
            Role::Root | Role::Body => self.root(slot),
            Role::Title => self.start_title(),
            Role::HeadEntry => self.head_entry(slot),
            Role::Boundary => self.boundary(),
            Role::Figure => self.start_figure(slot),
            Role::Paragraph => self.start_paragraph(slot),
            Role::Heading(_) => self.start_heading(slot),
            Role::Literal => self.start_literal(slot),
            Role::Solitary(_) => self.solitary(slot),
            Role::Container(_) => self.start_container(slot),
            Role::Division { centres } => self.start_division(slot, centres),
            Role::Form => self.start_form(slot),
            Role::List(_) => self.start_list(slot),
            Role::Item | Role::Term | Role::Definition => self.start_item(slot, element),
            Role::Table => self.start_table(slot),
            Role::RowGroup(mark) => self.start_row_group(mark),
            Role::Row => self.start_row(slot),
            Role::Cell(_) => self.start_cell(slot),
        }
        if self.looks.pending.is_some() {
            self.apply_look(role, element);
        }
    }

    #[inline(always)]
    fn end(&mut self, element: ElementId, at: usize) {
        self.writer.at = at;
        let (role, _) = self.roles.of_element(element);
        if self.captures.is_on() && self.capture_takes_end(role) {
            return;
        }
        match role {
            Role::Transparent | Role::Font | Role::Size => _ = self.end_scope(element),
            Role::Phrase { .. } => self.end_phrase(element),
            Role::Anchor => self.end_anchor(element),
            // Browsers have always read `</BR>` as `<BR>`. In a parse by SGML it is just the end of the element.
            Role::Break if self.setup.dialect == Dialect::Browser => {
                self.writer.line_break(Slot::new(Kind::Break, Some(element)));
            }
            Role::Apart => self.end_apart(element),
            Role::Punctuated(punctuated) => self.end_punctuated(punctuated, element),
            Role::Drawing => self.end_drawing(),
            Role::Title => self.end_cut_title(),
            Role::Boundary | Role::Figure | Role::Root | Role::Body => self.boundary(),
            Role::Paragraph => self.end_paragraph(),
            Role::Heading(_) => self.end_heading(element),
            Role::Literal => self.end_literal(),
            Role::Container(_) | Role::Division { .. } => self.end_container(element),
            Role::Form => self.end_form(),
            Role::List(kind) => self.end_list(element, kind),
            Role::Item | Role::Term | Role::Definition => self.end_item(element),
            Role::Table => self.end_table(),
            Role::RowGroup(_) => self.start_row_group(Mark::GroupStart),
            Role::Row => self.end_row(),
            Role::Cell(_) => self.end_cell(),
            // These have no content, or a capture has taken their end tag.
            Role::Break
            | Role::Image
            | Role::Marker
            | Role::Input
            | Role::Reference(_)
            | Role::Select
            | Role::OptionGroup
            | Role::Option
            | Role::TextArea
            | Role::Code
            | Role::Unshown
            | Role::Formula
            | Role::HeadEntry
            | Role::Solitary(_) => {}
        }
    }

    #[inline(never)]
    fn text(&mut self, run: Run<'_>, at: usize) {
        self.writer.at = at;
        self.character_data(run);
    }

    /// Text that flows is read only once.
    #[inline(always)]
    fn text_up_to_markup(&mut self, onward: &str, at: usize) -> usize {
        if !self.flows_plainly() {
            return pass_text_up_to_markup(self, onward, at);
        }
        self.writer.at = at;
        let (bytes, space) = (onward.as_bytes(), Run::new(onward).leading_space());
        if space > 0 {
            self.writer.space();
        }
        if matches!(bytes.get(space), None | Some(b'<' | b'&')) {
            return space;
        }
        self.ensure_leaf();
        // A chunk has zeros past the end of the page, and the page itself has none.
        self.writer.collapse(bytes, space, |chunk, _| (chunk.is(b'<') | chunk.is(b'&') | chunk.is(0)).bits())
    }

    fn data(&mut self, data: Data<'_>, at: usize) {
        self.writer.at = at;
        let mut buffer = [0; 4];
        let text = shown(data, &mut buffer);
        self.writer.unspaced_scripts |= text.len() > 2 && text.starts_with(is_unspaced);
        if self.flows_plainly() && matches!(text.as_bytes(), [b'!'..=b'~'] | [0xc2..=0xdf, _]) {
            self.ensure_leaf();
            self.writer.word(text);
        } else {
            self.character_data(Run::new(text));
        }
    }

    fn in_code(&self) -> bool {
        self.is_literal() || self.writer.phrases().iter().any(|phrase| phrase.slot.kind == Kind::Code)
    }

    fn takes_unknown(&self) -> bool {
        self.in_foreign_content()
    }

    fn unknown_start(&mut self, name: &str, attributes: &[Attribute<'_>], at: usize) {
        self.writer.at = at;
        self.start_foreign(role::Foreign::named(name), attributes);
    }

    fn unknown_end(&mut self, name: &str, at: usize) {
        self.writer.at = at;
        self.end_foreign(role::Foreign::named(name));
    }

    fn identifier(&mut self, value: &str, at: usize) {
        self.writer.at = at;
        self.with_identifier(Slot::implied(Kind::Dissolved), Role::Transparent, value.trim_ascii());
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
