//! What a set of normal formulas plainly says: the range of each sum, and the truth of everything else.

use super::range::{ValueRange, is_discrete};
use crate::rewrite::Rewriter;
use crate::terms::{Map, TermId};

#[derive(Default)]
pub(super) struct Facts {
    ranges: Map<TermId, ValueRange>,
    truths: Map<TermId, bool>,
    trail: Vec<NewFact>,
}

enum NewFact {
    /// A sum, and the range that it had before.
    Range(TermId, ValueRange),
    /// An atom or a junction that had no truth before.
    Truth(TermId),
}

impl Facts {
    /// A moment for [`Self::backtrack`].
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn backtrack(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                NewFact::Range(sum, before) => _ = self.ranges.insert(sum, before),
                NewFact::Truth(atom) => _ = self.truths.remove(&atom),
            }
        }
    }

    pub(super) fn range(&self, sum: TermId) -> ValueRange {
        self.ranges.get(&sum).cloned().unwrap_or_default()
    }

    pub(super) fn truth(&self, rewriter: &Rewriter, formula: TermId) -> Option<bool> {
        if formula.is_truth_value() {
            return Some(formula == TermId::TRUE);
        }
        let (terms, literal) = (&rewriter.terms, rewriter.terms.signed_atom(formula));
        let atom = literal.atom();
        let truth_of_atom = if terms.is_numeric_atom(atom) {
            let [sum, bound] = terms.unpack(atom);
            self.ranges.get(&sum)?.decides(terms.op(atom), terms.number(bound)?)?
        } else {
            *self.truths.get(&atom)?
        };
        Some(truth_of_atom == literal.is_positive())
    }

    /// Takes in that a sum lies in a range. Returns the range that it had before.
    pub(super) fn narrow(&mut self, rewriter: &Rewriter, sum: TermId, range: &ValueRange) -> ValueRange {
        let known = self.ranges.entry(sum).or_default();
        let both = known.intersection(range, is_discrete(rewriter, sum));
        let before = std::mem::replace(known, both);
        self.trail.push(NewFact::Range(sum, before.clone()));
        before
    }

    /// Takes in the truth, not yet known, of a formula that is no literal of arithmetic.
    pub(super) fn assume(&mut self, rewriter: &Rewriter, formula: TermId, truth: bool) {
        let literal = rewriter.terms.signed_atom(formula);
        if self.truths.insert(literal.atom(), truth == literal.is_positive()).is_none() {
            self.trail.push(NewFact::Truth(literal.atom()));
        }
    }
}
