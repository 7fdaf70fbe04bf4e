//! The cells of Unified English Braille. The numbers are sections of its rules.

use html2x::Options;

use super::{lines_with, options};

/// One line of contracted braille, in braille ASCII.
fn ueb(html: &str) -> String {
    lines_with(html, &options(|options| options.cells = 400)).join("\n").trim().to_owned()
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (html, expected) in cases {
        assert_eq!(ueb(html), *expected, "{html}");
    }
}

#[test]
fn code_and_addresses_among_words_keep_their_grade_1_indicators() {
    check(&[
        ("<code>.login</code>", ";4LOG9"),
        ("<kbd>:q</kbd>", ";3Q"),
        ("<tt>cd</tt> <tt>x</tt>", ";CD ;X"),
        ("http://example.org/the/child/x", "HTTP3_/_/EXAMPLE4ORG_/!_/*ILD_/X"),
    ]);
}

#[test]
fn no_contraction_follows_a_number_until_a_hyphen_5_6() {
    check(&[
        ("www.24shops.org", "WWW4#BDSHOPS4ORG"),
        ("archive/of/1995/other/then-the/shed", ">*IVE_/(_/#AIIE_/OTHER_/THEN-!_/%$"),
    ]);
}

#[test]
fn a_space_parts_numbers_unless_it_is_fixed_between_thousands_6_6() {
    check(&[
        ("berth 14 250 metres", "B]? #AD #BEJ METRES"),
        ("SEE BAY 14 250 DAYS AGO", ",,SEE ,,BAY #AD #BEJ ,,\"DS ,,AGO"),
        ("12&nbsp;500&nbsp;000", "#AB\"EJJ\"JJJ"),
        ("1997&nbsp;300 12&nbsp;50", "#AIIG #CJJ #AB #EJ"),
    ]);
}

#[test]
fn three_words_in_capitals_are_a_passage_8_5() {
    check(&[("KEEP 2 LAMPS LIT, all", ",,,KEEP #B LAMPS LIT1,' ALL"), ("KEEP LIT", ",,KEEP ,,LIT")]);
}

#[test]
fn three_emphasized_words_are_one_passage_whatever_is_around_them_9_4() {
    check(&[
        ("<i>a calm sea</i>, so", ".7A CALM SEA.'1 S"),
        ("(<b>a calm sea</b>)", "\"<^7A CALM SEA^'\">"),
        ("<u>a</u> <u>calm</u> <u>sea</u>", "_7A CALM SEA_'"),
        ("<b><i>a calm sea</i></b>", ".7^7A CALM SEA^'.'"),
        ("<i>KEEP LAMPS LIT</i> all", ".7,,,KEEP LAMPS LIT,'.' ALL"),
        ("<i>calm sea</i>, so", ".1CALM .1SEA1 S"),
    ]);
}

#[test]
fn emphasis_inside_a_word_leaves_it_readable() {
    check(&[
        ("<b>sail</b>boat", "^1SAIL^'BOAT"),
        ("<i>k</i>", ".2;K"),
        ("<b>fis</b>h", "^1FIS^'H"),
        ("<b>19</b>95", "^1#AI^'#IE"),
        ("<b>UH</b>FM", "^1,,UH^',,FM"),
    ]);
}

#[test]
fn levels_cover_one_item_or_a_group_11_4() {
    check(&[
        ("y<sup>4</sup>5 y<sup>45</sup> y&#x2074;&#x2075;", "Y;9#D#E Y;9#DE Y;9#DE"),
        ("N<sub>2</sub>O", ",N;5#B,O"),
        ("9m<sup>3</sup>", "#IM9#C"),
        ("2<sup>nd</sup>", "#B9<ND>"),
        ("y<sup>3k</sup>", "Y;;9<#CK>"),
        ("y<sup>2</sup>b", "Y;9#B;B"),
        ("y<sup>2</sup>the", "Y;9#BTHE"),
        ("you<sup>1</sup>", "Y\\;9#A"),
        ("<pre>y<sub>k</sub></pre>", "\"\"=;;;\nY5K\n\"\"=;'"),
    ]);
}

#[test]
fn displayed_code_is_a_grade_1_passage_only_among_contractions_5_4() {
    assert_eq!(lines_with("<pre>for x</pre>", &Options::default()), ["\"\"=;;;", "FOR X", "\"\"=;'"]);
    assert_eq!(super::lines("<pre>for x</pre>"), ["FOR X"]);
}

#[test]
fn division_marks_all_but_a_hyphen_6_10_and_10_13() {
    let narrow = |html| lines_with(html, &options(|options| options.cells = 14));
    assert_eq!(narrow("kkkkkkkk-mmmmmmmm"), ["  KKKKKKKK-", "MMMMMMMM"]);
    assert_eq!(narrow("kkkkkkkk_mmmmmmmm"), ["  KKKKKKKK.-M\"", "MMMMMMM"]);
    assert_eq!(narrow("200,000,000,000"), ["  #BJJ1JJJ1\"", "JJJ1JJJ"]);
    assert_eq!(narrow("200&nbsp;000&nbsp;000&nbsp;000"), ["  #BJJ\"JJJ\"\"", "JJJ\"JJJ"]);
    assert_eq!(narrow("20000000000000"), ["  #BJJJJJJJJJ\"", "JJJJ"]);
}
