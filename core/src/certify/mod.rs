//! A query and its final interpolants go in; a refutation of each implication between them, and the certificate that
//! holds them all, come out.

mod export;
mod implication;
mod instances;
mod outlined;
mod plan;
mod tables;
mod version;
mod words;

pub(crate) use export::certificate;
pub(crate) use implication::Query;
pub(crate) use outlined::Guide;
pub(crate) use plan::{Assertion, confirm};
