//! Both array theories: new terms and candidate models go in, and the lemmas that they need come out.
//!
//! This is the paper's instantiation, done lazily. An instance is added only when the model violates it, and the
//! instances along one path between two arrays are added as one lemma, a chain, which needs no new term.

pub(super) mod chain;
mod constants;
mod copies;
mod evaluation;
mod finite;
mod graph;
mod layouts;
mod pigeonhole;
mod plugin;
mod projection;
mod proofs;
mod reads;
pub(super) mod rules;
mod solver;
mod steps;
pub(super) mod unwritten;
mod values;

pub(super) use plugin::Arrays;
