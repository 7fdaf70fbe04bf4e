//! The title and `META` entries as YAML.

use foldhash::HashMap;

use super::super::layout::lines::Lines;
use super::super::layout::{labels, shape};
use crate::Document;

pub(super) fn write(page: &Document, lines: &mut Lines<'_>) {
    let fields = meta_fields(page);
    if page.title().is_none() && fields.is_empty() {
        return;
    }
    lines.line("---");
    let fields = fields.iter().map(|(name, value)| (name.as_str(), value.as_str()));
    for (name, value) in page.title().map(|title| ("title", title)).into_iter().chain(fields) {
        push_scalar(lines.out, name, true);
        lines.out.push_str(": ");
        push_scalar(lines.out, value, false);
        lines.out.push('\n');
    }
    lines.line("---");
    lines.blank();
}

/// Entries of one name are joined by commas (RFC 1866, 5.2.5).
fn meta_fields(page: &Document) -> Vec<(String, String)> {
    let mut fields: Vec<(String, String)> = Vec::new();
    let mut places = HashMap::default();
    for entry in page.head() {
        let Some(name) = shape::meta_name(&entry) else { continue };
        let name = labels::one_line(name).to_ascii_lowercase();
        let name = if name == "title" { "meta-title".to_owned() } else { name };
        let place = *places.entry(name.clone()).or_insert(fields.len());
        if place == fields.len() {
            fields.push((name, String::new()));
        }
        let value = &mut fields[place].1;
        value.push_str(if value.is_empty() { "" } else { ", " });
        value.push_str(&labels::one_line(entry.attribute("content").unwrap_or_default()));
    }
    fields
}

/// Quotes what YAML would read as anything but this string.
fn push_scalar(out: &mut String, text: &str, is_key: bool) {
    const KEYWORDS: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];
    let is_plain = text.starts_with(|first: char| first.is_ascii_alphabetic() || (!is_key && first.is_alphabetic()))
        && memchr::memchr3(b':', b'#', b'"', text.as_bytes()).is_none()
        && (text.is_ascii() || !text.contains(['\u{2028}', '\u{2029}']))
        && !(text.len() <= 5 && KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text)));
    if is_plain {
        out.push_str(text);
    } else {
        let quoted = serde_json::Value::from(text).to_string();
        out.push_str(&quoted.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029"));
    }
}
