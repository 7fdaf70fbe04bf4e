//! Words for what is not text: the numbers of items, images, and the controls of forms.

use std::borrow::Cow;

use super::lines::{push_number, push_repeated};
use crate::scan::{self, Chunk, single_spaced};
use crate::{Block, InputKind, Node, Phrase, PhraseKind};

/// The number of an item, which is written as `3`, `c`, `C`, `iii` or `III`.
#[derive(Clone, Copy)]
pub(crate) struct Ordinal<'a> {
    number: u32,
    /// The `TYPE` of the item, or else of its list.
    style: &'a str,
}

/// The items of a numbered list, each with its ordinal.
pub(crate) fn ordinals(list: Block<'_>) -> impl Iterator<Item = (Ordinal<'_>, Block<'_>)> + Clone {
    let usual = list.attribute("type").unwrap_or_default();
    list.numbered_items().map(move |(number, item)| {
        let own = item.attribute("type").filter(|style| matches!(*style, "1" | "a" | "A" | "i" | "I"));
        (Ordinal { number, style: own.unwrap_or(usual) }, item)
    })
}

impl Ordinal<'_> {
    pub(crate) fn push_to(self, out: &mut String) {
        push_in_style(out, self.style, self.number);
    }
}

fn push_in_style(out: &mut String, style: &str, number: u32) {
    let start = out.len();
    match (style, number) {
        ("a" | "A", 1..) => {
            let mut rest = number;
            while rest > 0 {
                out.insert(start, char::from(b'a' + ((rest - 1) % 26) as u8));
                rest = (rest - 1) / 26;
            }
        }
        ("i" | "I", 1..4000) => {
            let values = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
            let mut rest = number;
            for (value, digits) in values.into_iter().zip("m cm d cd c xc l xl x ix v iv i".split(' ')) {
                out.push_str(&digits.repeat((rest / value) as usize));
                rest %= value;
            }
        }
        _ => push_number(out, number as usize),
    }
    if matches!(style, "A" | "I") {
        out[start..].make_ascii_uppercase();
    }
}

/// An attribute's value on one line, with single spaces.
pub(crate) fn one_line(value: &str) -> Cow<'_, str> {
    let value = value.trim_ascii();
    let has_control = scan::any(value.as_bytes(), |chunk| chunk.within(1, b' ' - 1));
    if has_control || has_double_space(value.as_bytes()) {
        Cow::Owned(single_spaced(value))
    } else {
        Cow::Borrowed(value)
    }
}

fn has_double_space(bytes: &[u8]) -> bool {
    // Chunks overlap by one byte, so that no pair is missed.
    let mut spaces = (0..bytes.len()).step_by(scan::WIDTH - 1).map(|at| Chunk::load(bytes, at).is(b' ').bits());
    spaces.any(|bits| bits & bits >> 1 != 0)
}

/// The name of an image's file, as a last resort for one with no `ALT`. A spacer of a pixel or two has none.
pub(crate) fn image_name<'a>(image: &Node<'a>) -> Option<&'a str> {
    let is_thin = |size| matches!(image.attribute(size), Some("0" | "1" | "2"));
    let address = image.attribute("src").filter(|address| !address.starts_with("data:")).unwrap_or_default();
    let path = &address[..memchr::memchr2(b'?', b'#', address.as_bytes()).unwrap_or(address.len())];
    let file = &path[path.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)..];
    let name = &file[..file.bytes().rposition(|byte| byte == b'.').unwrap_or(file.len())];
    (!is_thin("width") && !is_thin("height")).then_some(if name.is_empty() { "image" } else { name })
}

/// What stands for `ISINDEX`.
pub(crate) fn index_label(index: Block<'_>) -> String {
    let prompt = one_line(index.attribute("prompt").unwrap_or_default());
    format!("{} [____________________]", if prompt.is_empty() { "Search this index:" } else { &prompt })
}

/// The words on a button.
pub(crate) fn button_text(button: Phrase<'_>) -> Cow<'_, str> {
    let given = |name| button.attribute(name).map(one_line).filter(|text| !text.is_empty());
    let kind = button.kind();
    let usual = if matches!(kind, PhraseKind::Input(InputKind::Image | InputKind::Submit)) {
        "Submit"
    } else if kind == PhraseKind::Input(InputKind::Reset) {
        "Reset"
    } else {
        "Button"
    };
    let alt = given("alt").filter(|_| kind == PhraseKind::Input(InputKind::Image));
    alt.or_else(|| given("value")).unwrap_or(usual.into())
}

/// A control in its initial state, such as `[Ann____]` or `(*)`. Only a text area gives more than one line.
pub(crate) fn control(control: Phrase<'_>) -> String {
    let mut label = String::new();
    let out = &mut label;
    let size = |name| control.attribute(name).and_then(|size| size.split(',').next()?.trim().parse().ok());
    if let PhraseKind::Input(input) = control.kind() {
        match input {
            InputKind::Hidden => {}
            InputKind::Checkbox(on) => out.push_str(tick(on, true)),
            InputKind::Radio(on) => out.push_str(tick(on, false)),
            InputKind::Password => push_field(out, "", size("size")),
            InputKind::Text => push_field(out, &one_line(control.attribute("value").unwrap_or_default()), size("size")),
            InputKind::Submit | InputKind::Reset | InputKind::Button | InputKind::Image => {
                out.extend(["[", &button_text(control), "]"]);
            }
        }
    } else if control.kind() == PhraseKind::TextArea {
        let text = control.text();
        let lines: Vec<_> = text.lines().map(one_line).filter(|line| !line.is_empty()).collect();
        push_field(out, &lines.join("\n"), size("cols"));
    } else {
        push_options(out, control);
    }
    label
}

/// `{(*) cod, ( ) eel}`
fn push_options(out: &mut String, select: Phrase<'_>) {
    let takes_several = select.attribute("multiple").is_some();
    out.push('{');
    for (index, option) in select.children().enumerate() {
        let mark = tick(option.kind() == PhraseKind::Option(true), takes_several);
        out.extend([if index == 0 { "" } else { ", " }, mark, " ", &option.text()]);
        out.truncate(out.trim_ascii_end().len());
    }
    out.push('}');
}

fn tick(on: bool, square: bool) -> &'static str {
    [["( )", "(*)"], ["[ ]", "[x]"]][usize::from(square)][usize::from(on)]
}

fn push_field(out: &mut String, value: &str, size: Option<usize>) {
    out.extend(["[", value]);
    push_repeated(out, '_', size.unwrap_or(20).clamp(1, 40).saturating_sub(value.chars().count()));
    out.push(']');
}
