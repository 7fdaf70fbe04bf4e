//! The rules of the tree, stated once. The builder asks before it adds a node, and debug builds check every tree after
//! the normalizer and after each pass.

use super::arena::{Kind, Slot, leaf_kinds};
use super::json::type_name;
use super::{Document, Grid, Mark, Node, Part, address};
use crate::characters::printable;
use crate::error::Error;
use crate::names::AttributeId;

/// How deep blocks may nest.
pub(crate) const DEEPEST_BLOCK: usize = 100;
/// How deep phrases may nest.
pub(crate) const DEEPEST_PHRASE: usize = 16;

/// The rule that is broken, in words for the user.
pub(crate) type Verdict = Result<(), String>;

/// What a kind of node holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Blocks,
    Phrases,
    /// Only these, which may stand nowhere else.
    Parts(&'static [Kind]),
    Text,
    Nothing,
}

impl Kind {
    /// The body of the document is a [`Kind::Head`] here.
    #[inline]
    pub(crate) fn content(self) -> Content {
        match self {
            Self::Head
            | Self::Quote
            | Self::Address
            | Self::Division
            | Self::Form
            | Self::Item
            | Self::Definition
            | Self::Caption
            | Self::Cell
            | Self::HeaderCell => Content::Blocks,
            leaf_kinds!()
            | Self::Emphasis
            | Self::Strong
            | Self::Code
            | Self::Underline
            | Self::Strike
            | Self::Subscript
            | Self::Superscript
            | Self::Span
            | Self::Link
            | Self::Anchor => Content::Phrases,
            Self::Bullets | Self::Numbers | Self::Menu | Self::Directory => Content::Parts(&[Self::Item]),
            Self::Glossary => Content::Parts(&[Self::Term, Self::Definition]),
            Self::Table => Content::Parts(&[Self::Caption, Self::Row]),
            Self::Row => Content::Parts(&[Self::Cell, Self::HeaderCell]),
            Self::Select => Content::Parts(&[Self::Option]),
            Self::Option | Self::OptionOn | Self::TextArea => Content::Text,
            Self::Text
            | Self::Break
            | Self::Image
            | Self::Input
            | Self::InputOn
            | Self::Rule
            | Self::Index
            | Self::Dissolved => Content::Nothing,
        }
    }

    /// Whether it stands only in a parent whose [`Content::Parts`] name it.
    #[inline]
    fn is_part(self) -> bool {
        self.is_cell() || matches!(self, Self::Item | Self::Term | Self::Definition | Self::Row | Self::Option)
    }

    /// Whether a block of this kind is kept though nothing is in it.
    #[inline]
    pub(crate) fn may_be_empty(self) -> bool {
        self.is_cell() || matches!(self, Self::Item | Self::Form | Self::Rule | Self::Index)
    }
}

#[inline]
pub(crate) fn check_parent(child: Kind, parent: Kind) -> Verdict {
    let child = if child == Kind::OptionOn { Kind::Option } else { child };
    let fits = match parent.content() {
        Content::Blocks => !child.is_phrase() && !child.is_part(),
        Content::Phrases => child.is_phrase() && !child.is_part(),
        Content::Parts(parts) => parts.contains(&child),
        Content::Text => child == Kind::Text,
        Content::Nothing => false,
    };
    if fits { Ok(()) } else { Err(misplaced(child, parent)) }
}

#[cold]
fn misplaced(child: Kind, parent: Kind) -> String {
    let holds = match parent.content() {
        Content::Blocks => "blocks such as paragraph".to_owned(),
        Content::Phrases => "text and phrases".to_owned(),
        Content::Parts(parts) => {
            let names: Vec<_> = parts.iter().map(|&part| type_name(part)).collect();
            format!("only {}", names.join(" and "))
        }
        Content::Text => "only text".to_owned(),
        Content::Nothing => "nothing".to_owned(),
    };
    format!("{} is not allowed in {}, which holds {holds}", type_name(child), type_name(parent))
}

/// `allowed` names the control characters that may be there.
pub(crate) fn check_text(text: &str, allowed: &str) -> Verdict {
    let is_control = |character: char| character < ' ' || printable(character) != Some(character);
    match text.chars().find(|&character| is_control(character) && !allowed.contains(character)) {
        Some('\n') => Err("a line feed is allowed only in a literal block or a textarea; use a break".to_owned()),
        Some(found) => Err(format!("the control character U+{:04X} is not allowed", u32::from(found))),
        None => Ok(()),
    }
}

pub(crate) fn check_name(name: &str) -> Verdict {
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:".contains(&byte));
    if is_name { Ok(()) } else { Err("this is not the name of an element or attribute".to_owned()) }
}

/// The value of an attribute of a node of this kind.
pub(crate) fn check_value(kind: Kind, is_address: bool, value: &str) -> Verdict {
    check_text(value, if is_address { "" } else { "\n\t" })?;
    let is_script = is_address && address::runs_script(value);
    if is_script || (kind == Kind::Head && address::redirects_to_script(value)) {
        return Err("an address may not run a script".to_owned());
    }
    Ok(())
}

/// A link or anchor has its address or name, and is in no other.
pub(crate) fn check_link(document: &Document, slot: Slot, in_link: bool) -> Verdict {
    let value = |name| document.attributes.get(slot, name);
    if slot.kind == Kind::Link && value(AttributeId::HREF).is_none() {
        Err("a link needs the attribute href".to_owned())
    } else if slot.kind == Kind::Anchor && value(AttributeId::NAME).is_none_or(str::is_empty) {
        Err("an anchor needs the attribute name".to_owned())
    } else if in_link {
        Err("a link or anchor may not hold another".to_owned())
    } else {
        Ok(())
    }
}

pub(crate) fn check_grid(grid: &Grid<'_>) -> Verdict {
    if grid.columns() == 0 {
        Err("a table needs a cell".to_owned())
    } else if !grid.is_dense() {
        Err("this table is too wide, or too few of its places have cells".to_owned())
    } else {
        Ok(())
    }
}

/// Whether passes are still to come.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    Draft,
    Finished,
}

/// What is round a node.
#[derive(Clone, Copy)]
struct Context {
    stage: Stage,
    parent: Kind,
    /// Where the parent's descendants end.
    end: usize,
    blocks: usize,
    phrases: usize,
    in_link: bool,
    literal: bool,
}

impl Document {
    /// In a debug build, checks every rule. `step` names what made the tree.
    #[inline]
    pub(crate) fn debug_check(&self, step: &str, stage: Stage) -> Result<(), Error> {
        if !cfg!(debug_assertions) {
            return Ok(());
        }
        self.check_rules(stage).map_err(|rule| Error::Tree(format!("after {step}: {rule}")))
    }

    fn check_rules(&self, stage: Stage) -> Verdict {
        check_text(&self.title, "")?;
        self.head().try_for_each(|entry| check_attributes(entry, stage))?;
        let end = self.nodes.len();
        let top = Context { stage, parent: Kind::Head, end, blocks: 0, phrases: 0, in_link: false, literal: false };
        self.blocks().try_for_each(|block| check_part(Part::of(*block), top))
    }
}

fn check_attributes(node: Node<'_>, stage: Stage) -> Verdict {
    if stage == Stage::Finished && !node.has_mark(Mark::None) {
        return Err(format!("no pass took the mark off {}", type_name(node.slot.kind)));
    }
    let attributes = &node.document.attributes;
    let mut all = attributes.of(node.slot).iter();
    all.try_for_each(|one| check_value(node.slot.kind, one.name.is_address(), attributes.value(one)))
}

fn check_part(part: Part<'_>, outer: Context) -> Verdict {
    let kind = part.slot.kind;
    check_parent(kind, outer.parent)?;
    if kind == Kind::Text {
        let text = part.document.text_of(part.slot);
        let keeps_lines = outer.literal || outer.parent == Kind::TextArea;
        let empty = text.is_empty().then(|| "text is empty".to_owned());
        return empty.map_or_else(|| check_text(text, if keeps_lines { "\n" } else { "" }), Err);
    }
    check_attributes(*part, outer.stage)?;
    let mut inner = Context { parent: kind, end: part.slot.end as usize, ..outer };
    if inner.end <= part.index() || inner.end > outer.end {
        return Err(format!("{} does not end inside its parent", type_name(kind)));
    }
    if kind.is_phrase() {
        inner.phrases += usize::from(outer.parent != Kind::Select);
    } else {
        inner.blocks += 1;
        inner.literal = kind == Kind::Literal;
    }
    if inner.blocks > DEEPEST_BLOCK || inner.phrases > DEEPEST_PHRASE {
        return Err(format!("{} is nested too deep", type_name(kind)));
    }
    if matches!(kind, Kind::Link | Kind::Anchor) {
        check_link(part.document, part.slot, outer.in_link)?;
        inner.in_link = true;
    }
    if let Part::Block(block) = part {
        let is_awaited = outer.stage == Stage::Draft && kind == Kind::Row;
        if part.children().next().is_none() && !kind.may_be_empty() && !is_awaited {
            return Err(format!("{} is empty", type_name(kind)));
        }
        if kind == Kind::Table && !block.has_mark(Mark::Undecided) {
            check_grid(&Grid::new(block))?;
        }
    }
    if kind.content() == Content::Phrases && !inner.literal {
        check_spaces(part)?;
    }
    part.children().try_for_each(|child| check_part(child, inner))
}

/// White space is single spaces, and neither it nor a break stands at an edge.
fn check_spaces(parent: Part<'_>) -> Verdict {
    let mut after_gap = true;
    for child in parent.children() {
        let text = if child.slot.kind == Kind::Text { child.document.text_of(child.slot) } else { "" };
        let is_break = child.slot.kind == Kind::Break;
        let is_first = parent.children().next().is_some_and(|first| first.index == child.index);
        if text.contains("  ") || (after_gap && text.starts_with(' ')) || (is_first && is_break) {
            return Err(format!("{} has white space that does not count", type_name(parent.slot.kind)));
        }
        after_gap = is_break || text.ends_with(' ');
    }
    if after_gap && parent.children().next().is_some() {
        return Err(format!("{} ends with white space", type_name(parent.slot.kind)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the checker says of a page's tree once `damage` is done to it.
    fn complaint(html: &str, damage: impl FnOnce(&mut Document)) -> String {
        let mut page = crate::parse(html.as_bytes()).unwrap();
        assert_eq!(page.check_rules(Stage::Finished), Ok(()));
        damage(&mut page);
        page.check_rules(Stage::Finished).unwrap_err()
    }

    #[test]
    fn each_sort_of_damage_is_named() {
        let list = "<ul><li>a <b>b</b></ul>";
        assert!(complaint(list, |page| page.dissolve(1)).contains("paragraph is not allowed in bullet-list"));
        assert!(complaint(list, |page| page.dissolve(0)).contains("item is not allowed"));
        assert!(complaint(list, |page| page.nodes[0].end = 3).contains("does not end inside"));
        assert!(complaint(list, |page| (4..6).for_each(|index| page.dissolve(index))).contains("ends with white"));
        assert!(complaint(list, |page| page.mark(0, Mark::Unclosed)).contains("mark"));
        assert!(complaint(list, |page| page.text.replace_range(..1, "\x1b")).contains("U+001B"));
        assert!(complaint("<p>a", |page| page.dissolve(1)).contains("paragraph is empty"));
        let script = |page: &mut Document| page.attributes.values.replace_range(.., "mocha:x");
        assert!(complaint("<a href=a234567>a</a>", script).contains("script"));
        let nested = |page: &mut Document| page.nodes[2] = Slot { end: 4, ..page.nodes[1] };
        assert!(complaint("<a href=x><b>a</b></a>", nested).contains("may not hold another"));
    }
}
