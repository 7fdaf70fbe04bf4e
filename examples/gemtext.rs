//! A new output format from outside the crate: Gemtext, where links stand on lines of their own.

use html2x::{BlockKind, Blocks, Converter, Document, Error, Output, PhraseKind, Phrases};

struct Gemtext;

impl Converter for Gemtext {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        blocks(page.blocks(), "", &mut out.text);
        Ok(())
    }
}

fn blocks(all: Blocks<'_>, mark: &str, out: &mut String) {
    for block in all {
        match block.kind() {
            BlockKind::Heading(level) => *out += &format!("{} {}\n", "#".repeat(level.min(3).into()), block.text()),
            BlockKind::Literal => *out += &format!("```\n{}\n```\n", block.text()),
            BlockKind::Paragraph | BlockKind::Term => *out += &format!("{mark}{}\n", block.text()),
            BlockKind::Item => blocks(block.children(), "* ", out),
            BlockKind::Quote => blocks(block.children(), "> ", out),
            _ => blocks(block.children(), mark, out),
        }
        links(block.phrases(), out);
    }
}

fn links(phrases: Phrases<'_>, out: &mut String) {
    for phrase in phrases {
        match phrase.kind() {
            PhraseKind::Link(address) => *out += &format!("=> {address} {}\n", phrase.text()),
            _ => links(phrase.children(), out),
        }
    }
}

fn main() -> Result<(), Error> {
    let page = html2x::parse(b"<h1>Tides</h1><ul><li>See the <a href=table.html>table</a></ul>")?;
    let mut out = Vec::new();
    Gemtext.convert(&page, &mut out)?;
    assert_eq!(out, b"# Tides\n* See the table\n=> table.html table\n");
    Ok(())
}
