//! The ways in which a document can be invalid, each with its words.

use std::ops::Range;

/// The limits of HTML's SGML declaration (RFC 1866, 9.5), and of the reference syntax where it sets none.
pub(crate) mod quantity {
    pub(crate) const ATTCNT: usize = 40;
    pub(crate) const ATTSPLEN: usize = 2100;
    pub(crate) const ENTLVL: usize = 16;
    pub(crate) const GRPCNT: usize = 64;
    pub(crate) const GRPGTCNT: usize = 150;
    pub(crate) const GRPLVL: usize = 16;
    pub(crate) const LITLEN: usize = 1024;
    pub(crate) const NAMELEN: usize = 72;
    pub(crate) const NORMSEP: usize = 2;
    pub(crate) const PILEN: usize = 1024;
    pub(crate) const TAGLEN: usize = 2100;
    pub(crate) const TAGLVL: usize = 100;
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) span: Range<usize>,
    pub(crate) flaw: Flaw,
}

/// Names of elements and attributes are in upper case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Flaw {
    BadDeclaration(String),
    BadValue {
        attribute: String,
        value: String,
        expected: String,
    },
    CharacterInTag(char, &'static str),
    ContentAfterEnd,
    DashesInComment,
    DeclarationInContent,
    EndTagForEmpty(String),
    /// An end tag for an element that a `/` has ended.
    EndedBySlash(String),
    Excluded {
        child: String,
        by: String,
    },
    ExternalEntity(String),
    Incomplete {
        element: String,
        missing: Vec<String>,
    },
    /// `child` is `None` for text. `parents` are the elements that can hold it.
    Misplaced {
        child: Option<String>,
        parent: String,
        parents: Vec<String>,
    },
    MissingAttribute {
        element: String,
        attribute: String,
    },
    /// `before` is what showed that the element should have ended.
    MissingEndTag {
        element: String,
        before: String,
    },
    MissingStartTag(String),
    NonSgmlCharacter(char),
    NotATag,
    NumberOutsideLatin1(u32),
    /// What was measured, the name of the quantity, and its value.
    Quantity(&'static str, &'static str, usize),
    RepeatedAttribute(String),
    /// An element that its parent allows once, or at an earlier place.
    OutOfOrder {
        child: String,
        parent: String,
    },
    SectionKeyword,
    StrayEndTag(String),
    StraySectionEnd,
    /// What it is, and what would close it.
    Unclosed(&'static str, &'static str),
    UnknownAttribute {
        element: String,
        attribute: String,
        known: Vec<String>,
    },
    UnknownElement(String),
    UnknownEntity(String),
    UnquotedValue(String),
    WrongEndTag {
        found: String,
        open: String,
    },
}

/// A stable code, what is wrong, and how to mend it.
pub(crate) struct Words {
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) help: String,
}

fn words(code: &'static str, message: impl Into<String>, help: impl Into<String>) -> Words {
    Words { code, message: message.into(), help: help.into() }
}

/// `A, B or C`, cut short if it is long.
pub(crate) fn one_of(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > 8 => format!("{} or the like", names[..6].join(", ")),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}

fn short(text: &str) -> String {
    let start: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() { start + "…" } else { start }
}

impl Flaw {
    /// Whether it says nothing about how the markup was meant, so that SGML's reading still holds.
    pub(crate) fn is_harmless(&self) -> bool {
        matches!(self, Self::NumberOutsideLatin1(_) | Self::ExternalEntity(_))
    }

    /// Whether the document is valid all the same. RFC 1866 (6.1) reserves the numbers beyond Latin-1 for ISO 10646,
    /// which then had 16 bits.
    pub(crate) fn is_warning(&self) -> bool {
        matches!(self, Self::NumberOutsideLatin1(..=0xffff))
    }

    /// Whether every further instance has the same cause and the same cure.
    pub(crate) fn is_said_once(&self) -> bool {
        matches!(self, Self::UnknownElement(_) | Self::UnknownAttribute { .. } | Self::UnknownEntity(_))
    }

    pub(crate) fn words(&self) -> Words {
        match self {
            Self::BadDeclaration(message) => {
                words("bad-declaration", message, "mend the document type declaration, or remove it")
            }
            Self::BadValue { attribute, value, expected } => {
                words("bad-value", format!("{attribute} cannot be \"{}\"", short(value)), format!("use {expected}"))
            }
            Self::CharacterInTag(found, place) => words(
                "character-in-tag",
                format!("{found:?} is not allowed here in {place}"),
                "remove it, or close the tag with `>` before it",
            ),
            Self::ContentAfterEnd => {
                words("content-after-end", "there is content after the end of the document", "move it before </BODY>")
            }
            Self::DashesInComment => words(
                "dashes-in-comment",
                "this comment has `--` inside it, which ends it early",
                "write `<!-- text -->` with no other double dash; rule lines with `=`",
            ),
            Self::DeclarationInContent => words(
                "misplaced-declaration",
                "a declaration is not allowed here",
                "a doctype must come before all content; a comment starts with `<!--`",
            ),
            Self::EndTagForEmpty(name) => {
                words("stray-end-tag", format!("{name} has no content, and so no end tag"), format!("remove </{name}>"))
            }
            Self::EndedBySlash(name) => words(
                "ended-by-slash",
                format!("this `/` ends the start tag of {name}, and the next `/` ends the element"),
                "put quotes around a value that holds a `/`",
            ),
            Self::Excluded { child, by } => words(
                "excluded",
                format!("{child} is not allowed anywhere inside {by}"),
                format!("close the outer element with </{by}> first"),
            ),
            Self::ExternalEntity(written) => words(
                "external-entity",
                format!("`{}` stands for another file, which is never opened", short(written)),
                "paste the file's text in its place",
            ),
            Self::Incomplete { element, missing } => {
                let missing = one_of(missing);
                words("missing-element", format!("{element} has no {missing}"), format!("add {missing} to {element}"))
            }
            Self::Misplaced { child, parent, parents } => {
                let child = child.as_deref().unwrap_or("text");
                let help = match parents.as_slice() {
                    [] => "remove it".to_owned(),
                    [only] if only == "BODY" => {
                        format!("move it out of {parent}, or add the end tag that is missing before it")
                    }
                    _ => format!("put it inside {}", one_of(parents)),
                };
                words("misplaced", format!("{child} is not allowed directly in {parent}"), help)
            }
            Self::MissingAttribute { element, attribute } => words(
                "missing-attribute",
                format!("{element} needs the attribute {attribute}"),
                format!("add {attribute}=\"…\""),
            ),
            Self::MissingEndTag { element, before } => words(
                "missing-end-tag",
                format!("this {element} is not closed before {before}"),
                format!("add </{element}> before {before}"),
            ),
            Self::MissingStartTag(name) => {
                words("missing-start-tag", format!("this must be inside {name}"), format!("add <{name}> before it"))
            }
            Self::NonSgmlCharacter(found) => words(
                "non-sgml-character",
                format!("U+{:04X} is not a character of HTML 2.0", u32::from(*found)),
                "HTML 2.0 has only tab, line end and the printing characters of Latin-1; replace or remove the others",
            ),
            Self::NotATag => words("not-a-tag", "this `<` starts a tag, but what follows is not one", "write `&lt;`"),
            Self::NumberOutsideLatin1(number) => words(
                "number-beyond-latin-1",
                format!("character number {number} is beyond HTML 2.0's character set"),
                "use a number up to 255; later versions of HTML read this one as ISO 10646 does",
            ),
            Self::OutOfOrder { child, parent } => words(
                "out-of-order",
                format!("{parent} does not allow {child} at this point"),
                format!("remove this {child} if it is a second one, or else move it"),
            ),
            Self::Quantity(what, name, limit) => {
                words("over-limit", format!("{what} is over the limit of {limit} ({name})"), "make it smaller")
            }
            Self::RepeatedAttribute(name) => {
                words("repeated-attribute", format!("{name} is given twice"), "remove one")
            }
            Self::SectionKeyword => words(
                "bad-marked-section",
                "this is not the start of a marked section",
                "write `<![ KEYWORD [`, with INCLUDE, IGNORE, CDATA, RCDATA or TEMP",
            ),
            Self::StrayEndTag(name) => words(
                "stray-end-tag",
                format!("</{name}> has no open {name} to close"),
                "remove it, or see whether an earlier tag has closed the element",
            ),
            Self::StraySectionEnd => {
                words("stray-section-end", "`]]>` ends a marked section, but none is open", "write `]]&gt;`")
            }
            Self::Unclosed(what, closer) => {
                words("unclosed", format!("this {what} is never closed"), format!("end it with `{closer}`"))
            }
            Self::UnknownAttribute { element, attribute, known } => {
                let help = match known.as_slice() {
                    [] => format!("remove it: {element} takes no attributes"),
                    _ => format!("remove it, or use {}", one_of(known)),
                };
                words("unknown-attribute", format!("{element} has no attribute {}", short(attribute)), help)
            }
            Self::UnknownElement(name) => words(
                "unknown-element",
                format!("this document type has no element {}", short(name)),
                "remove its tags, or write `&lt;` if this is text",
            ),
            Self::UnknownEntity(written) => {
                let known = super::reference::later_entity(format!("{};", written.trim_end_matches(';')).as_bytes());
                let character = known.and_then(|text| text.chars().next());
                let help = match character.map(u32::from) {
                    Some(number @ ..=0xff) => format!("write `&#{number};` for that character, or `&amp;` for a `&`"),
                    _ => "write `&amp;` for a `&`, in addresses too".to_owned(),
                };
                words("unknown-entity", format!("`{}` names no entity of this document type", short(written)), help)
            }
            Self::UnquotedValue(value) => words(
                "unquoted-value",
                "a value without quotes must consist of letters, digits, `.` and `-`",
                format!("write \"{}\"", short(value.trim_matches('"'))),
            ),
            Self::WrongEndTag { found, open } => {
                words("wrong-end-tag", format!("</{found}> cannot close {open}"), format!("write </{open}>"))
            }
        }
    }
}
