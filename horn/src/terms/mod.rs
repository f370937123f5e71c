//! The terms that clauses and invariants are made of: hash-consed, and in a normal form from the start.
//!
//! A `maxdiff::Solver` keeps terms exactly as written, and owns them. The engines need the opposite: equal facts should be
//! one term, and one term should go to many solvers, on several threads. `smt::Bridge` translates between the two.
//!
//! In the normal form, `and`, `or`, `not` and `=` are the only connectives. An atom of arithmetic compares a sum with
//! coprime integer coefficients, the first positive, to a numeral, by `=`, `<=` or, over the reals only, `<`.

mod affine;
mod arena;
mod arithmetic;
mod build;
mod eliminate;
mod evaluate;
mod linear;
mod parcel;
mod walk;

pub(crate) use affine::Order;
pub(crate) use arena::{Op, Sort, SortKind, Term, Terms};
pub(crate) use evaluate::Valuation;
pub(crate) use linear::{Inequality, Linear, Number, is_positive, is_unit};
pub(crate) use parcel::Parcel;
pub(crate) use walk::{Substitution, substitution};

/// A hash map whose order is the same on every run.
pub(crate) type Map<K, V> = rustc_hash::FxHashMap<K, V>;
/// A hash set whose order is the same on every run.
pub(crate) type Set<K> = rustc_hash::FxHashSet<K>;
