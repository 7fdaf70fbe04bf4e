//! Captures that are not whole, pieces that make a whole, and which capture gets the name and the links.

use crate::lines;
use crate::support::archives::{HTML, capture_of, chunked, gzip, http, noise, page, record, response};
use crate::support::{Sandbox, assert_has, column};

const URL: &str = "http://a.org/log.html";
const BODY: &str = "Left at dawn, back by dusk";

fn with_length(length: usize, body: &str) -> Vec<u8> {
    response(URL, &format!("{HTML}Content-Length: {length}\r\n"), body)
}

fn range(start: usize, end: usize, fields: &str) -> Vec<u8> {
    let fields = format!("{HTML}Content-Range: bytes {start}-{}/{}\r\n{fields}", end - 1, BODY.len());
    record("response", URL, "", http(206, &fields, &BODY[start..end]))
}

fn mirrored(crawl: &[Vec<u8>]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.pipe("-t markdown -o out --report report", crawl.concat()).ok();
    sandbox
}

#[test]
fn a_short_body_is_warned_of_unless_it_lacks_only_a_byte_or_two() {
    assert_eq!(lines(with_length(BODY.len() + 2, BODY)).ok().messages, "html2x: 1 page converted\n");
    let short = lines(with_length(BODY.len() + 3, BODY)).ends(0, "only 26 of its 29 bytes are there");
    assert_eq!(short.ends(0, "; 1 incomplete").column("content"), [BODY]);
    assert_eq!(column(&mirrored(&[with_length(99, BODY)]).read("report"), "complete"), ["false"]);
}

#[test]
fn the_length_of_a_body_that_the_crawler_decoded_says_nothing() {
    let decoded = response(URL, &format!("{HTML}Content-Encoding: gzip\r\nContent-Length: 46\r\n"), BODY);
    assert_eq!(lines(decoded).ok().messages, "html2x: 1 page converted\n");
}

#[test]
fn a_missing_last_chunk_is_warned_of_wherever_the_body_ends() {
    let whole = chunked(BODY);
    let last = whole.len() - "0\r\nTrailer: x\r\n\r\n".len();
    for end in 9..=last {
        let crawl = response(URL, &format!("{HTML}Transfer-Encoding: chunked\r\n"), &whole[..end]);
        let content = lines(crawl).ends(0, "its last chunk is missing").column("content");
        assert!(BODY.starts_with(&content[0]), "{end}: {content:?}");
    }
}

#[test]
fn ranges_that_make_a_whole_are_joined_in_any_order() {
    for crawl in [vec![range(0, 26, "")], vec![range(15, 26, ""), range(0, 9, ""), range(4, 20, "")]] {
        let outcome = lines(crawl.concat()).ok();
        assert_eq!((outcome.column("content"), &*outcome.messages), (vec![BODY.into()], "html2x: 1 page converted\n"));
    }
    assert_eq!(lines(range(0, 12, "")).ends(0, "only 12 of its 26 bytes").column("content"), ["Left at dawn"]);
    let of_two_versions = [range(0, 12, "ETag: \"a\"\r\n"), range(12, 26, "ETag: \"b\"\r\n")].concat();
    lines(of_two_versions).ends(0, "2 pages converted; 2 incomplete");
}

#[test]
fn a_download_that_was_resumed_is_whole_and_gets_the_name() {
    let sandbox = mirrored(&[with_length(BODY.len(), &BODY[..12]), range(12, 26, "")]);
    assert_eq!(sandbox.read("out/a.org/log.md").trim(), BODY);
    assert_eq!(sandbox.read("out/a.org/log~2.md"), "Left at dawn\n");
}

#[test]
fn segments_are_joined_across_files() {
    let block = http(200, HTML, BODY);
    let first = record("response", URL, "WARC-Record-ID: <urn:x:1>\r\nWARC-Segment-Number: 1\r\n", &block[..20]);
    let later = |number: u32, more: &str, bytes: &[u8]| {
        record(
            "continuation",
            URL,
            &format!("WARC-Segment-Origin-ID: <urn:x:1>\r\nWARC-Segment-Number: {number}\r\n{more}"),
            bytes,
        )
    };
    let (second, third) = (later(2, "", &block[20..59]), later(3, "WARC-Segment-Total-Length: 73\r\n", &block[59..]));
    let sandbox = Sandbox::new();
    sandbox.write("1.warc", [first, second].concat());
    sandbox.write("2.warc.gz", gzip(third));
    for arguments in ["1.warc 2.warc.gz", "2.warc.gz 1.warc"] {
        let outcome = sandbox.run(&format!("--jsonl {arguments}")).ends(0, "1 page converted\n");
        assert_eq!(outcome.column("content"), [BODY]);
    }
    assert_eq!(sandbox.run("--jsonl 1.warc").ends(0, "some segments").column("content"), ["Left at dawn"]);
}

#[test]
fn the_answer_to_a_head_request_is_no_page() {
    let (asked, empty) = (record("request", URL, "", "HEAD /log.html HTTP/1.0\r\n\r\n"), response(URL, HTML, ""));
    let known = lines([asked, empty.clone(), page(URL, BODY)].concat()).ok();
    assert_eq!(known.messages, "html2x: 1 page converted, 1 skipped\n");
    assert_eq!(lines(with_length(26, "")).ends(0, "it has no body").out, "");
    assert_eq!(mirrored(&[empty, page(URL, BODY)]).read("out/a.org/log.md").trim(), BODY);
}

#[test]
fn links_lead_to_the_whole_capture_that_is_nearest_in_time() {
    let home = |year| capture_of(year, "http://a.org/", "", http(200, HTML, "<a href=log.html>Log</a>"));
    let log = |year, status, fields: &str| {
        capture_of(year, URL, "", http(status, &format!("{HTML}{fields}"), format!("Of {year}")))
    };
    let cut = "Content-Length: 99\r\n";
    let sandbox = mirrored(&[
        home(1995),
        home(2003),
        log(1995, 200, cut),
        log(1997, 200, ""),
        log(2001, 200, ""),
        log(2003, 404, ""),
    ]);
    let texts = ["index", "index~2", "log", "log~2", "log~3"].map(|name| sandbox.read(&format!("out/a.org/{name}.md")));
    assert_eq!(texts, ["[Log](log.md)\n", "[Log](log~2.md)\n", "Of 1997\n", "Of 2001\n", "Of 1995\n"]);
}

#[test]
fn a_revisit_is_written_under_its_own_address_with_its_own_status() {
    let version = |year: u32| {
        let fields = format!("WARC-Record-ID: <urn:x:{year}>\r\nWARC-Payload-Digest: sha1:{year}\r\n");
        capture_of(year, URL, &fields, http(200, HTML, format!("<a href=map.html>Of {year}</a>")))
    };
    let revisit =
        |name: &str, fields: &str, block: &[u8]| record("revisit", &format!("http://b.org/{name}"), fields, block);
    let named = format!("WARC-Refers-To-Target-URI: {URL}\r\n");
    let sandbox = mirrored(&[
        revisit("record", "WARC-Refers-To: <urn:x:1995>\r\n", b""),
        version(1994),
        version(1995),
        version(1999),
        revisit("digest", &format!("{named}WARC-Payload-Digest: sha1:1999\r\n"), &http(200, HTML, "")),
        revisit("date", &format!("{named}WARC-Refers-To-Date: 1999-01-01T00:00:00Z\r\n"), b""),
        revisit("unchanged", &named, &http(304, "", "")),
        revisit("gone", "WARC-Payload-Digest: sha1:1999\r\n", &http(404, HTML, "")),
        revisit("other", &format!("{named}WARC-Payload-Digest: sha1:2000\r\n"), b""),
        record("response", "http://b.org/lost", "WARC-Record-ID: <urn:x:0>\r\n", http(404, HTML, "Not found")),
        revisit("lost-again", "WARC-Refers-To: <urn:x:0>\r\n", b""),
        page("http://b.org/map.html", "Map"),
    ]);
    assert_eq!(sandbox.names("out/b.org"), ["date.md", "digest.md", "map.md", "record.md", "unchanged.md"]);
    for (name, year) in [("record", 1995), ("digest", 1999), ("date", 1999), ("unchanged", 1995)] {
        assert_eq!(sandbox.read(&format!("out/b.org/{name}.md")), format!("[Of {year}](map.md)\n"));
    }
    assert_has(&sandbox.read("report"), &["HTTP status 404", "skipped: a revisit of no page or file in the input"]);
}

#[test]
fn heads_are_read_as_old_servers_wrote_them() {
    for head in [
        "HTTP/1.0 200 OK\nContent-Type: text/html\n",
        "HTTP/1.0 200 OK\rContent-Type: text/html\r\r",
        "\r\n\r\nHTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n",
        "HTTP/1.0 200 OK\r\nServer: x\r\r\nContent-type : text/html\r\r\n\r\r\n",
        "HTTP/1.0 200 OK\r\nUse of uninitialized value\r\nContent-Type: text/html\r\n\r\n",
        "HTTP/1.0 200\nLink:\n <http://a.org/>; rel=up\nContent-Type: text/html\n  ",
    ] {
        for body in ["<p>Ebb\n\n<p>Flood", "Ebb\n\n<p>Flood"].into_iter().take(if head.ends_with(' ') { 1 } else { 2 })
        {
            let crawl = record("response", "http://a.org/tide.dat", "", format!("{head}{body}"));
            assert_eq!(lines(crawl).ok().column("content"), ["Ebb\n\nFlood"], "{head:?}");
        }
    }
}

#[test]
fn a_stale_coding_of_any_kind_changes_nothing() {
    let picture = [b"GIF89a\x10\0\x10\0", &noise(3000)[..]].concat();
    for coding in ["gzip", "deflate", "br", "zstd", "compress", "x-gzip, br", "utf-8"] {
        let fields = |kind: &str| format!("Content-Type: {kind}\r\nContent-Encoding: {coding}\r\n");
        let sandbox = mirrored(&[
            response("http://a.org/1", &fields("text/html"), "Маяк и прилив"),
            response("http://a.org/2", &fields("text/html; charset=koi8-r"), b"\xed\xc1\xd1\xcb"),
            response("http://a.org/3.gif", &fields("image/gif"), &picture),
        ]);
        assert_eq!(
            sandbox.read("out/a.org/1.md") + &sandbox.read("out/a.org/2.md"),
            "Маяк и прилив\nМаяк\n",
            "{coding}"
        );
        assert!(sandbox.files("out")["a.org/3.gif"] == picture, "{coding}");
    }
}

#[test]
fn a_body_may_be_several_gzip_members_or_zstandard() {
    let members = [gzip(&BODY[..7]), gzip(&BODY[7..]), b"\r\n".to_vec()].concat();
    for (coding, body) in [("gzip", members), ("zstd", zstd::encode_all(BODY.as_bytes(), 1).unwrap())] {
        let outcome = lines(response(URL, &format!("{HTML}Content-Encoding: {coding}\r\n"), body));
        assert_eq!(outcome.ends(0, "converted\n").column("content"), [BODY]);
    }
}

#[test]
fn a_packed_download_is_copied_as_it_was_served() {
    let served = |url, kind: &str, body: &[u8]| {
        response(url, &format!("Content-Type: {kind}\r\nContent-Encoding: x-gzip\r\n"), body)
    };
    let (chart, log) = (gzip("%!PS"), gzip(BODY));
    let sandbox = mirrored(&[
        served("http://a.org/chart.ps.gz", "application/postscript", &chart),
        served("http://a.org/log.html.gz", "text/html", &log),
    ]);
    assert_eq!((&sandbox.files("out")["a.org/chart.ps.gz"], sandbox.read("out/a.org/log.md").trim()), (&chart, BODY));
}

#[test]
fn a_run_that_gives_no_page_says_so() {
    let sandbox = Sandbox::new();
    sandbox
        .pipe("--jsonl --report report", response(URL, "Content-Type: text/plain\r\n", BODY))
        .ends(0, "warning: no page");
    assert_eq!(column(&sandbox.read("report"), "warnings"), ["[]", r#"["no page was found in the input"]"#]);
}

#[test]
fn a_body_that_was_decoded_and_broke_off_is_warned_of() {
    let decoded = response(URL, &format!("{HTML}Content-Encoding: gzip\r\nContent-Length: 4000\r\n"), BODY);
    assert_eq!(lines(decoded).ends(0, "; 1 incomplete").column("content"), [BODY]);
}

#[test]
fn words_that_a_broken_head_swallows_are_quoted() {
    let with =
        |rest: &str| lines(record("response", URL, "", format!("HTTP/1.0 200 OK\nContent-Type: text/html{rest}")));
    with("\nWarning: shallow water\n<p>Ebb").ends(0, "part of it: \"Warning: shallow water\"");
    with("\n   Shallow water\n<p>Ebb").ends(0, "part of it: \"Shallow water\"");
    with("\nShallow water\nDepth: 2 m\n\n<p>Ebb").ends(0, "part of it: \"Shallow water\"");
    with("<b>Shallow</b>\n<p>Ebb").ends(0, "<b>Shallow</b>");
    assert_eq!(with("\nServer: x\n<p>Ebb").ok().messages, "html2x: 1 page converted\n");
}

#[test]
fn line_ends_may_be_the_wrong_way_round() {
    let served = |url, kind: &str, body: &str| {
        record("response", url, "", format!("HTTP/1.0 200 OK\n\rServer: x\n\rContent-Type: {kind}\n\r\n\r{body}"))
    };
    let sandbox = mirrored(&[
        served("http://a.org/log.dat", "text/html", BODY),
        served("http://a.org/a.gif", "image/gif", "GIF89a"),
    ]);
    assert_eq!(sandbox.read("out/a.org/log.dat.md").trim(), BODY);
    assert_eq!(sandbox.read("out/a.org/a.gif"), "GIF89a");
}

#[test]
fn the_start_of_a_body_does_not_hide_the_rest() {
    let content =
        |field: &str, body: &[u8]| lines(response(URL, &format!("{HTML}{field}\r\n"), body)).ok().column("content");
    assert_eq!(content("Content-Encoding: gzip", &[&b"\n\n"[..], &gzip(BODY)].concat()), [BODY]);
    assert_eq!(content("Transfer-Encoding: chunked", b"0\nboats today"), ["0 boats today"]);
    assert_eq!(content("Transfer-Encoding: chunked", &chunked("")), [""]);
}

#[test]
fn a_digest_is_the_same_in_any_case() {
    let original = record("response", URL, "WARC-Payload-Digest: sha256:AB12\r\n", http(200, HTML, BODY));
    let again = record("revisit", "http://a.org/copy", "WARC-Payload-Digest: SHA256:ab12\r\n", "");
    assert_eq!(mirrored(&[original, again]).read("out/a.org/copy.md").trim(), BODY);
}
