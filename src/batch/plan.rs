//! The name of every file in a folder of output, which links need before any page is written.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, bail};
use html2x::archive::{Kind, Member, TEMPORARY_PREFIX};
use html2x::{Converter, Document};

use super::catalog::Catalog;
use super::files;
use super::links::{Context, Link};
use super::mirror::Mirror;
use super::names::{self, Register};
use super::results::label;

pub(crate) struct Plan {
    pub(super) mirror: Arc<Mirror>,
    pub(super) catalog: Catalog,
    pub(super) extension: String,
    /// The path of each of the catalog's files, below the output folder.
    pub(super) names: Vec<String>,
    /// Places in the catalog, by the numbers of the entries.
    places: HashMap<usize, usize>,
    /// The paths of the folders and of the links to folders, if there are such links.
    folders: HashSet<Vec<u8>>,
    register: Mutex<Register>,
}

impl Plan {
    /// No output gets the name of a `protected` path.
    pub(crate) fn new(catalog: Catalog, mirror: Arc<Mirror>, extension: &str, protected: &[PathBuf]) -> Self {
        let mut register = reserved(&mirror, protected);
        // Folders come first, then every name that is free, and numbers last, so that a number never takes a file's own name.
        let wanted =
            catalog.files.iter().map(|file| names::wanted(&file.path, file.language.map(|own| (own, extension))));
        let mut names: Vec<_> = wanted.map(|name| register.claim_folders(&name)).collect();
        let losers: Vec<_> = names.iter_mut().filter(|name| !register.claim(name)).collect();
        for name in losers {
            *name = register.claim_numbered(name);
        }
        let places = catalog.files.iter().enumerate().map(|(place, file)| (file.member.number, place)).collect();
        let mut folders = HashSet::from([Vec::new()]);
        if catalog.others.iter().any(|member| matches!(member.kind, Kind::Link { .. })) {
            for path in catalog.files.iter().map(|file| &file.path) {
                folders.extend(memchr::memchr_iter(b'/', path).take(64).map(|slash| path[..slash].to_vec()));
            }
        }
        Self { mirror, catalog, extension: extension.to_owned(), names, places, folders, register: register.into() }
    }

    /// The place of an entry in the catalog, if it is to be written.
    pub(super) fn place(&self, member: &Member) -> Option<usize> {
        let place = *self.places.get(&member.number).filter(|_| member.kind != Kind::Failed)?;
        (self.catalog.files[place].path == member.path()).then_some(place)
    }

    /// As [`Self::place`], for an entry that has turned out to have something to write.
    pub(super) fn expect(&self, member: &Member) -> Result<usize> {
        let Some(place) = self.place(member) else {
            bail!("{}: the input changed while it was being read; run again", label(member))
        };
        Ok(place)
    }

    pub(super) fn is_folder(&self, path: &[u8]) -> bool {
        self.folders.contains(path)
    }

    /// Takes the first of these names that no file has, or else the last with a number.
    pub(super) fn spare_name(&self, stems: &[&str]) -> String {
        let mut register = self.register.lock().unwrap_or_else(PoisonError::into_inner);
        let names: Vec<_> = stems.iter().map(|stem| format!("{stem}.{}", self.extension)).collect();
        let free = names.iter().find(|name| register.claim(name)).cloned();
        free.unwrap_or_else(|| register.claim_numbered(names.last().map_or("", String::as_str)))
    }

    /// Leads the links of the file `from` to the outputs. Gives the addresses that are broken.
    pub(super) fn rewrite(
        &self,
        from: usize,
        page: &mut Document,
        context: &Context,
        converter: &dyn Converter,
    ) -> BTreeSet<String> {
        let mut broken = BTreeSet::new();
        page.rewrite_links(|address| {
            if address.is_empty() || address.starts_with('#') {
                return None;
            }
            let (file, fragment) = match self.catalog.links.resolve_in(from, context, address) {
                Link::Here { file, fragment } => (file, fragment),
                Link::Elsewhere(absolute) => return absolute.map(String::from),
                Link::Missing(absolute) => {
                    broken.insert(address.split('#').next().unwrap_or_default().to_owned());
                    return absolute.map(String::from);
                }
            };
            let relative = names::relative_address(&self.names[from], &self.names[file]);
            Some(match (self.catalog.files[file].language, fragment) {
                // A format that carries its pictures asks for them by their own addresses.
                (None, _) if converter.takes_files() => return None,
                (_, None) => relative,
                (None, Some(fragment)) => format!("{relative}#{fragment}"),
                (Some(_), Some(fragment)) => format!("{relative}#{}", converter.fragment(&fragment)),
            })
        });
        broken
    }
}

fn reserved(mirror: &Mirror, protected: &[PathBuf]) -> Register {
    let (mut register, root) = (Register::new(mirror.ignores_case()), files::resolved(mirror.root()));
    register.claim(TEMPORARY_PREFIX);
    for inside in protected.iter().filter_map(|path| path.strip_prefix(&root).ok()).filter_map(Path::to_str) {
        register.claim(&inside.replace(std::path::MAIN_SEPARATOR, "/"));
    }
    register
}
