//! A fault is planted in each stage of reading, by giving that stage's result for one page with the evidence of another.

use crate::evidence::{Evidence, Recording};
use crate::repair::RepairKind;
use crate::{BlockKind, Document, Language, Reader, Syntax};

const PAGE: &str = "<title>Notice</title>\n<h2>Ferry</h2>\n<p>She sails at <a href=times.html>seven</a> from the \
    <a name=pier>north</a> pier.\n<img src=boat.gif alt='The old boat'><ul><li>Dogs go free<li>Café on 10<sup>3</sup></ul>";

/// What a faulty stage makes of a part of the page, and what the message must then show.
const FAULTS: [(&str, &str, &str); 12] = [
    ("sails ", "", "She [-sails-] at"),
    ("sails", "snails", "[-sails-] {+snails+}"),
    ("sails", "sailsa", "[-sails-] {+sailsa+}"),
    ("go free", "gofree", "[-go free-] {+gofree+}"),
    ("free<li>", "free", "[-free Café-] {+freeCafé+}"),
    ("Dogs go", "go Dogs", "Dogs"),
    ("<sup>3</sup>", "3", "[-10 3-] {+103+}"),
    ("Notice", "Note", "[-Notice-] {+Note+}"),
    ("times.html", "time.html", "[-times.html-]"),
    ("src=boat.gif", "", "[-boat.gif-]"),
    ("The old boat", "The boat", "[-The old boat-]"),
    (" name=pier", "", "[-pier-]"),
];

fn read_by(reader: Reader, source: &[u8]) -> Document {
    reader.verifiable(true).read(source).unwrap().clone()
}

fn read(source: &str) -> Document {
    read_by(Reader::new(), source.as_bytes())
}

fn recording(page: &mut Document) -> &mut Recording {
    match &mut page.evidence {
        Some(Evidence::Recorded(recording)) => recording,
        _ => panic!("the reader was verifiable"),
    }
}

/// The tree of `faulty`, as if a stage after the lexer had made it of `right`.
fn passed_off_as(mut faulty: Document, mut right: Document) -> Document {
    let marks = recording(&mut faulty).marks.clone();
    *recording(&mut faulty) = Recording { marks, ..recording(&mut right).clone() };
    faulty
}

fn complaint(page: &Document) -> String {
    page.verify().expect_err("the fault is caught").to_string()
}

#[test]
fn a_page_with_no_fault_passes() {
    read(PAGE).verify().unwrap();
    read_by(Reader::new().syntax(Syntax::Sgml), PAGE.as_bytes()).verify().unwrap();
}

#[test]
fn a_decoder_that_drops_or_changes_characters_is_caught() {
    let faults = [
        ("Café", "Caf", "Café-] {+free<li>Caf+}"),
        ("é", "Ã©", "CafÃ©+}"),
        ("</h2>\n<p>She ", "</h2>\n<p>She", "Shesails"),
    ];
    for (right, wrong, shown) in faults {
        let mut page = read_by(Reader::new().encoding("utf-8").unwrap(), PAGE.replace(right, wrong).as_bytes());
        recording(&mut page).bytes = PAGE.into();
        let message = complaint(&page);
        assert!(message.contains("decoded otherwise than the bytes") && message.contains(shown), "{message}");
    }
}

#[test]
fn a_decoder_that_loses_a_character_of_a_code_page_is_caught() {
    let mut page = read_by(Reader::new().encoding("cp437").unwrap(), b"<p>caf\x82 cr\x8ame");
    page.verify().unwrap();
    recording(&mut page).bytes = b"<p>caf\x82\x82 cr\x8ame".into();
    assert!(complaint(&page).contains("decoded otherwise"));
}

#[cfg(feature = "witness")]
#[test]
fn a_decoder_that_silently_takes_the_wrong_encoding_is_caught() {
    for (source, right) in
        [(&b"<meta charset=latin1>\xbc\xbd\xbe"[..], "windows-1252"), ("<p>Café".as_bytes(), "UTF-8")]
    {
        let mut page = read_by(Reader::new().encoding("koi8-r").unwrap(), source);
        page.verify().unwrap();
        recording(&mut page).encoding_was_given = false;
        assert!(complaint(&page).contains(&format!("[-{right}-] {{+KOI8-R+}}")));
    }
}

#[cfg(feature = "witness")]
#[test]
fn a_lexer_that_loses_something_is_caught_by_the_witness_alone() {
    for (right, wrong, shown) in FAULTS {
        let mut page = read(&PAGE.replace(right, wrong));
        (recording(&mut page).bytes, recording(&mut page).text) = (PAGE.into(), PAGE.into());
        let message = complaint(&page);
        assert!(message.contains("that a browser finds") && message.contains(shown), "{wrong}: {message}");
    }
}

#[test]
fn a_normalizer_that_loses_something_is_caught() {
    for (right, wrong, shown) in FAULTS {
        let message = complaint(&passed_off_as(read(&PAGE.replace(right, wrong)), read(PAGE)));
        assert!(message.contains(shown), "{wrong}: {message}");
    }
}

#[test]
fn so_it_is_in_a_page_that_is_read_by_the_rules_of_sgml() {
    let read = |source: &str| read_by(Reader::new().syntax(Syntax::Sgml), source.as_bytes());
    for (right, wrong, _) in FAULTS.into_iter().filter(|(right, ..)| !right.contains("sup")) {
        let message = complaint(&passed_off_as(read(&PAGE.replace(right, wrong)), read(PAGE)));
        assert!(message.contains("that the lexer saw"), "{wrong}: {message}");
    }
}

#[test]
fn the_message_gives_the_line_of_the_loss_though_its_words_come_again() {
    let page = |first| format!("<p>Times\n<p>{first} at six\n<p>Low water is at noon\n<p>High water again at dusk");
    let message = complaint(&passed_off_as(read(&page("")), read(&page("High water"))));
    assert!(message.contains("at line 2:") && message.contains("Times [-High water-] at six"), "{message}");
}

#[test]
fn words_that_the_tree_adds_are_caught() {
    let doubled =
        passed_off_as(read("<table><tr><th>Tide<tr><th>Tide<tr><td>High"), read("<table><tr><th>Tide<tr><td>High"));
    assert!(complaint(&doubled).contains("{+Tide+}"));
    let leaked = passed_off_as(read("<p>Calm go()"), read("<p>Calm <script>go()</script>"));
    assert!(complaint(&leaked).contains("{+go ( )+}"));
}

#[test]
fn one_of_two_links_to_the_same_place_is_missed() {
    let page = passed_off_as(read("<a href=a>One</a> Two"), read("<a href=a>One</a> <a href=a>Two</a>"));
    assert!(complaint(&page).contains("lacks a link"));
}

#[test]
fn rows_of_a_foot_may_move_and_no_others() {
    let source = "<table><tfoot><tr><td>Sum<td>9</tfoot><tr><td>Oats<td>4<tr><td>Rye<td>5</table>End";
    let rows = |rows: [&str; 3]| read(&format!("<table><tr><td>{}</table>End", rows.join("<tr><td>")));
    passed_off_as(rows(["Oats<td>4", "Rye<td>5", "Sum<td>9"]), read(source)).verify().unwrap();
    assert!(complaint(&passed_off_as(rows(["Rye<td>5", "Oats<td>4", "Sum<td>9"]), read(source))).contains("Rye"));
    assert!(complaint(&passed_off_as(rows(["Oats<td>4", "Rye<td>5", "9<td>Sum"]), read(source))).contains("Sum"));
}

#[test]
fn a_pass_that_drops_a_block_is_caught_unless_it_says_so() {
    let without_lists = |says_so: bool| {
        let mut page = read(PAGE);
        let pass = page.rewrite(|page, out| {
            for block in page.blocks() {
                if !matches!(block.kind(), BlockKind::List(_)) {
                    out.copy(block);
                } else if says_so {
                    out.leave_out(RepairKind::UnshownContent, block);
                }
            }
        });
        pass.unwrap();
        page
    };
    without_lists(true).verify().unwrap();
    assert!(complaint(&without_lists(false)).contains("pier. [-Dogs go free Café on 10 3-]"));
}

/// The tree of `kept`, as if a pass had made it of `source` with a repair at `place` that has this quotation.
fn after_a_pass(source: &str, kept: &str, place: &str, quotation: &str) -> Document {
    let mut page = passed_off_as(read(kept), read(source));
    let repair = page.quoting(RepairKind::UnshownContent, source.find(place).unwrap(), quotation);
    page.repairs = vec![repair];
    page.places.clear();
    page
}

#[test]
fn a_pass_may_drop_what_it_quotes_and_no_more() {
    let source = "<p>Sign up<div>Sign <a href=in.html>in</a></div><p>Sign off";
    after_a_pass(source, "<p>Sign up<p>Sign off", "<div>", "Sign in in.html").verify().unwrap();
    assert!(complaint(&after_a_pass(source, "<p>Sign up<p>Sign off", "<div>", "Sign in")).contains("[-in.html-]"));
    assert!(complaint(&after_a_pass(source, "<p>Sign up<p>off", "<div>", "Sign in in.html")).contains("[-Sign-] off"));
}

#[test]
fn a_quotation_excuses_words_only_where_its_repair_stands() {
    let source = "<p>Oats * 2<p>* Rye";
    after_a_pass(source, "<p>Oats * 2<p>Rye", "* Rye", "*").verify().unwrap();
    assert!(complaint(&after_a_pass(source, "<p>Oats 2<p>* Rye", "* Rye", "*")).contains("Oats"));
}

#[test]
fn a_tree_from_markdown_or_json_is_held_against_that() {
    let json = r#"{"format":"html2x-tree","version":1,"blocks":[{"type":"paragraph","children":["High water at ",
        {"type":"link","attributes":{"href":"six.html"},"children":["six"]}]}]}"#;
    for (language, source) in [(Language::Json, json), (Language::Markdown, "High water at [six](six.html)")] {
        let read = |source: &str| read_by(Reader::new().language(language), source.as_bytes());
        read(source).verify().unwrap();
        for (lost, shown) in [("water ", "High [-water-] at"), (".html", "[-six.html-]")] {
            let message = complaint(&passed_off_as(read(&source.replace(lost, "")), read(source)));
            assert!(message.contains(shown), "{message}");
        }
    }
}

#[test]
fn the_tree_that_parse_gives_is_compared_with_its_bytes() {
    let mut page = crate::parse(b"<p>High at six").unwrap();
    page.verify().unwrap();
    page.evidence = Some(Evidence::Bytes(b"<p>High water at six".into()));
    assert!(complaint(&page).contains("High [-water-] at"));
}
