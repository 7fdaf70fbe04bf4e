//! Tree to tree: the decisions that need a whole construct in view, one rule to a file.
//!
//! The normalizer [marks](Mark) the nodes that it cannot judge, and each pass takes its own marks off. A page without
//! them costs that pass one test of a bit.

mod adoption;
pub(crate) mod book;
mod data_tables;
mod folders;
mod forms;
mod heading_groups;
mod headings_round_parts;
mod identifiers;
mod infer;
mod layout_tables;
mod literal_items;
mod redirect;
mod sections;
mod table_survey;

use foldhash::HashSet;

use crate::error::Error;
use crate::tree::rules::Stage;
use crate::tree::{Block, Blocks, Builder, Document, Mark};

/// What the reader was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) infer: bool,
    /// The fragments by which other pages link to this one, where the page is part of a site.
    pub(crate) targets: Option<HashSet<String>>,
}

type Pass = fn(&mut Document) -> Result<(), Error>;

/// In the order in which they run, each with the marks that give it work.
const PASSES: [(&str, &[Mark], Pass); 10] = [
    ("heading groups", &[Mark::HeadingGroup], heading_groups::run),
    ("headings round parts", &[Mark::InHeading], headings_round_parts::run),
    ("literal items", &[Mark::Inherited], literal_items::run),
    ("adoption", &[Mark::StrayItem], adoption::run),
    ("folders", &[Mark::TermHeading], folders::run),
    ("layout tables", &[Mark::Undecided], layout_tables::run),
    ("data tables", &[Mark::Undecided], data_tables::run),
    ("forms", &[Mark::FormStart, Mark::FormEnd], forms::run),
    ("sections", &[Mark::Unclosed], sections::run),
    ("redirect", &[Mark::Redirect], redirect::run),
];

pub(crate) fn run(document: &mut Document, options: &Options) -> Result<(), Error> {
    document.debug_check("reading", Stage::Draft)?;
    if document.marks.has(Mark::Identifier) {
        identifiers::run(document, options.targets.as_ref());
        document.debug_check("identifiers", Stage::Draft)?;
    }
    let labels = options.infer.then(|| infer::before(document)).transpose()?;
    for (name, marks, pass) in PASSES {
        if marks.iter().any(|&mark| document.marks.has(mark)) {
            pass(document)?;
            document.debug_check(name, Stage::Draft)?;
        }
    }
    if let Some(labels) = labels {
        infer::after(document, options, &labels)?;
    }
    document.debug_check("the last pass", Stage::Finished)
}

/// Copies a block that a pass has no rule for. If `mark` is somewhere inside it, `rule` writes its children.
#[inline]
fn pass_over<'a>(block: Block<'a>, mark: Mark, out: &mut Builder, rule: impl FnOnce(Blocks<'a>, &mut Builder)) {
    if block.holds_mark(mark) {
        out.add(block, |out| rule(block.children(), out));
    } else {
        out.copy(block);
    }
}
