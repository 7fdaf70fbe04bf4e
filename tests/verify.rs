//! Verification must catch a converter that loses or changes something.

use html2x::{Converter, Document, Error, Format, Options, Output};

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
