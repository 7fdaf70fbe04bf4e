//! Binding: the order of the pages, their outline and links, what `--infer` leaves out, and the command.

mod support;

use html2x::{Binder, BlockKind, Book, Converter, Error, Format, Options, Output, Part, Xhtml};
use support::archives::{HTML, capture_of, http, page, record, tar, zip};
use support::{Sandbox, assert_has, column, rows};

type Pages<'a> = &'a [(&'a str, &'a str)];

fn bind_with(binder: Binder, pages: Pages<'_>) -> Book {
    let mut binder = binder;
    pages.iter().for_each(|(path, text)| binder.add(path, html2x::parse(text.as_bytes()).unwrap()));
    let book = binder.bind().unwrap();
    book.verify().unwrap();
    book
}

fn bind(pages: Pages<'_>) -> Book {
    bind_with(Binder::new("site"), pages)
}

fn inferred(pages: Pages<'_>) -> Book {
    bind_with(Binder::new("site").infer(true), pages)
}

fn order(book: &Book) -> String {
    book.places().iter().map(|place| place.path.trim_end_matches(".html")).collect::<Vec<_>>().join(" ")
}

fn outline(book: &Book) -> String {
    let blocks = book.document().descendants().filter_map(Part::block);
    let headings = blocks.filter_map(|block| match block.kind() {
        BlockKind::Heading(level) => Some(format!("{level}:{}", block.text())),
        _ => None,
    });
    headings.collect::<Vec<_>>().join(" ")
}

fn xhtml(book: &Book) -> String {
    let mut out = Output::default();
    Xhtml::default().render(book.document(), &mut out).unwrap();
    out.text
}

fn words(book: &Book) -> String {
    let text = book.document().blocks().map(|page| page.text()).collect::<Vec<_>>().join(" ");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn next_links_give_the_order_however_they_are_written() {
    let book = bind(&[
        ("index.html", "An index of terms"),
        ("g.html", "<link rel=next href=f.html>One"),
        ("f.html", "<a href=a.html>Next steps</a> <a href=b.html>NeXT</a> <a rel=Next href=e.html>Two</a>"),
        ("e.html", "<a href=d.html>[Next page &gt;&gt;]</a>"),
        ("d.html", "<b>Up:</b> <a href=g.html>One</a>, <b>Next</b>: <a href=c.html#top>Four</a>"),
        ("c.html", "<a href=b.html><img src=r.gif alt=next></a>"),
        ("b.html", "<a href=a.html><img src=icons/next_arrow.gif></a>"),
        ("a.html", "The end"),
    ]);
    assert_eq!(order(&book), "g f e d c b a index");
    assert_eq!(book.places()[7].reason, "nothing before it links to it");
}

#[test]
fn next_may_mean_the_next_sibling() {
    let book = bind(&[
        ("top.html", "Next: <a href=one.html>1</a><h1>Top</h1><a href=c.html>c</a> <a href=two.html>2</a>"),
        ("one.html", "Next: <a href=two.html>2</a>, Up: <a href=top.html>t</a><h1>One</h1><a href=d.html>d</a>"),
        ("d.html", "Next: <a href=c.html>c</a>, Up: <a href=one.html>1</a><h1>D</h1>"),
        ("c.html", "Next: <a href=b.html>b</a>, Up: <a href=one.html>1</a><h1>C</h1><a href=x.html>x</a>"),
        ("x.html", "Up: <a href=c.html>c</a><h1>X</h1>"),
        ("b.html", "Next: <a href=a.html>a</a>, Up: <a href=one.html>1</a><h1>B</h1>"),
        ("a.html", "Up: <a href=one.html>1</a><h1>A</h1>"),
        ("two.html", "Up: <a href=top.html>t</a><h1>Two</h1><a href=b.html>see b</a>"),
    ]);
    assert_eq!(outline(&book), "1:Top 1:One 2:D 2:C 3:X 2:B 2:A 1:Two");
}

#[test]
fn a_ring_is_opened_at_the_index_page_or_the_chosen_one() {
    let ring: Pages<'_> = &[
        ("a.html", "<a href=index.html>Next</a>"),
        ("b.html", "<a href=a.html>Next</a>"),
        ("index.html", "<a href=b.html>Next</a>"),
    ];
    assert_eq!(order(&bind(ring)), "index b a");
    assert_eq!(order(&bind_with(Binder::new("site").start("b.html"), ring)), "b a index");
}

#[test]
fn without_next_each_link_is_followed_by_what_only_it_leads_to() {
    let book = bind(&[
        ("lost10.html", "x"),
        ("lost9.html", "<a href=z.html>z</a>"),
        ("index.html", "<a href=z.html>z</a> <a href=sub/>s</a>"),
        ("z.html", "<a href=shared.html>s</a> <a href=sub/>s</a> <a href=ZZ.HTML>zz</a>"),
        ("zz.html", "<a href=index.html>home</a> <a href=zzz.html>more</a>"),
        ("zzz.html", "x"),
        ("sub/index.html", "<a href=../shared.html>s</a> <a href=a%20b.html>a</a>"),
        ("sub/a b.html", "x"),
        ("shared.html", "x"),
    ]);
    assert_eq!(order(&book), "index z zz zzz sub/index sub/a b shared lost9 lost10");
}

#[test]
fn headings_make_one_outline_and_a_page_with_none_gets_its_title() {
    let book = bind(&[
        ("index.html", "<h2>Gauges</h2><h5>Kinds</h5><h3>Makers</h3><a href=a.html>a</a> <a href=b.html>b</a>"),
        ("a.html", "<title>Floats</title><h1><img src=logo.gif></h1>They bob."),
        ("b.html", "No title."),
    ]);
    assert_eq!(outline(&book), "1:Gauges 2:Kinds 2:Makers 1:Floats 1:b.html");
    assert_eq!(book.document().title(), Some("Gauges"));
    let cut = [("a.html", "<a href=b.html>Next</a><h1>A</h1>"), ("b.html", "<a href=c.html>Next</a><h3>B</h3>")];
    assert_eq!(outline(&bind(&[cut[0], cut[1], ("c.html", "<h1>C</h1>")])), "1:A 2:B 1:C");
}

#[test]
fn links_lead_to_anchors_within_the_book() {
    let book = bind(&[
        ("index.html", "<a name=top href='a/b.html#High%20Tide'>1</a> <a href=a/b.html#gone>2</a> <a href=#top>3</a>"),
        ("a/b.html", "<h1>B</h1><a name='high tide'>x</a> <a name=top href=../t.ps>ps</a> <img src=p.gif alt=P>"),
    ]);
    let expected = ["#b.high-tide\"", "name=\"b.high-tide\"", "#b\"", "name=\"b\"", "#index.top\"", "name=\"b.top\""];
    assert_has(&xhtml(&book), &expected);
    assert_has(&xhtml(&book), &["href=\"t.ps\"", "src=\"a/p.gif\""]);
    assert_eq!(Vec::from_iter(&book.places()[1].files), ["t.ps"]);
}

#[test]
fn the_title_page_is_found_or_given() {
    let pages: Pages<'_> = &[
        ("index.html", "<html lang=de><title>Pegel</title><meta name=author content=Ute><a href=a.html>a</a>"),
        ("a.html", "<html lang=fr>Marée"),
    ];
    let about = |book: &Book| {
        let page = book.document();
        [page.title(), page.author(), page.language(), page.source()].map(Option::unwrap).join(", ")
    };
    assert_eq!(about(&bind(pages)), "Pegel, Ute, de, site");
    let given = bind_with(Binder::new("site").title("Tide").author("Ann").language("de-CH"), pages);
    assert_eq!(about(&given), "Tide, Ann, de-CH, site");
    let languages: Vec<_> = given.document().blocks().map(|page| page.attribute("lang")).collect();
    assert_eq!(languages, [None, Some("fr")]);
}

#[test]
fn inference_tells_the_language_only_when_asked() {
    let text = "Der Pegel steht am Ende der Mole, und jeden Montag muss das Papier gewechselt werden, weil die Feder \
                sonst nicht mehr schreiben kann. Bei Sturm darf niemand die Mole betreten.";
    assert_eq!(bind(&[("a.html", text)]).document().language(), None);
    assert_eq!(inferred(&[("a.html", text)]).document().language(), Some("de"));
}

#[test]
fn inference_leaves_out_bars_footers_and_idle_anchors_and_lists_each() {
    let pages: Pages<'_> = &[
        ("a.html", "<a href=b.html>Next</a><hr><h1><a name=idle>A</a></h1>See <a href=c.html#t>it</a>.<hr>By Ann"),
        ("b.html", "Next: <a href=c.html>Sea</a> Up: <a href=a.html>Ay</a><hr><h1>B</h1>Bee.<hr>By Ann"),
        ("c.html", "<a name=t href=b.html>Previous</a><hr><h1>C</h1>The <a href=a.html>next</a> tide.<hr>By Ann"),
    ];
    let book = inferred(pages);
    assert_eq!(words(&book), "A See it. B Bee. C The next tide.");
    let listed: Vec<_> = book.places()[0].inferences.iter().map(|one| (one.name, one.quotation.as_str())).collect();
    assert_eq!(listed[0], ("inferred-navigation", "Next b.html"));
    assert_eq!((listed[1].1, listed[2]), ("idle", ("inferred-footer", "By Ann")));
    assert_has(&xhtml(&book), &["name=\"c.t\""]);
    assert!(!xhtml(&book).contains("idle") && !xhtml(&book).contains("<hr"));
    assert_has(&words(&bind(pages)), &["Next A", "Up: Ay", "By Ann"]);
}

#[test]
fn inference_keeps_text_that_merely_repeats() {
    let text = "Switch off first.<h1>Part</h1>Its use.<h2>Faults</h2>None.";
    let book = inferred(&[("a.html", text), ("b.html", text), ("c.html", text)]);
    assert_eq!(words(&book), ["Switch off first. Part Its use. Faults None."; 3].join(" "));
    assert_eq!(words(&inferred(&[("a.html", "Same"), ("b.html", "Same")])), "a.html Same b.html Same");
}

#[test]
fn nothing_to_bind_is_an_error() {
    assert!(matches!(Binder::new("site").bind(), Err(Error::Book(_))));
    Sandbox::with(&[("site/notes.txt", "x")]).run("--book site").ends(1, "site: there is no page to bind");
}

#[test]
fn random_sites_keep_every_page_and_verify_in_each_format() {
    let mut random = fastrand::Rng::with_seed(15);
    let pieces = [
        "<a href=@>Next</a>",
        "<a href=@>Up</a>",
        "<a href=@>Previous</a>",
        "<a href=@#n>see</a>",
        "<a name=n>",
        "</a>",
        "<h1>",
        "<h3>",
        "</h3>",
        "<h6>x</h6>",
        "<ul><li>",
        "</ul>",
        "<dl><dd>",
        "<dt>",
        "<pre> a\n b",
        "</pre>",
        "<hr>",
        "<table border><tr><th>a<td>",
        "</table>",
        "<center>",
        "<blockquote>",
        "<b>",
        "word ",
        "<p>",
        "<br>",
        "<img src=p.gif>",
        "<img src=p.gif alt=P>",
        "<ol start=3><li value=7>",
        "<form><input name=q>",
        "<address>",
    ];
    for round in 0..200 {
        let count = random.usize(1..8);
        let mut piece = |_| random.choice(pieces).unwrap().replace('@', &format!("{}.html", random.usize(..=count)));
        let pages: Vec<(_, String)> =
            (0..count).map(|at| (format!("{at}.html"), (0..16).map(&mut piece).collect())).collect();
        let mut binder = Binder::new("site").infer(round % 2 == 0);
        pages.iter().for_each(|(path, text)| binder.add(path, html2x::parse(text.as_bytes()).unwrap()));
        let book = binder.bind().unwrap();
        book.verify().unwrap_or_else(|error| panic!("{pages:#?}\n{error}"));
        let levels = outline(&book);
        let mut last = 0;
        for block in book.document().descendants().filter_map(Part::block) {
            if let BlockKind::Heading(level) = block.kind() {
                assert!(level <= std::mem::replace(&mut last, level) + 1, "{pages:#?}\n{levels}");
            }
        }
        for name in ["epub", "dtbook", "xhtml"] {
            let converter = Format::any_named(name).unwrap().converter(&Options::default()).unwrap();
            let mut out = Output::default();
            converter.render(book.document(), &mut out).unwrap();
            let outcome = converter.verify_output(book.document(), &out).unwrap();
            outcome.unwrap_or_else(|error| panic!("{pages:#?}\n{name}: {error}"));
        }
    }
}

const SITE: Pages<'_> = &[
    ("index.html", "<title>Gauges</title><a href=floats.html#w>Floats</a> <a href=gone.html>Gone</a>"),
    ("floats.html", "<h1>Floats</h1><p>They bob.<p id=w>In wells. <a name=idle></a>"),
];

#[test]
fn the_command_binds_any_input_to_any_format() {
    let sandbox = Sandbox::with(&[("site/index.html", SITE[0].1), ("site/floats.html", SITE[1].1)]);
    sandbox.write("site.zip", zip(SITE));
    let captures = SITE.iter().flat_map(|(path, text)| page(&format!("http://a.example/{path}"), text));
    sandbox.write("site.warc", captures.collect::<Vec<_>>());
    for input in ["site", "site.zip", "site.warc", "site/index.html site/floats.html"] {
        let outcome = sandbox.run(&format!("--book --verify -t markdown {input}")).ends(0, "2 pages bound");
        assert_has(&outcome.out, &["# Gauges", "[Floats](#floats.w)", "# Floats"]);
    }
    for format in Format::every() {
        sandbox.run(&format!("--book --infer --verify site -o book.{}", format.extension())).ok();
    }
}

#[test]
fn the_order_and_its_reasons_are_told() {
    let sandbox = Sandbox::new();
    sandbox.write("site.zip", zip(SITE));
    let outcome = sandbox.run("--book --infer -v site.zip -o book.epub --report report.jsonl").ok();
    assert_has(
        &outcome.messages,
        &["index.html: page 1: the index page", "floats.html: page 2: linked from index.html"],
    );
    let report = sandbox.read("report.jsonl");
    assert_eq!(column(&report, "place"), ["1", "2"]);
    assert_eq!(column(&report, "reason"), ["the index page", "linked from index.html"]);
    assert_eq!(column(&report, "broken_links"), [r#"["gone.html"]"#, "[]"]);
    assert_eq!(rows(&report)[1]["inferences"]["inferred-unlinked-anchor"], 1);
}

#[test]
fn mistakes_are_named() {
    let sandbox = Sandbox::with(SITE);
    sandbox.run("--book . --start flaots.html").ends(2, "the nearest are floats.html");
    sandbox.run("--start index.html .").ends(2, "--book");
    sandbox.run("--book --jsonl .").ends(2, "--jsonl");
    sandbox.run("--book . --language english").ends(2, "language tag");
    sandbox.run("--title Tides index.html").ends(2, "--title has no effect");
    sandbox.run("-t epub --jsonl index.html").ends(2, "epub is not text");
    sandbox.run("--book index.html floats.html -o index.html").ends(2, "index.html");
    sandbox.run("floats.html -o guide.pdf").ends(0, "this is plain text (-t takes text, markdown,");
    assert_has(&sandbox.read("guide.pdf"), &["They bob."]);
}

#[test]
fn a_page_that_fails_is_named_and_the_rest_are_bound() {
    let sandbox = Sandbox::with(SITE);
    sandbox.write("long.html", "word ".repeat(100));
    assert_has(&sandbox.run("--book --max-size 200 .").ends(1, "long.html").out, &["They bob."]);
}

#[test]
fn a_version_that_is_left_out_is_told_of() {
    let of = |year, body: &str| capture_of(year, "http://a.example/log", "", http(200, HTML, body));
    let gone = record("response", "http://a.example/old", "", http(404, HTML, "Gone"));
    let sandbox = Sandbox::new();
    sandbox.write("years.warc", [of(1999, "Stormy"), of(1996, "Calm"), of(1997, "Calm"), gone].concat());
    let outcome = sandbox.run("--book years.warc --report report").ends(0, "has the capture of 1996-01-01");
    assert!(outcome.out.contains("Calm") && outcome.messages.matches("warning").count() == 1);
    assert_eq!(column(&sandbox.read("report"), "status"), ["converted", "skipped", "skipped", "skipped"]);

    sandbox.write("updated.tar", tar(&[("log.html", "Calm"), ("log.html", "Stormy")]));
    assert_has(&sandbox.run("--book updated.tar").ends(0, "another file of this name").out, &["Stormy"]);
}

#[test]
fn addresses_that_share_a_path_are_all_bound() {
    let home = page("http://a.example/", "<a href=log/>Folder</a> <a href=log/index>File</a>");
    let crawl = [home, page("http://a.example/log/", "Calm"), page("http://a.example/log/index", "Stormy")];
    let outcome = Sandbox::new().pipe("--book --verify -t markdown", crawl.concat()).ends(0, "3 pages bound\n");
    assert_has(&outcome.out, &["Calm", "Stormy", "[Folder](#", "[File](#"]);
}

#[test]
fn a_named_file_that_is_not_bound_is_told_of() {
    let sandbox = Sandbox::with(&[("preface.md", "Ahoy"), ("log.html", "Calm"), ("buoy.gif", "GIF89a")]);
    let outcome = sandbox.run("--book preface.md log.html buoy.gif").ends(0, "preface.md: warning: it is not taken");
    assert_eq!(outcome.messages.matches("warning").count(), 1);
    assert!(!sandbox.run("--book .").ends(0, "1 page bound").messages.contains("warning"));
}

#[test]
fn volumes_are_named_and_so_are_those_of_an_earlier_edition() {
    let sandbox = Sandbox::with(&[("site/log.html", &"<p>The sea was calm all day.".repeat(300))]);
    let bind = |pages: u16| sandbox.run(&format!("--book site -o log.brf --volume-pages {pages}"));
    assert!(!bind(6).ends(0, "volumes, log-1.brf to log-").messages.contains("warning"));
    bind(12).ends(0, "log-3.brf is no volume of this result");
    bind(99).ends(0, "log-1.brf is no volume of this result");
}
