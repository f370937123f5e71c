//! A refutation and a tree of partitions go in; an interpolant for every cut of the tree comes out.
//!
//! Each clause of the refutation gets a partial interpolant at each cut: an interpolant of the partitions together with
//! the clause's negation, whose literals are dealt out among them. The empty clause's are the answer. Literals that mix
//! the sides are treated as in Christ, Hoenicke and Nutz, *Proof Tree Preserving Interpolation* (2017).
//!
//! A *cut* is the edge above a partition. The subtree below it is *inside*, and is the paper's A; the rest is
//! *outside*. `layout` says where each literal lies, `resolution` walks over the refutation, and `equality`, `farkas`,
//! `modular` and `chain` give the partial interpolants of its lemmas.

mod chain;
mod counting;
mod equality;
mod farkas;
mod layout;
mod mixed;
mod modular;
mod naming;
mod outline;
mod partials;
mod resolution;
mod sparse;
#[cfg(test)]
mod tests;
mod tree;
mod windows;

pub(crate) use counting::count_of_writes;
pub(crate) use layout::{Labelling, Layout};
pub(crate) use naming::refute_by_naming;
pub(crate) use outline::Outline;
pub(crate) use resolution::{interpolate, outline};
pub(crate) use sparse::SparseArrays;
pub(crate) use tree::{Part, Partition, Tree};
