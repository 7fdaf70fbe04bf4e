//! Writes MathML and HTML 3.0's `MATH` on one line: a fraction as `(a+b)/c`, a power as `10^3`.

use super::role::{Foreign, Infix};

/// Each level copies the text inside it once, so this bounds the time. Deeper elements only stand side by side.
const DEEPEST: usize = 64;

/// Part of a formula, written out.
#[derive(Default)]
struct Term {
    text: String,
    shape: Shape,
}

/// What a neighbour has to keep clear of.
#[derive(Clone, Copy, PartialEq, Default)]
enum Shape {
    #[default]
    Plain,
    /// A name of several letters, such as `sin`.
    Word,
    /// Several words, such as `, where`.
    Prose,
    /// Ends with a script: `x^2`.
    Scripted,
    Fraction,
}

impl Term {
    fn new(text: String, shape: Shape) -> Self {
        Self { text, shape }
    }

    /// In parentheses, unless it is one number, name or sign, or has them.
    fn grouped(&self) -> String {
        let text = self.text.trim();
        let is_number = text.chars().all(|character| character.is_ascii_digit() || character == '.');
        let is_single = is_number || text.chars().count() == 1 || self.shape == Shape::Word;
        let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        if is_single || inner.is_some_and(|inner| !inner.contains(['(', ')'])) {
            text.to_owned()
        } else {
            format!("({text})")
        }
    }
}

/// An open element.
struct Frame {
    element: Foreign,
    terms: Vec<Term>,
    /// What parts the terms in two, and how many came before it.
    infix: Option<(Infix, usize)>,
    /// The marks that stand round the content, if any.
    fences: (String, String),
    /// It began with `{`, which HTML 3.0 takes for `<BOX>`.
    is_braced: bool,
}

/// A formula that is being read.
#[derive(Default)]
pub(super) struct Formula {
    frames: Vec<Frame>,
    too_deep: usize,
    /// It stood on a line of its own.
    pub(super) is_displayed: bool,
}

impl Formula {
    pub(super) fn start(&mut self, element: Foreign, fences: (String, String)) {
        match element {
            Foreign::Infix(infix) => {
                if let Some(frame) = self.frames.last_mut().filter(|frame| frame.infix.is_none()) {
                    frame.infix = Some((infix, frame.terms.len()));
                } else {
                    self.push(Term::new(" / ".to_owned(), Shape::Plain));
                }
            }
            Foreign::Sign(sign) => self.sign(sign),
            Foreign::Row
            | Foreign::Token
            | Foreign::Fraction
            | Foreign::Stack
            | Foreign::Scripts { .. }
            | Foreign::Script(_)
            | Foreign::SquareRoot
            | Foreign::Root
            | Foreign::Fenced
            | Foreign::Matrix
            | Foreign::MatrixRow
            | Foreign::Accent(_)
            | Foreign::Annotation
            | Foreign::Caption => {
                if self.frames.len() < DEEPEST {
                    self.frames.push(Frame { element, terms: Vec::new(), infix: None, fences, is_braced: false });
                } else {
                    self.too_deep += 1;
                }
            }
        }
    }

    /// `<ROW><ITEM>a<ITEM>b<ROW><ITEM>c` is `a, b; c`: a separator stands only after content.
    fn sign(&mut self, sign: &str) {
        let last = self.frames.last().and_then(|frame| frame.terms.last());
        if last.is_some_and(|term| !term.text.ends_with("; ")) {
            self.push(Term::new(sign.to_owned(), Shape::Plain));
        }
    }

    pub(super) fn end(&mut self, element: Foreign) {
        if matches!(element, Foreign::Infix(_) | Foreign::Sign(_)) {
            return;
        }
        if self.too_deep > 0 {
            self.too_deep -= 1;
        } else if self.frames.len() > 1 {
            self.close();
        }
    }

    pub(super) fn text(&mut self, text: &str) {
        let Some(frame) = self.frames.last_mut() else { return };
        if frame.element == Foreign::Token {
            // U+2061 to U+2064 are operators that are not drawn.
            let shown = text.replace(|character| ('\u{2061}'..='\u{2064}').contains(&character), "");
            return frame.terms.push(Term::new(shown, Shape::Plain));
        }
        for piece in text.split_inclusive(['{', '}']) {
            let in_braces = self.frames.last().is_some_and(|frame| frame.is_braced);
            if let Some(before) = piece.strip_suffix('{').filter(|_| self.frames.len() < DEEPEST) {
                self.loose_text(before);
                self.start(Foreign::Row, Default::default());
                self.frames.last_mut().into_iter().for_each(|frame| frame.is_braced = true);
            } else if let Some(before) = piece.strip_suffix('}').filter(|_| in_braces) {
                self.loose_text(before);
                self.close();
            } else {
                self.loose_text(piece);
            }
        }
    }

    /// Text outside any token: HTML 3.0's way of writing, or the white space between MathML's tags.
    fn loose_text(&mut self, text: &str) {
        let after_text = self.frames.last().and_then(|frame| frame.terms.last()).is_some();
        let is_positional = self.frames.last().is_some_and(|frame| frame.element != Foreign::Row);
        if !text.trim_ascii().is_empty() || (text == " " && after_text && !is_positional) {
            self.push(Term::new(text.to_owned(), Shape::Plain));
        }
    }

    fn push(&mut self, term: Term) {
        if let Some(frame) = self.frames.last_mut() {
            frame.terms.push(term);
        }
    }

    fn close(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.push(frame.written());
        }
    }

    /// Ends all that is open, and gives the line.
    pub(super) fn finish(&mut self) -> String {
        while self.frames.len() > 1 {
            self.close();
        }
        self.too_deep = 0;
        self.frames.pop().map(|frame| frame.written().text).unwrap_or_default()
    }
}

impl Frame {
    fn written(self) -> Term {
        let plain = |text| Term::new(text, Shape::Plain);
        if let Some((infix, place)) = self.infix {
            let (before, after) = (row(&self.terms[..place]), row(&self.terms[place..]));
            return match infix {
                Infix::Over => fraction(&before, &after),
                Infix::Atop => plain(format!("({}; {})", before.text.trim(), after.text.trim())),
                Infix::Choose => plain(format!("({} choose {})", before.text.trim(), after.text.trim())),
                Infix::Of => plain(format!("root({}, {})", before.text.trim(), after.text.trim())),
            };
        }
        let joined = |separator| self.terms.iter().map(|term| term.text.trim()).collect::<Vec<_>>().join(separator);
        match (self.element, self.terms.as_slice()) {
            (Foreign::Token, terms) => token(terms),
            (Foreign::Fraction, [above, below]) => fraction(above, below),
            (Foreign::Stack, _) => plain(joined("; ")),
            (Foreign::Scripts { below: true, above: true }, [base, below, above]) => {
                Term::new(format!("{}_{}^{}", base.grouped(), below.grouped(), above.grouped()), Shape::Scripted)
            }
            (Foreign::Scripts { below, .. }, [base, script]) => {
                let sign = if below { '_' } else { '^' };
                Term::new(format!("{}{sign}{}", base.grouped(), script.grouped()), Shape::Scripted)
            }
            (Foreign::Script(sign), terms) => Term::new(format!("{sign}{}", row(terms).grouped()), Shape::Scripted),
            (Foreign::SquareRoot, terms) => Term::new(format!("√{}", row(terms).grouped()), Shape::Scripted),
            (Foreign::Root, [base, degree]) => plain(format!("{}^(1/{})", base.grouped(), degree.grouped())),
            (Foreign::Fenced, _) => plain(format!("{}{}{}", self.fences.0, joined(", "), self.fences.1)),
            (Foreign::Matrix, _) => plain(joined("; ")),
            (Foreign::MatrixRow, _) => plain(joined(", ")),
            (Foreign::Accent(mark), terms) => plain(format!("{}{mark}", row(terms).grouped())),
            // The braces may have been TeX's, or a set's.
            (Foreign::Row, terms) if self.is_braced => plain(format!("{{{}}}", row(terms).text)),
            // With the wrong number of parts, they still must not run together.
            (Foreign::Fraction | Foreign::Scripts { .. } | Foreign::Root, _) => plain(joined(" ")),
            (Foreign::Row | Foreign::Infix(_) | Foreign::Sign(_) | Foreign::Annotation | Foreign::Caption, terms) => {
                row(terms)
            }
        }
    }
}

fn token(pieces: &[Term]) -> Term {
    let text: String = pieces.iter().map(|piece| piece.text.as_str()).collect();
    let text = text.trim_ascii().to_owned();
    let is_name = text.chars().count() > 1 && text.chars().all(char::is_alphabetic);
    let shape = if is_name {
        Shape::Word
    } else if text.contains(char::is_alphabetic) && text.chars().count() > 1 {
        Shape::Prose
    } else {
        Shape::Plain
    };
    Term::new(text, shape)
}

fn fraction(above: &Term, below: &Term) -> Term {
    Term::new(format!("{}/{}", above.grouped(), below.grouped()), Shape::Fraction)
}

/// Sets terms side by side such that none changes its neighbour: one half of x is `(1/2)x`, and x squared times y is
/// `x^2 y`.
fn row(terms: &[Term]) -> Term {
    let terms: Vec<_> = terms.iter().filter(|term| !term.text.is_empty()).collect();
    if let [only] = terms.as_slice() {
        return Term::new(only.text.clone(), only.shape);
    }
    let is_operand = |character: char| character.is_alphanumeric() || "()√^_".contains(character);
    let mut text = String::new();
    for (place, term) in terms.iter().enumerate() {
        let before = place.checked_sub(1).map(|place| terms[place].shape);
        let next_is_operand = terms.get(place + 1).is_some_and(|next| next.text.starts_with(is_operand));
        if term.shape == Shape::Fraction && (text.ends_with(is_operand) || next_is_operand) {
            text.extend(["(", &term.text, ")"]);
            continue;
        }
        let touches = text.ends_with(char::is_alphanumeric) && term.text.starts_with(char::is_alphanumeric);
        let joins_numbers = text.ends_with(char::is_numeric) && term.text.starts_with(char::is_numeric);
        if touches
            && (joins_numbers || matches!(term.shape, Shape::Word | Shape::Prose) || before != Some(Shape::Plain))
        {
            text.push(' ');
        }
        text.push_str(&term.text);
    }
    Term::new(text, Shape::Plain)
}
