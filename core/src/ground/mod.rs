//! The ground solver: CDCL(T) for free functions with linear integer and real arithmetic.
//!
//! Formulas and assumptions go in, and more terms and lemmas at any time; a model or a refutation comes out. The
//! operators of all other theories are free functions here, and their axioms arrive as lemmas.
//!
//! Imports point one way, from each row to those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `search` | CDCL, with a log of its resolution steps |
//! | `congruent_atoms`, `egraph`, `arithmetic` | congruence closure; the simplex, branches and cuts |
//! | `theories` | those two as the one propagator of the search |
//! | `lifting` | comparisons of `ite` terms as propositional clauses |
//! | `kernel`, `partial_sums` | the search and its theories, with the atom of each variable |
//! | `encode` | from formulas to clauses and atoms |
//! | `cutting`, `affine_hulls` | new atoms for traces: partial sums, and what all cases of a step have in common |
//! | `splitting` | new atoms for the two directions of an equality |
//! | `garbage` | the removal of what earlier checks have left behind |
//! | `relevancy`, `final_check` | the test of a candidate model |
//! | `elaborate` | from the log to a proof, or to the assertions that it uses |
//! | `solver` | the interface and the main loop |

mod affine_hulls;
mod arithmetic;
mod congruent_atoms;
mod cutting;
mod egraph;
mod elaborate;
mod encode;
mod final_check;
mod garbage;
mod kernel;
mod lifting;
mod partial_sums;
mod relevancy;
mod search;
mod solver;
mod splitting;
#[cfg(test)]
mod tests;
mod theories;

pub(crate) use arithmetic::DeltaRational;
pub(crate) use elaborate::Elaboration;
pub(crate) use kernel::Value;
pub(crate) use solver::{GroundSolver, Status};
