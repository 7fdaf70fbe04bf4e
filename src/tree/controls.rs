//! The initial state of a page's forms (RFC 1866, 8.1).

use foldhash::HashMap;

use super::arena::Kind;
use super::{Document, InputKind, Node, Phrase, PhraseKind};

impl Document {
    /// Marks the check boxes, radio buttons and options that are on.
    pub(super) fn switch_on_controls(&mut self) {
        // Copies come with the state that they had among other controls.
        for slot in self.nodes.iter_mut().filter(|slot| matches!(slot.kind, Kind::InputOn | Kind::OptionOn)) {
            slot.kind = if slot.kind == Kind::InputOn { Kind::Input } else { Kind::Option };
        }
        let mut on = Vec::new();
        // For each set of radio buttons, by form and name, the one that is on.
        let mut radios = HashMap::default();
        let mut form = 0;
        for (index, &slot) in self.nodes.iter().enumerate() {
            let control = Phrase(Node { document: self, slot, index: index as u32 });
            if slot.kind == Kind::Form {
                form += 1;
            } else if slot.kind == Kind::Select {
                on.extend(selected_options(control));
            } else if slot.kind == Kind::Input {
                let checked = control.attribute("checked").is_some();
                if let (PhraseKind::Input(InputKind::Radio(_)), Some(name)) =
                    (control.kind(), control.attribute("name"))
                {
                    let chosen = radios.entry((form, name)).or_insert(index);
                    *chosen = if checked { index } else { *chosen };
                } else if checked {
                    on.push(index);
                }
            }
        }
        on.extend(radios.into_values());
        for index in on {
            let kind = &mut self.nodes[index].kind;
            *kind = if *kind == Kind::Input { Kind::InputOn } else { Kind::OptionOn };
        }
    }
}

/// Those marked `SELECTED`, or else the first. Without `MULTIPLE`, only the last of them counts.
fn selected_options(select: Phrase<'_>) -> Vec<usize> {
    let marked = select.children().filter(|option| option.attribute("selected").is_some());
    let mut selected: Vec<_> = marked.map(|option| option.index as usize).collect();
    if select.attribute("multiple").is_none() {
        selected.drain(..selected.len().saturating_sub(1));
    }
    if selected.is_empty() {
        selected.extend(select.children().next().map(|option| option.index as usize));
    }
    selected
}
