//! What stands for a picture that has no `ALT`.
//!
//! Its file's name is a poor description, and among words it is clutter. So the name shows only where there would
//! otherwise be nothing: in a block, or a link, that holds nothing but such pictures.

use super::labels;
use crate::{InputKind, Phrase, PhraseKind, Phrases};

/// Which pictures go by the names of their files, in some block or link. Most have none, so that is worked out only
/// when the first is met.
#[derive(Clone, Default)]
pub(crate) enum Naming<'a> {
    InBlock(Phrases<'a>),
    InLink(Phrases<'a>),
    #[default]
    None,
    WithoutAlt,
    /// An empty `ALT` says that a picture is an ornament, but a link has to show as something.
    All,
}

impl<'a> Naming<'a> {
    #[inline]
    pub(crate) fn name_of(&mut self, image: Phrase<'a>) -> Option<&'a str> {
        match self {
            Self::None => return None,
            Self::WithoutAlt if image.attribute("alt").is_some() => return None,
            Self::WithoutAlt | Self::All => return labels::image_name(&image),
            Self::InBlock(phrases) => *self = if stand_alone(phrases.clone()) { Self::WithoutAlt } else { Self::None },
            Self::InLink(phrases) => *self = if stand_alone(phrases.clone()) { Self::All } else { Self::None },
        }
        self.name_of(image)
    }
}

/// Whether the pictures among a block's phrases, or a link's, go by [`image_name`](super::labels::image_name). A link
/// decides for its own.
pub(crate) fn stand_alone(mut phrases: Phrases<'_>) -> bool {
    phrases.all(|phrase| {
        let kind = phrase.kind();
        !matches!(kind, PhraseKind::Link(_))
            && !is_worded(kind, || phrase.attribute("alt"))
            && stand_alone(phrase.children())
    })
}

/// Whether there is any text, `ALT` or control to be seen.
pub(crate) fn has_words(mut phrases: Phrases<'_>) -> bool {
    phrases.any(|phrase| is_worded(phrase.kind(), || phrase.attribute("alt")) || has_words(phrase.children()))
}

fn is_worded<'a>(kind: PhraseKind<'a>, alt: impl FnOnce() -> Option<&'a str>) -> bool {
    let shows = |text: &str| text.contains(|character: char| !character.is_whitespace());
    match kind {
        PhraseKind::Text(text) => shows(text),
        PhraseKind::Image => alt().is_some_and(shows),
        PhraseKind::Input(input) => input != InputKind::Hidden,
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
        | PhraseKind::Link(_)
        | PhraseKind::Anchor(_)
        | PhraseKind::Option(_) => false,
    }
}
