//! Glossaries, as lists. Each term starts an item, and its definitions are the lines and blocks under it:
//!
//! ```text
//! <DL><DT>Neap<DD>A small tide      - **Neap**\
//! <DD>Twice a month</DL>              A small tide\
//!                                     Twice a month
//! ```

use std::iter::Peekable;

use super::emphasis::Style;
use super::shown::{any_phrase, block_shows};
use super::{Last, Writer};
use crate::{Block, BlockKind, PhraseKind};

/// The terms and definitions that come to anything.
pub(super) fn parts(glossary: Block<'_>) -> Peekable<impl Iterator<Item = Block<'_>>> {
    glossary.children().filter(block_shows).peekable()
}

pub(super) fn is_definition(part: &Block<'_>) -> bool {
    part.kind() == BlockKind::Definition
}

fn after_first_term(glossary: Block<'_>) -> impl Iterator<Item = Block<'_>> {
    glossary.children().skip_while(is_definition)
}

fn is_paragraph(block: &Block<'_>) -> bool {
    block.kind() == BlockKind::Paragraph
}

/// Whether a definition holds paragraphs, and not just a line.
fn has_paragraphs(definition: Block<'_>) -> bool {
    let mut paragraphs = definition.children().filter(is_paragraph);
    paragraphs.next().is_some_and(|first| first.element().is_some() || paragraphs.next().is_some())
}

/// Whether a part defines its term. In a bookmark file, it only holds the folder's own list.
fn defines(part: Block<'_>) -> bool {
    part.children().any(|block| block.kind() != BlockKind::Glossary)
}

impl Writer<'_> {
    #[inline(never)]
    pub(super) fn glossary(&mut self, glossary: Block<'_>, in_tight: bool) {
        // With no term before them, definitions only served to indent.
        let mut parts = parts(glossary);
        self.definitions(&mut parts, in_tight);
        if parts.peek().is_none() {
            return;
        }
        let loose = after_first_term(glossary).any(has_paragraphs);
        let all_bold = after_first_term(glossary).any(defines);
        let bullet = self.begin_bullets(in_tight);
        let mut is_first = true;
        while let Some(term) = parts.next()
            && !self.inline.is_over_budget()
        {
            let level = self.begin_item(bullet, loose && !is_first);
            self.term(term, all_bold || parts.peek().is_some_and(is_definition));
            if loose {
                self.close_paragraph();
            }
            self.definitions(&mut parts, !loose);
            self.lines().outdent(level);
            is_first = false;
        }
        self.last = Last::List(bullet);
    }

    /// A term in which the author made a part bold stays as it is.
    fn term(&mut self, term: Block<'_>, bold: bool) {
        self.open_paragraph(true);
        if bold && !any_phrase(term.phrases(), |kind| kind == PhraseKind::Strong) {
            self.inline.styled(Style::Strong, None, term.phrases());
        } else {
            self.inline.phrases(term.phrases());
        }
    }

    /// Writes the definitions up to the next term.
    fn definitions<'a>(&mut self, parts: &mut Peekable<impl Iterator<Item = Block<'a>>>, tight: bool) {
        while let Some(definition) = parts.next_if(is_definition) {
            self.definition(definition, tight);
        }
        self.close_paragraph();
    }

    /// Loose text at its start is one more line of the paragraph before. The next definition follows it in the same way.
    fn definition(&mut self, definition: Block<'_>, tight: bool) {
        for (index, block) in definition.children().filter(block_shows).enumerate() {
            if self.inline.is_over_budget() {
                return;
            }
            if index == 0 && is_paragraph(&block) && block.element().is_none() {
                if self.last == Last::OpenParagraph {
                    self.inline.new_line();
                } else {
                    self.open_paragraph(tight);
                }
                self.inline.phrases(block.phrases());
            } else if block.kind() == BlockKind::Glossary && block.children().all(|part| is_definition(&part)) {
                block.children().for_each(|inner| self.definition(inner, tight));
            } else {
                self.close_paragraph();
                self.block(block, tight);
            }
        }
    }
}
