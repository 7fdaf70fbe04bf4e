//! The account of one page of a book.

use std::collections::BTreeSet;

use super::Page;
use super::order::Reason;
use super::paths::Paths;

/// A page's place in a [`Book`](super::Book), and what binding did to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The page's path in the site.
    pub path: String,
    /// How many pages were added to the binder before it.
    pub index: usize,
    /// Why it stands here, in words for the user.
    pub reason: String,
    /// Its links to files of the site that are not in the book, as addresses from the top of the site.
    pub files: BTreeSet<String>,
    /// What was guessed. Those about the whole book are listed with its first page.
    pub inferences: Vec<Inference>,
    /// Whether its title was made its heading.
    pub(super) is_titled: bool,
}

/// A guess that [`Binder::infer`](super::Binder::infer) asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inference {
    /// A stable name such as `inferred-navigation`.
    pub name: &'static str,
    /// What was found and what was done about it.
    pub description: &'static str,
    /// All that was left out, or the language that was found.
    pub quotation: String,
}

impl Inference {
    pub(super) const UNLINKED_ANCHOR: &str = "inferred-unlinked-anchor";

    pub(super) fn navigation(quotation: String) -> Self {
        Self { name: "inferred-navigation", description: "a navigation bar that repeats is left out", quotation }
    }

    pub(super) fn footer(quotation: String) -> Self {
        Self { name: "inferred-footer", description: "a footer that repeats is left out", quotation }
    }

    pub(super) fn unlinked_anchor(name: &str) -> Self {
        let description = "an anchor that nothing links to is left out";
        Self { name: Self::UNLINKED_ANCHOR, description, quotation: name.to_owned() }
    }

    pub(super) fn language(tag: &str) -> Self {
        Self {
            name: "inferred-language",
            description: "the language is told from the words",
            quotation: tag.to_owned(),
        }
    }
}

impl Place {
    pub(super) fn new(page: &Page, reason: Reason, paths: &Paths<'_>) -> Self {
        let reason = match reason {
            Reason::Chosen => "the start page that was asked for".to_owned(),
            Reason::HeadOfChain => "the head of the Next links".to_owned(),
            Reason::IndexPage => "the index page".to_owned(),
            Reason::MostLinks => "the page with the most links, as there is no index page".to_owned(),
            Reason::NextOf(other) => format!("the Next of {}", paths.path(other)),
            Reason::Under(other) => format!("a part of {}", paths.path(other)),
            Reason::OnlyFrom(other) => format!("reached only through {}", paths.path(other)),
            Reason::LinkedFrom(other) => format!("linked from {}", paths.path(other)),
            Reason::Unreached => "nothing before it links to it".to_owned(),
        };
        let (files, inferences) = Default::default();
        Self { path: page.path.clone(), index: page.index, reason, files, inferences, is_titled: false }
    }
}
