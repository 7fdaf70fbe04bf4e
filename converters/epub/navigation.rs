//! The table of contents and the landmarks.

use super::super::layout::xml;
use super::super::publication::Tag;
use super::chapters::{file_name, head};
use super::package::Package;

/// A heading, as the table of contents lists it.
pub(super) struct Entry {
    /// From 1, and at most one more than that of the entry before.
    pub(super) level: u8,
    pub(super) label: String,
    pub(super) chapter: usize,
    pub(super) id: String,
}

/// In a book this is also the first page that the reader sees, so it has the title and the author.
pub(super) fn document(package: &Package<'_>) -> String {
    let metadata = package.metadata;
    let mut out = head(metadata, &metadata.title) + "<body>\n";
    Tag::new("h1").with("id", "title").push_line(&mut out, &metadata.title);
    if let Some(author) = &metadata.author {
        Tag::new("p").push_line(&mut out, author);
    }
    out.push_str("<nav epub:type=\"toc\" role=\"doc-toc\" id=\"toc\" aria-labelledby=\"title\">");
    if package.contents.is_empty() {
        out.push_str("\n<ol>\n<li>");
        push_link(&mut out, Tag::new("a").with("href", &file_name(0)), &metadata.title);
        out.push_str("</li>\n</ol>");
    }
    let mut depth = 0;
    for entry in package.contents {
        if entry.level > depth {
            out.push_str("\n<ol>\n");
        } else {
            out.extend([&"</li>\n</ol>".repeat(usize::from(depth - entry.level)), "</li>\n"]);
        }
        depth = entry.level;
        out.push_str("<li>");
        let address = format!("{}#{}", file_name(entry.chapter), entry.id);
        push_link(&mut out, Tag::new("a").with("href", &address), &entry.label);
    }
    out.push_str(&"</li>\n</ol>".repeat(usize::from(depth)));
    out.push_str("\n</nav>\n<nav epub:type=\"landmarks\" hidden=\"\" lang=\"en\" xml:lang=\"en\" aria-label=\"Landmarks\">\n<ol>\n");
    let contents = package.shows_contents.then(|| ("toc", "contents.xhtml#toc".to_owned(), "Contents"));
    for (kind, address, label) in contents.into_iter().chain([("bodymatter", file_name(0), "Start of the text")]) {
        out.push_str("<li>");
        push_link(&mut out, Tag::new("a").with("epub:type", kind).with("href", &address), label);
        out.push_str("</li>\n");
    }
    out + "</ol>\n</nav>\n</body>\n</html>\n"
}

fn push_link(out: &mut String, tag: Tag, label: &str) {
    tag.push_start(out);
    xml::push_text(out, label);
    tag.push_end(out);
}
