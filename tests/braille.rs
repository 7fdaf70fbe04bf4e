//! Braille, through the library. These tests need liblouis and its tables, and fail without them.

#[path = "braille/books.rs"]
mod books;
#[path = "braille/cells.rs"]
mod cells;
#[path = "braille/languages.rs"]
mod languages;
#[path = "braille/layout.rs"]
mod layout;
#[path = "braille/read_back.rs"]
mod read_back;

use html2x::{Braille, Error, Format, Links, Options, Output};

const GUIDE: &str = include_str!("../samples/1995.html");

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Whatever a test renders must also read back.
fn render(format: &str, html: &str, options: &Options) -> Output {
    let converter = Format::named(format).unwrap().converter(options).unwrap_or_else(|error| panic!("{error}"));
    let mut out = Output::default();
    let page = html2x::parse(html.as_bytes()).unwrap();
    converter.render(&page, &mut out).unwrap();
    if let Err(error) = converter.verify_output(&page, &out).unwrap() {
        panic!("{error}\n{options:?}\n{html}\n{}", out.text);
    }
    out
}

fn pages(html: &str, options: &Options) -> Vec<Vec<String>> {
    let brf = render("brf", html, options).text;
    brf.split_terminator('\x0C').map(|page| page.lines().map(str::to_owned).collect()).collect()
}

/// The lines of a short page in braille ASCII, without the page number.
fn lines_with(html: &str, options: &Options) -> Vec<String> {
    let mut lines = pages(html, options).remove(0);
    lines.pop();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

/// Uncontracted, so that the expected lines can be read without knowing contractions.
fn lines(html: &str) -> Vec<String> {
    lines_with(html, &options(|options| options.table = "en-ueb-g1.ctb".into()))
}

fn refusal(options: &Options) -> String {
    match Braille::brf(options) {
        Err(Error::Braille(message)) => message,
        other => panic!("expected an error about braille, got {other:?}"),
    }
}

#[test]
fn prose_is_contracted_and_a_page_is_numbered_on_its_last_line() {
    let brf = render("brf", "The tide and the wind", &options(|options| (options.cells, options.lines) = (20, 4)));
    assert_eq!(brf.text, "  ,! TIDE & ! W9D\r\n\r\n\r\n                  #A\r\n\x0C");
    assert!(brf.warnings.is_empty());
}

#[test]
fn paragraphs_start_in_cell_3_and_run_over_to_cell_1() {
    let html = "<p>the causeway floods twice a day and is closed at night<p>take care";
    assert_eq!(lines(html), ["  THE CAUSEWAY FLOODS TWICE A DAY AND IS", "CLOSED AT NIGHT", "  TAKE CARE"]);
}

#[test]
fn headings_are_centred_or_start_in_cell_5_or_7() {
    let expected = ["                  TIDE", "", "    WEEK", "      DAY", "  HIGH", "", "      NIGHT", "LOW"];
    assert_eq!(lines("<h1>tide</h1><h2>week</h2><h3>day</h3>high<h4>night</h4><pre>low</pre>"), expected);
}

#[test]
fn a_heading_never_ends_a_page() {
    let options = options(|options| options.lines = 8);
    for before in 0..20 {
        let html = format!("{}<h1>zz</h1><h2>zzz</h2><p>{}", "<p>sea".repeat(before), "salt ".repeat(30));
        let pages = pages(&html, &options);
        let page = pages.iter().map(|page| page.join("\n")).find(|page| page.contains("ZZ")).unwrap();
        assert!(page.contains("ZZZ\n  SALT"), "after {before} paragraphs:\n{page}");
    }
}

#[test]
fn nested_lists_keep_their_numbers_and_share_one_runover() {
    let html = "<ol start=3><li>call the office on the radio before you cross the bar<ul><li>twice</ul><li>moor</ol>";
    let expected = ["#C4 CALL THE OFFICE ON THE RADIO BEFORE", "    YOU CROSS THE BAR", "  _4 TWICE", "#D4 MOOR"];
    assert_eq!(lines(html), expected);
}

#[test]
fn an_item_keeps_its_number_whatever_it_starts_with() {
    let html = "<ol><li><li><ul><li>inner</ul><li><pre>code</pre></ol>";
    assert_eq!(lines(html), ["#A4", "#B4", "  _4 INNER", "#C4", "    CODE"]);
}

#[test]
fn definitions_run_on_after_their_terms() {
    assert_eq!(lines("<dl><dt>neap<dd>least range<dt>ebb:<dd>fall</dl>"), ["NEAP  LEAST RANGE", "EBB3 FALL"]);
}

#[test]
fn a_quotation_is_displayed() {
    assert_eq!(lines("said<blockquote>keep clear</blockquote>so"), ["  SAID", "", "    KEEP CLEAR", "", "  SO"]);
}

#[test]
fn emphasis_has_its_indicators_and_code_among_words_is_contracted() {
    let html = "<i>sea</i> <b>sea</b> <u>sea</u> the <code>the</code>";
    assert_eq!(lines_with(html, &Options::default()), ["  .1SEA ^1SEA _1SEA ! !"]);
}

#[test]
fn literal_text_keeps_its_lines_and_marks_those_that_run_over() {
    let html = "<pre>the  tide\n\n  turns and then the boats swing at their moorings</pre>";
    let expected =
        [r#"""=;;;"#, "THE  TIDE", "", r#"  TURNS AND THEN THE BOATS SWING AT"""#, "    THEIR MOORINGS", r#"""=;'"#];
    assert_eq!(lines_with(html, &Options::default()), expected);
}

#[test]
fn numbers_in_a_listing_stay_apart() {
    assert_eq!(lines("<pre>152 06 412</pre>"), ["#AEB #JF #DAB"]);
}

#[test]
fn an_address_is_divided_after_a_slash() {
    let expected = ["  HTTP3_/_/WWW4EXAMPLE4ORG_/HARBOUR_/\"", "MOORINGS4HTML"];
    assert_eq!(lines("http://www.example.org/harbour/moorings.html"), expected);
}

#[test]
fn a_long_word_is_divided_and_whole() {
    let lines = lines(&"z".repeat(100));
    assert_eq!(lines.iter().map(|line| line.ends_with('"')).collect::<Vec<_>>(), [true, true, false]);
    assert_eq!(lines.concat().matches('Z').count(), 100);
}

#[test]
fn a_very_long_paragraph_loses_nothing() {
    let brf = render("brf", &format!("{} {}", "zz ".repeat(5000), "z".repeat(5000)), &Options::default()).text;
    assert_eq!(brf.matches('Z').count(), 15_000);
    assert!(brf.split_whitespace().filter(|&word| word == "ZZ").count() >= 5000);
}

#[test]
fn text_that_grows_in_translation_is_not_cut_short() {
    // Each of these takes four cells, which is more than the first buffer allows for.
    let brf = render("brf", &"&frac12; ".repeat(900), &Options::default()).text;
    assert_eq!(brf.matches("#A/B").count(), 900);
}

#[test]
fn images_and_controls_are_spelled_out_but_secrets_are_not() {
    let html = "<img src=b.gif alt=buoy><form><input value=puffin><input type=checkbox checked>\
                <input type=password value=zzz><input type=hidden value=zzz>\
                <select><option>north<option selected>south</select><textarea>late</textarea></form>";
    let text = lines(html).join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = "@.<IMAGE3 BUOY@.> @.<,FORM@.> @.<TEXT FIELD3 PUFFIN@.> @.<CHECK BOX1 CHECKED@.> \
                    @.<PASSWORD FIELD@.> @.<CHOOSE ONE3 NORTH2 SOUTH \"<SELECTED\">@.> @.<TEXT AREA3 LATE@.> \
                    @.<,END OF FORM@.>";
    assert_eq!(text, expected);
}

#[test]
fn addresses_go_where_the_options_say() {
    let with = |links| {
        let options = options(|options| (options.links, options.table) = (links, "en-ueb-g1.ctb".into()));
        lines_with("<a href=map>chart</a>", &options)
    };
    assert_eq!(with(Links::Footnote), ["  CHART.<#A.>", "", "    ,REFERENCES", ".<#A.> MAP"]);
    assert_eq!(with(Links::Inline), ["  CHART @<MAP@>"]);
    assert_eq!(with(Links::None), ["  CHART"]);
}

#[test]
fn the_title_shows_unless_only_the_body_is_wanted() {
    assert_eq!(lines("<title>zz</title>sea"), ["                   ZZ", "", "  SEA"]);
    assert_eq!(lines_with("<title>zz</title>sea", &options(|options| options.body_only = true)), ["  SEA"]);
}

#[test]
fn a_character_without_braille_is_shown_and_counted() {
    // The French table gives a blank cell for what it does not know.
    for table in ["en-ueb-g2.ctb", "fr-bfu-g2.ctb"] {
        let options = options(|options| options.table = table.into());
        let out = render("brf", "a &#x6F6E; b &#x6F6E;", &options);
        assert_eq!(
            out.warnings,
            [format!("2 characters have no braille in {table} and are written as codes: U+6F6E (2)")]
        );
        assert_eq!(out.text, render("brf", "a <tt>[U+6F6E]</tt> b <tt>[U+6F6E]</tt>", &options).text);
    }
}

#[test]
fn another_language_has_its_own_signs_and_brackets_for_notes() {
    let options = options(|options| options.table = "de-g1.ctb".into());
    assert_eq!(render("braille", "sch&ouml;n", &options).text, "⠀⠀⠱⠪⠝\n");
    assert_eq!(lines_with("<img src=b.gif alt=boje>", &options), lines_with("[image: boje]", &options));
}

#[test]
fn eight_dots_go_to_pef_but_not_to_brf() {
    let options = options(|options| options.table = "en-us-comp8.ctb".into());
    let pef = render("pef", "A", &options).text;
    assert!(pef.contains("<row>⠀⠀⡁</row>") && pef.contains(r#"rows="32" rowgap="1""#), "{pef}");
    assert!(refusal(&options).contains("eight-dot"));
}

#[test]
fn pef_has_its_metadata_and_an_identifier_that_follows_the_content() {
    let pef = |html| render("pef", html, &Options::default()).text;
    let identifier = |html| pef(html).lines().find(|line| line.contains("dc:identifier")).unwrap().to_owned();
    let text = pef("<html lang=en-GB><title>Ebb &amp; flow</title>sea");
    for part in ["<dc:title>Ebb &amp; flow</dc:title>", "<dc:language>en-GB</dc:language>", r#"cols="40" rows="25""#] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    assert_eq!(identifier("sea"), identifier("sea"));
    assert_ne!(identifier("sea"), identifier("sky"));
    assert!(pef("").contains("<page>"));
}

#[test]
fn every_page_has_its_size_and_no_size_loses_a_word() {
    let html = format!(
        "{GUIDE}{}<pre>{}z</pre>{}",
        "<ul><li>z<blockquote>".repeat(60),
        " ".repeat(90),
        "<h1>z</h1>".repeat(40)
    );
    let count = |pages: &[Vec<String>]| pages.concat().concat().matches('Z').count();
    let expected = count(&pages(&html, &options(|options| options.cells = 1000)));
    assert!(expected >= 101);
    for (cells, lines) in [(12, 4), (13, 5), (17, 9), (32, 27), (40, 25)] {
        let pages = pages(&html, &options(|options| (options.cells, options.lines) = (cells, lines)));
        assert!(pages.iter().all(|page| page.len() == lines && page.iter().all(|line| line.len() <= cells)));
        assert_eq!(count(&pages), expected, "{cells} by {lines}");
    }
}

#[test]
fn impossible_sizes_are_refused() {
    for size in [0, 1, 3, usize::MAX] {
        assert!(refusal(&options(|options| options.cells = size)).contains("from 12 to 1000 cells"));
        assert!(refusal(&options(|options| options.lines = size)).contains("from 4 to 1000 lines"));
    }
}

#[test]
fn a_bad_table_is_explained() {
    let refused = |table: &str| refusal(&options(|options| options.table = table.into()));
    assert!(refused("no-such.ctb").contains("apt-get install liblouis20 liblouis-data"));
    assert!(refused("").contains("not the name of a braille table"));
    assert!(refused("unicode.dis").contains("no braille for Latin letters or digits"));
    let faulty = format!("{}/faulty.ctb", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&faulty, "space \\s 0\nflotsam a 1\n").unwrap();
    let message = refused(&faulty);
    assert!(message.contains("faulty.ctb:2") && message.contains("flotsam"), "{message}");
}

#[test]
fn threads_with_different_tables_do_not_disturb_each_other() {
    let convert = |table: &str| render("brf", GUIDE, &options(|options| options.table = table.into())).text;
    let expected = ["en-ueb-g2.ctb", "de-g1.ctb"].map(|table| (table, convert(table)));
    std::thread::scope(|scope| {
        for (table, text) in expected.iter().cycle().take(8) {
            scope.spawn(move || assert_eq!(&convert(table), text));
        }
    });
}

#[cfg(feature = "cli")]
#[test]
fn without_liblouis_braille_says_how_to_install_it_and_text_still_works() {
    let run = |format| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_html2x"));
        command.args(["-t", format, "samples/tides.html"]).env("HTML2X_LIBLOUIS", "no-such-library").output().unwrap()
    };
    let brf = run("brf");
    let message = String::from_utf8_lossy(&brf.stderr);
    assert_eq!((brf.status.code(), brf.stdout.len()), (Some(1), 0));
    assert!(["apt-get install", "dnf install", "brew install"].iter().all(|how| message.contains(how)), "{message}");
    assert!(run("text").status.success());
}
