//! Runs the stages for one query: assertions go in; a model, or interpolants and their certificate, come out.
//!
//! Each query is copied into an arena of its own. So its answer does not depend on the queries before it, and all that
//! it used is freed with it.

mod decide;
mod interpolate;
mod language;
mod shrink;
mod strategy;

pub(crate) use decide::{Outcome, Refutation, check};
pub(crate) use interpolate::{Request, Strength, interpolate};
pub(crate) use language::language;

pub(crate) use crate::interpolation::Part;
pub(crate) use crate::model::Model;
