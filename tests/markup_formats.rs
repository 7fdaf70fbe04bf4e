//! What transcripts cannot show of Markdown and XHTML: that reading back notices additions, and the limit on growth.

use html2x::{Converter, Markdown, Output, Xhtml};

const PAGE: &[u8] = b"<title>Notice</title><meta name=author content=Ann><meta name=robots content=none>\
    <p>She sails at <a href=times.html title=Times>seven</a><pre>10<sup>3</sup> tons</pre><ol start=4><li>Dogs</ol>";

fn assert_notices(converter: &dyn Converter, changes: &[(&str, &str)]) {
    let (page, mut out) = (html2x::parse(PAGE).unwrap(), Output::default());
    converter.render(&page, &mut out).unwrap();
    converter.verify(&page, &out.text).unwrap().unwrap();
    for (old, new) in changes {
        assert!(out.text.contains(old), "{old:?} is not in {}", out.text);
        assert!(converter.verify(&page, &out.text.replace(old, new)).unwrap().is_err(), "{new:?} passed");
    }
}

#[test]
fn reading_markdown_back_notices_what_was_added_or_changed() {
    let changes = [
        ("She", "She never"),
        ("She", "<img src=\"x\">She"),
        ("sails", "<blink>sails"),
        ("Dogs", "Dogs\n\n[cats]: x"),
        ("author: Ann", "author: Ann\nlayout: x"),
        ("meta:\n  robots", "robots"),
        ("\"Times\"", "\"Fares\""),
        ("<sup>3</sup>", "3"),
        ("4. ", "1. "),
    ];
    assert_notices(&Markdown::default(), &changes);
}

#[test]
fn so_does_reading_xhtml_back() {
    let changes = [
        ("She", "She never"),
        ("She", "She<![CDATA[ never]]>"),
        ("sails", "<iframe></iframe>sails"),
        ("content=\"Ann\"", "content=\"Ann Lee\""),
        ("</head>", "<meta name=\"a\" content=\"b\" /></head>"),
        ("<sup>3</sup>", "3"),
    ];
    assert_notices(&Xhtml::default(), &changes);
}

#[test]
fn markdown_stops_soon_after_the_limit() {
    let margins = "<ol start=800000000><li>".repeat(45);
    for lines in ["<pre>".to_owned() + &"a\n".repeat(400_000), "a<br>".repeat(400_000)] {
        let (page, mut out) = (html2x::parse((margins.clone() + &lines).as_bytes()).unwrap(), Output::default());
        let message = Markdown::default().render(&page, &mut out).unwrap_err().to_string();
        assert!(message.contains("limit"), "{message}");
        assert!(out.text.len() < page.limit() + lines.len());
    }
}

#[test]
fn earlier_pages_in_the_output_do_not_count_against_the_limit() {
    let page = html2x::parse(b"Calm").unwrap();
    for converter in [&Markdown::default() as &dyn Converter, &Xhtml::default()] {
        let mut out = Output::default();
        out.text = " ".repeat(page.limit());
        converter.render(&page, &mut out).unwrap();
        assert!(out.text[page.limit()..].contains("Calm"));
    }
}
