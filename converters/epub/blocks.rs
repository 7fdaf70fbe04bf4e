//! Blocks in the HTML of today, and the places among them where a chapter ends.

use super::super::layout::{labels, shape};
use super::super::publication::{self, Direction, Tag, cell_tag, numbering};
use super::navigation::Entry;
use super::{LANGUAGE, Writer};
use crate::outline;
use crate::{Block, BlockKind, Error, Grid, ListKind, Part};

impl<'a> Writer<'a> {
    pub(super) fn body(&mut self) -> Result<(), Error> {
        let is_book = self.page.is_book();
        for block in self.page.blocks() {
            if publication::is_page(is_book, block) {
                if self.chapters.is_long() || outline::first_level(block.children()) == Some(1) {
                    self.chapters.split();
                }
                (self.has_heading, self.has_section) = (false, false);
            }
            self.block(block)?;
        }
        Ok(())
    }

    /// Ends the chapter here if it is full. Within a table, that is left to the table.
    pub(super) fn split_if_full(&mut self) {
        if self.tables == 0 && self.chapters.is_full() {
            self.chapters.split();
        }
    }

    fn block(&mut self, block: Block<'a>) -> Result<(), Error> {
        self.page.check_size(self.chapters.size())?;
        let kind = block.kind();
        if !matches!(kind, BlockKind::Term | BlockKind::Definition) {
            self.split_if_full();
        }
        let is_paragraph = |child: Block<'_>| child.kind() == BlockKind::Paragraph;
        match kind {
            BlockKind::Heading(_) => self.heading(block),
            BlockKind::Paragraph => self.with_phrases(aligned("p", block), block),
            BlockKind::Literal => self.with_phrases(tag("pre", block), block),
            BlockKind::Term => self.with_phrases(tag("dt", block), block),
            BlockKind::Quote => self.with_blocks(tag("blockquote", block), block)?,
            BlockKind::Address if block.children().all(is_paragraph) => {
                self.with_blocks(tag("address", block), block)?
            }
            BlockKind::List(ListKind::Numbers) => self.numbered_list(block)?,
            BlockKind::List(_) => self.with_blocks(tag("ul", block), block)?,
            BlockKind::Item => self.with_blocks(tag("li", block), block)?,
            BlockKind::Glossary => self.glossary(block)?,
            BlockKind::Definition => self.with_blocks(tag("dd", block), block)?,
            BlockKind::Table => self.table(block)?,
            BlockKind::Rule => self.chapters.out().push_str("<hr/>\n"),
            BlockKind::Index => Tag::new("p").push_line(self.chapters.out(), &labels::index_label(block)),
            BlockKind::Address
            | BlockKind::Division
            | BlockKind::Form
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => self.with_blocks(aligned("div", block), block)?,
        }
        Ok(())
    }

    fn close(&mut self) {
        self.chapters.close();
        self.chapters.out().push('\n');
    }

    fn with_phrases(&mut self, tag: Tag, block: Block<'a>) {
        self.chapters.open(tag);
        self.content(block);
        self.close();
        self.has_section = self.has_heading;
    }

    /// Loose text at the start of an item or a cell stays loose, so that a plain list is not one of paragraphs.
    fn with_blocks(&mut self, tag: Tag, block: Block<'a>) -> Result<(), Error> {
        let takes_text = matches!(tag.name, "li" | "dd" | "td" | "th");
        self.chapters.open(tag);
        let mut children = block.children().peekable();
        let is_loose = |child: &Block<'_>| {
            child.kind() == BlockKind::Paragraph && child.element().is_none() && child.attributes().next().is_none()
        };
        if let Some(text) = children.next_if(|child| takes_text && is_loose(child)) {
            self.content(text);
            self.has_section = self.has_heading;
        }
        children.try_for_each(|child| self.block(child))?;
        self.close();
        Ok(())
    }

    /// A heading that says nothing, or that stands in a table, is no part of the outline.
    fn heading(&mut self, block: Block<'a>) {
        let Some(level) = outline::level(block).filter(|_| self.tables == 0) else {
            return self.with_phrases(tag("p", block).with("class", "heading"), block);
        };
        let level = self.levels.enter(level);
        if self.has_section && self.chapters.is_at_top() && (level == 1 || self.chapters.is_long()) {
            self.chapters.split();
        }
        (self.has_heading, self.has_section) = (true, false);
        let (id, label) = (format!("_h{}", self.contents.len() + 1), outline::spoken(&block));
        self.chapters.note_heading(&label);
        self.chapters.open_with(aligned(shape::heading_name(level), block), Some(&id), None);
        self.contents.push(Entry { level, label, chapter: self.chapters.index(), id });
        self.content(block);
        self.close();
    }

    fn numbered_list(&mut self, list: Block<'a>) -> Result<(), Error> {
        self.chapters.open(tag("ol", list).maybe("type", numbering(list)));
        // The number that a reader would give the next item, and the chapter in which that holds.
        let mut implied = (1, self.chapters.index());
        for (number, item) in list.numbered_items() {
            self.split_if_full();
            let own = (number, self.chapters.index());
            let style = numbering(item).map(|style| match style {
                "a" => "list-style-type: lower-alpha",
                "A" => "list-style-type: upper-alpha",
                "i" => "list-style-type: lower-roman",
                "I" => "list-style-type: upper-roman",
                _ => "list-style-type: decimal",
            });
            let value = (own != implied).then(|| number.to_string());
            self.with_blocks(tag("li", item).maybe("value", value).maybe("style", style), item)?;
            implied = (number.saturating_add(1), own.1);
        }
        self.close();
        Ok(())
    }

    /// HTML now wants a term before every definition, and a definition after every term.
    fn glossary(&mut self, glossary: Block<'a>) -> Result<(), Error> {
        const NO_DEFINITION: &str = "<dd class=\"filler\"></dd>\n";
        self.chapters.open(tag("dl", glossary));
        let mut last = None;
        for part in glossary.children() {
            if last.is_some() && self.tables == 0 && self.chapters.is_full() {
                self.chapters.out().push_str(if last == Some(BlockKind::Term) { NO_DEFINITION } else { "" });
                self.chapters.split();
                last = None;
            }
            if last.is_none() && part.kind() == BlockKind::Definition {
                self.chapters.out().push_str("<dt class=\"filler\"></dt>\n");
            }
            self.block(part)?;
            last = Some(part.kind());
        }
        self.chapters.out().push_str(if last == Some(BlockKind::Term) { NO_DEFINITION } else { "" });
        self.close();
        Ok(())
    }

    fn table(&mut self, table: Block<'a>) -> Result<(), Error> {
        // A `caption` may not hold a table, so one that does stands before its own.
        let captions = table.children().filter(|part| part.kind() == BlockKind::Caption);
        let mut in_captions = captions.flat_map(|caption| caption.descendants()).filter_map(Part::block);
        let stands_apart = in_captions.any(|block| block.kind() == BlockKind::Table);
        self.tables += 1;
        if stands_apart {
            shape::caption(table).try_for_each(|part| self.block(part))?;
        }
        self.chapters.open(tag("table", table).maybe("title", table.attribute("summary")));
        if !stands_apart && shape::caption(table).next().is_some() {
            self.chapters.open(Tag::new("caption"));
            shape::caption(table).try_for_each(|part| self.block(part))?;
            self.close();
        }
        // How many more rows the cells above reach into.
        let mut spanned = 0;
        for (row, is_in_head) in publication::rows(&Grid::new(table)) {
            if self.tables == 1 && spanned == 0 && self.chapters.is_full() {
                self.chapters.split();
            }
            self.chapters.open(Tag::new("tr"));
            for cell in row {
                let tag = cell_tag(cell, is_in_head).directed(Direction::of(&cell.block), LANGUAGE);
                self.with_blocks(tag.maybe("class", alignment(cell.block)), cell.block)?;
                spanned = cell.rows.max(spanned);
            }
            self.close();
            spanned = spanned.saturating_sub(1);
        }
        self.close();
        self.tables -= 1;
        Ok(())
    }
}

fn tag(name: &'static str, block: Block<'_>) -> Tag {
    Tag::new(name).directed(Direction::of(&block), LANGUAGE)
}

fn aligned(name: &'static str, block: Block<'_>) -> Tag {
    tag(name, block).maybe("class", alignment(block))
}

fn alignment(block: Block<'_>) -> Option<&str> {
    let given = block.attribute("align").filter(|side| matches!(*side, "center" | "right"));
    given.or(block.element().filter(|&name| name == "center"))
}
