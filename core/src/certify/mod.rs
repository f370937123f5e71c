//! An answer goes in; a proof of each implication that it claims, and the certificate that holds them, come out.
//!
//! `implication` proves one implication, by a search or along an outline (`outlined`). `query` gives those of a tree of
//! interpolants. `interpolants`, `unsat` and `sat` each make the certificate of one claim, out of the theories' tables
//! of terms, the diff `names`, and proofs in the format's `steps`.

mod conjuncts;
mod implication;
mod interpolants;
mod names;
mod outlined;
mod query;
mod sat;
mod steps;
mod unsat;
mod version;

pub(crate) use implication::{Implication, Proved};
pub(crate) use interpolants::{WrittenAssertion, implications_hold, interpolation_certificate};
pub(crate) use outlined::Guide;
pub(crate) use query::Query;
pub(crate) use sat::sat_certificate;
pub(crate) use steps::Export;
pub(crate) use unsat::unsat_certificate;
