//! Verification passes on whatever is written, and fails when that is tampered with.

use fastrand::Rng;
use html2x::{Error, Format, Links, Options};

use super::{books, options, render};

#[track_caller]
fn assert_caught(format: &str, html: &str, from: &str, to: &str) {
    let options = options(|options| options.table = "en-ueb-g1.ctb".into());
    let written = render(format, html, &options).text;
    assert!(written.contains(from), "{from:?} is not in {written}");
    let converter = Format::named(format).unwrap().converter(&options).unwrap();
    let verdict = converter.verify(&html2x::parse(html.as_bytes()).unwrap(), &written.replacen(from, to, 1));
    assert!(matches!(verdict, Some(Err(Error::Mismatch(_)))), "{from:?} as {to:?} gave {verdict:?}");
}

#[test]
fn a_word_that_is_lost_added_moved_or_joined_is_caught() {
    for wrong in ["LOW", "LOW TIDE TIDE", "TIDE LOW", "LOWTIDE", "LO W TIDE", "LOW TIDE\r\n\"333"] {
        assert_caught("brf", "low tide", "LOW TIDE", wrong);
    }
    assert_caught("pef", "low tide", "⠇⠕⠺⠀", "");
    assert_caught("braille", "low tide", "⠞⠊⠙⠑", "⠞⠊⠙⠑⠀⠁");
    assert_caught("brf", &"z".repeat(60), "Z\"\r\n", "Z\r\n");
}

#[test]
fn an_entry_in_the_wrong_column_or_row_is_caught() {
    let html = "<table border><tr><th>aaa<th>bbb<th>ccc<tr><td>ddd<td>eee<td><tr><td>fff<td>ggg<td>hhh</table>";
    assert_caught("brf", html, "EEE  \"\"\"", "\"\"\"  EEE");
    assert_caught("brf", html, "\"\"\"\r\nFFF", "FFF\r\n\"\"\"");
}

#[test]
fn a_wrong_page_number_is_caught_on_the_page_and_in_the_contents() {
    let book = books::book();
    assert_caught("brf", &book, " #B\r\n\x0C", " #C\r\n\x0C");
    assert_caught("brf", &book, "\"\" #B\r\n", "\"\" #C\r\n");
    assert_caught("brf", &book, ",BY ANN", ",BY");
    assert_caught("brf", &book, "@.<,THE ,END@.>", "");
}

/// With `|` between them.
const PIECES: &str = "the |tide |x |KEEP LAMPS LIT |1995 |12 |3&nbsp;000&nbsp;000&nbsp;000&nbsp;000|, |. |-|--|\"|?|(|_|/|\
    well-known-and-much-loved |http://example.org/a/long/way/down/1996/tables.html |zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz|é|²|½|\
    潮|&nbsp;|    |\n|<p>|<br>|<hr>|<h1>|</h1>|<h2>|</h2>|<h4>|</h4>|<i>|</i>|<b>|</b>|<sup>|</sup>|<sub>|</sub>|<s>|</s>|\
    <tt>|<pre>|</pre>|<ul><li>|<ol type=i><li>|<li>|</ul>|</ol>|<dl><dt>|<dd>|<dt>|</dl>|<blockquote>|</blockquote>|\
    <address>|</address>|<table border><tr><th>a<th>b<tr><td>|<td>|<td>|<tr><td>|<td colspan=2>|<td rowspan=2>|<caption>|\
    </table>|</table>|<a href=http://example.org/x>|<a href=y>|</a>|<img src=a.gif>|<img src=a.gif alt='a buoy'>|\
    <form><input value=v>|</form>|<isindex>|<p lang=de>|<span lang=ru>мир|<span lang=fr>|</span>|<title>sea log</title>";

fn random_options(random: &mut Rng) -> Options {
    options(|options| {
        options.cells = if random.bool() { random.usize(12..20) } else { random.usize(20..90) };
        options.lines = random.usize(4..30);
        options.links = [Links::Footnote, Links::Inline, Links::None][random.usize(..3)];
        options.table = ["en-ueb-g2.ctb", "en-ueb-g2.ctb", "en-ueb-g1.ctb", "de-g1.ctb"][random.usize(..4)].into();
        options.volume_pages = (random.u8(..4) == 0).then(|| random.usize(1..30));
        (options.duplex, options.body_only) = (random.bool(), random.u8(..5) == 0);
    })
}

#[test]
fn random_pages_read_back_at_any_size() {
    let count = std::env::var("HTML2X_PAGES").map_or(300, |count| count.parse().unwrap());
    let pieces: Vec<_> = PIECES.split('|').collect();
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let html: String = (0..random.usize(..120)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        render(["brf", "pef", "braille"][random.usize(..3)], &html, &random_options(&mut random));
    }
}
