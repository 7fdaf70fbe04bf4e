//! What each of the things in a tag looks like: an attribute, or a piece of the page's text.

use super::Attribute;
use crate::names::WordList;

/// The attributes of any HTML that need no value, and the words of those whose `=` was forgotten: `<hr no shade>`.
static FLAGS: WordList = WordList::new(
    "align all allowfullscreen amp async autofocus autoplay bgcolor bold border bottom center centered checked \
     clear color controls crossorigin default defer disabled download face hidden ismap itemscope justify left loop \
     middle multiple muted no nohref nomodule noresize noshade novalidate nowrap open playsinline readonly required \
     right scoped selected shade size top valign width wrap",
);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Item {
    /// `href=x`, with a name that the DTD declares.
    KnownPair,
    /// `x=1`
    Pair,
    /// `nowrap`, `data-open`
    Flag,
    /// `then`
    Word,
    /// `&&`, `)`
    Operator,
    /// `50%`, `"`
    Other,
}

impl Item {
    #[inline]
    pub(crate) fn of(attribute: &Attribute<'_>) -> Self {
        match (attribute.id, attribute.value) {
            (Some(_), Some(_)) => Self::KnownPair,
            (Some(_), None) => Self::Flag,
            (None, value) => Self::unknown(attribute.name, value.is_some()),
        }
    }

    pub(super) fn unknown(name: &str, has_value: bool) -> Self {
        match name.as_bytes() {
            // `<font +1>`
            [b'+' | b'-', b'0'..=b'9', ..] => Self::Other,
            // `<TEXT="#000000">`
            [b'=', ..] => Self::Pair,
            // `*ngIf="…"`
            [b'*', b'a'..=b'z', ..] if has_value => Self::Pair,
            [b')' | b']' | b'{' | b'}' | b'&' | b'|' | b';' | b',' | b'?' | b'+' | b'-' | b'*' | b'!', ..] => {
                Self::Operator
            }
            _ if has_value
                && name.contains(char::is_alphabetic)
                && !name.bytes().any(|byte| b"/?;".contains(&byte)) =>
            {
                Self::Pair
            }
            _ if !name.starts_with(char::is_alphabetic) => Self::Other,
            _ if name.contains('-') || FLAGS.contains(name) => Self::Flag,
            _ => Self::Word,
        }
    }
}
