//! Checks Markdown against the page, by reading it with pulldown-cmark. Syntax that shows as text is a difference too.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::super::layout::xml::{self, Piece};
use super::super::layout::{labels, shape};
use crate::from_markdown::{DIALECT, split_front_matter};
use crate::verify::Account;
use crate::{Block, BlockKind, Blocks, Document, Error, Grid, PhraseKind, Phrases};

pub(super) fn verify(page: &Document, output: &str, body_only: bool) -> Result<(), Error> {
    let (mut expected, mut found) = (Account::with_capacity(output.len()), Account::with_capacity(output.len()));
    let (fields, body) = split_front_matter(output);
    page.title().filter(|_| !body_only).inspect(|title| expected.mark("title", title));
    fields.iter().filter(|(name, _)| name == "title").for_each(|(_, title)| found.mark("title", title));
    expected.gap();
    found.gap();
    blocks(page.blocks(), &mut expected);
    read(body, &mut found)?;
    expected.compare(&found)
}

fn read(markdown: &str, found: &mut Account) -> Result<(), Error> {
    let (mut literal, mut html) = (false, String::new());
    for event in Parser::new_ext(markdown, DIALECT) {
        match event {
            Event::Text(text) if literal => found.literal(&text),
            Event::Text(text) | Event::Code(text) => found.words(&text),
            Event::Html(line) => html.push_str(&line),
            Event::InlineHtml(tag) if tag.starts_with("<a ") => read_html(&tag, found)?,
            Event::InlineHtml(tag) if &*tag == "<br>" => found.gap(),
            Event::SoftBreak | Event::HardBreak | Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph) => {
                found.gap()
            }
            Event::Rule => found.block("hr"),
            Event::Start(Tag::Link { dest_url, .. }) => found.mark("link", &dest_url),
            Event::Start(Tag::Image { dest_url, .. }) => found.mark("image", &dest_url),
            Event::End(TagEnd::Link | TagEnd::Image) => found.mark("end", ""),
            Event::Start(tag) => {
                literal = matches!(tag, Tag::CodeBlock(_));
                structure(tag.to_end()).inspect(|name| found.block(name));
            }
            Event::End(tag) => {
                if tag == TagEnd::HtmlBlock {
                    read_html(&std::mem::take(&mut html), found)?;
                }
                literal = false;
                structure(tag).inspect(|_| found.block("end"));
            }
            _ => {}
        }
    }
    Ok(())
}

fn structure(tag: TagEnd) -> Option<&'static str> {
    Some(match tag {
        TagEnd::Heading(level) => shape::heading_name(level as u8),
        TagEnd::BlockQuote(_) => "blockquote",
        TagEnd::CodeBlock | TagEnd::HtmlBlock => "pre",
        TagEnd::List(true) => "ol",
        TagEnd::List(false) => "ul",
        TagEnd::Item => "li",
        TagEnd::Table => "table",
        TagEnd::TableHead | TagEnd::TableRow => "tr",
        TagEnd::TableCell => "td",
        _ => return None,
    })
}

fn read_html(html: &str, found: &mut Account) -> Result<(), Error> {
    let mut in_link = false;
    xml::read(html, false, |piece| match piece {
        Piece::Text(text) => found.literal(text),
        Piece::Start(tag) => {
            let [name, href, src, alt] = xml::values(tag, ["name", "href", "src", "alt"]);
            name.filter(|name| !name.is_empty()).inspect(|name| found.mark("name", name));
            in_link |= href.inspect(|href| found.mark("link", href)).is_some();
            if tag.name().0 == "img" {
                image(src.as_deref(), alt.as_deref(), found);
            }
        }
        Piece::End("a") if std::mem::take(&mut in_link) => found.mark("end", ""),
        Piece::End(_) => {}
    })
}

fn image(address: Option<&str>, alt: Option<&str>, account: &mut Account) {
    account.mark("image", address.unwrap_or_default());
    account.words(&labels::one_line(alt.unwrap_or_default()));
    account.mark("end", "");
}

fn blocks(all: Blocks<'_>, account: &mut Account) {
    all.for_each(|each| block(each, account));
}

fn block(this: Block<'_>, account: &mut Account) {
    let Some(name) = shape::common_name(this.kind()) else { return unnamed(this, account) };
    account.block(name);
    phrases(this.phrases(), name == "pre", account);
    let mut previous = None;
    for (number, child) in this.numbered_items() {
        if name == "ol" && previous.replace(number).is_some_and(|previous| number != previous + 1) {
            account.block("end");
            account.block(name);
        }
        block(child, account);
    }
    account.block("end");
}

fn unnamed(block: Block<'_>, account: &mut Account) {
    match block.kind() {
        BlockKind::Rule => account.block("hr"),
        BlockKind::Index => account.words(&labels::index_label(block)),
        BlockKind::Table => table(block, account),
        _ => {
            phrases(block.phrases(), false, account);
            blocks(block.children(), account);
        }
    }
    account.gap();
}

fn table(table: Block<'_>, account: &mut Account) {
    shape::caption(table).for_each(|paragraph| unnamed(paragraph, account));
    let grid = Grid::new(table);
    account.block("table");
    for row in (grid.header_rows() == 0).then_some(&[][..]).into_iter().chain(grid.rows()) {
        account.block("tr");
        let mut cells = row.iter().peekable();
        for column in 0..grid.columns() {
            account.block("td");
            cells.next_if(|cell| cell.column == column).inspect(|cell| blocks(cell.block.children(), account));
            account.block("end");
        }
        account.block("end");
    }
    account.block("end");
}

fn phrases(all: Phrases<'_>, literal: bool, account: &mut Account) {
    for phrase in all {
        match phrase.kind() {
            PhraseKind::Text(text) if literal => account.literal(text),
            PhraseKind::Text(text) => account.words(text),
            PhraseKind::Break => account.gap(),
            PhraseKind::Image => image(phrase.attribute("src"), phrase.attribute("alt"), account),
            PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                let label = labels::control(phrase);
                account.literal(&if literal { label } else { label.replace('\n', " ") });
            }
            PhraseKind::Link(address) => {
                phrase.attribute("name").filter(|name| !name.is_empty()).inspect(|name| account.mark("name", name));
                account.mark("link", address);
                phrases(phrase.children(), literal, account);
                account.mark("end", "");
            }
            kind => {
                if let PhraseKind::Anchor(name) = kind {
                    account.mark("name", name);
                }
                phrases(phrase.children(), literal, account);
            }
        }
    }
}
