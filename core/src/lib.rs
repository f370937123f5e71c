//! An interpolating SMT solver for arrays, arithmetic, bit-vectors and datatypes, with a certificate for each answer.
//!
//! A [`Solver`] builds terms, decides assertions under assumptions, interpolates between them and projects formulas by
//! a model. An [`Interpreter`] runs an SMT-LIB script, as the `maxdiff` command does. Every failure is an [`Error`],
//! and a panic is a bug.
//!
//! ```
//! use maxdiff::{Op, Solver, Status, Theory};
//!
//! let mut solver = Solver::new(Theory::MaxdiffLia);
//! solver.set_certify(true);
//! let int = solver.int_sort();
//! let array = solver.array_sort(int, int)?;
//! let (a, b) = (solver.declare_const("a", array)?, solver.declare_const("b", array)?);
//! let (i, v) = (solver.declare_const("i", int)?, solver.declare_const("v", int)?);
//! solver.declare_const("j", int)?;
//! solver.declare_const("k", int)?;
//!
//! // b is a with one write, and yet they differ in two places.
//! let written = solver.apply(Op::Store, &[a, i, v])?;
//! let first = solver.apply(Op::Eq, &[b, written])?;
//! let second = solver.parse_term(
//!     "(and (< j k) (distinct (select a j) (select b j)) (distinct (select a k) (select b k)))",
//! )?;
//! let (first, second) = (solver.assert(first)?, solver.assert(second)?);
//! assert_eq!(solver.check(), Status::Unsat);
//!
//! let answer = solver.interpolate(&[first], &[second])?;
//! println!("{}", solver.print(answer.terms[0])?);
//! assert!(solver.constants(answer.terms[0])?.iter().all(|constant| [a, b].contains(constant)));
//! assert!(answer.certificate.is_some());
//! # Ok::<(), maxdiff::Error>(())
//! ```

mod api;
mod budget;
mod certify;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod engine;
mod ground;
mod interpolation;
mod invariants;
mod options;
mod parallel;
mod portfolio;
mod progress;
mod projection;
mod proof;
mod rewrite;
mod script;
mod session;
mod simplify;
mod solver;
mod statistics;
mod terms;
mod theories;

pub use api::{
    Assertion, Canceller, CertificateBuilder, ClauseCommand, ClauseReader, Definition, Function, Guess, Interpolants,
    Interpreter, Method, Op, Partition, Proof, Quantified, Solver, Sort, SortKind, Statistics, Strength, Term, Theory,
    heuristics,
};
pub use script::{Error, ErrorKind, Location, Reason};
pub use session::{Observer, Status};
pub use terms::WordOp;

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
