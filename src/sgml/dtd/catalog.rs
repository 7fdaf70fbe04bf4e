//! Public identifiers, and the built-in text that each stands for.

pub(super) const HTML: &str = include_str!("../files/html.dtd");
pub(super) const EXTENSIONS: &str = include_str!("../files/extensions.dtd");
pub(super) const PROPOSED_ENTITIES: &str = include_str!("../files/proposed.ent");
pub(super) const ICADD: &str = include_str!("../files/icadd.dtd");
pub(super) const LATIN_1: &str = include_str!("../files/latin1.ent");

/// One of the six document types of HTML 2.0.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Variant {
    pub(crate) level: u8,
    pub(crate) strict: bool,
}

impl Default for Variant {
    fn default() -> Self {
        Self { level: 2, strict: false }
    }
}

impl Variant {
    /// The variant that a public identifier names, in any spelling of the RFC's and the drafts' catalogs.
    pub(crate) fn named(public: &str) -> Option<Self> {
        let name = public.strip_prefix("-//IETF//DTD HTML")?;
        let name = name.strip_suffix("//EN").or_else(|| name.strip_suffix("//EN//2.0"))?;
        let name = name.strip_prefix(" 2.0").unwrap_or(name);
        let strict = name.strip_prefix(" Strict");
        let level = match strict.unwrap_or(name) {
            "" | " Level 2" => 2,
            " Level 1" => 1,
            " Level 0" => 0,
            _ => return None,
        };
        Some(Self { level, strict: strict.is_some() })
    }

    pub(super) fn index(self) -> usize {
        usize::from(self.level) * 2 + usize::from(self.strict)
    }

    /// The declarations that turn the main DTD into this variant.
    pub(super) fn switches(self) -> String {
        let strict = if self.strict { " Strict" } else { "" };
        let version = match self.level {
            0 => format!("-//IETF//DTD HTML{strict} Level 0//EN//2.0"),
            1 => format!("-//IETF//DTD HTML 2.0{strict} Level 1//EN"),
            _ => format!("-//IETF//DTD HTML 2.0{strict}//EN"),
        };
        let switches = [
            (true, "HTML.Version", version.as_str()),
            (self.strict, "HTML.Recommended", "INCLUDE"),
            (self.level < 2, "HTML.Forms", "IGNORE"),
            (self.level < 1, "HTML.Highlighting", "IGNORE"),
            (self.level < 1, "linkExtraAttributes", ""),
        ];
        switches.iter().filter(|(on, ..)| *on).map(|(_, name, text)| format!("<!ENTITY % {name} \"{text}\">")).collect()
    }
}

/// The built-in text for a public identifier.
pub(super) fn built_in(public: &str) -> Option<String> {
    match Variant::named(public) {
        Some(variant) => Some(variant.switches() + HTML),
        None => public.starts_with("ISO 8879-1986//ENTITIES Added Latin 1//EN").then(|| LATIN_1.to_owned()),
    }
}

/// The file that an SGML Open catalog gives for a public identifier.
pub(super) fn look_up<'a>(catalog: &'a str, public: &str) -> Option<&'a str> {
    let quoted = format!("\"{public}\"");
    let (at, _) = catalog.match_indices(&quoted).find(|(at, _)| catalog[..*at].trim_end().ends_with("PUBLIC"))?;
    Some(catalog[at + quoted.len()..].split_whitespace().next()?.trim_matches('"'))
}
