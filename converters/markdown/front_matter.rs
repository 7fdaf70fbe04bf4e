//! The title, the language and the `META` entries as YAML.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};

use super::super::layout::lines::Lines;
use super::super::layout::{labels, shape};
use crate::Document;
use crate::from_markdown::{Field, OTHERS};
use crate::scan::{self, Chunk, Hits};

/// YAML allows a key 1024 characters, unless it has a line of its own. A byte may take six, as `\u003c` does.
const LONGEST_KEY: usize = 160;

pub(super) fn write(page: &Document, lines: &mut Lines<'_>) {
    let fields = fields(page);
    if fields.is_empty() {
        return;
    }
    lines.line("---");
    let mut indent = "";
    for Field { name, value, is_nested } in fields {
        if is_nested && indent.is_empty() {
            lines.out.extend([OTHERS, ":\n"]);
            indent = "  ";
        }
        let is_long = name.len() > LONGEST_KEY;
        lines.out.push_str(indent);
        if is_long {
            lines.out.push_str("? ");
        }
        push_scalar(lines.out, &name);
        if is_long {
            lines.out.extend(["\n", indent]);
        }
        lines.out.push_str(": ");
        push_scalar(lines.out, &value);
        lines.out.push('\n');
    }
    lines.line("---");
    lines.blank();
}

/// The fields that have a value, with the nested ones last. Entries of one name are joined by commas (RFC 1866, 5.2.5).
pub(super) fn fields(page: &Document) -> Vec<Field<'_>> {
    let direction = page.direction().filter(|&direction| direction == "rtl");
    let entries = page.head().size_hint().0;
    let mut fields = Vec::with_capacity(entries + 3);
    for (name, value) in [("title", page.title()), ("lang", page.language()), ("dir", direction)] {
        fields.extend(value.map(|value| Field { name: name.into(), value: value.into(), is_nested: false }));
    }
    let mut places = HashMap::with_capacity(entries);
    for entry in page.head() {
        let Some(name) = shape::meta_name(&entry) else { continue };
        let value = labels::one_line(entry.attribute("content").unwrap_or_default());
        if value.is_empty() {
            continue;
        }
        let name = lower_case(labels::one_line(name));
        let place = *places.entry(name.clone()).or_insert(fields.len());
        match fields.get_mut(place) {
            None => fields.push(Field { is_nested: !is_descriptive(&name), name, value }),
            Some(field) if field.value == value => {}
            Some(field) => field.value.to_mut().extend([", ", &value]),
        }
    }
    fields.sort_by_key(|field| field.is_nested);
    fields
}

fn lower_case(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) { name.to_ascii_lowercase().into() } else { name }
}

/// Site generators and pandoc obey fields such as `layout` and `header-includes`, so only names that are known to
/// describe a page stand at the top level: the common ones, Open Graph's and Dublin Core's.
fn is_descriptive(name: &str) -> bool {
    match name.split_once([':', '.']) {
        Some((scheme, _)) => {
            matches!(scheme, "og" | "article" | "dc" | "dcterms")
                && name.len() <= LONGEST_KEY
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b":._-".contains(&byte))
        }
        None => matches!(
            name,
            "description"
                | "keywords"
                | "subject"
                | "abstract"
                | "author"
                | "creator"
                | "contributor"
                | "publisher"
                | "copyright"
                | "rights"
                | "date"
                | "created"
                | "revised"
                | "generator"
        ),
    }
}

/// Quotes what YAML would read as anything but this string. A renderer that knows no front matter reads it as Markdown,
/// so the characters that would make a tag or a link are spelled by number.
fn push_scalar(out: &mut String, text: &str) {
    if is_plain(text) {
        return out.push_str(text);
    }
    out.push('"');
    let suspect = |chunk: Chunk| may_need_number(chunk) | chunk.is(b'"') | chunk.is(b'\\');
    scan::push_replacing(out, text, suspect, |out, at| match text[at..].chars().next().unwrap_or_default() {
        character @ ('"' | '\\') => out.extend(['\\', character]),
        character if needs_number(text, at) => *out += &format!("\\u{:04x}", u32::from(character)),
        character => out.push(character),
    });
    out.push('"');
}

fn is_plain(text: &str) -> bool {
    const KEYWORDS: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];
    let is_keyword = text.len() <= 5 && KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text));
    if is_keyword || !text.starts_with(char::is_alphabetic) || text.ends_with(' ') {
        return false;
    }
    let bytes = text.as_bytes();
    let next = |from| scan::find(bytes, from, |chunk| may_need_number(chunk) | chunk.is(b':') | chunk.is(b'#'));
    let mut at = next(0);
    while let Some(byte) = bytes.get(at) {
        let is_syntax = match byte {
            b':' => matches!(bytes.get(at + 1), None | Some(b' ')),
            b'#' => text[..at].ends_with(' '),
            _ => needs_number(text, at),
        };
        if is_syntax {
            return false;
        }
        at = next(at + 1);
    }
    true
}

/// Whether the character at `at` is `<`, the `(` of `](`, or one that YAML takes for a line end or does not allow.
fn needs_number(text: &str, at: usize) -> bool {
    match text[at..].chars().next().unwrap_or_default() {
        '<' | '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => true,
        '(' => text[..at].ends_with(']'),
        other => other.is_control(),
    }
}

/// The first bytes of those characters.
#[inline(always)]
fn may_need_number(chunk: Chunk) -> Hits {
    let control = chunk.within(0, 0x1f) | chunk.is(0x7f) | chunk.is(0xc2);
    control | chunk.is(b'<') | chunk.is(b'(') | chunk.is(0xe2) | chunk.is(0xef)
}
