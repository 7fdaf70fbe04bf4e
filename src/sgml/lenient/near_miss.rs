//! Tells a tag that was misspelt, or comes from a draft that we do not declare, from a word in angle brackets.

use crate::names::WordList;

/// Elements of HTML+, of the 3.0 draft, of single browsers and editors, and those that authors took for granted.
static RARE: WordList = WordList::new(
    "abbrev abstract added align au audioscope bdi bdo blackface bold bq byline canvas changed credit datalist \
     dialog fig fn footnote h0 h7 h8 h9 hgroup hp hp4 hp5 htmlplus ilayer italic keygen l layer limittext lit mark \
     menuitem meter mh nobreak noflo noindex nolayer noprint nosmartquotes overlay picture progress removed rp rt \
     ruby shadow sidebar slot source tab template time track typewriter underline video xml",
);

/// The elements that people typed by hand, and so mistyped.
const TYPED: &str = "address blink blockquote body br caption center cite code dd div dl dt em font form frame frameset h1 \
                     h2 h3 h4 head hr html htmlplus img input isindex li marquee menu meta nobr noframes noscript ol \
                     option plaintext pre script select small strike strong style table td textarea th title tr tt ul \
                     kbd samp";

/// Words, keys and control characters that happen to lie next to one of those.
static WORDS: WordList =
    WordList::new("bg cr dst fd ff fmt from ht id lf mm nl pc ptr sp src str string stroke tile tm tmp tty vt");

/// Whether an unknown name was meant as an element's.
pub(super) fn is_meant_as_element(name: &str) -> bool {
    if name.len() > 16 {
        return false;
    }
    let name = name.to_ascii_lowercase();
    match name.split_once(':') {
        Some((prefix, _)) => is_namespace(prefix),
        None if name.starts_with("x-") || RARE.contains(&name) => true,
        None => {
            !WORDS.contains(&name)
                && TYPED.split_ascii_whitespace().any(|element| is_slip(name.as_bytes(), element.as_bytes()))
        }
    }
}

/// `<o:p>` and `<st1:place>` are tags, and `<host:port>` is none.
fn is_namespace(prefix: &str) -> bool {
    prefix.len() == 1
        || prefix.ends_with(|last: char| last.is_ascii_digit())
        || matches!(prefix, "fb" | "gcse" | "esi" | "dc" | "rdf")
}

/// Whether one slip of the fingers makes `typed` of `element`.
fn is_slip(typed: &[u8], element: &[u8]) -> bool {
    let same_start = typed.iter().zip(element).take_while(|(a, b)| a == b).count();
    let (wrong, right) = (&typed[same_start..], &element[same_start..]);
    let same_end = wrong.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count();
    match (&wrong[..wrong.len() - same_end], &right[..right.len() - same_end]) {
        // `<lu>`, `<BLOCKQOUTE>`
        ([a, b], [c, d]) => a == d && b == c,
        // `<options>` and `<table1>` are placeholders, and `<Enter>` is no CENTER.
        ([b's' | b'0'..=b'9'], []) if same_end == 0 => false,
        _ if same_start == 0 || typed.len() < 2 || !typed.iter().all(u8::is_ascii_alphanumeric) => false,
        // One letter from a short name is most often another word (`<node>`, `<fort>`), unless it has no vowel (`<hl>`).
        ([_], [_] | []) | ([], [_]) => element.len() >= 5 || !typed.iter().any(|letter| b"aeiou".contains(letter)),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::is_meant_as_element;

    #[test]
    fn slips_are_told_from_words() {
        for slip in "CENTRE ceneter tabel titel blockqote hl hrr fnt lo NOFRAME o:p x-claris-window h7".split(' ') {
            assert!(is_meant_as_element(slip), "{slip}");
        }
        for word in "Enter Esc CR g n node string options file1 table2 host:port from first-name p-".split(' ') {
            assert!(!is_meant_as_element(word), "{word}");
        }
    }
}
