//! Seeded random pages. `HTML2X_PAGES` sets how many, `HTML2X_SEED` the first.

use fastrand::Rng;

const ELEMENTS: &str = "a a a b b i i em strong code tt u strike sub sup var font p p p br br hr h1 h2 pre pre xmp listing \
    ul ul ol dl dir menu li li li dt dd blockquote address center div form input select option textarea isindex img img \
    table table tr tr td td td th caption title head body html meta link base frame area script comment nosuch \
    thead tfoot span span section q ruby rt button video svg math mfrac mi template big";
/// Elements that are mended together, and seldom meet by chance.
const THEMES: &[&str] = &[
    "table caption tr tr td td th a b",
    "table tr td td form input thead tbody tfoot hr",
    "table tr td th h2 ul li pre center",
    "ul ol li li dl dt dd h3 hr div a",
    "h1 h2 p center pre hr img a li",
    "pre ul li div p sup b span textarea",
    "font span b a p div td tr table",
];
#[rustfmt::skip]
const ATTRIBUTES: &[&str] = &[
    " href=a.html", " href='#a b'", " href=\"x (y.html\"", " href=''", " href=http://example.org/",
    " href='a|b\\&copy;'", " href='javascript:x()'", " name=n", " name='a b'", " name=3", " title='\"t\" *x*'",
    " src=i.gif", " alt='a]*b'", " alt=''", " type=hidden", " type=radio", " value='v`1'", " compact", " start=7",
    " colspan=2", " rowspan=3", " align=center", " id=n", " href=\"open", " style=font-weight:bold",
    " style=font-weight:normal", " style=display:none", " hidden", " lang=fr", " dir=rtl", " face=symbol", " size=+2",
    " border", " reversed", " type=a", " data-src=l.gif", " aria-label=Label", " href=#n", " rowspan=0",
];
#[rustfmt::skip]
pub(crate) const TEXT: &[&str] = &[
    "tide", "tide", "ebb", "flood", "a", " ", " ", " ", " ", "\n", "\n\n", "\t", "*", "**", "_", "__", "`", "``", "~",
    "~~", "\\", "[", "]", "(", ")", "](", "]:", "!", "#", "# ", "-", "- ", "---", "+ ", "1.", "2) ", "=", "|", ":",
    ".", "\"", ">", "<", "&", "&lt;", "&amp;", "amp;", "&nbsp;", "&shy;", "&#27;", "é", "€", "東京", "。",
    "http://example.org/", "a@b.c", "<!--", "-->", "<![CDATA[", "]]>", "</>", "/",
];

pub(crate) fn seeds() -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value: String| value.parse().unwrap());
    let first = setting("HTML2X_SEED", 0);
    first..first + setting("HTML2X_PAGES", 3000)
}

/// Tags and text in no order. Each page draws on a few elements only, so that those meet each other often.
pub(crate) fn soup(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let all: Vec<_> = ELEMENTS.split(' ').collect();
    let elements: Vec<_> = match rng.choice(THEMES).filter(|_| rng.bool()) {
        Some(theme) => theme.split(' ').collect(),
        None => (0..rng.usize(2..20)).map(|_| all[rng.usize(..all.len())]).collect(),
    };
    // Some faults need tags with no text between them, and some only show in words that are all different.
    let (share_of_text, has_plain_words) = (rng.u8(1..12), rng.bool());
    let mut page = String::new();
    for place in 0..rng.usize(1..if seed.is_multiple_of(50) { 1500 } else { 40 }) {
        let element = elements[rng.usize(..elements.len())];
        match rng.u8(..8 + share_of_text) {
            0..6 => {
                let attributes: String = (0..rng.usize(..3)).map(|_| *rng.choice(ATTRIBUTES).unwrap()).collect();
                page += &format!("<{element}{attributes}>");
            }
            6 | 7 => page += &format!("</{element}>"),
            _ if has_plain_words => page += &format!("w{place}x "),
            _ => page += *rng.choice(TEXT).unwrap(),
        }
    }
    page
}

/// A page of [`soup`] with some bytes thrown in.
pub(crate) fn damaged(seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(!seed);
    let mut bytes = soup(seed).into_bytes();
    for _ in 0..rng.usize(..8) {
        let byte = if rng.bool() { rng.u8(..) } else { *rng.choice(b"<>&\"'/=![-#;\r\0").unwrap() };
        bytes.insert(rng.usize(..=bytes.len()), byte);
    }
    bytes
}
