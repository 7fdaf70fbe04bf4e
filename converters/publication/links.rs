//! Where links lead in a publication. Both formats forbid a link that dangles, and an ID that is not an XML name.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::Write;

use url::{Host, Position, Url};

use crate::outline::{AnchorNames, anchor_name};
use crate::{Document, Phrase, PhraseKind};

/// The ID of the start of the text. The IDs that we make begin with `_`, and no name that we keep does.
pub(crate) const START: &str = "_start";

/// The schemes that lead somewhere from any reader's device. `file:` does not.
const SCHEMES: &[&str] = &[
    "http", "https", "ftp", "mailto", "news", "nntp", "gopher", "telnet", "wais", "prospero", "tel", "sms", "urn",
    "irc", "ldap", "rtsp",
];

pub(crate) enum Destination<'a> {
    /// The element with this ID.
    Inside(Cow<'a, str>),
    /// An absolute address.
    Outside(String),
}

pub(crate) struct Links<'a> {
    anchors: AnchorNames<'a>,
    /// For each name, whether an anchor has taken it. The first does, since that is where browsers went.
    is_taken: Vec<bool>,
    /// The addresses that lead nowhere.
    dropped: BTreeSet<&'a str>,
}

impl<'a> Links<'a> {
    pub(crate) fn new(page: &'a Document) -> Self {
        let anchors = AnchorNames::of(page);
        Self { is_taken: vec![false; anchors.names().len()], anchors, dropped: BTreeSet::new() }
    }

    /// The ID that an anchor or a link is to have.
    pub(crate) fn take_id(&mut self, phrase: Phrase<'a>) -> Option<Cow<'a, str>> {
        let number = self.anchors.find(anchor_name(phrase)?)?;
        let was_taken = std::mem::replace(&mut self.is_taken[number], true);
        (!was_taken).then(|| self.id(number))
    }

    fn id(&self, number: usize) -> Cow<'a, str> {
        let name = self.anchors.names()[number];
        let is_legal = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
        if is_legal { name.into() } else { format!("_a{number}").into() }
    }

    /// Where a phrase leads, if it is a link that can be followed from the publication.
    pub(crate) fn destination(&mut self, phrase: Phrase<'a>) -> Option<Destination<'a>> {
        let PhraseKind::Link(address) = phrase.kind() else { return None };
        if let Some(fragment) = address.strip_prefix('#') {
            return Some(Destination::Inside(self.anchors.find(fragment).map_or(START.into(), |at| self.id(at))));
        }
        let outside = absolute(address);
        if outside.is_none() && !address.is_empty() {
            self.dropped.insert(address.split('#').next().unwrap_or(address));
        }
        outside.map(Destination::Outside)
    }

    pub(crate) fn warning(&self) -> Option<String> {
        super::listing("links to what is not in the book keep only their text", self.dropped.iter().copied())
    }
}

/// The address in the strict form of the URL standard, if it is absolute and can be put in that form.
fn absolute(address: &str) -> Option<String> {
    let url = Url::parse(address).ok().filter(|url| SCHEMES.contains(&url.scheme()))?;
    let has_slashes = address.split_once(':').is_some_and(|(_, rest)| rest.starts_with("//"));
    let is_label = |label: &str| {
        let is_plain = label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        is_plain && (1..64).contains(&label.len()) && !label.starts_with('-') && !label.ends_with('-')
    };
    let is_sound = match url.host() {
        // `http:page.html` is a relative address of RFC 1630, and names no host.
        Some(Host::Domain(name)) => has_slashes && name.strip_suffix('.').unwrap_or(name).split('.').all(is_label),
        Some(Host::Ipv4(_) | Host::Ipv6(_)) => has_slashes,
        None => url.cannot_be_a_base() && !url.path().is_empty() || url.query().is_some() && !has_slashes,
    };
    if !is_sound {
        return None;
    }
    let mut strict = url[..Position::BeforeUsername].to_owned();
    strict += &escaped(&url[Position::BeforeUsername..Position::BeforeHost]);
    strict += &url[Position::BeforeHost..Position::BeforePath];
    strict += &escaped(&url[Position::BeforePath..Position::AfterQuery]);
    if let Some(fragment) = url.fragment() {
        strict.extend(["#", &escaped(fragment)]);
    }
    Some(strict)
}

/// A part of an address, with every character escaped that may not stand in one.
pub(crate) fn escaped(part: &str) -> String {
    let (bytes, mut out) = (part.as_bytes(), String::with_capacity(part.len()));
    for (at, &byte) in bytes.iter().enumerate() {
        let starts_escape = || bytes.get(at + 1..at + 3).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit));
        if byte.is_ascii_alphanumeric() || b"!$&'()*+,-./:;=?@_~".contains(&byte) || (byte == b'%' && starts_escape()) {
            out.push(char::from(byte));
        } else {
            _ = write!(out, "%{byte:02X}");
        }
    }
    out
}
