//! The names of the anchors of a book. `NAME=top` in `guide/tides.html` becomes `tides.top`, and the page's start `tides`.

use foldhash::HashMap;

use super::Page;
use super::paths::{Paths, Target};
use crate::outline::AnchorNames;
use crate::{Part, PhraseKind};

/// Every link repeats its anchor's name, so a long one would multiply the book.
const LONGEST: usize = 40;

pub(super) struct Anchor {
    pub(super) name: String,
    /// Whether a link that stays in the book leads to it.
    pub(super) is_linked: bool,
}

struct PageNames<'a> {
    old: AnchorNames<'a>,
    /// One for each old name, and then the start of the page.
    new: Vec<Anchor>,
}

pub(super) struct Names<'a>(Vec<PageNames<'a>>);

impl<'a> Names<'a> {
    pub(super) fn new(pages: &'a [Page], paths: &Paths<'_>) -> Self {
        let mut register = Register::default();
        let mut all = Self(pages.iter().map(|page| PageNames::new(page, &mut register)).collect());
        for (number, page) in pages.iter().enumerate() {
            let kept = page.parts().into_iter().filter(|(_, furniture)| furniture.is_none());
            for phrase in kept.flat_map(|(block, _)| block.descendants()).filter_map(Part::phrase) {
                if let PhraseKind::Link(address) = phrase.kind()
                    && let Target::Page(target, fragment) = paths.follow(number, address)
                {
                    let at = all.0[target].find(fragment);
                    all.0[target].new[at].is_linked = true;
                }
            }
        }
        all
    }

    /// The anchor that a fragment means on a page. One that is not there means the page's start.
    pub(super) fn anchor(&self, page: usize, fragment: &str) -> &Anchor {
        &self.0[page].new[self.0[page].find(fragment)]
    }

    pub(super) fn start(&self, page: usize) -> &Anchor {
        self.anchor(page, "")
    }
}

impl<'a> PageNames<'a> {
    fn new(page: &'a Page, register: &mut Register) -> Self {
        let file = page.path.rsplit('/').next().unwrap_or_default();
        let stem = plain(file.rsplit_once('.').map_or(file, |(stem, _)| stem));
        let is_name = stem.starts_with(|first: char| first.is_ascii_alphabetic());
        let start = register.unique(if is_name { stem } else { format!("page{stem}") });
        let old = AnchorNames::of(&page.document);
        let mut names: Vec<_> =
            old.names().iter().map(|name| register.unique(format!("{start}.{}", plain(name)))).collect();
        names.push(start);
        Self { old, new: names.into_iter().map(|name| Anchor { name, is_linked: false }).collect() }
    }

    fn find(&self, fragment: &str) -> usize {
        self.old.find(fragment).filter(|_| !fragment.is_empty()).unwrap_or(self.new.len() - 1)
    }
}

/// The name with only such characters as every format takes in one.
fn plain(name: &str) -> String {
    name.chars()
        .take(LONGEST)
        .map(|c| if c.is_ascii_alphanumeric() || c == '_' || c == '.' { c } else { '-' })
        .collect()
}

/// The names that are taken, in lower case, each with the last number that was tried after it.
#[derive(Default)]
struct Register(HashMap<String, usize>);

impl Register {
    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name.to_ascii_lowercase()) {
            let number = self.0.entry(wanted.to_ascii_lowercase()).or_default();
            *number += 1;
            name = format!("{wanted}-{number}");
        }
        self.0.insert(name.to_ascii_lowercase(), 1);
        name
    }
}
