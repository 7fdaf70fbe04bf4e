//! What a page's links say of its place: which is Next, which Previous and which Up.

use foldhash::HashSet;

use super::paths::{Paths, Target};
use crate::outline::{phrases_in, spoken};
use crate::{Block, Document, Node, Part, Phrase, PhraseKind};

/// Where a link of a navigation bar points.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Way {
    Next,
    Previous,
    Up,
}

/// How a link shows its way, from the surest sign to the least sure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sign {
    /// `<A REL=next>`
    Relation,
    /// `<A>Next page</A>`, or `Next: <A>Tides</A>`
    Words,
    /// `<A><IMG SRC=next.gif></A>`, or `<A>&gt;</A>`
    Picture,
}

const NEXT: &[&str] = &["next", "forward", "weiter", "nächste", "suivant", "suivante", "siguiente", "次へ"];
const PREVIOUS: &[&str] =
    &["previous", "prev", "back", "zurück", "vorherige", "précédent", "précédente", "anterior", "前へ"];
const UP: &[&str] = &["up", "parent"];
/// What may stand beside those, as in "Go to the next section". "Next steps" is a subject, and points no way.
const FILLERS: &[&str] = &[
    "go", "on", "to", "the", "one", "level", "page", "section", "chapter", "part", "node", "slide", "topic", "lesson",
    "message", "document", "seite",
];

/// The links from one page to the others, by their numbers.
#[derive(Default)]
pub(super) struct Signposts {
    pub(super) next: Option<usize>,
    pub(super) previous: Option<usize>,
    pub(super) up: Option<usize>,
    /// Every page that it links to, once, in the order of its links.
    pub(super) links: Vec<usize>,
}

impl Signposts {
    pub(super) fn of(page: &Document, number: usize, paths: &Paths<'_>) -> Self {
        let (mut links, mut seen, mut signed) = (Vec::new(), HashSet::default(), Vec::new());
        let mut note = |address: &str, sign: Option<(Way, Sign)>| match paths.follow(number, address) {
            Target::Page(target, _) if target != number => {
                links.extend(seen.insert(target).then_some(target));
                signed.extend(sign.map(|(way, sign)| (way, sign, target)));
            }
            Target::Page(..) | Target::File(_) | Target::Elsewhere => {}
        };
        page.descendants().filter_map(Part::block).for_each(|block| each_link(block, &mut note));
        for entry in page.head().filter(|entry| entry.element() == Some("link")) {
            note(entry.attribute("href").unwrap_or_default(), relation(&entry).map(|way| (way, Sign::Relation)));
        }
        let surest = |wanted| {
            let candidates = signed.iter().filter(|&&(way, ..)| way == wanted);
            candidates.min_by_key(|&&(_, sign, _)| sign).map(|&(.., target)| target)
        };
        Self { next: surest(Way::Next), previous: surest(Way::Previous), up: surest(Way::Up), links }
    }
}

/// Visits the links among a block's own phrases, each with its address and the way that it points, if any.
pub(super) fn each_link(block: Block<'_>, mut visit: impl FnMut(&str, Option<(Way, Sign)>)) {
    if block.children().next().is_some() {
        return;
    }
    // The last text before the link that is more than a space or a colon, and whether a colon ends it.
    let (mut label, mut has_colon) = ("", false);
    for phrase in phrases_in(&block) {
        if let PhraseKind::Text(text) = phrase.kind() {
            let words = text.trim_end_matches(|c: char| c == ':' || c.is_whitespace());
            has_colon = text[words.len()..].contains(':') || (words.is_empty() && has_colon);
            label = if words.is_empty() { label } else { words };
        } else if let PhraseKind::Link(address) = phrase.kind() {
            let clause = label.rsplit([',', '.', ';', '|', '[', ']']).next().filter(|_| has_colon);
            visit(address, way_of(phrase, clause.unwrap_or_default()));
            (label, has_colon) = ("", false);
        }
    }
}

fn way_of(link: Phrase<'_>, label: &str) -> Option<(Way, Sign)> {
    if let Some(way) = relation(&link) {
        return Some((way, Sign::Relation));
    }
    let text = spoken(&link);
    if let Some(way) = said(text.split(':').next().unwrap_or_default()).or_else(|| said(label)) {
        return Some((way, Sign::Words));
    }
    let way = match text.as_str() {
        ">" | "»" | "→" | "->" | "-->" => Way::Next,
        "<" | "«" | "←" | "<-" | "<--" => Way::Previous,
        "" => link.attribute("title").and_then(said).or_else(|| pictured(link))?,
        _ => return None,
    };
    Some((way, Sign::Picture))
}

fn relation(link: &Node<'_>) -> Option<Way> {
    link.attribute("rel")?.split([' ', ',']).find_map(|word| way_named(&word.to_ascii_lowercase()))
}

fn way_named(word: &str) -> Option<Way> {
    let ways = [(NEXT, Way::Next), (PREVIOUS, Way::Previous), (UP, Way::Up)];
    ways.into_iter().find(|(words, _)| words.contains(&word)).map(|(_, way)| way)
}

/// The way that words such as `[Next page >>]` point. NeXT made the computer that the web began on.
fn said(text: &str) -> Option<Way> {
    if text.len() > 60 || text.contains("NeXT") {
        return None;
    }
    let text = text.to_lowercase();
    let mut telling = words(&text).filter(|word| !FILLERS.contains(word));
    let way = way_named(telling.next()?)?;
    telling.next().is_none().then_some(way)
}

/// The way that a picture points by its file's name, such as `icons/next_motif.gif`.
fn pictured(link: Phrase<'_>) -> Option<Way> {
    let file = link.children().find_map(|child| child.attribute("src"))?.rsplit('/').next()?.to_lowercase();
    file.split(|c: char| !c.is_alphabetic()).find_map(way_named)
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Whether a word in lower case is one that navigation bars are made of.
pub(super) fn is_navigation_word(word: &str) -> bool {
    const PLACES: &[&str] =
        &["first", "last", "top", "home", "contents", "table", "of", "toc", "index", "main", "menu", "return", "or"];
    way_named(word).is_some() || FILLERS.contains(&word) || PLACES.contains(&word)
}
