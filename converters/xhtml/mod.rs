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
        let mut writer = Writer { out: &mut out.text, anchors: Anchors::new(page), in_literal: false, in_form: false };
        if !self.body_only {
            writer.head(page);
        }
        writer.blocks(page.blocks(), false);
        if !self.body_only {
            writer.out.push_str("</body>\n</html>\n");
        }
        Ok(())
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
    anchors: Anchors<'a>,
    in_literal: bool,
    in_form: bool,
}

impl<'a> Writer<'a, '_> {
    fn head(&mut self, page: &'a Document) {
        self.out.push_str(PROLOG);
        if let Some(language) =
            page.language().filter(|tag| tag.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-'))
        {
            xml::push_attribute(self.out, "lang", language);
            xml::push_attribute(self.out, "xml:lang", language);
        }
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
            let is_text =
                takes_text && !after_text && block.kind() == BlockKind::Paragraph && block.element().is_none();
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
            _ => {
                let name = container_name(block, self.in_form);
                let outer = self.in_form;
                self.in_form |= name == "form";
                self.with_blocks(name, block, name == "address");
                self.in_form = outer;
            }
        }
    }

    fn table(&mut self, table: Block<'a>) {
        self.begin("table", &table);
        self.out.push_str(">\n");
        for (index, paragraph) in shape::caption(table).enumerate() {
            self.out.push_str(if index == 0 { "<caption>" } else { "<br />" });
            self.phrases(paragraph.phrases());
        }
        if shape::caption(table).next().is_some() {
            self.out.push_str("</caption>\n");
        }
        for row in Grid::new(table).rows() {
            self.out.push_str("<tr>");
            for cell in row {
                let name = if cell.block.kind() == BlockKind::HeaderCell { "th" } else { "td" };
                self.begin(name, &cell.block);
                for (attribute, span) in [("colspan", cell.columns), ("rowspan", cell.rows)] {
                    if span > 1 {
                        xml::push_attribute(self.out, attribute, &span.to_string());
                    }
                }
                self.content(name, cell.block, true);
            }
            self.out.push_str("</tr>\n");
        }
        self.out.push_str("</table>");
    }

    fn phrases(&mut self, phrases: Phrases<'a>) {
        for phrase in phrases {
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
                _ => self.with_phrases(phrase_name(phrase), &phrase, phrase.children()),
            }
        }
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

fn container_name(block: Block<'_>, in_form: bool) -> &'static str {
    match block.kind() {
        BlockKind::Quote => "blockquote",
        BlockKind::Address if block.children().all(|child| child.kind() == BlockKind::Paragraph) => "address",
        BlockKind::Form if !in_form => "form",
        BlockKind::List(ListKind::Numbers) => "ol",
        BlockKind::List(ListKind::Menu) => "menu",
        BlockKind::List(ListKind::Directory) => "dir",
        BlockKind::List(_) => "ul",
        BlockKind::Glossary => "dl",
        _ if block.element() == Some("center") => "center",
        _ => "div",
    }
}

/// The source's own element where XHTML has it, and otherwise the usual one for the kind.
fn phrase_name<'a>(phrase: Phrase<'a>) -> &'a str {
    match (phrase.kind(), phrase.element().unwrap_or_default()) {
        (PhraseKind::Emphasis, name @ ("i" | "cite" | "var" | "dfn"))
        | (PhraseKind::Strong, name @ "b")
        | (PhraseKind::Code, name @ ("tt" | "samp" | "kbd"))
        | (PhraseKind::Underline, name @ "ins")
        | (PhraseKind::Strike, name @ ("s" | "del")) => name,
        (PhraseKind::Emphasis, _) => "em",
        (PhraseKind::Strong, _) => "strong",
        (PhraseKind::Code, _) => "code",
        (PhraseKind::Underline, _) => "u",
        (PhraseKind::Strike, _) => "strike",
        (PhraseKind::Select, _) => "select",
        (PhraseKind::Option(_), _) => "option",
        (PhraseKind::TextArea, _) => "textarea",
        _ => "span",
    }
}
