//! The testimony of JSON input: its strings, found with no knowledge of the tree's rules.

use serde_json::Value;

use crate::error::Error;
use crate::evidence::testimony::{BODY_LANE, GAP, MarkKind, SEAM, TITLE_LANE, Testimony, Turn};

/// `text` has been read as a tree, so it is JSON, and no deeper than a tree may be.
pub(super) fn testimony(text: &str) -> Result<Testimony, Error> {
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let root: Value = match reader.into_iter().next() {
        Some(Ok(root)) => root,
        _ => return Err(Error::Mismatch("the source of the tree is not JSON".to_owned())),
    };
    let mut testimony = Testimony::default();
    testimony.turn(Turn::To(TITLE_LANE));
    testimony.words.push_str(root["title"].as_str().unwrap_or_default());
    testimony.turn(Turn::To(BODY_LANE));
    nodes(&root["blocks"], &mut testimony);
    Ok(testimony)
}

fn nodes(list: &Value, testimony: &mut Testimony) {
    for node in list.as_array().into_iter().flatten() {
        if let Some(text) = node.as_str() {
            testimony.words.push_str(text);
            continue;
        }
        let kind = node["type"].as_str().unwrap_or_default();
        let marks: &[_] = match kind {
            "link" | "anchor" => &[("href", MarkKind::Link), ("name", MarkKind::Anchor)],
            "image" | "input" => &[("src", MarkKind::Image), ("alt", MarkKind::Label), ("value", MarkKind::Label)],
            _ => &[],
        };
        for &(name, mark) in marks.iter().filter(|&&(name, _)| (kind, name) != ("anchor", "href")) {
            testimony.mark(mark, node["attributes"][name].as_str().unwrap_or_default(), 0);
        }
        let parts_words = matches!(kind, "paragraph" | "heading" | "literal" | "term" | "break" | "option");
        let edge = if parts_words { GAP } else { SEAM };
        testimony.words.push(edge);
        nodes(&node["children"], testimony);
        testimony.words.push(edge);
    }
}
