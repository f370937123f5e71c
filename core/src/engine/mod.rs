//! Runs the stages for one query: assertions go in; a model, or interpolants and their certificate, come out.
//!
//! Interpolants always come from a search in an arena of its own, so they do not depend on earlier queries. Only a
//! check of which no refutation is asked may be left to the search that lasts.

mod interpolate;
mod language;
mod lasting;
mod methods;
mod refutation;
mod schedule;
mod shrink;
mod turns;
mod words;

pub(crate) use interpolate::{Method, Request, Strength, interpolate};
pub(crate) use language::language;
pub(crate) use lasting::{Lasting, Stacked, Verdict};
pub(crate) use refutation::{Outcome, Refutation, check};

pub(crate) use crate::interpolation::Part;
pub(crate) use crate::theories::model::Model;
