//! Gives each file of a site one address, by which the binder finds the pages and a converter the pictures.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use html2x::Document;
use html2x::archive::Member;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::batch::{Link, Site, beside};

const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'#').add(b'?').add(b':').add(b'\\');

pub(super) struct Shelf {
    /// For each file that is no page, its address on the web if that is known. The book is no use without it.
    absolute: Vec<Option<String>>,
    /// The files that are no pages, by their addresses without escapes.
    files: HashMap<String, usize>,
    /// The folders of pages that were named one by one, whose pictures are not among the inputs.
    folders: BTreeSet<PathBuf>,
    /// The files that the converter asked for.
    taken: RefCell<HashSet<usize>>,
}

fn decoded(address: &str) -> String {
    percent_decode_str(address.split('#').next().unwrap_or_default()).decode_utf8_lossy().into_owned()
}

/// Whether a file is an input itself, and not out of a folder, an archive or a crawl.
pub(super) fn is_input(member: &Member) -> bool {
    member.name().is_none() && member.url().is_none()
}

impl Shelf {
    /// `top` is the address of the top of the site, and ends with `/`.
    pub(super) fn new(site: &Site, top: Option<&str>) -> Self {
        let mut shelf =
            Self { absolute: Vec::new(), files: HashMap::new(), folders: BTreeSet::new(), taken: RefCell::default() };
        for (number, file) in site.files.iter().enumerate() {
            let below_top = || Some(format!("{}{}", top?, utf8_percent_encode(&file.path, ESCAPED)));
            let absolute = file.member.url().map(str::to_owned).or_else(below_top).filter(|_| file.page.is_none());
            if file.page.is_none() {
                shelf.files.insert(absolute.as_deref().map_or_else(|| file.path.clone(), decoded), number);
            } else if is_input(&file.member) && file.member.source() != "-" {
                shelf.folders.extend(Path::new(&*file.member.source()).parent().map(Path::to_owned));
            }
            shelf.absolute.push(absolute);
        }
        shelf
    }

    /// Spells each link as the plain way to its file, whatever redirect, folder or case it went by. Gives the broken ones.
    pub(super) fn lead_links(&self, site: &Site, from: usize, page: &mut Document) -> BTreeSet<String> {
        // Resolving needs the page, which cannot be read while it is rewritten.
        let mut addresses = Vec::new();
        page.rewrite_links(|address| {
            addresses.push(address.to_owned());
            None
        });
        let to_top = "../".repeat(site.files[from].path.matches('/').count());
        let mut broken = BTreeSet::new();
        let lead = |address: &String| match site.links.resolve(from, page, address) {
            _ if address.is_empty() || address.starts_with('#') => None,
            Link::Here { file, fragment } => {
                let relative = || format!("{to_top}{}", utf8_percent_encode(&site.files[file].path, ESCAPED));
                let whole = self.absolute[file].clone().unwrap_or_else(relative);
                Some(fragment.into_iter().fold(whole, |whole, fragment| format!("{whole}#{fragment}")))
            }
            Link::Missing(absolute) => {
                broken.insert(address.split('#').next().unwrap_or_default().to_owned());
                absolute.map(String::from)
            }
            Link::Elsewhere(absolute) => absolute.map(String::from),
        };
        let mut led = addresses.iter().map(lead).collect::<Vec<_>>().into_iter();
        page.rewrite_links(|_| led.next().flatten());
        broken
    }

    /// The file that an address in the book names.
    pub(super) fn read(&self, site: &Site, address: &str) -> Option<Vec<u8>> {
        let Some(&number) = self.files.get(&decoded(address)) else {
            return self.folders.iter().find_map(|folder| beside(folder, address));
        };
        self.taken.borrow_mut().insert(number);
        Some(site.files[number].bytes.clone())
    }

    pub(super) fn was_taken(&self, file: usize) -> bool {
        self.taken.borrow().contains(&file)
    }
}
