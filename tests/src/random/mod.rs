//! Random interpolation problems: a seed goes in, and the same problem comes out on every run.
//!
//! Random formulas are seldom unsatisfiable for an interesting reason. So most problems start from a known
//! contradiction, which is cut into pieces with fresh constants, scattered over the partitions and buried in noise.

mod contradictions;
mod datatypes;
mod generate;
mod judge;
mod logic;
mod loops;
mod problem;
mod shrink;
mod terms;
mod words;
mod writes;

pub use generate::{generate, generate_with_datatypes, generate_with_products, generate_with_words};
pub use judge::{Fault, Outcome, judge};
pub use loops::generate_loop;
pub use problem::Problem;
pub use shrink::shrink;
pub use writes::generate_reordered_writes;
