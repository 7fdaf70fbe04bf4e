//! Any text as a DTD: it is refused or read, and then a page can be checked and converted with it.

#![no_main]

use html2x::{Converter, Dtd, Icadd, Reader};

const PAGE: &[u8] = b"<title>T</title><h1>a&amp;&e;</h1><p>b<a href=x>c</a><img src=i alt=j><ul><li><em>d</ul><x>e</x>";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(dtd) = Dtd::parse(text) else { return };
    let mut reader = Reader::new().dtd(dtd);
    let _ = reader.check_with_esis(PAGE);
    if let Ok(page) = reader.read(PAGE) {
        Icadd::default().convert(page, &mut std::io::sink()).unwrap();
    }
});
