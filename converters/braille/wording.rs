//! What the transcription says: the page's phrases, and the words that a transcriber adds for what is not text.
//!
//! Nothing here knows of lines or pages. The layout and the reading back each walk the tree, and both ask here.

use super::super::Links;
use super::super::layout::references::{References, is_own_text, leads_elsewhere};
use super::super::layout::title::Title;
use super::super::layout::{labels, pictures, shape};
use super::Braille;
use super::cells::{Text, cells};
use super::languages::Tag;
use super::print::{Face, LOWER, Print, RAISE, RETURN, Style};
use super::translate::Translator;
use super::ueb::GRADE_1_PASSAGE;
use crate::{Block, BlockKind, Document, Error, Grid, GridCell, InputKind, Node, Phrase, PhraseKind, Phrases};

/// More words than this in another language are a passage, which is set in its own code (UEB 13.5, 13.6).
const A_FEW_WORDS: usize = 4;

pub(super) struct Wording<'a> {
    braille: &'a Braille,
    page: &'a Document,
    pub(super) translator: Translator<'a>,
    references: References<'a>,
    title: Title<'a>,
    /// Whether the address of a link was left out because it is relative.
    pub(super) dropped_addresses: bool,
}

impl<'a> Wording<'a> {
    pub(super) fn new(braille: &'a Braille, page: &'a Document) -> Self {
        let title = match &braille.title {
            _ if braille.body_only => Title::default(),
            Some(given) if Some(given.as_str()) != page.title() => Title { line: Some(given), as_heading: None },
            _ => Title::of(page),
        };
        let translator = Translator::new(braille, page);
        Self { braille, page, translator, references: References::default(), title, dropped_addresses: false }
    }

    pub(super) fn plain(&mut self, text: &str) -> Result<Text, Error> {
        self.translator.translate(&Print::of(text, Style::PLAIN))
    }

    /// A transcriber's note.
    pub(super) fn note(&mut self, text: &str) -> Result<Text, Error> {
        self.translator.translate(&Print::of(text, Style::PLAIN.with(Face::Note)))
    }

    /// The title that stands before the text. It is blank if the first heading says as much.
    pub(super) fn title(&mut self) -> Result<Text, Error> {
        self.plain(self.title.line.unwrap_or_default())
    }

    /// The style inside a block, which may be in a language of its own.
    pub(super) fn style_in(&mut self, block: Block<'_>, around: Style) -> Style {
        language_of(&block).map_or(around, |tag| self.translator.in_language(around, &tag, true))
    }

    /// The phrases of a block. Blocks must come in the page's order, since links are numbered as they are met.
    pub(super) fn print(&mut self, block: Block<'a>, style: Style) -> Result<Print, Error> {
        let is_heading = matches!(block.kind(), BlockKind::Heading(_));
        if let Some(title) = self.title.as_heading.take_if(|_| is_heading) {
            return Ok(Print::of(title, style));
        }
        let style = if block.kind() == BlockKind::Literal { style.with(Face::Literal) } else { style };
        let mut print = Print::default();
        self.write(&mut print, block.phrases(), style, pictures::stand_alone(block.phrases()))?;
        print.trim_blank_lines();
        Ok(print)
    }

    /// Whether this is the heading that the title, which holds its words, is written in place of.
    pub(super) fn is_replaced(&self, block: Block<'_>) -> bool {
        matches!(block.kind(), BlockKind::Heading(_)) && self.title.as_heading.is_some()
    }

    pub(super) fn text(&mut self, block: Block<'a>, style: Style) -> Result<Text, Error> {
        let print = self.print(block, style)?;
        self.translator.translate(&print)
    }

    fn write(&mut self, out: &mut Print, phrases: Phrases<'a>, around: Style, names_files: bool) -> Result<(), Error> {
        for phrase in phrases {
            let kind = phrase.kind();
            if let PhraseKind::Text(text) = kind {
                out.push(text, around);
                continue;
            }
            let style = self.style_of(phrase, around)?;
            let inner = phrase.children();
            match kind {
                PhraseKind::Break => out.push("\n", style),
                PhraseKind::Emphasis => self.write(out, inner, style.with(Face::Italic), names_files)?,
                PhraseKind::Strong => self.write(out, inner, style.with(Face::Bold), names_files)?,
                PhraseKind::Underline => self.write(out, inner, style.with(Face::Underline), names_files)?,
                PhraseKind::Strike => {
                    out.note("struck out:", style);
                    out.separate(style);
                    self.write(out, inner, style, names_files)?;
                    out.note("end", style);
                }
                PhraseKind::Subscript | PhraseKind::Superscript if pictures::has_words(inner.clone()) => {
                    out.sign(if kind == PhraseKind::Subscript { LOWER } else { RAISE }, style);
                    self.write(out, inner, style, names_files)?;
                    out.sign(RETURN, style);
                }
                PhraseKind::Link(address) => {
                    self.write(out, inner.clone(), style, pictures::stand_alone(inner))?;
                    self.address(out, address, phrase, around);
                    self.page.check_size(size_of_val(out.characters()))?;
                }
                PhraseKind::Image => image(out, phrase, style, names_files),
                PhraseKind::Input(InputKind::Hidden) => {}
                PhraseKind::Input(kind) => out.note(&input(kind, phrase), style),
                PhraseKind::Select => out.note(&select(phrase), style),
                PhraseKind::TextArea => out.note(&named("text area", phrase.text().trim()), style),
                // Code among words is contracted like them (UEB 10.12.3).
                PhraseKind::Code
                | PhraseKind::Subscript
                | PhraseKind::Superscript
                | PhraseKind::Span
                | PhraseKind::Anchor(_)
                | PhraseKind::Option(_)
                | PhraseKind::Text(_) => self.write(out, inner, style, names_files)?,
            }
        }
        Ok(())
    }

    /// Even one word needs a code of its own if it is in a script that the code around it lacks.
    fn style_of(&mut self, phrase: Phrase<'_>, around: Style) -> Result<Style, Error> {
        let Some(tag) = language_of(&phrase) else { return Ok(around) };
        let text = phrase.text();
        let letters = text.chars().filter(|character| character.is_alphabetic());
        let is_long = text.split_whitespace().nth(A_FEW_WORDS).is_some();
        let substantial = is_long || !self.translator.has_all(around, letters)?;
        Ok(self.translator.in_language(around, &tag, substantial))
    }

    /// The address takes the style around it, so as not to end a passage of emphasis and start another.
    fn address(&mut self, out: &mut Print, address: &'a str, link: Phrase<'a>, style: Style) {
        if !leads_elsewhere(address) || is_own_text(address, link) {
            return;
        }
        match self.braille.links {
            Links::None => {}
            _ if self.braille.absolute_links_only && !is_absolute(address) => self.dropped_addresses = true,
            Links::Footnote => out.push(&format!("[{}]", self.references.number(address)), style),
            Links::Inline => {
                out.separate(style);
                out.push(&format!("<{address}>"), style);
            }
        }
    }

    /// The entries of the list of addresses, for the links met so far.
    pub(super) fn references(&self) -> Vec<String> {
        (1..).zip(self.references.addresses()).map(|(number, address)| format!("[{number}] {address}")).collect()
    }

    pub(super) fn bullet(&mut self) -> Result<Text, Error> {
        let has_bullet = self.translator.has_all(Style::PLAIN, ['•'])?;
        self.plain(if has_bullet { "•" } else { "-" })
    }

    pub(super) fn ordinal(&mut self, ordinal: labels::Ordinal<'_>) -> Result<Text, Error> {
        let mut label = String::new();
        ordinal.push_to(&mut label);
        self.plain(&(label + "."))
    }

    /// The lines before and after displayed code, where the code around it is contracted UEB.
    pub(super) fn grade_1_passage(&self) -> [Text; 2] {
        let contracts = self.translator.code().ueb.as_ref().is_some_and(|ueb| ueb.contracts);
        GRADE_1_PASSAGE.map(|indicator| Text::of(cells(if contracts { indicator } else { "" })))
    }

    pub(super) fn index(&mut self, index: Block<'_>) -> Result<Text, Error> {
        self.note(&named("Searchable index", &labels::one_line(index.attribute("prompt").unwrap_or_default())))
    }

    /// The note before a table that is not set in columns.
    pub(super) fn listing(&mut self, grid: &Grid<'_>) -> Result<Text, Error> {
        let (rows, columns) = (counted(grid.rows().count(), "row"), counted(grid.columns(), "column"));
        let headers = match grid.header_rows() {
            0 => String::new(),
            1 => " The first row names the columns.".to_owned(),
            count => format!(" The first {count} rows name the columns."),
        };
        self.note(&format!("Table of {rows} and {columns}, listed by row.{headers}"))
    }

    /// What stands before each cell of a column in a listed table.
    pub(super) fn column_labels(&mut self, grid: &Grid<'_>, style: Style) -> Result<Vec<Text>, Error> {
        let label = |name: String| if name.is_empty() { name } else { name + ":" };
        let names = shape::column_names(grid).into_iter();
        names.map(|name| self.translator.translate(&Print::of(&label(name), style))).collect()
    }

    /// The note after a cell that spans rows or columns. It is blank for any other.
    pub(super) fn span(&mut self, cell: &GridCell<'_>) -> Result<Text, Error> {
        match (cell.rows, cell.columns) {
            (1, 1) => Ok(Text::default()),
            (rows, 1) => self.note(&format!("spans {rows} rows")),
            (1, columns) => self.note(&format!("spans {columns} columns")),
            (rows, columns) => self.note(&format!("spans {rows} rows and {columns} columns")),
        }
    }

    /// The blocks of a title page that the document supplies. The first is its title.
    pub(super) fn credits(&mut self) -> Result<[Text; 3], Error> {
        let author = self.braille.author.as_deref().or(self.page.author()).map(|name| format!("By {name}"));
        let source = self.page.source().map(|name| format!("Transcribed from {name}"));
        let title = self.braille.title.as_deref().or(self.page.title());
        let mut block = |text: Option<&str>| self.plain(&labels::one_line(text.unwrap_or_default()));
        Ok([block(title)?, block(author.as_deref())?, block(source.as_deref())?])
    }

    pub(super) fn page_number(&mut self, part: Part, page: usize) -> Result<Vec<u8>, Error> {
        Ok(self.plain(&part.number(page))?.cells)
    }

    /// The note that ends a volume, counted from 1.
    pub(super) fn end_of_volume(&mut self, number: usize, is_last: bool) -> Result<Text, Error> {
        if is_last { self.note("The End") } else { self.note(&format!("End of Volume {number}")) }
    }
}

/// A part of a volume that has page numbers of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Part {
    /// The title page, special symbols and transcriber's notes.
    Opening,
    Contents,
    Text,
}

impl Part {
    pub(super) fn number(self, page: usize) -> String {
        match self {
            Self::Opening => format!("t{page}"),
            Self::Contents => format!("p{page}"),
            Self::Text => page.to_string(),
        }
    }
}

/// The contents list the headings down to this level.
pub(super) const DEEPEST_IN_CONTENTS: u8 = 3;
pub(super) const FORM: [&str; 2] = ["Form", "End of form"];
pub(super) const REFERENCES: &str = "References";
pub(super) const CONTENTS: &str = "Contents";
/// The note that holds the place of an empty cell in a listed table.
pub(super) const EMPTY_CELL: &str = "blank";

fn language_of(node: &Node<'_>) -> Option<Tag> {
    Tag::parse(node.attribute("lang")?)
}

/// Whether a reader could go to an address with nothing but the paper: it names a host, or has a scheme such as `mailto`.
fn is_absolute(address: &str) -> bool {
    let is_scheme = |name: &str| {
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        name.len() > 1 && name.bytes().all(is_allowed) && !name.eq_ignore_ascii_case("file")
    };
    address.starts_with("//") || address.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme))
}

fn image(out: &mut Print, image: Phrase<'_>, style: Style, names_files: bool) {
    match (image.attribute("alt").map(labels::one_line), labels::image_name(&image)) {
        (Some(alt), _) if !alt.is_empty() => out.note(&named("image", &alt), style),
        (None, Some(name)) if names_files => out.note(&named("image file", name), style),
        // It may be all that parts two words.
        (None, Some(_)) if out.characters().last().is_some_and(|(last, _)| last.is_alphanumeric()) => {
            out.separate(style);
        }
        // The author said that it is decoration, or it is a spacer.
        _ => {}
    }
}

fn input(kind: InputKind, input: Phrase<'_>) -> String {
    match kind {
        InputKind::Text => named("text field", &labels::one_line(input.attribute("value").unwrap_or_default())),
        InputKind::Password | InputKind::Hidden => "password field".to_owned(),
        InputKind::Checkbox(on) => if on { "check box, checked" } else { "check box" }.to_owned(),
        InputKind::Radio(on) => if on { "radio button, selected" } else { "radio button" }.to_owned(),
        InputKind::Submit | InputKind::Reset | InputKind::Button | InputKind::Image => {
            named("button", &labels::button_text(input))
        }
    }
}

fn select(select: Phrase<'_>) -> String {
    let describe = |option: Phrase<'_>| {
        let is_selected = option.kind() == PhraseKind::Option(true);
        option.text() + if is_selected { " (selected)" } else { "" }
    };
    let options = select.children().map(describe).collect::<Vec<_>>().join("; ");
    named(if select.attribute("multiple").is_some() { "choose any" } else { "choose one" }, &options)
}

fn named(what: &str, content: &str) -> String {
    if content.is_empty() { what.to_owned() } else { format!("{what}: {content}") }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
