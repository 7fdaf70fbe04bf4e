//! What begins with `<` and is no ordinary tag: comments, marked sections, processing instructions, empty tags.

use memchr::memmem;

use super::{Lexer, Literal, Tag, Token};
use crate::repair::RepairKind;
use crate::sgml::dtd::Entity;
use crate::sgml::fault::{Flaw, quantity};
use crate::sgml::syntax::{Dialect, comment_declaration_end, ignored_section_length, name_end, space_end};

/// The keywords of a marked section, from the weakest to the strongest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Status {
    Include,
    ReplaceableData,
    Data,
    Ignore,
}

impl<'a> Lexer<'a> {
    #[inline(never)]
    pub(super) fn other_markup(&mut self) -> Token<'a> {
        let browser = self.dialect == Dialect::Browser;
        let empty = Tag { name: "", element: None, enables_null_end: false, closes_itself: false };
        self.attributes.clear();
        match self.bytes()[self.at + 1..] {
            [b'!', b'-', b'-', ..] | [b'!', b'>', ..] => self.comment(),
            [b'!', b'[', ..] if browser && self.skip_condition() => Token::Markup,
            [b'!', b'[', ..] => self.marked_section(),
            [b'!', next, ..] if browser || next.is_ascii_alphabetic() => {
                self.ambiguous |= !next.is_ascii_alphabetic();
                self.skip_declaration(Flaw::DeclarationInContent)
            }
            [b'?', ..] => self.instruction(),
            [b'>', ..] if browser => {
                self.ambiguous = true;
                self.text_to(self.at + 2)
            }
            [b'>', ..] => {
                self.at += 2;
                Token::Start(empty)
            }
            [b'/', b'>', ..] => {
                self.ambiguous = true;
                self.at += 3;
                Token::End(empty)
            }
            [b'/', ..] if browser && self.is_short_tag(self.at + 2) => {
                self.ambiguous = true;
                self.skip_declaration(Flaw::NotATag)
            }
            [b'/', ..] if browser => {
                self.repair(self.at, RepairKind::NotATag);
                self.text_to(self.at + 1)
            }
            _ => self.text_to(self.at + 1),
        }
    }

    fn next_bracket(&mut self) -> Option<usize> {
        let rest = &self.bytes()[self.at..];
        self.searches.bracket.find(self.at, || memchr::memchr(b'>', rest))
    }

    /// Skips to the next `>`, as browsers did with any declaration.
    fn skip_declaration(&mut self, flaw: Flaw) -> Token<'a> {
        let token = match self.next_bracket() {
            Some(bracket) => {
                self.at = bracket + 1;
                self.quote_token(RepairKind::BadDeclaration);
                Token::Markup
            }
            None => {
                self.repair(self.at, RepairKind::BadDeclaration);
                self.text_to(self.at + 1)
            }
        };
        self.fault(self.start..self.at, flaw);
        token
    }

    /// Skips Word's `<![if !supportLists]>` or `<![endif]>`. What stands between them was meant for every browser.
    fn skip_condition(&mut self) -> bool {
        let rest = &self.bytes()[self.at + 3..];
        let keyword = &rest[..name_end(rest, 0)];
        if !(keyword.eq_ignore_ascii_case(b"if") || keyword.eq_ignore_ascii_case(b"endif")) {
            return false;
        }
        let is_end = |marker: &[u8]| marker.ends_with(b"]") || marker.ends_with(b"]--");
        let Some(bracket) = self.next_bracket().filter(|&bracket| is_end(&self.bytes()[..bracket])) else {
            return false;
        };
        self.at = bracket + 1;
        true
    }

    fn instruction(&mut self) -> Token<'a> {
        let Some(bracket) = self.next_bracket() else {
            return self.skip_declaration(Flaw::Unclosed("processing instruction", ">"));
        };
        let text = &self.text[self.at + 2..bracket];
        if self.dialect == Dialect::Browser
            && let Some(end) = self.end_of_php(bracket)
        {
            self.at = end;
            self.quote_token(RepairKind::BadDeclaration);
            return Token::Markup;
        }
        // An instruction begins with the name of its program. Without one it is PHP, which ends with `?>`, or somebody's
        // words: "the operators <? and >?".
        if self.dialect == Dialect::Browser && text.starts_with([' ', '\n', '?']) {
            let rest = &self.text[self.at..];
            if self.searches.instruction_end.find(self.at, || rest.find("?>")).is_none() {
                return Token::Text(self.take_back(self.repairs.len()));
            }
            self.quote(RepairKind::BadDeclaration, self.at..bracket + 1);
        }
        self.at = bracket + 1;
        if self.dialect != Dialect::Browser && text.chars().count() + text.matches('\n').count() > quantity::PILEN {
            let flaw = Flaw::Quantity("the length of this processing instruction", "PILEN", quantity::PILEN);
            self.fault(self.start..self.start + 2, flaw);
        }
        Token::Instruction(text)
    }

    /// The end of `<?php echo $ship->name ?>`, which goes on past its first `>`. Code that writes tags ends at that one, as
    /// it did in browsers, since what it writes may be the page's words.
    fn end_of_php(&self, bracket: usize) -> Option<usize> {
        let start = self.at + "<?".len();
        let code = self.text[start..].split('<').next()?;
        let before = code.get(..bracket - start)?;
        let is_php = before.starts_with("php") || before.starts_with('=') || before.contains('$');
        if !is_php || before.ends_with('?') {
            return None;
        }
        code.find("?>").map(|length| start + length + "?>".len())
    }

    fn comment(&mut self) -> Token<'a> {
        let start = self.at;
        let browser = self.dialect == Dialect::Browser;
        // Once a page is known to be invalid, or to need a second look, SGML's view of its comments is of no use.
        let skip = browser && (self.searches.saw_bad_comment || self.ambiguous);
        let strict = if skip { Err(start) } else { comment_declaration_end(self.bytes(), start + 2) };
        match strict {
            Ok(end) if !browser => {
                self.at = end;
                return Token::Markup;
            }
            Ok(_) => {}
            Err(at) => {
                self.searches.saw_bad_comment = true;
                let unclosed = at == start + 2 || at == self.text.len();
                let flaw = if unclosed { Flaw::Unclosed("comment", "-->") } else { Flaw::DashesInComment };
                self.fault(start..start + 4.min(self.text.len() - start), flaw);
            }
        }
        let Some(end) = self.browser_comment_end() else { return self.text_to(start + 1) };
        self.ambiguous |= strict.is_ok_and(|strict| strict != end);
        self.at = end;
        Token::Markup
    }

    /// A comment ends at `-->`. Early browsers ended it at any `>`, and that stands in where the `-->` is missing or
    /// belongs to a later comment.
    fn browser_comment_end(&mut self) -> Option<usize> {
        let (bytes, from) = (self.bytes(), self.at + 2);
        let bracket = self.next_bracket()?;
        let closes = |at: usize| {
            let before = bytes[from..at].trim_ascii_end();
            before.is_empty() || before.ends_with(b"--") || before.ends_with(b"--!")
        };
        if closes(bracket) {
            return Some(bracket + 1);
        }
        let search = || memchr::memchr_iter(b'>', &bytes[from..]).find(|&at| closes(from + at));
        let end = self.searches.comment_end.find(from, search).filter(|&end| {
            let hides_markup = memchr::memchr(b'<', &bytes[from..bracket]).is_some();
            // `<!--[if IE]>` is closed by `<![endif]-->`.
            hides_markup || bytes[from..].starts_with(b"--[if") || memmem::find(&bytes[bracket..end], b"<!--").is_none()
        });
        if end.is_none() {
            self.quote(RepairKind::UnclosedComment, self.at..bracket + 1);
        }
        Some(end.unwrap_or(bracket) + 1)
    }

    fn marked_section(&mut self) -> Token<'a> {
        self.ambiguous = true;
        let Some((status, content)) = self.section_status(self.at + 3) else {
            return self.skip_declaration(Flaw::SectionKeyword);
        };
        let rest = &self.text[content..];
        let end = self.searches.section_end.find(content, || rest.find("]]>"));
        match (status, end) {
            (Status::Include, _) => self.sections.push(self.span().start),
            // A browser showed all of it from the first `>` on.
            (Status::Ignore, _) if self.dialect == Dialect::Browser => {
                return self.skip_declaration(Flaw::SectionKeyword);
            }
            (Status::Ignore, Some(_)) if !self.searches.saw_open_section => {
                let length = ignored_section_length(rest);
                self.searches.saw_open_section = length.is_none();
                self.at = content + length.unwrap_or(0);
                if length.is_none() {
                    self.fault(self.start..content, Flaw::Unclosed("marked section", "]]>"));
                }
                return Token::Markup;
            }
            (Status::Data | Status::ReplaceableData, Some(end)) => {
                self.literal = Some(Literal {
                    end,
                    references: status == Status::ReplaceableData,
                    in_section: true,
                    element: None,
                });
            }
            _ => self.fault(self.start..content, Flaw::Unclosed("marked section", "]]>")),
        }
        self.at = content;
        if self.dialect == Dialect::Browser && self.literal.is_none() {
            self.quote_token(RepairKind::BadDeclaration);
        }
        Token::Markup
    }

    /// The strongest keyword from `at` on, and the offset after the `[` that ends them.
    fn section_status(&self, at: usize) -> Option<(Status, usize)> {
        let mut status = Status::Include;
        let end = at + self.keywords(&self.text[at..], &mut status, true)?;
        (self.byte(end) == Some(b'[')).then_some((status, end + 1))
    }

    /// Reads keywords, comments and parameter entities, and gives their length.
    fn keywords(&self, text: &str, status: &mut Status, outermost: bool) -> Option<usize> {
        let bytes = text.as_bytes();
        let mut at = 0;
        loop {
            at = space_end(bytes, at);
            at = match bytes[at..] {
                [] | [b'[', ..] => return Some(at),
                [b'-', b'-', ..] => at + 4 + bytes[at + 2..].windows(2).position(|pair| pair == b"--")?,
                [b'%', ..] if outermost => {
                    let end = name_end(bytes, at + 1);
                    let Entity::Markup(inner) = self.grammar.parameters.get(&text[at + 1..end])? else { return None };
                    (self.keywords(inner, status, false)? == inner.len()).then_some(())?;
                    end + usize::from(bytes.get(end) == Some(&b';'))
                }
                _ => {
                    let end = name_end(bytes, at);
                    let found = match text[at..end].to_ascii_uppercase().as_str() {
                        "INCLUDE" | "TEMP" => Status::Include,
                        "RCDATA" => Status::ReplaceableData,
                        "CDATA" => Status::Data,
                        "IGNORE" => Status::Ignore,
                        _ => return None,
                    };
                    *status = if found > *status { found } else { *status };
                    end
                }
            };
        }
    }

    pub(super) fn section_end(&mut self) -> Token<'a> {
        if self.sections.pop().is_some() {
            self.at += 3;
            if self.dialect == Dialect::Browser {
                self.quote_token(RepairKind::BadDeclaration);
            }
            return Token::Markup;
        }
        self.fault(self.at..self.at + 3, Flaw::StraySectionEnd);
        self.text_to(self.at + 3)
    }
}
