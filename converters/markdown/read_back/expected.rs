//! The account of what a page's Markdown has to say.

use super::super::super::layout::{labels, shape};
use super::super::cells::{self, Line};
use super::super::lists::{self, Counting};
use super::super::shown::phrase_shows;
use super::super::{glossary, literal};
use super::{anchor, link, whole_image};
use crate::verify::Account;
use crate::{Block, BlockKind, Blocks, Grid, Phrase, PhraseKind, Phrases};

pub(super) fn blocks(all: Blocks<'_>, account: &mut Account) {
    all.for_each(|each| block(each, account));
}

fn block(this: Block<'_>, account: &mut Account) {
    match this.kind() {
        BlockKind::Paragraph | BlockKind::Term => phrases(this.phrases(), false, account),
        BlockKind::Heading(level) => {
            account.nested(shape::heading_name(level), |account| phrases(this.phrases(), false, account));
        }
        BlockKind::Literal => account.nested("pre", |account| {
            if !literal::needs_html(this) {
                account.mark("language", literal::language(this).unwrap_or_default());
            }
            phrases(this.phrases(), true, account);
        }),
        BlockKind::Quote => account.nested("blockquote", |account| blocks(this.children(), account)),
        BlockKind::List(_) => list(this, account),
        BlockKind::Item => account.nested("li", |account| blocks(this.children(), account)),
        BlockKind::Glossary => entries(this, account),
        BlockKind::Table => table(this, account),
        BlockKind::Rule => account.block("hr"),
        BlockKind::Index => account.words(&labels::index_label(this)),
        BlockKind::Address
        | BlockKind::Division
        | BlockKind::Form
        | BlockKind::Definition
        | BlockKind::Caption
        | BlockKind::Row
        | BlockKind::Cell
        | BlockKind::HeaderCell => blocks(this.children(), account),
    }
    account.gap();
}

fn list(list: Block<'_>, account: &mut Account) {
    match lists::counting(list) {
        Counting::None => account.nested("ul", |account| blocks(list.children(), account)),
        Counting::Letters => account.nested("ul", |account| {
            for (ordinal, item) in labels::ordinals(list) {
                account.nested("li", |account| {
                    account.words(&lists::label(ordinal));
                    blocks(item.children(), account);
                });
            }
        }),
        Counting::Digits => {
            let items: Vec<_> = list.numbered_items().collect();
            for run in items.chunk_by(|before, after| before.0 + 1 == after.0) {
                account.nested("ol", |account| {
                    account.mark("start", &run[0].0.to_string());
                    run.iter().for_each(|&(_, item)| block(item, account));
                });
            }
        }
    }
}

fn entries(glossary: Block<'_>, account: &mut Account) {
    let mut parts = glossary::parts(glossary);
    while let Some(definition) = parts.next_if(glossary::is_definition) {
        block(definition, account);
    }
    let parts: Vec<_> = parts.collect();
    if !parts.is_empty() {
        account.nested("ul", |account| {
            for entry in parts.chunk_by(|_, next| glossary::is_definition(next)) {
                account.nested("li", |account| entry.iter().for_each(|&part| block(part, account)));
            }
        });
    }
}

fn table(table: Block<'_>, account: &mut Account) {
    shape::caption(table).for_each(|each| block(each, account));
    let grid = Grid::new(table);
    let rows = if cells::fits_pipes(&grid) { pipe_rows } else { html_rows };
    account.nested("table", |account| rows(&grid, account));
}

fn html_rows(grid: &Grid<'_>, account: &mut Account) {
    for row in grid.rows() {
        account.block("tr");
        for cell in row {
            account.nested("td", |account| {
                account.block(&format!("{} by {}", cell.columns, cell.rows));
                block(cell.block, account);
            });
        }
        account.block("end");
    }
}

fn pipe_rows(grid: &Grid<'_>, account: &mut Account) {
    let empty_header = (grid.header_rows() == 0).then_some(&[][..]);
    let mut lines = Vec::new();
    for row in empty_header.into_iter().chain(grid.rows()) {
        account.block("tr");
        let mut cells = row.iter().peekable();
        for column in 0..grid.columns() {
            if let Some(cell) = cells.next_if(|cell| cell.column == column) {
                cells::as_lines(cell.block, &mut lines);
            }
            account.nested("td", |account| lines.drain(..).for_each(|each| line(&each, account)));
        }
        account.block("end");
    }
}

fn line(line: &Line<'_>, account: &mut Account) {
    account.words(&line.label);
    if line.block.kind() == BlockKind::Literal {
        account.words(cells::code_line(line.block).unwrap_or_default());
    } else if matches!(line.block.kind(), BlockKind::Heading(_)) {
        phrases(line.block.phrases(), false, account);
    } else {
        block(line.block, account);
    }
    account.gap();
}

fn phrases(all: Phrases<'_>, literal: bool, account: &mut Account) {
    for phrase in all {
        let attribute = |name| phrase.attribute(name).unwrap_or_default();
        match phrase.kind() {
            PhraseKind::Text(text) if literal => account.literal(text),
            PhraseKind::Text(text) => account.words(text),
            PhraseKind::Break => account.gap(),
            PhraseKind::Image => whole_image(["src", "alt", "title"].map(attribute), account),
            PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                let label = labels::control(phrase);
                account.literal(&if literal { label } else { label.replace('\n', " ") });
            }
            PhraseKind::Link(address) => {
                anchor(attribute("name"), account);
                link(address, attribute("title"), account);
                phrases(phrase.children(), literal, account);
                account.end_mark();
            }
            PhraseKind::Anchor(name) => {
                anchor(name, account);
                phrases(phrase.children(), literal, account);
            }
            PhraseKind::Subscript => script("sub", phrase, literal, account),
            PhraseKind::Superscript => script("sup", phrase, literal, account),
            PhraseKind::Emphasis
            | PhraseKind::Strong
            | PhraseKind::Code
            | PhraseKind::Underline
            | PhraseKind::Strike
            | PhraseKind::Span
            | PhraseKind::Option(_) => phrases(phrase.children(), literal, account),
        }
    }
}

fn script(name: &str, script: Phrase<'_>, literal: bool, account: &mut Account) {
    if phrase_shows(script) {
        account.mark(name, "");
        phrases(script.children(), literal, account);
        account.end_mark();
    } else {
        phrases(script.children(), literal, account);
    }
}
