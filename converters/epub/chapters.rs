//! The XHTML files of the text. One can end in the middle of any block: the open elements go on in the next.

use foldhash::HashMap;

use super::super::layout::xml;
use super::super::publication::{Metadata, START, Tag};

/// A chapter of this many bytes ends before the next heading.
const LONG: usize = 100_000;
/// One of this many ends before the next block.
const FULL: usize = 200_000;
/// One of this many ends after the next word or line. Some readers open none of 300,000.
const OVERFULL: usize = 220_000;

#[derive(Default)]
struct Chapter {
    body: String,
    /// Its first heading.
    title: Option<String>,
    /// The place in the body of each `#id` that may need a file's name before it, and the length of the ID.
    links: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Chapters {
    done: Vec<Chapter>,
    current: Chapter,
    open: Vec<Tag>,
    /// The chapter that holds each ID.
    homes: HashMap<String, usize>,
    /// The bytes in the chapters that are done.
    size: usize,
    /// Where the tags end that the current chapter took over from the last.
    own_start: usize,
}

pub(super) fn file_name(index: usize) -> String {
    format!("chapter-{}.xhtml", index + 1)
}

impl Chapters {
    pub(super) fn out(&mut self) -> &mut String {
        &mut self.current.body
    }

    /// The number of the current chapter.
    pub(super) fn index(&self) -> usize {
        self.done.len()
    }

    pub(super) fn size(&self) -> usize {
        self.size + self.current.body.len()
    }

    fn own_size(&self) -> usize {
        self.current.body.len() - self.own_start
    }

    pub(super) fn is_long(&self) -> bool {
        self.own_size() >= LONG
    }

    pub(super) fn is_full(&self) -> bool {
        self.own_size() >= FULL
    }

    /// How many more bytes of one block the current chapter takes.
    pub(super) fn room(&self) -> usize {
        OVERFULL.saturating_sub(self.own_size())
    }

    /// Whether no element but `div` is open.
    pub(super) fn is_at_top(&self) -> bool {
        self.open.iter().all(|tag| tag.name == "div")
    }

    pub(super) fn note_heading(&mut self, heading: &str) {
        self.current.title.get_or_insert_with(|| heading.to_owned());
    }

    pub(super) fn open(&mut self, tag: Tag) {
        self.open_with(tag, None, None);
    }

    /// Starts an element that has an ID, or that links to one.
    pub(super) fn open_with(&mut self, tag: Tag, id: Option<&str>, target: Option<&str>) {
        let body = &mut self.current.body;
        tag.begin(body);
        if let Some(id) = id {
            xml::push_attribute(body, "id", id);
            self.homes.insert(id.to_owned(), self.done.len());
        }
        if let Some(target) = target {
            body.push_str(" href=\"");
            self.current.links.push((body.len(), target.len()));
            body.extend(["#", target, "\""]);
        }
        body.push('>');
        self.open.push(tag);
    }

    pub(super) fn close(&mut self) {
        if let Some(tag) = self.open.pop() {
            tag.push_end(&mut self.current.body);
        }
    }

    /// Starts a new chapter, unless this one is still empty.
    pub(super) fn split(&mut self) {
        if self.own_size() == 0 {
            return;
        }
        self.open.iter().rev().for_each(|tag| tag.push_end(&mut self.current.body));
        self.size += self.current.body.len();
        self.done.push(std::mem::take(&mut self.current));
        for tag in &self.open {
            if tag.name == "dd" {
                self.current.body.push_str("<dt class=\"filler\"></dt>");
            }
            tag.clone().with("data-continued", "").push_start(&mut self.current.body);
        }
        self.own_start = self.current.body.len();
    }

    /// The whole text of each file.
    pub(super) fn finish(mut self, metadata: &Metadata) -> Vec<String> {
        if self.own_size() > 0 || self.done.is_empty() {
            self.done.push(self.current);
        }
        let mut title = metadata.title.clone();
        let mut files = Vec::new();
        for (index, chapter) in self.done.into_iter().enumerate() {
            title = chapter.title.unwrap_or(title);
            let mut file = head(metadata, &title);
            Tag::new("body").maybe("id", (index == 0).then_some(START)).push_start(&mut file);
            file.push('\n');
            let mut copied = 0;
            for (at, length) in chapter.links {
                file.push_str(&chapter.body[std::mem::replace(&mut copied, at)..at]);
                let home = self.homes.get(&chapter.body[at + 1..at + 1 + length]).copied().unwrap_or(0);
                if home != index {
                    file.push_str(&file_name(home));
                }
            }
            file.extend([&chapter.body[copied..], "</body>\n</html>\n"]);
            files.push(file);
        }
        files
    }
}

/// An XHTML file up to its body.
pub(super) fn head(metadata: &Metadata, title: &str) -> String {
    let mut out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE html>\n".to_owned();
    Tag::new("html")
        .with("xmlns", "http://www.w3.org/1999/xhtml")
        .with("xmlns:epub", "http://www.idpf.org/2007/ops")
        .with("lang", &metadata.language)
        .with("xml:lang", &metadata.language)
        .maybe("dir", metadata.direction.as_ref())
        .push_start(&mut out);
    out.push_str("\n<head>\n");
    // A title is repeated in each chapter that has no heading, so a long one would multiply the page.
    Tag::new("title").push_line(&mut out, &title[..title.floor_char_boundary(500)]);
    out + "<link rel=\"stylesheet\" type=\"text/css\" href=\"style.css\"/>\n</head>\n"
}
