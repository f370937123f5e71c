//! A search that lasts from one check to the next, and keeps what it has learned.
//!
//! The assertions that no `pop` is expected to reach are given for good, and all others are assumed. So nothing that is
//! learned has to be taken back. What popped assertions leave behind is dropped by starting anew once it outweighs the
//! rest, which keeps memory in proportion to what is in scope.

use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::proof::Literal;
use crate::solver::LazySolver;
use crate::statistics::{Statistics, timed};
use crate::terms::{Set, TermId, Terms, Theory};
use crate::theories::model::Model;

/// So many terms of popped assertions may stay, however little is in scope.
const TOLERATED_TERMS: usize = 4000;
/// A check with more new terms than this, and more new than old, gains more from a fresh search's preprocessing.
const MANY_NEW_TERMS: usize = 500;

/// The formulas of a check: the assertions in order, then the assumptions.
pub(crate) struct Stacked<'a> {
    pub(crate) formulas: &'a [TermId],
    /// How many of the first were also the first at the last call.
    pub(crate) kept: usize,
}

pub(crate) enum Verdict {
    /// Give the model back before the next check, or the search starts anew.
    Sat(Box<Model>),
    /// The first `given` formulas, or some of them, contradict those at the `failed_assumptions` positions.
    Unsat { given: usize, failed_assumptions: Vec<usize> },
    /// This search takes words for numbers, and a fresh one that also tries their bits is likelier to end.
    NeedsBits,
}

pub(crate) struct Lasting {
    procedure: LazySolver,
    /// Each formula in the procedure's arena, with the number of terms in it and in those before it.
    formulas: Vec<(TermId, usize)>,
    /// How many of them the procedure has for good.
    given: usize,
    /// How many terms all formulas so far have brought.
    imported: usize,
    /// Whether the procedure is whole: its search was not stopped, and its model is not out.
    is_ready: bool,
    reported: Statistics,
}

impl Lasting {
    pub(crate) fn new(terms: &Terms, theory: Theory) -> Self {
        let mut procedure = LazySolver::new(terms.sibling(), theory, false);
        procedure.candidate.ground.forgo_proofs();
        let reported = Statistics::default();
        Self { procedure, formulas: Vec::new(), given: 0, imported: 0, is_ready: true, reported }
    }

    fn size(&self) -> usize {
        self.formulas.last().map_or(0, |last| last.1)
    }

    /// Takes note of the formulas of the next check. Returns whether this search is the better one to decide them.
    pub(crate) fn update(&mut self, terms: &Terms, theory: Theory, stacked: &Stacked) -> bool {
        let is_cluttered = self.imported > 2 * self.size() + TOLERATED_TERMS;
        let is_valid = self.is_ready && self.given <= stacked.kept && self.procedure.candidate.theory == theory;
        if is_cluttered || !is_valid || !self.procedure.terms().follow(terms) {
            *self = Self::new(terms, theory);
        }
        self.formulas.truncate(stacked.kept);
        let before = self.imported;
        for (position, &formula) in stacked.formulas.iter().enumerate().skip(self.formulas.len()) {
            let (size, own) = (self.size(), self.procedure.terms());
            let known = own.len();
            let (copies, count) = own.import_counting(terms, &[formula]);
            self.imported += if position < stacked.kept { 0 } else { own.len() - known };
            self.formulas.push((copies[0], size + count));
        }
        self.imported - before <= MANY_NEW_TERMS.max(self.size() / 2)
    }

    /// Decides the formulas of the last update, of which the first `settled` are expected to stay.
    pub(crate) fn check(
        &mut self,
        settled: usize,
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<Verdict, Stop> {
        self.is_ready = false;
        let status = timed(&mut statistics.search_time, || self.search(settled, budget));
        let mut totals = Statistics::default();
        self.procedure.add_statistics(&mut totals);
        statistics.add_counts_between(&self.reported, &totals);
        self.reported = totals;
        // What has stalled this search would stall it again, even after a `pop`. So it is left to start anew.
        let Some(status) = status? else { return Ok(Verdict::NeedsBits) };
        if status == Status::Sat {
            return Ok(Verdict::Sat(Box::new(self.procedure.candidate.lend_model())));
        }
        self.is_ready = true;
        let mut culprits: Set<_> = self.procedure.candidate.ground.failed_assumptions().collect();
        let is_blamed =
            |&position: &usize| culprits.remove(&Literal::of(self.procedure.terms(), self.formulas[position].0));
        let failed_assumptions = (self.given..self.formulas.len()).filter(is_blamed).collect();
        Ok(Verdict::Unsat { given: self.given, failed_assumptions })
    }

    fn search(&mut self, settled: usize, budget: &mut Budget) -> Result<Option<Status>, Stop> {
        let formulas: Vec<_> = self.formulas[self.given..].iter().map(|formula| formula.0).collect();
        let (asserted, assumed) = formulas.split_at(settled.saturating_sub(self.given));
        self.given += asserted.len();
        self.procedure.assert(asserted, budget)?;
        self.procedure.assume(assumed, budget)?;
        let formulas: Vec<_> = self.formulas.iter().map(|formula| formula.0).collect();
        self.procedure.solve_as_numbers(&formulas, budget)
    }

    pub(crate) fn take_back(&mut self, model: Model) {
        self.procedure.candidate.take_back(model);
        self.is_ready = true;
    }
}
