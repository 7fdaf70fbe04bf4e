//! Names as old systems and mirroring tools spelled them, and the way into a converted site.

use crate::site;
use crate::support::archives::{HTML, http, page, record, response, stored_zip};
use crate::support::{Sandbox, assert_has};

/// Converts a site of a page with one link and of other files, and gives the link's new address.
fn leads(head: &str, address: &str, names: &[&str]) -> String {
    let sandbox = site(&names.iter().map(|&name| (name, "<p>There")).collect::<Vec<_>>());
    sandbox.write("site/d/from.html", format!("{head}<a href=\"{address}\">Go</a>"));
    sandbox.run("-t markdown --body-only site -o out").ok();
    address_in(&sandbox.read("out/d/from.md"))
}

fn address_in(markdown: &str) -> String {
    markdown
        .split_once("[Go](")
        .and_then(|(_, rest)| rest.split_once(')'))
        .unwrap_or_else(|| panic!("{markdown}"))
        .0
        .to_owned()
}

#[test]
fn a_link_finds_its_file_however_that_was_renamed() {
    for (address, name, wanted) in [
        ("Caf\u{e9}.html", "d/cafe\u{301}.html", "cafe%CC%81.md"),
        ("..\\e\\a.htm", "e/a.htm", "../e/a.md"),
        ("e%5Ca.htm", "d/e/a.htm", "e/a.md"),
        ("a.htm", "d/A.HTM;1", "A.md"),
        ("./", "d/index.html.en", "index.en.md"),
        ("a.html", "d/a.html.ru.koi8-r", "a.ru.koi8-r.md"),
        ("find.cgi?q=a%20b", "d/find.cgi?q=a b", "find.cgi%3Fq=a%20b.md"),
        ("find.cgi?q=a/b", "d/find.cgi@q=a%2Fb.html", "find.cgi@q=a%252Fb.md"),
        ("find.cgi?q=1", "d/find.cgi%3fq%3d1", "find.cgi%253fq%253d1.md"),
        ("/d/?p=2", "d/index.html?p=2", "index.html%3Fp=2.md"),
        ("find?q=1", "d/find?q=1/index.html", "find%3Fq=1/index.md"),
        ("?p=2", "d/from.html@p=2", "from.html@p=2.md"),
        ("a.php", "d/a.php.html", "a.php.md"),
        ("http://www.a.org:8080/a.html", "a.org:8080/a.html", "../a.org%3A8080/a.md"),
        ("http://a.org/a.html", "web/1997/http:/a.org/a.html", "../web/1997/http%3A/a.org/a.md"),
    ] {
        assert_eq!(leads("", address, &[name]), wanted);
    }
}

#[test]
fn a_base_that_names_the_old_home_leads_into_the_site() {
    let names = ["index.html", "d/index.html", "d/a.html"];
    let base = |href: &str| format!("<base href='http://old.example/{href}'>");
    assert_eq!(leads(&base("~jo/d/from.html"), "index.html", &names), "index.md");
    assert_eq!(leads(&base("~jo/d/"), "../index.html#top", &names), "../index.md#top");
    assert_eq!(leads(&base("~jo/"), "d/a.html", &names), "a.md");
    assert_eq!(leads(&base("~jo/"), "b.html", &names), "http://old.example/~jo/b.html");
    assert_eq!(leads(&base("other/page.html"), "a.html", &names), "http://old.example/other/a.html");
}

#[test]
fn zip_names_are_decoded_and_linked_in_either_spelling() {
    let japanese = "<meta http-equiv=content-type content='text/html; charset=shift_jis'>";
    let cases: [(&[u8], &str, &[u8], &str); 4] = [
        (b"sch\x94n.htm", "", b"sch&ouml;n.htm", "schön.md"),
        (b"sch\x94n.htm", "", b"sch%94n.htm", "schön.md"),
        (b"d\\\x97\\\x92\xe8.htm", japanese, b"d/\x97\\\x92\xe8.htm", "d/予定.md"),
        (b"caf\xe9.htm", "", b"caf&eacute;.htm", "caf%E9.md"),
    ];
    for (name, head, address, wanted) in cases {
        let (sandbox, home) = (Sandbox::new(), [head.as_bytes(), b"<a href='", address, b"'>Go</a>"].concat());
        sandbox.pipe("-t markdown -o out", stored_zip(&[(b"a.htm", &home), (name, b"There")])).ok();
        assert_eq!(
            percent_encoding::percent_decode_str(&address_in(&sandbox.read("out/a.md"))).decode_utf8().unwrap(),
            wanted
        );
        assert_eq!(sandbox.read(&format!("out/{wanted}")), "There\n");
    }
}

#[test]
fn a_link_in_a_crawl_finds_its_capture_however_it_is_spelled() {
    let others = [
        page("http://a.org/%CD%C9%D2", "There"),
        page("http://a.org/s?q=a%26b", "There"),
        page("http://a.org/s?q=a&b", "There"),
        page("http://a.org/s?to=%2Fx", "There"),
        page("http://www.b.org/", "There"),
        record("response", "http://a.org/old", "", http(302, "Location: //b.org/#new\r\n", "")),
    ];
    let cases: [(&[u8], &str); 6] = [
        (b"\xcd\xc9\xd2", "%25CD%25C9%25D2.md"),
        (b"s?q=a%26b", "s@q=a%2526b.md"),
        (b"s?q=a&amp;b", "s@q=a%26b.md"),
        (b"s?to=/x", "s@to=%252Fx.md"),
        (b"http://b.org", "../www.b.org/index.md"),
        (b"old#gone", "../www.b.org/index.md#new"),
    ];
    for (address, wanted) in cases {
        let home = response(
            "http://a.org/",
            "Content-Type: text/html; charset=koi8-r\r\n",
            [b"<a href='", address, b"'>Go</a>"].concat(),
        );
        let sandbox = Sandbox::new();
        sandbox.pipe("-t markdown -o out", [home, others.concat()].concat()).ok();
        assert_eq!(address_in(&sandbox.read("out/a.org/index.md")), wanted);
    }
}

#[test]
fn an_id_is_kept_where_another_page_links_to_it() {
    let sandbox = site(&[("a.html", "<a href='d/#neap'>Go</a>"), ("d/index.html", "<p id=spring>One<p id=neap>Two")]);
    sandbox.run("-t markdown site -o out").ok();
    let page = sandbox.read("out/d/index.md");
    assert!(page.contains("\"neap\"") && !page.contains("spring"), "{page}");
}

#[test]
fn a_page_from_the_wayback_machine_loses_its_toolbar_and_gets_its_links_back() {
    let links = "<a href='https://web.archive.org/web/19990203040506/http://a.org/b.html#x'>B</a>
        <img src=/web/19990203040506im_/http://a.org/c.gif alt=C>";
    let saved =
        format!("<body><!-- BEGIN WAYBACK TOOLBAR INSERT -->\nCalendar\n<!-- END WAYBACK TOOLBAR INSERT -->{links}");
    let sandbox = Sandbox::new();
    sandbox.write("site/saved.html", &saved);
    sandbox.write("site/own.html", links);
    sandbox.run("-t markdown site -o out").ends(0, "warning: the Wayback Machine's toolbar");
    assert_eq!(sandbox.read("out/saved.md"), "[B](http://a.org/b.html#x) ![C](http://a.org/c.gif)\n");
    assert_has(&sandbox.read("out/own.md"), &["https://web.archive.org/web/1999"]);
    assert_has(&sandbox.pipe("-t markdown", saved).ok().out, &["Calendar", "https://web.archive.org/web/1999"]);
}

#[test]
fn pages_are_told_from_files_that_speak_of_them() {
    let sandbox = site(&[
        ("HOWTO", "Start with this:\n\n<html>\n<title>Mine</title>\n"),
        ("NOTES", "Put a <title> in each page, and an <h1> too.\n"),
        ("a.html.js", "x"),
        ("a.html.orig", "<p>x"),
        ("early", "WWW notes\n<TITLE>Early</TITLE>"),
        ("saved", "HTTP/1.0 200 OK\nServer: x\nDate: y\nContent-Type: text/html\n\n<html><p>x"),
    ]);
    sandbox.run("site -o out").ok();
    assert_eq!(sandbox.names("out"), ["HOWTO", "NOTES", "a.html.js", "a.html.orig", "early.txt", "saved.txt"]);
    for kind in
        ["\"text/html\"", "text/htm", "text/x-html", "html", "text/html,text/plain", "application/x-httpd-php", "*/*"]
    {
        let crawl = response("http://a.org/a.php", &format!("Content-Type: {kind}\r\n"), "<p>Ebb");
        assert_eq!(Sandbox::new().pipe("--jsonl", crawl).ok().column("content"), ["Ebb"], "{kind}");
    }
}

#[test]
fn the_index_leads_to_every_page_and_lists_what_failed() {
    let crawl = [
        page("http://b.org/d/x y.html", "<title>Ebb &amp; <flood></title>"),
        response("http://a.org/cut", &format!("{HTML}Content-Length: 99\r\n"), "Begun"),
        page("http://a.org/", "<title>Home</title>"),
        page("http://a.org/large", &"x".repeat(2000)),
    ];
    let sandbox = Sandbox::new();
    sandbox
        .pipe("-t markdown --body-only --index --max-size 1K -o out", crawl.concat())
        .ends(1, "the index is out/index.md");
    assert_has(
        &sandbox.read("out/index.md"),
        &[
            "3 pages and 1 failure.",
            "## a.org\n\n- [Home](a.org/index.md) (index.md, 1996-03-01 12:00)\n- [cut.md](a.org/cut.md) (1996-03-01 12:00, incomplete)\n",
            "## b.org\n\n### b.org/d/\n\n- [Ebb &",
            "](b.org/d/x%20y.md)",
            "## What failed\n\n- ",
            "a.org/large",
            "over the limit",
        ],
    );
}

#[test]
fn the_index_never_replaces_a_page_and_is_split_where_it_is_large() {
    let sandbox = site(&[("index.html", "Home"), ("contents-1.html", "Own")]);
    (0..1500).for_each(|number| sandbox.write(format!("site/{}/{number}.html", number % 3), "Page"));
    sandbox.run("-t xhtml --index --extension html site -o out").ends(0, "the index is out/contents.html");
    assert_has(&(sandbox.read("out/index.html") + &sandbox.read("out/contents-1.html")), &["Home", "Own"]);
    let addresses = |name: &str| -> Vec<String> {
        let page = sandbox.read(&format!("out/{name}"));
        page.split("<li><a href=\"").skip(1).map(|rest| rest[..rest.find('"').unwrap()].to_owned()).collect()
    };
    let mut parts = addresses("contents.html");
    parts.dedup();
    let mut reached: Vec<_> = parts.iter().flat_map(|part| addresses(part)).chain(parts.clone()).collect();
    reached.push("contents.html".to_owned());
    reached.sort();
    assert_eq!((parts.len(), reached), (2, sandbox.names("out")));
    sandbox.run("--index site/index.html -o one.txt").ends(2, "for a folder");
}
