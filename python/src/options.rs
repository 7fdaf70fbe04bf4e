//! Turns keyword options into a reader and a converter, and refuses those that would have no effect.

use std::path::PathBuf;

use html2x::{Converter, Dtd, Format, Language, Links, Options, Reader, Syntax};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{OptionError, exception};

const LANGUAGES: &[(&str, Language)] =
    &[("html", Language::Html), ("markdown", Language::Markdown), ("json", Language::Json)];
const SYNTAXES: &[(&str, Syntax)] = &[("auto", Syntax::Auto), ("sgml", Syntax::Sgml)];
const LINKS: &[(&str, Links)] = &[("footnote", Links::Footnote), ("inline", Links::Inline), ("none", Links::None)];

/// The options that have not been taken yet. One that is `None` counts as not given.
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

/// How to read. The base and the language are apart, since they mean one thing for a page and another for a site.
pub(crate) struct Reading {
    pub(crate) reader: Reader,
    pub(crate) base: Option<String>,
    pub(crate) language: Option<Language>,
    pub(crate) max_size: u64,
    pub(crate) verify: bool,
}

impl Reading {
    pub(crate) fn for_one_page(&self) -> PyResult<Reader> {
        let reader = self.reader.clone().language(self.language.unwrap_or_default());
        match &self.base {
            Some(address) => reader.base(address).map_err(exception),
            None => Ok(reader),
        }
    }
}

pub(crate) fn format(name: &str) -> PyResult<Format> {
    Format::any_named(name).ok_or_else(|| none_of("to", name, Format::every().map(|format| format.name())))
}

fn none_of<'a>(option: &str, given: &str, choices: impl Iterator<Item = &'a str>) -> PyErr {
    OptionError::new_err(format!("{option}: `{given}` is none of {}", choices.collect::<Vec<_>>().join(", ")))
}

impl<'py> Keywords<'py> {
    pub(crate) fn new(options: &Bound<'py, PyDict>) -> PyResult<Self> {
        options.copy().map(Self)
    }

    /// A reader with the options that `check` takes, and its largest page.
    pub(crate) fn checker(&self) -> PyResult<(Reader, u64)> {
        let max_size = self.take("max_size")?.unwrap_or(Reader::DEFAULT_MAX_SIZE);
        let mut reader = Reader::new().max_size(max_size);
        if let Some(label) = self.take::<String>("encoding")? {
            reader = reader.encoding(&label).map_err(exception)?;
        }
        if let Some(path) = self.take::<PathBuf>("dtd")? {
            let refuse = |error| OptionError::new_err(format!("cannot use the DTD {}: {error}", path.display()));
            reader = reader.dtd(Dtd::load(&path).map_err(refuse)?);
        }
        Ok((reader, max_size))
    }

    pub(crate) fn reading(&self) -> PyResult<Reading> {
        let (reader, max_size) = self.checker()?;
        let verify = self.take("verify")?.unwrap_or_default();
        let reader = reader
            .syntax(self.choice("syntax", SYNTAXES)?.unwrap_or_default())
            .infer(self.take("infer")?.unwrap_or_default())
            .verifiable(verify);
        let language = self.choice("from_", LANGUAGES)?.or(self.choice("from", LANGUAGES)?);
        Ok(Reading { reader, base: self.take("base")?, language, max_size, verify })
    }

    pub(crate) fn converter(&self, format: Format) -> PyResult<Box<dyn Converter>> {
        self.refuse_pointless(format)?;
        let mut options = Options::default();
        let (links, table) = (self.choice("links", LINKS)?, self.take::<String>("table")?);
        options.absolute_links_only = links.is_none();
        options.links = links.unwrap_or(options.links);
        options.table_by_language = table.is_none();
        options.table = table.unwrap_or(options.table);
        options.body_only = self.take("body_only")?.unwrap_or_default();
        options.width = self.take::<u16>("width")?.map_or(options.width, usize::from);
        options.cells = self.take("cells")?.unwrap_or(options.cells);
        options.lines = self.take("lines")?.unwrap_or(options.lines);
        options.volume_pages = self.take("volume_pages")?;
        options.duplex = self.take("duplex")?.unwrap_or_default();
        options.title = self.take("title")?;
        options.author = self.take("author")?;
        options.language = self.take("language")?;
        self.0.py().detach(|| format.converter(&options)).map_err(exception)
    }

    pub(crate) fn refuse_the_rest(&self) -> PyResult<()> {
        match self.0.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
            None => Ok(()),
        }
    }

    fn refuse_pointless(&self, format: Format) -> PyResult<()> {
        for (name, value) in &self.0 {
            let name: String = name.extract()?;
            let is_given = !value.is_none() && !matches!(value.extract(), Ok(false));
            if is_given && !format.takes(&name) && Format::every().any(|other| other.takes(&name)) {
                return Err(OptionError::new_err(format!("{name} has no effect on {}: leave it out", format.name())));
            }
        }
        Ok(())
    }

    fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        self.0.del_item(name)?;
        let py = self.0.py();
        value.extract::<Option<T>>().map_err(|error| {
            let error: PyErr = error.into();
            if error.is_instance_of::<PyOverflowError>(py) {
                OptionError::new_err(format!("{name}: {value} is out of range"))
            } else {
                PyTypeError::new_err(format!("{name}: {}", error.value(py)))
            }
        })
    }

    fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        let Some(given) = self.take::<String>(name)? else { return Ok(None) };
        match choices.iter().find(|(word, _)| *word == given) {
            Some(&(_, value)) => Ok(Some(value)),
            None => Err(none_of(name, &given, choices.iter().map(|&(word, _)| word))),
        }
    }
}
