//! All that the ground solver, its proofs and projection know of the operators of other theories.

use super::{Number, Op, TermId, Terms};

impl Op {
    /// Whether this is a constant that is its own value.
    pub(crate) fn is_literal(self) -> bool {
        matches!(self, Self::True | Self::False | Self::Numeral(_) | Self::Bits(_))
    }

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
    /// The number that a literal of any sort is kept as.
    pub(crate) fn number_of_literal(&self, literal: TermId) -> Option<&Number> {
        self.number(literal).or(self.bits(literal))
    }

    /// The formula that a theory's predicate stands for, if it is not read as a free predicate.
    pub(crate) fn defining_condition(&mut self, atom: TermId) -> Option<TermId> {
        let Op::BitVector(op) = self.op(atom) else { return None };
        let args = self.args(atom).to_vec();
        Some(self.bit_vector_condition(op, &args))
    }
}
