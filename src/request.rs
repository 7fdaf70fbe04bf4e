//! The requests that a user agent computes from a page (RFC 1866, sections 7 and 8). Nothing is ever sent.

use std::fmt::{self, Write};

use crate::decode::Encoding;
use crate::error::Error;
use crate::tree::{Block, BlockKind, Blocks, Document, InputKind, Phrase, PhraseKind, Phrases};

/// What a browser would have asked a server for. It displays as `GET URL`, or as `POST URL` and a line with the body.
///
/// ```
/// let page = html2x::parse(b"<base href='http://example.org/'><form action=find><input name=q></form>")?;
/// let request = page.submit(0, &[("q", "neap tide")], None)?;
/// assert_eq!(request.to_string(), "GET http://example.org/find?q=neap+tide");
/// # Ok::<(), html2x::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Absolute if the page has a base address, and otherwise as relative as the page wrote it.
    pub url: String,
    /// The body of a `POST`, as `application/x-www-form-urlencoded`. A `GET` has none.
    pub body: Option<String>,
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.body {
            Some(body) => write!(f, "POST {}\n{body}", self.url),
            None => write!(f, "GET {}", self.url),
        }
    }
}

fn refuse<T>(message: String) -> Result<T, Error> {
    Err(Error::Request(message))
}

/// The parts of a page that make requests.
#[derive(Default)]
struct Sources<'a> {
    index: Option<Block<'a>>,
    /// The addresses of the links around `ISMAP` images.
    maps: Vec<&'a str>,
    /// Each form with its controls. A control that broken markup left outside goes with the form before it.
    forms: Vec<(Block<'a>, Vec<Phrase<'a>>)>,
}

impl<'a> Sources<'a> {
    fn of(page: &'a Document) -> Self {
        let mut sources = Self::default();
        sources.blocks(page.blocks());
        sources
    }

    fn blocks(&mut self, blocks: Blocks<'a>) {
        for block in blocks {
            if block.kind() == BlockKind::Index {
                self.index = self.index.or(Some(block));
            } else if block.kind() == BlockKind::Form {
                self.forms.push((block, Vec::new()));
            }
            self.phrases(block.phrases(), None);
            self.blocks(block.children());
        }
    }

    fn phrases(&mut self, phrases: Phrases<'a>, link: Option<&'a str>) {
        for phrase in phrases {
            match phrase.kind() {
                PhraseKind::Link(address) => self.phrases(phrase.children(), Some(address)),
                PhraseKind::Image => self.maps.extend(link.filter(|_| phrase.attribute("ismap").is_some())),
                PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                    self.forms.last_mut().into_iter().for_each(|(_, controls)| controls.push(phrase));
                }
                PhraseKind::Text(_) | PhraseKind::Break | PhraseKind::Option(_) => {}
                PhraseKind::Emphasis
                | PhraseKind::Strong
                | PhraseKind::Code
                | PhraseKind::Underline
                | PhraseKind::Strike
                | PhraseKind::Subscript
                | PhraseKind::Superscript
                | PhraseKind::Span
                | PhraseKind::Anchor(_) => self.phrases(phrase.children(), link),
            }
        }
    }
}

impl Document {
    /// The request for a search of the page's `ISINDEX` (7.5).
    pub fn search(&self, keywords: &[&str]) -> Result<Request, Error> {
        let Some(index) = Sources::of(self).index else {
            return refuse("the page has no ISINDEX, so it takes no keywords".to_owned());
        };
        let words = keywords.iter().flat_map(|keyword| keyword.split_whitespace());
        let query: Vec<_> = words.map(|word| escape(word, self.encoding)).collect();
        Ok(get(&self.target(index.attribute("action")), &query.join("+")))
    }

    /// The request for a click at `x` and `y` in an `ISMAP` image (7.6). Maps are counted from 0.
    pub fn click(&self, map: usize, (x, y): (u32, u32)) -> Result<Request, Error> {
        let maps = Sources::of(self).maps;
        let Some(address) = maps.get(map) else { return refuse(no_such("ISMAP image in a link", maps.len())) };
        Ok(get(address, &format!("{x},{y}")))
    }

    /// The request for submitting a form (8.2). Forms are counted from 0.
    ///
    /// `fields` are the user's values; the other fields keep their initial ones. Naming a field several times ticks
    /// several boxes or options, and an empty value ticks none. Naming a submit button presses it, and so does a `point`
    /// for an image button.
    pub fn submit(&self, form: usize, fields: &[(&str, &str)], point: Option<(u32, u32)>) -> Result<Request, Error> {
        let forms = Sources::of(self).forms;
        let Some((block, controls)) = forms.get(form) else { return refuse(no_such("form", forms.len())) };
        let pair = |(name, value): &(String, String)| {
            format!("{}={}", escape(name, self.encoding), escape(value, self.encoding))
        };
        let data = data_set(controls, fields, point)?.iter().map(pair).collect::<Vec<_>>().join("&");
        let action = self.target(block.attribute("action"));
        Ok(match block.attribute("method") {
            Some("post") => Request { url: action.split('#').next().unwrap_or_default().to_owned(), body: Some(data) },
            _ => get(&action, &data),
        })
    }

    fn target(&self, action: Option<&str>) -> String {
        let action = action.filter(|action| !action.is_empty() && !action.starts_with('#'));
        action.or(self.base.as_ref().map(url::Url::as_str)).unwrap_or_default().to_owned()
    }
}

fn no_such(what: &str, count: usize) -> String {
    if count == 0 {
        format!("the page has no {what}")
    } else {
        format!("there is no such {what}: the page has {count}")
    }
}

fn get(address: &str, query: &str) -> Request {
    Request { url: format!("{}?{query}", address.split(['?', '#']).next().unwrap_or_default()), body: None }
}

/// Escapes as browsers did, in the page's encoding, since that is the address that a crawl will hold.
fn escape(text: &str, encoding: &str) -> String {
    let encoding = Encoding::for_label(encoding).unwrap_or(Encoding::UTF_8);
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', "\r\n");
    let mut escaped = String::new();
    for &byte in encoding.encode(&text).iter() {
        match byte {
            b' ' => escaped.push('+'),
            _ if byte.is_ascii_alphanumeric() || b"*-._".contains(&byte) => escaped.push(char::from(byte)),
            _ => _ = write!(escaped, "%{byte:02X}"),
        }
    }
    escaped
}

/// What a control offers to choose from, each with whether it is on at first. `None` for a field that takes any text.
fn choices(control: Phrase<'_>) -> Option<Vec<(String, bool)>> {
    let value = |default: &str| control.attribute("value").unwrap_or(default).to_owned();
    let kind = control.kind();
    if let PhraseKind::Input(InputKind::Checkbox(on) | InputKind::Radio(on)) = kind {
        Some(vec![(value("on"), on)])
    } else if kind == PhraseKind::Input(InputKind::Submit) {
        Some(vec![(value("Submit"), false)])
    } else if kind == PhraseKind::Select {
        let value = |option: Phrase<'_>| option.attribute("value").map_or_else(|| option.text(), str::to_owned);
        Some(control.children().map(|option| (value(option), option.kind() == PhraseKind::Option(true))).collect())
    } else {
        None
    }
}

fn data_set(
    controls: &[Phrase<'_>],
    fields: &[(&str, &str)],
    mut point: Option<(u32, u32)>,
) -> Result<Vec<(String, String)>, Error> {
    let mut unused = fields.to_vec();
    let mut data = Vec::new();
    for &control in controls {
        let name = control.attribute("name").unwrap_or_default();
        let mut take = |wanted: Option<&str>| {
            let index =
                unused.iter().position(|&(given, value)| given == name && wanted.is_none_or(|wanted| wanted == value));
            index.map(|index| unused.remove(index).1)
        };
        match (control.kind(), choices(control)) {
            (PhraseKind::Input(InputKind::Image), _) => {
                let dot = if name.is_empty() { "" } else { "." };
                let axes = point.take().into_iter().flat_map(|(x, y)| [('x', x), ('y', y)]);
                data.extend(axes.map(|(axis, at)| (format!("{name}{dot}{axis}"), at.to_string())));
            }
            _ if !has_value(control) => {}
            (_, Some(choices)) => {
                let is_edited = fields.iter().any(|&(given, _)| given == name);
                let chosen =
                    choices.into_iter().filter(|(value, on)| if is_edited { take(Some(value)).is_some() } else { *on });
                data.extend(chosen.map(|(value, _)| (name.to_owned(), value)));
            }
            (_, None) => {
                let initial = || control.attribute("value").map_or_else(|| control.text(), str::to_owned);
                data.push((name.to_owned(), take(None).map_or_else(initial, str::to_owned)));
            }
        }
    }
    if point.is_some() {
        return refuse("the form has no image button to click".to_owned());
    }
    unused.into_iter().try_for_each(|field| explain(field, controls))?;
    check_single_choices(controls, &data)?;
    Ok(data)
}

fn has_value(control: Phrase<'_>) -> bool {
    control.attribute("name").is_some_and(|name| !name.is_empty())
        && !matches!(control.kind(), PhraseKind::Input(InputKind::Reset | InputKind::Button | InputKind::Image))
}

/// The error for a value that no control took.
fn explain((name, value): (&str, &str), controls: &[Phrase<'_>]) -> Result<(), Error> {
    let controls = || controls.iter().copied().filter(|&control| has_value(control));
    let named = || controls().filter(|control| control.attribute("name") == Some(name));
    if named().next().is_none() {
        let mut seen = foldhash::HashSet::default();
        let names = controls().filter_map(|control| control.attribute("name"));
        let known: Vec<_> = names.filter(|name| seen.insert(*name)).collect();
        let known =
            if known.is_empty() { "it has none".to_owned() } else { format!("its fields are {}", known.join(", ")) };
        return refuse(format!("the form has no field `{name}`; {known}"));
    }
    let offered: Vec<_> = named().filter_map(choices).flatten().map(|(value, _)| value).collect();
    match offered.as_slice() {
        [] => refuse(format!("`{name}` is given more often than the form has it")),
        _ if value.is_empty() => Ok(()),
        _ => refuse(format!("`{name}` cannot be `{value}` here; its values are {}", offered.join(", "))),
    }
}

fn check_single_choices(controls: &[Phrase<'_>], data: &[(String, String)]) -> Result<(), Error> {
    let is_radio = |control: &Phrase<'_>| matches!(control.kind(), PhraseKind::Input(InputKind::Radio(_)));
    let is_menu =
        |control: &Phrase<'_>| control.kind() == PhraseKind::Select && control.attribute("multiple").is_none();
    let mut room = foldhash::HashMap::<&str, (usize, bool)>::default();
    for control in controls {
        let (others, has_radio) = room.entry(control.attribute("name").unwrap_or_default()).or_default();
        *has_radio |= is_radio(control);
        *others += if is_radio(control) {
            0
        } else if is_menu(control) {
            1
        } else {
            data.len()
        };
    }
    for (name, _) in data {
        if let Some((left, has_radio)) = room.get_mut(name.as_str()) {
            match (std::mem::take(has_radio), left.checked_sub(1)) {
                (true, _) => {}
                (false, Some(fewer)) => *left = fewer,
                (false, None) => return refuse(format!("`{name}` takes only one value")),
            }
        }
    }
    Ok(())
}
