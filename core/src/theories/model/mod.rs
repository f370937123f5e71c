//! The ground solver's model as the theories see it: a candidate, which they either refine or give values to.

mod candidate;
mod total;
mod valuation;
mod values;

pub(crate) use candidate::{Candidate, Refinement};
pub(crate) use total::Model;
pub(crate) use valuation::{Access, Component, Cycle, Valuation};
pub(crate) use values::{Values, is_finite, nth_index_term};

/// The ground solver, with the theories' lemmas.
pub(crate) type Ground = crate::ground::GroundSolver<crate::theories::Axiom>;
