//! Whether a line says who made a page, where or when.

use super::wording::{has_time, is_contact};
use crate::names::WordList;

static SEASONS_AND_MONTHS: WordList = WordList::new(
    "spring summer fall autumn winter semester quarter january february march april may \
    june july august september october november december jan feb mar apr jun jul aug sep sept oct nov dec",
);
static INSTITUTIONS: WordList = WordList::new("university college institute");
static DEPARTMENT: WordList = WordList::new("department");
/// `About the University` is a title, and names no maker.
static IN_TITLES: WordList = WordList::new("about the for");
static UNITS: WordList = WordList::new("department dept school laboratory lab division center centre faculty");
static ROLES: WordList = WordList::new(
    "author authors editor editors instructor instructors lecturer professor investigator \
    investigators organizer speaker url",
);
static MAKING: WordList =
    WordList::new("written created edited maintained compiled prepared presented taught managed sponsored");
static HONORIFICS: WordList = WordList::new("by prof professor dr");
/// Common ones that are not also words.
static GIVEN_NAMES: WordList = WordList::new(
    "adam alan alex alice andrew andy ann anna anne anthony barbara ben betty bob brian bruce \
    carl carol charles chris christopher chuck craig dan daniel dave david dennis diane donald doug douglas edward \
    elizabeth eric fred gary george greg hans harry helen henry ian james jane janet jean jeff jeffrey jennifer jerry \
    jim joe john jonathan joseph judy karen keith ken kenneth kevin larry laura linda lisa margaret maria martin mary \
    matthew michael mike nancy patricia patrick paul peter philip ralph richard rick robert roger ron ronald ruth \
    sally sam sarah scott simon stephen steve steven susan thomas tim timothy tom tony walter wayne william",
);
/// What the names of sections are made of, and those of people are not.
static TOPICS: WordList = WordList::new(
    "the a an of to for in on about new what how table contents course class home page general \
    related current recent research index links notes overview abstract news list quick main other basic",
);
const TOPIC_ENDINGS: [&str; 12] = ["tion", "sion", "ment", "ing", "ity", "ics", "ies", "ure", "ts", "ms", "ons", "ces"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Credit {
    Person,
    Date,
    Institution,
    /// Hours, an address or an aside.
    Detail,
}

impl Credit {
    pub(super) fn of(text: &str) -> Option<Self> {
        if text.ends_with([':', '?']) {
            return None;
        }
        let words: Vec<_> = words_of(text).collect();
        let has = |list: &WordList| words.iter().any(|word| list.contains(word));
        let is_aside = text.starts_with('(') && text.ends_with(')') && words.len() > 1;
        if is_attribution(text, &words) || (Self::may_be_names(text) && has_personal_name(text)) {
            Some(Self::Person)
        } else if has(&SEASONS_AND_MONTHS) && words.iter().any(|word| is_year(word)) {
            Some(Self::Date)
        } else if words.len() > 1 && (has(&INSTITUTIONS) || has(&DEPARTMENT)) && !has(&IN_TITLES) {
            Some(Self::Institution)
        } else {
            (is_aside || is_contact(text) || has_time(text)).then_some(Self::Detail)
        }
    }

    /// `Ann Weir and Jo Tarn`, but also `Harbour Dues`.
    pub(super) fn may_be_names(text: &str) -> bool {
        let is_topic = |word: &str| {
            (word.len() > 1 && TOPICS.contains(word))
                || (word.len() > 5 && TOPIC_ENDINGS.iter().any(|ending| word.ends_with(ending)))
        };
        let is_name = |word: &str| {
            let is_shouted = word.len() > 2 && !word.contains(char::is_lowercase);
            word.starts_with(char::is_uppercase) && word.chars().all(char::is_alphabetic) && !is_shouted
        };
        let mut names = text.split([',', '&']).flat_map(|part| part.split(" and "));
        let is_full_name = names.next().is_some_and(|first| (2..=4).contains(&words_of(first).count()));
        is_full_name && words_of(text).all(|word| word == "and" || (is_name(word) && !is_topic(word)))
    }
}

/// `By Ann Weir`, `Edited by Ann Weir` and `Author: Ann Weir`.
fn is_attribution(text: &str, words: &[&str]) -> bool {
    let last_of_label = text.split_once(':').and_then(|(label, _)| words_of(label).last());
    match words {
        [first, "by" | "By", _, ..] if MAKING.contains(first) => true,
        [first, second, _, ..] if HONORIFICS.contains(first) => second.starts_with(char::is_uppercase),
        _ => last_of_label.is_some_and(|word| ROLES.contains(word)),
    }
}

/// It begins with a given name, or has an initial in the middle.
fn has_personal_name(text: &str) -> bool {
    let is_initial = |word: &str| matches!(word.as_bytes(), [b'A'..=b'Z', b'.']);
    words_of(text).next().is_some_and(|first| GIVEN_NAMES.contains(first)) || text.split(' ').skip(1).any(is_initial)
}

pub(super) fn names_institution(text: &str) -> bool {
    words_of(text).any(|word| INSTITUTIONS.contains(word))
}

pub(super) fn names_unit(text: &str) -> bool {
    words_of(text).any(|word| UNITS.contains(word))
}

fn is_year(word: &str) -> bool {
    word.len() == 4 && word.parse::<u16>().is_ok_and(|year| (1900..2100).contains(&year))
}

pub(super) fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty())
}
