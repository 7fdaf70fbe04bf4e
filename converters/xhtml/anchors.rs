//! Mends the names of anchors, which XHTML wants to be unique name tokens, and the links to them.

use std::borrow::Cow;

use foldhash::HashSet;
use percent_encoding::percent_decode_str;

use crate::{Blocks, Document, Phrases};

pub(super) struct Anchors<'a> {
    page: &'a Document,
    used: HashSet<Cow<'a, str>>,
    /// Every name in the page, gathered when the first is repeated, so that a new one takes none of them.
    all: Option<HashSet<Cow<'a, str>>>,
    repeats: usize,
}

impl<'a> Anchors<'a> {
    pub(super) fn new(page: &'a Document) -> Self {
        Self { page, used: HashSet::default(), all: None, repeats: 1 }
    }

    /// The first anchor of a name keeps it, since that is the one that browsers went to.
    pub(super) fn name(&mut self, name: &'a str) -> Cow<'a, str> {
        let legal = fragment(name);
        if self.used.is_empty() {
            self.used.reserve(48);
        }
        if self.used.insert(legal.clone()) {
            return legal;
        }
        let all = self.all.get_or_insert_with(|| {
            let mut all = HashSet::default();
            gather(self.page.blocks(), &mut all);
            all
        });
        loop {
            self.repeats += 1;
            let numbered = format!("{legal}-{}", self.repeats);
            if !all.contains(numbered.as_str()) {
                return Cow::Owned(numbered);
            }
        }
    }
}

fn gather<'a>(blocks: Blocks<'a>, all: &mut HashSet<Cow<'a, str>>) {
    fn among<'a>(phrases: Phrases<'a>, all: &mut HashSet<Cow<'a, str>>) {
        for phrase in phrases {
            all.extend(phrase.attribute("name").map(fragment));
            among(phrase.children(), all);
        }
    }
    for block in blocks {
        among(block.phrases(), all);
        gather(block.children(), all);
    }
}

/// XML allows letters beyond ASCII too, but parsers differ on which.
fn is_legal(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '.' | '-' | '_' | ':')
}

/// Spells each other character as its bytes: `a b` becomes `a.20b`. This needs no knowledge of the page, so links from
/// other pages can be mended alike.
fn legal(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.chars().all(is_legal) {
        return name;
    }
    let mut mended = String::new();
    for character in name.chars() {
        if is_legal(character) {
            mended.push(character);
        } else {
            character.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| mended += &format!(".{byte:02X}"));
        }
    }
    Cow::Owned(mended)
}

/// Authors wrote `%20` in names as well as in links, so both are decoded first.
pub(super) fn fragment(fragment: &str) -> Cow<'_, str> {
    if fragment.bytes().all(|byte| is_legal(char::from(byte))) {
        return Cow::Borrowed(fragment);
    }
    legal(percent_decode_str(fragment).decode_utf8_lossy())
}

/// A link within the page follows its anchor's new name.
#[inline]
pub(super) fn address(address: &str) -> Cow<'_, str> {
    match address.strip_prefix('#').map(fragment) {
        Some(Cow::Owned(mended)) => Cow::Owned(format!("#{mended}")),
        _ => Cow::Borrowed(address),
    }
}
