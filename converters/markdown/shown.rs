//! What a block or phrase comes to in Markdown, where a hidden field leaves no trace.

use crate::{Block, BlockKind, InputKind, Phrase, PhraseKind, Phrases};

/// Whether a block writes anything at all.
pub(super) fn block_shows(block: &Block<'_>) -> bool {
    match block.kind() {
        BlockKind::Paragraph | BlockKind::Term => block.phrases().any(phrase_shows),
        BlockKind::Item
        | BlockKind::Address
        | BlockKind::Division
        | BlockKind::Form
        | BlockKind::Glossary
        | BlockKind::Definition
        | BlockKind::Caption
        | BlockKind::Row
        | BlockKind::Cell
        | BlockKind::HeaderCell => block.children().any(|child| block_shows(&child)),
        BlockKind::Heading(_)
        | BlockKind::Literal
        | BlockKind::Quote
        | BlockKind::List(_)
        | BlockKind::Table
        | BlockKind::Rule
        | BlockKind::Index => true,
    }
}

#[inline]
pub(super) fn phrase_shows(phrase: Phrase<'_>) -> bool {
    match phrase.kind() {
        PhraseKind::Text(text) => text != " ",
        PhraseKind::Input(kind) => kind != InputKind::Hidden,
        PhraseKind::Link(_) | PhraseKind::Anchor(_) | PhraseKind::Image => true,
        PhraseKind::Select | PhraseKind::TextArea => true,
        PhraseKind::Break
        | PhraseKind::Emphasis
        | PhraseKind::Strong
        | PhraseKind::Code
        | PhraseKind::Underline
        | PhraseKind::Strike
        | PhraseKind::Subscript
        | PhraseKind::Superscript
        | PhraseKind::Span
        | PhraseKind::Option(_) => phrase.children().any(phrase_shows),
    }
}

/// Whether any of the phrases, at any depth, passes `test`.
#[inline(always)]
pub(super) fn any_phrase(phrases: Phrases<'_>, test: impl Fn(PhraseKind<'_>) -> bool + Copy) -> bool {
    for phrase in phrases {
        let kind = phrase.kind();
        if test(kind) || (!matches!(kind, PhraseKind::Text(_)) && any_phrase(phrase.children(), test)) {
            return true;
        }
    }
    false
}

/// Whether there is anything for emphasis to show on. Pictures and anchors look the same without it.
#[inline]
pub(super) fn has_text(phrases: Phrases<'_>) -> bool {
    any_phrase(phrases, |kind| matches!(kind, PhraseKind::Text(text) if text != " "))
}

pub(super) fn is_all_bold(mut phrases: Phrases<'_>) -> bool {
    phrases.all(|phrase| {
        let kind = phrase.kind();
        if let PhraseKind::Text(text) = kind {
            return text.chars().all(char::is_whitespace);
        }
        kind == PhraseKind::Strong || is_all_bold(phrase.children())
    })
}

/// A link is underlined already.
pub(super) fn is_one_link(mut phrases: Phrases<'_>) -> bool {
    phrases.next().is_some_and(|first| matches!(first.kind(), PhraseKind::Link(_))) && phrases.next().is_none()
}
