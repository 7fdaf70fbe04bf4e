//! Writes the tree as JSON, on one line.

use std::fmt::Write;

use super::{FORMAT, type_name};
use crate::scan::{self, Chunk};
use crate::tree::arena::Kind;
use crate::tree::node::Siblings;
use crate::tree::{Document, Node};

pub(crate) fn write(document: &Document, out: &mut String) {
    let _ = write!(out, "{{\"format\":\"{FORMAT}\",\"version\":{}", version(document));
    for (name, value) in
        [("title", document.title()), ("language", document.language()), ("direction", document.direction())]
    {
        if let Some(value) = value {
            let _ = write!(out, ",\"{name}\":");
            string(value, out);
        }
    }
    out.push_str(",\"head\":[");
    for (index, entry) in document.head().enumerate() {
        out.push_str(if index == 0 { "{" } else { ",{" });
        source(entry, out);
        out.push('}');
    }
    out.push_str("],\"blocks\":");
    children(Siblings::new(document, 0..document.nodes.len()), out);
    out.push_str("}\n");
}

/// The earliest version that can say the tree, so that as many readers as possible can open it.
fn version(document: &Document) -> u64 {
    let mut cells = document.descendants().filter(|part| part.slot.kind.is_cell());
    let has_blocks_in_cells = cells.any(|cell| cell.children().any(|block| block.slot.kind != Kind::Paragraph));
    if has_blocks_in_cells || document.direction().is_some() { 2 } else { 1 }
}

fn children(mut siblings: Siblings<'_>, out: &mut String) {
    out.push('[');
    let mut after_text = false;
    while let Some(node) = siblings.next() {
        let is_text = node.slot.kind == Kind::Text;
        if is_text && after_text {
            // Text that only the arena has in two pieces is one string.
            out.pop();
            characters(node.document.text_of(node.slot), out);
            out.push('"');
            continue;
        }
        if !out.ends_with('[') {
            out.push(',');
        }
        if is_text {
            string(node.document.text_of(node.slot), out)
        } else {
            object(node, out)
        }
        after_text = is_text;
    }
    out.push(']');
}

fn object(node: Node<'_>, out: &mut String) {
    let _ = write!(out, "{{\"type\":\"{}\"", type_name(node.slot.kind));
    if let Some(level) = Kind::HEADINGS.iter().position(|&kind| kind == node.slot.kind) {
        let _ = write!(out, ",\"level\":{}", level + 1);
    }
    source(node, out);
    if !node.span().is_empty() {
        out.push_str(",\"children\":");
        children(Siblings::new(node.document, node.span()), out);
    }
    out.push('}');
}

/// The members `element` and `attributes`, where there are any.
fn source(node: Node<'_>, out: &mut String) {
    if let Some(element) = node.element() {
        out.push_str(if out.ends_with('{') { "\"element\":" } else { ",\"element\":" });
        string(element, out);
    }
    for (index, (name, value)) in node.attributes().enumerate() {
        out.push_str(if index == 0 { ",\"attributes\":{" } else { "," });
        string(name, out);
        out.push(':');
        string(value, out);
    }
    if node.attributes().next().is_some() {
        out.push('}');
    }
}

fn string(text: &str, out: &mut String) {
    out.push('"');
    characters(text, out);
    out.push('"');
}

fn characters(text: &str, out: &mut String) {
    let special = |chunk: Chunk| chunk.within(0, 0x1f) | chunk.is(b'"') | chunk.is(b'\\');
    scan::push_replacing(out, text, special, |out, at| match text.as_bytes()[at] {
        b'\n' => out.push_str("\\n"),
        byte @ (b'"' | b'\\') => out.extend(['\\', char::from(byte)]),
        byte => _ = write!(out, "\\u{byte:04x}"),
    });
}
