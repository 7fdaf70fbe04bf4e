//! The names of the repairs that broken markup gets.

/// One thing that was mended while a page was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) kind: RepairKind,
    pub(crate) offset: u32,
    pub(crate) line: u32,
    pub(crate) column: u32,
    pub(crate) quote: Quote,
}

/// Where the text is that a repair took away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quote {
    None,
    /// From the repair's offset to here. The reader copies it before the source is gone.
    InSource {
        end: u32,
    },
    /// Among the document's quotations.
    Kept {
        start: u32,
        end: u32,
    },
}

impl Repair {
    pub(crate) fn new(kind: RepairKind, offset: usize) -> Self {
        Self { kind, offset: offset as u32, line: 0, column: 0, quote: Quote::None }
    }

    /// A repair that takes this part of the source away, and quotes it.
    pub(crate) fn swallowing(kind: RepairKind, span: std::ops::Range<usize>) -> Self {
        Self { quote: Quote::InSource { end: span.end as u32 }, ..Self::new(kind, span.start) }
    }

    /// Whether it is a guess that [`Reader::infer`](crate::Reader::infer) asked for. The names of those begin with
    /// `inferred-`.
    pub fn is_inference(&self) -> bool {
        self.name().starts_with("inferred-")
    }

    /// A stable name such as `unclosed-comment`.
    pub fn name(&self) -> &'static str {
        self.kind.words().0
    }

    /// What was found and what was done about it.
    pub fn description(&self) -> &'static str {
        self.kind.words().1
    }

    /// The line of the source, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// The column, in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RepairKind {
    AdoptedContent,
    BadCharacter,
    BadDeclaration,
    BlockInHeading,
    ContentOutsideCell,
    ContentOutsideItem,
    ControlCharacter,
    FormAcrossTable,
    InferredBullet,
    InferredButton,
    InferredCounter,
    InferredDecoration,
    InferredEmptyItem,
    InferredEmptyLink,
    InferredHeading,
    InferredHidden,
    InferredIndent,
    InferredLinkItem,
    InferredPadding,
    InferredParagraph,
    InferredPictureItem,
    InferredRepeatedLink,
    InferredRule,
    InferredSpacer,
    InferredSpareRule,
    InferredSplitList,
    InferredTypedItem,
    InferredUnlinkedAnchor,
    InferredWordItem,
    ItemWithoutList,
    LayoutTable,
    MismatchedEndTag,
    NotATag,
    OverlappingPhrases,
    PhraseAcrossBlocks,
    RepeatedTitle,
    SavedHeader,
    ScriptAddress,
    ScriptInScript,
    StrayTag,
    SymbolFont,
    UnshownContent,
    TooDeep,
    UnclosedAnchor,
    UnclosedComment,
    UnclosedElement,
    UnclosedQuote,
    UnclosedTag,
    UnclosedTitle,
    UnknownAttribute,
    UnknownEntity,
    UnknownTag,
    WordsInTag,
}

impl RepairKind {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::AdoptedContent => ("adopted-content", "content between items joins the item before it"),
            Self::BadCharacter => ("bad-character", "bytes or a number that name no character become U+FFFD"),
            Self::BadDeclaration => ("bad-declaration", "a declaration or end tag that cannot be read is left out"),
            Self::BlockInHeading => ("block-in-heading", "a block inside a heading breaks its line, or ends it"),
            Self::ContentOutsideCell => ("content-outside-cell", "content between cells gets a cell of its own"),
            Self::ContentOutsideItem => ("content-outside-item", "content before any item stands before the list"),
            Self::ControlCharacter => ("control-character", "control characters are left out"),
            Self::FormAcrossTable => ("form-across-table", "a form that crosses table cells is kept in one piece"),
            Self::InferredBullet => ("inferred-bullet", "a bullet before a heading, term or item is left out"),
            Self::InferredButton => ("inferred-button", "a button with no ALT gets one from the name of its file"),
            Self::InferredCounter => ("inferred-counter", "a counter of visits is left out"),
            Self::InferredDecoration => ("inferred-decoration", "a logo, ornament or echo gets an empty ALT"),
            Self::InferredEmptyItem => ("inferred-empty-item", "a bullet with nothing after it is left out"),
            Self::InferredEmptyLink => ("inferred-empty-link", "a link with nothing in it to click on is left out"),
            Self::InferredHeading => ("inferred-heading", "a line in large or bold type is taken for a heading"),
            Self::InferredHidden => ("inferred-hidden", "what the page hid is left out"),
            Self::InferredIndent => ("inferred-indent", "a quotation or definition that only indents is unwrapped"),
            Self::InferredLinkItem => ("inferred-link-item", "one of a run of links is taken for an item of a list"),
            Self::InferredPadding => ("inferred-padding", "no-break spaces that end a block or fill an anchor go"),
            Self::InferredParagraph => ("inferred-paragraph", "a heading that only set the type is taken for text"),
            Self::InferredPictureItem => {
                ("inferred-picture-item", "a line behind a small picture is taken for an item of a list")
            }
            Self::InferredRepeatedLink => {
                ("inferred-repeated-link", "a link with no text that repeats another is left out")
            }
            Self::InferredRule => ("inferred-rule", "a picture or typed line is taken for a rule"),
            Self::InferredSpacer => ("inferred-spacer", "a spacer or tracking pixel is left out"),
            Self::InferredSpareRule => ("inferred-spare-rule", "a rule that parts nothing is left out"),
            Self::InferredSplitList => ("inferred-split-list", "a list of one item joins the like list before it"),
            Self::InferredTypedItem => {
                ("inferred-typed-item", "a line with a typed bullet or number is taken for an item of a list")
            }
            Self::InferredUnlinkedAnchor => ("inferred-unlinked-anchor", "an anchor that nothing links to is left out"),
            Self::InferredWordItem => {
                ("inferred-word-item", "a list paragraph of Word's is taken for an item of a list")
            }
            Self::ItemWithoutList => ("item-without-list", "an item outside any list gets one"),
            Self::LayoutTable => ("layout-table", "a table that only lays out the page is unwrapped"),
            Self::MismatchedEndTag => ("mismatched-end-tag", "an end tag closes an element of a related name"),
            Self::NotATag => ("not-a-tag", "what cannot be a tag is kept as text"),
            Self::OverlappingPhrases => ("overlapping-phrases", "phrases that overlap are split so that they nest"),
            Self::PhraseAcrossBlocks => ("phrase-across-blocks", "a phrase that spans blocks is repeated in each"),
            Self::RepeatedTitle => ("repeated-title", "a second title becomes a paragraph"),
            Self::SavedHeader => ("saved-header", "an HTTP header at the top of the file is left out"),
            Self::ScriptAddress => ("script-address", "an address that runs a script is left out"),
            Self::ScriptInScript => ("script-in-script", "an end tag that a script writes does not end it"),
            Self::StrayTag => ("stray-tag", "a tag that has nothing to start or end here is left out"),
            Self::SymbolFont => ("symbol-font", "letters in a font of symbols become the signs that they showed"),
            Self::UnshownContent => ("unshown-content", "what no browser showed is left out"),
            Self::TooDeep => ("too-deep", "nesting past the limit is flattened"),
            Self::UnclosedAnchor => ("unclosed-anchor", "an anchor with no end tag ends with its block"),
            Self::UnclosedComment => ("unclosed-comment", "a comment with no `-->` ends at its first `>`"),
            Self::UnclosedElement => ("unclosed-element", "an element with no end tag is closed"),
            Self::UnclosedQuote => ("unclosed-quote", "a value with no closing quote ends with its tag"),
            Self::UnclosedTag => ("unclosed-tag", "a tag with no `>` ends after its last attribute"),
            Self::UnclosedTitle => ("unclosed-title", "a title with no end tag ends with its first line"),
            Self::UnknownAttribute => ("unknown-attribute", "an unknown attribute is left out"),
            Self::UnknownEntity => ("unknown-entity", "a reference to an unknown entity is kept as text"),
            Self::UnknownTag => ("unknown-tag", "an unknown tag is left out and its content kept"),
            Self::WordsInTag => ("words-in-tag", "words inside a tag are left out"),
        }
    }
}
