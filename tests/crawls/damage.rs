//! Damage costs only the record that it is in.

use crate::support::Sandbox;
use crate::support::archives::{HTML, gzip, http, noise, page, replaced, response};
use crate::{lines, three};

const WORDS: [&str; 3] = ["one", "two", "three"];

fn zstd(bytes: &Vec<u8>) -> Vec<u8> {
    zstd::encode_all(bytes.as_slice(), 1).unwrap()
}

type Pack = fn(&Vec<u8>) -> Vec<u8>;

fn packings() -> [Pack; 3] {
    [Vec::clone, |record| gzip(record), zstd]
}

fn first() -> Vec<u8> {
    page("http://a.org/first", &"Lost at sea. ".repeat(9))
}

#[test]
fn the_records_after_a_bad_start_are_read_whatever_the_file_is_called() {
    for pack in packings() {
        let whole: Vec<_> = [first()].iter().chain(&three()).flat_map(pack).collect();
        let with = |at: usize| [&whole[..at], &[!whole[at]], &whole[at + 1..]].concat();
        for crawl in [whole[1..].to_vec(), whole[70..].to_vec(), with(0), with(2), [&noise(900), &whole[40..]].concat()]
        {
            assert_eq!(lines(crawl).ends(1, "at its start").column("content"), WORDS);
        }
    }
}

#[test]
fn a_member_that_is_cut_short_swallows_none_after_it() {
    for pack in &packings()[..2] {
        let cut = pack(&first());
        for length in [cut.len() / 2, cut.len() - 12] {
            let crawl: Vec<_> = cut[..length].iter().copied().chain(three().iter().flat_map(pack)).collect();
            let contents = lines(crawl).ends(1, "failed").column("content");
            assert!(contents.ends_with(&WORDS.map(String::from)), "{length}: {contents:?}");
        }
    }
}

#[test]
fn a_wrong_length_is_mended_and_told() {
    let length = http(200, HTML, "Ebb and flood").len();
    for pack in packings() {
        for stated in [3, length - 6, length + 9, length + 300, 99_999, 1 << 40] {
            let wrong =
                replaced(page("http://a.org/", "Ebb and flood"), &format!(": {length}\r"), &format!(": {stated}\r"));
            let outcome = lines([wrong].iter().chain(&three()).flat_map(pack).collect::<Vec<_>>());
            let contents = outcome.ends(1, &format!("is {length} bytes long, and not {stated}")).column("content");
            assert_eq!(contents, ["Ebb and flood", "one", "two", "three"]);
        }
    }
}

#[test]
fn a_crawl_that_was_downloaded_in_a_crawl_stays_a_file() {
    for padding in [0, 5 << 20] {
        let inner = [three().concat(), response("http://a.org/noise", "", noise(padding))].concat();
        let crawl = [
            response("http://b.org/old.warc", "Content-Type: application/warc\r\n", &inner),
            page("http://b.org/", "outer"),
        ];
        let sandbox = Sandbox::new();
        sandbox.pipe("-o out", crawl.iter().flat_map(gzip).collect::<Vec<_>>()).ends(0, "1 page converted, 1 copied\n");
        assert!(sandbox.files("out")["b.org/old.warc"] == inner);
    }
}

#[test]
fn a_file_that_is_named_as_an_archive_is_never_a_page() {
    for name in ["a.warc", "a.WARC.gz", "a.arc", "a.zip", "a.wacz", "a.tar", "a.tgz", "a.tar.Z", "a.mht"] {
        let outcome = Sandbox::with(&[(name, "<title>Not found</title>")]).run(&format!("--jsonl {name}"));
        assert_eq!(outcome.ends(1, name).out, "");
    }
}

#[test]
fn a_page_that_shows_a_record_is_a_page() {
    let shown = "<pre>\r\n\r\nWARC/1.1\r\nWARC-Type: response\r\nContent-Length: 1902\r\n\r\n…</pre>";
    assert!(Sandbox::new().pipe("", shown).ok().out.contains("WARC-Type: response"));
}

#[test]
fn gzipped_records_of_every_size_come_out_alike_on_any_number_of_threads() {
    let record = |number: usize| match number % 50 {
        // A stored block shows the member inside it as if it were one of the crawl's own.
        7 => response(
            "http://a.org/x.gz",
            "",
            [noise(30_000), gzip(page("http://a.org/inner", "no")), noise(70_000)].concat(),
        ),
        49 => response("http://a.org/big.dat", "", noise(number * 5000)),
        _ => page(&format!("http://a.org/{number}"), &format!("Page {number}")),
    };
    let sandbox = Sandbox::new();
    sandbox.write("crawl", (0..300).map(record).flat_map(gzip).collect::<Vec<_>>());
    let run = |jobs: u32| {
        let outcome = sandbox.run(&format!("--jsonl crawl --report report -j {jobs}"));
        (outcome.ends(0, "288 pages converted, 12 skipped\n").out, sandbox.read("report"))
    };
    assert!(run(1) == run(4));
}
