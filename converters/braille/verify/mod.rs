//! Reads braille back, and holds it against a translation of the tree.
//!
//! `sheets` takes the file apart into rows, without page numbers and running heads. `walk` goes through the tree and
//! asks for each word in turn, and `cursor` finds it in the rows, however it was wrapped or divided. They share the
//! wording and its translation with the writer, and none of its layout.

mod cursor;
mod sheets;
mod tables;
mod walk;

use super::Braille;
use super::cells::{DOT_5, Text};
use super::wording::{CONTENTS, DEEPEST_IN_CONTENTS, Part, Wording};
use crate::{Document, Error};
use cursor::Cursor;
use sheets::{Row, Volume};
use walk::{Found, Walk};

pub(super) fn compare(braille: &Braille, page: &Document, output: &str) -> Result<(), Error> {
    let mut wording = Wording::new(braille, page);
    let has_front = braille.makes_book(page) && !braille.body_only;
    let credits = if has_front { Some(wording.credits()?) } else { None };
    let mut volumes = sheets::read(braille, output, credits.as_ref().map(|[title, ..]| title), &mut wording)?;

    let (count, mut text) = (volumes.len(), Vec::new());
    for (index, volume) in volumes.iter_mut().enumerate() {
        if braille.makes_book(page) {
            remove_ending(&mut volume.text, &wording.end_of_volume(index + 1, index + 1 == count)?)?;
        }
        text.append(&mut volume.text);
    }
    let headings = Walk::new(&text, &mut wording).through(page)?;

    let Some(credits) = credits else { return Ok(()) };
    let listed: Vec<_> = headings.iter().filter(|heading| heading.level <= DEEPEST_IN_CONTENTS).collect();
    let mut rest = listed.as_slice();
    for (index, volume) in volumes.iter().enumerate() {
        let (own, later) = rest.split_at(rest.partition_point(|heading| heading.volume <= index));
        front_matter(volume, &credits, own, &mut wording)?;
        rest = later;
    }
    Ok(())
}

fn remove_ending(rows: &mut Vec<Row>, note: &Text) -> Result<(), Error> {
    let is_ending = |start: &usize| {
        let mut cursor = Cursor::new(&rows[*start..]);
        cursor.skip(note) && cursor.finish().is_ok()
    };
    // On the narrowest page, a row still has one cell of the note.
    let start = (0..rows.len()).rev().take(note.cells.len()).find(is_ending);
    rows.truncate(start.ok_or_else(|| Error::Mismatch("a volume lacks the note that ends it".to_owned()))?);
    Ok(())
}

/// The title page must have its credits, and the contents each heading with the page that it was found on.
fn front_matter(
    volume: &Volume,
    credits: &[Text],
    headings: &[&Found],
    wording: &mut Wording<'_>,
) -> Result<(), Error> {
    let mut title_page = Cursor::new(&volume.opening);
    credits.iter().try_for_each(|block| title_page.expect(block))?;

    let mut contents = Cursor::new(&volume.contents);
    if !headings.is_empty() {
        contents.expect(&wording.plain(CONTENTS)?)?;
    }
    for heading in headings {
        contents.expect(&heading.text)?;
        contents.skip_if(|word| word.iter().all(|&cell| cell == DOT_5));
        contents.expect(&Text::of(wording.page_number(Part::Text, heading.page)?))?;
    }
    contents.finish()
}
