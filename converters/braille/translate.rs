//! Turns print into cells, each passage in its own code, and keeps count of what had no braille.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foldhash::HashMap;

use super::cells::{BLANK, DOTS_7_AND_8, Text, cells};
use super::code::Code;
use super::languages::{FALLBACK, Tag, seeming_language};
use super::print::{Face, LOWER, Print, RAISE, RETURN, Style, Styled, is_space};
use super::{Braille, File, other_codes};
use crate::{Document, Error};

/// How many characters or languages a warning names.
const MOST_NAMED: usize = 8;

/// Translates the text of one page.
pub(super) struct Translator<'a> {
    braille: &'a Braille,
    page: &'a Document,
    /// The codes that [`Style::code`] counts through.
    codes: Vec<Used>,
    /// The code for each language met, if there is one.
    by_tag: HashMap<Tag, Option<u16>>,
    /// The languages of passages that no table fits.
    unmatched: BTreeSet<String>,
    /// What was doubtful about the page's own language.
    doubt: Option<String>,
    /// How many cells lost dots 7 and 8.
    clipped: usize,
    prepared: Vec<Styled>,
}

struct Used {
    code: Arc<Code>,
    language: String,
    /// Whether it has each character beyond ASCII that was met.
    has: HashMap<char, bool>,
    /// How often each character that it lacks was met.
    missing: BTreeMap<char, usize>,
}

impl Used {
    fn new(code: Arc<Code>, language: String) -> Self {
        Self { code, language, has: HashMap::default(), missing: BTreeMap::new() }
    }

    fn has(&mut self, character: char) -> Result<bool, Error> {
        if character.is_ascii() {
            return Ok(character <= ' ' || self.code.has_ascii(character));
        }
        if let Some(&has) = self.has.get(&character) {
            return Ok(has);
        }
        let has = self.code.has(character)?;
        self.has.insert(character, has);
        Ok(has)
    }
}

impl<'a> Translator<'a> {
    pub(super) fn new(braille: &'a Braille, page: &'a Document) -> Self {
        let tag = braille.language.as_deref().and_then(Tag::parse).or_else(|| Tag::of(page));
        let (mut code, mut doubt) = (braille.code.clone(), None);
        if let Some(tag) = tag.as_ref().filter(|tag| braille.table_by_language && !tag.is_english()) {
            let found = braille.codes.for_language(tag);
            if found.is_none() {
                let dots = if braille.file == File::Brf { "six-dot " } else { "" };
                doubt = Some(format!(
                    "liblouis has no {dots}literary table for the language `{}`, so the page is in uncontracted \
                     UEB: name a table with --table",
                    tag.language
                ));
            }
            code = found.or_else(|| braille.codes.open(FALLBACK)).unwrap_or(code);
        } else if tag.is_none() && braille.table_by_language {
            doubt = seeming_language(page).map(|name| {
                format!("the page names no language and is set as English, but looks like {name}: give --language")
            });
        }
        let of_table = || Tag::parse(code.language.as_deref()?);
        let language = tag.or_else(of_table).map_or_else(|| "en".to_owned(), |tag| tag.language);
        let (by_tag, unmatched, prepared) = Default::default();
        Self { braille, page, codes: vec![Used::new(code, language)], by_tag, unmatched, doubt, clipped: 0, prepared }
    }

    /// The page's own code.
    pub(super) fn code(&self) -> &Code {
        &self.codes[0].code
    }

    /// The other codes that passages were set in, each with its language.
    pub(super) fn other_codes(&self) -> impl Iterator<Item = (&str, &Code)> {
        self.codes[1..].iter().map(|used| (used.language.as_str(), &*used.code))
    }

    /// The style of text in the language `tag`. Unless it is `substantial`, it stays in the code around it.
    pub(super) fn in_language(&mut self, around: Style, tag: &Tag, substantial: bool) -> Style {
        let native = around.without(Face::Foreign);
        let is_of_table = self.code().language.as_ref() == Some(&tag.language);
        if self.codes[usize::from(around.code)].language == tag.language {
            native
        } else if !substantial {
            around.with(Face::Foreign)
        } else if self.codes[0].language == tag.language || is_of_table {
            native.in_code(0)
        } else {
            self.code_for(tag).map_or(around.in_code(0).with(Face::Foreign), |code| native.in_code(code))
        }
    }

    fn code_for(&mut self, tag: &Tag) -> Option<u16> {
        if let Some(&known) = self.by_tag.get(tag) {
            return known;
        }
        let index = self.braille.codes.for_language(tag).map(|code| {
            let known = self.codes.iter().position(|used| used.code.name == code.name);
            known.unwrap_or_else(|| {
                self.codes.push(Used::new(code, tag.language.clone()));
                self.codes.len() - 1
            })
        });
        let index = index.and_then(|index| u16::try_from(index).ok());
        if index.is_none() {
            self.unmatched.insert(tag.language.clone());
        }
        self.by_tag.insert(tag.clone(), index);
        index
    }

    /// Whether the code of `style` has every one of these characters.
    pub(super) fn has_all(&mut self, style: Style, characters: impl IntoIterator<Item = char>) -> Result<bool, Error> {
        for character in characters {
            if !self.codes[usize::from(style.code)].has(character)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn translate(&mut self, print: &Print) -> Result<Text, Error> {
        let characters = print.characters();
        let mut text = Text::default();
        text.cells.reserve(characters.len());
        for run in characters.chunk_by(|(_, one), (_, next)| one.code == next.code) {
            let is_shown = |&(character, _): &Styled| !is_space(character);
            let start = run.iter().position(is_shown).unwrap_or(run.len());
            let end = run.iter().rposition(is_shown).map_or(start, |last| last + 1);
            push_spaces(&run[..start], &mut text);
            self.passage(&run[start..end], &mut text)?;
            push_spaces(&run[end..], &mut text);
        }
        if self.braille.file == File::Brf {
            for cell in text.cells.iter_mut().filter(|cell| **cell & DOTS_7_AND_8 != 0) {
                *cell &= !DOTS_7_AND_8;
                self.clipped += 1;
            }
        }
        let is_literal = characters.iter().any(|(_, style)| style.has(Face::Literal));
        Ok(if is_literal { text } else { text.single_spaced() })
    }

    /// Text that is all in one code. UEB says where another one starts and ends (14.3).
    fn passage(&mut self, run: &[Styled], out: &mut Text) -> Result<(), Error> {
        let Some(index) = run.first().map(|(_, style)| usize::from(style.code)) else { return Ok(()) };
        self.prepare(index, run)?;
        let Used { code, language, .. } = &self.codes[index];
        let is_announced = index > 0 && self.code().ueb.is_some();
        if is_announced {
            out.cells.extend(cells(&opening_of(language)));
        }
        match &code.ueb {
            Some(ueb) => ueb.translate(&self.prepared, out)?,
            None => other_codes::translate(code, &self.prepared, out)?,
        }
        out.cells.extend(cells(if is_announced { CLOSING } else { "" }));
        Ok(())
    }

    /// Copies the text, with the code of each character that the table lacks in its place, and with `²³` as a level.
    fn prepare(&mut self, index: usize, run: &[Styled]) -> Result<(), Error> {
        let (used, out) = (&mut self.codes[index], &mut self.prepared);
        out.clear();
        let mut after_missing = false;
        let mut rest = run;
        while let Some(&(character, style)) = rest.first() {
            let has = used.has(character)?;
            if let Some((level, _)) = on_a_level(character).filter(|_| !has || used.code.ueb.is_some()) {
                out.push((level, style));
                while let Some((_, plain)) = rest.first().and_then(|next| on_a_level(next.0)).filter(|on| on.0 == level)
                {
                    out.push((plain, style));
                    rest = &rest[1..];
                }
                out.push((RETURN, style));
                continue;
            }
            if has {
                out.push((character, style));
            } else {
                *used.missing.entry(character).or_default() += 1;
                // The space lets a long run of them wrap.
                out.extend(after_missing.then_some((' ', style)));
                out.extend(format!("[U+{:04X}]", u32::from(character)).chars().map(|digit| (digit, style)));
                self.page.check_size(out.len() * size_of::<char>())?;
            }
            (after_missing, rest) = (!has, &rest[1..]);
        }
        Ok(())
    }

    pub(super) fn report(&mut self, warnings: &mut Vec<String>) {
        warnings.extend(self.doubt.take());
        if !self.unmatched.is_empty() {
            warnings.push(format!(
                "liblouis has no table for the passages in {}, so they are in {}, uncontracted",
                some_of(self.unmatched.iter().map(|language| format!("`{language}`"))),
                self.code().name
            ));
        }
        for Used { code, missing, .. } in &self.codes {
            let name = &code.name;
            let named =
                some_of(missing.iter().map(|(&character, count)| format!("U+{:04X} ({count})", character as u32)));
            match missing.values().sum::<usize>() {
                0 => {}
                1 => warnings.push(format!("1 character has no braille in {name} and is written as its code: {named}")),
                all => warnings
                    .push(format!("{all} characters have no braille in {name} and are written as codes: {named}")),
            }
        }
        if self.clipped > 0 {
            let (name, count) = (&self.code().name, self.clipped);
            warnings.push(format!("BRF cannot hold dots 7 and 8, which {name} gave to {count} of the cells: use pef"));
        }
    }
}

/// UEB's indicator for the end of a passage in another code, in braille ASCII.
pub(super) const CLOSING: &str = ",\")";

/// UEB's indicator for the start of a passage in the code of a language, in braille ASCII.
pub(super) fn opening_of(language: &str) -> String {
    format!("\"({}'", language.to_ascii_uppercase())
}

fn push_spaces(spaces: &[Styled], out: &mut Text) {
    for &(space, _) in spaces {
        if space == '\n' { out.new_line() } else { out.cells.push(BLANK) }
    }
}

/// The level of a character such as `²`, and the character that it is a form of.
fn on_a_level(character: char) -> Option<(char, char)> {
    if character.is_ascii() {
        return None;
    }
    let forms = [(RAISE, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿ"), (LOWER, "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙ")];
    forms.into_iter().find_map(|(level, forms)| {
        let (_, plain) = forms.chars().zip("0123456789+-=()n".chars()).find(|&(form, _)| form == character)?;
        Some((level, plain))
    })
}

fn some_of(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let named = names.take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{named} and {more} more") } else { named }
}
