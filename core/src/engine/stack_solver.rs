//! Keeps one incremental solver in step with an assertion stack, so that a check costs only what has changed.
//!
//! The assertions that no `pop` is expected to reach are permanent, and all others are assumed. So nothing that is
//! learned has to be taken back. What popped assertions leave behind is dropped by starting anew once it outweighs the
//! rest, which keeps memory in proportion to what is in scope.

use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::options::Options;
use crate::solver::{IncrementalSolver, Setup};
use crate::statistics::{Statistics, timed};
use crate::terms::{TermId, Terms, Theory};
use crate::theories::Strategy;
use crate::theories::model::Model;

pub(crate) enum StackOutcome {
    /// Give the model back before the next check, or the solver starts anew.
    Sat(Box<Model>),
    /// The first `permanent` formulas, or some of them, contradict those at the `failed` positions.
    Unsat { permanent: usize, failed: Vec<usize> },
}

/// A formula in the solver's arena.
struct Imported {
    formula: TermId,
    /// The number of terms in it and in the formulas before it.
    total_size: usize,
}

pub(crate) struct StackSolver {
    solver: IncrementalSolver,
    theory: Theory,
    /// The formulas of the check: the assertions in order, then the assumptions.
    formulas: Vec<Imported>,
    /// How many of them the solver has for good.
    permanent: usize,
    /// How many terms all formulas so far have brought.
    imported_terms: usize,
    /// Whether the solver is whole: its search was not stopped, and its model is not out.
    is_ready: bool,
}

impl StackSolver {
    pub(crate) fn new(terms: &Terms, theory: Theory, options: &Options) -> Self {
        let solver = IncrementalSolver::new(terms.sibling(), Setup::without_proofs(theory), Strategy::initial(options));
        Self { solver, theory, formulas: Vec::new(), permanent: 0, imported_terms: 0, is_ready: true }
    }

    /// The number of terms in the formulas.
    fn size(&self) -> usize {
        self.formulas.last().map_or(0, |last| last.total_size)
    }

    /// Takes note of the next check's `count` formulas, of which the first `kept` were also the first of the last one.
    /// Returns whether this solver is likely to decide them sooner than a fresh one.
    pub(crate) fn update(
        &mut self,
        terms: &Terms,
        theory: Theory,
        (count, kept): (usize, usize),
        formula_at: impl Fn(usize) -> TermId,
        options: &Options,
    ) -> bool {
        let is_cluttered = self.imported_terms > 2 * self.size() + options.portfolio.tolerated_dead_terms;
        let is_valid = self.is_ready && self.permanent <= kept && self.theory == theory;
        if is_cluttered || !is_valid || !self.solver.terms().follow(terms) {
            *self = Self::new(terms, theory, options);
        }
        self.formulas.truncate(kept);
        let mut new_terms = 0;
        for position in self.formulas.len()..count {
            let size_before = self.size();
            let own = self.solver.terms();
            let known = own.len();
            let (copies, size) = own.import_counting(terms, &[formula_at(position)]);
            if position >= kept {
                new_terms += own.len() - known;
            }
            self.formulas.push(Imported { formula: copies[0], total_size: size_before + size });
        }
        self.imported_terms += new_terms;
        new_terms <= options.portfolio.many_new_terms.max(self.size() / 2)
    }

    /// Decides the formulas of the last update, of which the first `settled` are expected to stay.
    pub(crate) fn check(
        &mut self,
        settled: usize,
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<StackOutcome, Stop> {
        let open: Vec<_> = self.formulas[self.permanent..].iter().map(|imported| imported.formula).collect();
        let (asserted, assumed) = open.split_at(settled.saturating_sub(self.permanent));
        self.solver.assert(asserted);
        self.permanent += asserted.len();

        self.is_ready = false;
        let status = timed(&mut statistics.search_time, || self.solver.check(assumed, budget));
        self.solver.report(statistics);
        if status? == Status::Sat {
            return Ok(StackOutcome::Sat(Box::new(self.solver.lend_model())));
        }
        self.is_ready = true;
        let failed = self.solver.failed_assumptions().into_iter().map(|position| self.permanent + position).collect();
        Ok(StackOutcome::Unsat { permanent: self.permanent, failed })
    }

    /// After [`StackOutcome::Unsat`]: the positions, ascending, of the permanent formulas that it rests on.
    pub(crate) fn used_permanent(&self, budget: &mut Budget) -> Result<Vec<usize>, Stop> {
        self.solver.used_assertions(budget)
    }

    pub(crate) fn take_back(&mut self, model: Model) {
        self.solver.take_back(model);
        self.is_ready = true;
    }
}
