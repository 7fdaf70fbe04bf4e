//! What transcripts cannot show of Markdown and XHTML: that reading back notices additions, that blocks nest in any
//! way, and the limit on growth.

#[expect(dead_code, reason = "ICADD is not tested here")]
mod outside;

use fastrand::Rng;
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

/// Text and phrases that are easily taken for syntax.
const PHRASES: &str = "ebb¦flood¦ ¦ ¦*¦_¦`¦|¦[¦]¦]:¦(¦\\¦-¦1.¦#¦&lt;¦&amp;¦!¦<br>¦<br><br>¦<b>¦</b>¦<i>¦</i>¦<tt>¦</tt>¦<sup>¦\
    </sup>¦<a href=x>¦</a>¦<a name=n></a>¦<img src=i alt=[a]>¦<input type=hidden>¦<input value=|>¦\
    <a href=mailto:a@b.c>a@b.c</a>¦<span lang=cy>";

/// Well-nested blocks, among them tables that are plainly data. Each `@` of a pattern is filled in the same way.
fn nested_blocks(rng: &mut Rng, depth: u8) -> String {
    const PATTERNS: [&str; 16] = [
        "@@",
        "<p>@</p>",
        "<h2>@</h2>",
        "<pre>@</pre>",
        "<pre>a\n\n  @</pre>",
        "<hr>@",
        "<blockquote>@</blockquote>",
        "<form>@</form>",
        "<ul><li>@<li>@</ul>",
        "<ol type=a><li>@<li>@</ol>",
        "<ol reversed><li>@<li>@</ol>",
        "<dl><dt>@<dd>@<dd>@</dl>",
        "<dl><dd>@<dt>@</dl>",
        "<dl><dd>@</dl>",
        "<table border><tr><th>Day<th>Tide<tr><td>Mon<td>@<tr><td>Tue<td>6<tr><td>Wed<td>7</table>",
        "<table border><caption>@</caption><tr><th>Day<th>@<tr><td rowspan=2>Mon<td>@<tr><td>6<tr><td>Tue<td>7</table>",
    ];
    if depth == 0 || rng.u8(..4) == 0 {
        let phrases: Vec<_> = PHRASES.split('¦').collect();
        return (0..rng.usize(..6)).map(|_| phrases[rng.usize(..phrases.len())]).collect();
    }
    let mut parts = PATTERNS[rng.usize(..PATTERNS.len())].split('@');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |html, part| html + &nested_blocks(rng, depth - 1) + part)
}

#[test]
fn blocks_nested_in_any_way_read_back_and_are_valid() {
    let pages = std::env::var("HTML2X_PAGES").map_or(1000, |count| count.parse().unwrap());
    let mut sample = Vec::new();
    for seed in 0..pages {
        let html = nested_blocks(&mut Rng::with_seed(seed), 1 + (seed % 4) as u8);
        let page = html2x::parse(html.as_bytes()).unwrap();
        let [_, xhtml] = [&Markdown::default() as &dyn Converter, &Xhtml::default()].map(|converter| {
            let mut out = Output::default();
            converter.render(&page, &mut out).unwrap();
            if let Err(error) = converter.verify(&page, &out.text).unwrap() {
                panic!("{html:?}\n{error}\n{}", out.text);
            }
            out.text
        });
        sample.push((html, xhtml));
    }
    sample.truncate(400);
    outside::assert_valid_xhtml(&sample);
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
