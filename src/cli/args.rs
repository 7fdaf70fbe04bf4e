//! The command line. Help, the man page and completions all come from this one definition.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use html2x::{Format, Language, Links, Syntax};

const EXAMPLES: &str = "\
Examples:
  html2x page.html -o page.md                    one page, in the format of the extension
  html2x -t xhtml site.zip -o site               a whole site, its links still working
  html2x -t markdown --jsonl crawl.warc.gz       one line of JSON for each page
  html2x --book --infer manual.zip -o book.epub  a site as one accessible book";

const STATUS: &str = "\
Exit status:
  0  done
  1  an input failed, is invalid or did not verify, or the output could not be written
  2  wrong usage";

/// Converts HTML 2.0 and the early web to text, Markdown, XHTML, EPUB, DTBook, ICADD and braille
#[derive(Parser)]
#[command(name = "html2x", version, args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
#[command(after_help = EXAMPLES, after_long_help = format!("{STATUS}\n\n{EXAMPLES}"))]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) convert: Convert,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Validate pages against HTML 2.0
    Check(Check),
    /// Print the request that a form, index or image map would make, and send nothing
    Request(Request),
    /// Print a built-in DTD
    Dtd {
        /// Which one
        name: BuiltInDtd,
    },
    /// Print completions for a shell
    Completions {
        /// Which shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum BuiltInDtd {
    /// HTML 2.0, which pages are checked against
    Html,
    /// What ICADD output is valid against
    Icadd,
}

#[derive(Args)]
pub(super) struct Convert {
    /// Pages, folders, or zip, tar, WARC, WACZ, ARC and MHTML files; none or - is standard input
    #[arg(value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,

    /// The format to write
    ///
    /// By default it is taken from the extension of the output file, and otherwise it is text.
    #[arg(short, long, value_name = "FORMAT", value_parser = formats())]
    pub(super) to: Option<Format>,
    /// The language to read
    ///
    /// By default it is html, but a file that is named alone or with --jsonl goes by its extension.
    #[arg(short, long, value_name = "FORMAT", value_parser = one_of(LANGUAGES), hide_short_help = true)]
    pub(super) from: Option<Language>,
    /// A file, or a folder for many pages
    ///
    /// A folder mirrors the input: pages are converted, the links between them are rewritten, and other files are
    /// copied.
    #[arg(short, long, value_name = "PATH")]
    pub(super) output: Option<PathBuf>,
    /// Write one line of JSON for each page
    ///
    /// Each has the keys source, url, date, title and content. The lines are in the order of the input.
    #[arg(long)]
    pub(super) jsonl: bool,
    /// Bind all pages of the input into one document
    ///
    /// The order is that of the pages' Next links, or else of the start page's links. -v tells why each page has its
    /// place.
    #[arg(long, conflicts_with = "jsonl")]
    pub(super) book: bool,
    /// Check that nothing on the page is lost, and fail if anything is
    #[arg(long)]
    pub(super) verify: bool,
    /// Read headings, lists and rules from how a page looks, and leave out what it hid
    ///
    /// Each guess is listed by -v, and counted in the report.
    #[arg(long)]
    pub(super) infer: bool,
    /// Print nothing but errors
    #[arg(short, long, conflicts_with = "verbose")]
    pub(super) quiet: bool,
    /// List every repair, with its line and column
    #[arg(short, long)]
    pub(super) verbose: bool,

    /// Resolve links against this address
    ///
    /// For a folder, zip or tar, this is the address of its top. A page's own BASE comes first.
    #[arg(long, value_name = "URL", value_hint = ValueHint::Url, help_heading = "Reading", hide_short_help = true)]
    pub(super) base: Option<String>,
    /// Read in this encoding, whatever the page says
    #[arg(long, value_name = "LABEL", help_heading = "Reading", hide_short_help = true)]
    pub(super) encoding: Option<String>,
    /// How to read invalid pages
    ///
    /// With auto, the default, a valid page is read as SGML says and any other as a browser showed it. With sgml,
    /// every page is read by ISO 8879, to the letter.
    #[arg(long, value_name = "RULES", value_parser = one_of(SYNTAXES), help_heading = "Reading", hide_short_help = true)]
    pub(super) syntax: Option<Syntax>,
    /// Use this DTD instead of HTML 2.0
    #[arg(long, value_name = "FILE", help_heading = "Reading", hide_short_help = true)]
    pub(super) dtd: Option<PathBuf>,
    /// Refuse larger pages [default: 64M]
    ///
    /// A number of bytes, or of KiB, MiB or GiB with K, M or G after it. The most is 1G.
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Reading", hide_short_help = true)]
    pub(super) max_size: Option<u64>,

    /// Leave out the title and the rest of the head
    #[arg(long, help_heading = "Writing", hide_short_help = true)]
    pub(super) body_only: bool,
    /// Text: wrap at this column, or 0 not to wrap [default: 72]
    #[arg(long, value_name = "N", help_heading = "Writing", hide_short_help = true)]
    pub(super) width: Option<u16>,
    /// Text, braille: where addresses go
    ///
    /// The default is footnote: a number after the link, and a list of references at the end. Unless this is given,
    /// braille leaves out relative addresses.
    #[arg(long, value_name = "PLACE", value_parser = one_of(LINKS), help_heading = "Writing", hide_short_help = true)]
    pub(super) links: Option<Links>,
    /// Braille: the liblouis table
    ///
    /// By default the page's language chooses it, and English is in en-ueb-g2.ctb.
    #[arg(long, value_name = "TABLE", help_heading = "Writing", hide_short_help = true)]
    pub(super) table: Option<String>,
    /// Braille: the cells of a line [default: 40]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(12..=1000), help_heading = "Writing", hide_short_help = true)]
    pub(super) cells: Option<u16>,
    /// Braille: the lines of a page [default: 25]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(4..=1000), help_heading = "Writing", hide_short_help = true)]
    pub(super) lines: Option<u16>,
    /// Braille: divide a book into volumes of at most this many pages
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..), help_heading = "Writing", hide_short_help = true)]
    pub(super) volume_pages: Option<u16>,
    /// Braille: emboss on both sides of the paper
    #[arg(long, help_heading = "Writing", hide_short_help = true)]
    pub(super) duplex: bool,

    /// With -o FOLDER: write a page at the top that leads to every converted page
    ///
    /// It lists the pages by host and folder, with their titles and dates, and then what failed. It is called index,
    /// or contents if the site has a page of that name.
    #[arg(long, requires = "output", conflicts_with_all = ["jsonl", "book"], help_heading = "Many pages", hide_short_help = true)]
    pub(super) index: bool,
    /// With -o FOLDER: the extension of converted pages [default: that of the format]
    ///
    /// With html, any web server can serve XHTML.
    #[arg(long, value_name = "EXT", value_parser = extension, requires = "output", conflicts_with_all = ["jsonl", "book"], help_heading = "Many pages", hide_short_help = true)]
    pub(super) extension: Option<String>,
    /// Record what happened to every file, as JSON Lines
    #[arg(long, value_name = "FILE", help_heading = "Many pages", hide_short_help = true)]
    pub(super) report: Option<PathBuf>,
    /// Leave outputs untouched that are already current
    #[arg(long, help_heading = "Many pages", hide_short_help = true)]
    pub(super) update: bool,
    /// Use this many threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs, help_heading = "Many pages", hide_short_help = true)]
    pub(super) jobs: Option<NonZeroUsize>,

    /// Start the book with this page
    ///
    /// Give its path in the folder or archive, or its address in a crawl.
    #[arg(long, value_name = "PAGE", requires = "book", help_heading = "Books", hide_short_help = true)]
    pub(super) start: Option<String>,
    /// The title of the book
    #[arg(long, value_name = "TEXT", value_parser = words, help_heading = "Books", hide_short_help = true)]
    pub(super) title: Option<String>,
    /// The author of the book
    #[arg(long, value_name = "TEXT", value_parser = words, help_heading = "Books", hide_short_help = true)]
    pub(super) author: Option<String>,
    /// The language of the book or page, such as en or de-CH
    #[arg(long, value_name = "TAG", value_parser = language_tag, help_heading = "Books", hide_short_help = true)]
    pub(super) language: Option<String>,
}

#[derive(Args)]
pub(super) struct Check {
    /// Pages, folders or archives; none or - is standard input
    #[arg(value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Warn of what hinders a blind reader, instead of validating
    #[arg(long, conflicts_with = "esis")]
    pub(super) access: bool,
    /// Print one line of JSON for each page, with its diagnostics
    #[arg(long, conflicts_with = "esis")]
    pub(super) json: bool,
    /// Print the parse in the format of onsgmls
    #[arg(long)]
    pub(super) esis: bool,
    /// Read in this encoding, whatever the page says
    #[arg(long, value_name = "LABEL")]
    pub(super) encoding: Option<String>,
    /// Check against this DTD instead of HTML 2.0
    #[arg(long, value_name = "FILE")]
    pub(super) dtd: Option<PathBuf>,
    /// Refuse larger pages [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(super) max_size: Option<u64>,
}

#[derive(Args)]
pub(super) struct Request {
    /// The page; none or - is standard input
    #[arg(value_name = "INPUT")]
    pub(super) input: Option<PathBuf>,
    /// Submit this form, counted from 1 [default: 1]
    #[arg(long, value_name = "N")]
    pub(super) form: Option<NonZeroUsize>,
    /// Give a field a value; the others keep their initial ones
    ///
    /// Repeat a name to tick several boxes or options. An empty value ticks none. Naming a submit button presses it.
    #[arg(long, value_name = "NAME=VALUE", value_parser = field)]
    pub(super) field: Vec<(String, String)>,
    /// Search the page's ISINDEX for this word
    #[arg(long, value_name = "WORD", conflicts_with_all = ["form", "field", "point", "map"])]
    pub(super) keyword: Vec<String>,
    /// Click here in an ISMAP image, or with --form or --field in the form's image button
    #[arg(long, value_name = "X,Y", value_parser = point)]
    pub(super) point: Option<(u32, u32)>,
    /// Click in this ISMAP image, counted from 1 [default: 1]
    #[arg(long, value_name = "N", requires = "point", conflicts_with_all = ["form", "field"])]
    pub(super) map: Option<NonZeroUsize>,
    /// The address of the page, if it has no BASE
    #[arg(long, value_name = "URL", value_hint = ValueHint::Url)]
    pub(super) base: Option<String>,
    /// Read in this encoding, whatever the page says
    #[arg(long, value_name = "LABEL")]
    pub(super) encoding: Option<String>,
}

type Choices<T> = &'static [(&'static str, T)];

const LANGUAGES: Choices<Language> =
    &[("html", Language::Html), ("markdown", Language::Markdown), ("json", Language::Json)];
const SYNTAXES: Choices<Syntax> = &[("auto", Syntax::Auto), ("sgml", Syntax::Sgml)];
const LINKS: Choices<Links> = &[("footnote", Links::Footnote), ("inline", Links::Inline), ("none", Links::None)];

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name))
        .try_map(|given| choices.iter().find(|&&(name, _)| name == given).map(|&(_, value)| value).ok_or("unknown"))
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::every().map(|format| format.name()))
        .try_map(|name| Format::any_named(&name).ok_or("unknown"))
}

fn size(text: &str) -> Result<u64, &'static str> {
    const HINT: &str = "give a whole number of bytes, or one with K, M or G after it, such as 100M";
    let (number, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return Err(HINT),
    };
    let bytes = number.parse::<u64>().map_err(|_| HINT)?.saturating_mul(1 << shift);
    if (1..=1 << 30).contains(&bytes) { Ok(bytes) } else { Err("give a size from 1 byte to 1G") }
}

fn words(text: &str) -> Result<String, &'static str> {
    let words: Vec<_> = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty()).collect();
    if words.is_empty() { Err("it is empty") } else { Ok(words.join(" ")) }
}

fn language_tag(text: &str) -> Result<String, &'static str> {
    let mut parts = text.split(['-', '_']);
    let is_language = |part: &str| (2..=3).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphabetic());
    let is_subtag = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphanumeric());
    if parts.next().is_some_and(is_language) && parts.all(is_subtag) {
        Ok(text.replace('_', "-"))
    } else {
        Err("give a language tag, such as en, fr or de-CH")
    }
}

fn extension(text: &str) -> Result<String, &'static str> {
    let bare = text.strip_prefix('.').unwrap_or(text);
    let is_plain = (1..=10).contains(&bare.len()) && bare.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_plain { Ok(bare.to_owned()) } else { Err("give up to 10 letters and digits, such as html") }
}

fn jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= 1024).ok_or("give a number from 1 to 1024")
}

fn field(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as q=tides")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn point(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers = text.split_once(',').and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()));
    numbers.ok_or("write it as X,Y in pixels from the top left, such as 4,17")
}
