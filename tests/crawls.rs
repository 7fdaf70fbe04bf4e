//! WARC and ARC files, sound and damaged.

#![cfg(feature = "cli")]

#[path = "crawls/completeness.rs"]
mod completeness;
#[path = "crawls/damage.rs"]
mod damage;
mod support;

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, ZlibEncoder};
use support::archives::{DATE, HTML, chunked, gzip, http, page, record, replaced, response, tar, zip};
use support::{Outcome, Sandbox, assert_has, column};

fn lines(crawl: impl AsRef<[u8]>) -> Outcome {
    Sandbox::new().pipe("--jsonl", crawl)
}

fn three() -> [Vec<u8>; 3] {
    ["one", "two", "three"].map(|word| page(&format!("http://a.org/{word}"), word))
}

#[test]
fn a_crawl_is_read_plain_or_gzipped_by_record_or_whole() {
    let records = [
        record("warcinfo", "", "", "software: none"),
        record("request", "http://a.org/", "", "GET / HTTP/1.0\r\n\r\n"),
        page("<http://a.org/>", "<title>Home</title>"),
        response("http://a.org/a.html", "Content-Type: image/gif\r\n", "GIF89a"),
        record("response", "http://a.org/gone", "", http(404, HTML, "Not found")),
    ];
    let wanted = format!(r#"{{"source":"-","url":"http://a.org/","date":"{DATE}","title":"Home","content":"#);
    for crawl in [records.concat(), gzip(records.concat()), records.iter().flat_map(gzip).collect()] {
        let out = lines(crawl).ends(0, "1 page converted, 2 skipped\n").out;
        assert!(out.starts_with(&wanted) && out.lines().count() == 1, "{out}");
    }
}

#[test]
fn codings_are_undone_only_where_the_body_bears_them_out() {
    let body = "<p>The tide is out";
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    let mut raw = DeflateEncoder::new(Vec::new(), Compression::fast());
    zlib.write_all(body.as_bytes()).and(raw.write_all(body.as_bytes())).unwrap();
    // One block that is stored as it is, and the empty last block.
    let brotli = [&((body.len() as u32 - 1) << 4 | 1 << 20).to_le_bytes()[..3], body.as_bytes(), &[3]].concat();
    for (fields, stored) in [
        ("Transfer-Encoding: chunked", chunked(body)),
        ("Transfer-Encoding: chunked", body.into()),
        ("content-encoding: GZIP", gzip(body)),
        ("Content-Encoding: gzip", body.into()),
        ("Content-Encoding: gzip\r\nTransfer-Encoding:\r\n chunked", chunked(gzip(body))),
        ("Content-Encoding: gzip\r\nTransfer-Encoding: chunked", gzip(body)),
        ("Content-Encoding: deflate", zlib.finish().unwrap()),
        ("Content-Encoding: deflate", raw.finish().unwrap()),
        ("Content-Encoding: br", brotli),
        ("Content-Encoding: br", body.into()),
    ] {
        let crawl = response("http://a.org/", &format!("{HTML}{fields}\r\n"), stored);
        assert_eq!(lines(crawl).ok().column("content"), ["The tide is out"], "{fields}");
    }
}

#[test]
fn pages_are_found_in_every_kind_of_record() {
    let crawl = [
        response("http://a.org/1", "Content-Type: TEXT/HTML; charset=koi8-r\r\n", b"\xcd\xc9\xd2"),
        record("resource", "file:///2", HTML, "resource"),
        response("http://a.org/3", "", "<p>sniffed"),
        record("response", "http://a.org/4.html", "", "no header"),
        record("response", "http://a.org/5", "", http(100, "", http(200, HTML, "continued"))),
        response("http://a.org/6.html", "Content-Type: text/plain\r\n", "<p>source"),
    ];
    assert_eq!(lines(crawl.concat()).ok().column("content"), ["мир", "resource", "sniffed", "no header", "continued"]);
}

#[test]
fn both_versions_of_arc_are_read() {
    let document = |line: &str, block: &[u8]| [format!("{line} {}\n", block.len()).as_bytes(), block, b"\n"].concat();
    let crawl = [
        document("filedesc://a.arc 0.0.0.0 19961104000000 text/plain", b"1 0 Tests\nURL IP-address Archive-date\n"),
        document("http://a.org/a b 192.0.2.1 19961104142103 text/html", &http(200, HTML, "one")),
        document("http://a.org/c 192.0.2.1 199611041422 text/html 200 - - 0 a.arc", b"two"),
    ];
    let outcome = lines(crawl.iter().flat_map(gzip).collect::<Vec<_>>()).ok();
    assert_eq!(outcome.column("url"), ["http://a.org/a b", "http://a.org/c"]);
    assert_eq!(outcome.column("date"), ["1996-11-04T14:21:03Z", "1996-11-04T14:22:00Z"]);
    assert_eq!(outcome.column("content"), ["one", "two"]);
}

#[test]
fn a_crawl_is_mirrored_by_host_with_its_links_working() {
    let links = "<a href='https://B.org:443/d/#top'>1</a> <a href=moved>2</a> <a href=again>3</a> <a href=same>4</a>
        <a href='find.cgi?q=a/b'>5</a> <a href=gone.html>6</a> <img src=/i.gif alt=7> <a href=//c.org/x>8</a>";
    let crawl = [
        record("response", "http://a.org/", "WARC-Date: 1997-01-01T00:00:00Z\r\n", http(200, HTML, "later")),
        page("http://a.org/", links),
        record("response", "http://b.org/d/", "WARC-Payload-Digest: sha1:X\r\n", http(200, HTML, "b")),
        record("response", "http://a.org/moved", "", http(301, "Location: //b.org/d/index.html\r\n", "")),
        page("http://b.org/d/index.html", "b too"),
        record("revisit", "http://a.org/again", "WARC-Refers-To-Target-URI: http://b.org/d/\r\n", ""),
        record("revisit", "http://a.org/same", "WARC-Payload-Digest: sha1:X\r\n", http(200, HTML, "")),
        page("http://a.org/find.cgi?q=a/b", "found"),
        response("http://a.org/i.gif", "Content-Type: image/gif\r\nContent-Encoding: gzip\r\n", gzip("GIF89a")),
    ];
    let sandbox = Sandbox::new();
    sandbox.pipe("-t markdown -o out --report report", crawl.concat()).ends(0, "1 broken link");
    let wanted = "[1](../b.org/d/index~2.md#top) [2](../b.org/d/index.md) [3](again.md) \
        [4](same.md) [5](find@q=a%252Fb.cgi.md) [6](http://a.org/gone.html) ![7](i.gif) [8](http://c.org/x)\n";
    assert_eq!(sandbox.read("out/a.org/index.md"), wanted);
    let texts = ["index~2.md", "find@q=a%2Fb.cgi.md", "i.gif"].map(|name| sandbox.read(&format!("out/a.org/{name}")));
    assert_eq!(sandbox.read("out/a.org/again.md") + &sandbox.read("out/a.org/same.md"), "b\nb\n");
    assert_eq!(texts, ["later\n", "found\n", "GIF89a"]);
    assert_has(&column(&sandbox.read("report"), "message").join("\n"), &["HTTP status 301"]);
}

#[test]
fn crawls_in_a_folder_are_opened() {
    let sandbox = Sandbox::new();
    sandbox.write("crawls/1.warc.gz", gzip(page("http://a.org/", "one")));
    sandbox.write("crawls/2.warc", page("http://b.org/", "two"));
    sandbox.write("crawls/3.arc", "the other kind of ARC");
    assert_eq!(sandbox.run("--jsonl crawls").ok().column("source"), ["crawls/1.warc.gz", "crawls/2.warc"]);
}

#[test]
fn what_remains_of_a_truncated_capture_is_converted() {
    let marked = record("response", "http://a.org/", "WARC-Truncated: length\r\n", http(200, HTML, "begun"));
    assert_eq!(lines(marked).ends(0, "warning: the crawler truncated it").column("content"), ["begun"]);
    let whole = three().concat();
    let outcome = lines(&whole[..whole.len() - 6]).ends(1, "http://a.org/three: it is cut short");
    assert_eq!(outcome.column("content"), ["one", "two", "thr"]);
}

#[test]
fn the_records_after_a_damaged_one_are_read() {
    let [one, two, three] = three();
    let no_length = [one.clone(), replaced(two.clone(), "Content-Length", "Content-Lemgth"), three.clone()].concat();
    assert_eq!(lines(no_length).ends(1, "after http://a.org/one").column("content"), ["one", "three"]);
    let with_damage_at = |place: fn(usize) -> usize| {
        let mut member = gzip(&two);
        let at = place(member.len());
        member[at] |= 0x06;
        member[at] ^= 0x80;
        lines([gzip(&one), member, gzip(&three)].concat()).ends(1, "1 failed")
    };
    for in_header_or_data in [|_| 0, |_| 10] {
        assert_eq!(
            with_damage_at(in_header_or_data).ends(1, "after http://a.org/one").column("content"),
            ["one", "three"]
        );
    }
    let in_checksum = with_damage_at(|length| length - 6).ends(1, "http://a.org/two: the gzip data is damaged");
    assert_eq!(in_checksum.column("content"), ["one", "two", "three"]);
}

#[test]
fn a_page_that_inflates_past_the_limit_is_refused() {
    let large = response("http://a.org/large", &format!("{HTML}Content-Encoding: gzip\r\n"), gzip(vec![b'x'; 4 << 20]));
    let outcome = Sandbox::new().pipe("--jsonl --max-size 1M", [large, page("http://a.org/", "next")].concat());
    assert_eq!(outcome.ends(1, "http://a.org/large: the page is over the limit of 1 MiB").column("content"), ["next"]);
}

#[test]
fn any_number_of_threads_gives_the_same_bytes_in_input_order() {
    let urls: Vec<_> = (0..3000).map(|number| format!("http://a.org/{number}")).collect();
    let body = |number: usize| "<p>word <blurb>".repeat(if number.is_multiple_of(500) { 9000 } else { number % 9 });
    let sandbox = Sandbox::new();
    sandbox
        .write("crawl", urls.iter().enumerate().flat_map(|(number, url)| page(url, &body(number))).collect::<Vec<_>>());
    let run = |jobs| {
        let outcome = sandbox.run(&format!("--jsonl crawl -v -j {jobs} --report report")).ok();
        (outcome.out, outcome.messages, sandbox.read("report"))
    };
    let alone = run(1);
    assert_eq!(column(&alone.0, "url"), urls);
    assert!(run(2) == alone && run(7) == alone);
}

#[test]
fn no_damage_to_an_archive_makes_the_command_crash() {
    let coded = response("http://a.org/c", &format!("{HTML}Transfer-Encoding: chunked\r\n"), chunked(gzip("coded")));
    let (files, warc) = ([("a.html", "<a href=d/b.html>b</a>"), ("d/b.html", "b")], [three().concat(), coded].concat());
    let arc = b"filedesc://a 0 19960101000000 text/plain 0\n\nhttp://a.org/ 0 19960101000000 text/html 1\na\n".to_vec();
    let mut random = fastrand::Rng::with_seed(1866);
    for sound in [three().iter().flat_map(gzip).collect(), warc, arc, zip(&files), tar(&files), gzip(tar(&files))] {
        for round in 0..30 {
            let (sandbox, mut bytes) = (Sandbox::new(), sound.clone());
            for _ in 0..random.usize(1..4) {
                bytes[random.usize(..sound.len())] = random.u8(..);
            }
            bytes.truncate(if round % 3 == 0 { random.usize(..sound.len()) } else { sound.len() });
            let outcome = sandbox.pipe("-o out/ --report out/report", &bytes);
            assert!(outcome.status < 2 && !outcome.messages.contains("run again"), "{outcome:?} for {bytes:?}");
            assert!(sandbox.names("").iter().all(|name| name.starts_with("out/")));
        }
    }
}
