//! The ground solver's model as the theories see it: a candidate, which they either fault or give values to.
//!
//! A theory is a [`Plugin`]. It is shown each new term once and each candidate, and answers with instances.

mod candidate;
mod graph;
mod total;
mod valuation;
mod values;

pub(crate) use candidate::{Candidate, Needs, Plugin};
pub(crate) use graph::{Graph, Members, Visit, members_by_sort};
pub(crate) use total::Model;
pub(crate) use valuation::{Valuation, word_value};

/// The ground solver, with the theories' lemmas.
pub(crate) type Ground = crate::ground::Solver<crate::axioms::Axiom>;
