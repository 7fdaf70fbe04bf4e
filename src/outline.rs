//! What a reader finds their way by: the outline of headings, and the names of anchors.

use foldhash::HashMap;
use percent_encoding::percent_decode_str;
use whatlang::Lang;

use crate::{Block, BlockKind, Blocks, Document, Node, Part, Phrase, PhraseKind};

/// The deepest level of heading.
pub(crate) const DEEPEST: u8 = 6;

/// Renumbers headings so that none skips a level: H2 H4 H4 H3 H1 become 1 2 2 2 1.
#[derive(Default)]
pub(crate) struct Levels {
    /// The author's level of each heading whose section is still open.
    open: Vec<u8>,
}

impl Levels {
    /// The level in the outline of the next heading.
    pub(crate) fn enter(&mut self, level: u8) -> u8 {
        self.open.retain(|&outer| outer < level);
        self.open.push(level);
        self.open.len() as u8
    }
}

/// What a heading or a link says when it is read aloud: its text and each `ALT`, on one line.
pub(crate) fn spoken(node: &Node<'_>) -> String {
    let mut text = String::new();
    for phrase in phrases_in(node) {
        if let PhraseKind::Text(words) = phrase.kind() {
            text.push_str(words);
        } else if matches!(phrase.kind(), PhraseKind::Image | PhraseKind::Break | PhraseKind::Option(_)) {
            text.extend([" ", phrase.attribute("alt").unwrap_or_default(), " "]);
        }
    }
    one_line(&text)
}

/// The words of `text`, with single spaces between them and nothing that XML cannot hold.
pub(crate) fn one_line(text: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The level of a heading that can stand in a table of contents, because it says something.
pub(crate) fn level(block: Block<'_>) -> Option<u8> {
    let BlockKind::Heading(level) = block.kind() else { return None };
    (!spoken(&block).is_empty()).then_some(level)
}

/// The level of the first such heading outside tables.
pub(crate) fn first_level(blocks: Blocks<'_>) -> Option<u8> {
    let mut outside_tables = blocks.filter(|block| block.kind() != BlockKind::Table);
    outside_tables.find_map(|block| level(block).or_else(|| first_level(block.children())))
}

/// What the first heading says.
pub(crate) fn first_heading(page: &Document) -> Option<String> {
    page.descendants().filter_map(Part::block).find(|&block| level(block).is_some()).map(|block| spoken(&block))
}

/// The phrases in a node, at any depth.
pub(crate) fn phrases_in<'a>(node: &Node<'a>) -> impl Iterator<Item = Phrase<'a>> + use<'a> {
    node.descendants().filter_map(Part::phrase)
}

/// The name by which links reach an anchor, or a link that is one too.
pub(crate) fn anchor_name(phrase: Phrase<'_>) -> Option<&str> {
    let is_anchor = matches!(phrase.kind(), PhraseKind::Link(_) | PhraseKind::Anchor(_));
    is_anchor.then(|| phrase.attribute("name"))?.filter(|name| !name.is_empty())
}

/// The different names of a page's anchors, numbered in the order in which they first come.
#[derive(Default)]
pub(crate) struct AnchorNames<'a> {
    names: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    loose: HashMap<String, usize>,
}

impl<'a> AnchorNames<'a> {
    pub(crate) fn of(page: &'a Document) -> Self {
        let mut all = Self::default();
        for name in page.descendants().filter_map(Part::phrase).filter_map(anchor_name) {
            if !all.exact.contains_key(name) {
                all.exact.insert(name, all.names.len());
                all.loose.entry(loosely(name)).or_insert(all.names.len());
                all.names.push(name);
            }
        }
        all
    }

    pub(crate) fn names(&self) -> &[&'a str] {
        &self.names
    }

    /// The number of the name that a link's fragment means.
    pub(crate) fn find(&self, fragment: &str) -> Option<usize> {
        self.exact.get(fragment).or_else(|| self.loose.get(&loosely(fragment))).copied()
    }
}

/// Early browsers took `#High%20Tide` to `NAME="high tide"`, and authors wrote `NAME="#top"`.
pub(crate) fn loosely(name: &str) -> String {
    percent_decode_str(name).decode_utf8_lossy().trim_start_matches('#').trim().to_lowercase()
}

/// Codes that pages and the language detector use, each followed by the one that BCP 47 wants in its place: those of
/// three letters, the libraries' own, and those of countries.
const CODES: &str = "afr af aka ak amh am ara ar aze az bel be ben bn bul bg cat ca ces cs cmn zh cym cy dan da deu de \
    ell el eng en epo eo est et fin fi fra fr guj gu heb he hin hi hrv hr hun hu hye hy ind id ita it jav jv jpn ja \
    kan kn kat ka khm km kor ko lat la lav lv lit lt mal ml mar mr mkd mk mya my nep ne nld nl nob nb ori or pan pa \
    pes fa pol pl por pt ron ro rus ru sin si slk sk slv sl sna sn spa es srp sr swe sv tam ta tel te tgl tl tha th \
    tuk tk tur tr ukr uk urd ur uzb uz vie vi yid yi zul zu \
    arm hy chi zh cze cs dut nl fas fa fre fr geo ka ger de gre el ice is isl is mac mk nor no per fa rum ro slo sk \
    wel cy zho zh cn zh cz cs dk da gr el jp ja ua uk";

/// `de` for `de`, `ger`, `German` and `Deutsch`.
pub(crate) fn language_code(word: &str) -> String {
    let word = word.to_lowercase();
    if word.len() > 3
        && let Some(named) =
            Lang::all().iter().find(|known| [known.eng_name(), known.name()].map(str::to_lowercase).contains(&word))
    {
        return language_code(named.code());
    }
    let mut pairs = CODES.split(' ').step_by(2).zip(CODES.split(' ').skip(1).step_by(2));
    pairs.find(|&(other, _)| other == word).map_or(word.clone(), |(_, code)| code.to_owned())
}

/// A language tag in the form that BCP 47 asks for, if `given` is near enough to one.
pub(crate) fn language_tag(given: &str) -> Option<String> {
    let tag = given.split(',').next()?.trim().replace('_', "-");
    let mut parts = tag.split('-');
    let is_language = |part: &str| (2..=3).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphabetic());
    let is_subtag = |part: &str| (2..=8).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphanumeric());
    let language = parts.next().map(language_code).filter(|part| is_language(part))?;
    let kept: Vec<_> = std::iter::once(language.as_str()).chain(parts.take_while(|part| is_subtag(part))).collect();
    Some(kept.join("-"))
}
