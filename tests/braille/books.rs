//! Front matter, running heads and volumes.

use html2x::Options;

use super::{options, render};

type Pages = Vec<Vec<String>>;

/// Twelve chapters of two sections each, named `chapter 1` and `part 1.1` and on.
pub(crate) fn book() -> String {
    let section = |chapter: usize, part| {
        format!("<h2>part {chapter}.{part}</h2>{}", "<p>salt and <i>sand</i>".repeat(9 + chapter))
    };
    let chapters =
        (1..=12).map(|chapter| format!("<h1>chapter {chapter}</h1>{}{}", section(chapter, 1), section(chapter, 2)));
    let head = "<title>coast</title><meta name=author content=ann><meta name=bound-from content=coast.zip>";
    head.to_owned() + &chapters.collect::<String>()
}

fn uncontracted(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options(change);
    options.table = "en-ueb-g1.ctb".into();
    options
}

fn volumes(options: &Options) -> Vec<Pages> {
    let pages = |volume| {
        let pages = str::from_utf8(volume).unwrap().split_terminator('\x0C');
        pages.map(|page| page.lines().map(str::to_owned).collect()).collect()
    };
    render("brf", &book(), options).volumes().map(pages).collect()
}

fn number(page: &[String]) -> &str {
    page.last().and_then(|line| line.rsplit(' ').next()).unwrap_or_default()
}

/// Looks up every entry of the contents as a reader would, and gives their number.
fn look_up_contents(pages: &Pages) -> usize {
    let contents = pages.iter().filter(|page| number(page).starts_with("P#")).flatten();
    let entries = contents.filter_map(|line| Some((line.split_once(" \"\"")?.0.trim(), line.rsplit(' ').next()?)));
    let is_there = |&(heading, wanted): &(&str, &str)| {
        pages.iter().any(|page| number(page) == wanted && page.iter().any(|line| line.trim() == heading))
    };
    assert!(entries.clone().all(|entry| is_there(&entry)), "{pages:#?}");
    entries.count()
}

#[test]
fn a_book_has_its_front_matter_in_order() {
    let pages = volumes(&uncontracted(|_| {})).remove(0);
    let numbers: Vec<_> = pages.iter().map(|page| number(page)).collect();
    assert_eq!(numbers[..7], ["T#A", "T#B", "T#C", "P#A", "P#B", "#A", "#B"]);
    assert_eq!(pages[0][..5], ["COAST", "", ",BY ANN", "", ",TRANSCRIBED FROM COAST4ZIP"]);
    let extent = format!(",BRAILLE PAGES T#A-T#C1 P#A-P#B1 #A-{}", numbers[numbers.len() - 1]);
    assert!(pages[0].contains(&extent), "{:#?}", pages[0]);
    assert!(pages[1].contains(&".=.1 ,ITALIC WORD INDICATOR".to_owned()) && !pages[1].concat().contains("BOLD"));
    assert!(pages[2].concat().contains(",TRANSCRIBER'S ,NOTES"));
    assert_eq!(look_up_contents(&pages), 36);
    assert!(pages[pages.len() - 1].concat().contains("@.<,THE ,END@.>"));
}

#[test]
fn every_page_but_the_title_page_has_the_title_on_top() {
    let pages = volumes(&uncontracted(|_| {})).remove(0);
    assert!(pages[1..].iter().all(|page| page[0] == format!("{:17}COAST", "")));
    assert_eq!(pages[5].concat().matches("COAST").count(), 1);
}

#[test]
fn volumes_break_at_a_section_and_start_again_from_page_1() {
    let volumes = volumes(&uncontracted(|options| options.volume_pages = Some(10)));
    assert!(volumes.len() > 2 && volumes.iter().all(|pages| pages.len() <= 10));
    assert_eq!(volumes.iter().map(look_up_contents).sum::<usize>(), 36);
    for (pages, digit) in volumes[..2].iter().zip(["A", "B"]) {
        assert!(pages[0].concat().contains(&format!(",VOLUME #{digit} OF #")));
        assert!(pages[pages.len() - 1].concat().contains(&format!("@.<,END OF ,VOLUME #{digit}@.>")));
    }
    for pages in &volumes[1..] {
        assert!(pages.iter().find(|page| number(page) == "#A").unwrap()[0].contains("CHAPTER"));
    }
    let pef = render("pef", &book(), &uncontracted(|options| options.volume_pages = Some(10))).text;
    assert_eq!(pef.matches("<volume ").count(), volumes.len());
}

#[test]
fn a_volume_too_thin_for_its_front_matter_has_a_warning() {
    let out = render("brf", &book(), &options(|options| options.volume_pages = Some(2)));
    assert!(out.warnings[0].contains("front matter"), "{:?}", out.warnings);
}

#[test]
fn on_both_sides_of_the_paper_each_section_starts_a_sheet() {
    let options = uncontracted(|options| (options.duplex, options.volume_pages) = (true, Some(12)));
    for pages in volumes(&options) {
        let place = |wanted| pages.iter().position(|page| number(page) == wanted).unwrap();
        assert!(pages.len() <= 12 && place("P#A") % 2 == 0 && place("#A") % 2 == 0);
    }
    let pef = render("pef", &book(), &options).text;
    assert!(
        pef.contains(r#"duplex="true""#) && pef.matches("<section>").count() == 3 * pef.matches("<volume ").count()
    );
}
