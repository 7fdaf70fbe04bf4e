//! Checks ICADD against the page: its words, its anchors and the form of each block, in their order.

use super::super::layout::shape;
use super::super::layout::xml::{self, Piece};
use super::{Mappings, Source};
use crate::sgml::dtd::{icadd, sda};
use crate::verify::Follower;
use crate::{Block, BlockKind, Document, Error, Grid, PhraseKind, Phrases};

pub(super) fn verify(page: &Document, output: &str, body_only: bool) -> Result<(), Error> {
    let found = read(output)?;
    let mut check = Check { follower: Follower::new(&found), mappings: Mappings::of(page), mark: String::new() };
    check.follower.expect(page.title().filter(|_| !body_only).unwrap_or_default());
    page.blocks().for_each(|block| check.block(block));
    check.follower.finish(page)
}

/// The text, with marks for the start of each element and for the attributes of anchors.
fn read(output: &str) -> Result<String, Error> {
    let mut found = String::with_capacity(output.len());
    let (mut open, mut nested) = (Vec::new(), true);
    // SGML ends a processing instruction with `>` alone, which an XML parser does not know.
    let mut from = 0;
    for end in memchr::memmem::find_iter(output.as_bytes(), "<?").chain([output.len()]) {
        let markup = &output[from.min(end)..end];
        from = memchr::memchr(b'>', &output.as_bytes()[end..]).map_or(output.len(), |length| end + length + 1);
        xml::read(markup, false, |piece| match piece {
            Piece::Text(text) => found.push_str(text),
            Piece::Start(tag) if tag.name().0 == "ANCHOR" => {
                xml::values(tag, ["NAME", "HREF"]).iter().flatten().for_each(|value| push_mark(&mut found, value));
            }
            Piece::Start(tag) => {
                let element = icadd().element_named(tag.name().0);
                open.push(element);
                push_mark(&mut found, element.map_or("", |element| icadd().element_name(element)));
            }
            Piece::End(name) => {
                nested &= open.pop().flatten().is_some_and(|element| icadd().element_named(name) == Some(element))
            }
        })?;
    }
    if !nested || !open.is_empty() {
        return Err(Error::Mismatch("the output's tags do not nest as ICADD's do".to_owned()));
    }
    Ok(found)
}

fn push_mark(out: &mut String, text: &str) {
    out.push('{');
    out.push_str(text);
    out.push('}');
}

struct Check<'a> {
    follower: Follower<'a>,
    mappings: Mappings<'a>,
    mark: String,
}

impl<'a> Check<'a> {
    fn expect_mark(&mut self, text: &str) {
        self.mark.clear();
        push_mark(&mut self.mark, text);
        self.follower.expect(&self.mark);
    }

    fn block(&mut self, block: Block<'a>) {
        // Any other element may be left out where all it holds is a block that it cannot hold.
        let starts_with_text = matches!(block.phrases().next().map(|first| first.kind()), Some(PhraseKind::Text(_)));
        let is_certain = match block.kind() {
            BlockKind::Item | BlockKind::List(_) => true,
            kind => starts_with_text && kind != BlockKind::Paragraph,
        };
        if let Some(form) = self.mappings.of_block(block).and_then(|source| source.mapping.form).filter(|_| is_certain)
        {
            self.expect_mark(icadd().element_name(form.element));
        }
        self.phrases(block.phrases());
        if block.kind() == BlockKind::Table {
            let cells: Vec<_> = Grid::new(block).rows().flatten().map(|cell| cell.block).collect();
            shape::caption(block).chain(cells).for_each(|part| self.block(part));
        } else {
            block.children().for_each(|child| self.block(child));
        }
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            let has = |wanted: fn(&sda::Piece) -> bool| {
                self.mappings.of_phrase(phrase).is_some_and(|Source { mapping, .. }| mapping.prefix.iter().any(wanted))
            };
            match phrase.kind() {
                PhraseKind::Text(text) => self.follower.expect(text),
                PhraseKind::Image if has(|piece| matches!(piece, sda::Piece::Value(_))) => {
                    self.follower.expect(phrase.attribute("alt").unwrap_or_default());
                }
                PhraseKind::Link(_) | PhraseKind::Anchor(_)
                    if has(|piece| matches!(piece, sda::Piece::Start(tag) if tag.with_attributes)) =>
                {
                    ["name", "href"]
                        .into_iter()
                        .filter_map(|name| phrase.attribute(name))
                        .for_each(|value| self.expect_mark(value));
                }
                _ => {}
            }
            self.phrases(phrase.children());
        }
    }
}
