//! What must hold for any input, tried on seeded random pages. In a debug build every reading also checks the
//! rules of the tree, after the normalizer and after each pass.

mod outside;
mod random;

use fastrand::Rng;
use html2x::{
    BlockKind, Blocks, Builder, Document, Error, Format, Language, ListKind, Options, Output, PhraseKind, Phrases,
    Reader, Syntax, Tag,
};
use random::{TEXT, damaged, seeds, soup};

fn render(format: &str, page: &Document) -> String {
    let mut out = Output::default();
    Format::named(format).unwrap().converter(&Options::default()).unwrap().render(page, &mut out).unwrap();
    out.text
}

/// Random bytes may be taken for a binary file. Any other error is a fault.
fn read<'r>(reader: &'r mut Reader, html: &[u8]) -> Result<Option<&'r Document>, String> {
    match reader.read(html) {
        Ok(page) => Ok(Some(page)),
        Err(Error::Binary { .. })
            if html.iter().any(|byte| !byte.is_ascii() || byte.is_ascii_control() && !byte.is_ascii_whitespace()) =>
        {
            Ok(None)
        }
        Err(error) => Err(format!("cannot be read: {error}")),
    }
}

/// What `test` finds wrong with a page, or why that cannot be read.
fn with_page(mut reader: Reader, html: &[u8], test: impl FnOnce(&Document) -> Option<String>) -> Option<String> {
    read(&mut reader, html).map_or_else(Some, |page| test(page?))
}

/// What goes wrong with a page, if anything.
fn fault(html: &[u8], reader: &Reader) -> Option<String> {
    let checks = [reader.check_with_esis(html).err(), reader.check_access(html).err()];
    if let Some(error) = checks.into_iter().flatten().find(|error| !matches!(error, Error::Binary { .. })) {
        return Some(format!("cannot be checked: {error}"));
    }
    with_page(reader.clone().verifiable(true), html, |page| {
        let in_format = |name: &str| {
            let output = render(name, page);
            let converter = Format::named(name).unwrap().converter(&Options::default()).unwrap();
            converter.verify(page, &output).unwrap().err().map(|error| format!("{name}: {error}\n{output}"))
        };
        let in_tree = page.verify().err().map(|error| error.to_string());
        in_tree.or_else(|| ["json", "xhtml", "markdown", "text", "icadd"].into_iter().find_map(in_format))
    })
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
        let reader = Reader::new().syntax(syntax).infer(seed % 4 == 1);
        assert_sound(soup(seed).as_bytes(), seed, |html| fault(html, &reader));
    }
}

#[test]
fn so_does_every_format_of_any_bytes() {
    seeds().for_each(|seed| assert_sound(&damaged(seed), seed, |html| fault(html, &Reader::new())));
}

fn sample_in(format: &str) -> Vec<(String, String)> {
    let mut reader = Reader::new();
    let convert = |html: Vec<u8>| {
        let name = format!("{:?}", String::from_utf8_lossy(&html));
        let page = read(&mut reader, &html).unwrap_or_else(|error| panic!("{name} {error}"))?;
        Some((name, render(format, page)))
    };
    seeds().step_by(3).map(damaged).filter_map(convert).collect()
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
            with_page(Reader::new(), html, |page| {
                let json = render("json", page);
                let again = render("json", Reader::new().language(Language::Json).read(json.as_bytes()).unwrap());
                (json != again).then(|| format!("{json}{again}"))
            })
        });
    }
}

#[test]
fn a_copy_by_the_builder_is_the_same_tree() {
    for seed in seeds() {
        assert_sound(soup(seed).as_bytes(), seed, |html| {
            with_page(Reader::new(), html, |page| {
                let mut out = Builder::like(page);
                page.blocks().for_each(|block| out.copy(block));
                let (json, copy) = (render("json", page), render("json", &out.finish().unwrap()));
                (json != copy).then(|| format!("{json}{copy}"))
            })
        });
    }
}

/// Asks for anything anywhere.
fn build_at_random(rng: &mut Rng, parts: &[html2x::Part<'_>], steps: &mut usize, out: &mut Builder) {
    let kinds: [Tag<'_>; 12] = [
        BlockKind::Paragraph.into(),
        BlockKind::Quote.into(),
        BlockKind::List(ListKind::Bullets).into(),
        BlockKind::Item.into(),
        BlockKind::Literal.into(),
        BlockKind::Table.into(),
        BlockKind::Row.into(),
        BlockKind::Cell.into(),
        PhraseKind::Strong.into(),
        PhraseKind::Break.into(),
        PhraseKind::Link("quay.html").into(),
        PhraseKind::Anchor("quay").into(),
    ];
    while *steps > 0 && rng.u8(..4) > 0 {
        *steps -= 1;
        match (rng.u8(..4), rng.choice(parts)) {
            (0, Some(&part)) => out.copy(part),
            (1, Some(&part)) => out.add(part, |out| build_at_random(rng, parts, steps, out)),
            (2, _) => out.add(rng.choice(&kinds).unwrap().clone(), |out| build_at_random(rng, parts, steps, out)),
            _ => out.text(rng.choice(TEXT).unwrap()),
        }
    }
}

#[test]
fn the_builder_makes_a_sound_tree_or_none() {
    let mut made = 0;
    for seed in seeds() {
        let (page, mut rng) = (html2x::parse(soup(seed).as_bytes()).unwrap(), Rng::with_seed(seed));
        let mut out = Builder::new();
        let mut steps = rng.usize(1..12);
        build_at_random(&mut rng, &page.descendants().collect::<Vec<_>>(), &mut steps, &mut out);
        match out.finish() {
            Ok(built) => {
                made += 1;
                let json = render("json", &built);
                let read =
                    Reader::new().language(Language::Json).read(json.as_bytes()).map(|page| render("json", page));
                assert_eq!(read.unwrap(), json, "seed {seed}");
            }
            // The checker's complaints begin so, and the builder's own refusals do not.
            Err(Error::Tree(rule)) => assert!(!rule.starts_with("after "), "seed {seed}: {rule}"),
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(made * 4 > seeds().count(), "only {made} were made");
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
    for block in blocks.filter(|block| block.kind() != BlockKind::Literal) {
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
            with_page(Reader::new(), html, |page| {
                let markdown = render("markdown", page);
                let (mut before, mut after) = (Vec::new(), Vec::new());
                styled_letters(page.blocks(), &mut before);
                styled_letters(
                    Reader::new().language(Language::Markdown).read(markdown.as_bytes()).unwrap().blocks(),
                    &mut after,
                );
                (before != after).then_some(markdown)
            })
        });
    }
}
