//! Shows what `check` found, to people and to tools.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use html2x::{Diagnostic, Severity, Verdict};
use serde_json::{Value, json};

use crate::batch::printable;

/// How many characters of a long line are shown before a fault, and how many from its start on.
const BEFORE: usize = 48;
const AFTER: usize = 64;
const CUT: &str = "...";

/// Each diagnostic with its line of the source, and a blank line after it.
pub(super) fn render(name: &str, verdict: &Verdict, in_colour: bool) -> String {
    let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() }.term_width(4 * (BEFORE + AFTER));
    let mut text = String::new();
    for diagnostic in &verdict.diagnostics {
        let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let (line, span) = excerpt(&verdict.source, &diagnostic.span);
        let shown_column = line[..span.start].chars().count() + 1;
        let marked = AnnotationKind::Primary.span(span);
        let group = (level.primary_title(printable(&diagnostic.message)).id(diagnostic.code))
            .element(Snippet::source(&line).path(name).line_start(diagnostic.line).annotation(marked))
            .element(Level::HELP.message(printable(&diagnostic.help)));
        // The renderer counts the column in the excerpt, not in the whole line.
        let place = |column| format!("{name}:{}:{column}", diagnostic.line);
        text += &renderer.render(&[group]).replacen(&place(shown_column), &place(diagnostic.column), 1);
        text += "\n\n";
    }
    text
}

/// The part of a line around the start of `span`, fit for a terminal, and where the span lies in it.
fn excerpt(source: &str, span: &Range<usize>) -> (String, Range<usize>) {
    let shown = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let mut earlier = source[..span.start].chars().rev().take_while(|&character| character != '\n');
    let before: Vec<_> = earlier.by_ref().take(BEFORE).map(shown).collect();
    let mut line = String::from(if before.len() == BEFORE && earlier.next().is_some() { CUT } else { "" });
    line.extend(before.iter().rev());
    let mut marked = line.len()..line.len();
    for (count, (at, character)) in source[span.start..].char_indices().enumerate() {
        if character == '\n' || count == AFTER {
            line += if character == '\n' { "" } else { CUT };
            break;
        }
        line.push(shown(character));
        if at < span.len() {
            marked.end = line.len();
        }
    }
    (line, marked)
}

pub(super) fn to_json(verdict: &Verdict) -> Value {
    let one = |diagnostic: &Diagnostic| {
        json!({
            "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
            "code": diagnostic.code,
            "line": diagnostic.line,
            "column": diagnostic.column,
            "message": diagnostic.message,
            "help": diagnostic.help,
        })
    };
    verdict.diagnostics.iter().map(one).collect()
}
