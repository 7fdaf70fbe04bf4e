//! Holds the tree against the character data that the lexer saw.

use super::mismatch;
use crate::characters::is_unspaced;
use crate::error::Error;
use crate::scan::{Chunk, WIDTH};
use crate::tree::{Blocks, Document, PhraseKind, Phrases};

impl Document {
    /// Checks that the tree has every character that the page had, in the same order, and joins no words. A difference
    /// is an [`Error::Mismatch`].
    ///
    /// This needs the record that [`Reader::verifiable`](crate::Reader::verifiable) keeps. A tree without one, such as
    /// one read from JSON, has nothing to differ from.
    ///
    /// ```
    /// let mut reader = html2x::Reader::new().verifiable(true);
    /// reader.read(b"<ul>broken<b><li>but</ul>whole")?.verify()?;
    /// # Ok::<(), html2x::Error>(())
    /// ```
    pub fn verify(&self) -> Result<(), Error> {
        let Some(evidence) = &self.lexed else { return Ok(()) };
        let mut body = String::with_capacity(evidence.body.len());
        blocks(self.blocks(), &mut body);
        for (seen, kept) in [(&evidence.title, &self.title), (&evidence.body, &body)] {
            if !same_words(seen, kept) {
                let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
                return Err(mismatch("the tree differs from the page", &words(seen), &words(kept)));
            }
        }
        Ok(())
    }
}

fn blocks(all: Blocks<'_>, out: &mut String) {
    for block in all {
        phrases(block.phrases(), out);
        out.push(' ');
        blocks(block.children(), out);
    }
}

fn phrases(all: Phrases<'_>, out: &mut String) {
    for phrase in all {
        match phrase.kind() {
            PhraseKind::Text(text) => out.push_str(text),
            // The text of a link that stands for a frame or the like comes from its attributes.
            PhraseKind::Link(_) if phrase.element() != Some("a") => out.push(' '),
            PhraseKind::Break | PhraseKind::Option(_) | PhraseKind::Select | PhraseKind::TextArea => {
                out.push(' ');
                phrases(phrase.children(), out);
                out.push(' ');
            }
            _ => phrases(phrase.children(), out),
        }
    }
}

/// The length of the start that two texts share.
#[inline]
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    matching(a, b, |chunk| chunk)
}

#[inline(always)]
fn matching(a: &[u8], b: &[u8], fold: impl Fn(Chunk) -> Chunk) -> usize {
    let length = a.len().min(b.len());
    let mut at = 0;
    while at < length {
        let same = fold(Chunk::load(a, at)).equals(fold(Chunk::load(b, at))).bits().trailing_ones() as usize;
        at += same;
        if same < WIDTH {
            break;
        }
    }
    at.min(length)
}

/// The tree may part words, as at the edge of a block, and may differ in the amount of space. It may join them only in
/// Chinese and Japanese.
fn same_words(seen: &str, kept: &str) -> bool {
    let (mut in_seen, mut in_kept) = (0, 0);
    loop {
        let same = matching(&seen.as_bytes()[in_seen..], &kept.as_bytes()[in_kept..], Chunk::spaced);
        let (seen_end, kept_end) = (seen.floor_char_boundary(in_seen + same), kept.floor_char_boundary(in_kept + same));
        (in_seen, in_kept) = (space_end(seen, seen_end), space_end(kept, kept_end));
        if in_seen == seen.len() || in_kept == kept.len() {
            return in_seen == seen.len() && in_kept == kept.len();
        }
        if in_kept == kept_end {
            let parted = kept_end == 0 || kept[..kept_end].ends_with([' ', '\n', '\u{a0}']);
            if in_seen == seen_end || !(parted || kept[kept_end..].starts_with(is_unspaced)) {
                return false;
            }
        }
    }
}

/// No-break spaces count as space, because a paragraph of nothing else is left out.
fn space_end(text: &str, mut at: usize) -> usize {
    loop {
        at += match text.as_bytes()[at..] {
            [0..=b' ', ..] => 1,
            [0xc2, 0xa0, ..] => 2,
            _ => return at,
        };
    }
}

#[cfg(test)]
mod tests {
    use crate::Reader;

    fn verdict(html: &str, tamper: impl FnOnce(&mut String)) -> Result<(), String> {
        let mut reader = Reader::new().verifiable(true);
        let page = reader.read(html.as_bytes()).unwrap();
        tamper(&mut page.lexed.as_mut().unwrap().body);
        page.verify().map_err(|error| error.to_string())
    }

    #[test]
    fn a_word_that_the_tree_lacks_is_shown() {
        assert_eq!(verdict("<p>one  <b>two</b>\n<p>three", |_| {}), Ok(()));
        let error = verdict("<p>one three", |seen| seen.insert_str(4, "two ")).unwrap_err();
        assert!(error.contains("one [-two-] three"), "{error}");
    }

    #[test]
    fn words_that_the_tree_joined_are_caught() {
        assert!(verdict("<p>onetwo", |seen| seen.insert(3, '\n')).is_err());
    }
}
