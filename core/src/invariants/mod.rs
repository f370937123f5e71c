//! A sequence of partitions goes in; if it unrolls a loop, an inductive invariant that refutes its end may come out.
//!
//! Such an invariant is an interpolant at every cut of the loop, and has the same shape at each. It is the least
//! fixpoint in a domain of equalities, congruences and bounds, found from counterexamples to induction as in Reps, Sagiv
//! and Yorsh, *Symbolic Implementation of the Best Transformer* (2004).

mod fixpoint;
mod hull;
mod oracle;
mod region;
mod sketch;
mod unrolling;

pub(crate) use fixpoint::invariant;
pub(crate) use unrolling::Unrolling;
