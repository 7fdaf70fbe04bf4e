//! What must hold for any input, tried on seeded random pages. `HTML2X_PAGES` sets how many, `HTML2X_SEED` the first.

mod outside;

use fastrand::Rng;
use html2x::{Blocks, Document, Format, Language, Options, Output, PhraseKind, Phrases, Reader, Syntax};

const ELEMENTS: &str = "a a a b b i i em strong code tt u strike sub sup var font p p p br br hr h1 h2 pre pre xmp listing \
    ul ul ol dl dir menu li li li dt dd blockquote address center div form input select option textarea isindex img img \
    table table tr tr td td td th caption title head body html meta link base frame area script comment nosuch";
const ATTRIBUTES: [&str; 24] = [
    " href=a.html",
    " href='#a b'",
    " href=\"x (y.html\"",
    " href=''",
    " href=http://example.org/",
    " href='a|b\\&copy;'",
    " href='javascript:x()'",
    " name=n",
    " name='a b'",
    " name=3",
    " title='\"t\" *x*'",
    " src=i.gif",
    " alt='a]*b'",
    " alt=''",
    " type=hidden",
    " type=radio",
    " value='v`1'",
    " compact",
    " start=7",
    " colspan=2",
    " rowspan=3",
    " align=center",
    " id=n",
    " href=\"open",
];
const TEXT: [&str; 62] = [
    "tide",
    "tide",
    "ebb",
    "flood",
    "a",
    " ",
    " ",
    " ",
    " ",
    "\n",
    "\n\n",
    "\t",
    "*",
    "**",
    "_",
    "__",
    "`",
    "``",
    "~",
    "~~",
    "\\",
    "[",
    "]",
    "(",
    ")",
    "](",
    "]:",
    "!",
    "#",
    "# ",
    "-",
    "- ",
    "---",
    "+ ",
    "1.",
    "2) ",
    "=",
    "|",
    ":",
    ".",
    "\"",
    ">",
    "<",
    "&",
    "&lt;",
    "&amp;",
    "amp;",
    "&nbsp;",
    "&shy;",
    "&#27;",
    "é",
    "€",
    "東京",
    "。",
    "http://example.org/",
    "a@b.c",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "</>",
    "/",
];

fn seeds() -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value: String| value.parse().unwrap());
    let first = setting("HTML2X_SEED", 0);
    first..first + setting("HTML2X_PAGES", 3000)
}

/// Tags and text in no order. Each page draws on a few elements only, so that those meet each other often.
fn soup(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let all: Vec<_> = ELEMENTS.split(' ').collect();
    let elements: Vec<_> = (0..rng.usize(2..20)).map(|_| all[rng.usize(..all.len())]).collect();
    let mut page = String::new();
    for _ in 0..rng.usize(1..if seed.is_multiple_of(50) { 1500 } else { 40 }) {
        let element = elements[rng.usize(..elements.len())];
        match rng.u8(..10) {
            0..3 => {
                let attributes: String =
                    (0..rng.usize(..3)).map(|_| ATTRIBUTES[rng.usize(..ATTRIBUTES.len())]).collect();
                page += &format!("<{element}{attributes}>");
            }
            3 | 4 => page += &format!("</{element}>"),
            _ => page += TEXT[rng.usize(..TEXT.len())],
        }
    }
    page
}

fn render(format: &str, page: &Document) -> String {
    let mut out = Output::default();
    Format::named(format).unwrap().converter(&Options::default()).unwrap().render(page, &mut out).unwrap();
    out.text
}

/// What goes wrong with a page, if anything.
fn fault(html: &[u8], syntax: Syntax) -> Option<String> {
    let mut reader = Reader::new().syntax(syntax).verifiable(true);
    reader.check_with_esis(html).ok();
    reader.check_access(html).ok();
    let page = reader.read(html).ok()?;
    let in_format = |name: &str| {
        let output = render(name, page);
        let converter = Format::named(name).unwrap().converter(&Options::default()).unwrap();
        converter.verify(page, &output).unwrap().err().map(|error| format!("{name}: {error}\n{output}"))
    };
    let in_tree = page.verify().err().map(|error| error.to_string());
    in_tree.or_else(|| ["json", "xhtml", "markdown", "text", "icadd"].into_iter().find_map(in_format))
}

/// Fails with the shortest part of `html` that still shows a fault.
fn assert_sound(html: &[u8], seed: u64, find: impl Fn(&[u8]) -> Option<String>) {
    let Some(mut message) = find(html) else { return };
    let mut html = html.to_vec();
    for length in [256, 64, 16, 12, 9, 7, 6, 5, 4, 3, 2, 1, 12, 9, 7, 6, 5, 4, 3, 2, 1] {
        for at in (0..html.len()).rev() {
            let shorter = [&html[..at.min(html.len())], html.get(at + length..).unwrap_or_default()].concat();
            if let Some(found) = (shorter.len() < html.len()).then(|| find(&shorter)).flatten() {
                (html, message) = (shorter, found);
            }
        }
    }
    panic!("seed {seed}: {:?}\n{message}", String::from_utf8_lossy(&html));
}

#[test]
fn every_format_of_any_markup_reads_back_as_the_page() {
    for seed in seeds() {
        let syntax = if seed % 5 == 0 { Syntax::Sgml } else { Syntax::Auto };
        assert_sound(soup(seed).as_bytes(), seed, |html| fault(html, syntax));
    }
}

fn damaged(seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(!seed);
    let mut bytes = soup(seed).into_bytes();
    for _ in 0..rng.usize(..8) {
        let byte = if rng.bool() { rng.u8(..) } else { *rng.choice(b"<>&\"'/=![-#;\r\0").unwrap() };
        bytes.insert(rng.usize(..=bytes.len()), byte);
    }
    bytes
}

#[test]
fn so_does_every_format_of_any_bytes() {
    seeds().for_each(|seed| assert_sound(&damaged(seed), seed, |html| fault(html, Syntax::Auto)));
}

fn sample_in(format: &str) -> Vec<(String, String)> {
    let pages = seeds().step_by(3).filter_map(|seed| Some((damaged(seed), html2x::parse(&damaged(seed)).ok()?)));
    pages.map(|(html, page)| (format!("{:?}", String::from_utf8_lossy(&html)), render(format, &page))).collect()
}

#[test]
fn any_bytes_give_valid_xhtml() {
    outside::assert_valid_xhtml(&sample_in("xhtml"));
}

#[test]
fn any_bytes_give_valid_icadd() {
    let sample = sample_in("icadd");
    outside::assert_valid_icadd(&sample[..sample.len() / 3]);
}

#[test]
fn any_tree_survives_json_to_the_byte() {
    for seed in seeds() {
        assert_sound(soup(seed).as_bytes(), seed, |html| {
            let json = render("json", &html2x::parse(html).ok()?);
            let again = render("json", Reader::new().language(Language::Json).read(json.as_bytes()).unwrap());
            (json != again).then(|| format!("{json}{again}"))
        });
    }
}

/// Each letter outside literal blocks, with whether it is emphasized, strong, struck or code.
fn styled_letters(blocks: Blocks<'_>, letters: &mut Vec<(char, u8)>) {
    fn among(phrases: Phrases<'_>, style: u8, letters: &mut Vec<(char, u8)>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Text(text) => {
                    letters.extend(text.chars().filter(|c| !c.is_whitespace()).map(|c| (c, style)))
                }
                PhraseKind::Emphasis => among(phrase.children(), style | 1, letters),
                PhraseKind::Strong => among(phrase.children(), style | 2, letters),
                PhraseKind::Strike => among(phrase.children(), style | 4, letters),
                PhraseKind::Code => among(phrase.children(), style | 8, letters),
                _ => among(phrase.children(), style, letters),
            }
        }
    }
    for block in blocks.filter(|block| block.kind() != html2x::BlockKind::Literal) {
        among(block.phrases(), 0, letters);
        styled_letters(block.children(), letters);
    }
}

#[test]
fn every_letter_keeps_its_emphasis_through_markdown() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let names = ["b", "i", "em", "strong", "strike", "tt", "a href=x", "sup", "br"];
        let piece = |_| match (rng.u8(..7), names[rng.usize(..names.len())]) {
            (0 | 1, name) => format!("<{name}>"),
            (2, name) => format!("</{name}>"),
            _ => TEXT[rng.usize(..TEXT.len() - 6)].to_owned(),
        };
        let html: String = (0..24).map(piece).collect();
        assert_sound(html.as_bytes(), seed, |html| {
            let page = html2x::parse(html).ok()?;
            let markdown = render("markdown", &page);
            let (mut before, mut after) = (Vec::new(), Vec::new());
            styled_letters(page.blocks(), &mut before);
            styled_letters(
                Reader::new().language(Language::Markdown).read(markdown.as_bytes()).ok()?.blocks(),
                &mut after,
            );
            (before != after).then_some(markdown)
        });
    }
}
