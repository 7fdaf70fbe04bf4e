//! Verification must catch a converter that loses or changes something, and pass what is right. Faults of the reader are
//! planted in `src/verify/tests.rs`.

use html2x::{Builder, Converter, Document, Error, Format, Options, Output, Part, PhraseKind, Reader};

const PAGE: &[u8] = b"<title>Notice</title><h2>Ferry</h2><p>She sails at <a href=times.html>seven</a> from \
    the <a name=pier>north</a> pier.<ul><li>Dogs go free</ul><pre>a   b</pre>";

/// A real converter, with one thing replaced in what it writes.
struct Faulty {
    inner: Box<dyn Converter>,
    fault: (&'static str, &'static str),
}

impl Converter for Faulty {
    fn render(&self, page: &Document, out: &mut Output) -> Result<(), Error> {
        self.inner.render(page, out)?;
        assert!(out.text.contains(self.fault.0), "{:?} is not in {}", self.fault.0, out.text);
        out.text = out.text.replace(self.fault.0, self.fault.1);
        Ok(())
    }

    fn verify(&self, page: &Document, output: &str) -> Option<Result<(), Error>> {
        self.inner.verify(page, output)
    }
}

fn verdict(format: &str, fault: (&'static str, &'static str)) -> Result<(), String> {
    let converter = Faulty { inner: Format::named(format).unwrap().converter(&Options::default()).unwrap(), fault };
    let (page, mut out) = (html2x::parse(PAGE).unwrap(), Output::default());
    converter.render(&page, &mut out).unwrap();
    converter.verify(&page, &out.text).unwrap().map_err(|error| error.to_string())
}

#[test]
fn every_format_notices_lost_words_titles_and_links() {
    for format in ["text", "markdown", "xhtml", "icadd", "json"] {
        assert_eq!(verdict(format, ("sails", "sails")), Ok(()), "{format}");
        let message = verdict(format, ("sails ", "")).expect_err(format);
        assert!(message.contains("She [-sails-] at"), "{format}: {message}");
        for fault in [("Notice", "Note"), ("times.html", "time.html"), ("Dogs go", "go Dogs"), ("go free", "gofree")] {
            assert!(verdict(format, fault).is_err(), "{format} missed {fault:?}");
        }
    }
}

#[test]
fn formats_that_carry_anchors_and_structure_notice_their_loss() {
    let faults = [
        ("markdown", ("<a name=\"pier\"></a>", "")),
        ("markdown", ("## ", "### ")),
        ("markdown", ("- Dogs", "Dogs")),
        ("markdown", ("She", "**She")),
        ("markdown", ("a   b", "a b")),
        ("xhtml", ("name=\"pier\"", "")),
        ("xhtml", ("h2", "p")),
        ("xhtml", ("</li>", "")),
        ("xhtml", ("a   b", "a b")),
        ("icadd", ("<ANCHOR NAME=\"pier\">", "")),
        ("icadd", ("H2", "PARA")),
        ("icadd", ("</LITEM>", "")),
    ];
    for (format, fault) in faults {
        assert!(verdict(format, fault).is_err(), "{format} missed {fault:?}");
    }
}

#[test]
fn a_tree_whose_source_was_not_kept_is_not_called_verified() {
    let mut reader = Reader::new();
    let error = reader.read(PAGE).unwrap().verify().unwrap_err();
    assert!(matches!(error, Error::NoSource) && error.to_string().contains("verifiable"), "{error}");
    assert!(matches!(Builder::default().finish().unwrap().verify(), Err(Error::NoSource)));
}

#[test]
fn a_filter_that_loses_a_link_or_an_anchor_is_caught() {
    fn unwrap(part: Part<'_>, lost: Option<PhraseKind<'_>>, out: &mut Builder) {
        let content = |out: &mut Builder| part.children().for_each(|child| unwrap(child, lost, out));
        if part.phrase().is_some_and(|phrase| Some(phrase.kind()) == lost) {
            content(out)
        } else {
            out.add(part, content)
        }
    }
    let page = html2x::parse(PAGE).unwrap();
    let verdict = |lost| {
        let mut out = Builder::like(&page);
        page.blocks().for_each(|block| unwrap(block.into(), lost, &mut out));
        out.finish().unwrap().verify().map_err(|error| error.to_string())
    };
    assert_eq!(verdict(None), Ok(()));
    assert!(verdict(Some(PhraseKind::Link("times.html"))).unwrap_err().contains("[-times.html-]"));
    assert!(verdict(Some(PhraseKind::Anchor("pier"))).unwrap_err().contains("[-pier-]"));
}

#[test]
fn verification_survives_a_base_and_rewritten_links() {
    let mut reader = Reader::new().verifiable(true).base("http://example.org/").unwrap();
    for page in [reader.read(PAGE).unwrap(), &mut html2x::parse(PAGE).unwrap()] {
        page.rewrite_links(|address| Some(address.replace("times.html", "times.md")));
        assert!(format!("{page:?}").contains("times.md"));
        page.verify().unwrap();
    }
}

/// The reader differs from HTML5 on each of these, and loses nothing.
#[test]
fn what_is_mended_on_purpose_is_no_difference() {
    let pages: [&[u8]; _] = [
        b"<a href=\"one.html>One</a> <a href=\"two.html\">Two</a> <img alt=\"a > b\">",
        b"<img src=\"dog.gif alt=\"A dog\"> barks",
        b"<a href=one.html<b>One</b></a> and <kim@example.org>",
        b"<!-- never closed > <a href=x>Shown</a> <!-- closed -->",
        b"<p>find?a=1&copy=2 &notit; &#0;&#146;",
        b"<pre>cp <source> <target></pre>",
        b"<script>never closed <p>Shown",
        b"<script src=a.js /><p>Shown<script>go()</script>",
        b"<title>Tides</title><title>Tides</title><title>Ferry</title>Open",
        b"<title>Tides\nand ferries<p>Open",
        b"<p><![CDATA[ a > b ]]> <foo>",
        b"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\nFrom: <kim@example.org>\r\n\r\nOK then<p>Open\x1a",
        b"<p>\xe6\x9d\xb1\n\xe4\xba\xac caf\xe9 \xc2\x92 \xe6\x9d\xb1\xe4\xba\xac\xe6\x9d\xb1",
        b"<p>20 <font face=symbol>m</font>s, 5<font face=symbol>a &#163; b</font> and <q>so</q> on",
        b"<p>in<template> <a href=x>never</a> &amp; </template>side<svg><title>Arrow</title></svg>",
        b"<img src=\"data:image/svg+xml,<svg xmlns='x'/>\" data-src=late.jpg><object data=a.swf><embed src=a.swf></object>",
        b"<p>the <math><mfrac><mi>a</mi><mn>2</mn></mfrac></math> of <math>{a+b<over>c}</math> <ruby>a<rt>b</ruby>",
        b"<a href='javascript:print()'>Print</a> <a href=' docs\\a\n.html '>Docs</a>",
    ];
    for page in pages {
        let verdict = html2x::parse(page).unwrap().verify();
        assert!(verdict.is_ok(), "{}: {verdict:?}", page.escape_ascii());
    }
}

#[test]
fn a_page_reads_the_same_whether_or_not_it_is_verified() {
    let html = b"<pre>vector<int> v;</pre><svg><title>Arrow</title><path/></svg><math><mi>x</mi></math><b>a<p>b";
    let read = |verifiable| {
        let mut reader = Reader::new().verifiable(verifiable);
        let page = reader.read(html).unwrap();
        format!("{page:?} {:?}", page.repairs())
    };
    assert_eq!(read(true), read(false));
}
