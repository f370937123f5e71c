//! Runs the stages for one query: assertions go in; a model, or interpolants and their certificate, come out.
//!
//! `refutation` decides assertions with a fresh solver in an arena of its own. Interpolants always come from such a
//! refutation, so they do not depend on earlier queries. `stack_solver` decides them with a solver that is kept.
//! `interpolate` has the portfolio run the `methods` as `table` says, and proves what they find.
//!
//! The *core* of a single assertion is the part of it that a refutation uses. An unsatisfiable core, in contrast, is a
//! set of assertions.

mod basic_operators;
mod interpolate;
mod language;
mod methods;
mod refutation;
mod shrink;
mod stack_solver;
mod table;
mod task;

pub(crate) use interpolate::{Method, Request, Strength, interpolate};
pub(crate) use language::language;
pub(crate) use refutation::{Outcome, Refutation, check};
pub(crate) use stack_solver::{StackOutcome, StackSolver};

pub(crate) use crate::interpolation::Part;
pub(crate) use crate::theories::model::Model;
