//! Headings, rules, breaks, tables, pictures and addresses.

use html2x::{Error, Format, Output};

use super::{lines, lines_with, options, pages};

const RULE: &str = "             \"333333333333";

#[test]
fn connected_headings_have_no_blank_line_but_in_cell_7() {
    assert_eq!(lines("<h1>aa</h1><h1>bb</h1>sea")[..3], ["                   AA", "                   BB", ""]);
    assert_eq!(lines("<h2>aa</h2><h2>bb</h2>"), ["    AA", "    BB"]);
    assert_eq!(lines("<h3>aa</h3><h4>bb</h4><h2>cc</h2>"), ["      AA", "", "      BB", "", "    CC"]);
}

#[test]
fn a_rule_stands_only_between_text() {
    assert_eq!(lines("<hr>sea<hr><hr>sky<hr>"), ["  SEA", RULE, "  SKY"]);
    assert_eq!(lines("sea<hr><h2>aa</h2><hr>sky"), ["  SEA", "", "    AA", "  SKY"]);
    let pages = pages(&"<p>sea<p>sea<p>sea<p>sea<hr>".repeat(9), &options(|options| options.lines = 4));
    assert!(pages.len() == 9 && pages.iter().all(|page| page[0] == "  SEA"), "{pages:?}");
}

#[test]
fn breaks_make_verse_only_of_short_lines_and_addresses() {
    assert_eq!(lines("so<p>low tide<br>wet sand<p>so"), ["  SO", "", "LOW TIDE", "WET SAND", "", "  SO"]);
    assert_eq!(lines("low tide<br><br>wet sand"), ["  LOW TIDE", "  WET SAND"]);
    let long = "sea ".repeat(21);
    let starts = |html: String| lines(&html).iter().filter(|line| line.starts_with("  ")).count();
    assert_eq!(starts(format!("{long} end.<br>{long}")), 2);
    assert_eq!(starts(format!("{long} and<br>{long}")), 1);
    assert!(lines(&format!("<address>{long}<br>{long}</address>"))[0].starts_with("SEA"));
}

#[test]
fn a_short_last_line_does_not_make_verse_of_prose() {
    let full = "sea ".repeat(17) + "sea";
    for words in [format!("{full}<br>sea"), format!("{full}<br>{full}<br>sea")] {
        assert_eq!(lines(&words), lines(&words.replace("<br>", " ")));
    }
}

#[test]
fn a_table_that_fits_is_set_in_columns() {
    let html = "<table border><tr><th>berth<th>boat<th>due\
                <tr><td>north quay<td>a trawler with a very long name<td>soon<tr><td>pier<td><td>late</table>";
    let expected = [
        r#"BERTH       BOAT                    DUE"#,
        r#""333333333  "333333333333333333333  "333"#,
        r#"NORTH QUAY  A TRAWLER WITH A VERY   SOON"#,
        r#"              LONG NAME"#,
        r#"PIER """""  """"""""""""""""""""""  LATE"#,
    ];
    assert_eq!(lines(html), expected);
}

#[test]
fn a_table_that_does_not_fit_is_listed_with_or_without_headers() {
    let row = format!("<tr><td>mon<td>{}<td>low", "z".repeat(34));
    let named = lines(&format!("<table border><tr><th>day<th>log<th>tide{row}{row}</table>"));
    assert!(named.ends_with(&["", "    DAY3 MON", &format!("LOG3 {}", "Z".repeat(34)), "TIDE3 LOW"].map(String::from)));
    let bare = lines(&format!("<table border>{row}{row}</table>"));
    assert!(bare.ends_with(&["", "    MON", &"Z".repeat(34), "LOW"].map(String::from)), "{bare:#?}");
}

#[test]
fn a_cell_keeps_its_blocks() {
    let lines = lines(
        "<table border><tr><th>day<th>jobs<tr><td>mon<td><ol type=a><li>tar<li>paint</ol>\
                       <tr><td>tue<td>rest<pre>z  z</pre></table>",
    );
    let expected = ["    DAY3 MON", "JOBS3", "  A4 TAR", "  B4 PAINT", "", "    DAY3 TUE", "JOBS3 REST", "", "  Z  Z"];
    assert!(lines.ends_with(&expected.map(String::from)), "{lines:#?}");
}

#[test]
fn a_file_name_shows_only_where_the_picture_is_all_there_is() {
    assert_eq!(lines("<img src=buoy.gif> sea<img src=dot.gif>sky"), ["  SEA SKY"]);
    assert_eq!(lines("<img src=buoy.gif>"), ["  @.<IMAGE FILE3 BUOY@.>"]);
    assert_eq!(lines("sea <a href=#top><img src=up.gif></a>"), ["  SEA @.<IMAGE FILE3 UP@.>"]);
}

#[test]
fn a_title_and_an_address_are_not_said_twice() {
    assert_eq!(lines("<title>sea</title><h2>sea log</h2>"), ["    SEA LOG"]);
    assert_eq!(lines("<title>our sea log</title><h2>sea</h2>"), ["    OUR SEA LOG"]);
    assert_eq!(lines("<a href=http://sea.org/>sea.org</a>"), ["  SEA4ORG"]);
}

#[test]
fn relative_addresses_can_be_left_out() {
    let options = options(|options| (options.absolute_links_only, options.table) = (true, "en-ueb-g1.ctb".into()));
    let lines = lines_with("<a href=../map.html>map</a> <a href=mailto:al@sea.org>al</a>", &options);
    assert_eq!(lines, ["  MAP AL.<#A.>", "", "    ,REFERENCES", ".<#A.> MAILTO;3AL@ASEA4ORG"]);
}

#[test]
fn a_page_that_would_grow_past_its_budget_is_refused() {
    let page = html2x::parse(format!("<h1>{}</h1>", "z<br>".repeat(100_000)).as_bytes()).unwrap();
    for format in ["brf", "pef", "braille"] {
        let converter = Format::named(format).unwrap().converter(&options(|options| options.cells = 1000)).unwrap();
        assert!(matches!(converter.render(&page, &mut Output::default()), Err(Error::Growth { .. })), "{format}");
    }
}
