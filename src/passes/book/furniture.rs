//! Finds the navigation bars and footers that repeat from page to page. In a book they would be read out on every one.

use foldhash::{HashMap, HashSet};

use super::signposts::{each_link, is_navigation_word, words};
use crate::outline::spoken;
use crate::{Block, BlockKind, Blocks, Document, Part, PhraseKind, Phrases};

/// No bar or footer has more bytes of text than this.
const LONGEST: usize = 800;
/// How many blocks at each end of a page may be its header or footer.
const EDGE: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Furniture {
    Navigation,
    Footer,
}

/// The blocks of a page that can be left out one by one: those at its top, and in its divisions.
pub(super) fn parts<'a>(blocks: Blocks<'a>, all: &mut Vec<Block<'a>>) {
    for block in blocks {
        if block.kind() == BlockKind::Division { parts(block.children(), all) } else { all.push(block) }
    }
}

/// For each page, what each of its [`parts`] is, if it is furniture.
pub(super) fn find<'a>(pages: impl Iterator<Item = &'a Document>) -> Vec<Vec<Option<Furniture>>> {
    let looks: Vec<Vec<Look>> = pages.map(looks_of).collect();
    let mut counts = HashMap::<&str, usize>::default();
    for page in &looks {
        let edges = page.iter().take(EDGE).chain(page.iter().rev().take(EDGE));
        let wordings: HashSet<_> = edges.filter_map(|look| look.wording.as_deref()).collect();
        wordings.into_iter().for_each(|wording| *counts.entry(wording).or_default() += 1);
    }
    let pages_with_bars = looks.iter().filter(|page| page.iter().any(|look| look.is_bar)).count();
    let site = Habits { counts, pages: looks.len(), has_bars: pages_with_bars > 1 };
    looks.iter().map(|page| site.furniture(page)).collect()
}

/// What one part of a page looks like.
struct Look {
    kind: BlockKind,
    /// Its words, with a mark in place of the text of each link that points a way, since that differs from page to
    /// page. A part that is long, or holds a heading, has none.
    wording: Option<String>,
    /// Whether it has a Next, Previous or Up link, and hardly a word that is not navigation's.
    is_bar: bool,
    is_mostly_links: bool,
    is_blank: bool,
}

fn looks_of(page: &Document) -> Vec<Look> {
    let mut all = Vec::new();
    parts(page.blocks(), &mut all);
    all.into_iter().map(Look::of).collect()
}

/// The words of a part, sorted by where they stand.
#[derive(Default)]
struct Tally {
    /// Outside links.
    plain: String,
    /// In links that point no way.
    linked: String,
    /// All but those in links that point a way, in their order.
    wording: String,
    links: usize,
    pointers: usize,
    /// Links that point no way, and do not say "Contents" or the like either.
    other_links: usize,
    is_content: bool,
    has_pictures: bool,
}

impl Tally {
    fn add(&mut self, block: Block<'_>) {
        self.is_content |= matches!(block.kind(), BlockKind::Heading(_) | BlockKind::Index);
        let mut ways = Vec::new();
        each_link(block, |_, way| ways.push(way.is_some()));
        self.phrases(block.phrases(), &mut ways.into_iter());
        self.plain.push(' ');
        self.wording.push(' ');
    }

    /// `ways` tells of each link whether it points one.
    fn phrases(&mut self, phrases: Phrases<'_>, ways: &mut impl Iterator<Item = bool>) {
        for phrase in phrases {
            let kind = phrase.kind();
            if let PhraseKind::Link(_) = kind {
                self.link(&spoken(&phrase), ways.next().unwrap_or_default());
                continue;
            }
            let text =
                if let PhraseKind::Text(text) = kind { text } else { phrase.attribute("alt").unwrap_or_default() };
            let gap = if matches!(kind, PhraseKind::Image | PhraseKind::Break) { " " } else { "" };
            self.plain.extend([gap, text, gap]);
            self.wording.extend([gap, text, gap]);
            if kind == PhraseKind::Image {
                self.has_pictures = true;
                self.wording
                    .push_str(phrase.attribute("src").and_then(|src| src.rsplit('/').next()).unwrap_or_default());
            }
            self.is_content |= matches!(kind, PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea);
            self.phrases(phrase.children(), ways);
        }
    }

    fn link(&mut self, text: &str, points_a_way: bool) {
        self.links += 1;
        self.plain.push_str(" | ");
        if points_a_way {
            self.pointers += 1;
            self.wording.push_str(" > ");
        } else {
            self.other_links += usize::from(!words(&text.to_lowercase()).all(is_navigation_word));
            self.linked.push_str(text);
            self.wording.push_str(text);
        }
    }
}

impl Look {
    fn of(part: Block<'_>) -> Self {
        let mut tally = Tally::default();
        tally.add(part);
        part.descendants().filter_map(Part::block).for_each(|block| tally.add(block));
        let is_small = !tally.is_content && tally.wording.len() <= LONGEST;
        let plain = if is_small { tally.plain.to_lowercase() } else { String::new() };
        // Texinfo's bar starts with the page's own name: "Node: Tides, Next: Winds".
        let named = plain.trim_start().strip_prefix("node:").and_then(|rest| rest.split_once(','));
        let has_own_words = !words(named.map_or(&plain, |(_, rest)| rest)).all(is_navigation_word);
        let letters = |text: &str| words(text).map(str::len).sum::<usize>();
        let wording = tally.wording.split_whitespace().collect::<Vec<_>>().join(" ");
        Self {
            kind: part.kind(),
            is_bar: is_small && tally.pointers > 0 && !has_own_words && tally.other_links <= tally.pointers,
            is_mostly_links: tally.links > 0 && (!has_own_words || letters(&plain) <= letters(&tally.linked)),
            is_blank: is_small && wording.is_empty() && tally.links == 0 && !tally.has_pictures,
            wording: is_small.then_some(wording),
        }
    }
}

/// What the pages of a site have in common.
struct Habits<'a> {
    /// On how many pages each wording stands near an end.
    counts: HashMap<&'a str, usize>,
    pages: usize,
    has_bars: bool,
}

impl Habits<'_> {
    fn count(&self, look: &Look) -> usize {
        look.wording.as_deref().and_then(|wording| self.counts.get(wording)).copied().unwrap_or(0)
    }

    fn repeats(&self, look: &Look) -> bool {
        let count = self.count(look);
        !look.is_blank && count >= 2 && (count >= 3 || 2 * count > self.pages)
    }

    fn is_navigation(&self, look: &Look) -> bool {
        (self.has_bars && look.is_bar) || (look.is_mostly_links && self.repeats(look))
    }

    /// How many parts from one end of a page are blank, rules, bars, or the same as on other pages.
    fn run<'a>(&self, looks: impl Iterator<Item = &'a Look>) -> usize {
        looks.take(EDGE).take_while(|look| look.is_blank || self.is_navigation(look) || self.repeats(look)).count()
    }

    fn furniture(&self, looks: &[Look]) -> Vec<Option<Furniture>> {
        let bar = |look: &Look| (self.has_bars && look.is_bar).then_some(Furniture::Navigation);
        let mut found: Vec<_> = looks.iter().map(bar).collect();
        let (top, bottom) = (self.run(looks.iter()), looks.len() - self.run(looks.iter().rev()));
        if top >= bottom {
            return found;
        }
        // Repeated words are furniture only if a rule or a bar sets them off from the text, or if they sign it.
        let sets_off = |look: &Look| look.kind == BlockKind::Rule || self.is_navigation(look);
        let header = 0..looks[..top].iter().rposition(sets_off).map_or(0, |last| last + 1);
        let starts_footer = |at: &usize| {
            let look = &looks[*at];
            let is_everywhere =
                look.kind == BlockKind::Paragraph && self.repeats(look) && 2 * self.count(look) > self.pages;
            let is_under_heading = matches!(looks[at - 1].kind, BlockKind::Heading(_));
            look.kind == BlockKind::Rule
                || bar(look).is_some()
                || look.kind == BlockKind::Address
                || (!is_under_heading && (is_everywhere || self.is_navigation(look)))
        };
        let footer = (bottom..looks.len()).find(starts_footer).unwrap_or(looks.len())..looks.len();
        for (end, kind) in [(header, Furniture::Navigation), (footer, Furniture::Footer)] {
            // A header is a bar with what goes with it. A notice above a rule is none.
            let counts =
                |look: &Look| if kind == Furniture::Footer { !look.is_blank } else { self.is_navigation(look) };
            if looks[end.clone()].iter().any(counts) {
                for at in end {
                    found[at] = Some(if self.is_navigation(&looks[at]) { Furniture::Navigation } else { kind });
                }
            }
        }
        // A bar may also stand right under the page's heading.
        let below_heading = looks.iter().zip(&mut found).skip(top + 1).take(2);
        if matches!(looks[top].kind, BlockKind::Heading(_)) {
            for (look, found) in below_heading.filter(|(look, _)| look.kind == BlockKind::Paragraph) {
                if self.is_navigation(look) && 2 * self.count(look) > self.pages {
                    *found = Some(Furniture::Navigation);
                }
            }
        }
        found
    }
}
