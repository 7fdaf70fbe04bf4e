//! The many ways in which pages have been packed.

use std::io::Write;

use crate::support::archives::{gzip, noise, page, raw_zip, replaced, response, stored_zip, tar, tar_member, zip};
use crate::support::{Sandbox, assert_has};

const PAGE: &[u8] = b"<p>Slack water";

fn contents(input: impl AsRef<[u8]>) -> Vec<String> {
    Sandbox::new().pipe("--jsonl", input).ok().column("content")
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

/// Numbers of so many bits each, the lowest bit first.
fn bits(numbers: impl IntoIterator<Item = (u32, u32)>) -> Vec<u8> {
    let bits: Vec<_> =
        numbers.into_iter().flat_map(|(value, width)| (0..width).map(move |bit| value >> bit & 1)).collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, &bit| sum << 1 | bit as u8)).collect()
}

#[test]
fn a_tar_or_a_page_may_be_packed_in_any_way() {
    let xz = |bytes: &[u8]| {
        let mut writer = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
        writer.write_all(bytes).and_then(|()| writer.finish()).unwrap()
    };
    let compress = |bytes: &[u8]| {
        let mut writer = compcol::io::EncoderWriter::new(Vec::new(), compcol::lzw::Encoder::new());
        writer.write_all(bytes).and_then(|()| writer.finish()).unwrap()
    };
    let zstd = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
    type Pack = fn(&[u8]) -> Vec<u8>;
    let packings: [(&str, Pack); 4] = [("Z", compress), ("bz2", bzip2), ("xz", xz), ("zst", zstd)];
    for (extension, pack) in packings {
        assert_eq!(contents(pack(PAGE)), ["Slack water"]);
        assert_eq!(contents(pack(&tar_member(b'0', &format!("a.html.{extension}"), pack(PAGE)))), ["Slack water"]);
    }
}

#[test]
fn the_methods_of_old_zips_are_read() {
    let each =
        |width: u32, shift: u32, flag: u32| PAGE.iter().map(move |&byte| (u32::from(byte) << shift | flag, width));
    // Two trees of 64 codes of 6 bits, and then each byte as a literal.
    let trees = [3, 0xf5, 0xf5, 0xf5, 0xf5].repeat(2).into_iter().map(|byte| (byte, 8));
    let stored_block = [&[1, PAGE.len() as u8, 0, !(PAGE.len() as u8), 0xff], PAGE].concat();
    for (method, packed) in [
        (1, bits(each(9, 0, 0))),
        (3, bits([(0, 6); 256].into_iter().chain(each(8, 0, 0)))),
        (6, bits(trees.chain(each(9, 1, 1)))),
        (9, stored_block),
        (12, bzip2(PAGE)),
    ] {
        assert_eq!(contents(raw_zip(&[(b"a.html", method, &packed, PAGE)])), ["Slack water"], "{method}");
    }
}

#[test]
fn a_zip_that_unpacks_itself_is_read() {
    let program = [b"MZ\0\0", &noise(5000)[..], &zip(&[("a.html", "Ebb")])].concat();
    let sandbox = Sandbox::new();
    sandbox.write("site.exe", &program);
    assert_eq!(sandbox.run("--jsonl site.exe").ok().column("content"), ["Ebb"]);
    assert_eq!(contents(program), ["Ebb"]);
}

#[test]
fn a_zip_that_has_lost_its_end_gives_the_members_before_the_cut() {
    let whole = stored_zip(&[(b"a.html", b"one"), (b"b.html", b"two"), (b"c.html", &[b'x'; 500])]);
    let outcome = Sandbox::new().pipe("--jsonl", &whole[..300]).ends(1, "list of members").ends(1, "c.html");
    assert_eq!(outcome.column("content"), ["one", "two"]);
}

#[test]
fn crawls_are_opened_inside_a_package_a_zip_or_a_tar() {
    let crawl = [
        page("http://a.org/", "Ebb"),
        response("http://a.org/a.dat", "", noise(5 << 20)),
        page("http://a.org/2", "Flood"),
    ];
    let crawl: Vec<_> = crawl.iter().flat_map(gzip).collect();
    let package =
        stored_zip(&[(b"archive/data.warc.gz", &crawl), (b"datapackage.json", b"{}"), (b"pages/pages.jsonl", b"{}")]);
    for archive in
        [package.clone(), gzip(tar_member(b'0', "1.warc.gz", &crawl)), tar_member(b'0', "site.wacz", package)]
    {
        let sandbox = Sandbox::new();
        sandbox.pipe("-o out", &archive).ok();
        assert_eq!(sandbox.names("out"), ["a.org/2.txt", "a.org/a.dat", "a.org/index.txt"]);
        assert_eq!(contents(archive), ["Ebb", "Flood"]);
    }
}

#[test]
fn a_crawl_in_zstandard_may_start_with_its_dictionary() {
    let records = [page("http://a.org/1", "Ebb"), page("http://a.org/2", "Flood")];
    let dictionary = records.concat();
    let mut packer = zstd::bulk::Compressor::with_dictionary(3, &dictionary).unwrap();
    let frames = records.map(|record| packer.compress(&record).unwrap());
    let skippable =
        |kind: u8, data: &[u8]| [&[kind, 0x2a, 0x4d, 0x18], &(data.len() as u32).to_le_bytes()[..], data].concat();
    for stored in [dictionary.clone(), zstd::encode_all(dictionary.as_slice(), 1).unwrap()] {
        let crawl = [skippable(0x5d, &stored), frames[0].clone(), skippable(0x50, b"note"), frames[1].clone()].concat();
        assert_eq!(contents(crawl), ["Ebb", "Flood"]);
    }
}

#[test]
fn a_page_saved_as_mhtml_keeps_its_pictures() {
    let saved = "Date: Thu, 29 Feb 1996 23:30:00 -0100\nContent-Type: multipart/related;\n\tboundary=\"=_cut\"\n\n\
        --=_cut\nContent-Type: text/html; charset=koi8-r\nContent-Transfer-Encoding: quoted-printable\n\
        Content-Location: http://a.org/d/\n\n=ED=C1=D1=CB <img src=3Db.gif alt=3DB> <img src=3Dcid:c@a alt=3DC>\n\
        --=_cut\nContent-Type: image/gif\nContent-Transfer-Encoding: base64\nContent-Location: b.gif\n\
        Content-ID: <c@a>\n\nR0lGODlh\n--=_cut--\n";
    let sandbox = Sandbox::with(&[("a.mht", saved)]);
    sandbox.run("-t markdown a.mht -o out/").ok();
    assert_eq!(
        sandbox.read("out/a.org/d/index.md") + &sandbox.read("out/a.org/d/b.gif"),
        "Маяк ![B](b.gif) ![C](b.gif)\nGIF89a"
    );
    assert_has(&sandbox.pipe("", saved).ok().out, &["Маяк"]);
    assert_eq!(sandbox.run("--jsonl a.mht").ok().column("date"), ["1996-03-01T00:30:00Z"]);
    assert_has(&sandbox.pipe("", &saved[..saved.len() - 14]).ends(1, "cut short").out, &["Маяк"]);
}

#[test]
fn links_in_a_tar_resolve_inside_it() {
    let archive = [
        tar_member(b'2', "index.html", "v2/start.html"),
        tar_member(b'0', "v2/start.html", "<a href=latest/b.html>B</a>"),
        tar_member(b'0', "v2/b.html", "older"),
        tar_member(b'1', "first.html", "v2/b.html"),
        tar_member(b'0', "v2/b.html", "newer"),
        tar_member(b'2', "latest", "v2/"),
        tar_member(b'2', "v2/c.html", "../latest/b.html"),
        tar_member(b'2', "circle", "circle"),
        tar_member(b'2', "out.html", "../../etc/passwd"),
    ];
    let sandbox = Sandbox::new();
    let outcome =
        sandbox.pipe("-t markdown -o out", archive.concat()).ends(0, "circle: warning").ends(0, "out.html: warning");
    assert!(!outcome.messages.contains("latest"));
    let texts = ["index", "first", "v2/b", "v2/c"].map(|name| sandbox.read(&format!("out/{name}.md")));
    assert_eq!(texts, ["[B](v2/b.md)\n", "older\n", "newer\n", "newer\n"]);
}

#[test]
fn labels_incremental_folders_and_signed_checksums_are_read_right() {
    let mut signed = tar_member(b'0', "é.html", "Flood");
    signed[148..156].fill(b' ');
    let sum: i32 = signed[..512].iter().map(|&byte| i32::from(byte.cast_signed())).sum();
    signed[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    let archive = [
        tar_member(b'V', "Backup", ""),
        tar_member(b'D', "d/", "Ya.html\0\0"),
        tar_member(b'0', "d/a.html", "Ebb"),
        signed,
        vec![0; 1024],
    ];
    let outcome = Sandbox::new().pipe("--jsonl", archive.concat()).ends(0, "2 pages converted\n");
    assert_eq!(outcome.column("content"), ["Ebb", "Flood"]);
}

#[test]
fn a_tar_whose_start_is_lost_is_read_from_its_next_header() {
    let sandbox = Sandbox::new();
    let archive = tar(&[("a.html", "one"), ("b.html", "two")]);
    sandbox.write("cut.tar", &archive[77..]);
    sandbox.write("unnamed", replaced(archive, "a.html", "A.html"));
    for name in ["cut.tar", "unnamed"] {
        assert_eq!(sandbox.run(&format!("--jsonl {name}")).ends(1, "a header is damaged").column("content"), ["two"]);
    }
}

#[test]
fn every_kind_of_sparse_file_is_whole() {
    let pax = |fields: &[&str]| {
        let line = |field: &&str| format!("{} GNU.sparse.{field}\n", field.len() + 15);
        tar_member(b'x', "pax", fields.iter().map(line).collect::<String>())
    };
    let mut old = tar_member(b'S', "disk.img", "abcd");
    let mut header = ::tar::Header::from_byte_slice(&old[..512]).clone();
    let gnu = header.as_gnu_mut().unwrap();
    gnu.set_real_size(9);
    for (stretch, offset) in gnu.sparse.iter_mut().zip([0, 5]) {
        stretch.set_offset(offset);
        stretch.set_length(2);
    }
    header.set_cksum();
    old[..512].copy_from_slice(header.as_bytes());
    let with_map = format!("{:\0<512}abcd", "2\n0\n2\n5\n2\n");
    for archive in [
        old,
        [pax(&["size=9", "offset=0", "numbytes=2", "offset=5", "numbytes=2"]), tar_member(b'0', "disk.img", "abcd")]
            .concat(),
        [pax(&["size=9", "name=disk.img", "map=0,2,5,2"]), tar_member(b'0', "S.1/disk.img", "abcd")].concat(),
        [pax(&["major=1", "name=disk.img", "realsize=9"]), tar_member(b'0', "S.1/disk.img", with_map)].concat(),
    ] {
        let sandbox = Sandbox::new();
        sandbox.pipe("-o out", archive).ok();
        assert_eq!(sandbox.read("out/disk.img"), "ab\0\0\0cd\0\0");
    }
}

#[test]
fn no_file_inflates_without_bound() {
    let zeros = vec![0; 20 << 20];
    let served = response("http://a.org/a.gif", "Content-Type: image/gif\r\nContent-Encoding: gzip\r\n", gzip(&zeros));
    for archive in [served, gzip(tar_member(b'0', "a.gif", &zeros)), raw_zip(&[(b"a.gif", 12, &bzip2(&zeros), &zeros)])]
    {
        let sandbox = Sandbox::new();
        sandbox.pipe("-o out --max-size 1M", &archive).ends(1, "a.gif: it inflates past the limit of 1 MiB");
        assert_eq!(sandbox.names("out"), [""; 0]);
        sandbox.pipe("-o out", archive).ends(0, "1 copied");
    }
}
