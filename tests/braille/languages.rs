//! The choice of a table by language.

use html2x::Options;

use super::{lines_with, options, render};

fn by_language() -> Options {
    options(|options| (options.table_by_language, options.cells) = (true, 200))
}

fn with_table(html: &str, table: &str) -> Vec<String> {
    lines_with(html, &options(|options| (options.table, options.cells) = (table.into(), 200)))
}

#[test]
fn the_language_of_the_page_or_of_the_options_chooses_the_table() {
    let german = with_table("<p>die Fähre wartet", "de-g0.utb");
    assert_eq!(lines_with("<html lang=de-AT><p>die Fähre wartet", &by_language()), german);
    let in_meta = "<meta http-equiv=Content-Language content=de><p>die Fähre wartet";
    assert_eq!(lines_with(in_meta, &by_language()), german);
    let mut given = by_language();
    given.language = Some("de".into());
    assert_eq!(lines_with("<html lang=fr><p>die Fähre wartet", &given), german);
    assert_eq!(lines_with("<html lang=en-GB><p>the ferry", &by_language()), ["  ! F]RY"]);
}

#[test]
fn a_table_that_is_named_stays() {
    assert_eq!(with_table("<html lang=de><p>wartet", "en-ueb-g2.ctb"), ["  W>TET"]);
}

#[test]
fn a_language_with_no_table_is_uncontracted_with_a_warning() {
    let page = render("brf", "<html lang=tlh><p>other", &by_language());
    assert!(page.text.starts_with("  OTHER") && page.warnings[0].contains("`tlh`"), "{page:?}");
    let passage = render("brf", "<p>other<p lang=tlh>other", &by_language());
    assert!(passage.text.starts_with("  O!R\r\n  OTHER") && passage.warnings[0].contains("`tlh`"), "{passage:?}");
}

#[test]
fn a_page_that_names_no_language_but_is_not_english_has_a_warning() {
    let html = "<p>Die Fähre fährt jeden Morgen um sieben Uhr über den Fluss, wenn das Wetter es erlaubt und \
                genügend Fahrgäste am Ufer warten. Im Winter bleibt sie oft wochenlang im Hafen liegen.";
    assert!(render("brf", html, &by_language()).warnings[0].contains("German"));
    assert!(render("brf", super::GUIDE, &by_language()).warnings.is_empty());
}

#[test]
fn a_few_foreign_words_stay_in_ueb_without_contractions() {
    assert_eq!(lines_with("the <span lang=de>Fähre wartet</span>", &by_language()), ["  ! ,F^3AHRE WARTET"]);
}

#[test]
fn a_passage_is_switched_to_its_own_code() {
    let words = "die Fähre wartet am anderen Ufer";
    let german = with_table(words, "de-g0.utb").concat();
    let passage = format!("\"(DE'{},\")", german.trim());
    assert_eq!(
        lines_with(&format!("the <span lang=de>{words}</span> the"), &by_language()),
        [format!("  ! {passage} !")]
    );
    assert_eq!(lines_with(&format!("<ul lang=de><li>{words}</ul>"), &by_language()), [format!("_4 {passage}")]);
}

#[test]
fn one_word_in_another_script_is_switched() {
    let out = render("brf", "<span lang=ru>паром</span>", &by_language());
    assert!(out.text.starts_with("  \"(RU'PAROM,\")") && out.warnings.is_empty(), "{out:?}");
}

#[test]
fn an_address_after_a_dash_does_not_make_liblouis_loop() {
    let parts = [with_table("siehe", "de-g0.utb"), with_table("-www.example.org", "de-g0.utb")].concat();
    assert_eq!(with_table("siehe -www.example.org", "de-g0.utb"), [format!("{} {}", parts[0], parts[1].trim())]);
}

#[cfg(feature = "cli")]
#[test]
fn louis_tablepath_adds_to_the_installed_tables() {
    let folder = tempfile::tempdir().unwrap();
    let table = "#+language:tlh\n#+type:literary\n\nalways sea 123456\n";
    std::fs::write(folder.path().join("own.ctb"), table.replace("always", "include en-ueb-g1.ctb\nalways")).unwrap();
    std::fs::write(folder.path().join("page.html"), "the sea").unwrap();
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_html2x"));
        command.args(["-t", "brf"]).arg(folder.path().join("page.html")).args(arguments);
        let output = command.env("LOUIS_TABLEPATH", folder.path()).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        String::from_utf8(output.stdout).unwrap().lines().next().unwrap().to_owned()
    };
    assert_eq!(run(&[]), "  ! SEA");
    assert_eq!(run(&["--table", "own.ctb"]), "  THE =");
    assert_eq!(run(&["--language", "tlh"]), "  THE =");
}

#[test]
fn a_language_may_be_given_by_its_name_or_a_longer_code() {
    let french = lines_with("<html lang=fr><p>le bac attend", &by_language());
    for name in ["fre", "FRA", "French", "Fran&ccedil;ais"] {
        let html = format!("<meta name=DC.Language content='{name}'><p>le bac attend");
        assert_eq!(lines_with(&html, &by_language()), french, "{name}");
    }
}
