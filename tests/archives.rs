//! Sites in folders, zip and tar: the mirror, its names and links, the report, and faults.

#![cfg(feature = "cli")]

#[path = "archives/library.rs"]
mod library;
#[path = "archives/names.rs"]
mod names;
#[path = "archives/packing.rs"]
mod packing;
mod support;

use std::fs;

use support::archives::{gzip, replaced, tar, zip};
use support::{Sandbox, assert_has, column, rows};

const SITE: &[(&str, &str)] = &[
    (
        "index.html",
        "<title>Home</title><a href='news/1996.HTM#may'>News</a> <img src=logo.gif alt=Logo> <a href=news>All</a>",
    ),
    ("logo.gif", "GIF89a\0\0"),
    ("news/1996.HTM", "<a name=may>May</a> <a href=../>Up</a> <a href=/README>Read</a> <a href=gone.html>Gone</a>"),
    ("news/index.html", "<a href=1996.htm>1996</a> <a href='http://example.org/x.html'>Out</a>"),
    ("README", "<title>Read me</title>No extension"),
    ("LICENCE", "Plain words"),
];

fn site(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| sandbox.write(format!("site/{name}"), text));
    sandbox
}

#[test]
fn a_folder_is_mirrored_with_its_links_working() {
    let sandbox = site(SITE);
    sandbox.run("-t markdown site -o out").ends(0, "html2x: 4 pages converted, 2 copied; 1 broken link\n");
    assert_eq!(sandbox.names("out"), ["LICENCE", "README.md", "index.md", "logo.gif", "news/1996.md", "news/index.md"]);
    assert_has(&sandbox.read("out/index.md"), &["(news/1996.md#may)", "(logo.gif)", "(news/index.md)"]);
    assert_has(&sandbox.read("out/news/1996.md"), &["(../index.md)", "(../README.md)", "(gone.html)"]);
    assert_has(&sandbox.read("out/news/index.md"), &["(1996.md)", "(http://example.org/x.html)"]);
    assert_eq!(sandbox.read("out/logo.gif"), "GIF89a\0\0");
}

#[test]
fn every_container_in_any_order_gives_the_same_files() {
    let long = format!("{}/{}.html", "d".repeat(90), "n".repeat(90));
    let mut files = [SITE, &[("a.htm", "one"), ("a.html", "two"), ("a.md", "three"), (&long, "four")]].concat();
    let sandbox = site(&files);
    sandbox.run("-t markdown site -o from-folder").ok();
    files.reverse();
    for (index, archive) in [zip(&files), tar(&files), gzip(tar(&files)), gzip(zip(&files))].iter().enumerate() {
        sandbox.write("archive", archive);
        sandbox.run(&format!("-t markdown archive -o named-{index}")).ok();
        sandbox.pipe(&format!("-t markdown -o piped-{index}"), archive).ok();
        assert_eq!(sandbox.files(&format!("named-{index}")), sandbox.files("from-folder"));
        assert_eq!(sandbox.files(&format!("piped-{index}")), sandbox.files("from-folder"));
    }
}

#[test]
fn names_that_collide_are_all_kept_and_links_follow_them() {
    let sandbox = site(&[
        ("a.md", "notes"),
        ("a.html", "long"),
        ("a.htm", "short"),
        ("a~2.html", "own"),
        ("b.md/c.txt", "inside"),
        ("b.html", "<a href=a.htm>S</a> <a href=a.html>L</a> <a href=a.md>N</a>"),
    ]);
    sandbox.run("-t markdown site -o out").ok();
    let texts = ["a.md", "a~2.md", "a~3.md", "a~4.md", "b.md/c.txt"].map(|name| sandbox.read(&format!("out/{name}")));
    assert_eq!(texts, ["notes", "own\n", "long\n", "short\n", "inside"]);
    assert_eq!(sandbox.read("out/b~2.md"), "[S](a~4.md) [L](a~3.md) [N](a.md)\n");
}

#[test]
fn of_members_with_the_same_name_the_last_wins_and_both_are_kept() {
    let renamed = |archive| replaced(archive, "b.html", "a.html");
    let twice = renamed(renamed(zip(&[("a.html", "one"), ("b.html", "two")])));
    for archive in [twice, tar(&[("a.html", "one"), ("a.html", "two")])] {
        let sandbox = Sandbox::new();
        sandbox.pipe("-o out", archive).ok();
        assert_eq!(sandbox.read("out/a.txt") + &sandbox.read("out/a~2.txt"), "two\none\n");
    }
}

#[test]
fn nothing_is_written_outside_the_folder() {
    let (sandbox, long) = (Sandbox::new(), format!("{}.html", "é".repeat(300)));
    let files = [("../up.html", "a"), ("/root.html", "b"), ("up.html", "c"), ("d\\e.html", "d"), (&long, "e")];
    sandbox.pipe("-o deep/out", zip(&files)).ok();
    let names = sandbox.names("");
    assert_eq!(names[..4], ["d/e.txt", "root.txt", "up.txt", "up~2.txt"].map(|name| format!("deep/out/{name}")));
    assert_eq!(
        (names.len(), sandbox.read("deep/out/up.txt"), sandbox.read(&names[4])),
        (5, "c\n".into(), "e\n".into())
    );
}

#[test]
fn a_fragment_is_mended_along_with_its_anchor() {
    let sandbox = site(&[("a.html", "<a href='b.html#1 st'>First</a>"), ("b.html", "<a name='1 st'>Here</a>")]);
    sandbox.run("-t xhtml site -o out").ok();
    let link = sandbox.read("out/a.xhtml");
    let fragment = link.split_once("b.xhtml#").unwrap().1.split('"').next().unwrap();
    assert_has(&sandbox.read("out/b.xhtml"), &[&format!("name=\"{fragment}\"")]);
}

#[test]
fn absolute_links_find_the_folder_of_their_host() {
    let sandbox = site(&[("a.org/x.html", "<a href='http://b.org/my%20page.html'>B</a>"), ("b.org/my page.html", "B")]);
    sandbox.run("-t markdown site -o out").ok();
    assert_eq!(sandbox.read("out/a.org/x.md"), "[B](../b.org/my%20page.md)\n");
}

#[test]
fn base_is_the_address_of_the_top_of_a_site() {
    let links = "<a href='http://example.org/docs/b.html'>B</a> <a href=c.html>C</a>";
    let sandbox = site(&[("d/a.html", links), ("b.html", "B")]);
    sandbox.run("-t markdown site -o out --base http://example.org/docs").ok();
    assert_eq!(sandbox.read("out/d/a.md"), "[B](../b.md) [C](http://example.org/docs/d/c.html)\n");
    let lines = sandbox.run("-t markdown site --jsonl --base http://example.org/docs/").ok();
    assert_has(&lines.out, &["[C](http://example.org/docs/d/c.html)"]);
}

#[test]
fn several_inputs_each_keep_their_name() {
    let sandbox = Sandbox::with(&[("site/a.html", "a"), ("b.html", "<a href=site/a.html>A</a>"), ("c.css", "p {}")]);
    sandbox.write("old.tar.gz", gzip(tar(&[("d.html", "d")])));
    sandbox.write("site/e.html.gz", gzip("e"));
    sandbox.run("-t markdown site b.html c.css old.tar.gz -o out").ok();
    assert_eq!(sandbox.names("out"), ["b.md", "c.css", "old/d.md", "site/a.md", "site/e.md"]);
    assert_eq!(sandbox.read("out/b.md") + &sandbox.read("out/site/e.md"), "[A](site/a.md)\ne\n");
}

#[test]
fn an_output_folder_inside_the_input_is_not_read() {
    let sandbox = site(SITE);
    sandbox.run("-t xhtml site -o site/out --report site/report").ok();
    let first = sandbox.files("");
    sandbox.run("-t xhtml site -o site/out --report site/report").ok();
    assert_eq!(sandbox.files(""), first);
}

#[test]
fn an_output_folder_around_the_input_leaves_the_input_alone() {
    let sandbox = site(&[("a.txt", "outer"), ("site/a.txt", "inner")]);
    let before = sandbox.files("site");
    sandbox.run("site -o .").ok();
    assert_eq!((sandbox.files("site"), sandbox.read("site~2/a.txt")), (before, "inner".into()));
}

#[test]
fn a_damaged_member_is_named_and_the_rest_go_on() {
    let (sandbox, large) = (Sandbox::new(), "filler ".repeat(9000) + "omega");
    let archive = zip(&[("a.html", "alpha"), ("b.html", "beta"), ("c.html", &large), ("d.html", "delta")]);
    sandbox.write("site.zip", replaced(replaced(archive, "beta", "bxta"), "omega", "omxga"));
    sandbox.run("site.zip -o out").ends(1, "site.zip: b.html: ").ends(1, "site.zip: c.html: ").ends(1, "2 failed");
    assert_eq!(sandbox.names("out"), ["a.txt", "d.txt"]);
}

#[test]
fn a_tar_is_read_past_a_damaged_header_and_up_to_a_cut() {
    let archive = tar(&[("a.html", "alpha"), ("b.html", "beta"), ("c.html", "gamma")]);
    let damaged = Sandbox::new().pipe("--jsonl", replaced(archive.clone(), "b.html", "B.html"));
    assert_eq!(damaged.ends(1, "a header is damaged").column("content"), ["alpha", "gamma"]);
    let cut = Sandbox::new().pipe("--jsonl", &archive[..1538]);
    assert_eq!(cut.ends(1, "b.html: it is cut short").column("content"), ["alpha"]);
}

#[test]
fn a_binary_file_with_the_name_of_a_page_is_named_and_copied() {
    let sandbox = site(&[("a.html", "<img src=b.html alt=B>"), ("b.html", "GIF89a\0\x01")]);
    sandbox.run("-t markdown site -o out").ends(1, "site/b.html: this is a GIF picture");
    assert_eq!(sandbox.read("out/a.md") + &sandbox.read("out/b.html"), "![B](b.html)\nGIF89a\0\x01");
}

#[test]
fn the_report_has_a_row_for_every_file() {
    let sandbox = site(&[("a.html", "<blurb x=1><a href=gone.html>x</a><blurb x=2>"), ("b.txt", "abc")]);
    assert_eq!(sandbox.run("-q site -o out --verify --report report").ok().messages, "");
    let report = rows(&sandbox.read("report"));
    let digest = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    let copied = serde_json::json!({
        "version": 1, "source": "site/b.txt", "url": null, "date": null, "status": "copied", "message": null,
        "output": "b.txt", "encoding": null, "source_sha256": digest, "output_sha256": digest, "repairs": {},
        "inferences": {}, "broken_links": [], "verified": null, "complete": true, "warnings": [],
    });
    assert_eq!(report[1..], [copied]);
    assert_has(
        &report[0].to_string(),
        &[r#""status":"converted""#, r#""output":"a.txt""#, r#""unknown-tag":2"#, r#"["gone.html"],"verified":true"#],
    );
    assert_ne!(report[0]["source_sha256"], report[0]["output_sha256"]);
}

#[test]
fn update_touches_only_what_would_change() {
    let large = "0123456789".repeat(300_000);
    let sandbox = site(&[("a.html", "same"), ("b.html", "old"), ("c.html", "<b>c</b>"), ("d.dat", &large)]);
    let statuses = |arguments: &str| {
        sandbox.run(&format!("site -o out --update --report report {arguments}")).ok();
        column(&sandbox.read("report"), "status")
    };
    assert_eq!(statuses(""), ["converted", "converted", "converted", "copied"]);
    let modified = || fs::metadata(sandbox.path("out/a.txt")).unwrap().modified().unwrap();
    let before = modified();
    sandbox.write("site/b.html", "new words");
    sandbox.write("out/c.txt", "*x*\n");
    assert_eq!(statuses(""), ["current", "converted", "converted", "current"]);
    assert_eq!(statuses("--width 5"), ["current", "converted", "current", "current"]);
    assert_eq!((modified(), sandbox.read("out/d.dat")), (before, large));
}

#[test]
fn a_run_clears_what_a_killed_one_left() {
    let sandbox = site(SITE);
    sandbox.run("site -o clean").ok();
    sandbox.write("again/.html2x-partial/7", "half a pa");
    sandbox.run("site -o again").ok();
    assert_eq!(sandbox.files("again"), sandbox.files("clean"));
    assert!(!sandbox.path("again/.html2x-partial").exists());
}

#[test]
fn lines_name_their_source_and_keep_links_as_written() {
    let outcome = Sandbox::new().pipe("-t markdown --jsonl", tar(&SITE[..2])).ends(0, "1 page converted, 1 skipped");
    assert_has(
        &outcome.out,
        &[r#"{"source":"-/index.html","url":null,"date":null,"title":"Home","content":"#, "1996.HTM#may"],
    );
}

#[cfg(unix)]
mod links_and_odd_names {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn names_that_are_not_utf_8_are_kept_and_linked() {
        use std::os::unix::ffi::OsStrExt;

        let sandbox = site(&[("a.html", "<a href=caf%E9.html>1</a> <a href=caf&egrave;.html>2</a>")]);
        sandbox.write(std::ffi::OsStr::from_bytes(b"site/caf\xe9.html"), "acute");
        sandbox.write(std::ffi::OsStr::from_bytes(b"site/caf\xe8.html"), "grave");
        sandbox.run("-t markdown site -o out").ok();
        assert_eq!(sandbox.names("out"), ["a.md", "caf%E8.md", "caf%E9.md"]);
        assert_eq!(sandbox.read("out/a.md"), "[1](caf%25E9.md) [2](caf%25E8.md)\n");
    }

    #[test]
    fn a_dangling_link_is_named_with_no_control_character() {
        let sandbox = site(&[("a.html", "a")]);
        symlink("nowhere", sandbox.path("site/b\x1b[2J\n.html")).unwrap();
        symlink(".", sandbox.path("site/circle")).unwrap();
        sandbox.run("site -o out").ends(1, "site/b\u{fffd}[2J\u{fffd}.html: ").ends(1, "site/circle: warning: ");
        assert_eq!(sandbox.names("out"), ["a.txt"]);
    }

    #[test]
    fn a_link_in_an_archive_never_leads_out_of_it() {
        let (sandbox, mut archive) = (Sandbox::with(&[("private/a.html", "private")]), ::tar::Builder::new(Vec::new()));
        let mut header = ::tar::Header::new_gnu();
        header.set_entry_type(::tar::EntryType::Symlink);
        header.set_size(0);
        archive.append_link(&mut header, "door", sandbox.path("private")).unwrap();
        let joined = [archive.into_inner().unwrap(), tar(&[("door/b.html", "b")])].concat();
        sandbox.pipe("-o out", joined).ends(0, "door: warning: skipped");
        assert_eq!(sandbox.names(""), ["out/door/b.txt", "private/a.html"]);
    }

    #[test]
    fn nothing_is_written_through_a_link_in_the_output() {
        let sandbox = site(&[("a.html", "a"), ("d/b.html", "b")]);
        sandbox.write("private/file", "private");
        fs::create_dir(sandbox.path("out")).unwrap();
        symlink("../private/file", sandbox.path("out/a.txt")).unwrap();
        symlink("../private", sandbox.path("out/d")).unwrap();
        sandbox.run("site -o out").ends(1, "out/d is a link");
        assert_eq!((sandbox.names("private"), sandbox.read("private/file")), (vec!["file".into()], "private".into()));
        assert_eq!(sandbox.read("out/a.txt"), "a\n");
    }

    #[test]
    fn a_file_that_an_input_links_to_is_not_overwritten() {
        let sandbox = site(&[("a.html", "page")]);
        sandbox.write("out/a.txt", "notes");
        symlink("../out/a.txt", sandbox.path("site/notes.txt")).unwrap();
        sandbox.run("site -o out").ok();
        assert_eq!(sandbox.read("out/a.txt") + &sandbox.read("out/a~2.txt"), "notespage\n");
    }
}

#[test]
fn a_tar_that_stops_between_members_is_warned_of() {
    let whole = support::archives::tar(&[("a.html", "Ebb"), ("b.html", "Flood")]);
    let sandbox = Sandbox::new();
    for arguments in ["--jsonl", "-o out", "--book"] {
        for length in [600, 1024] {
            sandbox.pipe(arguments, &whole[..length]).ends(0, "the tar has no end mark");
        }
        assert!(!sandbox.pipe(arguments, &whole).ok().messages.contains("warning"));
    }
}

#[test]
fn a_fault_in_unpacking_names_the_packing() {
    Sandbox::new().pipe("", b"\xfd7zXZ\0\0\x04\xe6\xd6\xb4\x46\x02\0").ends(1, "the xz data is");
    Sandbox::new().pipe("", b"BZh91AY&SY\0\0").ends(1, "the bzip2 data is");
}

#[test]
fn a_page_with_no_extension_may_start_with_later_tags() {
    let sandbox = Sandbox::with(&[("site/a", "<div>Ebb</div>"), ("site/b", "<script>go()</script>Flood")]);
    sandbox.run("--jsonl site").ends(0, "2 pages converted");
}
