//! Gathers the pictures of a book, each once, in the formats that every reader shows.

use std::collections::BTreeSet;

use foldhash::HashMap;
use memchr::memmem;
use sha2::{Digest, Sha256};

use super::super::layout::xml::{self, Piece};
use super::super::publication::listing;
use super::bitmap::Bitmap;
use crate::{Document, Files};

pub(super) struct Picture {
    /// Its path in the package.
    pub(super) name: String,
    pub(super) media_type: &'static str,
    pub(super) bytes: Vec<u8>,
    /// Whether it could be an animation, and so could flash.
    pub(super) may_move: bool,
}

pub(super) struct Pictures<'a> {
    page: &'a Document,
    source: &'a dyn Files,
    files: Vec<Picture>,
    by_address: HashMap<&'a str, Option<usize>>,
    by_content: HashMap<[u8; 32], usize>,
    missing: BTreeSet<&'a str>,
    unreadable: BTreeSet<&'a str>,
    /// How many `IMG` elements have words in their `ALT`, how many have no `ALT`, and how many are not shown.
    pub(super) described: usize,
    pub(super) undescribed: usize,
    pub(super) left_out: usize,
}

impl<'a> Pictures<'a> {
    pub(super) fn new(page: &'a Document, source: &'a dyn Files) -> Self {
        Self {
            page,
            source,
            files: Vec::new(),
            by_address: HashMap::default(),
            by_content: HashMap::default(),
            missing: BTreeSet::new(),
            unreadable: BTreeSet::new(),
            described: 0,
            undescribed: 0,
            left_out: 0,
        }
    }

    pub(super) fn files(&self) -> &[Picture] {
        &self.files
    }

    /// Counts a use of a picture, and gives its path in the package if it can be shown.
    pub(super) fn show(&mut self, address: &'a str, alt: Option<&str>) -> Option<&str> {
        let index = self.by_address.get(address).copied().unwrap_or_else(|| self.add(address));
        self.by_address.insert(address, index);
        self.described += usize::from(alt.is_some_and(|alt| !alt.trim().is_empty()));
        self.undescribed += usize::from(alt.is_none());
        self.left_out += usize::from(index.is_none());
        Some(&self.files[index?].name)
    }

    fn add(&mut self, address: &'a str) -> Option<usize> {
        if address.is_empty() {
            return None;
        }
        let bytes = match data_url::DataUrl::process(address) {
            Ok(data) => Some(data.decode_to_vec().map(|(bytes, _)| bytes).unwrap_or_default()),
            Err(_) => self.source.read(address),
        };
        let Some(bytes) = bytes else {
            self.missing.insert(address);
            return None;
        };
        let digest = Sha256::digest(&bytes).into();
        if let Some(&index) = self.by_content.get(&digest) {
            return Some(index);
        }
        let Some(picture) = self.prepare(bytes) else {
            self.unreadable.insert(address);
            return None;
        };
        self.by_content.insert(digest, self.files.len());
        self.files.push(picture);
        Some(self.files.len() - 1)
    }

    /// The format is told by the content, since many a `.gif` is a JPEG.
    fn prepare(&self, mut bytes: Vec<u8>) -> Option<Picture> {
        let holds = |bytes: &[u8], mark: &[u8]| memmem::find(bytes, mark).is_some();
        let (extension, media_type, may_move) = match bytes.as_slice() {
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => ("gif", "image/gif", gif_frames(&bytes)? > 1),
            [0xff, 0xd8, 0xff, ..] if has_jpeg_frame(&bytes) => ("jpg", "image/jpeg", false),
            [0x89, b'P', b'N', b'G', ..] if holds(&bytes, b"IDAT") => ("png", "image/png", holds(&bytes, b"acTL")),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
                ("webp", "image/webp", holds(&bytes, b"ANIM"))
            }
            _ if let Some(svg) = without_doctype(&bytes).filter(|svg| is_plain_svg(svg)) => {
                bytes = svg.into_bytes();
                ("svg", "image/svg+xml", holds(&bytes, b"animat"))
            }
            _ => {
                bytes = Bitmap::read(&bytes, self.page.limit())?.to_png().ok()?;
                ("png", "image/png", false)
            }
        };
        Some(Picture { name: format!("pictures/{}.{extension}", self.files.len() + 1), media_type, bytes, may_move })
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let missing = listing("pictures that are missing leave their ALT", self.missing.iter().copied());
        let unreadable = "pictures that are damaged, or of a kind that EPUB does not take, leave their ALT";
        missing.into_iter().chain(listing(unreadable, self.unreadable.iter().copied()))
    }
}

/// How many pictures a GIF holds, if it holds any.
fn gif_frames(bytes: &[u8]) -> Option<usize> {
    let palette = |flags: u8| if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) };
    let (mut at, mut frames) = (13 + palette(*bytes.get(10)?), 0);
    loop {
        match (bytes.get(at), bytes.get(at + 9)) {
            (Some(b'!'), _) => at += 2,
            (Some(b','), Some(&flags)) => {
                at += 11 + palette(flags);
                frames += usize::from(at < bytes.len());
            }
            _ => return (frames > 0).then_some(frames),
        }
        // The data comes in pieces, each with its length before it. An empty piece is the last.
        while let Some(&length @ 1..) = bytes.get(at) {
            at += 1 + usize::from(length);
        }
        at += 1;
    }
}

/// Whether a JPEG's segments lead to the start of its picture.
fn has_jpeg_frame(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[0xff, marker, high, low]) = bytes.get(at..at + 4) {
        match marker {
            0xda => return true,
            0xff => at += 1,
            _ => at += 2 + usize::from(u16::from_be_bytes([high, low])),
        }
    }
    false
}

/// Drawing programs name a DTD, which EPUB allows in one version only. Nothing depends on it, unless the declaration
/// has entities of its own.
fn without_doctype(bytes: &[u8]) -> Option<String> {
    let text = str::from_utf8(bytes).ok()?;
    let Some((before, rest)) = text.split_once("<!DOCTYPE") else { return Some(text.to_owned()) };
    let (declaration, after) = rest.split_once('>')?;
    (!declaration.contains('[')).then(|| format!("{before}{after}"))
}

/// Whether this is SVG that runs no script and needs no other file.
fn is_plain_svg(text: &str) -> bool {
    let (mut is_svg, mut is_plain) = (None, !text.contains("<!DOCTYPE") && !text.contains("@import"));
    is_plain &= text.split("url(").skip(1).all(|rest| rest.trim_start_matches(['"', '\'']).starts_with('#'));
    let outcome = xml::read(text, true, |piece| {
        let Piece::Start(tag) = piece else { return };
        let [namespace] = xml::values(tag, ["xmlns"]);
        is_svg.get_or_insert(tag.name().0 == "svg" && namespace.as_deref() == Some("http://www.w3.org/2000/svg"));
        is_plain &= !tag.name().0.ends_with("script") && !tag.name().0.ends_with("foreignObject");
        is_plain &= tag.attributes().with_checks(false).all(|attribute| attribute.is_ok());
        for attribute in tag.attributes().with_checks(false).flatten() {
            let leads_out = attribute.key.0.ends_with("href") && !attribute.value.starts_with('#');
            is_plain &= !leads_out && !attribute.key.0.starts_with("on");
        }
    });
    outcome.is_ok() && is_svg == Some(true) && is_plain
}
