//! A goal that has a count of writes among its conjuncts is proved piece by piece.
//!
//! The count comes last. Its proof makes the diffs distinct, and after that each search for a model is a pigeonhole
//! problem.

use super::LazySolver;
use super::race::HEAD_START;
use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Op, TermId};
use crate::theories::arrays::is_count;

impl LazySolver {
    /// The goal is the last formula's negation. What is proved stays as learned clauses.
    pub(super) fn prove_around_counts(&mut self, formulas: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        let terms = &self.candidate.ground.terms;
        let goal = formulas.last().filter(|&&last| terms.op(last) == Op::Not).map(|&last| terms.args(last)[0]);
        let conjuncts = goal.filter(|&goal| terms.op(goal) == Op::And).map_or(&[][..], |goal| terms.args(goal));
        let (counts, others): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&conjunct| is_count(terms, conjunct));
        if counts.is_empty() {
            return Ok(());
        }
        for conjunct in others.into_iter().rev().chain(counts) {
            let denial = !Literal::of(self.terms(), conjunct);
            self.assume_literals(&[denial], budget)?;
            self.turn(HEAD_START, true, budget)?;
        }
        self.assume_literals(&[], budget)
    }
}
