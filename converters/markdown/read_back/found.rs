//! The account of what a piece of Markdown says.

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Parser, Tag, TagEnd};

use super::super::super::layout::shape;
use super::super::super::layout::xml::{self, Piece};
use super::{anchor, image, link, whole_image};
use crate::Error;
use crate::from_markdown::DIALECT;
use crate::verify::Account;

#[expect(clippy::wildcard_enum_match_arm, reason = "the events are pulldown-cmark's")]
pub(super) fn read(markdown: &str, account: &mut Account) -> Result<(), Error> {
    let parser = Parser::new_ext(markdown, DIALECT);
    if let Some(label) = parser.reference_definitions().iter().map(|(label, _)| label).min() {
        account.mark("definition", label);
    }
    let mut reader = Reader { account, literal: false, in_link: false };
    let mut html = String::new();
    for event in parser {
        match event {
            Event::Text(text) if reader.literal => reader.account.literal(&text),
            Event::Text(text) | Event::Code(text) => reader.account.words(&text),
            Event::Html(line) => html.push_str(&line),
            Event::End(TagEnd::HtmlBlock) => reader.html(&std::mem::take(&mut html))?,
            Event::InlineHtml(tag) => reader.html(&tag)?,
            Event::SoftBreak | Event::HardBreak => reader.account.gap(),
            Event::Rule => reader.account.block("hr"),
            Event::Start(tag) => reader.start(&tag),
            Event::End(tag) => reader.end(tag),
            _ => {}
        }
    }
    Ok(())
}

struct Reader<'r> {
    account: &'r mut Account,
    literal: bool,
    /// The last `<a>` had an address.
    in_link: bool,
}

#[expect(clippy::wildcard_enum_match_arm, reason = "the tags are pulldown-cmark's")]
impl Reader<'_> {
    fn start(&mut self, tag: &Tag<'_>) {
        if let Some(name) = structure(tag.to_end()) {
            self.account.block(name);
        }
        match tag {
            Tag::Paragraph => self.account.gap(),
            Tag::Link { link_type: LinkType::Email, dest_url, .. } => {
                link(&format!("mailto:{dest_url}"), "", self.account);
            }
            Tag::Link { dest_url, title, .. } => link(dest_url, title, self.account),
            Tag::Image { dest_url, title, .. } => image(dest_url, title, self.account),
            Tag::List(Some(first)) => self.account.mark("start", &first.to_string()),
            Tag::CodeBlock(kind) => {
                self.literal = true;
                if let CodeBlockKind::Fenced(language) = kind {
                    self.account.mark("language", language);
                }
            }
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        self.literal = false;
        match tag {
            TagEnd::Paragraph => self.account.gap(),
            TagEnd::Link | TagEnd::Image => self.account.end_mark(),
            _ if structure(tag).is_some() => self.account.block("end"),
            _ => {}
        }
    }

    fn html(&mut self, html: &str) -> Result<(), Error> {
        xml::read(html, false, |piece| match piece {
            Piece::Text(text) if self.literal => self.account.literal(text),
            Piece::Text(text) => self.account.words(&text.replace('\n', " ")),
            Piece::Start(tag) => self.start_tag(tag),
            Piece::End(name) => self.end_tag(name),
        })
    }

    fn start_tag(&mut self, tag: &quick_xml::events::BytesStart<'_>) {
        match tag.name().0 {
            "a" => {
                let [name, address, title] = xml::values(tag, ["name", "href", "title"]);
                anchor(&name.unwrap_or_default(), self.account);
                self.in_link = address.is_some();
                if let Some(address) = address {
                    link(&address, &title.unwrap_or_default(), self.account);
                }
            }
            "img" => {
                let values = xml::values(tag, ["src", "alt", "title"]);
                whole_image(values.each_ref().map(|value| value.as_deref().unwrap_or_default()), self.account);
            }
            "td" | "th" => {
                self.account.block("td");
                let spans = xml::values(tag, ["colspan", "rowspan"]);
                let [columns, rows] = spans.each_ref().map(|span| span.as_deref().unwrap_or("1"));
                self.account.block(&format!("{columns} by {rows}"));
            }
            name @ ("pre" | "table" | "tr" | "hr") => {
                self.literal = name == "pre";
                self.account.block(name);
            }
            "br" => self.account.gap(),
            name if is_only_a_face(name) => {}
            name => self.account.mark(name, ""),
        }
    }

    fn end_tag(&mut self, name: &str) {
        match name {
            "pre" | "table" | "tr" | "td" | "th" => {
                self.literal = false;
                self.account.block("end");
            }
            "a" if !std::mem::take(&mut self.in_link) => {}
            _ if is_only_a_face(name) => {}
            _ => self.account.end_mark(),
        }
    }
}

fn is_only_a_face(element: &str) -> bool {
    matches!(element, "em" | "strong" | "del" | "u" | "code")
}

#[expect(clippy::wildcard_enum_match_arm, reason = "the tags are pulldown-cmark's")]
fn structure(tag: TagEnd) -> Option<&'static str> {
    Some(match tag {
        TagEnd::Heading(level) => shape::heading_name(level as u8),
        TagEnd::BlockQuote(_) => "blockquote",
        TagEnd::CodeBlock => "pre",
        TagEnd::List(true) => "ol",
        TagEnd::List(false) => "ul",
        TagEnd::Item => "li",
        TagEnd::Table => "table",
        TagEnd::TableHead | TagEnd::TableRow => "tr",
        TagEnd::TableCell => "td",
        _ => return None,
    })
}
