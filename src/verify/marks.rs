//! Holds the tree's addresses, labels and anchors against testimony.

use foldhash::{HashMap, HashSet};

use super::excuses::Excuses;
use super::source::Finding;
use crate::evidence::KeptMarks;
use crate::evidence::testimony::{MarkKind, Testimony};
use crate::tree::{Blocks, Document, PhraseKind, Phrases};

impl KeptMarks {
    pub(crate) fn of(page: &Document) -> Self {
        let mut kept = Self::default();
        for entry in page.head().filter(|entry| entry.attribute("http-equiv").is_some()) {
            kept.add(MarkKind::Refresh, entry.attribute("content"));
        }
        kept.blocks(page.blocks());
        kept
    }

    fn add(&mut self, kind: MarkKind, value: Option<&str>) {
        self.marks.extend(value.map(|value| (kind, kind.push_plain(value, &mut self.values))));
    }

    fn blocks(&mut self, blocks: Blocks<'_>) {
        for block in blocks {
            self.phrases(block.phrases());
            self.blocks(block.children());
        }
    }

    fn phrases(&mut self, phrases: Phrases<'_>) {
        for phrase in phrases {
            let kind = phrase.kind();
            if let PhraseKind::Link(address) = kind {
                self.add(MarkKind::Link, Some(address));
                if phrase.element() == Some("area") {
                    self.add(MarkKind::Label, Some(&phrase.text()));
                }
            }
            if matches!(kind, PhraseKind::Link(_) | PhraseKind::Anchor(_)) {
                self.add(MarkKind::Anchor, phrase.attribute("name"));
            } else if matches!(kind, PhraseKind::Image | PhraseKind::Input(_)) {
                self.add(MarkKind::Image, phrase.attribute("src"));
                self.add(MarkKind::Label, phrase.attribute("alt"));
                self.add(MarkKind::Label, phrase.attribute("value"));
            }
            self.phrases(phrase.children());
        }
    }

    fn of_kind(&self, wanted: MarkKind) -> impl Iterator<Item = &str> {
        self.marks.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, value)| &self.values[value.clone()])
    }

    /// Each mark of the testimony must be here as often, or be quoted by a repair.
    /// `as_read` are the marks that the tree had before its addresses were resolved or rewritten.
    pub(super) fn find(&self, as_read: &Self, testimony: &Testimony, excuses: &mut Excuses<'_>) -> Result<(), Finding> {
        let mut kept = HashMap::<(MarkKind, &str), usize>::default();
        for kind in [MarkKind::Link, MarkKind::Image, MarkKind::Refresh, MarkKind::Label, MarkKind::Anchor] {
            let are_all_here = kind.is_address() && self.of_kind(kind).count() >= as_read.of_kind(kind).count();
            for value in if are_all_here { as_read } else { self }.of_kind(kind) {
                *kept.entry((kind, value)).or_default() += 1;
            }
        }
        let seen = || testimony.marks.iter().map(|mark| (mark, &testimony.values[mark.value.clone()]));
        let links = seen().filter(|(mark, _)| mark.kind == MarkKind::Link);
        let linked: HashSet<_> = links.filter_map(|(_, address)| address.strip_prefix('#')).collect();
        for (mark, value) in seen() {
            let (kind, fault) = match mark.kind {
                MarkKind::Identifier if !linked.contains(value) => continue,
                MarkKind::Identifier | MarkKind::Anchor => (MarkKind::Anchor, "lacks an anchor"),
                MarkKind::Link | MarkKind::Medium => (MarkKind::Link, "lacks a link"),
                MarkKind::Image => (mark.kind, "lacks an image"),
                MarkKind::Label => (mark.kind, "lacks an ALT text or value"),
                MarkKind::Refresh => (mark.kind, "lacks a refresh"),
            };
            let is_once_enough = kind == MarkKind::Anchor || mark.kind == MarkKind::Medium;
            match kept.get_mut(&(kind, value)) {
                Some(count @ 1..) => *count -= usize::from(!is_once_enough),
                _ if excuses.cover(value, mark.in_source) => {
                    kept.insert((kind, value), usize::from(is_once_enough));
                }
                _ if kind.is_address() && is_script(value) => {}
                _ if kind == MarkKind::Refresh && value.split([';', ',', '=', '"', '\'']).any(is_script) => {}
                _ => {
                    let shown = format!("  [-{}-]", &value[..value.floor_char_boundary(200)]);
                    return Err(Finding { fault, at: Some(mark.in_source), shown });
                }
            }
        }
        Ok(())
    }
}

/// An address such as `javascript:print()` is a script, and leads nowhere.
fn is_script(address: &str) -> bool {
    let scheme = address.split_once(':').map_or("", |(scheme, _)| scheme);
    ["javascript", "vbscript", "livescript", "mocha"].iter().any(|name| scheme.eq_ignore_ascii_case(name))
}
