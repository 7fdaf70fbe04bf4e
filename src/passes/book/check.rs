//! Holds a book against its pages. It knows nothing of the anchors' new names: a link is right if it leads to the same
//! page, and to the same letter on it.

use foldhash::HashMap;

use super::paths::{Paths, Target};
use super::{Book, Inference, Page};
use crate::outline::{self, AnchorNames, anchor_name};
use crate::verify::Account;
use crate::{Block, BlockKind, Error, Part, PhraseKind};

/// The blocks of one page, each with whether it is in the book.
type Stretch<'a> = Vec<(Block<'a>, bool)>;

pub(super) fn verify(book: &Book) -> Result<(), Error> {
    let divisions: Vec<_> = book.document.blocks().collect();
    let mut numbers = book.order.clone();
    numbers.sort_unstable();
    if divisions.len() != book.pages.len() || !numbers.into_iter().eq(0..book.pages.len()) {
        return Err(Error::Mismatch(format!("the book has {} pages, not {}", divisions.len(), book.pages.len())));
    }
    let paths = Paths::new(book.pages.iter().map(|page| page.path.as_str()).collect());
    let originals: Vec<_> = book.pages.iter().map(original).collect();
    let old_names: Vec<_> = book.pages.iter().map(|page| AnchorNames::of(&page.document)).collect();
    let old_spots: Vec<_> = originals.iter().map(spots).collect();
    let old_target = |from: usize, address: &str| match paths.follow(from, address) {
        Target::Page(page, fragment) => {
            let anchor = old_names[page].find(fragment).filter(|_| !fragment.is_empty());
            let letter = anchor.map_or(0, |number| old_spots[page][old_names[page].names()[number]]);
            format!("{} at letter {letter}", paths.path(page))
        }
        Target::File(address) => address,
        Target::Elsewhere => address.to_owned(),
    };

    let (mut copies, mut new_spots) = (Vec::new(), HashMap::default());
    for (division, place) in divisions.into_iter().zip(&book.places) {
        let copy: Stretch<'_> =
            division.children().enumerate().map(|(at, block)| (block, at > 0 || !place.is_titled)).collect();
        let found = spots(&copy);
        let unlinked = place.inferences.iter().filter(|inference| inference.name == Inference::UNLINKED_ANCHOR).count();
        if found.len() + unlinked < old_spots[book.order[copies.len()]].len() {
            return Err(Error::Mismatch(format!("{}: the book lacks one of its anchors", place.path)));
        }
        new_spots.extend(found.into_iter().map(|(name, letter)| (name, format!("{} at letter {letter}", place.path))));
        copies.push(copy);
    }
    let new_target = |address: &str| {
        let spot = address.strip_prefix('#').and_then(|name| new_spots.get(name));
        spot.map_or_else(|| address.to_owned(), String::clone)
    };

    for (&number, copy) in book.order.iter().zip(&copies) {
        let old_picture = |address: &str| paths.address_from_top(number, address).unwrap_or_else(|| address.to_owned());
        let expected = account(&originals[number], |address| old_target(number, address), old_picture);
        let outcome = expected.compare(&account(copy, new_target, str::to_owned));
        outcome.map_err(|error| Error::Mismatch(format!("{}, as it is bound: {error}", paths.path(number))))?;
    }
    Ok(())
}

fn original(page: &Page) -> Stretch<'_> {
    page.parts().into_iter().map(|(block, furniture)| (block, furniture.is_none())).collect()
}

/// How many letters of the page's text stand before the first anchor of each name.
fn spots<'a>(stretch: &Stretch<'a>) -> HashMap<&'a str, usize> {
    let (mut spots, mut letters) = (HashMap::default(), 0);
    for &(block, counts) in stretch {
        for phrase in block.descendants().filter_map(Part::phrase) {
            if let Some(name) = anchor_name(phrase) {
                spots.entry(name).or_insert(letters);
            } else if let (PhraseKind::Text(text), true) = (phrase.kind(), counts) {
                letters += text.chars().filter(|letter| !letter.is_whitespace()).count();
            }
        }
    }
    spots
}

fn account(stretch: &Stretch<'_>, link: impl Fn(&str) -> String, picture: impl Fn(&str) -> String) -> Account {
    let mut account = Account::default();
    let kept = stretch.iter().filter(|&&(_, counts)| counts);
    for part in kept.flat_map(|&(block, _)| std::iter::once(Part::Block(block)).chain(block.descendants())) {
        let value = |name| part.attribute(name).unwrap_or_default();
        match part {
            Part::Block(block) if outline::level(block).is_some() => account.block("heading"),
            Part::Block(block) if block.kind() == BlockKind::Literal && !block.text().is_empty() => {
                account.block("literal")
            }
            Part::Block(_) => account.gap(),
            Part::Phrase(phrase) => match phrase.kind() {
                PhraseKind::Text(text) => push_words(&mut account, text),
                PhraseKind::Link(address) => account.block(&format!("link to {}", link(address))),
                PhraseKind::Image => account.block(&format!("picture {} {}", picture(value("src")), value("alt"))),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::Option(_) | PhraseKind::TextArea => {
                    account.block(&format!("{:?} {}", phrase.kind(), value("value")));
                }
                PhraseKind::Break => account.gap(),
                PhraseKind::Emphasis
                | PhraseKind::Strong
                | PhraseKind::Code
                | PhraseKind::Underline
                | PhraseKind::Strike
                | PhraseKind::Subscript
                | PhraseKind::Superscript
                | PhraseKind::Span
                | PhraseKind::Anchor(_) => {}
            },
        }
    }
    account
}

/// Spaces join up where an anchor between them is left out, so only their presence counts.
fn push_words(account: &mut Account, text: &str) {
    for piece in text.split_inclusive([' ', '\n']) {
        account.words(&piece.replace('\n', " "));
    }
}
