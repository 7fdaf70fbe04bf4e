//! Binds the pages of a site into one document.
//!
//! `signposts` reads each page's links, and `chains` and `order` make the reading order of them. `depths` nests the
//! pages in one outline, `furniture` finds what to leave out, `names` names the anchors, and `copy` makes the tree.
//! `check` holds that tree against the pages.

mod chains;
mod check;
mod copy;
mod depths;
mod front;
mod furniture;
mod language;
mod names;
mod order;
mod paths;
mod place;
mod signposts;

pub use place::{Inference, Place};

use crate::{Block, Builder, Document, Error};
use front::Front;
use furniture::Furniture;
use names::Names;
use paths::Paths;
use signposts::Signposts;

/// Binds pages into one [`Book`]: in reading order, with one outline of headings, and with links that work within it.
///
/// ```
/// use html2x::{Binder, Converter, Text};
///
/// let mut binder = Binder::new("tides.zip").author("Harbour Office");
/// binder.add("low.html", html2x::parse(b"<TITLE>Low water</TITLE>At noon.")?);
/// binder.add("high.html", html2x::parse(b"<H2>High water</H2>At six. <A HREF=low.html>Next</A>")?);
/// let book = binder.bind()?;
///
/// assert_eq!(book.places()[1].path, "low.html");
/// assert_eq!(book.places()[1].reason, "the Next of high.html");
/// book.verify()?;
/// Text::default().convert(book.document(), &mut std::io::stdout())?;
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Binder {
    pages: Vec<Page>,
    start: Option<String>,
    front: Front,
    infer: bool,
}

#[derive(Clone, Debug)]
struct Page {
    path: String,
    document: Document,
    /// How many pages were added before it.
    index: usize,
    /// For each of its [`furniture::parts`], why it is left out, if it is. Empty if none can be.
    furniture: Vec<Option<Furniture>>,
}

impl Page {
    /// Its parts, each with the reason for leaving it out, if there is one.
    fn parts(&self) -> Vec<(Block<'_>, Option<Furniture>)> {
        let mut blocks = Vec::new();
        furniture::parts(self.document.blocks(), &mut blocks);
        blocks.into_iter().zip(self.furniture.iter().copied().chain(std::iter::repeat(None))).collect()
    }
}

/// Pages that are bound into one document, and the account of how.
#[derive(Clone, Debug)]
pub struct Book {
    document: Document,
    places: Vec<Place>,
    pages: Vec<Page>,
    /// The number in `pages` of the page at each place.
    order: Vec<usize>,
}

impl Binder {
    /// Starts a book. `source` is the name or address of the site, which a title page may cite.
    pub fn new(source: &str) -> Self {
        Self { pages: Vec::new(), start: None, front: Front::new(source), infer: false }
    }

    /// Starts with the page at this path. The end of the path is enough, if only one page has it.
    #[must_use]
    pub fn start(self, path: &str) -> Self {
        Self { start: Some(path.to_owned()), ..self }
    }

    /// Sets the title. By default it is the start page's.
    #[must_use]
    pub fn title(mut self, title: &str) -> Self {
        self.front.title = Some(title.to_owned());
        self
    }

    /// Sets the author. By default it is the one that the pages' `META` entries name.
    #[must_use]
    pub fn author(mut self, author: &str) -> Self {
        self.front.author = Some(author.to_owned());
        self
    }

    /// Sets the language, such as `en-GB`. By default it is the one that the pages state.
    #[must_use]
    pub fn language(mut self, tag: &str) -> Self {
        self.front.language = Some(tag.to_owned());
        self
    }

    /// Leaves out navigation bars and footers that repeat, and anchors that nothing links to, and tells the language
    /// from the words where no page states it. Each is an [`Inference`].
    #[must_use]
    pub fn infer(self, infer: bool) -> Self {
        Self { infer, ..self }
    }

    /// Adds a page. `path` is its place in the site, such as `guide/tides.html`, by which relative links find it.
    ///
    /// The order of the calls makes no difference to the book.
    pub fn add(&mut self, path: &str, page: Document) {
        let path = path.trim_start_matches("./").trim_start_matches('/').to_owned();
        self.pages.push(Page { path, document: page, index: self.pages.len(), furniture: Vec::new() });
    }

    /// Makes the book. This fails if there is no page, or if the start page is none of them.
    pub fn bind(self) -> Result<Book, Error> {
        let Self { mut pages, start, front, infer } = self;
        if pages.is_empty() {
            return Err(Error::Book("there is no page to bind".to_owned()));
        }
        pages.sort_by(|one, other| paths::natural_order(&one.path, &other.path));
        if infer {
            let found = furniture::find(pages.iter().map(|page| &page.document));
            pages.iter_mut().zip(found).for_each(|(page, furniture)| page.furniture = furniture);
        }
        let paths = Paths::new(pages.iter().map(|page| page.path.as_str()).collect());
        let chosen = start.map(|name| paths.named(&name).ok_or_else(|| unknown_start(&name, &paths))).transpose()?;
        let signposts: Vec<_> =
            pages.iter().enumerate().map(|(number, page)| Signposts::of(&page.document, number, &paths)).collect();
        let positions = order::arrange(&signposts, chosen, paths.index_page());
        let order: Vec<_> = positions.iter().map(|position| position.page).collect();
        let mut places: Vec<_> = positions.iter().map(|at| Place::new(&pages[at.page], at.reason, &paths)).collect();

        let mut out = Builder::new();
        let in_order: Vec<_> = order.iter().map(|&number| &pages[number].document).collect();
        let usual = front.write(&in_order, infer, &mut out, &mut places[0]);
        let site = copy::Site { pages: &pages, paths: &paths, names: Names::new(&pages, &paths), usual, infer };
        let depths = depths::of(&positions, &signposts, &pages);
        for ((&number, depth), place) in order.iter().zip(depths).zip(&mut places) {
            site.copy(number, depth, place, &mut out);
        }
        Ok(Book { document: out.finish()?, places, pages, order })
    }
}

fn unknown_start(name: &str, paths: &Paths<'_>) -> Error {
    Error::Book(format!("`{name}` names no one page to start with; the nearest are {}", paths.near(name).join(", ")))
}

impl Book {
    /// The whole book, for any converter. Each of its blocks is a [`Division`](crate::BlockKind::Division) that holds
    /// one page. The addresses of pictures and other files are relative to the top of the site.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The pages in the order of the book.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Checks that the book has each page's words, pictures and anchors, but for what its inferences list, and that
    /// each link between pages leads where it did. [`Document::verify`] checks a page against its source.
    pub fn verify(&self) -> Result<(), Error> {
        check::verify(self)
    }
}
