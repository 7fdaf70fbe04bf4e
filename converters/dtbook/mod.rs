//! DTBook 2005-3, the XML from which producers make talking books, large print and braille.

mod blocks;
mod levels;
mod phrases;

use foldhash::HashSet;

use super::layout::xml::{self, Piece};
use super::publication::{Given, Links, Metadata, START, Tag, Transcript};
use super::{Converter, Options, Output};
use crate::{Document, Error};
use levels::Nesting;

/// Writes valid DTBook 2005-3, with a level for each heading.
///
/// ```
/// use html2x::{Converter, Dtbook};
///
/// let mut out = Vec::new();
/// Dtbook::default().convert(&html2x::parse(b"<H1>Tides</H1><H3>May</H3>High at six")?, &mut out)?;
/// assert!(String::from_utf8_lossy(&out).contains("<level2>\n<h2>May</h2>\n<p>High at six</p>\n</level2>"));
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Dtbook {
    given: Given,
}

impl Dtbook {
    /// Takes `title`, `author` and `language` from the options.
    pub fn new(options: &Options) -> Self {
        Self { given: Given::new(options) }
    }
}

const PROLOG: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
                      <!DOCTYPE dtbook PUBLIC \"-//NISO//DTD dtbook 2005-3//EN\"\n  \
                      \"http://www.daisy.org/z3986/2005/dtbook-2005-3.dtd\">\n";

/// The attribute that gives the language of an element.
const LANGUAGE: &[&str] = &["xml:lang"];

struct Writer<'a> {
    page: &'a Document,
    out: String,
    links: Links<'a>,
    nesting: Nesting,
}

impl Converter for Dtbook {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        let mut writer = Writer { page, out: String::new(), links: Links::new(page), nesting: Nesting::default() };
        writer.body()?;
        let metadata = Metadata::new(page, &self.given);
        push_front(&mut out.text, &metadata, &metadata.identifier(std::iter::once(writer.out.as_str())));
        Tag::new("bodymatter").with("id", START).push_start(&mut out.text);
        out.text.extend(["\n", &writer.out, "</bodymatter>\n</book>\n</dtbook>\n"]);
        out.warnings.extend(metadata.warning().into_iter().chain(writer.links.warning()));
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        Some(read_back(page, &Metadata::new(page, &self.given), output))
    }
}

/// Appends everything up to the body.
fn push_front(out: &mut String, metadata: &Metadata, identifier: &str) {
    out.push_str(PROLOG);
    let root = Tag::new("dtbook").with("xmlns", "http://www.daisy.org/z3986/2005/dtbook/").with("version", "2005-3");
    root.with("xml:lang", &metadata.language).maybe("dir", metadata.direction.as_ref()).push_start(out);
    out.push_str("\n<head>\n");
    let entries = [
        ("dtb:uid", Some(identifier)),
        ("dc:Identifier", Some(identifier)),
        ("dc:Title", Some(&metadata.title)),
        ("dc:Creator", metadata.author.as_deref()),
        ("dc:Language", Some(&metadata.language)),
        ("dc:Source", metadata.source.as_deref()),
        ("dc:Format", Some("ANSI/NISO Z39.86-2005")),
    ];
    for (name, content) in entries {
        if let Some(content) = content {
            Tag::new("meta").with("name", name).with("content", content).push_empty(out);
            out.push('\n');
        }
    }
    out.push_str("</head>\n<book>\n<frontmatter>\n");
    Tag::new("doctitle").push_line(out, &metadata.title);
    if let Some(author) = &metadata.author {
        Tag::new("docauthor").push_line(out, author);
    }
    out.push_str("</frontmatter>\n");
}

fn read_back(page: &Document, metadata: &Metadata, output: &str) -> Result<(), Error> {
    let (mut ids, mut title, mut is_in_title) = (HashSet::default(), String::new(), false);
    xml::read(output, true, |piece| match piece {
        Piece::Start(tag) => {
            let [id] = xml::values(tag, ["id"]);
            ids.extend(id.map(String::from));
            is_in_title = tag.name().0 == "doctitle";
        }
        Piece::Text(text) if is_in_title => title.push_str(text),
        Piece::Text(_) | Piece::End(_) => is_in_title = false,
    })?;
    if title != metadata.title {
        return Err(Error::Mismatch(format!("the title is `{title}`, not `{}`", metadata.title)));
    }
    let mut found = Transcript::default();
    found.read(output, "bodymatter", |address| match address.strip_prefix('#') {
        Some(id) if !ids.contains(id) => format!("{address}, which leads nowhere"),
        _ => address.to_owned(),
    })?;
    Transcript::of(page).compare(&found)
}
