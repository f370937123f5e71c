//! The theories on top of the ground solver, one to a folder.
//!
//! `interface` says what a theory offers to the rest of the engine, and `list` names them all. To add one, give it sorts
//! and operators in `terms` and in the reader, implement [`TheoryPlugin`] in a new folder, and add it to the list.
//! `model` and `export` serve all theories: they put their values into one model, and their terms into one certificate.

mod arrays;
mod bit_vectors;
mod datatypes;
mod derivation;
mod export;
mod extensions;
mod interface;
mod list;
pub(crate) mod model;
mod nonlinear;
mod strategy;

pub(crate) use arrays::chain::{Chain, ChainEnd, Link, LinkKind};
pub(crate) use arrays::rules::ArrayRule;
pub(crate) use bit_vectors::modular::{LinearCombination, equation, linear_form, term_of};
pub(crate) use bit_vectors::{Prospects, prospects};
pub(crate) use export::{Source, Tables};
pub(crate) use extensions::Extensions;
pub(crate) use interface::{DerivedLemma, Lemma, TheoryPlugin, TheoryRule, TheorySolver};
pub(crate) use list::{Axiom, Instance, PLUGINS, normal_forms, owner_of, projection_rules};
pub(crate) use strategy::{Encoding, Strategy};
