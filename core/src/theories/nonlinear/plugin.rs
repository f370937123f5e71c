//! Nonlinear arithmetic behind the interface of the theories.

use super::solver::NonlinearSolver;
use crate::terms::{TermId, Terms};
use crate::theories::{Strategy, TheoryPlugin, TheorySolver};

pub(crate) struct Nonlinear;

impl TheoryPlugin for Nonlinear {
    fn solver(&self, _: &Strategy) -> Box<dyn TheorySolver> {
        Box::new(NonlinearSolver::default())
    }

    /// Division by zero gives any value.
    fn is_underspecified(&self, terms: &Terms, application: TermId) -> bool {
        terms.op(application).is_arithmetic()
    }
}
