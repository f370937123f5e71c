//! The operators whose theory leaves some of their values open, so that a model has to choose them.

use super::{Number, Op, TermId, Terms};

impl Terms {
    /// Whether the term's operator may be open at its arguments: a division that may be by zero, a selector, `@diff` or
    /// `undef`.
    pub(crate) fn is_partial(&self, term: TermId) -> bool {
        match self.op(term) {
            Op::Div | Op::Mod | Op::RealDiv => self.divisor(term).is_none(),
            op => matches!(op, Op::Selector(..) | Op::Witness | Op::Undef),
        }
    }

    /// Whether the theory leaves the value of a term open, given that its arguments are values.
    pub(crate) fn is_open(&self, term: TermId) -> bool {
        match self.op(term) {
            op @ Op::Selector(..) => self.fold_data(op, self.args(term)[0]).is_none(),
            Op::Apply(_) => true,
            _ => self.is_partial(term),
        }
    }

    /// The formula which says that a term has this value wherever its theory allows that choice. It is the premise that a
    /// definition gives in `docs/format-3.md`.
    pub(crate) fn choice(&mut self, term: TermId, value: TermId) -> TermId {
        let chosen = self.apply(Op::Eq, &[term, value]);
        match (self.op(term), self.args(term)) {
            (Op::Div | Op::Mod | Op::RealDiv, &[_, divisor]) => {
                let zero = self.numeral(Number::ZERO, self.sort(divisor));
                let is_by_zero = self.apply(Op::Eq, &[divisor, zero]);
                self.apply(Op::Implies, &[is_by_zero, chosen])
            }
            (Op::Selector(constructor, _), &[argument]) => {
                let has_field = self.apply(Op::Tester(constructor), &[argument]);
                self.apply(Op::Or, &[has_field, chosen])
            }
            (Op::Witness, &[a, b]) => {
                let cells = [a, b].map(|array| self.apply(Op::Select, &[array, value]));
                let (cells_agree, arrays_agree) = (self.apply(Op::Eq, &cells), self.apply(Op::Eq, &[a, b]));
                let is_witness = self.apply(Op::Implies, &[cells_agree, arrays_agree]);
                self.apply(Op::Implies, &[is_witness, chosen])
            }
            _ => chosen,
        }
    }
}
