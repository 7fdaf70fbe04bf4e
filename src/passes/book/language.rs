//! Tells the language of a book from its words, for pages that are older than the `LANG` attribute.

use crate::outline::{language_tag, spoken};
use crate::{BlockKind, Document, Part};

/// How many bytes of each page, and of the whole book, are enough to tell.
const OF_PAGE: usize = 2_000;
const OF_BOOK: usize = 20_000;

/// The tag of the language that the pages' paragraphs are in, unless there is doubt.
pub(super) fn detect<'a>(pages: impl Iterator<Item = &'a Document>) -> Option<String> {
    let mut sample = String::new();
    for page in pages {
        let end = (sample.len() + OF_PAGE).min(OF_BOOK);
        for block in page.descendants().filter_map(Part::block) {
            if block.kind() == BlockKind::Paragraph && sample.len() < end {
                let text = spoken(&block);
                sample.extend([&text[..text.floor_char_boundary(OF_PAGE)], " "]);
            }
        }
    }
    let code = whatlang::detect(&sample).filter(whatlang::Info::is_reliable)?.lang().code();
    language_tag(code)
}
