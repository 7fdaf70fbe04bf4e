//! XHTML 1.0 Transitional that also reads right as `text/html`.

mod anchors;
mod attributes;
mod read_back;

use std::borrow::Cow;

use super::layout::{shape, xml};
use super::{Converter, Options, Output};
use crate::{Block, BlockKind, Blocks, Document, Error, Grid, ListKind, Node, Phrase, PhraseKind, Phrases};
use anchors::Anchors;

/// Writes valid XHTML 1.0 Transitional in UTF-8.
///
/// ```
/// use html2x::{Converter, Options, Xhtml};
///
/// let mut options = Options::default();
/// options.body_only = true;
/// let mut out = Vec::new();
/// Xhtml::new(&options).convert(&html2x::parse(b"<B>High<P>tide</B>")?, &mut out)?;
/// assert_eq!(out, b"<p><b>High</b></p>\n<p><b>tide</b></p>\n");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Xhtml {
    body_only: bool,
}

impl Xhtml {
    /// Takes `body_only` from the options.
    pub fn new(options: &Options) -> Self {
        Self { body_only: options.body_only }
    }
}

/// There is no XML declaration: UTF-8 needs none, and old browsers showed it as text.
const PROLOG: &str = "<!DOCTYPE html PUBLIC \"-//W3C//DTD XHTML 1.0 Transitional//EN\"\n  \
                      \"http://www.w3.org/TR/xhtml1/DTD/xhtml1-transitional.dtd\">\n\
                      <html xmlns=\"http://www.w3.org/1999/xhtml\"";

impl Converter for Xhtml {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let start = out.text.len();
        let (anchors, limit) = (Anchors::new(page), start.saturating_add(page.limit()));
        let mut writer = Writer { out: &mut out.text, limit, anchors, in_literal: false, in_form: false };
        if !self.body_only {
            writer.head(page);
        }
        writer.blocks(page.blocks(), false);
        if !self.body_only {
            writer.out.push_str("</body>\n</html>\n");
        }
        page.check_size(out.text.len() - start)
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back::verify(page, output, self.body_only))
    }

    fn fragment<'a>(&self, fragment: &'a str) -> Cow<'a, str> {
        anchors::fragment(fragment)
    }
}

struct Writer<'a, 'o> {
    out: &'o mut String,
    /// Once `out` is longer than this, the page will be refused, and the rest of it is skipped.
    limit: usize,
    anchors: Anchors<'a>,
    in_literal: bool,
    in_form: bool,
}

impl<'a> Writer<'a, '_> {
    fn head(&mut self, page: &'a Document) {
        self.out.push_str(PROLOG);
        attributes::push_language(self.out, page.language().unwrap_or_default());
        attributes::push_direction(self.out, page.direction().unwrap_or_default());
        self.out
            .push_str(">\n<head>\n<meta http-equiv=\"Content-Type\" content=\"text/html; charset=UTF-8\" />\n<title>");
        xml::push_text(self.out, page.title().unwrap_or_default());
        self.out.push_str("</title>\n");
        let mut has_base = false;
        for entry in page.head() {
            let name = match entry.element() {
                Some("base") if !std::mem::replace(&mut has_base, true) => "base",
                Some("link") => "link",
                Some("meta") if shape::meta_name(&entry).is_some() => "meta",
                _ => continue,
            };
            self.empty(name, &entry);
            self.out.push('\n');
        }
        self.out.push_str("</head>\n<body>\n");
    }

    /// Writes a start tag up to its `>`.
    #[inline(always)]
    fn begin(&mut self, name: &str, node: &Node<'a>) {
        self.out.push('<');
        self.out.push_str(name);
        attributes::write(self.out, name, node);
    }

    #[inline(always)]
    fn end(&mut self, name: &str) {
        self.out.push_str("</");
        self.out.push_str(name);
        self.out.push('>');
    }

    #[inline]
    fn empty(&mut self, name: &str, node: &Node<'a>) {
        self.begin(name, node);
        self.out.push_str(" />");
    }

    #[inline(always)]
    fn with_phrases(&mut self, name: &str, node: &Node<'a>, phrases: Phrases<'a>) {
        self.begin(name, node);
        self.out.push('>');
        self.phrases(phrases);
        self.end(name);
    }

    #[inline(always)]
    fn with_blocks(&mut self, name: &str, block: Block<'a>, takes_text: bool) {
        self.begin(name, &block);
        self.content(name, block, takes_text);
    }

    #[inline(always)]
    fn content(&mut self, name: &str, block: Block<'a>, takes_text: bool) {
        self.out.push_str(if takes_text { ">" } else { ">\n" });
        self.blocks(block.children(), takes_text);
        self.end(name);
    }

    /// Where the parent `takes_text`, loose text stays loose, so that a plain list does not become one of paragraphs.
    fn blocks(&mut self, blocks: Blocks<'a>, takes_text: bool) {
        let mut after_text = false;
        for block in blocks {
            if self.out.len() > self.limit {
                return;
            }
            let is_text = takes_text && !after_text && is_loose_text(block);
            if is_text {
                self.phrases(block.phrases());
            } else {
                if after_text {
                    self.out.push('\n');
                }
                self.block(block);
                self.out.push('\n');
            }
            after_text = is_text;
        }
    }

    fn block(&mut self, block: Block<'a>) {
        match block.kind() {
            BlockKind::Paragraph => self.with_phrases("p", &block, block.phrases()),
            BlockKind::Heading(level) => self.with_phrases(shape::heading_name(level), &block, block.phrases()),
            BlockKind::Term => self.with_phrases("dt", &block, block.phrases()),
            BlockKind::Literal => {
                self.in_literal = true;
                self.with_phrases("pre", &block, block.phrases());
                self.in_literal = false;
            }
            BlockKind::Item => self.with_blocks("li", block, true),
            BlockKind::Definition => self.with_blocks("dd", block, true),
            BlockKind::Rule => self.out.push_str("<hr />"),
            BlockKind::Index => self.empty("isindex", &block),
            BlockKind::Table => self.table(block),
            BlockKind::Quote => self.with_blocks("blockquote", block, false),
            BlockKind::List(ListKind::Bullets) => self.with_blocks("ul", block, false),
            BlockKind::List(ListKind::Menu) => self.with_blocks("menu", block, false),
            BlockKind::List(ListKind::Directory) => self.with_blocks("dir", block, false),
            BlockKind::List(ListKind::Numbers) if block.attribute("reversed").is_some() => self.reversed_list(block),
            BlockKind::List(ListKind::Numbers) => self.with_blocks("ol", block, false),
            BlockKind::Glossary => self.with_blocks("dl", block, false),
            BlockKind::Address if holds_only_paragraphs(block) => self.with_blocks("address", block, true),
            BlockKind::Form if !self.in_form => {
                self.in_form = true;
                self.with_blocks("form", block, false);
                self.in_form = false;
            }
            BlockKind::Division if block.element() == Some("center") => self.with_blocks("center", block, false),
            BlockKind::Address
            | BlockKind::Form
            | BlockKind::Division
            | BlockKind::Caption
            | BlockKind::Row
            | BlockKind::Cell
            | BlockKind::HeaderCell => self.with_blocks("div", block, false),
        }
    }

    /// XHTML 1.0 has no `reversed`, so each item states its number.
    fn reversed_list(&mut self, list: Block<'a>) {
        self.begin("ol", &list);
        self.out.push_str(">\n");
        for (number, item) in list.numbered_items() {
            self.out.push_str("<li");
            xml::push_attribute(self.out, "value", &number.to_string());
            for (name, value) in item.attributes().filter(|&(name, _)| name != "value") {
                attributes::write_one(self.out, "li", name, value);
            }
            self.content("li", item, true);
            self.out.push('\n');
        }
        self.end("ol");
    }

    fn table(&mut self, table: Block<'a>) {
        let captions = || table.children().filter(|part| part.kind() == BlockKind::Caption);
        let fits_inside = has_plain_caption(table);
        if !fits_inside {
            captions().for_each(|caption| self.blocks(caption.children(), false));
        }
        self.begin("table", &table);
        self.out.push_str(">\n");
        if let Some(first) = captions().next().filter(|_| fits_inside) {
            self.begin("caption", &first);
            self.out.push('>');
            for (index, paragraph) in shape::caption(table).enumerate() {
                self.out.push_str(if index == 0 { "" } else { "<br />" });
                self.phrases(paragraph.phrases());
            }
            self.out.push_str("</caption>\n");
        }
        let rows = table.children().filter(|part| part.kind() == BlockKind::Row);
        for (row, cells) in rows.zip(Grid::new(table).rows()) {
            self.begin("tr", &row);
            self.out.push('>');
            for cell in cells {
                let name = if cell.block.kind() == BlockKind::HeaderCell { "th" } else { "td" };
                self.begin(name, &cell.block);
                xml::push_spans(self.out, cell);
                self.content(name, cell.block, true);
            }
            self.out.push_str("</tr>\n");
        }
        self.out.push_str("</table>");
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
            if self.out.len() > self.limit {
                return;
            }
            match phrase.kind() {
                PhraseKind::Text(text) => xml::push_text(self.out, text),
                PhraseKind::Break => self.out.push_str("<br />\n"),
                PhraseKind::Link(address) => self.anchor(phrase, Some(address)),
                PhraseKind::Anchor(_) => self.anchor(phrase, None),
                PhraseKind::Image => self.outside_pre(|writer| writer.empty("img", &phrase)),
                PhraseKind::Subscript => {
                    self.outside_pre(|writer| writer.with_phrases("sub", &phrase, phrase.children()))
                }
                PhraseKind::Superscript => {
                    self.outside_pre(|writer| writer.with_phrases("sup", &phrase, phrase.children()))
                }
                PhraseKind::Input(_) => self.empty("input", &phrase),
                PhraseKind::Select if phrase.children().next().is_none() => {
                    self.begin("select", &phrase);
                    self.out.push_str("><option></option></select>");
                }
                PhraseKind::Select => self.element(phrase, "select", &[]),
                PhraseKind::Option(_) => self.element(phrase, "option", &[]),
                PhraseKind::TextArea => self.element(phrase, "textarea", &[]),
                PhraseKind::Emphasis => self.element(phrase, "em", &["i", "cite", "var", "dfn"]),
                PhraseKind::Strong => self.element(phrase, "strong", &["b"]),
                PhraseKind::Code => self.element(phrase, "code", &["tt", "samp", "kbd"]),
                PhraseKind::Underline => self.element(phrase, "u", &["ins"]),
                PhraseKind::Strike => self.element(phrase, "strike", &["s", "del"]),
                PhraseKind::Span if matches!(phrase.attribute("dir"), Some("ltr" | "rtl")) => {
                    self.element(phrase, "span", &["bdo"]);
                }
                PhraseKind::Span => self.element(phrase, "span", &[]),
            }
        }
    }

    /// Writes the source's own element if it is one of `others`, and otherwise the `usual` one for its kind.
    #[inline(always)]
    fn element(&mut self, phrase: Phrase<'a>, usual: &'static str, others: &[&str]) {
        let name = phrase.element().filter(|own| others.contains(own)).unwrap_or(usual);
        self.with_phrases(name, &phrase, phrase.children());
    }

    /// The DTD keeps images, subscripts and superscripts from standing directly in `pre`, but not from a `span` there.
    fn outside_pre(&mut self, write: impl FnOnce(&mut Self)) {
        let (open, close) = if self.in_literal { ("<span>", "</span>") } else { ("", "") };
        self.out.push_str(open);
        write(self);
        self.out.push_str(close);
    }

    fn anchor(&mut self, phrase: Phrase<'a>, address: Option<&'a str>) {
        self.out.push_str("<a");
        if let Some(address) = address {
            xml::push_attribute(self.out, "href", &anchors::address(address));
        }
        let mut has_more = false;
        for (attribute, value) in phrase.attributes() {
            match attribute {
                "href" => {}
                "name" if !value.is_empty() => {
                    let name = self.anchors.name(value);
                    xml::push_attribute(self.out, "name", &name);
                    // XML finds a fragment by `id`, which unlike `name` cannot start with a digit.
                    if name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
                        xml::push_attribute(self.out, "id", &name);
                    }
                }
                _ => has_more = true,
            }
        }
        if has_more {
            attributes::write(self.out, "a", &phrase);
        }
        self.out.push('>');
        self.phrases(phrase.children());
        self.out.push_str("</a>");
    }
}

/// A paragraph that had no tag, and needs none to say its language.
#[inline]
fn is_loose_text(block: Block<'_>) -> bool {
    block.kind() == BlockKind::Paragraph && block.element().is_none() && block.attributes().next().is_none()
}

fn holds_only_paragraphs(block: Block<'_>) -> bool {
    block.children().all(|child| child.kind() == BlockKind::Paragraph)
}

/// XHTML's `caption` holds only text. One with a heading or a list in it has to stand before its table.
fn has_plain_caption(table: Block<'_>) -> bool {
    shape::caption(table).all(|block| block.kind() == BlockKind::Paragraph)
}
