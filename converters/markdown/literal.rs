//! Literal text: fenced, or as HTML where it holds links, anchors or images, which a fence cannot.

use super::super::layout::lines::Lines;
use super::super::layout::{labels, shape, xml};
use super::escape::longest_backticks;
use crate::{Block, PhraseKind, Phrases};

pub(super) fn write(block: Block<'_>, lines: &mut Lines<'_>) {
    let mut text = String::new();
    if needs_html(block.phrases()) {
        text.push_str("<pre>");
        push_html(block.phrases(), &mut text);
        text.push_str("</pre>");
        return lines.verbatim(&text);
    }
    let text = match shape::lone_text(block.phrases()) {
        Some(only) => only,
        None => {
            push_plain(block.phrases(), &mut text);
            &text
        }
    };
    let fence = "`".repeat((longest_backticks(text) + 1).max(3));
    lines.start_line();
    lines.out.extend([&fence, language(block).unwrap_or_default(), "\n"]);
    lines.verbatim(text);
    lines.line(&fence);
}

/// The language that a `class="language-…"` names.
fn language(block: Block<'_>) -> Option<&str> {
    let class = block.phrases().next()?.attribute("class").or(block.attribute("class"))?;
    let is_plain = |name: &&str| !name.contains(['`', '\\', '&']);
    class.split_whitespace().find_map(|class| class.strip_prefix("language-")).filter(is_plain)
}

fn needs_html(mut phrases: Phrases<'_>) -> bool {
    phrases.any(|phrase| {
        matches!(phrase.kind(), PhraseKind::Link(_) | PhraseKind::Anchor(_) | PhraseKind::Image)
            || needs_html(phrase.children())
    })
}

fn push_plain(phrases: Phrases<'_>, out: &mut String) {
    for phrase in phrases {
        match phrase.kind() {
            PhraseKind::Text(text) => out.push_str(text),
            PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => out.push_str(&labels::control(phrase)),
            _ => push_plain(phrase.children(), out),
        }
    }
}

fn push_html(phrases: Phrases<'_>, out: &mut String) {
    for phrase in phrases {
        let (name, attributes): (_, &[_]) = match phrase.kind() {
            PhraseKind::Text(text) => {
                xml::push_text(out, text);
                continue;
            }
            PhraseKind::Input(_) | PhraseKind::Select | PhraseKind::TextArea => {
                let label = labels::control(phrase);
                xml::push_text(out, &label);
                continue;
            }
            PhraseKind::Link(_) | PhraseKind::Anchor(_) => ("a", &["name", "href", "title"]),
            PhraseKind::Image => ("img", &["src", "alt", "title"]),
            PhraseKind::Emphasis => ("em", &[]),
            PhraseKind::Strong => ("strong", &[]),
            _ => {
                push_html(phrase.children(), out);
                continue;
            }
        };
        out.extend(["<", name]);
        for (attribute, value) in phrase.attributes().filter(|(attribute, _)| attributes.contains(attribute)) {
            xml::push_attribute(out, attribute, value);
        }
        out.push('>');
        if name != "img" {
            push_html(phrase.children(), out);
            out.extend(["</", name, ">"]);
        }
    }
}
