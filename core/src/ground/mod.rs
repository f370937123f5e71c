//! The ground solver: CDCL(T) for free functions with linear integer and real arithmetic.
//!
//! Formulas and assumptions go in, and more terms and lemmas at any time; a model or a refutation comes out. It knows
//! nothing of arrays: `select`, `store` and `diff` are free functions here, and their axioms arrive as lemmas.
//!
//! Imports point one way: `search`; `egraph` and `arithmetic`; `theories` and `lifting`; `kernel`; `sums`; `prefixes` and
//! `sweep`; `encode`, `refutation`, `stages` and `combine`; `solver`.

mod arithmetic;
mod combine;
mod egraph;
mod encode;
mod kernel;
mod lifting;
mod prefixes;
mod refutation;
mod search;
mod solver;
mod stages;
mod sums;
mod sweep;
mod theories;

pub(crate) use arithmetic::DeltaRational;
pub(crate) use combine::Value;
pub(crate) use refutation::Elaboration;
pub(crate) use solver::{GroundSolver, Status};
