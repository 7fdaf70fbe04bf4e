//! Opens an EPUB as a reader would, and checks its text, links, pictures and contents against the page.

use std::io::{Cursor, Read};

use foldhash::{HashMap, HashSet};
use zip::ZipArchive;

use super::super::layout::xml::{self, Piece};
use super::super::publication::{Metadata, Transcript};
use crate::outline::{self, spoken};
use crate::verify::mismatch;
use crate::{BlockKind, Blocks, Document, Error};

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// What the package document says.
#[derive(Default)]
struct Listing {
    title: String,
    /// The file of each item, by its ID.
    files: HashMap<String, String>,
    spine: Vec<String>,
    navigation: String,
}

pub(super) fn verify(page: &Document, metadata: &Metadata, bytes: &[u8]) -> Result<(), Error> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| fault(format!("it is no zip file: {cause}")))?;
    let package = attributes(&text_of(&mut zip, "META-INF/container.xml")?, "full-path")?.concat();
    let folder = &package[..package.rfind('/').map_or(0, |slash| slash + 1)];
    let listing = listing(&text_of(&mut zip, &package)?)?;
    if listing.title != metadata.title {
        return Err(fault(format!("its title is `{}`, not `{}`", listing.title, metadata.title)));
    }
    let listed: HashSet<_> = listing.files.values().collect();
    let mut chapters = Vec::new();
    let mut places = HashSet::default();
    for name in listing.spine.iter().filter_map(|id| listing.files.get(id)).filter(|&name| *name != listing.navigation)
    {
        let text = text_of(&mut zip, &format!("{folder}{name}"))?;
        places.extend(attributes(&text, "id")?.into_iter().map(|id| format!("{name}#{id}")));
        for picture in attributes(&text, "src")? {
            if !listed.contains(&picture) || zip.index_for_name(&format!("{folder}{picture}")).is_none() {
                return Err(fault(format!("it lacks the picture {picture}")));
            }
        }
        chapters.push((name, text));
    }
    let mut found = Transcript::default();
    for (name, text) in &chapters {
        found.read(text, "body", |address| {
            let whole = if address.starts_with('#') { format!("{name}{address}") } else { address.to_owned() };
            match address.find('#') {
                Some(hash) if places.contains(&whole) => address[hash..].to_owned(),
                _ => whole,
            }
        })?;
    }
    Transcript::of(page).compare(&found)?;
    check_contents(page, &text_of(&mut zip, &format!("{folder}{}", listing.navigation))?, &places)
}

/// The table of contents must list every heading of the outline, and lead to it.
fn check_contents(page: &Document, navigation: &str, places: &HashSet<String>) -> Result<(), Error> {
    let (mut expected, mut found, mut is_entry) = (String::new(), String::new(), false);
    push_headings(&mut expected, page.blocks());
    xml::read(navigation, true, |piece| match piece {
        Piece::Start(tag) => is_entry = xml::values(tag, ["href"])[0].as_deref().is_some_and(|to| places.contains(to)),
        Piece::Text(text) if is_entry => found.push_str(text),
        Piece::End(_) if std::mem::take(&mut is_entry) => found.push('\n'),
        Piece::Text(_) | Piece::End(_) => {}
    })?;
    if expected == found { Ok(()) } else { Err(mismatch("the contents differ from the headings", &expected, &found)) }
}

fn push_headings(out: &mut String, blocks: Blocks<'_>) {
    for block in blocks.filter(|block| block.kind() != BlockKind::Table) {
        if outline::level(block).is_some() {
            out.extend([&spoken(&block), "\n"]);
        }
        push_headings(out, block.children());
    }
}

fn listing(package: &str) -> Result<Listing, Error> {
    let (mut listing, mut is_in_title) = (Listing::default(), false);
    xml::read(package, true, |piece| match piece {
        Piece::Start(tag) => {
            is_in_title = tag.name().0 == "dc:title";
            let [id, href, properties, idref] = xml::values(tag, ["id", "href", "properties", "idref"]);
            if let (Some(href), Some("nav")) = (&href, properties.as_deref()) {
                listing.navigation = href.to_string();
            }
            listing.files.extend(id.map(String::from).zip(href.map(String::from)));
            listing.spine.extend(idref.map(String::from));
        }
        Piece::Text(text) if is_in_title => listing.title.push_str(text),
        Piece::Text(_) | Piece::End(_) => is_in_title = false,
    })?;
    Ok(listing)
}

/// The value of every attribute with this name.
fn attributes(markup: &str, name: &str) -> Result<Vec<String>, Error> {
    let mut found = Vec::new();
    xml::read(markup, true, |piece| {
        if let Piece::Start(tag) = piece {
            found.extend(xml::values(tag, [name]).into_iter().flatten().map(String::from));
        }
    })?;
    Ok(found)
}

fn text_of(zip: &mut Zip<'_>, name: &str) -> Result<String, Error> {
    let mut text = String::new();
    let outcome = zip.by_name(name).map_err(Into::into).and_then(|mut file| file.read_to_string(&mut text));
    outcome.map(|_| text).map_err(|cause| fault(format!("{name} cannot be read: {cause}")))
}

fn fault(what: String) -> Error {
    Error::Mismatch(format!("the EPUB is not whole: {what}"))
}
