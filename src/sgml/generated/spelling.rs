//! The many ways to write a tag, an attribute and text.

use super::author::Author;
use crate::sgml::dtd::{AttributeDefinition, DefaultValue, ElementId, TokenKind, ValueKind};

impl Author {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn push_one_of(&mut self, choices: &[&'static str]) {
        let choice = self.pick(choices);
        self.out.push_str(choice);
    }

    fn push_in_any_case(&mut self, name: &str) {
        self.out.extend(name.chars().map(|letter| if self.rng.bool() { letter.to_ascii_uppercase() } else { letter }));
    }

    /// A tag needs no `>` before another tag.
    fn open_tag(&mut self, delimiter: &str, name: &str) {
        let after_tag = self.out.ends_with(" >") || self.out.ends_with("\">");
        if self.exotic && after_tag && self.chance(3) {
            self.out.pop();
        }
        self.out.push_str(delimiter);
        self.push_in_any_case(name);
    }

    pub(super) fn start_tag(&mut self, id: ElementId, null_end: bool) {
        let grammar = self.grammar.clone();
        self.open_tag("<", grammar.element_name(id));
        let mut definitions: Vec<_> = grammar.element(id).attributes.iter().collect();
        self.rng.shuffle(&mut definitions);
        for definition in definitions {
            let is_optional = !matches!(definition.default, DefaultValue::Fixed(_) | DefaultValue::Required);
            if definition.default == DefaultValue::Required || (is_optional && self.chance(3)) {
                self.push_one_of(&[" ", " ", "\n", "\t "]);
                self.attribute(grammar.attribute_name(definition.name), definition);
            }
        }
        match (null_end, self.exceptions) {
            (true, true) => self.push_one_of(&["/", " /"]),
            (true, false) => self.out.push_str(" /"),
            (false, _) => self.push_one_of(&[">", ">", " >", "\n>"]),
        }
    }

    pub(super) fn end_tag(&mut self, name: &str) {
        self.open_tag("</", name);
        self.push_one_of(&[">", ">", " >", "\n>"]);
    }

    fn attribute(&mut self, name: &str, definition: &AttributeDefinition) {
        let value = match &definition.kind {
            ValueKind::Choice(choices) => self.rng.choice(choices).unwrap().to_string(),
            ValueKind::Tokens { kind: TokenKind::Number | TokenKind::NumberToken, .. } => self.rng.u8(..).to_string(),
            ValueKind::Tokens { several: true, .. } => self.pick(&["one", "Next  up.2", "a-1\nb"]).to_owned(),
            ValueKind::Tokens { .. } => self.pick(&["Tide", "a.b-c"]).to_owned(),
            ValueKind::Text if self.has_subset && self.chance(4) => {
                self.pick(&["&port;", "a&raw;b", "&both"]).to_owned()
            }
            ValueKind::Text => {
                let values =
                    ["x.gif", "7", "", "a/b.html#c", " two  words ", "a\tb\nc", "a>b", "<b>x</b>", "?a&amp;b&#38;c"];
                let references = ["&eacute", "&lt=3", "&#10;&#9;", "a&#RE;b&#SPACE;", "é & \\", "a&amp\nb"];
                if self.chance(3) { self.pick(&references) } else { self.pick(&values) }.to_owned()
            }
        };
        if matches!(definition.kind, ValueKind::Choice(_)) && self.chance(2) {
            return self.push_in_any_case(&value);
        }
        self.push_in_any_case(name);
        self.push_one_of(&["=", "=", " = ", "\n="]);
        let is_token =
            !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte));
        let quote = if is_token { self.pick(&["", "\"", "'"]) } else { self.pick(&["\"", "'"]) };
        let padding = if quote.is_empty() || definition.kind == ValueKind::Text { "" } else { self.pick(&["", " "]) };
        self.out.extend([quote, padding, &value, padding, quote]);
    }

    /// What may stand between any two children: white space, comments and the like.
    pub(super) fn between(&mut self, mixed: bool) {
        while self.chance(3) {
            match self.rng.u8(..6) {
                0 => {
                    self.push_one_of(&["<!-- note -->", "<!--a>b-- --c\n--\t>", "<!>", "<!---->", "<!-- a ----> b -->"])
                }
                1 => self.push_one_of(&["<?page 2>", "<?a\nb>"]),
                2 if self.exotic => {
                    self.push_one_of(&["<![IGNORE[ <p> <![CDATA[x]]>\n ]]>", "<![ -- c -- TEMP [<!>]]>"])
                }
                // The default syntax keeps a line end at the edge of an element, where it may part two words.
                _ if mixed && !self.exceptions => self.out.push(' '),
                _ => self.push_one_of(&["\n", "\n", "\n\n", " ", "\t", " \n"]),
            }
        }
    }

    pub(super) fn text(&mut self) {
        self.push_one_of(&["tide", "Zürich", "3 < 4", "a & b", "x\\y", "1]", "it's"]);
        while self.chance(2) {
            match self.rng.u8(..8) {
                0 => self.push_one_of(&["&amp;", "&eacute ", "&#233;", "&#65 ", "&lt;p&gt;", "&#9;", "&#32;"]),
                1 if self.exceptions => self.push_one_of(&["&amp\n", "&#65\n\n", "&#RE;", "&#RS;", "&#13;", "&#10;"]),
                2 if self.has_subset => self.push_one_of(&["&port;", "&raw;", "&sign;", "&mark;", "&both "]),
                3 if self.exotic => {
                    self.push_one_of(&[
                        "<![CDATA[<b>&amp;]]>",
                        "<![ RCDATA [<b>&amp;]]>",
                        "<![[in]]>",
                        "<!- data ->",
                        "&#SPACE;",
                    ]);
                }
                4 if self.exceptions => {
                    self.push_one_of(&["\n", "\n<!-- c -->\n", "\n<?pi>\n\n", "<![INCLUDE[\nin\n]]>"])
                }
                5 if self.null_ends == 0 => self.out.push_str(" and/or "),
                _ => self.push_one_of(&[" ebb", "\nflood", "  neap ", "\tslack", "\n\nspring"]),
            }
        }
    }

    pub(super) fn literal_text(&mut self) {
        self.push_one_of(&["<b>&amp; x", "\na <!-- b -->\n\tc\n", "", "1 < 2"]);
    }
}
