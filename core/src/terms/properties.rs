//! All that the ground solver and its proofs know of the operators of other theories.

use super::{Op, TermId, Terms};

impl Op {
    /// Whether this is a predicate that obeys congruence, but gets a value only where a clause needs one. Its theory
    /// chooses the other values.
    pub(crate) fn is_lazy_predicate(self) -> bool {
        matches!(self, Self::Tester(_))
    }

    /// Whether different arguments give different results.
    pub(crate) fn is_injective(self) -> bool {
        matches!(self, Self::Constructor(_))
    }

    /// How many of an application's first arguments are keys: a model looks the result up by their values, so two
    /// that are equal by chance cost it a case split. The other arguments are only stored.
    pub(crate) fn key_count(self, arity: usize) -> usize {
        match self {
            Self::Constructor(_) => 0,
            Self::Store => 2,
            _ => arity,
        }
    }
}

impl Terms {
    /// The formula that a theory's predicate stands for, if it is not read as a free predicate.
    pub(crate) fn defining_condition(&mut self, atom: TermId) -> Option<TermId> {
        let Op::BitVector(op) = self.op(atom) else { return None };
        let args = self.args(atom).to_vec();
        Some(self.bit_vector_condition(op, &args))
    }
}
