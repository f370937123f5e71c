//! The public library. A `Solver` takes terms and gives terms; an `Interpreter` takes a script and gives its answers.
//!
//! Both are thin: sorts are checked in `script`, and assertions are kept in `session`.

mod clauses;
mod datatypes;
mod guess;
mod handles;
mod interpreter;
mod progress;
mod projection;
mod proofs;
mod settings;
mod solver;
mod terms;

pub use clauses::{ClauseCommand, ClauseReader, Definition, Quantified};
pub use guess::Guess;
pub use handles::{Assertion, Function, Op, Sort, SortKind, Term};
pub use interpreter::Interpreter;
pub use proofs::{CertificateBuilder, Proof};
pub use settings::{Canceller, Method, Statistics, Strength, Theory, heuristics};
pub use solver::{Interpolants, Partition, Solver};
