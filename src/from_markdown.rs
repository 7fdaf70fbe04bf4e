//! Markdown as input. It is rendered to HTML and read as that, so that its raw HTML gets the same care as any page.

use std::borrow::Cow;

use pulldown_cmark::{Options, Parser};

use crate::scan::{self, Chunk};

/// The dialect that is read, and that the Markdown converter writes.
pub(crate) const DIALECT: Options = Options::ENABLE_TABLES.union(Options::ENABLE_STRIKETHROUGH);

/// The field of the front matter that holds the `META` entries which may not stand at its top level.
pub(crate) const OTHERS: &str = "meta";

/// A `name: value` of the front matter.
pub(crate) struct Field<'a> {
    pub(crate) name: Cow<'a, str>,
    pub(crate) value: Cow<'a, str>,
    /// It stands under [`OTHERS`].
    pub(crate) is_nested: bool,
}

pub(crate) fn to_html(markdown: &str) -> String {
    let (fields, body) = split_front_matter(markdown);
    let (mut root, mut head) = (String::new(), String::new());
    for field in fields {
        let (name, value) = (escaped(&field.name), escaped(&field.value));
        match (name.as_str(), field.is_nested) {
            ("title", false) => head += &format!("<title>{value}</title>"),
            ("lang" | "dir", false) => root += &format!(" {name}=\"{value}\""),
            _ => head += &format!("<meta name=\"{name}\" content=\"{value}\">"),
        }
    }
    let mut html = if root.is_empty() { head } else { format!("<html{root}>{head}") };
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

/// The fields of the YAML front matter, and the text after it.
pub(crate) fn split_front_matter(markdown: &str) -> (Vec<Field<'_>>, &str) {
    let read = || {
        let (matter, body) = markdown.strip_prefix("---\n")?.split_once("\n---")?;
        let body = if body.is_empty() { body } else { body.strip_prefix('\n')? };
        Some((fields(matter).filter(|fields| !fields.is_empty())?, body))
    };
    read().unwrap_or((Vec::new(), markdown))
}

/// Reads the top level and the level under [`OTHERS`]. Lines that are indented further, and the items of a list,
/// continue the value before them.
fn fields(matter: &str) -> Option<Vec<Field<'_>>> {
    let mut fields: Vec<Field<'_>> = Vec::new();
    // How far the names of the level at hand are indented.
    let mut level = 0;
    for line in matter.lines().filter(|line| !line.starts_with('#')) {
        let text = line.trim_start_matches(' ');
        let indent = line.len() - text.len();
        let is_item = text.is_empty() || text.starts_with('-');
        let opens_others = |last: &mut Field<'_>| last.name == OTHERS && last.value.is_empty() && !last.is_nested;
        let names_a_field = !is_item && name_and_value(text).is_some();
        if names_a_field && (indent == 0 || fields.pop_if(opens_others).is_some()) {
            level = indent;
        }
        if is_item || indent > level {
            continue_value(fields.last_mut()?.value.to_mut(), text);
        } else if let Some(value) = text.strip_prefix(": ") {
            fields.last_mut()?.value = scalar(value);
        } else {
            let (name, value) = name_and_value(text)?;
            let value = if matches!(value.trim(), "|" | ">") { "" } else { value };
            fields.push(Field { name: scalar(name), value: scalar(value), is_nested: level > 0 });
        }
    }
    Some(fields)
}

/// Parts `name: value`. A long name is written `? name`, and has its value on the next line.
fn name_and_value(line: &str) -> Option<(&str, &str)> {
    if let Some(name) = line.strip_prefix("? ") {
        return Some((name, ""));
    }
    let mut quoted = serde_json::Deserializer::from_str(line).into_iter::<String>();
    let from = if line.starts_with('"') && quoted.next()?.is_ok() { quoted.byte_offset() } else { 0 };
    let colon = line[from..].find(": ").map(|at| from + at).or(line.strip_suffix(':').map(str::len))?;
    Some((&line[..colon], &line[colon + 1..]))
}

fn continue_value(value: &mut String, line: &str) {
    let item = line.strip_prefix("- ");
    if !value.is_empty() && !line.is_empty() {
        value.push_str(if item.is_some() { ", " } else { " " });
    }
    value.push_str(&scalar(item.unwrap_or(line)));
}

fn scalar(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(' ');
    match text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')) {
        Some(quoted) => quoted.replace("''", "'").into(),
        None => serde_json::from_str::<String>(text).map_or(text.into(), Cow::Owned),
    }
}
