//! The title, author and language of a book.

use foldhash::HashMap;

use super::{Inference, Place, language};
use crate::converters::about::BOUND_FROM;
use crate::outline::{first_heading, language_tag, one_line};
use crate::tree::address::redirects_to_script;
use crate::{Builder, Document};

/// What the caller gave.
#[derive(Clone, Debug)]
pub(super) struct Front {
    source: String,
    pub(super) title: Option<String>,
    pub(super) author: Option<String>,
    pub(super) language: Option<String>,
}

/// What a page need not state, because the book does.
pub(super) struct Usual<'a> {
    /// As the pages state it, which the caller may have corrected.
    pub(super) language: Option<String>,
    pub(super) direction: &'a str,
}

impl Front {
    pub(super) fn new(source: &str) -> Self {
        let source = Some(one_line(source)).filter(|source| !source.is_empty());
        Self { source: source.unwrap_or_else(|| "pages".to_owned()), title: None, author: None, language: None }
    }

    /// Writes the head of the book. `pages` are in its order, and there is at least one.
    pub(super) fn write<'a>(
        &self,
        pages: &[&'a Document],
        infer: bool,
        out: &mut Builder,
        first: &mut Place,
    ) -> Usual<'a> {
        let start = pages[0];
        let title = self.title.clone().or(start.title().map(str::to_owned)).or_else(|| first_heading(start));
        out.title(title.as_deref().unwrap_or(&self.source));

        let author = self.author.as_deref().or(start.author()).or_else(|| most_say(pages, |page| page.author()));
        let description = start.meta(&["description"]);
        for (name, content) in [("author", author), ("description", description), (BOUND_FROM, Some(&self.source))] {
            // The tree takes no `META` entry that reads like a refresh to a script.
            if let Some(content) = content.map(one_line).filter(|text| !redirects_to_script(text)) {
                out.head("meta", [("name", name), ("content", &content)]);
            }
        }

        let stated = start.stated_language().or_else(|| most_say(pages, |page| page.stated_language()));
        let mut language = self.language.as_deref().and_then(language_tag).or(stated.clone());
        if language.is_none() && infer {
            language = language::detect(pages.iter().copied());
            first.inferences.extend(language.as_deref().map(Inference::language));
        }
        language.inspect(|tag| out.language(tag));
        start.direction().inspect(|direction| out.direction(direction));
        Usual { language: stated, direction: start.direction().unwrap_or("ltr") }
    }
}

/// What at least half of the pages say.
fn most_say<'a, T: std::hash::Hash + Ord>(
    pages: &[&'a Document],
    say: impl Fn(&'a Document) -> Option<T>,
) -> Option<T> {
    let mut counts = HashMap::<T, usize>::default();
    pages.iter().filter_map(|page| say(page)).for_each(|said| *counts.entry(said).or_default() += 1);
    let (count, said) = counts.into_iter().map(|(said, count)| (count, said)).max()?;
    (2 * count >= pages.len()).then_some(said)
}
