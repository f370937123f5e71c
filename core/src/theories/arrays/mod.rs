//! Both array theories: new terms and candidate models go in, and the lemmas that they need come out.
//!
//! This is the paper's instantiation, done lazily. An instance is added only when the model violates it, and the
//! instances along one path between two arrays are added as one lemma, a chain, which needs no new term.

pub(super) mod chain;
mod needs;
mod pigeonhole;
mod plugin;
pub(super) mod projection;
mod reads;
pub(super) mod rules;
mod steps;

pub(crate) use pigeonhole::{MANY_WRITES, counting_instances, is_count};
pub(crate) use plugin::Arrays;
