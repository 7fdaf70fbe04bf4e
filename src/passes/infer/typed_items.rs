//! `* Oats<BR>* Rye` is a list, and so is `1) Dig<P>2) Sow`.

use super::lines::{Marker, Numbering, Page};
use super::runs::{Run, Sequel, by_layout, may_be_item};
use crate::repair::RepairKind;

/// These are bullets only before a space.
const KEYBOARD_BULLETS: [char; 5] = ['*', '-', '+', 'o', '–'];
const BULLETS: [char; 16] = ['•', '·', '◦', '▪', '■', '□', '●', '○', '◆', '♦', '‣', '►', '▸', '»', '➢', '・'];

/// What a line begins with.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    sign: Sign,
    /// How many no-break spaces come before it.
    indent: usize,
    pub(super) marker: Marker,
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Bullet(char),
    /// `style` is a `TYPE` of `OL`, and `end` the `.` or `)` after the number.
    Number {
        style: &'static str,
        end: char,
        value: u32,
    },
}

pub(super) fn infer(page: &mut Page<'_>) {
    for at in 0..page.lines.len() {
        let Some(first) = item_at(page, at) else { continue };
        let run = Run::from(page, at, |item, next| sequel(page, item, next));
        if run.items.len() >= first.fewest_items() {
            run.items.iter().for_each(|&item| page.lines[item].marker = item_at(page, item).map(|typed| typed.marker));
            run.make_list(page, RepairKind::InferredTypedItem, first.numbering());
        }
    }
}

#[inline]
fn item_at(page: &Page<'_>, at: usize) -> Option<Typed> {
    let line = &page.lines[at];
    let node = line.content.first_text.filter(|_| line.is_free() && line.content.first_picture.is_none())?;
    let text = page.first_text(line);
    // Most lines start with a word.
    if matches!(text.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b'A'..=b'Z' | b'a'..=b'z', b'A'..=b'Z' | b'a'..=b'z', ..])
    {
        return None;
    }
    let typed = Typed::read(text, node)?;
    let rest = &text[typed.marker.length as usize..];
    let is_apart = if rest.is_empty() {
        // `<B>1.</B> Dig`, or a bullet in a cell of its own.
        let mut later = page.document.parts(node as usize + 1..line.nodes.end).map(|part| part.own_text());
        let next = later.find(|text| !text.is_empty());
        let is_spaced = next.map_or(!line.content.has_words(), |text| text.starts_with(char::is_whitespace));
        !line.content.starts_with_whole_link && (is_spaced || (next.is_some() && typed.needs_no_space()))
    } else {
        line.content.has_words() && (rest.starts_with(char::is_whitespace) || typed.needs_no_space())
    };
    (is_apart && may_be_item(page, at)).then_some(typed)
}

fn sequel(page: &Page<'_>, item: usize, next: usize) -> Sequel {
    let Some(last) = item_at(page, item) else { return Sequel::End };
    let is_numbered = matches!(last.sign, Sign::Number { .. });
    match item_at(page, next) {
        Some(typed) if typed.indent > last.indent + 1 && !typed.counts_on_from(last) => Sequel::Part,
        Some(typed) if typed.indent + 1 < last.indent && !is_numbered => Sequel::End,
        Some(typed) if typed.counts_on_from(last) || (!is_numbered && typed.sign == last.sign) => Sequel::Item,
        Some(typed) if typed.is_in_series_of(last) => Sequel::End,
        Some(_) => Sequel::Part,
        // The next number shows where an item ends, whatever is in it.
        None if is_numbered && by_layout(&page.lines[next]) == Sequel::End => Sequel::Between,
        None => by_layout(&page.lines[next]),
    }
}

impl Typed {
    /// The bullet or number at the start of the text of a node.
    pub(super) fn read(text: &str, node: u32) -> Option<Self> {
        let trimmed = text.trim_start();
        let first = trimmed.chars().next()?;
        let is_bullet = KEYBOARD_BULLETS.contains(&first) || (!first.is_ascii() && BULLETS.contains(&first));
        let (sign, length) = number(trimmed).or(is_bullet.then(|| (Sign::Bullet(first), first.len_utf8())))?;
        let space = &text[..text.len() - trimmed.len()];
        let marker = Marker { node, length: (space.len() + length) as u32 };
        Some(Self { sign, indent: space.chars().count(), marker })
    }

    pub(super) fn numbering(self) -> Numbering {
        match self.sign {
            Sign::Bullet(_) => Numbering::Bullets,
            Sign::Number { style, value, .. } => Numbering::Numbers { style, start: value },
        }
    }

    fn needs_no_space(self) -> bool {
        match self.sign {
            Sign::Bullet(bullet) => BULLETS.contains(&bullet),
            Sign::Number { style, end, .. } => style == "1" && end == ')',
        }
    }

    /// `A. Smith` and `B. Jones` may be names, and `5. Mai` and `6. Mai` dates.
    fn fewest_items(self) -> usize {
        match self.sign {
            Sign::Number { style: "A", end: '.', value } => {
                if value == 1 {
                    3
                } else {
                    usize::MAX
                }
            }
            Sign::Number { value: 2.., .. } => 3,
            Sign::Number { .. } | Sign::Bullet(_) => 2,
        }
    }

    fn is_in_series_of(self, other: Self) -> bool {
        match (self.sign, other.sign) {
            (Sign::Number { style, end, .. }, Sign::Number { style: other_style, end: other_end, .. }) => {
                (style, end) == (other_style, other_end)
            }
            (Sign::Bullet(_), _) | (_, Sign::Bullet(_)) => false,
        }
    }

    fn counts_on_from(self, last: Self) -> bool {
        let Sign::Number { style, end, value } = last.sign else { return false };
        self.sign == Sign::Number { style, end, value: value + 1 }
    }
}

/// `12.`, `b)` or `(3)`, and its length.
fn number(text: &str) -> Option<(Sign, usize)> {
    let inner = text.strip_prefix('(').unwrap_or(text);
    let (length, style, value) = match inner.as_bytes() {
        [letter @ b'a'..=b'z', ..] => (1, "a", u32::from(letter - b'a') + 1),
        [letter @ b'A'..=b'Z', ..] => (1, "A", u32::from(letter - b'A') + 1),
        digits => {
            let length = digits.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
            (length, "1", inner[..length].parse().ok()?)
        }
    };
    let end = inner[length..].chars().next().filter(|&end| end == ')' || (end == '.' && inner.len() == text.len()))?;
    Some((Sign::Number { style, end, value }, text.len() - inner.len() + length + 1))
}
