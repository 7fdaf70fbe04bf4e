//! The blocks within a level.

use super::super::layout::{labels, shape};
use super::super::publication::{self, Direction, Tag, cell_tag, numbering};
use super::{LANGUAGE, Writer};
use crate::{Block, BlockKind, Blocks, Error, Grid, ListKind};

impl<'a> Writer<'a> {
    /// `outer` comes from the divisions around the block, which have no element of their own.
    pub(super) fn block(&mut self, block: Block<'a>, outer: Direction<'a>) -> Result<(), Error> {
        self.page.check_size(self.out.len())?;
        let direction = outer.within(&block);
        let tag = |name| Tag::new(name).directed(direction, LANGUAGE);
        let is_paragraph = |child: Block<'_>| child.kind() == BlockKind::Paragraph;
        match block.kind() {
            BlockKind::Paragraph => self.with_phrases(&tag("p"), block),
            BlockKind::Term => self.with_phrases(&tag("dt"), block),
            // A heading that cannot start a level. Only a `div` may hold one in a list or a table.
            BlockKind::Heading(_) => {
                self.out.push_str("<div>");
                self.with_phrases(&tag("bridgehead"), block);
                self.out.push_str("</div>\n");
            }
            BlockKind::Literal => {
                tag("p").push_start(&mut self.out);
                self.out.push_str("<code class=\"preformatted\" xml:space=\"preserve\">");
                self.phrases(block.phrases());
                self.out.push_str("</code></p>\n");
            }
            BlockKind::Address if block.children().all(is_paragraph) => self.element(&tag("address"), |writer| {
                for line in block.children() {
                    writer.with_phrases(&Tag::new("line").directed(Direction::of(&line), LANGUAGE), line);
                }
                Ok(())
            })?,
            BlockKind::Quote => self.with_blocks(&tag("blockquote"), block)?,
            BlockKind::Item => self.with_blocks(&tag("li"), block)?,
            BlockKind::Definition => self.with_blocks(&tag("dd"), block)?,
            BlockKind::List(_) | BlockKind::Glossary if block.children().next().is_none() => {}
            BlockKind::List(ListKind::Numbers) => self.numbered_list(block, &tag("list").with("type", "ol"))?,
            BlockKind::List(_) => self.with_blocks(&tag("list").with("type", "ul"), block)?,
            BlockKind::Glossary => self.with_blocks(&tag("dl"), block)?,
            BlockKind::Table => self.table(block, tag("table"))?,
            BlockKind::Index => tag("p").push_line(&mut self.out, &labels::index_label(block)),
            // DTBook has no rule.
            BlockKind::Rule => {}
            BlockKind::Address
            | BlockKind::Division
            | BlockKind::Form
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => self.blocks(block.children(), direction)?,
        }
        Ok(())
    }

    fn blocks(&mut self, mut blocks: Blocks<'a>, outer: Direction<'a>) -> Result<(), Error> {
        blocks.try_for_each(|block| self.block(block, outer))
    }

    fn element(&mut self, tag: &Tag, content: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        tag.push_start(&mut self.out);
        content(self)?;
        tag.push_end(&mut self.out);
        self.out.push('\n');
        Ok(())
    }

    fn with_blocks(&mut self, tag: &Tag, block: Block<'a>) -> Result<(), Error> {
        self.element(tag, |writer| writer.blocks(block.children(), Direction::default()))
    }

    pub(super) fn with_phrases(&mut self, tag: &Tag, block: Block<'a>) {
        tag.push_start(&mut self.out);
        self.phrases(block.phrases());
        tag.push_end(&mut self.out);
        self.out.push('\n');
    }

    /// An item cannot have a number or a style of its own, so a new list starts wherever the count is broken.
    fn numbered_list(&mut self, list: Block<'a>, tag: &Tag) -> Result<(), Error> {
        let style = |item| numbering(item).or(numbering(list));
        let items: Vec<_> = list.numbered_items().collect();
        for run in items.chunk_by(|one, next| one.0 + 1 == next.0 && style(one.1) == style(next.1)) {
            let (number, first) = run[0];
            let tag = tag.clone().maybe("enum", style(first)).maybe("start", (number != 1).then(|| number.to_string()));
            self.element(&tag, |writer| {
                run.iter().try_for_each(|&(_, item)| writer.block(item, Direction::default()))
            })?;
        }
        Ok(())
    }

    fn table(&mut self, table: Block<'a>, tag: Tag) -> Result<(), Error> {
        let grid = Grid::new(table);
        let caption =
            |writer: &mut Self| shape::caption(table).try_for_each(|part| writer.block(part, Direction::default()));
        if grid.rows().next().is_none() {
            return caption(self);
        }
        self.element(&tag.maybe("summary", table.attribute("summary")), |writer| {
            if shape::caption(table).next().is_some() {
                writer.element(&Tag::new("caption"), caption)?;
            }
            for (row, is_in_head) in publication::rows(&grid) {
                writer.out.push_str(if row.is_empty() { "<tr><td class=\"filler\"></td>" } else { "<tr>" });
                for cell in row {
                    let tag = cell_tag(cell, is_in_head).directed(Direction::of(&cell.block), LANGUAGE);
                    writer.with_blocks(&tag, cell.block)?;
                }
                writer.out.push_str("</tr>\n");
            }
            Ok(())
        })
    }
}
