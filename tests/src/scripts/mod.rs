//! Random scripts that are hard to read, not to solve: broken commands, scopes, shadowing, options and assumptions.
//!
//! `generate` writes them, one command to a line, and `z3` has the `z3` command read them as a third opinion.
//! `tangled` writes scripts in which few commands fail, and `solvers` gives their bytes to Z3 and cvc5.

mod generate;
pub mod solvers;
pub mod tangled;
pub mod z3;

pub use generate::generate;

/// Whether the command asks for interpolants.
pub fn is_query(command: &str) -> bool {
    command.starts_with("(get-interpolant") || command.starts_with("(compute-interpolant")
}
