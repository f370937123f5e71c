//! Declarations, assertions and the last check: all that a script and the library's `Solver` have in common.

use super::Limits;
use super::readback::UserModel;
use super::stack::{Labels, Stack};
use crate::engine::{Method, Refutation, StackSolver, Strength};
use crate::script::{Error, ErrorKind, Logic, Reason, Result, Scope, ScopeMark, fail};
use crate::statistics::Statistics;
use crate::terms::TermId;

/// Whether the assertions can all hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// They can, and there is a model.
    Sat,
    /// They cannot, and there are interpolants.
    Unsat,
    /// The search was given up.
    Unknown(Reason),
}

/// What a search has found. It holds a sibling of the context's arena, so a change of the declarations may cost it. It is
/// then found again.
pub(super) enum Evidence {
    Sat(Box<UserModel>),
    Unsat {
        refutation: Box<Refutation>,
        /// Whether it refutes the formulas themselves, and not what `readback` has made of them.
        is_exact: bool,
    },
}

/// Formulas of a check that cannot all hold: some or all of the first `permanent`, and those at the other positions.
pub(super) struct Core {
    pub(super) permanent: usize,
    pub(super) positions: Vec<usize>,
}

pub(crate) struct Interpolation {
    pub(crate) interpolants: Vec<TermId>,
    pub(crate) certificate: Option<Vec<u8>>,
}

pub(crate) struct Context {
    pub(crate) scope: Scope,
    pub(crate) stack: Stack,
    pub(crate) limits: Limits,
    pub(crate) strength: Strength,
    pub(crate) method: Method,
    pub(crate) certify: bool,
    pub(crate) statistics: Statistics,
    /// Of the last check, unless the assertions have changed since.
    pub(super) status: Option<Status>,
    pub(super) assumptions: Vec<TermId>,
    /// Of the last check, if that was `Unsat`.
    pub(super) core: Option<Core>,
    /// What shows the status. The incremental solver leaves none for `Unsat`.
    pub(super) evidence: Option<Evidence>,
    /// How many sorts there were when the evidence was found.
    pub(super) sorts_of_evidence: usize,
    pub(super) incremental: Option<StackSolver>,
    /// Whether the evidence is a model that belongs to the incremental solver.
    pub(super) is_model_lent: bool,
    /// Whether interpolants have been asked for since the last check. The next check is then likely to need them too.
    pub(super) expects_interpolation: bool,
    /// Whether a caller has been handed a term with an abstract value, and so can give it back without reading it.
    pub(super) has_given_elements: bool,
    start: ScopeMark,
}

impl Context {
    pub(crate) fn new(logic: Logic, limits: Limits) -> Self {
        let mut scope = Scope::new(logic);
        scope.builder.budget = limits.reading_budget();
        Self {
            start: scope.mark(),
            scope,
            stack: Stack::default(),
            limits,
            strength: Strength::default(),
            method: Method::default(),
            certify: false,
            statistics: Statistics::default(),
            status: None,
            assumptions: Vec::new(),
            core: None,
            evidence: None,
            sorts_of_evidence: 0,
            incremental: None,
            is_model_lent: false,
            expects_interpolation: false,
            has_given_elements: false,
        }
    }

    /// The scope, ready for a declaration. A model can follow that, but a refutation cannot.
    pub(crate) fn declarations(&mut self) -> &mut Scope {
        if matches!(self.evidence, Some(Evidence::Unsat { .. })) {
            self.evidence = None;
        }
        &mut self.scope
    }

    pub(super) fn drop_evidence(&mut self) {
        let was_lent = std::mem::take(&mut self.is_model_lent);
        if let Some(Evidence::Sat(values)) = self.evidence.take()
            && let Some(incremental) = &mut self.incremental
            && was_lent
        {
            incremental.take_back(values.model);
        }
    }

    pub(crate) fn release(&mut self, mark: ScopeMark) {
        self.declarations().release(mark);
    }

    /// Gives back what a request built since `mark` and no longer needs, unless that would cost the last check.
    pub(crate) fn tidy(&mut self, mark: ScopeMark) {
        if self.evidence.is_none() && !self.scope.has_names_since(mark) {
            self.release(mark);
        }
    }

    /// Takes back a failed request. What is past a limit must go, even if the evidence must then be found again.
    pub(crate) fn undo(&mut self, mark: ScopeMark, error: &Error) {
        if self.evidence.is_none() || error.kind() == ErrorKind::Limit || self.scope.has_names_since(mark) {
            self.release(mark);
        }
    }

    pub(super) fn forget_check(&mut self) {
        self.status = None;
        self.core = None;
        self.drop_evidence();
        self.assumptions.clear();
    }

    pub(crate) fn assert(&mut self, formula: TermId, labels: Labels) {
        self.forget_check();
        self.stack.assert(formula, labels);
    }

    /// Notes that an assertion could not be read: whatever is unsatisfiable still is, but a model proves nothing,
    /// and the assertion would have ended the assumptions.
    pub(super) fn lose_assertion(&mut self) {
        self.stack.incomplete = true;
        if self.status == Some(Status::Sat) || !self.assumptions.is_empty() {
            self.forget_check();
        }
    }

    pub(crate) fn push(&mut self, levels: u64) -> Result<()> {
        self.stack.push(levels, &self.scope)
    }

    /// Pops assertions. The caller may release the scope to the mark returned.
    pub(crate) fn pop(&mut self, levels: u64) -> Result<Option<ScopeMark>> {
        let mark = self.stack.pop(levels)?;
        if mark.is_some() {
            self.forget_check();
        }
        Ok(mark)
    }

    pub(super) fn reset_assertions(&mut self) {
        self.forget_check();
        self.stack = Stack::default();
        self.incremental = None;
        self.release(self.start);
    }

    /// The assertions in order, then the assumptions of the last check.
    pub(super) fn checked_formulas(&self) -> Vec<TermId> {
        let mut formulas = self.stack.formulas();
        formulas.extend(&self.assumptions);
        formulas
    }

    /// Fails unless the last check had the given result, which `what` needs.
    pub(super) fn expect(&self, wanted: Status, what: &str) -> Result<()> {
        match self.status {
            Some(status) if status == wanted => Ok(()),
            Some(Status::Sat) => fail!(State, "no {what}: the assertions are satisfiable"),
            Some(Status::Unsat) => fail!(State, "no {what}: the assertions are unsatisfiable"),
            Some(Status::Unknown(reason)) => fail!(State, "no {what}: the last check gave unknown, because {reason}"),
            None => fail!(State, "no {what}: the current assertions have not been checked; use check-sat first"),
        }
    }
}
