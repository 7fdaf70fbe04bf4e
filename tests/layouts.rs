//! Text and ICADD: their read-backs refuse added words, and they stop at the page's limit.

use html2x::{Converter, Error, Icadd, Links, Options, Output, Text};

const PAGE: &str = "<title>Notice</title><h2>Ferry</h2><p>She sails at <a href=times.html>seven</a> sharp.\
    <ol><li>Dogs go free<li>Cats pay</ol><table border><tr><th>Boat<th>Remarks<th>Crew\
    <tr><td>Tern of Ness<td>Laid up until the spring refit is done and paid for<td>Ann and Bo</table>";

fn text(width: usize, links: Links) -> Text {
    let mut options = Options::default();
    (options.width, options.links) = (width, links);
    Text::new(&options)
}

fn verdict(converter: &dyn Converter, (from, to): (&str, &str)) -> Result<(), String> {
    let (page, mut out) = (html2x::parse(PAGE.as_bytes()).unwrap(), Output::default());
    converter.render(&page, &mut out).unwrap();
    assert!(out.text.contains(from), "{from:?} is not in {}", out.text);
    converter.verify(&page, &out.text.replacen(from, to, 1)).unwrap().map_err(|error| error.to_string())
}

#[test]
fn added_repeated_and_changed_words_are_differences() {
    let faults = [
        ("Notice", "A Notice"),
        ("sails", "sails sails"),
        ("sails", "sailsx"),
        ("sharp.", "sharp. Really."),
        ("2. ", "3. "),
        ("Dogs go free", "Dogs go free\nDogs go free"),
        ("Laid up", "up Laid"),
        ("Laid up", "Laidup"),
        ("refit", "refit refit"),
        ("Tern", "Term"),
        ("paid", ""),
    ];
    for converter in [&text(36, Links::Footnote) as &dyn Converter, &text(0, Links::Inline), &Icadd::default()] {
        assert_eq!(verdict(converter, ("sails", "sails")), Ok(()));
        for fault in faults {
            assert!(verdict(converter, fault).is_err(), "missed {fault:?}");
        }
        let message = verdict(converter, ("sails", "never sails")).unwrap_err();
        assert!(message.contains("She {+never+} sails"), "{message}");
    }
}

#[test]
fn words_after_the_end_and_a_wrong_reference_are_differences() {
    assert!(verdict(&Text::default(), ("times.html\n", "times.html\nFinis\n")).is_err());
    assert!(verdict(&Text::default(), ("seven[1]", "seven[2]")).is_err());
    assert!(verdict(&Icadd::default(), ("</BOOK>", "<PARA>Finis</PARA></BOOK>")).is_err());
}

fn is_refused(converter: &dyn Converter, page: &str) -> bool {
    let page = html2x::parse(page.as_bytes()).unwrap();
    let mut out = Output::default();
    let outcome = converter.render(&page, &mut out);
    assert!(out.text.len() < 2 * page.limit(), "the output grew to {} bytes", out.text.len());
    matches!(outcome, Err(Error::Growth { .. }))
}

#[test]
fn text_that_would_grow_past_the_limit_is_refused() {
    let heads = format!("<th>{}", "w".repeat(100)).repeat(100);
    let tall_cell = format!("<table border><tr>{heads}<tr>{}{}</table>", "<td>v".repeat(100), "<br>x".repeat(20_000));
    assert!(is_refused(&Text::default(), &tall_cell));
    assert!(is_refused(&Text::default(), &format!("<table border><tr><th>a<th>b<tr><td>c<td>{tall_cell}</table>")));

    let deep_lines = format!("{}<pre>{}", "<ol start=800000000><li>".repeat(45), "a\n".repeat(400_000));
    assert!(is_refused(&text(1000, Links::Footnote), &deep_lines));
}

#[test]
fn icadd_that_a_pages_own_dtd_would_blow_up_is_refused() {
    let attributes = format!("SDAPREF CDATA #FIXED '{}'", "word ".repeat(200));
    let subset = format!("<!ELEMENT Z - O EMPTY><!ATTLIST Z {attributes}>");
    assert!(is_refused(&Icadd::default(), &format!("<!DOCTYPE HTML [{subset}]><p>{}", "<z>a".repeat(100_000))));
}

#[test]
fn tables_within_tables_are_set_without_trying_every_width() {
    let page = format!("{}deep", "<table border><tr><th>a<th>b<tr><td>c<td>".repeat(30));
    let (page, mut out) = (html2x::parse(page.as_bytes()).unwrap(), Output::default());
    Text::default().render(&page, &mut out).unwrap();
    Text::default().verify(&page, &out.text).unwrap().unwrap();
    assert!(out.text.contains("deep"));
}
