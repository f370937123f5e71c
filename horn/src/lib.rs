//! A solver of constrained Horn clauses that certifies each verdict.
//!
//! [`solve`] answers a script in CHC-COMP's format, or with Z3's rules. A [`Script`] does so command by command.
//!
//! ```
//! use maxdiff_horn::{Options, Verdict, solve};
//!
//! let script = "
//!     (declare-fun inv (Int) Bool)
//!     (assert (inv 0))
//!     (assert (forall ((i Int)) (=> (and (inv i) (< i 10)) (inv (+ i 1)))))
//!     (assert (forall ((i Int)) (=> (inv i) (< i 3))))
//!     (check-sat)";
//! let mut options = Options::default();
//! options.certify = true;
//! let answer = solve(script, &options)?;
//! assert_eq!(answer.verdict, Verdict::Unsafe);
//! assert!(answer.certificate.is_some());
//! # Ok::<(), maxdiff_horn::Error>(())
//! ```
//!
//! Inside, `input` splits the script's formulas into `clauses`, and `preprocess` reduces them. The `engines` run side by
//! side in the `portfolio`. The first `witness` is carried back to the clauses as written, and `certify` proves it.

mod answer;
mod certify;
mod clauses;
mod clock;
mod engines;
mod given;
mod heuristics;
mod induction;
mod input;
mod instantiate;
mod minimise;
mod options;
mod portfolio;
mod preprocess;
mod print;
mod rules;
mod script;
mod smt;
mod solidity;
mod solve;
mod terms;
mod tuning;
mod witness;

pub use answer::{Answer, Size, Statistics, Verdict};
pub use maxdiff::{Error, ErrorKind};
pub use options::{Canceller, Options, engines, heuristics};
pub use script::{Event, Script, solve};
