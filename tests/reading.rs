//! Pages as bytes: encodings, the ways that they were saved, and the limits.

use encoding_rs::{Encoding, ISO_2022_JP, KOI8_R, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use html2x::{Blocks, Converter, Dtd, Error, Format, Json, Options, Output, Reader};

fn text_of(bytes: &[u8]) -> String {
    html2x::parse(bytes).unwrap().blocks().map(|block| block.text()).collect::<Vec<_>>().join("|")
}

fn tree_of(bytes: &[u8]) -> String {
    let mut json = Vec::new();
    Json::default().convert(&html2x::parse(bytes).unwrap(), &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

#[test]
fn a_page_reads_alike_however_it_was_saved() {
    let page = "<title>Kaï</title>\n<p>Smørrebrød\n<pre>\n a\n\tb\n</pre>\n";
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{page}").encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 12] = [
        encoded(page, WINDOWS_1252),
        format!("\u{feff}{page}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        page.replace('\n', "\r\n").into(),
        page.replace('\n', "\r").into(),
        page.replace("pre", "PRE").replace("title", "Title").into(),
        format!("{page}\u{1a}\u{1a}\0").into(),
        format!("HTTP/1.0 200 OK\r\nServer: x\r\n\r\n{page}").into(),
        format!("Date: today\nContent-type: text/html\n\n{page}").into(),
        format!("<?xml version=\"1.0\"?>\n{page}").into(),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(tree_of(variant), tree_of(page.as_bytes()), "variant {index}");
    }
}

#[test]
fn a_first_line_that_only_looks_like_a_header_is_text() {
    assert_eq!(text_of(b"Note: closed\n\ntoday"), "Note: closed today");
    for line in ["HTTP/2 will come", "HTTP/1.0 404 is a number that we all know"] {
        assert_eq!(text_of(format!("{line}\n\n<p>More").as_bytes()), format!("{line}|More"));
    }
}

#[test]
fn each_source_of_an_encoding_overrules_the_next() {
    let words = "Вода прибывает быстро, уходите с отмели заранее.";
    let labelled = |label: &str, encoding| {
        encoded(&format!("<meta http-equiv=content-type content='text/html; charset={label}'>{words}"), encoding)
    };
    let first_block = |page: &html2x::Document| page.blocks().next().unwrap().text();
    let page = labelled("windows-1251", KOI8_R);
    assert_eq!(
        first_block(Reader::new().encoding("koi8-r").unwrap().read_served(&page, "text/html; charset=ibm866").unwrap()),
        words
    );
    assert_eq!(first_block(Reader::new().read_served(&page, "text/html; charset=koi8-r").unwrap()), words);
    assert_eq!(text_of(&labelled("koi8-r", encoding_rs::UTF_8)), words, "valid UTF-8 beats META");
    assert_eq!(text_of(&labelled("koi8-r", KOI8_R)), words);
    assert_eq!(text_of(&labelled("utf-8", WINDOWS_1251)), words, "the bytes contradict META");
    assert_eq!(text_of(&labelled("iso-8859-1", WINDOWS_1251)), words, "an editor's stamp");
}

#[test]
fn detection_knows_japanese_and_leans_to_latin_1() {
    let words = "満潮は午前六時ごろです。干潮は正午すぎになります。";
    assert_eq!(text_of(&encoded(words, SHIFT_JIS)), words);
    assert_eq!(text_of(&encoded(words, ISO_2022_JP)), words);
    for thin in ["£5 at the café", "ªaº ªbº ªcº ªdº ªeº"] {
        assert_eq!(text_of(&encoded(thin, WINDOWS_1252)), thin);
    }
}

#[test]
fn one_stray_byte_does_not_spoil_utf_8() {
    assert_eq!(text_of(&["Smørrebrød på ".as_bytes(), b"caf\xe9 i dag"].concat()), "Smørrebrød på café i dag");
}

#[test]
fn control_characters_are_left_out_and_the_repair_has_its_place() {
    let page = html2x::parse(b"one\nt\x1bwo&#7;").unwrap();
    assert_eq!(page.blocks().next().unwrap().text(), "one two");
    let repairs: Vec<_> = page.repairs().iter().map(|repair| (repair.name(), repair.line(), repair.column())).collect();
    assert_eq!(repairs, [("control-character", 2, 2)]);
}

#[test]
fn what_is_too_large_or_no_text_is_refused() {
    assert!(matches!(Reader::new().max_size(3).read(b"four"), Err(Error::TooLarge { limit: 3, .. })));
    assert!(matches!(html2x::parse(b"\x89PNG\r\n\x1a\n\0\0"), Err(Error::Binary { kind: "a PNG picture", .. })));
    assert_eq!(text_of(b"GIF89a is a format"), "GIF89a is a format");
}

#[test]
fn entities_that_multiply_are_refused_in_content_in_values_and_in_the_subset() {
    let chain = |sign: &str, mark: &str| -> String {
        let link =
            |level: usize| format!("<!ENTITY {mark} e{} \"{}\">", level + 1, format!("{sign}e{level};").repeat(10));
        format!("<!DOCTYPE html SYSTEM [<!ENTITY {mark} e0 \"\">{}]>", (0..12).map(link).collect::<String>())
    };
    for page in
        [chain("&", "") + "&e12;", chain("&", "") + "<img alt='&e12;'>", chain("&#37;", "%").replace("]>", "%e12;]>")]
    {
        assert!(matches!(html2x::parse(page.as_bytes()), Err(Error::EntityExpansion)), "{page}");
    }
}

#[test]
fn deep_nesting_is_flattened_with_every_word_kept() {
    fn depth(blocks: Blocks<'_>) -> usize {
        blocks.map(|block| 1 + depth(block.children())).max().unwrap_or(0)
    }
    for opener in ["<blockquote>", "<ul><li>", "<dl><dd>", "<table><td>", "<center><li><dd>", "<sup><em><p>"] {
        let mut reader = Reader::new().verifiable(true);
        let page = reader.read(format!("{opener}word ").repeat(2000).as_bytes()).unwrap();
        assert!(depth(page.blocks()) <= 100, "{opener}");
        page.verify().unwrap();
        for name in ["text", "markdown", "xhtml", "icadd", "json"] {
            let (converter, mut out) =
                (Format::named(name).unwrap().converter(&Options::default()).unwrap(), Output::default());
            converter.render(page, &mut out).unwrap();
            assert_eq!(out.text.matches("word").count(), 2000, "{opener} in {name}");
            converter.verify(page, &out.text).unwrap().unwrap();
        }
    }
}

#[test]
fn a_long_link_across_many_blocks_is_repeated_up_to_the_limit() {
    let page = |blocks| format!("<a href='{}'>{}</a>", "x".repeat(10_000), "<p>w".repeat(blocks));
    let tree = html2x::parse(page(1000).as_bytes()).unwrap();
    assert_eq!(tree.descendants().filter(|part| part.attribute("href").is_some()).count(), 1000);
    assert!(matches!(html2x::parse(page(10_000).as_bytes()), Err(Error::Growth { .. })));
}

#[test]
fn a_dtd_that_cannot_be_read_gives_its_line() {
    let error = Dtd::parse("<!ELEMENT a - - (b)>\n\n<!ELEMENT b - - (a | c, d)>").unwrap_err();
    assert!(matches!(&error, Error::Dtd { line: 3, message, .. } if message.contains("cannot mix")), "{error}");
}

#[test]
fn markup_that_swallowed_words_is_quoted() {
    let samples = [
        ("HTTP/1.0 200 OK\nServer: x\n\n", "<p>", "saved-header"),
        ("<warn the tide is fast>", "</warn>", "unknown-tag"),
        ("<tip say='mind the deep channel'>", "", "unknown-tag"),
        ("<img src=a.gif alt=Our old harbour>", "", "words-in-tag"),
        ("<! mind the channel >", "", "bad-declaration"),
        ("<? mind the channel ?>", "", "bad-declaration"),
        ("<!DOCTYPE html [ mind the channel ]>", "", "bad-declaration"),
        ("<!-- mind the channel >", "", "unclosed-comment"),
        ("</rant>", "", "stray-tag"),
    ];
    for (swallowed, rest, name) in samples {
        let page = html2x::parse(format!("{swallowed}Text{rest}").as_bytes()).unwrap();
        let mut quoted = page.repairs().iter().filter_map(|repair| Some((repair.name(), page.quotation(repair)?)));
        assert_eq!(quoted.next(), Some((name, swallowed)));
    }
}

#[test]
fn each_page_has_the_entities_of_its_own_subset() {
    let mut reader = Reader::new();
    let subsets = [
        ("<!ENTITY sea 'North'>", "North é"),
        ("<!ENTITY sea 'Irish'>", "Irish é"),
        ("<!ENTITY % name 'Red'><!ENTITY sea '%name;'>", "Red é"),
        ("<!ENTITY eacute 'e'>", "&sea; e"),
        ("", "&sea; é"),
    ];
    for (subset, wanted) in subsets.iter().chain(&subsets) {
        let page = reader.read(format!("<!DOCTYPE html SYSTEM [{subset}]><p>&sea; &eacute;").as_bytes()).unwrap();
        assert_eq!(page.blocks().next().unwrap().text(), *wanted);
    }
}
