//! Asks a search that lasts what an unrolling's formulas allow.

use super::Unrolling;
use crate::algebra::Algebra;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::model::Model;
use crate::procedure::Procedure;
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, Set, TermId, Theory};

/// It is asked in terms of the first state. A time is the position of a state.
pub(super) struct Oracle<'a> {
    unrolling: &'a Unrolling,
    procedure: Procedure,
    /// By a term and a time: the term as it is said of that state, in the procedure's arena.
    copies: Map<(TermId, usize), TermId>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        algebra: &Algebra,
        unrolling: &'a Unrolling,
        formulas: &[TermId],
        theory: Theory,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut procedure = Procedure::new(algebra.terms.sibling(), theory, false);
        procedure.candidate.ground.forgo_proofs();
        let own = procedure.terms().import(&algebra.terms, formulas);
        procedure.assert(&own, budget).map(|()| Self { unrolling, procedure, copies: Map::default() })
    }

    fn copy(&mut self, algebra: &mut Algebra, term: TermId, time: usize) -> TermId {
        *self.copies.entry((term, time)).or_insert_with(|| {
            let moved = self.unrolling.moved(&mut algebra.terms, term, 0, time);
            self.procedure.terms().import(&algebra.terms, &[moved])[0]
        })
    }

    /// Whether the `given` formulas can hold at their time while one of the `denied` fails at its own.
    pub(super) fn allows(
        &mut self,
        algebra: &mut Algebra,
        given: (&[TermId], usize),
        denied: (&[TermId], usize),
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let mut assumed: Vec<_> = given.0.iter().map(|&formula| self.copy(algebra, formula, given.1)).collect();
        let goals: Vec<_> = denied.0.iter().map(|&formula| self.copy(algebra, formula, denied.1)).collect();
        let all = self.procedure.terms().apply(Op::And, &goals);
        assumed.push(self.procedure.terms().apply(Op::Not, &[all]));
        budget.spend((assumed.len() + goals.len()) as u64 / 2)?;
        self.procedure.assume(&assumed, budget)?;
        Ok(self.procedure.solve(true, budget)? == Status::Sat)
    }

    /// After `allows` has said no: those of the given formulas that are why.
    pub(super) fn blamed(&mut self, given: (&[TermId], usize)) -> Vec<TermId> {
        let blamed: Set<_> = self.procedure.candidate.ground.blamed().collect();
        let is_blamed =
            |&formula: &TermId| blamed.contains(&Literal::of(self.procedure.terms(), self.copies[&(formula, given.1)]));
        given.0.iter().copied().filter(is_blamed).collect()
    }

    /// After `allows` has said yes: lends out the value of each term at each time, with 1 for a true formula.
    pub(super) fn with_model(
        &mut self,
        algebra: &mut Algebra,
        job: impl FnOnce(&mut dyn FnMut(TermId, usize) -> Number),
    ) {
        let (mut model, mut values): (Model, Map<_, Number>) = (self.procedure.candidate.lend_model(), Map::default());
        job(&mut |term, time| {
            let find = || {
                let moved = self.unrolling.moved(&mut algebra.terms, term, 0, time);
                let value = model.value(&mut algebra.terms, moved);
                algebra.terms.number(value).cloned().unwrap_or_else(|| i64::from(value == TermId::TRUE).into())
            };
            values.entry((term, time)).or_insert_with(find).clone()
        });
        self.procedure.candidate.take_back(model);
    }
}
