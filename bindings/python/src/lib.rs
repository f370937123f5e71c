//! `maxdiff._native`: the public Rust interfaces, method for method. The package around it makes them Pythonic.

mod checking;
mod errors;
mod handles;
mod horn;
mod interpreter;
mod operators;
mod settings;
mod solver;
mod waiting;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::checking::{Problem, check};
    #[pymodule_export]
    use super::handles::{Assertion, Function, Sort, Term};
    #[pymodule_export]
    use super::horn::solve_horn;
    #[pymodule_export]
    use super::interpreter::Interpreter;
    #[pymodule_export]
    use super::solver::Solver;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
