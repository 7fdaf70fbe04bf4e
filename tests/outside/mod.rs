//! Validators that share no code with html2x. Each takes pairs of a description and a document.

use std::path::{Path, PathBuf};
use std::process::Command;

const XHTML_DTD: &str = "/usr/share/xml/w3c-sgml-lib/schema/dtd/REC-xhtml1-20020801/xhtml1-transitional.dtd";

fn write_all(folder: &Path, documents: &[(String, String)]) -> Vec<PathBuf> {
    assert!(!documents.is_empty());
    let write = |(index, (_, text)): (usize, &(String, String))| {
        let path = folder.join(index.to_string());
        std::fs::write(&path, text).unwrap();
        path
    };
    documents.iter().enumerate().map(write).collect()
}

pub(crate) fn assert_valid_xhtml(documents: &[(String, String)]) {
    let folder = tempfile::tempdir().unwrap();
    let validate = |paths: &[PathBuf]| {
        let output = Command::new("xmllint").args(["--noout", "--nonet", "--dtdvalid", XHTML_DTD]).args(paths).output();
        output.expect("xmllint is missing; install Debian's libxml2-utils")
    };
    for (paths, documents) in write_all(folder.path(), documents).chunks(200).zip(documents.chunks(200)) {
        if !validate(paths).status.success() {
            for (path, (description, text)) in paths.iter().zip(documents) {
                let output = validate(std::slice::from_ref(path));
                assert!(output.status.success(), "{description}\n{text}\n{}", String::from_utf8_lossy(&output.stderr));
            }
        }
    }
}

pub(crate) fn assert_valid_icadd(documents: &[(String, String)]) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("icadd.dtd"), html2x::Dtd::icadd_text()).unwrap();
    for (path, (description, text)) in write_all(folder.path(), documents).iter().zip(documents) {
        let environment = [("SP_CHARSET_FIXED", "1"), ("SP_ENCODING", "utf-8"), ("SGML_CATALOG_FILES", "")];
        let output = Command::new("onsgmls").arg("-s").arg(path).envs(environment).output();
        let output = output.expect("onsgmls is missing; install Debian's opensp");
        assert!(text.is_ascii(), "{description}\n{text}");
        assert!(output.status.success(), "{description}\n{text}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}
