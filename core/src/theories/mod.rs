//! The theories on top of the ground solver, one to a folder.

pub(crate) mod arrays;
mod axioms;
pub(crate) mod bit_vectors;
pub(crate) mod datatypes;
pub(crate) mod model;
pub(crate) mod nonlinear;
mod strategy;

pub(crate) use arrays::chain::{Chain, ChainEnd, Link, LinkKind};
pub(crate) use arrays::rules::ArrayRule;
pub(crate) use axioms::{Axiom, Instance};
pub(crate) use bit_vectors::bit_lemmas::BitLemma;
pub(crate) use bit_vectors::rules::BitVectorRule;
pub(crate) use datatypes::rules::DatatypeRule;
pub(crate) use nonlinear::rules::ProductRule;
pub(crate) use strategy::{Encoding, Strategy};

/// The theories that have rules for model-based projection.
pub(crate) const PROJECTIONS: &[&dyn crate::projection::TheoryProjection] = &[
    &arrays::projection::ArrayProjection,
    &datatypes::projection::DatatypeProjection,
    &bit_vectors::projection::BitVectorProjection,
];
