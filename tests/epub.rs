//! EPUB and DTBook. `make test` also runs the ignored test, which needs EPUBCheck.

mod support;

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};
use std::process::Command;

use html2x::{Converter, Dtbook, Epub, Format, Output};
use support::{Sandbox, assert_has};

const GIF: &[u8] = include_bytes!("../samples/site/buoy.gif");
const XBM: &str = "#define a_width 3\n#define a_height 2\nstatic char a_bits[] = { 0x01, 0x06, };";

/// A picture of two pixels in a row, with red and blue as its palette.
fn bmp(bits: u32, compression: u32, data: &[u8]) -> Vec<u8> {
    let fields = [0, 0, 62, 40, 2, 1, 1 | bits << 16, compression, 0, 0, 0, 2, 0, 0xff_0000, 0xff];
    [&b"BM"[..], fields.map(u32::to_le_bytes).as_flattened(), data].concat()
}

fn beside(address: &str) -> Option<Vec<u8>> {
    match address {
        "buoy.gif" | "copy.jpg" => Some(GIF.to_vec()),
        "a.xbm" => Some(XBM.into()),
        "a.bmp" => Some(bmp(24, 0, &[0, 0, 255, 255, 0, 0, 0, 0])),
        "bits.bmp" => Some(bmp(1, 0, &[0b0100_0000, 0, 0, 0])),
        "words.bmp" => Some(bmp(16, 0, &[0, 0x7c, 0x1f, 0])),
        "runs.bmp" => Some(bmp(4, 2, &[2, 0x01, 0, 1])),
        "plain-run.bmp" => Some(bmp(8, 1, &[0, 3, 0, 1, 1, 0, 0, 1])),
        "cut.gif" => Some(GIF[..12].to_vec()),
        _ => None,
    }
}

struct Opened {
    files: BTreeMap<String, Vec<u8>>,
    out: Output,
}

impl Opened {
    fn text(&self, name: &str) -> &str {
        str::from_utf8(&self.files[&format!("EPUB/{name}")]).unwrap()
    }

    fn chapters(&self) -> Vec<&[u8]> {
        self.files.iter().filter(|(name, _)| name.contains("chapter")).map(|(_, bytes)| bytes.as_slice()).collect()
    }
}

/// Converts, verifies and unzips.
fn epub(html: &str) -> Opened {
    let (page, mut out) = (html2x::parse(html.as_bytes()).unwrap(), Output::default());
    Epub::default().render_with(&page, &beside, &mut out).unwrap();
    Epub::default().verify_output(&page, &out).unwrap().unwrap();
    let mut zip = zip::ZipArchive::new(Cursor::new(&out.bytes)).unwrap();
    let read = |index| {
        let (mut file, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().to_string(), bytes)
    };
    let count = zip::ZipArchive::new(Cursor::new(&out.bytes)).unwrap().len();
    Opened { files: (0..count).map(read).collect(), out }
}

fn dtbook(html: &str) -> String {
    let (page, mut out) = (html2x::parse(html.as_bytes()).unwrap(), Output::default());
    Dtbook::default().render(&page, &mut out).unwrap();
    Dtbook::default().verify(&page, &out.text).unwrap().unwrap();
    out.text.replace(">\n", ">")
}

#[test]
fn the_released_list_of_formats_is_still_all_text() {
    assert!(Format::named("epub").is_none() && Format::for_extension("epub").is_none());
    assert!(Format::all().iter().all(Format::is_text) && !Format::any_for_extension("EPUB").unwrap().is_text());
}

#[test]
fn the_contents_nest_and_links_cross_chapters() {
    let html = "<h1>One</h1><a href='#2 b'>on</a><h3>Deep</h3>x<h1><a name='2 b'>Two</a></h1><a href=#gone>back</a>";
    let book = epub(html);
    let contents = book.text("contents.xhtml").replace('\n', "");
    assert_has(&contents, &["One</a><ol><li><a href=\"chapter-1.xhtml#_h2\">Deep</a></li></ol></li><li>", "landmarks"]);
    assert_has(book.text("chapter-1.xhtml"), &["<h2 id=\"_h2\">Deep", "href=\"chapter-2.xhtml#_a0\""]);
    assert_has(book.text("chapter-2.xhtml"), &["<title>Two</title>", "href=\"chapter-1.xhtml#_start\""]);
    assert_eq!(book.out.bytes, epub(html).out.bytes);
    assert_eq!(&book.out.bytes[30..58], b"mimetypeapplication/epub+zip");
}

#[test]
fn a_link_to_what_is_not_in_the_book_keeps_its_text_and_is_reported() {
    let book = epub("<html lang=en><a href=paper.ps>Paper</a> <a href='http://a.example/x y|z'>Site</a>");
    assert_has(book.text("chapter-1.xhtml"), &["<p>Paper <a href=\"http://a.example/x%20y%7Cz\">Site</a>"]);
    assert_eq!(book.out.warnings, ["links to what is not in the book keep only their text: paper.ps"]);
}

#[test]
fn pictures_are_carried_once_and_a_missing_one_leaves_its_alt() {
    let book =
        epub("<img src=buoy.gif alt=A><img src=copy.jpg alt=B>a<img src=no.gif alt=Pier>b <img src=cut.gif alt=Cut>");
    assert_eq!(book.files.keys().filter(|name| name.contains("pictures")).count(), 1);
    assert_eq!(book.files["EPUB/pictures/1.gif"], GIF);
    assert_has(book.text("chapter-1.xhtml"), &["a <span class=\"picture\">Pier</span> b"]);
    assert_has(&book.out.warnings.join("\n"), &["missing leave their ALT: no.gif", "leave their ALT: cut.gif"]);
}

#[test]
fn the_space_after_a_missing_picture_stands_outside_marks_and_verifies() {
    let book =
        epub("<a href=http://example.org/><img src=gone.gif alt=Map></a>Tides <img src=gone.gif alt=New><b>Dues</b>");
    assert_has(book.text("chapter-1.xhtml"), &["Map</span></a> Tides", "New</span> <b>Dues</b>"]);
}

#[test]
fn xbm_and_bmp_become_png() {
    let book = epub(
        "<img src=a.xbm><img src=a.bmp><img src=bits.bmp><img src=words.bmp><img src=runs.bmp><img src=plain-run.bmp>",
    );
    let decoded = |name: &str| {
        let (png, mut rows) = (&book.files[name], Vec::new());
        flate2::read::ZlibDecoder::new(&png[41..]).read_to_end(&mut rows).unwrap();
        (png[19], png[23], rows)
    };
    assert_eq!(decoded("EPUB/pictures/1.png"), (3, 2, vec![0, 0b0111_1111, 0, 0b1001_1111]));
    for number in 2..=6 {
        assert_eq!(decoded(&format!("EPUB/pictures/{number}.png")), (2, 1, vec![0, 255, 0, 0, 0, 0, 255]), "{number}");
    }
}

#[test]
fn a_damaged_picture_never_stops_the_book() {
    let (page, mut random) = (html2x::parse(b"<img src=a alt=A>").unwrap(), fastrand::Rng::with_seed(3));
    for name in ["a.xbm", "a.bmp", "bits.bmp", "runs.bmp", "plain-run.bmp", "buoy.gif"].repeat(100) {
        let mut bytes = beside(name).unwrap();
        let at = random.usize(..bytes.len());
        if random.bool() {
            bytes[at] = random.u8(..)
        } else {
            bytes.truncate(at)
        }
        let mut out = Output::default();
        Epub::default().render_with(&page, &|_: &str| Some(bytes.clone()), &mut out).unwrap();
        Epub::default().verify_output(&page, &out).unwrap().unwrap();
    }
}

#[test]
fn only_what_is_true_is_claimed() {
    let claims = |html| {
        let book = epub(html);
        let marks = [">alternativeText<", "Sufficient\">textual<", ">visual<", ">structuralNavigation<", ">und<"];
        marks.map(|mark| u8::from(book.text("package.opf").contains(mark)))
    };
    assert_eq!(claims("<html lang=en><h1>A</h1><img src=buoy.gif alt=Buoy>"), [1, 1, 1, 1, 0]);
    assert_eq!(claims("<img src=buoy.gif alt=Buoy><img src=a.xbm>"), [0, 0, 1, 0, 1]);
    assert_eq!(claims("Words"), [0, 1, 0, 0, 1]);
}

#[test]
fn forms_show_their_state() {
    let form = "<form><input name=n value=Ann size=5> <input type=checkbox checked> <input type=submit></form>";
    for text in [epub(form).text("chapter-1.xhtml"), &dtbook(form)] {
        assert_has(text, &["[Ann__]", "[x]", "[Submit]"]);
    }
}

/// Blocks of each kind that are too long for one chapter.
fn long_blocks() -> [String; 6] {
    let line = "Forty letters or so, & then a few more. ";
    let many = |start: &str, each: &str| format!("{start}{}", format!("{each}{line}").repeat(9000));
    let table = many("<table border><tr><th>A<th>B", "<tr><td>1<td>");
    [
        many("<p>", ""),
        many("<pre>", "\n"),
        many("<ol>", "<li>"),
        many("<dl><dt>T<dd>", "<p>"),
        many("<dl>", "<dt>"),
        table,
    ]
}

#[test]
fn no_block_makes_a_chapter_too_long() {
    for html in long_blocks() {
        let book = epub(&html);
        assert!(
            book.chapters().len() > 1 && book.chapters().iter().all(|text| text.len() < 230_000),
            "{}",
            &html[..20]
        );
    }
    assert_has(epub(&long_blocks()[2]).text("chapter-2.xhtml"), &["<ol data-continued=\"\"><li value=\""]);
}

#[test]
fn dtbook_nests_levels_by_the_headings() {
    let text = dtbook("Before<center><h2>A</h2></center><h4>B</h4><ul><li><h3>C</h3></ul><h1>D</h1>");
    let body = "<level1><p>Before</p></level1><level1><h1>A</h1><level2><h2>B</h2><list type=\"ul\"><li><div>\
                <bridgehead>C</bridgehead></div></li></list></level2></level1><level1><h1>D</h1><p></p></level1>";
    assert_has(&text, &[body, "<doctitle>A</doctitle>"]);
}

#[test]
fn dtbook_keeps_the_numbers_of_items() {
    let text = dtbook("<ol type=a><li>x<li value=5>y<li>z</ol>");
    assert_has(&text, &["</list><list type=\"ol\" enum=\"a\" start=\"5\"><li><p>y</p></li><li><p>z</p></li></list>"]);
}

#[test]
fn a_changed_output_does_not_verify() {
    let html =
        "<h1>Tides</h1><a href=#n>High</a> at <a name=n>six</a><sup>2</sup><pre>a  b</pre><img src=buoy.gif alt=Buoy>";
    let (page, book, mut text) = (html2x::parse(html.as_bytes()).unwrap(), epub(html), Output::default());
    Dtbook::default().render(&page, &mut text).unwrap();
    let changes =
        [(" at ", " "), ("six", "six ten"), ("id=\"n\"", ""), ("a  b", "a b"), ("sup>", "sub>"), ("Buoy", "")];
    for (old, new) in changes {
        assert!(Dtbook::default().verify(&page, &text.text.replace(old, new)).unwrap().is_err(), "{old}");
    }
    for (old, new) in changes.into_iter().chain([("#_h1", "#_h2"), ("src=\"pictures/1", "src=\"pictures/2")]) {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &book.files {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(String::from_utf8_lossy(bytes).replace(old, new).as_bytes()).unwrap();
        }
        let mut changed = Output::default();
        changed.bytes = zip.finish().unwrap().into_inner();
        assert!(Epub::default().verify_output(&page, &changed).unwrap().is_err(), "{old}");
    }
}

#[test]
fn the_command_finds_the_pictures_of_a_page_and_of_a_book() {
    let sandbox = Sandbox::with(&[
        ("site/a/page.html", "<html lang=en><img src='../my pics/a.xbm' alt=A>"),
        ("site/my pics/a.xbm", XBM),
    ]);
    for arguments in ["site/a/page.html", "--book site"] {
        let outcome = sandbox.run(&format!("{arguments} --verify -o out.epub")).ok();
        let zip = zip::ZipArchive::new(std::fs::File::open(sandbox.path("out.epub")).unwrap()).unwrap();
        assert!(zip.index_for_name("EPUB/pictures/1.png").is_some(), "{outcome:?}");
    }
}

/// What HTML allowed, and EPUB does not.
const AWKWARD: &str = "<html lang=en_US dir=rtl><h2></h2><dl><dd>a<dt>b</dl><dfn>a <i><dfn>b</dfn></i></dfn>\
    <a name=1>a</a><a name=1>b</a> <a href='file:///c|/a'>f</a> <a href='http://a b/'>h</a> <a href='mailto:a b@c'>m</a>\
    <a href='http://a.example/%zz#a#b'></a><address><h3>x</h3></address><menu><li type=a>i</menu><isindex>\
    <table border><caption><h1>c</h1></caption><tr><th><h2>h</h2><th><tr><td>1<td>2</table>\
    <img src=a.xbm width=50%><img src=a.bmp alt=B height=9><img src='http://a.example/far.gif'>";

#[test]
#[ignore = "needs Java, and the path of EPUBCheck's jar in EPUBCHECK"]
fn epubcheck_accepts_the_samples_and_awkward_pages() {
    let jar = std::env::var("EPUBCHECK").expect("EPUBCHECK is not set; run `make test`");
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");
    let sandbox = Sandbox::new();
    sandbox.run(&format!("--book --infer '{samples}/manual' -o manual.epub")).ok();
    sandbox.run(&format!("--book '{samples}' -o samples.epub")).ok();
    let long = long_blocks().map(|block| block + "</table></dl></ol></pre>").concat();
    sandbox.write("awkward.epub", epub(&(AWKWARD.to_owned() + &long)).out.bytes);
    for name in ["manual.epub", "samples.epub", "awkward.epub"] {
        let output = Command::new("java").args(["-jar", &jar, "--failonwarnings"]).arg(sandbox.path(name)).output();
        let output = output.expect("java is missing; install Debian's default-jre-headless");
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn the_language_is_stated_by_its_shortest_code() {
    for (given, tag) in [("dut", "nl"), ("English", "en"), ("deu-CH", "de-CH"), ("jp", "ja"), ("haw", "haw")] {
        let book = epub(&format!("<meta name=language content={given}>Words"));
        assert_has(book.text("package.opf"), &[&format!("<dc:language>{tag}<")]);
    }
}

#[test]
fn an_svg_picture_goes_in_without_its_doctype() {
    let doctype = "<!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.0//EN'\n 'http://www.w3.org/TR/SVG/DTD/svg10.dtd'>";
    let drawing = "<svg xmlns='http://www.w3.org/2000/svg'><g/></svg>";
    let shown = |svg: &str| {
        let sandbox = Sandbox::with(&[("a.html", "<img alt=Chart src=a.svg>"), ("a.svg", svg)]);
        sandbox.run("--verify a.html -o a.epub").ok();
        let mut zip = zip::ZipArchive::new(std::fs::File::open(sandbox.path("a.epub")).unwrap()).unwrap();
        zip.by_name("EPUB/pictures/1.svg").ok().map(|file| std::io::read_to_string(file).unwrap())
    };
    assert_eq!(shown(&format!("{doctype}{drawing}")), Some(drawing.into()));
    assert_eq!(shown(&format!("<!DOCTYPE svg [<!ENTITY a 'b'>]>{drawing}")), None);
    assert_eq!(shown(&drawing.replace("<g/>", "<g id=a />")), None);
}
