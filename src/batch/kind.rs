//! Tells pages from other files: by HTTP type, by extension, or else by content.

use html2x::Language;

const HTML: &[&str] = &["html", "htm", "xhtml", "xht", "shtml", "shtm", "sht", "phtml", "htmls", "html3", "ht3"];
/// A saved response of a script may be a page or anything else.
const SCRIPTS: &[&str] = &["asp", "aspx", "cfm", "cgi", "jsp", "php", "php3", "pl"];

const TAGS: &[&str] = &[
    "!doctype html",
    "a",
    "address",
    "b",
    "base",
    "body",
    "br",
    "center",
    "dl",
    "font",
    "frameset",
    "h1",
    "h2",
    "h3",
    "h4",
    "head",
    "header",
    "hr",
    "html",
    "img",
    "isindex",
    "meta",
    "nextid",
    "ol",
    "p",
    "plaintext",
    "pre",
    "table",
    "title",
    "ul",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guess {
    Page,
    Other,
    AskContent,
}

pub(super) fn ends_with(name: &[u8], end: &str) -> bool {
    name.len().checked_sub(end.len()).is_some_and(|at| name[at..].eq_ignore_ascii_case(end.as_bytes()))
}

pub(super) fn without_gz(name: &[u8]) -> &[u8] {
    if ends_with(name, ".gz") { &name[..name.len() - 3] } else { name }
}

fn extension(path: &[u8]) -> Option<&[u8]> {
    let name = path.rsplit(|&byte| byte == b'/').next()?;
    memchr::memrchr(b'.', name).filter(|&dot| dot > 0).map(|dot| &name[dot + 1..])
}

fn is_among(extension: &[u8], list: &[&str]) -> bool {
    list.iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
}

pub(super) fn language_of(path: &[u8]) -> Option<Language> {
    let extension = extension(without_gz(path))?;
    let lists = [(HTML, Language::Html), (&["md", "markdown"], Language::Markdown), (&["json"], Language::Json)];
    lists.into_iter().find(|(list, _)| is_among(extension, list)).map(|(_, language)| language)
}

/// The name without the extensions that mark it as a page in this language.
pub(super) fn stem(name: &[u8], language: Language) -> &[u8] {
    let name = without_gz(name);
    let extension = extension(name).filter(|_| language_of(name) == Some(language));
    extension.map_or(name, |extension| &name[..name.len() - extension.len() - 1])
}

pub(super) fn by_name(path: &[u8], language: Language) -> Guess {
    // Such as the `3` of `chapter.3`, or the `cgi?q=1` that a mirroring tool leaves.
    let says_nothing = |extension: &[u8]| {
        is_among(extension, SCRIPTS) || extension.iter().all(u8::is_ascii_digit) || path.contains(&b'?')
    };
    if language_of(path) == Some(language) {
        // The Finder keeps a file's resource fork under its name with this prefix.
        let is_fork = path.rsplit(|&byte| byte == b'/').next().is_some_and(|name| name.starts_with(b"._"));
        if is_fork { Guess::Other } else { Guess::Page }
    } else if language == Language::Html && extension(path).is_none_or(says_nothing) {
        Guess::AskContent
    } else {
        Guess::Other
    }
}

pub(super) fn by_type(content_type: &str, url: &str, language: Language) -> Guess {
    let media = content_type.split([';', ',', ' ']).next().unwrap_or_default().as_bytes();
    let types: &[&str] = match language {
        Language::Markdown => &["text/markdown"],
        Language::Json => &["application/json"],
        _ => &["text/html", "application/xhtml+xml", "text/x-server-parsed-html"],
    };
    if is_among(media, types) {
        Guess::Page
    } else if !media.contains(&b'/') || is_among(media, &["application/octet-stream", "www/unknown"]) {
        let path = url::Url::parse(url).map(|url| url.path().to_owned()).unwrap_or_default();
        by_name(path.as_bytes(), language)
    } else {
        Guess::Other
    }
}

/// Whether a file starts as HTML does. The earliest pages could start with words, but a tag of the head soon follows.
pub(super) fn looks_like_html(start: &[u8]) -> bool {
    let start = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start();
    let has_tag = |tags: &[&str]| {
        memchr::memchr_iter(b'<', start).any(|at| {
            let rest = &start[at + 1..];
            tags.iter().any(|tag| {
                rest.get(tag.len()).is_some_and(|next| *next == b'>' || next.is_ascii_whitespace())
                    && rest[..tag.len()].eq_ignore_ascii_case(tag.as_bytes())
            })
        })
    };
    match start {
        // Source code that prints HTML is not a page.
        [b'#', b'!', ..] | [b'<', b'%', ..] | [b'<', b'?', b'p', b'h', b'p', ..] => false,
        _ if start.contains(&0) => false,
        [b'<', b'?', ..] => has_tag(&["html", "!doctype html"]),
        [b'<', ..] => has_tag(TAGS),
        _ => has_tag(&["html", "title", "h1", "body"]),
    }
}
