//! What the end-to-end tests and the benchmark share: problem generators, oracles and a way to run programs.
//!
//! The oracles have their own reader and terms, so that they share no fault with the programs that they judge.

pub mod dag;
pub mod fuzz;
pub mod mutation;
pub mod oracle;
pub mod process;
pub mod random;
pub mod scripts;
pub mod sexp;
pub mod signature;
pub mod traces;
pub mod transcript;
