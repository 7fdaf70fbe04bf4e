//! Any bytes as a page: nothing panics, and every format reads back as the tree.

#![no_main]

use html2x::{Format, Options, Output, Reader, Syntax};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let syntax = if bytes.len().is_multiple_of(4) { Syntax::Sgml } else { Syntax::Auto };
    let mut reader = Reader::new().syntax(syntax).verifiable(true);
    let _ = (reader.check_with_esis(bytes), reader.check_access(bytes));
    let Ok(page) = reader.read(bytes) else { return };
    page.verify().unwrap();
    for name in ["text", "markdown", "xhtml", "icadd", "json"] {
        let converter = Format::named(name).unwrap().converter(&Options::default()).unwrap();
        let mut out = Output::default();
        converter.render(page, &mut out).unwrap();
        converter.verify(page, &out.text).unwrap().unwrap_or_else(|error| panic!("{name}: {error}"));
    }
});
