//! Whether the words of a line read like a heading's.

use crate::scan::starts_ignoring_case;

/// What the lines at the top and foot of a page begin with.
const NOTICES: [&str; 22] = [
    "last updat",
    "last modif",
    "last revis",
    "last chang",
    "updated ",
    "revised ",
    "copyright ©",
    "copyright (c)",
    "copyright 1",
    "copyright 2",
    "by ",
    "prof.",
    "professor ",
    "dr.",
    "back to ",
    "return to ",
    "click ",
    "please ",
    "this page ",
    "this site ",
    "maintained by",
    "posted ",
];
/// What announces the next line and is no name for it.
const ALERTS: [&str; 8] = ["note", "warning", "caution", "important", "attention", "new", "nb", "or"];
/// No name of a section ends with one of these.
const JOINERS: [&str; 10] = ["and", "or", "of", "the", "a", "to", "by", "at", "is", "are"];

const SAYING: [&str; 7] = [" wrote", " writes", " said", " says", " stated", " quote", " put it"];

/// How much a line reads like a heading.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wording {
    Name,
    /// A sentence, or a label with its value. Large type can still make it a heading.
    Doubtful,
    /// A date, an address, a notice or a fragment.
    Never,
}

impl Wording {
    pub(super) fn of(text: &str) -> Self {
        let lower = text.to_lowercase();
        let words: Vec<_> = lower.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let letters = text.chars().filter(|sign| sign.is_alphabetic()).count();
        let is_notice = NOTICES.iter().any(|start| lower.starts_with(start))
            || ["@", "://", "©", "|", "under construction"].iter().any(|sign| lower.contains(sign))
            || matches!(words[..], [only] if ALERTS.contains(&only))
            || ALERTS.iter().any(|alert| lower.strip_prefix(alert).is_some_and(|rest| rest.starts_with([':', '!'])));
        let is_aside = text.starts_with(['(', '[', '<', '$', '%']) && !text.ends_with(char::is_alphanumeric);
        let is_sentence = text.ends_with(['.', '。']) && !text.ends_with("..") && !ends_with_abbreviation(&words);
        let is_fragment = text.ends_with([',', ';'])
            || (text.ends_with(':') && announces_quotation(text))
            || (is_sentence && words.len() > 6);
        if letters < 2 || is_notice || is_aside || is_fragment || has_time(text) || text.contains(" = ") {
            return Self::Never;
        }
        let is_cut_short =
            words.last().is_some_and(|last| JOINERS.contains(last) && text.trim_end_matches(':').ends_with(last));
        let has_value = text.split_once(": ").is_some_and(|(label, value)| !has_digit(label) && has_digit(value));
        let is_lower_case = text.starts_with(char::is_lowercase) && words.len() > 1;
        let is_quoted = text.starts_with(['"', '“']) && text.ends_with(['"', '”']);
        let is_doubtful =
            is_sentence || is_quoted || text.ends_with(['!', '！']) || is_cut_short || has_value || is_lower_case;
        if is_doubtful || words.len() > 12 { Self::Doubtful } else { Self::Name }
    }
}

pub(super) fn ends_with_joiner(text: &str) -> bool {
    text.rsplit_once(' ').is_some_and(|(_, last)| JOINERS.contains(&last))
}

/// `Last modified: 3 May` and `Copyright 1996`, but not `Copyright` or `Last modified:`, which name what follows.
pub(super) fn is_small_print(text: &str) -> bool {
    let starts = |start: &&str| starts_ignoring_case(text.trim_start().as_bytes(), start.as_bytes());
    let is_dated = ["last updat", "last modif", "last revis", "last change:"].iter().any(starts) && has_digit(text);
    is_dated || ["copyright ©", "copyright (c)", "copyright 1", "copyright 2", "©"].iter().any(starts)
}

/// `NOTE: The ferry is late`
pub(super) fn is_alert(text: &str) -> bool {
    let is_label = |label: &str| ALERTS.iter().any(|alert| alert.eq_ignore_ascii_case(label.trim()));
    text.split_once(':').is_some_and(|(label, rest)| is_label(label) && !rest.trim().is_empty())
}

/// `Opening hours: 9:30 to 5`, but not `9:30 Coffee`, which may name a part of a programme.
pub(super) fn is_labelled_time(text: &str) -> bool {
    text.split_once(": ").is_some_and(|(label, value)| !has_digit(label) && has_time(value))
}

/// Whether it has a mail address or a telephone number.
pub(super) fn is_contact(text: &str) -> bool {
    let is_mailbox =
        |word: &str| word.split_once('@').is_some_and(|(name, host)| !name.is_empty() && host.contains('.'));
    let is_telephone = |part: &[u8]| {
        let (exchange, number) = (&part[..3], &part[4..8]);
        part[3] == b'-' && exchange.iter().chain(number).all(u8::is_ascii_digit)
    };
    // `1995-1996` has a digit too many.
    let mut numbers = text.split(|sign: char| !sign.is_ascii_digit() && sign != '-');
    text.split(' ').any(is_mailbox)
        || numbers.any(|number| number.len() != 9 && number.as_bytes().windows(8).any(is_telephone))
}

/// `The miller wrote:`
pub(super) fn announces_quotation(text: &str) -> bool {
    SAYING.iter().any(|word| text.trim_end_matches([':', ',', ' ']).ends_with(word))
}

fn ends_with_abbreviation(words: &[&str]) -> bool {
    words.last().is_some_and(|last| last.len() == 1 || ["etc", "inc", "ltd", "co", "jr", "misc"].contains(last))
}

fn has_digit(text: &str) -> bool {
    text.contains(|sign: char| sign.is_ascii_digit())
}

/// `9:30`, or the `555-0100` of a telephone number.
pub(super) fn has_time(text: &str) -> bool {
    if !has_digit(text) {
        return false;
    }
    let shape: String = text.chars().map(|sign| if sign.is_ascii_digit() { '0' } else { sign }).collect();
    shape.contains("0:00") || (shape.contains("000-0000") && !shape.contains("0000-0000"))
}
