//! Refutations as lists of clauses over terms, each with its justification. The ground solver produces them;
//! interpolation, simplification and certification read them.

mod builder;
mod definition;
mod literal;
mod propagation;

pub(crate) use builder::ProofBuilder;
pub(crate) use definition::definition;
pub(crate) use literal::Literal;
pub(crate) use propagation::Propagation;

use crate::terms::{Number, TermId, index_type};

index_type! {
    /// A position in a proof.
    StepId
}

/// Why a clause holds. `A` describes the clauses that come from outside the ground theories.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule<A> {
    /// The assertion at this position.
    Assume(usize),
    /// The clause with this number in the term's [`definition`].
    Definition(TermId, u32),
    Axiom(A),
    /// `t0 ≠ t1 ∨ … ∨ tn-1 ≠ tn ∨ t0 = tn`
    Transitivity(Vec<TermId>),
    /// Two applications are equal unless a pair of their arguments differs.
    Congruence(TermId, TermId),
    /// The clause's literals. Their negations, with these weights, add up to a contradiction. The weight of an equality
    /// `a = b` multiplies `a - b` and has either sign.
    Farkas(Vec<(Literal, Number)>),
    /// A clause resolved with others in turn. Each comes with the pivot as it occurs there.
    Resolution(StepId, Vec<(Literal, StepId)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Step<A> {
    pub(crate) rule: Rule<A>,
    pub(crate) clause: Vec<Literal>,
}

/// Steps that each use earlier ones only. The last has the empty clause and depends on all the others.
pub(crate) type Proof<A> = Vec<Step<A>>;

/// The positions of the assertions that a proof assumes, ascending.
pub(crate) fn assumed_positions<A>(proof: &Proof<A>) -> Vec<usize> {
    let mut positions = Vec::new();
    for step in proof {
        if let Rule::Assume(position) = step.rule {
            positions.push(position);
        }
    }
    positions.sort_unstable();
    positions.dedup();
    positions
}

impl<A> Rule<A> {
    pub(crate) fn premises(&self) -> impl Iterator<Item = StepId> {
        let (first, rest) = match self {
            Self::Resolution(first, rest) => (Some(*first), &rest[..]),
            _ => (None, &[][..]),
        };
        first.into_iter().chain(rest.iter().map(|&(_, premise)| premise))
    }
}
