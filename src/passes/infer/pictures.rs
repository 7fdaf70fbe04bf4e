//! What a picture was for, going by its size, its `ALT` text and the words in its file's name.

use crate::scan::{self, find_ignoring_case};
use crate::tree::Part;

const BULLETS: &[&str] = &[
    "ball", "balls", "bal", "bullet", "bullets", "bull", "bul", "blt", "bu", "dot", "diamond", "square", "sq", "tri",
    "triangle", "pin", "star", "circle", "disc", "gem", "bead", "marble", "sphere", "point", "pointer",
];
const RULES: &[&str] = &[
    "line",
    "lines",
    "lin",
    "bar",
    "rule",
    "ruler",
    "hr",
    "hrule",
    "hline",
    "divider",
    "divid",
    "div",
    "separator",
    "sep",
    "rainbow",
    "stripe",
];
const SPACERS: &[&str] = &[
    "spacer",
    "space",
    "spc",
    "clear",
    "cleardot",
    "dotclear",
    "clearpixel",
    "blank",
    "pixel",
    "pix",
    "shim",
    "trans",
    "transparent",
    "transp",
    "invis",
    "invisible",
    "empty",
];
const WAYS: &[&str] = &["back", "next", "prev", "previous", "up", "home", "top", "left", "return", "index"];
/// What the name of a button begins with, and the words in it that only say how it is drawn.
const BUTTONS: &[&str] = &[
    "mail", "email", "help", "search", "back", "next", "prev", "previous", "up", "home", "top", "index", "contents",
    "toc",
];
const BUTTON_LOOKS: &[&str] = &["motif", "arrow", "button", "btn", "icon", "nav", "go"];
/// These may end a longer word, as in `shiplogo.gif`.
const EMBLEMS: &[&str] = &["logo", "banner", "header", "masthead", "construc", "construction", "divider"];
const ORNAMENTS: &[&str] =
    &["seal", "shield", "crest", "title", "icon", "ball", "bullet", "arrow", "button", "mailbox"];
/// Words that say what a bullet or rule looks like, and may be run together with its name.
const LOOKS: &[&str] = &[
    "red", "blue", "blu", "green", "grn", "yellow", "yel", "purple", "purp", "pink", "orange", "white", "black",
    "grey", "gray", "gold", "cyan", "brown", "silver", "color", "colour", "rain", "rainbow", "small", "sm", "tiny",
    "little", "big", "thin", "long", "horiz", "dark", "light",
];

/// No bullet or icon is larger, in pixels.
const LARGEST_ICON: u32 = 48;
/// A width in per cent counts as that share of a window of the time.
const WINDOW: u32 = 600;

#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    pub(super) address: &'a str,
    pub(super) alt: &'a str,
    has_alt: bool,
    is_map: bool,
    width: Option<u32>,
    height: Option<u32>,
}

impl<'a> Picture<'a> {
    pub(super) fn of(image: Part<'a>) -> Self {
        let mut picture = Self { address: "", alt: "", has_alt: false, is_map: false, width: None, height: None };
        for (name, value) in image.attributes() {
            match name {
                "src" => picture.address = value,
                "alt" => (picture.alt, picture.has_alt) = (value.trim(), true),
                "ismap" => picture.is_map = true,
                "width" => picture.width = pixels(value),
                "height" => picture.height = pixels(value),
                _ => {}
            }
        }
        picture
    }

    /// Whether it is too small to be seen.
    pub(super) fn is_speck(&self) -> bool {
        let sides = [self.width, self.height];
        sides.contains(&Some(0)) || sides.iter().all(|side| side.is_some_and(|side| side <= 2))
    }

    pub(super) fn is_spacer(&self) -> bool {
        let is_sliver = self.width == Some(1) || (self.height == Some(1) && self.width.is_none_or(|width| width < 100));
        (self.is_speck() || is_sliver || self.is_named_as_spacer()) && !self.says_something(SPACERS)
    }

    /// `dot_clear.gif` and `1x1.gif`, but not `space_shuttle.gif` or `clear.jpg`.
    fn is_named_as_spacer(&self) -> bool {
        let (stem, extension) = self.file_name();
        if !["gif", "png", "xbm"].iter().any(|known| known.eq_ignore_ascii_case(extension)) {
            return false;
        }
        let is_filler = |word| is_among(word, &["dot", "anchor", "px", "x", "img"]) || is_among(word, LOOKS);
        let mut words = words_of(stem).filter(|word| !is_filler(word)).peekable();
        let is_named = words.peek().is_some() && words.all(|word| is_among(word, SPACERS));
        is_named || stem.eq_ignore_ascii_case("1x1")
    }

    /// Whether a program drew it to show the number of visits, or was told of the visit by it.
    pub(super) fn is_counter(&self) -> bool {
        let has = |part: &str| find_ignoring_case(self.address.as_bytes(), 0, part.as_bytes()).is_some();
        if self.address.starts_with("data:") || !has("count") {
            return false;
        }
        let (program, query) = self.address.split_once('?').unwrap_or((self.address, ""));
        let is_counter = |word: &str| {
            let ends = |end: &str| strip_suffix(word, end).is_some_and(|start| !is_among(start, &["ac", "dis", "en"]));
            ends("count") || ends("counts") || ends("counter") || ends("counters")
        };
        let is_still = is_among(self.file_name().1, &["jpg", "jpeg", "png", "svg", "webp"]);
        let is_drawn = has("cgi") || has("bin/") || self.file_name().1.is_empty() || (!query.is_empty() && !is_still);
        let is_strip = self.file_name().0.eq_ignore_ascii_case("counter") && !is_still;
        (is_drawn || is_strip) && self.height.is_none_or(|height| height <= 100) && words_of(program).any(is_counter)
    }

    /// Whether it is a rule. `is_alone` says that nothing else is on its line.
    pub(super) fn is_rule(&self, is_alone: bool) -> bool {
        let is_wide = self.width.is_some_and(|width| width >= if is_alone { 100 } else { 400 });
        let is_flat = match (self.width, self.height) {
            (Some(width), Some(height)) => is_wide && (height <= 6 || (height <= 16 && width >= 30 * height)),
            (None | Some(_), _) => false,
        };
        let may_be_flat = (is_wide || self.width.is_none()) && self.height.is_none_or(|height| height <= 30);
        let is_drawn = || self.alt.len() >= 4 && self.alt.bytes().all(|byte| b"-_=~* ".contains(&byte));
        let is_named = || self.is_named(RULES) && (is_alone || !self.is_named(&["small", "sm", "tiny", "little"]));
        (is_flat || (may_be_flat && (is_drawn() || is_named()))) && !self.says_something(RULES)
    }

    /// Whether it could stand before an item.
    pub(super) fn may_be_icon(&self) -> bool {
        let is_photograph = self.width.is_none() && is_among(self.file_name().1, &["jpg", "jpeg"]);
        let fits = [self.width, self.height].iter().flatten().all(|&side| side <= LARGEST_ICON);
        fits && (!is_photograph || self.is_named(BULLETS))
    }

    /// Whether its name or `ALT` text says that it is a bullet, and it says nothing else.
    pub(super) fn is_bullet(&self) -> bool {
        let alt = self.alt.trim_matches(['[', ']', '(', ')', ' ']);
        let is_typed = matches!(alt, "*" | "o" | "O" | "-" | "+" | "•" | "·" | "." | ">" | "->" | "--");
        let is_colour = || {
            let mut words = words_of(self.file_name().0).filter(|word| word.len() > 1).peekable();
            words.peek().is_some() && words.all(|word| is_among(word, LOOKS))
        };
        self.may_be_icon() && (is_typed || ((self.is_named(BULLETS) || is_colour()) && !self.says_something(BULLETS)))
    }

    /// Whether a reader would miss it, were it taken for a bullet because every item has it.
    pub(super) fn has_meaning(&self) -> bool {
        self.says_something(BULLETS) || self.is_named(&["new", "updated", "hot", "yes", "no", "warning", "caution"])
    }

    /// Whether it points the way to another page.
    pub(super) fn is_signpost(&self) -> bool {
        self.is_named(WAYS) || words_of(self.alt).any(|word| is_among(word, WAYS))
    }

    /// `next`, for `next_arrow.gif` with no `ALT` text.
    pub(super) fn button_name(&self) -> Option<String> {
        if !self.alt.is_empty() {
            return None;
        }
        if self.is_map {
            return Some("image map".to_owned());
        }
        if words_of(self.file_name().0).any(|word| strip_suffix(word, "logo").is_some()) {
            return Some("logo".to_owned());
        }
        let is_look = |word: &&str| word.len() == 1 || is_among(word, BUTTON_LOOKS) || is_among(word, LOOKS);
        let bare = |word| BUTTON_LOOKS.iter().find_map(|look| strip_suffix(word, look)).unwrap_or(word);
        let mut words = words_of(self.file_name().0).filter(|word| !is_look(word)).map(bare);
        let way = words.next().filter(|first| is_among(first, BUTTONS))?;
        let unit = words.next();
        let is_plain = unit.is_none_or(|unit| is_among(unit, &["page", "group", "section"])) && words.next().is_none();
        is_plain.then(|| unit.map_or_else(|| way.to_owned(), |unit| format!("{way} {unit}")))
    }

    /// Whether it has no `ALT` that tells anything, and needs none. `is_at_top` says that it stands over all of a page's text.
    pub(super) fn is_decoration(&self, is_at_top: bool) -> bool {
        if self.has_alt {
            return is_among(self.alt, &["logo", "icon", "image"]);
        }
        let (stem, extension) = self.file_name();
        let is_emblem = |word| EMBLEMS.iter().any(|emblem| strip_suffix(word, emblem).is_some());
        let is_masthead = is_at_top && is_among(extension, &["gif", "xbm"]);
        is_masthead || words_of(stem).any(|word| is_emblem(word) || is_compound(word, ORNAMENTS))
    }

    /// Whether its `ALT` says what kind of picture it is, and so does not stand for words that it shows.
    pub(super) fn is_described(&self) -> bool {
        words_of(self.alt).any(|word| is_among(word, &["logo", "icon", "pict", "picture", "image", "graphic", "seal"]))
    }

    /// Whether its `ALT` text has words other than `names`, its looks and the name of its file.
    fn says_something(&self, names: &[&str]) -> bool {
        if self.alt.is_empty() {
            return false;
        }
        let (stem, extension) = self.file_name();
        let is_idle = |word: &str| {
            is_compound(word, names)
                || is_among(word, LOOKS)
                || is_among(word, &["a", "o", "image", "picture", "graphic", "horizontal", "item", "bytes", extension])
        };
        let is_file_name = self.alt.strip_prefix(stem).is_some_and(|rest| rest.starts_with('.'));
        let has_other_signs =
            self.alt.chars().any(|sign| sign.is_numeric() || (sign.is_alphabetic() && !sign.is_ascii()));
        !is_file_name && (has_other_signs || !words_of(self.alt).all(is_idle))
    }

    fn is_named(&self, names: &[&str]) -> bool {
        words_of(self.file_name().0).any(|word| is_compound(word, names))
    }

    /// The stem and the extension.
    fn file_name(&self) -> (&'a str, &'a str) {
        if self.address.starts_with("data:") {
            return ("", "");
        }
        let bytes = self.address.as_bytes();
        let end = scan::find(bytes, 0, |chunk| chunk.is(b'?') | chunk.is(b'#'));
        let start = scan::rfind(&bytes[..end], |chunk| chunk.is(b'/')).map_or(0, |slash| slash + 1);
        let name = &self.address[start..end];
        let dot = scan::rfind(name.as_bytes(), |chunk| chunk.is(b'.'));
        dot.map_or((name, ""), |dot| (&name[..dot], &name[dot + 1..]))
    }
}

fn pixels(value: &str) -> Option<u32> {
    let value = value.trim_ascii();
    let digits = value.bytes().take_while(u8::is_ascii_digit).count();
    let number = value[..digits].parse::<u16>().ok().map(u32::from)?;
    Some(if value.ends_with('%') { number * WINDOW / 100 } else { number })
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_ascii_alphabetic()).filter(|word| !word.is_empty())
}

fn is_among(word: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// `ball`, `redball`, `ballred` and `rball` are all a `ball`, but `football` is not.
fn is_compound(word: &str, names: &[&str]) -> bool {
    let is_look = |rest: &str| rest.is_empty() || is_among(rest, LOOKS);
    let (Some(first), Some(last)) = (word.bytes().next(), word.bytes().next_back()) else { return false };
    let shares_an_end = |name: &&&str| {
        name.as_bytes().first() == Some(&(first | 0x20)) || name.as_bytes().last() == Some(&(last | 0x20))
    };
    names.iter().filter(shares_an_end).any(|name| {
        let is_initial = |rest: &str| rest.len() == 1 && name.len() > 3;
        strip_suffix(word, name).is_some_and(|start| is_look(start) || is_initial(start))
            || word
                .split_at_checked(name.len())
                .is_some_and(|(start, end)| start.eq_ignore_ascii_case(name) && is_look(end))
    })
}

fn strip_suffix<'a>(word: &'a str, suffix: &str) -> Option<&'a str> {
    let (start, end) = word.split_at_checked(word.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then_some(start)
}
