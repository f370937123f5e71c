//! Normal forms of words: constants are folded, and a comparison is one of numbers.

use super::Rewriter;
use crate::terms::{Linear, Op, TermId, WordOp};

impl Rewriter {
    /// The normal form of an operator of words on normal arguments.
    pub(super) fn word(&mut self, op: WordOp, args: &[TermId]) -> TermId {
        let args: Vec<_> = args.iter().map(|&arg| self.argument(arg)).collect();
        if let Some(value) = self.terms.fold_bit_vector(op, &args) {
            return value;
        }
        if op.order().is_some() {
            let condition = self.terms.bit_vector_condition(op, &args);
            let [small, large] = self.terms.unpack(condition);
            return self.compare(self.terms.difference(small, large), self.terms.op(condition) == Op::Lt);
        }
        let mut term = self.terms.word(op, &args);
        // A slice of a slice, or of one part of a `concat`, is taken from where its bits are.
        while let (Some(WordOp::Extract(..)), &[whole]) = (self.terms.bit_vector_op(term), self.terms.args(term))
            && (self.terms.sort(whole) == self.terms.sort(term)
                || matches!(self.terms.bit_vector_op(whole), Some(WordOp::Extract(..) | WordOp::Concat)))
            && let Some(inner) = self.terms.moved_inwards(term)
        {
            term = inner;
        }
        self.terms.round_trip(term).unwrap_or(term)
    }

    pub(super) fn are_literals(&self, a: TermId, b: TermId) -> bool {
        self.terms.bits(a).is_some() && self.terms.bits(b).is_some()
    }

    /// The truth of `form ≤ 0`, if the widths of words decide it.
    pub(super) fn decided_by_widths(&self, form: &Linear) -> Option<bool> {
        let interval = self.terms.bit_vector_interval(form)?;
        if interval.low.is_positive() { Some(false) } else { (!interval.high.is_positive()).then_some(true) }
    }
}
