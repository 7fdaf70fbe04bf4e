//! Tells tags from text that only has their shape: `<your name>`, `vector<int>`, `a<b && c>d`.

use super::near_miss::is_meant_as_element;
use crate::names::WordList;
use crate::scan::starts_ignoring_case;
use crate::sgml::lexer::{Item, Lexer, Tag};

/// Elements that shape literal text or are often left open. The name of any other may well be a placeholder there.
pub(crate) static SHAPING: WordList = WordList::new(
    "b big blink blockquote br center dd div dl dt em font h1 h2 h3 h4 h5 h6 hr i isindex li listing nobr ol p \
     plaintext pre small span strong sub sup td th tr tt u ul wbr xmp",
);

/// These are often left open too, but then they begin a line or follow a tag: `<pre><code>`, but `cd <dir>`.
static LEADING: WordList =
    WordList::new("address body caption cite code dir head html kbd menu samp table tbody thead var");

/// Where a tag stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// In literal text or code.
    pub(super) in_code: bool,
    pub(super) in_form: bool,
    pub(super) in_select: bool,
}

/// What stands between a tag's name and its end.
#[derive(Default)]
pub(super) struct Inside {
    first: Option<Item>,
    count: usize,
    pairs: usize,
    known_pairs: usize,
    operators: usize,
    pub(super) words: usize,
}

impl Inside {
    pub(super) fn of(lexer: &Lexer<'_>) -> Self {
        let mut inside = Self::default();
        for item in lexer.attributes.iter().map(Item::of) {
            inside.first = inside.first.or(Some(item));
            inside.count += 1;
            inside.pairs += usize::from(matches!(item, Item::KnownPair | Item::Pair));
            inside.known_pairs += usize::from(item == Item::KnownPair);
            inside.operators += usize::from(item == Item::Operator);
            inside.words += usize::from(item == Item::Word);
        }
        inside
    }
}

/// Whether the start tag that the lexer has just read is the page's text.
pub(super) fn is_text(lexer: &mut Lexer<'_>, tag: Tag<'_>, inside: &Inside, place: Place) -> bool {
    let written = lexer.written();
    if tag.closes_itself || !can_be_taken_back(written) {
        return false;
    }
    if is_comparison(written, inside, place) {
        return true;
    }
    match tag.element {
        None => {
            let is_open = is_unknown_placeholder(inside, place) && !lexer.has_end_tag_ahead(tag.name);
            is_open && (place.in_code || inside.words > 0 || !is_meant_as_element(tag.name))
        }
        Some(element) => {
            let name = lexer.grammar().element_name(element);
            is_known_placeholder(lexer, name, inside, place) && !lexer.is_closed_next(name)
        }
    }
}

/// `while (a<b ) { x=1; }`, `cout<<i<<endl`, `if a<b && c>d`.
fn is_comparison(written: &str, inside: &Inside, place: Place) -> bool {
    let operator_follows = inside.first == Some(Item::Operator) && inside.count > 1;
    if place.in_code {
        operator_follows || (inside.known_pairs == 0 && !written.ends_with('>'))
    } else {
        operator_follows && inside.known_pairs == 0
    }
}

/// `<your name>`, or `if i<n then k=k+1; p->next`.
fn is_unknown_placeholder(inside: &Inside, place: Place) -> bool {
    let begins_as_code = inside.first == Some(Item::Word) && (place.in_code || inside.operators > 0);
    inside.pairs == 0 || (inside.known_pairs == 0 && begins_as_code)
}

fn is_known_placeholder(lexer: &Lexer<'_>, name: &str, inside: &Inside, place: Place) -> bool {
    if inside.pairs > 0 {
        // `if a<b then x=1 else y>2`
        return place.in_code && inside.known_pairs == 0 && inside.first == Some(Item::Word);
    }
    // `<a few words>`, `x<b and y>0`
    if inside.words >= 2 || (inside.first == Some(Item::Word) && inside.count >= 2) {
        return true;
    }
    let (before, after) = lexer.surroundings();
    if !place.in_code && inside.words == 0 {
        return inside.count == 0 && is_key(name, before, after);
    }
    if SHAPING.contains(name) {
        // `Box<U> next`
        let is_letter = matches!(name, "b" | "i" | "u") && inside.count == 0;
        return is_letter && before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
    }
    if LEADING.contains(name) && inside.count == 0 {
        let begins_line = before.trim_end_matches([' ', '\t']).ends_with('\n');
        return after.starts_with("</") || !(begins_line || before.ends_with('>'));
    }
    let is_control = (place.in_select && matches!(name, "option" | "optgroup"))
        || (place.in_form && inside.words == 0 && matches!(name, "input" | "select" | "textarea"));
    !is_control
}

/// `Press <Del> to erase`, `Alt-<Tab>`: the name of a key, which stands as a word in its sentence.
fn is_key(name: &str, before: &str, after: &str) -> bool {
    let follows_word = |gap: &str| gap.ends_with(|last: char| last.is_alphabetic() || last == ',');
    matches!(name, "del" | "ins" | "tab")
        && before.strip_suffix([' ', '\n', '-', '+', '(']).is_some_and(|gap| follows_word(gap.trim_end_matches(' ')))
        && !after.starts_with(|next: char| next.is_alphanumeric() || matches!(next, '<' | '&'))
}

/// Whether a declaration or an instruction in literal text is a sample of SGML, XML or PHP, and no part of the page's own
/// markup.
pub(super) fn is_sample(written: &str) -> bool {
    let starts = ["<!doctype", "<!element", "<!attlist", "<!entity", "<?xml ", "<?php", "<?=", "<? "];
    can_be_taken_back(written) && starts.iter().any(|start| starts_ignoring_case(written.as_bytes(), start.as_bytes()))
}

/// What is taken back is read again, so it must not hold many more tags.
pub(super) fn can_be_taken_back(written: &str) -> bool {
    written.len() <= 256 || !written[1..].contains('<')
}
