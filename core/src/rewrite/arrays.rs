//! Normal forms of reads and diffs.

use super::Rewriter;
use crate::terms::{Number, Op, TermId};

impl Rewriter {
    /// The theory's `diff`. The paper's is symmetric, but only extensionality can show that, so the order stays.
    pub(crate) fn diff(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b && self.language.is_maxdiff() {
            return self.terms.numeral(Number::ZERO, self.terms.parts_of(a).0);
        }
        self.terms.apply(self.language.diff(), &[a, b])
    }

    /// Reads past the writes that are plainly elsewhere.
    pub(crate) fn select(&mut self, mut array: TermId, index: TermId) -> TermId {
        let index = self.argument(index);
        loop {
            self.visits += 1;
            match (self.terms.op(array), self.terms.args(array)) {
                (Op::Const | Op::Empty, _) => return self.terms.filling(array),
                // In the paper's theory a write at a negative index has no effect.
                (Op::Store, &[_, at, element]) if at == index && !self.language.is_maxdiff() => return element,
                (Op::Store, &[below, at, _]) if self.plainly_differ(at, index) => array = below,
                _ => return self.terms.select(array, index),
            }
        }
    }

    fn plainly_differ(&self, a: TermId, b: TermId) -> bool {
        if self.terms.sort(a).is_numeric() {
            let offset = self.terms.difference(a, b);
            return offset.is_constant() && !offset.constant.is_zero();
        }
        self.theories.iter().any(|theory| theory.plainly_differ(&self.terms, a, b))
    }
}
