//! The marks that `Q` and ruby stand for: `<Q>no</Q>` is “no”, and `<RUBY>潮<RT>しお</RUBY>` is 潮(しお).

use super::Normalizer;
use super::role::Punctuated;
use crate::names::ElementId;

#[derive(Default)]
pub(super) struct Punctuation {
    open_quotations: usize,
    /// A reading has its opening parenthesis, and not yet its closing one.
    in_reading: bool,
    /// The author gave this ruby parentheses with `RP`.
    has_parentheses: bool,
}

/// A quotation inside another has single marks.
const QUOTATION_MARKS: [(&str, &str); 2] = [("“", "”"), ("‘", "’")];

impl Normalizer<'_> {
    pub(super) fn start_punctuated(&mut self, element: Punctuated) {
        if element != Punctuated::Quotation {
            self.end_reading();
        }
        let state = &mut self.phrases.punctuation;
        match element {
            Punctuated::Quotation => {
                let (opening, _) = QUOTATION_MARKS[state.open_quotations % 2];
                state.open_quotations += 1;
                self.write(opening);
            }
            Punctuated::RubyBase => state.has_parentheses = false,
            Punctuated::RubyParenthesis => state.has_parentheses = true,
            Punctuated::RubyReading if state.has_parentheses => {}
            Punctuated::RubyReading => {
                state.in_reading = true;
                self.write("(");
            }
        }
    }

    pub(super) fn end_punctuated(&mut self, punctuated: Punctuated, element: ElementId) {
        self.end_scope(element);
        let state = &mut self.phrases.punctuation;
        if punctuated != Punctuated::Quotation {
            self.end_reading();
        } else if let Some(outer) = state.open_quotations.checked_sub(1) {
            state.open_quotations = outer;
            self.write(QUOTATION_MARKS[outer % 2].1);
        }
    }

    fn end_reading(&mut self) {
        if std::mem::take(&mut self.phrases.punctuation.in_reading) {
            self.write(")");
        }
    }
}
