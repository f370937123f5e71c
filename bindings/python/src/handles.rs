//! Opaque values that refer to what a solver holds.

use pyo3::pyclass;

macro_rules! handles {
    ($($name:ident),*) => {$(
        #[pyclass(frozen, eq, hash, from_py_object, module = "maxdiff._native")]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(pub maxdiff::$name);
    )*};
}

handles!(Assertion, Function, Sort, Term);

pub fn wrap_terms(terms: Vec<maxdiff::Term>) -> Vec<Term> {
    terms.into_iter().map(Term).collect()
}

pub fn unwrap_terms(terms: Vec<Term>) -> Vec<maxdiff::Term> {
    terms.into_iter().map(|term| term.0).collect()
}
