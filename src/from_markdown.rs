//! Markdown as input. It is rendered to HTML and read as that, so that its raw HTML gets the same care as any page.

use pulldown_cmark::{Options, Parser};

use crate::scan::{self, Chunk};

/// The dialect that is read, and that the Markdown converter writes.
pub(crate) const DIALECT: Options = Options::ENABLE_TABLES.union(Options::ENABLE_STRIKETHROUGH);

pub(crate) fn to_html(markdown: &str) -> String {
    let (fields, body) = split_front_matter(markdown);
    let mut html = String::with_capacity(markdown.len() * 3 / 2);
    for (name, value) in fields {
        let (name, value) = (escaped(&name), escaped(&value));
        html += &match name.as_str() {
            "title" => format!("<title>{value}</title>"),
            _ => format!("<meta name=\"{name}\" content=\"{value}\">"),
        };
    }
    pulldown_cmark::html::push_html(&mut html, Parser::new_ext(body, DIALECT));
    // The renderer aligns columns by a style, which the tree would not keep.
    ["th", "td"]
        .iter()
        .fold(html, |html, cell| html.replace(&format!("<{cell} style=\"text-align: "), &format!("<{cell} align=\"")))
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    let special = |chunk: Chunk| chunk.is(b'&') | chunk.is(b'<') | chunk.is(b'"');
    scan::push_replacing(&mut out, text, special, |out, at| *out += &format!("&#{};", text.as_bytes()[at]));
    out
}

/// The `name: value` fields of the YAML front matter, and the text after it. Indented lines and list items continue the
/// value before them.
pub(crate) fn split_front_matter(markdown: &str) -> (Vec<(String, String)>, &str) {
    let read = || {
        let (matter, body) = markdown.strip_prefix("---\n")?.split_once("\n---")?;
        let body = if body.is_empty() { body } else { body.strip_prefix('\n')? };
        let mut fields: Vec<(String, String)> = Vec::new();
        for line in matter.lines().filter(|line| !line.starts_with('#')) {
            if line.is_empty() || line.starts_with([' ', '-']) {
                let (_, value) = fields.last_mut()?;
                let item = line.trim().strip_prefix("- ");
                *value += if value.is_empty() {
                    ""
                } else if item.is_some() {
                    ", "
                } else {
                    " "
                };
                *value += &scalar(item.unwrap_or(line));
            } else {
                let name_end = if line.starts_with('"') { line.find("\": ")? + 1 } else { line.find(':')? };
                let (name, value) = (&line[..name_end], &line[name_end + 1..]);
                (value.is_empty() || value.starts_with(' ')).then_some(())?;
                fields.push((
                    scalar(name),
                    if matches!(value.trim(), "|" | ">") { String::new() } else { scalar(value) },
                ));
            }
        }
        (!fields.is_empty()).then_some((fields, body))
    };
    read().unwrap_or((Vec::new(), markdown))
}

fn scalar(text: &str) -> String {
    let text = text.trim_matches(' ');
    match text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')) {
        Some(quoted) => quoted.replace("''", "'"),
        None => serde_json::from_str(text).unwrap_or_else(|_| text.to_owned()),
    }
}
