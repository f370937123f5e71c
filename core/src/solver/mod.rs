//! The decision procedure for all theories: assertions and assumptions go in; a model, or failed assumptions and their
//! refutation, come out.
//!
//! `incremental` is the solver that every other stage uses. Each of its searches is a `lazy` one, which adds the theories'
//! lemmas to the ground solver on demand. `encodings` lets a second search compete where there are bit-vectors.

mod encodings;
mod incremental;
mod lazy;

pub(crate) use incremental::{IncrementalSolver, Setup};
pub(crate) use lazy::LazySolver;
