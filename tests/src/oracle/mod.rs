//! Second opinions: Z3 on whether formulas are satisfiable, and an evaluator on whether a model satisfies them.

mod evaluate;
mod maxdiff;
mod solve;
mod words;

pub use evaluate::check_model;
pub use evaluate::open_terms;
pub use solve::satisfiable;
