//! Valid documents made at random from the DTD, parsed by us and by OpenSP.
//!
//! `HTML2X_DOCUMENTS` sets how many there are, and `HTML2X_SEED` the first seed.

mod author;
mod spelling;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{Converter, Json, Reader, Syntax};
use author::Author;

const OFFICIAL: &str = "/usr/share/xml/w3c-sgml-lib/schema/dtd/IETF";
const DECLARATION: &str = "/usr/share/sgml/html/dtd/html-2.decl";

fn seeds() -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value: String| value.parse().unwrap());
    let first = setting("HTML2X_SEED", 0);
    first..first + setting("HTML2X_DOCUMENTS", 300)
}

/// Whether OpenSP finds the document valid, its ESIS, and its messages.
fn opensp(catalog: &Path, document: &str) -> (bool, String, String) {
    let mut child = Command::new("onsgmls")
        .envs([("SP_CHARSET_FIXED", "1"), ("SP_ENCODING", "utf-8"), ("SGML_CATALOG_FILES", "")])
        .args([Path::new("-c"), catalog])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("onsgmls is missing; install Debian's opensp");
    child.stdin.take().unwrap().write_all(document.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    // Its first line is the APPINFO of the SGML declaration.
    (output.status.success(), text(output.stdout).replacen("#SDA\n", "", 1), text(output.stderr))
}

#[test]
fn the_esis_is_that_of_opensp() {
    assert!(
        Path::new(DECLARATION).exists() && Path::new(OFFICIAL).exists(),
        "install Debian's sgml-data and w3c-sgml-lib"
    );
    let catalog = std::env::temp_dir().join(format!("html2x-catalog-{}", std::process::id()));
    let files =
        [("2.0", "html"), ("2.0 Strict", "html-s"), ("2.0 Level 1", "html-1"), ("2.0 Strict Level 1", "html-1s")];
    let mut entries = format!("SGMLDECL \"{DECLARATION}\"\n");
    entries += &format!("PUBLIC \"ISO 8879-1986//ENTITIES Added Latin 1//EN//HTML\" \"{OFFICIAL}/ISOlat1.ent\"\n");
    entries.extend(
        files.map(|(name, file)| format!("PUBLIC \"-//IETF//DTD HTML {name}//EN\" \"{OFFICIAL}/{file}.dtd\"\n")),
    );
    std::fs::write(&catalog, entries).unwrap();

    for seed in seeds() {
        let document = Author::write(seed, true);
        let (valid, theirs, messages) = opensp(&catalog, &document);
        assert!(valid, "seed {seed} made an invalid document:\n{document}\n{messages}");
        let (verdict, ours) = Reader::new().check_with_esis(document.as_bytes()).unwrap();
        assert!(verdict.is_valid(), "seed {seed}:\n{document}\n{:?}", verdict.diagnostics);
        let difference = theirs.lines().zip(ours.lines()).find(|(theirs, ours)| theirs != ours);
        assert!(ours == theirs, "seed {seed}:\n{document}\nOpenSP's line and ours: {difference:?}");
    }
    std::fs::remove_file(catalog).unwrap();
}

#[test]
fn both_syntaxes_build_the_same_tree_but_for_the_exceptions() {
    for seed in seeds() {
        let document = Author::write(seed, false);
        let tree = |syntax| {
            let mut json = Vec::new();
            Json::default()
                .convert(Reader::new().syntax(syntax).read(document.as_bytes()).unwrap(), &mut json)
                .unwrap();
            String::from_utf8(json).unwrap()
        };
        assert!(Reader::new().check(document.as_bytes()).unwrap().is_valid(), "seed {seed}:\n{document}");
        assert_eq!(tree(Syntax::Auto), tree(Syntax::Sgml), "seed {seed}:\n{document}");
    }
}
