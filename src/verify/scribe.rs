//! Takes down tags and text as testimony. What it knows of elements is stated here afresh, and not taken from the reader.

use std::borrow::Cow;

use crate::evidence::testimony::{
    GAP, LANES_OF_A_TABLE, MarkKind, SEAM, STEP, TITLE_LANE, Testimony, Turn, is_shown, readable,
};

/// Tables deeper than this are deeper than any tree, so nothing in them moves.
const DEEPEST_TABLE: usize = 128;
/// Each of this many titles is sought from the start of the tree, and any more only after the one before.
const MOST_TITLES: usize = 32;
/// How many brackets and operators one element of a formula may need when it is written on a line.
const SIGNS_IN_A_FORMULA: usize = 8;

#[derive(Default)]
pub(crate) struct Scribe {
    testimony: Testimony,
    /// The names are those of today's HTML. In a DTD of the user's, `ASIDE` may as well be a phrase.
    is_html5: bool,
    /// In a script or a style sheet.
    in_code: bool,
    /// In a `COMMENT`, a template or Word's settings, whose words a repair must quote, and whose spaces part none.
    in_template: bool,
    in_formula: bool,
    in_select: bool,
    /// How many subscripts and superscripts are open.
    raised: usize,
    /// The outermost of those has no text yet.
    is_rising: bool,
    /// The block that began last, until any ends. Only its end tag is sure not to be a stray one.
    last_block: String,
    /// Where the open title began in the words.
    title: Option<usize>,
    first_title: String,
    first_line: String,
    titles: usize,
    lane: usize,
    tables: Vec<Table>,
    tables_too_deep: usize,
}

/// The lanes of an open table.
#[derive(Clone, Copy)]
struct Table {
    /// That of its body, and of the text around it.
    outer: usize,
    /// That of its open group of rows.
    group: usize,
    /// That of its caption, which those of its head and foot follow.
    caption: usize,
}

fn is_early_block(name: &str) -> bool {
    matches!(name, "p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "div" | "center" | "address" | "blockquote")
        || matches!(name, "ul" | "ol" | "dir" | "menu" | "li" | "dl" | "dt" | "dd" | "table")
        || matches!(name, "pre" | "xmp" | "listing" | "plaintext" | "option" | "textarea")
}

fn is_later_block(name: &str) -> bool {
    matches!(name, "article" | "aside" | "details" | "dialog" | "fieldset" | "figcaption" | "figure" | "footer")
        || matches!(name, "header" | "hgroup" | "legend" | "main" | "nav" | "section" | "summary")
}

impl Scribe {
    #[cfg(feature = "witness")]
    pub(super) fn of_html5() -> Self {
        Self { is_html5: true, ..Self::default() }
    }

    fn is_block(&self, name: &str) -> bool {
        let is_of_table = matches!(name, "td" | "th" | "tr" | "caption") && !self.tables.is_empty();
        is_early_block(name) || is_of_table || (self.is_html5 && is_later_block(name))
    }

    pub(super) fn finish(self) -> Testimony {
        self.testimony
    }

    pub(super) fn text(&mut self, text: &str, at: usize) {
        if self.in_code || (self.in_template && !text.contains(is_shown)) {
            return;
        }
        if self.in_formula {
            return self.formula(text, at);
        }
        // `10<SUP>3</SUP>` is not 103.
        if std::mem::take(&mut self.is_rising) && text.starts_with(is_shown) {
            self.testimony.words.push(STEP);
        }
        self.testimony.text(text, at);
    }

    /// A comment or a declaration.
    pub(super) fn markup(&mut self) {
        self.testimony.words.push(SEAM);
    }

    /// In the `MATH` of HTML 3.0, `{a+b}^2^` has markup among its text, and spaces mean nothing.
    fn formula(&mut self, text: &str, at: usize) {
        if !text.contains(is_shown) {
            return;
        }
        let is_markup = |character: char| matches!(character, '{' | '}' | '^' | '_' | '\u{2061}'..='\u{2064}');
        let markup = || text.chars().filter(|&character| is_markup(character));
        self.testimony.optional.extend(markup());
        self.testimony.generated += markup().count();
        self.testimony.words.push(SEAM);
        self.testimony.text(&text.replace(|character| is_markup(character) || !is_shown(character), "\0"), at);
    }

    /// `name` is in lower case, and `attribute` gives the value for a name in lower case.
    pub(super) fn start<'a>(&mut self, name: &str, attribute: impl Fn(&str) -> Option<Cow<'a, str>>, at: usize) {
        if self.in_code {
            return;
        }
        let is_block = self.is_block(name);
        self.is_rising |= matches!(name, "sub" | "sup") && self.raised == 0 && self.title.is_none() && !self.in_select;
        let parts_words = is_block || matches!(name, "br" | "hr");
        if is_block {
            self.leave_title();
            self.in_formula = false;
            name.clone_into(&mut self.last_block);
        }
        self.testimony.words.push(if parts_words && !self.in_formula { GAP } else { SEAM });
        self.testimony.generated += if self.in_formula { SIGNS_IN_A_FORMULA } else { 0 };
        match name {
            "script" | "style" => self.in_code = true,
            "title" => self.start_title(),
            "comment" | "template" | "xml" => self.in_template = true,
            "math" => self.in_formula = true,
            "select" | "option" => self.in_select = true,
            "sub" | "sup" => {
                self.raised += 1;
                self.testimony.generated += usize::from(self.title.is_some() || self.in_select);
            }
            "optgroup" => {
                self.testimony.optional.extend(attribute("label"));
                self.testimony.generated += 1;
            }
            "q" | "rt" => self.testimony.generated += 2,
            "table" => self.start_table(),
            "caption" | "thead" | "tbody" | "tfoot" | "tr" | "td" | "th" => self.start_in_table(name),
            _ => {}
        }
        self.take_marks(name, attribute, at);
    }

    pub(super) fn end(&mut self, name: &str) {
        if self.in_code {
            self.in_code = !matches!(name, "script" | "style");
            return;
        }
        self.is_rising = false;
        match name {
            "title" => self.end_title(),
            "comment" | "template" | "xml" => self.in_template = false,
            "math" => self.in_formula = false,
            "select" => self.in_select = false,
            "sub" | "sup" => self.raised = self.raised.saturating_sub(1),
            "table" => self.end_table(),
            "thead" | "tbody" | "tfoot" => self.start_in_table("tbody"),
            "caption" | "tr" => self.start_in_table(""),
            "td" | "th" if self.tables.last().is_some_and(|table| self.lane == table.caption) => {
                self.start_in_table("")
            }
            _ => {}
        }
        let parts_words = ((name == self.last_block && !name.is_empty()) || name == "p")
            && !matches!(name, "option" | "textarea")
            && !self.in_formula;
        self.testimony.words.push(if parts_words { GAP } else { SEAM });
        if self.is_block(name) || matches!(name, "form" | "select") {
            self.last_block.clear();
        }
    }

    fn take_marks<'a>(&mut self, element: &str, attribute: impl Fn(&str) -> Option<Cow<'a, str>>, at: usize) {
        use MarkKind::{Anchor, Identifier, Image, Label, Link, Medium, Refresh};
        let is = |name, value: &str| attribute(name).is_some_and(|given| given.trim().eq_ignore_ascii_case(value));
        let marks: &[_] = match element {
            "a" if attribute("href").is_none() => &[("xlink:href", Link), ("name", Anchor)],
            "a" => &[("href", Link), ("name", Anchor)],
            "img" if attribute("data-src").is_some_and(|late| !is("src", late.trim())) => {
                &[("src", Image), ("data-src", Image), ("alt", Label)]
            }
            "img" | "image" => &[("src", Image), ("alt", Label)],
            "area" if attribute("href").is_some_and(|address| address.contains(is_shown)) => {
                &[("href", Link), ("alt", Label)]
            }
            "frame" | "iframe" => &[("src", Link)],
            "embed" | "bgsound" | "audio" | "source" => &[("src", Medium)],
            "video" => &[("src", Medium), ("poster", Image)],
            "object" => &[("data", Medium)],
            "input" if is("type", "image") => &[("src", Image), ("alt", Label)],
            "input" if !is("type", "hidden") => &[("value", Label)],
            "meta" if is("http-equiv", "refresh") => &[("content", Refresh)],
            _ => &[],
        };
        for &(name, kind) in marks.iter().chain(&[("id", Identifier)]) {
            if let Some(value) = attribute(name) {
                self.testimony.mark(kind, &value, at);
            }
        }
        // A link with nothing else to show may show its label, or its icon's.
        if matches!(element, "a" | "i" | "svg") {
            self.testimony.optional.extend(["aria-label", "title"].into_iter().filter_map(&attribute));
        }
    }

    fn start_title(&mut self) {
        self.title = Some(self.testimony.words.len());
        self.testimony.turn(Turn::To(TITLE_LANE));
        self.titles += 1;
        if self.titles <= MOST_TITLES {
            self.testimony.turn(Turn::Rewind);
        }
    }

    fn end_title(&mut self) {
        let Some(start) = self.title else { return };
        let title = readable(&self.testimony.words[start..]);
        // The first may have been left open, and then it ended with its first line.
        if !title.is_empty() && (self.first_title == title || self.first_line == title) {
            self.testimony.strike(start..self.testimony.words.len());
        }
        self.leave_title();
    }

    fn leave_title(&mut self) {
        let Some(start) = self.title.take() else { return };
        if self.first_title.is_empty() {
            let title = self.testimony.words[start..].trim_start_matches(|character| !is_shown(character));
            self.first_line = readable(title.lines().next().unwrap_or_default());
            self.first_title = readable(title);
        }
        self.testimony.turn(Turn::To(self.lane));
    }

    fn start_table(&mut self) {
        if self.tables.len() == DEEPEST_TABLE {
            self.tables_too_deep += 1;
            return;
        }
        let caption = TITLE_LANE + 1 + LANES_OF_A_TABLE * self.tables.len();
        self.tables.push(Table { outer: self.lane, group: self.lane, caption });
        self.testimony.turn(Turn::Branch(caption));
    }

    /// `name` is that of a part of a table, or empty for the room between rows.
    fn start_in_table(&mut self, name: &str) {
        let Some(table) = self.tables.last_mut().filter(|_| self.tables_too_deep == 0) else { return };
        table.group = match name {
            "thead" => table.caption + 1,
            "tfoot" => table.caption + 2,
            "tbody" => table.outer,
            _ => table.group,
        };
        // What stands between rows is in no group, and stays where it is.
        let lane = match name {
            "caption" => table.caption,
            "tr" | "td" | "th" => table.group,
            _ => table.outer,
        };
        self.change_lane(lane);
    }

    fn end_table(&mut self) {
        if self.tables_too_deep > 0 {
            self.tables_too_deep -= 1;
        } else if let Some(table) = self.tables.pop() {
            self.change_lane(table.outer);
            self.testimony.turn(Turn::Merge(table.caption));
        }
    }

    fn change_lane(&mut self, lane: usize) {
        if lane != self.lane {
            self.lane = lane;
            self.title = None;
            self.testimony.turn(Turn::To(lane));
        }
    }
}
