//! `<DL><DT><IMG SRC=ball.gif><DD>Oats…` is a list whose terms are its bullets.

use super::pictures::Picture;
use super::prune::Cut;
use crate::repair::RepairKind;
use crate::tree::arena::Kind;
use crate::tree::{Document, Part};

/// Renames such glossaries and their definitions, and gives their terms, which must then be cut.
pub(super) fn rename(document: &mut Document) -> Vec<(usize, Cut)> {
    let mut cuts = Vec::new();
    for index in 0..document.nodes.len() {
        if document.nodes[index].kind != Kind::Glossary || !is_list(document.part(index)) {
            continue;
        }
        let children: Vec<_> = document.part(index).children().map(|child| child.index()).collect();
        rename_node(document, index, Kind::Bullets, "ul");
        for pair in children.chunks_exact(2) {
            cuts.push((pair[0], Cut::Whole(RepairKind::InferredPictureItem)));
            rename_node(document, pair[1], Kind::Item, "li");
        }
    }
    cuts
}

/// Whether bullets and definitions take turns.
fn is_list(glossary: Part<'_>) -> bool {
    let mut children = glossary.children();
    while let Some(term) = children.next() {
        if !is_bullet(term) || children.next().is_none_or(|next| next.stored_kind() != Kind::Definition) {
            return false;
        }
    }
    true
}

fn is_bullet(term: Part<'_>) -> bool {
    let mut inside = term.descendants();
    let image = inside.next().filter(|first| term.stored_kind() == Kind::Term && first.stored_kind() == Kind::Image);
    inside.next().is_none() && image.is_some_and(|image| Picture::of(image).is_bullet())
}

fn rename_node(document: &mut Document, index: usize, kind: Kind, element: &str) {
    document.nodes[index] = document.nodes[index].with_element(document.vocabulary.element_named(element));
    document.nodes[index].kind = kind;
}
