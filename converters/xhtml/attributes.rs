//! The attributes that XHTML allows on each element. Nothing else is written, so no event attribute can survive.

use super::super::layout::xml;
use crate::Node;

/// Appends the attributes of `node` that the XHTML element `element` takes, and defaults for those it requires.
#[inline(always)]
pub(super) fn write(out: &mut String, element: &str, node: &Node<'_>) {
    let required: &[_] = match element {
        "img" => &[("src", ""), ("alt", "")],
        "form" => &[("action", "")],
        "textarea" => &[("rows", "2"), ("cols", "20")],
        "meta" => &[("content", "")],
        _ => &[],
    };
    for (name, value) in node.attributes() {
        write_one(out, element, name, value);
    }
    for (name, default) in required.iter().filter(|(name, _)| node.attribute(name).is_none()) {
        xml::push_attribute(out, name, default);
    }
}

pub(super) fn write_one(out: &mut String, element: &str, name: &str, value: &str) {
    let allowed = match (element, name) {
        ("base", "lang" | "dir") => false,
        (_, "lang") => return push_language(out, value),
        (_, "dir") => return push_direction(out, value),
        ("img" | "input", "align") => matches!(value, "top" | "middle" | "bottom" | "left" | "right"),
        ("p" | "div" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "td" | "th", "align") => {
            matches!(value, "left" | "center" | "right" | "justify")
        }
        ("form", "method") => matches!(value, "get" | "post"),
        ("input", "type") => matches!(
            value,
            "text" | "password" | "checkbox" | "radio" | "submit" | "reset" | "file" | "hidden" | "image" | "button"
        ),
        ("img", "ismap")
        | ("input", "checked")
        | ("select", "multiple")
        | ("option", "selected")
        | ("ul" | "ol" | "dl" | "dir" | "menu", "compact") => return xml::push_attribute(out, name, name),
        ("a", "title" | "rel" | "rev")
        | ("img", "src" | "alt" | "title" | "width" | "height")
        | ("form", "action" | "enctype")
        | ("input", "name" | "value" | "src" | "alt" | "size" | "maxlength")
        | ("select", "name" | "size")
        | ("option", "value")
        | ("li", "value" | "type")
        | ("textarea", "name" | "rows" | "cols")
        | ("isindex", "prompt")
        | ("ol", "start" | "type")
        | ("pre", "width")
        | ("pre" | "code", "class")
        | ("table", "border" | "summary")
        | ("base", "href")
        | ("link", "href" | "rel" | "rev" | "title" | "type" | "media")
        | ("meta", "name" | "http-equiv" | "content") => true,
        _ => false,
    };
    if allowed {
        xml::push_attribute(out, name, value);
    }
}

/// HTML reads `lang` and XML `xml:lang`. Both must be name tokens, so `en_GB` is mended and `en, fr` left out.
pub(super) fn push_language(out: &mut String, language: &str) {
    let tag = language.trim().replace('_', "-");
    if !tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
        xml::push_attribute(out, "lang", &tag);
        xml::push_attribute(out, "xml:lang", &tag);
    }
}

pub(super) fn push_direction(out: &mut String, direction: &str) {
    if matches!(direction, "ltr" | "rtl") {
        xml::push_attribute(out, "dir", direction);
    }
}
