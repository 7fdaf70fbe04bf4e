//! Encodings, their labels, and the warnings about them.

use encoding_rs::{ISO_8859_8, KOI8_R, WINDOWS_1251, WINDOWS_1252, WINDOWS_1255};
use html2x::{Document, Reader};

fn text(page: &Document) -> String {
    page.blocks().map(|block| block.text()).collect::<Vec<_>>().join("|")
}

fn labelled(label: &str, bytes: &[u8]) -> Document {
    html2x::parse(&[format!("<meta charset={label}><p>").as_bytes(), bytes].concat()).unwrap()
}

#[test]
fn the_encodings_that_browsers_dropped_are_read() {
    let samples: [(&str, &[u8], &str, &str); 9] = [
        ("cp437", b"\xc9\xcd\xbb \x9b5", "╔═╗ ¢5", "IBM437"),
        ("IBM-852", b"\x9d\xa2d\xab", "Łódź", "IBM852"),
        ("x-cp857", b"\x9ei\x9fe", "Şişe", "IBM857"),
        ("x-mac-ce", b"\xe1koda", "Škoda", "x-mac-ce"),
        ("MacGreek", b"\xe1\xec\xc0\xf4\xe9", "αλάτι", "x-mac-greek"),
        ("x-mac-roman", b"K\x9aln", "Köln", "macintosh"),
        ("iso-2022-kr", b"\x0e9Y4Y\x0f 7", "바다 7", "ISO-2022-KR"),
        ("hz-gb-2312", b"~{:#K.~} /~kim ~~", "海水 /~kim ~", "HZ-GB-2312"),
        ("utf-7", b"Z+APw-rich, C++ and 1+1 +- 2", "Zürich, C++ and 1+1 + 2", "UTF-7"),
    ];
    for (label, bytes, wanted, name) in samples {
        let page = labelled(label, bytes);
        assert_eq!((text(&page).as_str(), page.encoding()), (wanted, name));
        assert!(page.warnings().is_empty(), "{:?}", page.warnings());
        assert_eq!(text(Reader::new().encoding(name).unwrap().read(bytes).unwrap()), wanted);
    }
}

#[test]
fn seven_bit_encodings_are_known_without_a_label() {
    let read = |bytes: &[u8]| text(&html2x::parse(bytes).unwrap());
    assert_eq!(read(b"\x1b$)C<p>\x0e9Y4Y\x0f"), "바다");
    assert_eq!(read(b"<p>~{:#K.:\\@d~}"), "海水很冷");
    assert_eq!(read(b"<p>(format t \"~{~a, ~a~}\")"), "(format t \"~{~a, ~a~}\")");
}

#[test]
fn signs_and_alphabets_do_not_overrule_latin_1() {
    for words in ["¾½¼ ³²¹ «±°» ¿¡§", "æøå ÆØÅ åäö ÅÄÖ äöüÄÖÜß", "ÀÁÂÃÄÅÆÇÈÉÊË àáâãäåæçèéêë", "CAFÉ\u{a0}!"]
    {
        let page = labelled("iso-8859-1", &WINDOWS_1252.encode(words).0);
        assert_eq!(text(&page), words);
        assert!(page.warnings().is_empty());
    }
}

#[test]
fn a_label_that_is_overruled_or_unknown_is_named() {
    let words = "Вода прибывает быстро, уходите с отмели заранее.";
    for (label, bytes) in [
        ("iso-8859-1", WINDOWS_1251.encode(words).0),
        ("utf-8", WINDOWS_1251.encode(words).0),
        ("x-tide-9", WINDOWS_1251.encode(words).0),
        ("koi8-r", words.as_bytes().into()),
    ] {
        let page = labelled(label, &bytes);
        assert_eq!(text(&page), words);
        assert!(matches!(page.warnings(), [only] if only.contains(label) && only.contains(page.encoding())), "{label}");
    }
    assert!(labelled("utf-16", b"plain").warnings().is_empty(), "ASCII reads alike in both");
}

#[test]
fn a_label_in_a_comment_a_script_or_a_description_is_none() {
    for before in [
        "<!-- <meta charset=koi8-r> -->",
        "<script>write('<meta charset=koi8-r>')</script>",
        "<meta name=description content='What charset=koi8-r means'>",
        "<!-- never closed >",
    ] {
        let source = [before.as_bytes(), b"<meta charset=ibm850><!-- Text --><p>K\x94ln"].concat();
        assert_eq!(text(&html2x::parse(&source).unwrap()), "Köln", "{before}");
    }
}

#[test]
fn a_server_s_default_yields_to_the_page() {
    let words = "Вода прибывает быстро, уходите с отмели заранее.";
    let mut reader = Reader::new();
    for bytes in [[b"<meta charset=koi8-r>", &*KOI8_R.encode(words).0].concat(), words.into()] {
        let page = reader.read_served(&bytes, "text/html; charset=ISO-8859-1").unwrap();
        assert_eq!(text(page), words);
        assert!(matches!(page.warnings(), [only] if only.contains("header says ISO-8859-1")));
    }
}

#[test]
fn hebrew_in_visual_order_gets_a_warning() {
    let logical = "מים רבים";
    let visual: String = logical.chars().rev().collect();
    assert!(labelled("iso-8859-8", &ISO_8859_8.encode(&visual).0).warnings()[0].contains("visual"));
    assert!(labelled("windows-1255", &WINDOWS_1255.encode(&visual).0).warnings()[0].contains("visual"));
    assert!(labelled("iso-8859-8-i", &ISO_8859_8.encode(logical).0).warnings().is_empty());
}

#[test]
fn damaged_utf_8_is_still_utf_8() {
    let cut = html2x::parse(b"Ebb\xe2\x80\xa6 flood\xe2\x80 ebb").unwrap();
    assert_eq!(text(&cut), "Ebb… flood\u{fffd} ebb");
    assert_eq!(cut.repairs()[0].name(), "bad-character");
    let dashes = html2x::parse(&[b"ebb\xe2\x80\"flood ".repeat(9), "it’s in".into()].concat()).unwrap();
    assert!(text(&dashes).ends_with("flood it’s in"));
    let pasted = html2x::parse(b"Sm\xc3\xb8r, caf\xe9").unwrap();
    assert_eq!(text(&pasted), "Smør, café");
    assert!(pasted.warnings()[0].contains("one byte"));
}

#[test]
fn a_mail_s_head_stays_and_names_the_encoding() {
    let page = html2x::parse(b"Subject: Ebb\nContent-Type: text/html; charset=ibm850\n\n<p>K\x94ln").unwrap();
    assert_eq!(text(&page), "Subject: Ebb Content-Type: text/html; charset=ibm850|Köln");
}
