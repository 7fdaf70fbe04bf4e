//! Tells pages from other files: by HTTP type, by name, or else by content.

use std::borrow::Cow;

use super::member::{Member, Place};
use crate::Language;

const HTML: &[&str] = &["html", "htm", "xhtml", "xht", "shtml", "shtm", "sht", "phtml", "htmls", "html3", "ht3"];
/// A saved response of a script may be a page or anything else.
const SCRIPTS: &[&str] = &["asp", "aspx", "cfm", "cgi", "do", "jhtml", "jsp", "php", "php3", "php4", "pl"];
const PACKINGS: &[&str] = &[".gz", ".z", ".bz2", ".xz", ".zst"];
pub(super) const TARS: &[&str] = &[".tar", ".tgz", ".taz", ".tbz", ".tbz2", ".txz", ".tzst"];
/// After `.html`, these are no language.
const SHORT_EXTENSIONS: &[&str] = &["br", "bz", "db", "in", "js", "md", "po", "ps", "py", "rb", "sh", "ts"];
/// The starts of Apache's names for encodings, as in `index.html.ru.koi8-r`.
const CHARSETS: &[&str] = &["big5", "cp", "euc", "gb", "iso", "jis", "koi", "latin", "sjis", "ucs", "utf"];
/// Servers sent these when they did not know, or when a script said nothing.
const VAGUE_TYPES: &[&str] = &["octet-stream", "unknown", "httpd", "cgi", "magnus-internal", "*"];

#[rustfmt::skip]
const TAGS: &[&str] = &[
    "!doctype html", "a", "address", "b", "base", "body", "br", "center", "div", "dl", "font", "form", "frameset",
    "h1", "h2", "h3", "h4", "head", "header", "hr", "html", "img", "isindex", "meta", "nextid", "ol", "p", "plaintext",
    "pre", "script", "style", "table", "title", "ul",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guess {
    Page,
    Other,
    AskContent,
}

/// Whether a member is a page, and the language that it then is in.
pub(super) fn of(member: &Member) -> (Guess, Language) {
    let (origin, settings) = (&member.origin, &member.origin.settings);
    let language = settings.language.unwrap_or_default();
    match &member.place {
        Place::InCrawl(capture) => (by_type(&capture.media_type, &capture.url, language), language),
        Place::InFolder(name) | Place::InArchive { name, .. } => (by_name(name, language), language),
        // In `html2x site/* -o out`, the pictures and notes are named too.
        Place::Whole if settings.guesses_named && !settings.is_alone && origin.label != "-" => {
            (by_name(&origin.name, language), language)
        }
        Place::Whole => (Guess::Page, settings.language.or(language_of(&origin.name)).unwrap_or_default()),
    }
}

pub(super) fn ends_with(name: &[u8], end: &str) -> bool {
    name.len().checked_sub(end.len()).is_some_and(|at| name[at..].eq_ignore_ascii_case(end.as_bytes()))
}

/// The name without a CD-ROM's `;1` and without `.gz` and the like.
pub(super) fn unpacked_name(name: &[u8]) -> &[u8] {
    let name = name.strip_suffix(b";1").unwrap_or(name);
    let packing = PACKINGS.iter().find(|packing| ends_with(name, packing));
    &name[..name.len() - packing.map_or(0, |packing| packing.len())]
}

/// Whether the name, packed or not, has one of these endings.
pub(super) fn is_named(name: &[u8], endings: &[&str]) -> bool {
    endings.iter().any(|ending| ends_with(unpacked_name(name), ending))
}

pub(super) fn file_name(path: &[u8]) -> &[u8] {
    &path[memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1)..]
}

/// The name before its last dot, and the extension after it.
fn split_extension(name: &[u8]) -> Option<(&[u8], &[u8])> {
    memchr::memrchr(b'.', name).filter(|&dot| dot > 0).map(|dot| (&name[..dot], &name[dot + 1..]))
}

fn is_among(word: &[u8], list: &[&str]) -> bool {
    list.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether a server chose among pages by this extension: `en`, `pt-br`, `koi8-r`.
fn is_variant(extension: &[u8]) -> bool {
    let is_language = match extension {
        [first, second] | [first, second, b'-', _, _] => first.is_ascii_alphabetic() && second.is_ascii_alphabetic(),
        _ => false,
    };
    let is_charset = CHARSETS.iter().any(|start| extension.to_ascii_lowercase().starts_with(start.as_bytes()));
    (is_language && !is_among(extension, SHORT_EXTENSIONS)) || is_charset
}

/// `index`, HTML and `.en` for `index.html.en`.
fn split_page_name(name: &[u8]) -> Option<(&[u8], Language, &[u8])> {
    let name = unpacked_name(name);
    let (mut stem, mut extension) = split_extension(name)?;
    if is_among(extension, &["md", "markdown"]) {
        return Some((stem, Language::Markdown, b""));
    } else if is_among(extension, &["json"]) {
        return Some((stem, Language::Json, b""));
    }
    while !is_among(extension, HTML) {
        (stem, extension) = split_extension(stem).filter(|_| is_variant(extension))?;
    }
    Some((stem, Language::Html, &name[stem.len() + 1 + extension.len()..]))
}

pub(super) fn language_of(path: &[u8]) -> Option<Language> {
    split_page_name(file_name(path)).map(|(_, language, _)| language)
}

/// The name of a file without what marks it as a page in this language, for a converted page to be called by.
///
/// ```
/// use html2x::Language;
/// use html2x::archive::stem;
///
/// assert_eq!(*stem(b"INDEX.HTM;1", Language::Html), *b"INDEX");
/// assert_eq!(*stem(b"index.html.en.gz", Language::Html), *b"index.en");
/// ```
pub fn stem(name: &[u8], language: Language) -> Cow<'_, [u8]> {
    match split_page_name(name) {
        Some((stem, own, variant)) if own == language => [stem, variant].concat().into(),
        _ => unpacked_name(name).into(),
    }
}

fn by_name(path: &[u8], language: Language) -> Guess {
    let name = file_name(path);
    // Mirroring tools keep a query after `?`, or where a name may not have that after `@` or `%3F`.
    let is_query = |at: &usize| matches!(name[*at..], [b'?' | b'@', ..] | [b'%', b'3', b'f' | b'F', ..]);
    let before_query = (1..name.len()).find(is_query).map(|at| &name[..at]);
    // Such as the `3` of `chapter.3`.
    let says_nothing =
        |(_, extension): (_, &[u8])| is_among(extension, SCRIPTS) || extension.iter().all(u8::is_ascii_digit);
    // The Finder keeps a file's resource fork under its name with this prefix.
    if name.starts_with(b"._") {
        Guess::Other
    } else if language_of(name).or_else(|| language_of(before_query?)) == Some(language) {
        Guess::Page
    } else if language != Language::Html {
        Guess::Other
    } else if before_query.is_some()
        || path.contains(&b'?')
        || split_extension(name.strip_suffix(b";1").unwrap_or(name)).is_none_or(says_nothing)
    {
        Guess::AskContent
    } else {
        Guess::Other
    }
}

fn by_type(content_type: &str, url: &str, language: Language) -> Guess {
    if language == Language::Html && content_type.split(';').next() == Some("text/html") {
        return Guess::Page;
    }
    let words = content_type.trim_start_matches(['"', '\'', ' ', ':']).replace("/ ", "/").to_ascii_lowercase();
    let media = words.split([';', ',', ' ', '"', '\'']).next().unwrap_or_default();
    let is_own = match language {
        // Such as `text/htm`, `application/xhtml+xml` and `text/x-server-parsed-html`.
        Language::Html => media.contains("htm") && !["mhtml", "htmlhelp"].iter().any(|other| media.contains(other)),
        Language::Markdown => media == "text/markdown",
        Language::Json => media == "application/json",
    };
    if is_own {
        Guess::Page
    } else if !media.contains('/') || VAGUE_TYPES.iter().any(|vague| media.contains(vague)) {
        let path = url::Url::parse(url).map(|url| url.path().to_owned()).unwrap_or_default();
        by_name(path.as_bytes(), language)
    } else if language == Language::Html && matches!(media, "text/xml" | "application/xml") {
        let path = url.split(['?', '#']).next().unwrap_or_default();
        if language_of(path.as_bytes()) == Some(language) { Guess::AskContent } else { Guess::Other }
    } else {
        Guess::Other
    }
}

fn starts_with_tag(text: &[u8], tags: &[&str]) -> bool {
    let Some(rest) = text.strip_prefix(b"<") else { return false };
    tags.iter().any(|tag| {
        rest.get(tag.len()).is_some_and(|next| *next == b'>' || next.is_ascii_whitespace())
            && rest[..tag.len()].eq_ignore_ascii_case(tag.as_bytes())
    })
}

/// Whether a file starts as HTML does.
pub(super) fn looks_like_html(start: &[u8]) -> bool {
    let start = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start();
    let has_tag = |tags: &[&str]| memchr::memchr_iter(b'<', start).any(|at| starts_with_tag(&start[at..], tags));
    match start {
        // Source code that prints HTML is not a page.
        [b'#', b'!', ..] | [b'<', b'%', ..] | [b'<', b'?', b'p', b'h', b'p', ..] => false,
        _ if start.contains(&0) => false,
        [b'<', b'?', ..] => has_tag(&["html", "!doctype html"]),
        [b'<', ..] => has_tag(TAGS),
        _ => has_markup_after_words(start),
    }
}

/// The earliest pages could start with a few words, and saved ones with a header, but then a line opens the markup.
/// In a README, a tag stands inside a sentence, or as an example after a colon or several lines of prose.
fn has_markup_after_words(start: &[u8]) -> bool {
    const MOST_LINES: usize = 2;
    let (mut prose, mut is_introduced, mut rest) = (0, false, start);
    for line in start.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
        if starts_with_tag(line, &["!doctype html", "html", "head", "title", "h1", "body"]) {
            let tags = memchr::memchr_iter(b'<', rest).count();
            return tags > 1 && !is_introduced;
        }
        rest = &rest[line.len()..];
        let Some(first_word) = line.trim_ascii().split(|&byte| byte == b' ').next().filter(|word| !word.is_empty())
        else {
            continue;
        };
        let is_header = first_word.starts_with(b"HTTP/") || first_word.ends_with(b":");
        prose += usize::from(!is_header);
        is_introduced = line.trim_ascii_end().ends_with(b":") || line.starts_with(b"```");
        if prose > MOST_LINES {
            break;
        }
    }
    false
}
