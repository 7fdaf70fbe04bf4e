//! What a page was read from, kept so that its tree can be checked against it.

#[derive(Clone, Default)]
pub(crate) struct Evidence {
    /// The page, decoded.
    pub(crate) text: String,
    /// The tree comes from a parse by SGML's own syntax.
    pub(crate) by_sgml: bool,
}
