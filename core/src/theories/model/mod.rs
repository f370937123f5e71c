//! The ground solver's model as the theories see it: a candidate, which they either fault or give values to.
//!
//! A theory is a [`TheorySolver`]. It is shown each new term once and each candidate, and answers with instances.

mod candidate;
mod enumeration;
mod graph;
mod shapes;
mod total;
mod valuation;
mod values;

pub(crate) use candidate::{Candidate, Refinement, TheorySolver};
pub(crate) use enumeration::{is_finite, nth_index_term};
pub(crate) use graph::{Graph, Members, Visit, members_by_sort};
pub(crate) use shapes::Shapes;
pub(crate) use total::Model;
pub(crate) use valuation::{Cycle, Valuation, Way, bit_vector_value};

/// The ground solver, with the theories' lemmas.
pub(crate) type Ground = crate::ground::GroundSolver<crate::theories::Axiom>;
