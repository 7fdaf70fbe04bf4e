//! A start tag, put together attribute by attribute.

use super::super::layout::xml;
use crate::Node;
use crate::outline::language_tag;

#[derive(Clone)]
pub(crate) struct Tag {
    pub(crate) name: &'static str,
    /// As they are written, each with a space before it.
    attributes: String,
}

/// The language of a part of the page and the way that it runs, where they are given.
#[derive(Clone, Copy, Default)]
pub(crate) struct Direction<'a> {
    language: Option<&'a str>,
    way: Option<&'a str>,
}

impl<'a> Direction<'a> {
    /// That of a node inside this part.
    pub(crate) fn within(self, node: &Node<'a>) -> Self {
        let way = node.attribute("dir").filter(|way| matches!(*way, "ltr" | "rtl"));
        Self { language: node.attribute("lang").or(self.language), way: way.or(self.way) }
    }

    pub(crate) fn of(node: &Node<'a>) -> Self {
        Self::default().within(node)
    }
}

impl Tag {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, attributes: String::new() }
    }

    pub(crate) fn with(mut self, name: &str, value: &str) -> Self {
        xml::push_attribute(&mut self.attributes, name, value);
        self
    }

    pub(crate) fn maybe(self, name: &str, value: Option<impl AsRef<str>>) -> Self {
        match value {
            Some(value) => self.with(name, value.as_ref()),
            None => self,
        }
    }

    /// Adds `dir`, and the language under each of `names`.
    pub(crate) fn directed(self, direction: Direction<'_>, names: &[&str]) -> Self {
        let language = direction.language.and_then(language_tag);
        names.iter().fold(self, |tag, name| tag.maybe(name, language.as_ref())).maybe("dir", direction.way)
    }

    /// Appends it without its `>`, so that more attributes can follow.
    pub(crate) fn begin(&self, out: &mut String) {
        out.extend(["<", self.name, &self.attributes]);
    }

    pub(crate) fn push_start(&self, out: &mut String) {
        self.begin(out);
        out.push('>');
    }

    pub(crate) fn push_end(&self, out: &mut String) {
        out.extend(["</", self.name, ">"]);
    }

    pub(crate) fn push_empty(&self, out: &mut String) {
        self.begin(out);
        out.push_str("/>");
    }

    /// Appends a whole element that holds only text, on a line of its own.
    pub(crate) fn push_line(&self, out: &mut String, text: &str) {
        self.push_start(out);
        xml::push_text(out, text);
        self.push_end(out);
        out.push('\n');
    }
}
