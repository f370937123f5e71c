//! Asks a search that lasts what an unrolling's formulas allow.

use super::Unrolling;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::proof::Literal;
use crate::rewrite::Rewriter;
use crate::solver::LazySolver;
use crate::terms::{Map, Number, Op, Set, TermId, Theory};
use crate::theories::model::Model;

/// It is asked in terms of the first state. A time is the position of a state.
pub(super) struct Oracle<'a> {
    unrolling: &'a Unrolling,
    procedure: LazySolver,
    /// By a term and a time: the term as it is said of that state, in the procedure's arena.
    copies: Map<(TermId, usize), TermId>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        rewriter: &Rewriter,
        unrolling: &'a Unrolling,
        formulas: &[TermId],
        theory: Theory,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut procedure = LazySolver::new(rewriter.terms.sibling(), theory, false, Default::default());
        procedure.candidate.ground.forgo_proofs();
        let own = procedure.terms().import(&rewriter.terms, formulas);
        procedure.assert_in_order(&own, 0..own.len(), budget).map(|()| Self {
            unrolling,
            procedure,
            copies: Map::default(),
        })
    }

    fn copy(&mut self, rewriter: &mut Rewriter, term: TermId, time: usize) -> TermId {
        *self.copies.entry((term, time)).or_insert_with(|| {
            let moved = self.unrolling.moved(&mut rewriter.terms, term, 0, time);
            self.procedure.terms().import(&rewriter.terms, &[moved])[0]
        })
    }

    /// Whether the `given` formulas can hold at their time while one of the `denied` fails at its own.
    pub(super) fn allows(
        &mut self,
        rewriter: &mut Rewriter,
        given: (&[TermId], usize),
        denied: (&[TermId], usize),
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let mut assumed: Vec<_> = given.0.iter().map(|&formula| self.copy(rewriter, formula, given.1)).collect();
        let goals: Vec<_> = denied.0.iter().map(|&formula| self.copy(rewriter, formula, denied.1)).collect();
        let all = self.procedure.terms().apply(Op::And, &goals);
        assumed.push(self.procedure.terms().apply(Op::Not, &[all]));
        budget.spend((assumed.len() + goals.len()) as u64 / 2)?;
        let assumed: Vec<_> = assumed.iter().map(|&formula| Literal::of(self.procedure.terms(), formula)).collect();
        self.procedure.assume_literals(&assumed, budget)?;
        Ok(self.procedure.solve(true, budget)? == Status::Sat)
    }

    /// After `allows` has said no: those of the given formulas that are why.
    pub(super) fn failed_assumptions(&mut self, given: (&[TermId], usize)) -> Vec<TermId> {
        let failed_assumptions: Set<_> = self.procedure.candidate.ground.failed_assumptions().collect();
        let is_blamed = |&formula: &TermId| {
            failed_assumptions.contains(&Literal::of(self.procedure.terms(), self.copies[&(formula, given.1)]))
        };
        given.0.iter().copied().filter(is_blamed).collect()
    }

    /// After `allows` has said yes: lends out the value of each term at each time, with 1 for a true formula.
    pub(super) fn with_model(
        &mut self,
        rewriter: &mut Rewriter,
        job: impl FnOnce(&mut dyn FnMut(TermId, usize) -> Number),
    ) {
        let (mut model, mut values): (Model, Map<_, Number>) = (self.procedure.candidate.lend_model(), Map::default());
        job(&mut |term, time| {
            let find = || {
                let moved = self.unrolling.moved(&mut rewriter.terms, term, 0, time);
                let value = model.value(&mut rewriter.terms, moved);
                rewriter.terms.number(value).cloned().unwrap_or_else(|| i64::from(value == TermId::TRUE).into())
            };
            values.entry((term, time)).or_insert_with(find).clone()
        });
        self.procedure.candidate.take_back(model);
    }
}
