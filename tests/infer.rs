//! `Reader::infer` in the library. What each guess writes is in tests/cases/infer.txt.

use fastrand::Rng;
use html2x::{Converter, Document, Json, Markdown, Reader};

fn written(converter: &impl Converter, page: &Document) -> String {
    let mut out = Vec::new();
    converter.convert(page, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn guesses(page: &Document) -> Vec<(&str, &str)> {
    let guesses = page.repairs().iter().filter(|repair| repair.is_inference());
    guesses.map(|guess| (guess.name(), page.quotation(guess).unwrap_or_default())).collect()
}

#[test]
fn in_a_site_only_the_anchors_that_links_name_stay() {
    let html = b"<a name=ebb>Ebb</a>, <a name=Flood></a>flood, <a name=n7 href=#flood>neap</a>, <a name=n8>slack</a>";
    let mut reader = Reader::new().infer(true).verifiable(true).targets(["ebb"]);
    let page = reader.read(html).unwrap();
    page.verify().unwrap();
    let names: Vec<_> = page.descendants().filter_map(|part| part.attribute("name")).collect();
    assert_eq!(names, ["ebb", "Flood"]);
    assert_eq!(guesses(page), [("inferred-unlinked-anchor", "n7"), ("inferred-unlinked-anchor", "n8")]);

    // Any page in the world may link into one that stands alone.
    assert_eq!(guesses(Reader::new().infer(true).read(html).unwrap()), []);
}

#[test]
fn a_page_with_no_guess_has_the_tree_that_it_has_without_them() {
    let html =
        b"<p style='mso-list:none'>The <font size=2>ferry</font> runs <big>daily</big><small lang=fr>, oui</small>.";
    let mut reader = Reader::new().infer(true);
    let page = reader.read(html).unwrap();
    assert_eq!(guesses(page), []);
    assert_eq!(written(&Json::default(), page), written(&Json::default(), Reader::new().read(html).unwrap()));
}

#[test]
fn a_page_that_hides_all_until_a_script_has_run_is_kept() {
    let html = format!("<p>Loading<div style='display:none'>{}<p hidden>Spare</div>", "The tide is in. ".repeat(80));
    let mut reader = Reader::new().infer(true);
    let page = reader.read(html.as_bytes()).unwrap();
    assert_eq!(guesses(page), [("inferred-hidden", "Spare")]);
    assert_eq!(written(&Markdown::default(), page).matches("The tide is in.").count(), 80);
}

/// What the passes look for, parted by bars.
const PIECES: &str = "<p>|<p>|<br>|<br>|<br>|<br><br>|<hr>|<b>|</b>|<font size=+2>|</font>|<big>|<i>|</i>|<h3>|</h3>|\
    <blockquote>|</blockquote>|<dl>|<dd>|<dt>|</dl>|<ul>|<li>|</ul>|<center>|</center>|<pre>|</pre>|<address>|\
    <table><tr><td>|<td>|<tr><td>|</table>|<dd lang=cy>|<div hidden>|</div>|<span hidden> gull </span>|\
    <br>* Oar |<br>- Net |<p>1. Tar |<p>2. Keel |<br>3. Mast |<br>a) Bow |<br>b) Aft |<br>&nbsp;&nbsp;* Pin |<td>• |\
    <br><img src=ball.gif> Rope |<img src=dot.gif>|<img src=line.gif>|<img src=t.gif width=1 height=1>|\
    <br>------<br>|<a href=x>|</a>|<a name=y>|<br><a href=z>Quay</a>|<a href=z></a>|<area href=m>|<input name=q>|\
    <p style='mso-list:l0 level1'>1. |<p style='mso-list:l0 level3'>o |<p><b>Tides</b><p>| Harbour |&nbsp;|\
    <p>The boats go out on the morning tide, and come home at dusk with whatever the sea has given them. ";

#[test]
fn guesses_in_any_mixture_lose_nothing_unquoted() {
    let pieces: Vec<_> = PIECES.split('|').collect();
    let pages = std::env::var("HTML2X_PAGES").map_or(3000, |pages| pages.parse().unwrap());
    let mut reader = Reader::new().infer(true).verifiable(true).targets(["elsewhere"]);
    let mut fault = |chosen: &[&str]| reader.read(chosen.concat().as_bytes()).and_then(|page| page.verify()).err();
    for seed in 0..pages {
        let mut random = Rng::with_seed(seed);
        let mut chosen: Vec<_> = (0..random.usize(2..40)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let Some(mut error) = fault(&chosen) else { continue };
        for at in (0..chosen.len()).rev() {
            let shorter = [&chosen[..at], &chosen[at + 1..]].concat();
            if let Some(found) = fault(&shorter) {
                (chosen, error) = (shorter, found);
            }
        }
        panic!("seed {seed}: {}\n{error}", chosen.concat());
    }
}
