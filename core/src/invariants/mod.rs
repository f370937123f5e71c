//! A sequence of partitions goes in; if it unrolls a loop, an inductive invariant that refutes its end may come out.
//!
//! Such an invariant is an interpolant at every cut of the loop, and has the same shape at each. It is the least
//! fixpoint in a domain of equalities, congruences and bounds, found from counterexamples to induction as in Reps, Sagiv
//! and Yorsh, *Symbolic Implementation of the Best Transformer* (2004).
//!
//! 1. `unrolling` finds the loop: its entry, its step, its exit and its state.
//! 2. `locations` and `strides` choose the `vocabulary` that the invariant may use at each place in the program.
//! 3. `domains` makes each place into one `region` or several.
//! 4. `fixpoint` adds states to the regions until what they have in common is inductive.
//!
//! A `guess` is one region for a caller of the library, who does the rest.
//!
//! All terms here are about the state after the first step. [`Unrolling::moved`] says them of another.

mod domains;
mod fixpoint;
mod guess;
mod hull;
mod locations;
mod region;
mod state_solver;
mod strides;
mod unrolling;
mod vocabulary;

pub(crate) use fixpoint::invariant;
pub(crate) use guess::Guess;
pub(crate) use unrolling::Unrolling;
