//! The certificates that `maxdiff` and `maxdiff-horn` write and `maxdiff-check` verifies: types, bytes and digest.
//!
//! This crate does no reasoning, and a value of these types promises nothing until a checker has accepted it.
//! The types at the top are those of format 1 and are frozen with it: the order of fields and variants is the encoding.
//! [`format2`] adds bit-vectors, datatypes and nonlinear arithmetic. [`format3`] adds the claims that are not
//! interpolants: `sat`, `unsat`, and the verdicts on Horn clauses.

mod claim;
mod encoding;
pub mod format2;
pub mod format3;
mod proof;

pub use claim::{Certificate, DiffName, Op, Partition, Sort, SortId, Symbol, SymbolId, Term, TermId, Theory};
pub use encoding::{DecodeError, FORMAT_VERSION, MAGIC, decode, encode};
pub use proof::{Implication, Instance, Literal, Step, StepId};
