//! Puts questions about a loop's states to the incremental solver.

use super::Unrolling;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::rewrite::Rewriter;
use crate::solver::{IncrementalSolver, Setup};
use crate::terms::{Map, Number, Op, Set, TermId, Theory};
use crate::theories::Strategy;
use crate::theories::model::Model;

/// A solver that has the entry, the step or the exit. It takes formulas about time 0, with the time to say them of.
pub(super) struct StateSolver<'a> {
    unrolling: &'a Unrolling,
    solver: IncrementalSolver,
    /// By a formula and a time: the formula as it is said of that state, in the solver's arena.
    copies: Map<(TermId, usize), TermId>,
    /// Of the last check.
    assumptions: Vec<TermId>,
    /// Borrowed from the solver until that is needed again.
    model: Option<Model>,
}

/// The state at one time in a model.
pub(super) struct State<'a> {
    unrolling: &'a Unrolling,
    model: &'a mut Model,
    time: usize,
    values: Map<TermId, TermId>,
}

impl<'a> StateSolver<'a> {
    pub(super) fn new(
        rewriter: &Rewriter,
        unrolling: &'a Unrolling,
        formulas: &[TermId],
        theory: Theory,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let setup = Setup { uses_derived_rules: true, may_change_encoding: false, ..Setup::without_proofs(theory) };
        let mut solver = IncrementalSolver::new(rewriter.terms.sibling(), setup, Strategy::default());
        let (copies, count) = solver.terms().import_counting(&rewriter.terms, formulas);
        budget.spend(count as u64 / 8)?;
        solver.assert(&copies);
        Ok(Self { unrolling, solver, copies: Map::default(), assumptions: Vec::new(), model: None })
    }

    /// Whether the formulas can all hold at this time.
    pub(super) fn is_consistent_with(
        &mut self,
        rewriter: &mut Rewriter,
        formulas: &[TermId],
        time: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let assumptions = self.copy(rewriter, formulas, time, budget)?;
        Ok(self.check(assumptions, budget)? == Status::Sat)
    }

    /// Whether the conclusions hold at this time whenever the premises hold at time 0.
    pub(super) fn entails(
        &mut self,
        rewriter: &mut Rewriter,
        premises: &[TermId],
        conclusions: &[TermId],
        time: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        if conclusions.is_empty() {
            return Ok(true);
        }
        let mut assumptions = self.copy(rewriter, premises, 0, budget)?;
        let conclusions = self.copy(rewriter, conclusions, time, budget)?;
        let all = self.solver().terms().apply(Op::And, &conclusions);
        assumptions.push(self.solver().terms().apply(Op::Not, &[all]));
        Ok(self.check(assumptions, budget)? == Status::Unsat)
    }

    /// After a check that found no model: those of these formulas, which it assumed at this time, that are why.
    pub(super) fn failed_assumptions(&self, formulas: &[TermId], time: usize) -> Vec<TermId> {
        let positions = self.solver.failed_assumptions();
        let failed: Set<_> = positions.into_iter().map(|position| self.assumptions[position]).collect();
        formulas.iter().copied().filter(|&formula| failed.contains(&self.copies[&(formula, time)])).collect()
    }

    /// After a check that found a model: its state at this time.
    pub(super) fn state(&mut self, time: usize) -> State<'_> {
        let model = self.model.get_or_insert_with(|| self.solver.lend_model());
        State { unrolling: self.unrolling, model, time, values: Map::default() }
    }

    /// The solver, after it has got its model back.
    fn solver(&mut self) -> &mut IncrementalSolver {
        if let Some(model) = self.model.take() {
            self.solver.take_back(model);
        }
        &mut self.solver
    }

    fn check(&mut self, assumptions: Vec<TermId>, budget: &mut Budget) -> Result<Status, Stop> {
        let status = self.solver().check(&assumptions, budget)?;
        self.assumptions = assumptions;
        Ok(status)
    }

    fn copy(
        &mut self,
        rewriter: &mut Rewriter,
        formulas: &[TermId],
        time: usize,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Stop> {
        budget.spend(formulas.len() as u64 / 2)?;
        let mut copies = Vec::with_capacity(formulas.len());
        for &formula in formulas {
            if let Some(&copy) = self.copies.get(&(formula, time)) {
                copies.push(copy);
                continue;
            }
            let moved = self.unrolling.moved(&mut rewriter.terms, formula, 0, time, budget)?;
            let (imported, count) = self.solver().terms().import_counting(&rewriter.terms, &[moved]);
            budget.spend(count as u64 / 8)?;
            self.copies.insert((formula, time), imported[0]);
            copies.push(imported[0]);
        }
        Ok(copies)
    }
}

impl State<'_> {
    pub(super) fn truth(
        &mut self,
        rewriter: &mut Rewriter,
        formula: TermId,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        Ok(self.value(rewriter, formula, budget)? == TermId::TRUE)
    }

    /// The value of a numeric term.
    pub(super) fn number(
        &mut self,
        rewriter: &mut Rewriter,
        term: TermId,
        budget: &mut Budget,
    ) -> Result<Number, Stop> {
        let value = self.value(rewriter, term, budget)?;
        rewriter.terms.number(value).cloned().ok_or_else(|| Stop::fault())
    }

    fn value(&mut self, rewriter: &mut Rewriter, term: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
        if let Some(&value) = self.values.get(&term) {
            return Ok(value);
        }
        budget.spend(1)?;
        let moved = self.unrolling.moved(&mut rewriter.terms, term, 0, self.time, budget)?;
        let value = self.model.value(&mut rewriter.terms, moved);
        self.values.insert(term, value);
        Ok(value)
    }
}
