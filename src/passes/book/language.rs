//! Tells the language of a book from its words, for pages that are older than the `LANG` attribute.

use crate::outline::spoken;
use crate::{BlockKind, Document, Part};

/// How many bytes of each page, and of the whole book, are enough to tell.
const OF_PAGE: usize = 2_000;
const OF_BOOK: usize = 20_000;

/// The detector's three-letter codes, each followed by the two-letter code that BCP 47 wants in its place.
const CODES: &str = "afr af aka ak amh am ara ar aze az bel be ben bn bul bg cat ca ces cs cmn zh cym cy dan da deu de \
    ell el eng en epo eo est et fin fi fra fr guj gu heb he hin hi hrv hr hun hu hye hy ind id ita it jav jv jpn ja \
    kan kn kat ka khm km kor ko lat la lav lv lit lt mal ml mar mr mkd mk mya my nep ne nld nl nob nb ori or pan pa \
    pes fa pol pl por pt ron ro rus ru sin si slk sk slv sl sna sn spa es srp sr swe sv tam ta tel te tgl tl tha th \
    tuk tk tur tr ukr uk urd ur uzb uz vie vi yid yi zul zu";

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
    let short = CODES.split(' ').skip_while(|&long| long != code).nth(1);
    Some(short.unwrap_or(code).to_owned())
}
