//! Any bytes as an archive: nothing panics or runs on, and the entries are the same whether or not they are read.

#![no_main]

use std::io::{self, Cursor};

use html2x::archive::{Entries, Kind};

const NAMES: [&str; 8] = ["a", "b", "c", "a.warc", "a.arc", "a.tar", "a.zip", "a.mht"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let entries =
        || Entries::from_reader(NAMES[bytes.len() % NAMES.len()], Cursor::new(bytes.to_vec())).max_size(1 << 16);
    let mut read = Vec::new();
    for mut entry in entries() {
        let (path, is_failed) = (entry.member.path(), entry.member.kind == Kind::Failed);
        assert!(path.split(|&byte| byte == b'/').all(|part| !matches!(part, b"" | b"." | b"..")), "{path:?}");
        entry.load_page();
        if io::copy(&mut entry, &mut io::sink()).is_err() {
            assert!(!entry.member.is_complete && (entry.member.error.is_some() || !entry.member.warnings.is_empty()));
        }
        read.extend((!is_failed).then_some((entry.member.number, path)));
    }
    let passed = entries().filter(|entry| entry.member.kind != Kind::Failed);
    assert_eq!(read, passed.map(|entry| (entry.member.number, entry.member.path())).collect::<Vec<_>>());
});
