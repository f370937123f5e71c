//! Products of variables, and division by a variable: candidate models go in, and the lemmas that they need come out.
//!
//! To the ground solver a nonlinear term is a free function. It gets lemmas only while a model of all other theories
//! gives some such term of the formulas a wrong value. This is the incremental linearization of Cimatti, Griggio, Irfan,
//! Roveri and Sebastiani (2018). It need not end, so its effort is bounded.

mod context;
mod lemmas;
mod multiples;
mod plugin;
mod polynomial;
pub(super) mod rules;
mod solver;
mod tangents;

pub(super) use plugin::Nonlinear;
